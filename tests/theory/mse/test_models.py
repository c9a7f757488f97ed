from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import theory
from toptwo_sym.theory import IidModel, MoriModel, amse, amse_curves
from toptwo_sym.theory.mse.models import Model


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


def test_a_model_with_its_own_moments_gets_curves_and_minima():
    @dataclass(frozen=True)
    class Toy(Model):
        name, estimators = "toy", ("max",)

        def moments(self, estimator, target, period, design):
            return 50 / design["r"], 2 / design["k"]

        def optimum(self, estimator, target, period, sample_size):
            return 184.0, 0.15

    curves = amse_curves(Toy(), n=5000).curves
    sizes = np.arange(2, 1001)
    assert list(curves) == ["max-disjoint", "max-sliding"]
    assert curves["max-sliding"].least.at == sizes[((50 / sizes) ** 2 + sizes / 2500).argmin()]
