"""The error of ρ̂₀ and the AMSE with it, against counting, quadrature and the estimator itself."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from scipy import integrate, stats

from toptwo_sym import quadrature, study, theory
from toptwo_sym.errors import InputError
from toptwo_sym.estimate.clusters import pi_hat
from toptwo_sym.model import parse_rho
from toptwo_sym.processes import frechet_welsch, parse_process
from toptwo_sym.study.estimated_rho0 import compare_mse
from toptwo_sym.theory import IidModel, MoriModel, amse_curves, computed_curves
from toptwo_sym.theory.mse.estimated_rho0 import computed_minima, read_rho0_block_size
from toptwo_sym.theory.mse.rho0_error import block_covariances, capped, fit_covariance


def sliding(model, choice, **options):
    return computed_curves(amse_curves(model, **options), choice)[1]


@pytest.mark.parametrize("size", [2, 3, 4])
def test_the_iid_bias_is_the_mean_over_all_orders(size):
    ranks = set(range(1, 2 * size + 1))
    splits = [[*first, *ranks - set(first)] for first in combinations(ranks, size)]
    mean = np.mean([pi_hat(np.array(split, float), size) for split in splits])
    assert theory.floats("finite-pi-hat-bias", block_size=size) == pytest.approx(mean - 1)


@pytest.mark.parametrize("rho", ["linear:0.2", "kink:0.2", "kink:0.7", "iid"])
def test_the_mean_of_pi_hat_is_that_simulated(rho):
    size, count, random = 40, 200, np.random.default_rng(0)
    process = parse_process(f"mori:{rho}")
    errors = [pi_hat(process.sample(size * count, random), size) - process.rho0 for _ in range(600)]
    bias = theory.floats("finite-pi-hat-bias", rho, block_size=size)
    assert np.mean(errors) == pytest.approx(bias, abs=4 * stats.sem(errors))


@pytest.mark.parametrize("rho", ["linear:0.2", "kink:0.2", "iid"])
def test_the_limit_variance_of_pi_hat_is_that_of_blocks_from_the_limit_law(rho):
    count, runs = 500, 1000
    blocks = np.stack(frechet_welsch(count * runs, rho, seed=0), axis=-1).reshape(runs, -1)
    variance = count * np.var([pi_hat(series, 2) for series in blocks])
    expected = theory.floats("pi-hat-variance", rho)
    assert variance == pytest.approx(expected, rel=4 * np.sqrt(2 / runs))


def test_the_advantage_in_bias_reverses():
    assert float(theory.evaluate("pi-hat-bias", "linear:0.2")) == 1.54
    curves = amse_curves(MoriModel("linear:0.2"), r=10**6, k=10**6)
    biases = (
        curves.curves["top-two-sliding"],
        computed_curves(curves)[1],
        curves.curves["max-sliding"],
    )
    assert [round(1e6 * it.bias[0], 3) for it in biases] == [0.404, 0.785, 0.608]


@pytest.mark.parametrize(("rho", "share", "shared"), [("power:3", 0.3, 0.3), ("kink:0.4", 1, 0.6)])
def test_the_covariance_with_the_fit_agrees_by_quadrature(rho, share, shared):
    rho, point = parse_rho(rho), (mp.mpf(share), mp.mpf(shared))
    integrated = [float(quadrature.pi_hat_covariance(i, *point, rho, 6)) for i in range(1, 7)]
    derived = block_covariances(rho, np.array(float(share)), np.array(shared))
    np.testing.assert_allclose(derived, integrated, rtol=1e-6)


def test_ranks_are_uncorrelated_with_the_efficient_fit():
    top_two = fit_covariance(parse_rho("iid"), np.array(50.0), np.array(50), "disjoint")[:2]
    np.testing.assert_allclose(top_two, 0, atol=1e-10)


@pytest.mark.parametrize(("size", "inner"), [(12, 4), (12, 8), (12, 9), (12, 11)])
def test_disjoint_blocks_get_the_sum_over_the_overlaps_that_occur(size, inner):
    rho, length = parse_rho("kink:0.5"), np.lcm(size, inner)
    _, counts = np.unique(
        [(t // size, t // inner) for t in range(length)], axis=0, return_counts=True
    )
    total = block_covariances(rho, np.array(inner / size), counts / size).sum(axis=0)
    expected = theory.floats("M-bc", rho) @ total[:4] * inner / length
    found = fit_covariance(rho, np.array(float(size)), np.array(inner), "disjoint")[:2]
    np.testing.assert_allclose(found, expected, atol=2e-3)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.7, 1.3), st.floats(0.02, 0.3))
def test_the_capped_moments_are_those_of_the_censored_normal(mean, spread):
    def moment(function):
        def weighted(t):
            return function(min(mean + spread * t, 1), t) * np.exp(-t * t / 2) / np.sqrt(2 * np.pi)

        return integrate.quad(weighted, -16, 16, points=[(1 - mean) / spread])[0]

    found = capped(mean, spread**2)
    assert found.mean == pytest.approx(moment(lambda x, _: x), abs=1e-7)
    assert found.variance == pytest.approx(moment(lambda x, _: (x - found.mean) ** 2), abs=1e-7)
    assert found.free * spread == pytest.approx(moment(lambda x, t: x * t), abs=1e-7)


@pytest.mark.parametrize(
    ("model", "inner", "differs"), [("mori:linear:0.2", 10, True), ("pareto", 20, False)]
)
def test_the_amse_is_within_its_allowance_of_the_simulated_mse(model, inner, differs):
    estimates = study.replicate(study.Setting(model, 40, 10_000, 2, inner), 600, workers=1)
    rows = [
        it for name in ("shape", "scale", "return-level") for it in compare_mse(estimates, name)
    ]
    assert [row for row in rows if not row.allows(row.computed)] == []
    assert any(not row.allows(row.paper) for row in rows) == differs


def test_no_trusted_size_beats_the_best():
    curves = amse_curves(MoriModel("linear:0.9"), n=3000, r=[12, 30], target="scale")
    best = computed_curves(curves, "best")[1]
    others = [computed_curves(curves, inner)[1].amse[-1] for inner in range(10, 31)]
    assert best.rho0_block_size[-1] == 10 + np.argmin(others)
    assert best.amse[-1] == pytest.approx(min(others))


def test_points_without_room_for_the_size_are_left_out():
    assert sliding(IidModel(), 20, n=100, r=[10, 20, 100]).design["r"].tolist() == [20, 100]
    assert sliding(IidModel(), 0.29, n=1000, r=[3, 100]).rho0_block_size.tolist() == [2, 29]
    with pytest.raises(InputError, match="from 2 to r"):
        sliding(IidModel(), 20, n=100, r=10)


@pytest.mark.parametrize("text", ["0.75", "3/4", "3r/4", "3*r/4", "0.75r"])
def test_a_fraction_has_several_spellings(text):
    assert read_rho0_block_size(text) == Fraction(3, 4)


@pytest.mark.parametrize("text", ["", "0", "1", "-3", "2.5", "2r", "r-1", "r/", "r/0", "sqrt(r)"])
def test_other_sizes_are_refused(text):
    with pytest.raises(InputError, match="whole number from 2"):
        read_rho0_block_size(text)


def test_a_best_size_that_cancels_the_bias_is_flagged():
    assert sliding(MoriModel("linear:0.9"), "best", n=10**8, r=200).optimum()["cancels_bias"]
    assert not sliding(MoriModel("linear:0.2"), "best", n=10**8, r=200).optimum()["cancels_bias"]


def test_the_exact_bias_needs_two_values_in_a_block():
    with pytest.raises(InputError, match="at least 2"):
        theory.evaluate("finite-pi-hat-bias", "kink:0.3", block_size=1)


def test_the_least_value_is_that_of_all_whole_block_sizes():
    model, length = MoriModel("linear:0.2"), 10**7
    every = sliding(model, "r/2", n=length, r=np.arange(150, 350))
    found = computed_minima(amse_curves(model, n=length))["top-two-sliding"]
    assert found.least["at"] == every.design["r"][every.amse.argmin()]
