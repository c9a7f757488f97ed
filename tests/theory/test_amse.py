import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError, theory
from toptwo_sym.theory import IidModel, MoriModel, amse, amse_curves


def test_the_first_mori_bias_is_that_of_the_exact_law():
    assert theory.floats("mori-bias", "linear:0.5")[0] == pytest.approx(3.27337, abs=5e-6)


@given(st.floats(0.1, 20), st.floats(-2, 2), st.floats(0, 3))
def test_alpha_only_scales_the_amse(alpha, c, tau_bar):
    scaled, standard = (amse(IidModel(a, c, tau_bar), 1000, 20) for a in (alpha, 1))
    np.testing.assert_allclose(scaled, standard * [alpha**2, alpha**-2], rtol=1e-11)


def test_frechet_maxima_have_no_bias():
    assert np.all(IidModel(c=0).bias(10, "max") == 0)
    assert np.all(IidModel(c=0).bias(10, "top-two") != 0)


def test_mori_with_independence_is_the_pareto_series():
    # Its σ_r is r^(1/α) and not a_r, which moves the scale by 1/(2αr) and leaves the shape alone.
    difference = MoriModel("iid", 2).bias(10) - IidModel(2).bias(10)
    np.testing.assert_allclose(difference, [0, 1 / 40], atol=1e-14)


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
