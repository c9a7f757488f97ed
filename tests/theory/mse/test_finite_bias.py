"""The exact bias at a finite block size: by beta integrals, in the limit and simulated."""

import numpy as np
import pytest
from scipy import stats

from toptwo_sym import fit
from toptwo_sym.montecarlo.measurement import Z
from toptwo_sym.theory import IidModel, MoriModel, finite_bias


@pytest.mark.parametrize("estimator", ["top-two", "max"])
def test_the_exact_bias_by_beta_integrals_and_numerically(estimator):
    sizes, model = [2, 7, 1000], MoriModel("kink:0.6", 2)
    closed = model.floats("finite-bias-mori", block_size=sizes, estimator=estimator)
    np.testing.assert_allclose(finite_bias(model, sizes, estimator), closed, atol=1e-7)


@pytest.mark.parametrize("distribution", ["pareto:2", "burr:2,1", "1/2 + atan(x)/pi", "gpd:1"])
def test_the_exact_bias_tends_to_the_asymptotic_one(distribution):
    model = IidModel.of(distribution)
    np.testing.assert_allclose(finite_bias(model, 1e4), model.bias(1e4), rtol=1e-2)


@pytest.mark.parametrize("estimator", ["top-two", "max", "all-block-maxima"])
def test_simulation_finds_the_exact_bias_and_not_the_expansion(estimator):
    model, size, law = IidModel.of("burr:1.5,2"), 5, stats.burr12(1.5, 2)
    series = law.rvs((40, 100_000), random_state=np.random.default_rng(0))
    known = {"rho0": 1} if estimator == "top-two" else {}
    errors = np.array([fit(row, size, estimator, **known).shape - 3 for row in series])
    tolerance = Z * stats.sem(errors) + 10 * size / series.shape[1]
    assert abs(errors.mean() - finite_bias(model, size, estimator)[0]) < tolerance
    assert abs(errors.mean() - model.bias(size, estimator)[0]) > tolerance


def test_the_exact_bias_is_nan_where_blocks_are_often_negative():
    assert np.isnan(finite_bias(IidModel.of("1/2 + atan(x)/pi"), [3, 100])[:, 0]).tolist() == [
        True,
        False,
    ]
