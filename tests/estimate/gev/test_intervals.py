"""Intervals of GEV fits: against a slow profile likelihood, at the edges, and their coverage."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import boxcox

from toptwo_sym import InputError
from toptwo_sym.estimate.gev import FitWarning, Gev, fit_gev
from toptwo_sym.estimate.gev.intervals import level_slope, period_variate
from toptwo_sym.estimate.gev.sandwich import variance
from toptwo_sym.processes import Margin, parse_process

SEEDS, SHAPES = st.integers(0, 9999), st.sampled_from([-0.45, -0.2, 0, 0.3, 1.2])

pytestmark = pytest.mark.filterwarnings("ignore:.*is above 1/2")


def table_of(xi, blocks, top, seed):
    """The largest points of Poisson processes whose maximum is `Gev(0, 1, xi)`."""
    gaps = np.random.default_rng(seed).exponential(size=(blocks, top))
    return boxcox(1 / gaps.cumsum(axis=1), xi)


def quiet_fit(table, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        return fit_gev(table, top=table.shape[1], **options)


def slow_root(fit, table, law_at, starts):
    """The root of twice the fall in ℓ, at its best over two parameters of `law_at`."""

    def loss(free):
        location, scale, xi = law_at(*free)
        base = 1 + xi * (table - location) / scale
        if scale <= 0 or xi < -0.99 or base.min() <= 0:
            return 1e9
        density = -np.log(scale) - (1 + 1 / xi) * np.log(base)
        return (base[:, -1] ** (-1 / xi)).sum() - (density @ fit.weights[::-1]).sum()

    options = {"xatol": 1e-5, "fatol": 1e-7}
    best = minimize(loss, min(starts, key=loss), method="Nelder-Mead", options=options)
    return math.sqrt(2 * (fit.log_likelihood + best.fun))


@settings(max_examples=25)
@given(SEEDS, SHAPES, st.sampled_from([1, 3, 10]), st.sampled_from([1.1, 1.582, 10, 100, 1e4]))
def test_a_levels_limits_lie_where_a_slow_profile_has_the_critical_root(seed, xi, top, period):
    table = table_of(xi, 60, top, seed)
    fit = quiet_fit(table)
    assume(fit.xi > -0.6)
    variate = period_variate(period)
    shapes = fit.xi + np.linspace(-0.5, 0.5, 11)
    starts = [(scale, shape) for scale in np.linspace(-1, 1, 21) for shape in shapes]
    for side, limit in zip((-1, 1), fit.conf_int(period), strict=True):

        def law_at(log_scale, shape, limit=limit):
            scale = math.exp(log_scale)
            return limit - scale * math.expm1(shape * variate) / shape, scale, shape

        def law_from_location(location, shape, limit=limit):
            return location, (limit - location) * shape / math.expm1(shape * variate), shape

        root = slow_root(fit, table, law_at if period < 10 else law_from_location, starts)
        critical = fit._profile._root(level_slope(variate, fit.xi), 0.95, side)
        assert root == pytest.approx(critical, abs=1e-3)
        assert side * (limit - fit.return_level(period)) > 0


@settings(max_examples=10)
@given(SEEDS, SHAPES, st.sampled_from([1, 4]))
def test_the_limits_of_xi_lie_where_a_slow_profile_has_the_critical_root(seed, xi, top):
    table = table_of(xi, 100, top, seed)
    fit = quiet_fit(table)
    starts = [(fit.location, fit.scale * factor) for factor in (1, 1.5, 3)]
    for side, limit in zip((-1, 1), fit.xi_conf_int(0.9), strict=True):
        root = slow_root(fit, table, lambda *free, limit=limit: (*free, limit), starts)
        assert root == pytest.approx(fit._profile._root(np.eye(3)[2], 0.9, side), abs=1e-3)


def test_a_long_record_gives_the_sandwichs_normal_interval():
    series = Margin(0.1).apply(parse_process("armax:0.5").sample(20_000 * 30, 1), 30)
    fit = fit_gev(series, 30, 3)
    low, high = fit.conf_int(100, 0.9)
    error = math.sqrt(variance(fit.level_influence(100), True))
    assert (high - low) / 2 == pytest.approx(1.645 * error, rel=0.05)


@settings(max_examples=15)
@given(SEEDS, SHAPES, st.sampled_from([1e-6, 3.0, 1e6]), st.sampled_from([-1e4, 0, 7]))
def test_intervals_are_equivariant_and_nested(seed, xi, scale, shift):
    table = table_of(xi, 50, 3, seed)
    fit, moved = quiet_fit(table), quiet_fit(scale * (table + shift))
    assert np.divide(moved.conf_int(), scale) - shift == pytest.approx(fit.conf_int(), rel=1e-5)
    wide, narrow = fit.conf_int(level=0.99), fit.conf_int(level=0.01)
    assert wide[0] < narrow[0] < fit.return_level(100) < narrow[1] < wide[1]


@settings(max_examples=15)
@given(SEEDS, SHAPES, st.sampled_from([1.05, 2, 100, 1e4]))
def test_a_periods_interval_inverts_the_levels(seed, xi, period):
    fit = quiet_fit(table_of(xi, 60, 2, seed))
    low, high = fit.conf_int(period)
    assert fit.period_conf_int(high)[0] == pytest.approx(period, rel=1e-3)
    assert fit.period_conf_int(low)[1] == pytest.approx(period, rel=1e-3)


def test_values_beyond_the_laws_ends_have_the_extreme_periods():
    fit = quiet_fit(table_of(-0.3, 200, 1, 1))
    assert fit.period_conf_int(100) == (math.inf, math.inf)
    assert fit.period_conf_int(-100) == (1, 1)


@given(SEEDS, st.sampled_from([-0.7, -0.5, 1.2]), st.sampled_from([1, 5]))
def test_the_hundred_block_level_stays_sensible_at_extreme_shapes(seed, xi, top):
    table = table_of(xi, 30, top, seed)
    try:
        fit = quiet_fit(table)
    except InputError:
        assume(False)
    low, high = fit.conf_int()
    assert np.quantile(table[:, 0], 0.75) < low < fit.return_level(100) < high


@pytest.mark.parametrize("xi", [-0.4, 0, 1.5])
@pytest.mark.parametrize("period", [1 + 1e-9, 1e15])
def test_the_most_extreme_periods_have_an_interval_around_their_level(xi, period):
    fit = quiet_fit(table_of(xi, 100, 2, 1))
    low, high = fit.conf_int(period)
    assert -math.inf < low < fit.return_level(period) < high < math.inf


def test_limits_that_a_short_record_does_not_bound_are_infinite():
    heavy = Gev(0, 1, 0.8).quantile((np.arange(6) + 0.5) / 6)
    assert quiet_fit(heavy[:, None]).conf_int()[1] == math.inf
    bounded = Gev(0, 1, -0.5).quantile((np.arange(12) + 0.5) / 12)
    assert quiet_fit(bounded[:, None]).xi_conf_int()[0] == -math.inf


@pytest.mark.parametrize("bad", [0, 1, -3, math.nan, math.inf, "often", [0.9, 2]])
def test_bad_periods_and_levels_are_refused(bad):
    fit = quiet_fit(table_of(0.1, 30, 1, 1))
    with pytest.raises(InputError, match="period"):
        fit.conf_int(bad)
    with pytest.raises(InputError, match="level"):
        fit.conf_int(100, bad)


def test_several_periods_give_arrays_of_lower_and_upper_limits():
    fit = quiet_fit(table_of(0.1, 30, 1, 1))
    low, high = fit.conf_int([2, 10, 100], 0.9)
    assert list(zip(low, high, strict=True)) == [fit.conf_int(one, 0.9) for one in (2, 10, 100)]
    assert np.shape(fit.conf_int([])) == (2, 0)


@pytest.mark.parametrize(("model", "top"), [("pareto", 1), ("armax:0.5", 10)])
def test_the_interval_covers_where_walds_does_not(model, top):
    """Of 400 records, 10 should miss on each side, give or take 3."""
    process, margin = parse_process(model), Margin(0.2)
    truth, missed, wald = margin.return_level(process, 100, 200), np.zeros(2), 0
    for seed in range(400):
        fit = fit_gev(margin.apply(process.sample(50 * 200, seed), 200), 200, top)
        low, high = fit.conf_int()
        missed += (truth < low, truth > high)
        error = math.sqrt(variance(fit.level_influence(), True))
        wald += truth > fit.return_level(100) + 1.96 * error
    assert 2 <= missed.min() <= missed.max() <= 20
    assert wald > 40
