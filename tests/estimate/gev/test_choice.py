"""`top="auto"` on series for which the better m is known."""

import numpy as np
import pytest

from toptwo_sym.errors import InputError
from toptwo_sym.estimate.gev import Gev, fit_each_top, fit_gev
from toptwo_sym.estimate.gev.choice import deepest_top
from toptwo_sym.estimate.gev.level_variance import level_variances
from toptwo_sym.processes import Margin, parse_process


def series(model, xi=0.0, blocks=200, size=100, seed=0):
    return Margin(xi).apply(parse_process(model).sample(blocks * size, seed), size)


def limit_table(random, blocks, beta, xi):
    """The ten largest points of the limit of ARMAX(β) blocks."""
    leaders = random.standard_exponential((blocks, 10)).cumsum(axis=1)
    points = leaders[..., None] / beta ** np.arange(10) if beta else leaders
    return (np.sort(points.reshape(blocks, -1))[:, :10] ** -xi - 1) / xi


@pytest.mark.parametrize(("xi", "period"), [(-0.2, 100), (1e-7, 10), (0.5, 1000)])
def test_without_clusters_the_prediction_is_the_inverse_information(xi, period):
    blocks = 20_000
    table = limit_table(np.random.default_rng(0), blocks, 0, xi)
    predicted = level_variances(xi, 1, period, blocks)
    for top in (1, 3, 10):
        fit = fit_gev(table, top=top, cluster_sizes=[1])
        law, level = np.array([fit.location, fit.scale, fit.xi]), fit.return_level(period)
        logs = [np.log(-np.log(Gev(*law + step).cdf(level))) for step in 1e-6 * np.eye(3)]
        gradient = (np.array(logs) - np.log(-np.log1p(-1 / period))) / 1e-6
        observed = gradient @ fit.inverse_information @ gradient
        assert predicted[top - 1] == pytest.approx(observed, rel=0.1)


@pytest.mark.parametrize(("beta", "best", "worse"), [(0, 3, 1), (0.8, 1, 3)])
def test_the_m_with_the_smaller_simulated_error_is_chosen(beta, best, worse):
    random, levels, chosen = np.random.default_rng(1), [], []
    for _ in range(200):
        fit = fit_gev(limit_table(random, 100, beta, -0.1))
        levels.append([candidate.level for candidate in fit.candidates])
        chosen.append(fit.top)
    variances = np.var(levels, axis=0)
    assert variances[best - 1] < variances[worse - 1]
    assert np.bincount(chosen).argmax() == best


@pytest.mark.parametrize("blocks", ["sliding", "disjoint"])
def test_a_longer_period_is_worth_more_values(blocks):
    values = series("armax:0.15", 0.1)
    short, long = (fit_gev(values, 100, blocks=blocks, period=period) for period in (5, 10_000))
    quietest = min(long.candidates, key=lambda candidate: candidate.predicted_error)
    assert (short.top, quietest.top) == (1, 3)
    assert "5-block level" in short.reason and "any larger m" in short.reason


def test_values_from_another_law_are_left_out():
    """Below each block's second largest value comes something else."""
    table = limit_table(np.random.default_rng(2), 2000, 0, 0.1)
    table[:, 2:] = table[:, 1:2] - 6 * (table[:, 1:2] - table[:, 2:])
    fit = fit_gev(table, cluster_sizes=[1])
    assert fit.top < 3 and "shows a bias" in fit.reason
    assert fit.candidates[-1].bias > 3 * fit.candidates[-1].predicted_error


def test_the_candidates_are_the_fits_and_the_choice_is_their_best():
    values = series("armax:0.2")
    fit = fit_gev(values, 100, period=50)
    fits = fit_each_top(fit.sample)
    assert [it.level for it in fit.candidates] == pytest.approx(
        [fits[top].return_level(50) for top in (1, 2, 3)]
    )
    assert fit.top == min(fit.candidates, key=lambda it: np.hypot(it.predicted_error, it.bias)).top
    assert fit.xi == pytest.approx(fit_gev(values, 100, top=fit.top).xi)


@pytest.mark.parametrize("model", ["pareto", "armax:0.35", "ar:0.8"])
@pytest.mark.parametrize("factor", [1e-150, 3e7])
def test_the_choice_is_equivariant(model, factor):
    values = series(model, blocks=40)
    fit, moved = fit_gev(values, 100), fit_gev(factor * (values - 50), 100)
    assert (moved.top, moved.reason) == (fit.top, fit.reason)


@pytest.mark.parametrize(("size", "top"), [(2, 1), (19, 1), (20, 2), (29, 2)])
def test_m_stays_small_against_the_block_size(size, top):
    fit = fit_gev(series("pareto", 0.3, size=size), size)
    assert len(fit.candidates) == top
    assert f"blocks of {size} values are too short" in deepest_top(fit.sample)[1]


def test_a_table_is_used_as_deep_as_most_rows_go():
    table = limit_table(np.random.default_rng(3), 60, 0, 0.2)
    assert "only their maximum" in fit_gev(table[:, 0]).reason
    assert deepest_top(fit_gev(table).sample) == (3, "a larger m could hide a bias")
    table[5:, 2:] = np.nan
    assert deepest_top(fit_gev(table).sample) == (2, "most blocks list only their 2 largest values")


def test_dry_days_are_no_extremes():
    rain = np.maximum(series("pareto", size=365) - np.log(365 / 25), 0) ** 1.3
    rain[7] = -0.1
    fit = fit_gev(rain, 365)
    assert fit.top == 2 and "blocks of 25 values beside the commonest" in fit.reason


def test_a_table_is_not_used_down_to_its_zeros():
    rain = np.maximum(series("pareto", size=365) - np.log(365 / 4.5), 0)  # 4.5 wet days a block
    fit = fit_gev(np.sort(rain.reshape(-1, 365))[:, :-11:-1])
    top, limit = deepest_top(fit.sample)
    assert top < 3 and "tie at the least value" in limit


@pytest.mark.parametrize("period", [1, np.inf, np.nan, [10, 100]])
def test_a_bad_period_is_refused(period):
    with pytest.raises(InputError, match="return period"):
        fit_gev(series("pareto", blocks=20), 100, period=period)
