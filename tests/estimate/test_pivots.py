from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom, norm, t

from toptwo_sym.estimate import BLOCKS, bootstrap
from toptwo_sym.estimate.pivots import widened_tail
from toptwo_sym.processes import parse_process

SERIES = parse_process("armax:0.5", 2).sample(600, 0)


def level(period):
    return lambda law: law.return_level(period)


@pytest.mark.parametrize("period", [1.5, 100])
def test_the_interval_inverts_the_shape_times_the_error_of_the_log_level(period):
    result = replace(bootstrap(SERIES, 20, "botw", draws=199, seed=0), stretches=None)
    errors = np.log(result.draws.return_level(period) / result.centre.return_level(period))
    pivots = np.sort(result.draws.shape * errors)[[-10, 9]]
    expected = result.estimate.return_level(period) * np.exp(-pivots / result.estimate.shape)
    assert result.conf_int(level(period), 0.9) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("count", [5, 25, 1000])
def test_widening_turns_the_bootstrap_of_a_normal_mean_into_students_interval(count):
    bootstrap_error = np.sqrt((count - 1) / count)
    assert norm.ppf(widened_tail(0.025, count), scale=bootstrap_error) == pytest.approx(
        t.ppf(0.025, count - 1)
    )


def test_intervals_of_levels_and_periods_invert_one_another():
    result = bootstrap(SERIES, 20, draws=200, seed=0)
    low, high = result.conf_int(level(100))
    assert result.conf_int(lambda law: law.return_period(low))[1] == pytest.approx(100)
    assert result.conf_int(lambda law: law.return_period(high))[0] == pytest.approx(100)


def test_a_power_of_the_record_gives_that_power_of_the_limits():
    plain, cubed = (bootstrap(it, 20, draws=50, seed=0) for it in (SERIES, 7 * SERIES**3))
    assert cubed.conf_int(level(50)) == pytest.approx(7 * np.power(plain.conf_int(level(50)), 3))
    assert cubed.conf_int("shape") == pytest.approx(np.divide(plain.conf_int("shape"), 3))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.floats(0.2, 8), st.sampled_from(BLOCKS), st.floats(0.01, 0.9999))
def test_limits_from_ten_blocks_are_positive_and_in_order(seed, alpha, blocks, confidence):
    series = parse_process("pareto", alpha).sample(200, seed)
    result = bootstrap(series, 20, "botw", blocks, draws=50, seed=seed)
    for statistic in ("shape", "scale", level(1000), lambda law: law.return_period(series.max())):
        low, high = result.conf_int(statistic, confidence)
        assert 0 < low <= high


def test_it_covers_a_return_level_where_the_basic_interval_does_not():
    process, records = parse_process("frechet", 2), 600
    truth, random = process.return_level(100, 10), np.random.default_rng(1)
    results = [
        bootstrap(process.sample(300, random), 10, "max", "disjoint", draws=200, seed=random)
        for _ in range(records)
    ]
    fewest, most = binom.interval(0.999, records, 0.025)
    low, high = np.transpose([it.conf_int(level(100)) for it in results])
    assert fewest <= (truth < low).sum() <= most and fewest <= (high < truth).sum() <= most
    assert sum(it.conf_int(level(100), method="basic")[1] < truth for it in results) > 2 * most
