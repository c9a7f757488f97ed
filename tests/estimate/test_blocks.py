import tracemalloc

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_array_equal

from toptwo_sym import InputError, fit
from toptwo_sym.estimate import (
    blocks,
    circular_top_two,
    disjoint_top_two,
    sliding_top_two,
    window_top_two,
)

SERIES = {
    "pareto": lambda rng, n: 1 / rng.random(n),
    "signed": lambda rng, n: rng.standard_cauchy(n),
    "ties": lambda rng, n: rng.integers(0, 4, n).astype(float),
    "dry": lambda rng, n: np.round(rng.pareto(3, n), 1) * (rng.random(n) < 0.1),
    "constant": lambda rng, n: np.ones(n),
    "ascending": lambda rng, n: np.sort(rng.random(n)),
    "descending": lambda rng, n: -np.sort(rng.random(n)),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "crowded": lambda rng, n: np.append(1 + rng.random(n - 1) * 1e-9, 1e300),
}
each_series = pytest.mark.parametrize("kind", SERIES)
seeds = st.integers(0, 2**32)


def brute_force(windows):
    ordered = np.sort(np.where(np.isnan(windows), -np.inf, windows), axis=1)
    return ordered[:, -1], ordered[:, -2]


def expanded(runs):
    assert (runs.weight >= 1).all()
    copies = runs.weight.astype(int)
    return runs.largest.repeat(copies), runs.second_largest.repeat(copies)


def check_against_brute_force(series, size):
    windows = sliding_window_view(series, size)
    wrapped = sliding_window_view(np.tile(series, 2), size)[: len(series)]
    assert_array_equal(expanded(sliding_top_two(series, size)), brute_force(windows))
    assert_array_equal(expanded(disjoint_top_two(series, size)), brute_force(windows[::size]))
    assert_array_equal(expanded(circular_top_two(series, size)), brute_force(wrapped))


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=20))
def test_any_short_series_with_every_block_size(values):
    for size in range(2, len(values) + 1):
        check_against_brute_force(np.array(values), size)


@each_series
@given(seeds, st.integers(2, 1500), st.sampled_from([2, 3, 5, 17, 63, 64, 65, 129, 200]))
def test_long_series(kind, seed, length, size):
    check_against_brute_force(SERIES[kind](np.random.default_rng(seed), length), min(size, length))


def test_equal_pairs_form_one_run():
    runs = sliding_top_two([1, 5, 4, 2, 3, 0], 3)
    assert runs.largest.tolist() == [5, 4, 3]
    assert runs.second_largest.tolist() == [4, 3, 2]
    assert runs.weight.tolist() == [2, 1, 1]


@each_series
def test_segments_and_threads_change_nothing(kind, monkeypatch):
    series = SERIES[kind](np.random.default_rng(0), 5003)
    monkeypatch.setattr(blocks, "SEGMENT", 256)
    serial = sliding_top_two(series, 20, parallel=False)
    assert_array_equal(expanded(serial), brute_force(sliding_window_view(series, 20)))
    for threads in (2, 5):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        runs = sliding_top_two(series, 20)
        assert_array_equal(runs.weight, serial.weight)
        assert_array_equal(expanded(runs), expanded(serial))


@given(seeds, st.integers(2, 90), st.floats(0, 0.9))
def test_gaps_are_skipped_and_only_flagged_blocks_count(seed, size, share):
    rng = np.random.default_rng(seed)
    series = np.where(rng.random(900) < share, np.nan, rng.normal(size=900))
    windows = sliding_window_view(series, size)
    keep = (np.isfinite(windows).sum(axis=1) >= 2) & (rng.random(len(windows)) < 0.8)
    expected, starts = brute_force(windows[keep]), np.flatnonzero(keep)
    assert_array_equal(expanded(sliding_top_two(series, size, keep=keep)), expected)
    assert_array_equal(expanded(window_top_two(series, starts, starts + size)), expected)


def test_windows_of_unequal_length():
    runs = window_top_two([3, 1, 2, np.nan, 9, 7, 8], [0, 2], [2, 7])
    assert_array_equal(expanded(runs), [[3, 9], [1, 8]])


@pytest.mark.parametrize("build", [sliding_top_two, disjoint_top_two])
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("size", [2, 70, 100, 300])
def test_a_value_that_is_not_finite_is_found_anywhere(build, bad, size):
    for index in range(300):
        series = 1 / np.random.default_rng(index).random(300)
        series[index] = bad
        with pytest.raises(InputError, match=f"{'NaN' if np.isnan(bad) else 'value'} .* {index}$"):
            build(series, size)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: window_top_two([1, 2, 3], [0], [4]), "start < stop"),
        (lambda: window_top_two([1, 2, 3], [-1], [2]), "start < stop"),
        (lambda: window_top_two([1, 2, 3], [0.5], [2]), "integers"),
        (lambda: window_top_two([1, np.nan, 3], [0], [2]), "fewer than two"),
        (lambda: window_top_two([1, np.inf, 3], [0], [2]), "infinite"),
        (lambda: sliding_top_two([1, 2, 3], 2, keep=[True]), "each of the 2 blocks"),
        (lambda: sliding_top_two([1, np.nan, 3], 2, keep=[True, False]), "fewer than two"),
        (lambda: sliding_top_two([1, np.inf, 3], 2, keep=[True, True]), "infinite"),
    ],
)
def test_bad_windows(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_sliding_fit_holds_nothing_of_the_series_size():
    series = 1 / np.random.default_rng(0).random(3_000_000)
    fit(series[:10_000], 365)
    tracemalloc.start()
    try:
        fit(series, 365)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < series.nbytes / 4
