"""The default level and its intervals where further ranks are biased, and at extreme shapes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import boxcox

from toptwo_sym import InputError
from toptwo_sym.estimate.gev import FitWarning, fit_gev

pytestmark = pytest.mark.filterwarnings("ignore::toptwo_sym.estimate.gev.FitWarning")


def two_kinds_of_rain(random, years=60):
    """Further ranks lower the 100-year level, which is 198."""
    days = 365 * years
    frontal = (random.random(days) < 0.4) * random.gamma(0.9, 6, days)
    return frontal + (random.random(days) < 2 / 365) * 105 * (random.random(days) ** -0.2 - 1)


def few_gales(random, years=60):
    """Further ranks raise the 100-year level, which is `GALE`. Calm years bias the maxima too."""
    gales = (random.random(365 * years) < 3 / 365) * (10 + 14 * random.weibull(2, 365 * years))
    return np.maximum(gales, 3 * random.weibull(2, 365 * years))


GALE = 10 + 14 * np.sqrt(np.log(3 / -np.log(0.99)))


@pytest.mark.parametrize(("weather", "truth"), [(two_kinds_of_rain, 198), (few_gales, GALE)])
def test_a_mixed_population_is_no_worse_than_in_the_plain_fit(weather, truth):
    """The allowances are the targets plus about two standard errors of 150 records."""
    random, numbers = np.random.default_rng(0), []
    for _ in range(150):
        series = weather(random)
        fits = fit_gev(series, 365), fit_gev(series, 365, 1, "disjoint"), fit_gev(series, 365, 5)
        numbers.append([(fit.return_level(100), *fit.conf_int(100)) for fit in fits])
    level, low, high = np.transpose(numbers)
    ours, plain, deep = np.mean((low <= truth) & (truth <= high), axis=1)
    assert ours > plain - 0.06 and ours > deep
    assert np.mean(high[0] < truth) < max(0.06, np.mean(high[1] < truth)) + 0.04
    assert np.median(high[0] - low[0]) < 1.05 * np.median(high[1] - low[1])
    assert np.mean((level[0] - truth) ** 2) < 1.3 * np.mean((level[1] - truth) ** 2)


@settings(max_examples=20)
@given(st.integers(0, 9999), st.sampled_from([1.5, 10, 100]), st.sampled_from([0.05, 0.95]))
def test_the_intervals_hold_the_estimates_and_invert_each_other(seed, period, level):
    fit = fit_gev(two_kinds_of_rain(np.random.default_rng(seed)), 365)
    low, high = fit.conf_int(period, level)
    assert low <= fit.return_level(period) <= high
    assert fit.period_conf_int(high, level)[0] == pytest.approx(period, rel=1e-3)
    assert fit.period_conf_int(low, level)[1] == pytest.approx(period, rel=1e-3)
    assert fit.xi_conf_int(level)[0] <= fit.xi <= fit.xi_conf_int(level)[1]


def test_a_chosen_m_has_the_interval_of_the_maxima_and_a_given_m_its_own():
    series = two_kinds_of_rain(np.random.default_rng(1))
    chosen, maxima, three = (fit_gev(series, 365, top, "disjoint") for top in ("auto", 1, 3))
    assert chosen.return_level(100) == pytest.approx(three.return_level(100))
    assert chosen.conf_int() == pytest.approx(maxima.conf_int())
    assert three.conf_int()[1] < 0.9 * maxima.conf_int()[1]


def evenly_spread(xi):
    return boxcox(-1 / np.log((np.arange(200) + 0.5) / 200), xi)


def test_a_very_heavy_tail_is_warned_of():
    with pytest.warns(FitWarning, match="above 1/2"):
        fit_gev(evenly_spread(0.55))
    assert not fit_gev(evenly_spread(0.45)).warnings


def test_an_abrupt_end_has_an_interval_that_covers():
    random, covered = np.random.default_rng(0), []
    for _ in range(600):
        fit = fit_gev(boxcox(1 / random.exponential(size=80), -0.55))
        low, high = fit.conf_int(10)
        covered.append(low <= boxcox(-1 / np.log(0.9), -0.55) <= high)
        assert (fit.xi <= -0.5) == any("quote the profile" in doubt for doubt in fit.warnings)
    assert np.mean(covered) > 0.9


def test_values_that_crowd_at_a_bound_get_a_remedy_that_works():
    flows = (-np.log((np.arange(60) + 0.5) / 60)) ** 1.5
    with pytest.raises(InputError, match="logarithm of low flows"):
        fit_gev(-flows)
    assert np.isfinite(fit_gev(-np.log(flows)).conf_int()).all()
