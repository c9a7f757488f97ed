import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from toptwo_sym import analyse, fit_gev
from toptwo_sym.analysis.station import record_of, samples_of
from toptwo_sym.estimate.gev import TopSample


def river(length, flood=None):
    noise = np.random.default_rng(1).normal(size=length)
    flow = 100 * np.exp(0.5 * lfilter([0.436], [1, -0.9], noise))
    if flood is not None:
        flow[flood] = 1300
    return flow


def dated(values, first="1961-04-17"):
    return pd.Series(values, pd.date_range(first, periods=len(values)))


def sample_of(series, size=None):
    return samples_of(record_of(series, size), size, 0.9, None, False).top_sample()


def blocks_led_by(sample, value):
    return sample.weight[sample.values[:, 0] == value].sum()


@pytest.mark.parametrize("extra", [0, 5, 180, 364])
def test_the_level_hardly_depends_on_the_day_of_the_flood(extra):
    def level(day):
        return fit_gev(river(40 * 365 + extra, day), 365, top=3).return_level(100)

    inner = [level(day) for day in range(1000, 14000, 1000)]
    for day in (0, 3, 200, -200, -5, -1):
        assert 0.97 * min(inner) < level(day) < 1.03 * max(inner)


def test_without_the_join_a_last_flood_hardly_counts():
    flow = river(40 * 365, -5)
    assert blocks_led_by(fit_gev(flow, 365, join_ends=False).sample, 1300) == 5
    assert blocks_led_by(fit_gev(flow, 365).sample, 1300) == 365


@pytest.mark.parametrize("day", [3, -5, 4999, 5200, 5290, 8999, 10_300])
def test_a_flood_counts_in_full_beside_gaps_and_in_years_left_out(day):
    def record(flood):
        flow = river(40 * 365 + 100, flood)
        flow[5000:5200] = flow[5300:5500] = flow[9000:10_300] = np.nan
        return dated(flow)

    assert 365 <= blocks_led_by(sample_of(record(day)), 1300) < 1.2 * 365
    with warnings.catch_warnings(action="ignore"):
        ours, inner = (analyse(record(flood), draws=0, top=3).gev for flood in (day, 7000))
    assert ours.return_level(100) == pytest.approx(inner.return_level(100), rel=0.08)


def test_every_block_holds_each_day_of_the_year_once():
    days = pd.date_range("1950-08-20", "1991-02-03")
    series = pd.Series(np.where(days.month == 7, days.day, 0.0), days)
    series["1960-03-01":"1963-09-10"] = series["1970-06-01":"1970-09-01"] = np.nan
    sample = sample_of(series)
    once = (sample.values[:, :3] == [31, 30, 29]).all(axis=1)
    assert sample.weight[once].sum() > 0.99 * sample.weight.sum()  # leap days spoil a few


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(2, 40), st.integers(10, 14), st.integers(0, 39), st.integers(0, 99))
def test_a_bare_series_and_a_record_have_the_same_circle(size, years, extra, seed):
    values = np.random.default_rng(seed).random(size * years + extra % size)
    bare = TopSample.of_series(values, size, depth=1).with_ends_joined()
    assert bare.weight.sum() == size * -(-len(values) // size)
    assert np.array_equal(bare.start[1:], (bare.start + bare.weight)[:-1])
    assert bare.own_share * bare.weight.sum() == pytest.approx(len(values))
    assert blocks_led_by(bare, values.max()) >= size
    if extra % size == 0:
        maxima = sorted(np.roll(values, -shift)[:size].max() for shift in range(len(values)))
        for sample in (bare, sample_of(values, size)):
            assert sorted(np.repeat(sample.values[:, 0], sample.weight.astype(int))) == maxima


def test_the_sandwich_does_not_depend_on_where_the_circle_is_cut():
    flow = river(40 * 365, -5)
    cut_at_flood, cut_elsewhere = (fit_gev(np.roll(flow, 365 * by), 365, 3) for by in (0, 17))
    influence = [np.sort(fit.level_influence()) for fit in (cut_at_flood, cut_elsewhere)]
    assert influence[0] == pytest.approx(influence[1], abs=1e-6)
