"""Samples of blockwise top-two pairs from a series."""

from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numba
import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers, read_only, require_finite
from ..errors import InputError
from .checks import as_block_size, as_flags, as_series, require_windows
from .runs import Runs
from .scan import scan_sliding, scan_windows

# A long series is scanned in segments. Their length, and so the result, ignores the thread count.
SEGMENT = 2**20


def disjoint_top_two(series: ArrayLike, block_size: int) -> Runs:
    """The top two of each of the ⌊n/r⌋ disjoint blocks; the last n mod r values are not used.

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
    """
    series = as_series(series)
    block_size = as_block_size(block_size, len(series))
    edges = np.arange(0, len(series) + 1, block_size)
    runs, finite = _scan_windows(series, edges[:-1], edges[1:])
    if not (finite and np.isfinite(series[edges[-1] :]).all()):
        require_finite(series)
    return runs


def window_top_two(series: ArrayLike, starts: ArrayLike, stops: ArrayLike) -> Runs:
    """The top two of each window `series[start:stop]`, such as calendar years. NaN is a gap.

    Args:
        series: the values, in time order.
        starts: the position of each window's first value.
        stops: the position after its last.
    """
    series, starts, stops = as_series(series), np.asarray(starts), np.asarray(stops)
    require_windows(starts, stops, len(series))
    require_finite(series, allow_missing=True)
    return _require_pairs(_scan_windows(series, starts, stops)[0])


def sliding_top_two(
    series: ArrayLike, block_size: int, *, keep: ArrayLike | None = None, parallel: bool = True
) -> Runs:
    """The top two of all n − r + 1 sliding blocks, as runs of equal pairs in time order.

    `keep` has a flag for each block. With it, only flagged blocks count and NaN is a gap.
    A long series uses all cores unless `parallel` is false; the result is the same.

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
        keep: a flag for each block. With it, only flagged blocks count and NaN is a gap.
        parallel: whether a long series may use all cores.
    """
    series = as_series(series)
    block_size = as_block_size(block_size, len(series))
    windows = len(series) - block_size + 1
    step = max(SEGMENT, 8 * block_size)
    segments = [series[start : start + step + block_size - 1] for start in range(0, windows, step)]
    # An iid series has about four runs a block. One allocation saves page faults.
    buffers = np.empty((len(segments), 3, 5 * len(segments[0]) // block_size + 32))
    jobs = segments, repeat(block_size), buffers
    threads = min(numba.config.NUMBA_NUM_THREADS, len(segments)) if parallel else 1
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            scans = list(pool.map(_scan_sliding, *jobs))
    else:
        scans = list(map(_scan_sliding, *jobs))
    parts, finite = zip(*scans, strict=True)
    if not all(finite):
        require_finite(series, allow_missing=keep is not None)
    runs = parts[0] if len(parts) == 1 else Runs.join(parts)
    return runs if keep is None else _require_pairs(_only(runs, keep, windows))


def circular_top_two(stretch: ArrayLike, block_size: int, *, keep: ArrayLike | None = None) -> Runs:
    """The sliding top two of a stretch that is wrapped by its own first r − 1 values.

    One block starts at each value of the stretch; `keep` is as in `sliding_top_two`.

    Args:
        stretch: the values, in time order.
        block_size: r, the number of values in a block.
        keep: a flag for each block. With it, only flagged blocks count and NaN is a gap.
    """
    stretch = as_series(stretch)
    block_size = as_block_size(block_size, len(stretch))
    wrapped = np.concatenate((stretch, stretch[: block_size - 1]))
    return sliding_top_two(wrapped, block_size, keep=keep)


def _scan_windows(series: Floats, starts: Integers, stops: Integers) -> tuple[Runs, bool]:
    out = np.ones((3, len(starts)))
    finite = scan_windows(series, read_only(starts, np.int64), read_only(stops, np.int64), out)
    return Runs(out[0], out[1], out[2]), finite


def _scan_sliding(series: Floats, block_size: int, out: Floats) -> tuple[Runs, bool]:
    count, finite = scan_sliding(series, block_size, out)
    if count >= out.shape[1]:
        return _scan_sliding(series, block_size, np.empty((3, count + 1)))
    return Runs(out[0, :count], out[1, :count], out[2, :count]), finite


def _only(runs: Runs, keep: ArrayLike, windows: int) -> Runs:
    """Shorten each run to its flagged blocks."""
    keep = as_flags(keep, windows)
    starts = (np.cumsum(runs.weight) - runs.weight).astype(np.int64)
    weight = np.add.reduceat(keep, starts, dtype=np.float64)
    used = weight > 0
    return Runs(runs.largest[used], runs.second_largest[used], weight[used])


def _require_pairs(runs: Runs) -> Runs:
    if np.isneginf(runs.second_largest).any():
        raise InputError("a block has fewer than two observed values")
    return runs
