"""The GEV kernels against slow, transparent versions, and against known truths."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import minimize
from scipy.stats import genextreme

from toptwo_sym import InputError, fit_gev
from toptwo_sym.estimate import pi_hat
from toptwo_sym.estimate.gev import Gev, TopSample, cluster_weights, fit_each_top, newton
from toptwo_sym.estimate.gev.cluster_sizes import (
    estimate_cluster_sizes,
    exceedance_shares,
    raw_weights,
)
from toptwo_sym.estimate.gev.likelihood import SWITCH, gumbel_variate, log_likelihood, value_terms

seeds, tops = st.integers(0, 2**32), st.integers(1, 10)
kinds = st.sampled_from(["disjoint", "sliding"])
SHAPES = {
    "plain": lambda x: x,
    "tied": np.round,
    "dry": lambda x: np.maximum(x, 2),
    "rising": np.sort,
    "falling": lambda x: -np.sort(x),
    "drifting": lambda x: x + 5 * np.sin(np.arange(len(x)) / 200),
}

pytestmark = pytest.mark.filterwarnings("ignore:.*is above 1/2")


def slow_top(windows, depth):
    return -np.sort(-np.asarray(windows), axis=1)[:, :depth]


def slow_rows(series, size, blocks, depth):
    return slow_top(sliding_window_view(series, size)[:: 1 if blocks == "sliding" else size], depth)


def slow_weights(sizes, top):
    """uₙ is the chance that some partial sum of cluster sizes is n."""
    law, power, total = np.r_[0, sizes], np.ones(1), np.zeros(top)
    for _ in range(top):
        total += np.pad(power, (0, top))[:top]
        power = np.convolve(power, law)
    return total


def slow_likelihood(rows, weights, location, scale, xi):
    law = genextreme(-xi, location, scale)
    log_intensity = law.logpdf(rows) - law.logcdf(rows)
    return (log_intensity @ weights[::-1]).sum() + law.logcdf(rows[:, -1]).sum()


def limit_table(seed, blocks, depth, xi, sizes=(1.0,)):
    """The largest points of a compound Poisson process, whose maximum is GEV(0, 1, ξ)."""
    random = np.random.default_rng(seed)
    times = random.exponential(size=(blocks, depth)).cumsum(axis=1)
    copies = 1 + random.choice(len(sizes), (blocks, depth), p=sizes)
    times = np.array([np.repeat(*pair)[:depth] for pair in zip(times, copies, strict=True)])
    return np.expm1(-xi * np.log(times)) / xi


def parameters(fit):
    return np.array([fit.location, fit.scale, fit.xi])


@pytest.mark.parametrize("shape", SHAPES)
@given(seeds, st.integers(2, 150), st.integers(0, 3000), tops, kinds)
def test_scans_equal_sorting_each_block(shape, seed, size, extra, depth, blocks):
    series = SHAPES[shape](np.random.default_rng(seed).normal(size=size + extra))
    sample = TopSample.of_series(series, size, blocks, depth)
    rows = slow_rows(series, size, blocks, depth)
    assert np.array_equal(np.repeat(sample.values, sample.weight.astype(int), axis=0), rows)
    assert np.array_equal(sample.table, slow_rows(series, size, "disjoint", depth))
    if blocks == "sliding":
        assert np.array_equal(rows[sample.start], sample.values)
        assert (sample.values[1:] != sample.values[:-1]).any(axis=1).all()


@given(seeds, st.integers(2, 90), tops, st.floats(0, 0.9))
def test_gaps_are_skipped_and_only_flagged_blocks_count(seed, size, depth, missing):
    random = np.random.default_rng(seed)
    series = np.where(random.random(900) < missing, np.nan, random.normal(size=900).round(1))
    rows = slow_rows(series, size, "sliding", depth)
    keep = ~np.isnan(rows[:, 0]) & (random.random(len(rows)) < 0.7)
    starts = np.flatnonzero(keep)[::size]
    sample = TopSample.of_windows(series, starts, starts + size, size, keep, depth)
    np.testing.assert_array_equal(sample.table, rows[starts])
    np.testing.assert_array_equal(sample.values.repeat(sample.weight.astype(int), 0), rows[keep])
    np.testing.assert_array_equal(sample.values, rows[sample.start])


@given(st.integers(0, 1009), st.sampled_from([np.nan, np.inf, -np.inf]), kinds)
def test_a_value_that_is_not_finite_is_found_anywhere(place, bad, blocks):
    series = np.random.default_rng(0).normal(size=1010)
    series[place] = bad
    with pytest.raises(InputError, match=f"index {place}$"):
        TopSample.of_series(series, 100, blocks, 3)


@pytest.mark.parametrize("z", [-3.0, 0.01, 7.0])
@pytest.mark.parametrize("ratio", [0, 1e-12, 0.5, 1 - 1e-9, 1 + 1e-9, 2, 30])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_gumbel_variate_on_both_sides_of_the_switch(z, ratio, sign):
    xi = sign * ratio * SWITCH / z
    with mpmath.workdps(60):
        exact = mpmath.diffs(lambda s: mpmath.log1p(s * z) / s if s else mpmath.mpf(z), xi, 2)
        exact = list(map(float, exact))
    for found, true, tolerance in zip(
        gumbel_variate(z, xi), exact, (1e-14, 1e-12, 1e-10), strict=True
    ):
        assert found == pytest.approx(true, rel=tolerance, abs=0)


@given(seeds, tops, kinds, st.sampled_from([-0.1, 0.0, 1e-9, 0.01, 0.3]), st.floats(0, 1))
def test_the_likelihood_and_its_derivatives(seed, top, blocks, xi, single):
    series, sizes = np.random.default_rng(seed).normal(size=200).round(2), [single, 1 - single]
    rows, point = slow_rows(series, 20, blocks, top), np.array([1.5, 1.3, xi])
    terms = TopSample.of_series(series, 20, blocks).terms(cluster_weights(sizes, top))
    total, gradient, hessian = log_likelihood(*terms, *point)
    assert total == pytest.approx(slow_likelihood(rows, slow_weights(sizes, top), *point), 1e-10)
    for axis, step in enumerate(1e-6 * np.eye(3)):
        up, down = log_likelihood(*terms, *(point + step)), log_likelihood(*terms, *(point - step))
        assert gradient[axis] == pytest.approx((up[0] - down[0]) / 2e-6, 1e-6, 1e-5)
        assert hessian[axis] == pytest.approx((up[1] - down[1]) / 2e-6, 1e-6, 1e-5)
    each = [np.hstack(value_terms(value, *point)) for value in terms.values]
    summed = (terms.a @ each)[[0, 2, 3, 4]] - (terms.b @ each)[[1, 5, 6, 7]]
    assert summed == pytest.approx([total, *gradient])


@given(seeds, tops, kinds, st.floats(-0.3, 1).filter(lambda xi: abs(xi) > 1e-6), st.floats(0.3, 1))
def test_the_fit_is_a_maximum_of_the_slow_likelihood(seed, top, blocks, xi, single):
    series, sizes = limit_table(seed, 1200, 1, xi)[:, 0], [single, 1 - single]
    fit = fit_each_top(TopSample.of_series(series, 12, blocks, top), sizes)[top]
    rows, weights = slow_rows(series, 12, blocks, top), slow_weights(sizes, top)
    best = slow_likelihood(rows, weights, *parameters(fit))
    assert fit.log_likelihood == pytest.approx(best / (12 if blocks == "sliding" else 1), 1e-9)
    steps = 1e-3 * np.linalg.cholesky(fit.inverse_information).T
    for step in (*steps, *-steps):
        assert slow_likelihood(rows, weights, *(parameters(fit) + step)) < best
    cold = fit_gev(series, 12, top, blocks, sizes, join_ends=False)
    assert parameters(cold) == pytest.approx(parameters(fit), 1e-7, 1e-7)


@pytest.mark.parametrize("xi", [-0.4, 1.0])
def test_a_general_optimiser_finds_the_same_point(xi):
    table, weights = limit_table(1, 60, 3, xi), slow_weights([0.6, 0.4], 3)
    found = minimize(
        lambda point: -np.nan_to_num(slow_likelihood(table, weights, *point), nan=-1e300),
        [0, 1, xi],
        method="Nelder-Mead",
        options={"xatol": 1e-6},
    )
    fit = fit_gev(table, top=3, cluster_sizes=[0.6, 0.4])
    assert parameters(fit) == pytest.approx(found.x, abs=1e-5)


def test_a_missed_or_lower_hill_does_not_pass_for_the_answer():
    """On tiny samples, against the local maxima of the profile likelihood on a fine grid."""
    bends = np.arange(-6, 12, 0.02) + 0.001
    refused = 0
    for seed in range(60):
        values, ones = limit_table(seed, 7, 1, 0.4)[:, 0], np.ones(7)
        kappa = np.expm1(bends)[:, None]
        y = np.log1p(kappa * (values - values.min()) / np.ptp(values)) / kappa
        alpha = 1 / y.std(axis=1, keepdims=True)
        for _ in range(12):  # Newton's method for the Gumbel fit to y
            tilt = np.exp(-alpha * y) / np.exp(-alpha * y).sum(axis=1, keepdims=True)
            mean, square = (np.sum(tilt * y**n, axis=1, keepdims=True) for n in (1, 2))
            alpha += (1 / alpha - y.mean(1, keepdims=True) + mean) / (alpha**-2 + square - mean**2)
        profile = np.log(alpha / np.ptp(values)) - (alpha + kappa) * y - 1
        profile = profile.sum(axis=1) - 7 * np.log(np.exp(-alpha * y).mean(axis=1))
        hills = profile[1:-1][(profile[1:-1] > profile[:-2]) & (profile[1:-1] > profile[2:])]
        status, *_, total = newton.maximise(values, ones, ones, np.nan, np.nan, np.nan)
        refused += status != newton.FOUND
        assert total == pytest.approx(hills.max(initial=-np.inf), abs=1e-3)
    assert 0 < refused < 30


@given(seeds, tops, kinds, st.floats(-6, 6), st.sampled_from([0, -1e3, 1e9]))
def test_equivariance(seed, top, blocks, power, offset):
    scale = 10**power
    moved = scale * (offset + np.random.default_rng(seed).exponential(size=3000))
    series = (moved - scale * offset) / scale  # rounded as the moved values are
    fit, other = fit_gev(series, 50, top, blocks), fit_gev(moved, 50, top, blocks)
    assert other.cluster_sizes == fit.cluster_sizes
    assert (other.scale / scale, other.xi) == pytest.approx((fit.scale, fit.xi), 1e-9, 1e-9)
    expected = scale * (offset + fit.location)
    assert other.location == pytest.approx(expected, 1e-15, 1e-9 * scale)


@pytest.mark.parametrize("top", [2, 10])
def test_the_weights_remove_the_bias_of_clusters(top):
    """Also the start from a subsample, which so many values get."""
    table = limit_table(0, 12_000, top, 0.2, sizes=[0.5, 0.3, 0.2])
    weighted = fit_gev(table, top=top, cluster_sizes=[0.5, 0.3, 0.2])
    assert parameters(weighted) == pytest.approx([0, 1, 0.2], abs=0.04)
    assert fit_gev(table, top=top, cluster_sizes=[1]).location > 0.2


def test_cluster_sizes_are_recovered():
    table = limit_table(0, 12_000, 5, 0.2, sizes=[0.5, 0.3, 0.2])
    assert estimate_cluster_sizes(table) == pytest.approx([0.5, 0.3, 0.2, 0], abs=0.04)


@given(seeds, st.integers(5, 40), st.integers(0, 3))
def test_estimated_sizes_are_a_distribution(seed, blocks, decimals):
    sizes = estimate_cluster_sizes(limit_table(seed, blocks, 10, 0.2, [0.6, 0.4]).round(decimals))
    assert sizes.min() >= 0
    assert sizes.sum() <= 1 + 1e-12


@given(seeds)
def test_the_first_raw_weight_is_the_papers_estimate(seed):
    series = np.random.default_rng(seed).normal(size=400)
    table = TopSample.of_series(series, 20, "disjoint", 4).table
    assert raw_weights(exceedance_shares(table))[1] == pytest.approx(pi_hat(series, 20))


@given(st.lists(st.lists(st.integers(0, 2), min_size=2, max_size=2), min_size=2, max_size=5))
def test_ties_count_as_the_mean_over_all_ways_to_break_them(rows):
    table, shares = slow_top(np.array(rows, float), 2), []
    for one, other in itertools.permutations(table, 2):
        for nudges in 0.1 * np.array(list(itertools.permutations(range(4)))):
            shares.append(np.sort(one + nudges[:2])[::-1] > (other + nudges[2:]).max())
    assert exceedance_shares(table) == pytest.approx(np.mean(shares, axis=0))


@pytest.mark.parametrize("xi", [-0.7, -1e-12, 0.0, 1e-200, 0.4])
def test_the_law(xi):
    law, peer = Gev(3.0, 2.0, xi), genextreme(-xi, 3, 2)
    levels = np.array([-math.inf, -20, 2, 5, 30, math.inf])
    assert law.cdf(levels) == pytest.approx(peer.cdf(levels))
    assert law.quantile([0.01, 0.5]) == pytest.approx(peer.ppf([0.01, 0.5]))
    assert law.return_level(100) == pytest.approx(peer.isf(0.01))
    assert law.return_period(law.return_level(1e6)) == pytest.approx(1e6)
