"""The sandwich covariance against its definition, the limit's and the Monte Carlo variance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import genextreme

from toptwo_sym.estimate.gev import TopSample, fit_gev, fit_gev_sample
from toptwo_sym.estimate.gev.calibration import ideal_sample
from toptwo_sym.estimate.gev.cluster_sizes import (
    estimate_cluster_sizes,
    exceedance_shares,
    raw_weights,
)
from toptwo_sym.estimate.gev.sandwich import _weight_influence, variance
from toptwo_sym.processes import Margin, parse_process


def series_of(model, xi, length, seed):
    return Margin(xi).apply(parse_process(model).sample(length, seed), 2)


def row_likelihoods(rows, weights, location, scale, xi):
    law = genextreme(-xi, location, scale)
    return (law.logpdf(rows) - law.logcdf(rows)) @ weights[::-1] + law.logcdf(rows[:, -1])


def test_influence_sums_the_scores_of_the_sliding_blocks_around_each_disjoint_one():
    size, series = 20, series_of("armax:0.3", 0.1, 20 * 60 + 7, 1)
    series[407:512] = np.nan
    starts = np.array([start for start in range(7, 1200, size) if not 400 < start < 512])
    windows = sliding_window_view(series, size)
    keep = ~np.isnan(windows).any(axis=1)
    sample = TopSample.of_windows(series, starts, starts + size, size, keep, 3)
    fit = fit_gev_sample(sample, 3, [0.7, 0.2])

    rows, best = -np.sort(-windows[keep])[:, :3], np.array([fit.location, fit.scale, fit.xi])
    steps = [row_likelihoods(rows, fit.weights, *(best + h)) for h in 1e-7 * np.eye(3)]
    scores = (np.array(steps) - row_likelihoods(rows, fit.weights, *best)).T / 1e-7 / size
    summed = np.zeros((61, 3))
    np.add.at(summed, (np.flatnonzero(keep) + size // 2 - 7) // size, scores)
    influence = summed @ fit.inverse_information
    shared = influence[1:].T @ influence[:-1]
    assert fit.covariance == pytest.approx(influence.T @ influence + shared + shared.T, rel=1e-3)

    levels = [genextreme.isf(0.02, -p[2], p[0], p[1]) for p in best + 1e-7 * np.eye(3)]
    expected = influence @ (np.array(levels) - fit.return_level(50)) / 1e-7
    found = fit.level_influence(50)
    assert found[found != 0] == pytest.approx(expected[expected != 0], abs=1e-5)


@pytest.mark.parametrize("decimals", [9, 1])
def test_a_blocks_influence_on_the_weights_is_what_leaving_it_out_does(decimals):
    series = np.round(series_of("armax:0.4", 0.1, 300 * 50, 2), decimals)
    table = TopSample.of_series(series, 50, "disjoint", 5).table
    table[::7, 3:] = np.nan
    whole = raw_weights(exceedance_shares(table))
    left = [whole - raw_weights(exceedance_shares(np.delete(table, i, 0))) for i in range(300)]
    assert np.linalg.norm(_weight_influence(table) - left) < 0.1 * np.linalg.norm(left)


@pytest.mark.parametrize(
    ("key", "model", "sizes"),
    [
        ("xi=0.1 rho=iid disjoint", "frechet", [1]),
        ("xi=0.1 rho=iid sliding", "frechet", [1]),
        ("xi=0.1 rho=kink:0.5 sliding", "armax:0.5", [0.5]),
        ("xi=-0.2 rho=kink:0.5 disjoint", "armax:0.5", [0.5]),
    ],
)
def test_a_long_record_gives_the_limit_covariance(reference, key, model, sizes):
    references = reference("reference-values-gev.json")["covariance"]
    expected, (xi, _, blocks) = np.array(references[key], float), key.split()
    fit = fit_gev(series_of(model, float(xi[3:]), 40_000 * 100, 3), 100, 2, blocks, sizes)
    units, errors = np.array([fit.scale, fit.scale, 1]), np.sqrt(np.diag(expected))
    found = 40_000 * fit.covariance / np.outer(units, units)
    assert np.abs((found - expected) / np.outer(errors, errors)).max() < 0.08


def test_the_noise_of_estimated_cluster_sizes_is_in_the_covariance():
    """On an exact limit process whose π is never clipped. The Monte Carlo error is 5%."""
    estimates, estimated, known = [], [], []
    for seed in range(800):
        random = np.random.default_rng(seed)
        leaders = random.exponential(size=(300, 4)).cumsum(axis=1)
        table = (
            np.sort(np.hstack([leaders / reach for reach in (1, 0.4, 0.25, 0.1)]))[:, :4] ** -0.1
        )
        fit = fit_gev(table, top=4)
        estimates.append((fit.location, fit.scale))
        estimated.append(fit.covariance.diagonal()[:2])
        known.append(replace(fit, cluster_sizes_estimated=False).covariance.diagonal()[:2])
    assert np.mean(estimated, 0) == pytest.approx(np.var(estimates, 0), rel=0.15)
    assert np.mean(known, 0) != pytest.approx(np.mean(estimated, 0), rel=0.1)


@given(st.integers(0, 999), st.integers(2, 12))
def test_no_variance_is_negative(seed, count):
    influence = np.random.default_rng(seed).normal(size=(count, 3))
    assert np.linalg.eigvalsh(variance(influence, True) - variance(influence, False)).min() > -1e-12
    assert variance(influence[:, 0], True) >= variance(influence[:, 0], False)


@pytest.mark.parametrize("sizes", [(1, 0, 0), (0.5, 0.25, 0.125), (0.2, 0.7, 0), (0.1, 0, 0)])
def test_the_ideal_sample_has_its_law_and_its_cluster_sizes(sizes):
    sample = ideal_sample(0.2, sizes)
    fit = fit_gev_sample(sample, 4, sizes)
    assert (fit.location, fit.scale, fit.xi) == pytest.approx((0, 1, 0.2), abs=0.03)
    assert estimate_cluster_sizes(sample.table) == pytest.approx(sizes, abs=0.05)
