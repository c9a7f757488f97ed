import numpy as np
import pytest

from toptwo_sym.theory import IidModel, MoriModel, amse_curves
from toptwo_sym.theory.mse import frechet

MANY = np.linspace(1, 2, 2000)


@pytest.mark.parametrize(
    ("model", "sizes"),
    [
        (IidModel(5, -1), {"n": 1000}),
        (IidModel(1, 0), {"n": 100, "r": [2, 5]}),
        (IidModel(np.array([1.0, 2.0])), {"n": 1000, "r": 30}),
        (MoriModel("kink:0.5"), {"r": 30}),
    ],
)
def test_kept_curves_are_the_derived_ones(model, sizes, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(frechet, "kept_curves", lambda aim, given, derive: derive())
        derived = amse_curves(model, **sizes).curves
    amse_curves(model, **sizes)
    monkeypatch.setattr(frechet, "trace", None)
    np.testing.assert_equal(amse_curves(model, **sizes).curves, derived)


@pytest.mark.parametrize(
    "models",
    [
        (IidModel(1), IidModel(1 + 1e-12)),
        (IidModel(MANY), IidModel(np.where(MANY[1000] == MANY, 3, MANY))),
        (MoriModel("kink:0.5"), MoriModel("linear:0.5")),
    ],
)
def test_any_other_setting_is_derived_again(models):
    first, second = (amse_curves(it, n=1000, r=30).curves["top-two-sliding"] for it in models)
    assert not np.array_equal(first.amse, second.amse)
