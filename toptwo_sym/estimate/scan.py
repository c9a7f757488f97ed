"""Kernels that find the two largest values of windows, in one pass of O(n).

A value matters only if it beats the running second largest, and few do. So the scans compare
`LANES` values at a time with it and visit the winners alone. NaN never wins.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic

from .compiling import Floats, Integers, kernel

LANES = 16


@intrinsic
def _lanes_above(_: Any, series: Any, start: Any, threshold: Any) -> Any:
    """Bit i is set if `series[start + i] > threshold`, for i < LANES: one vector comparison."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, offset, scalar = arguments
        vector = ir.VectorType(ir.DoubleType(), LANES)
        data = context.make_array(signature.args[0])(context, builder, array).data
        values = builder.load(
            builder.bitcast(builder.gep(data, [offset]), vector.as_pointer()), align=8
        )
        first_lane = builder.insert_element(vector(None), scalar, ir.IntType(32)(0))
        all_lanes = builder.shuffle_vector(
            first_lane, first_lane, ir.VectorType(ir.IntType(32), LANES)(None)
        )
        above = builder.fcmp_ordered(">", values, all_lanes)
        return builder.zext(builder.bitcast(above, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(series, types.int64, types.float64), generate


@kernel(inline="always")
def _above(series: Floats, start: int, stop: int, threshold: float) -> int:
    """The bit mask of `series[start:stop] > threshold`, for at most LANES values."""
    if start + LANES <= len(series):
        return _lanes_above(series, start, threshold) & ((1 << (stop - start)) - 1)
    mask = 0
    for index in range(start, stop):
        mask |= (series[index] > threshold) << (index - start)
    return mask


@kernel()
def _all_finite(series: Floats, start: int, stop: int) -> bool:
    finite = True
    for index in range(np.uint64(start), np.uint64(stop)):  # unsigned, so that it vectorises
        finite &= abs(series[index]) < np.inf
    return finite


@kernel()
def scan_windows(series: Floats, starts: Integers, stops: Integers, out: Floats) -> bool:
    """Write each window's top two to the rows of `out`; return whether all values were finite."""
    finite = True
    for window in range(len(starts)):
        stop = stops[window]
        finite &= _all_finite(series, starts[window], stop)
        first = second = -np.inf
        for chunk in range(starts[window], stop, LANES):
            mask = _above(series, chunk, min(chunk + LANES, stop), second)
            while mask:
                value = series[chunk + trailing_zeros(mask)]
                first, second = max(first, value), max(second, min(first, value))
                mask &= mask - 1
        out[0, window], out[1, window] = first, second
    return finite


@kernel()
def scan_sliding(series: Floats, size: int, out: Floats) -> tuple[int, bool]:
    """Write the runs of the sliding top two to the rows of `out`, as far as they fit."""
    windows = len(series) - size + 1
    suffix = np.empty((size + 1, 3))
    prefix = np.empty((size + 1, 3))
    finite = _all_finite(series, 0, size)
    count = 0
    run_first = run_second = np.nan
    run_start = 0
    for start in range(0, windows, size):
        edge = start + size
        stop = min(edge + size, len(series))
        finite &= _all_finite(series, edge, stop)
        first = second = -np.inf
        left = 0
        for chunk_stop in range(edge, start, -LANES):
            chunk = max(chunk_stop - LANES, start)
            mask = _above(series, chunk, chunk_stop, second)
            while mask:
                lane = 63 - leading_zeros(mask)
                value = series[chunk + lane]
                suffix[left, 0], suffix[left, 1], suffix[left, 2] = chunk + lane + 1, first, second
                left += value > second
                first, second = max(first, value), max(second, min(first, value))
                mask ^= 1 << lane
        a1, a2 = first, second
        first = second = -np.inf
        right = 0
        for chunk in range(edge, stop, LANES):
            mask = _above(series, chunk, min(chunk + LANES, stop), second)
            while mask:
                index = chunk + trailing_zeros(mask)
                value = series[index]
                record = value > second
                first, second = max(first, value), max(second, min(first, value))
                prefix[right, 0], prefix[right, 1], prefix[right, 2] = (
                    index - size + 1,
                    first,
                    second,
                )
                right += record
                mask &= mask - 1
        prefix[right, 0] = np.inf
        b1 = b2 = -np.inf
        right = 0
        window = start
        last = min(edge, windows)
        while window < last:
            first, second = max(a1, b1), max(min(a1, b1), max(a2, b2))
            if first != run_first or second != run_second:
                if count < out.shape[1]:
                    out[0, count], out[1, count] = first, second
                if 0 < count <= out.shape[1]:
                    out[2, count - 1] = window - run_start
                count += 1
                run_first, run_second, run_start = first, second, window
            leaves = suffix[left - 1, 0] if left else np.inf
            window = int(min(leaves, prefix[right, 0], last))
            if leaves == window:
                left -= 1
                a1, a2 = suffix[left, 1], suffix[left, 2]
            if prefix[right, 0] == window:
                b1, b2 = prefix[right, 1], prefix[right, 2]
                right += 1
    if count <= out.shape[1]:
        out[2, count - 1] = windows - run_start
    return count, finite
