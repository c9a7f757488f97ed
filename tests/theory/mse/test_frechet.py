"""The curves along each axis."""

import numpy as np
import pytest

from toptwo_sym import InputError
from toptwo_sym.theory import IidModel, MoriModel, amse, amse_curves

MANY = np.linspace(1, 2, 2000)


@pytest.mark.parametrize(
    ("design", "axis"),
    [
        ({}, "r"),
        ({"n": 500}, "r"),
        ({"r": 30}, "k"),
        ({"k": 50}, "r"),
        ({"n": [99, 999], "r": 9}, "n"),
    ],
)
def test_curves_are_the_amse(design, axis):
    model = MoriModel("kink:0.6", 2)
    curves = amse_curves(model, target="scale", **design)
    n, r, k = (curves.design[key] for key in "nrk")
    assert curves.axis == axis
    np.testing.assert_allclose(n, r * k)
    expected = amse(model, n, r, "top-two", "disjoint")[:, 1]
    np.testing.assert_allclose(curves.curves["top-two-disjoint"].amse, expected, rtol=1e-12)


@pytest.mark.parametrize(
    "design",
    [{"n": 9, "r": 3, "k": 3}, {"n": 10, "r": 20}, {"n": [99, 999], "r": [3, 4]}, {"r": 0}],
)
def test_impossible_designs_are_refused(design):
    with pytest.raises(InputError):
        amse_curves(IidModel(), **design)


@pytest.mark.parametrize(
    "models",
    [
        (IidModel(1), IidModel(1 + 1e-12)),
        (IidModel(MANY), IidModel(np.where(MANY[1000] == MANY, 3, MANY))),
        (MoriModel("kink:0.5"), MoriModel("linear:0.5")),
    ],
)
def test_any_other_setting_gives_another_curve(models):
    first, second = (amse_curves(model, n=1000, r=30).curves["top-two-sliding"] for model in models)
    assert not np.array_equal(first.amse, second.amse)
