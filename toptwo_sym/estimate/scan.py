"""Kernels that find the two largest values of windows, in O(n).

Few values are ever among the top two. So a scan guesses a floor from the blocks just before,
compares `LANES` values at a time with it, and works only on the candidates that reach it.
Where fewer than two do, it repeats the block without a floor: the guess affects speed alone.

NaN is skipped, and every kernel reports whether all values were finite.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..arrays import Floats, Integers
from ..kernels import kernel

LANES = 64
MEMORY = 128  # the floor is the lowest second largest of between this many blocks and twice that


@intrinsic
def _lanes_of_note(_: Any, series: Any, start: Any, floor: Any) -> Any:
    """Bit i < LANES is set unless `-inf < series[start + i] < floor`, by vector comparisons."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, offset, scalar = arguments
        vector = ir.VectorType(ir.DoubleType(), LANES)
        data = context.make_array(signature.args[0])(context, builder, array).data
        address = builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())
        values = builder.load(address, align=8)
        lane = builder.insert_element(vector(None), scalar, ir.IntType(32)(0))
        floors = builder.shuffle_vector(lane, lane, ir.VectorType(ir.IntType(32), LANES)(None))
        plain = builder.and_(
            builder.fcmp_ordered("<", values, floors),
            builder.fcmp_ordered(">", values, vector(-np.inf)),
        )
        return builder.not_(builder.bitcast(plain, ir.IntType(LANES)))

    return types.int64(series, types.int64, types.float64), generate


@intrinsic
def _trailing_zeros(_: Any, mask: Any) -> Any:
    """The place of the lowest bit that is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@kernel(forceinline=True)
def gather(series: Floats, start: int, stop: int, floor: float, found: Integers) -> int:
    """List in `found` where `series[start:stop]` reaches the floor or is not finite; count them."""
    count = 0
    for chunk in range(start, stop, LANES):
        mask = -1 if stop - chunk >= LANES else (1 << (stop - chunk)) - 1
        if chunk + LANES <= len(series):
            mask &= _lanes_of_note(series, chunk, floor)
        while mask:
            found[count] = chunk + _trailing_zeros(mask)
            count += 1
            mask &= mask - 1
    return count


@kernel(forceinline=True)
def _insert(first: float, second: float, value: float) -> tuple[float, float]:
    lower = first if first < value else value  # NaN if the value is, and then nothing changes
    return (value if value > first else first), (lower if lower > second else second)


@kernel(forceinline=True)
def next_floor(floor: float, recent: float, lowest: float, block: int) -> tuple[float, float]:
    """Lower the floor to a block's lowest second largest, and now and then forget old blocks."""
    recent = min(recent, lowest)
    return (min(floor, lowest), recent) if (block + 1) % MEMORY else (recent, np.inf)


@kernel()
def scan_windows(series: Floats, starts: Integers, stops: Integers, out: Floats) -> bool:
    """Write the top two of each window to the first two rows of `out`."""
    longest = 0
    for window in range(len(starts)):
        longest = max(longest, stops[window] - starts[window])
    found = np.empty(longest, np.int64)
    finite, floor, recent = True, np.inf, np.inf
    for window in range(len(starts)):
        for guess in (floor, -np.inf):
            first = second = -np.inf
            for i in range(gather(series, starts[window], stops[window], guess, found)):
                value = series[found[i]]
                finite &= abs(value) < np.inf
                first, second = _insert(first, second, value)
            if second >= guess:
                break
        out[0, window], out[1, window] = first, second
        floor, recent = next_floor(floor, recent, second, window)
    return finite


@kernel()
def scan_sliding(series: Floats, size: int, out: Floats) -> tuple[int, bool]:
    """Write the runs (largest, second largest, length) to the rows of `out`, and count them.

    If the count is not below the length of a row, `out` was too short and holds nothing of use.
    A window is a suffix of one disjoint block, the left, and a prefix of the next, the right.
    """
    windows, spare = len(series) - size + 1, out.shape[1] - 1
    left, right = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    suffix = np.empty((size + 1, 2))
    finite, floor, recent, guess = True, np.inf, np.inf, -np.inf
    count, run_first, run_second = 0, np.nan, np.nan
    lefts, left_guess = -1, guess  # the number of candidates on the left; -1 until gathered
    start = 0
    while start < windows:
        edge = start + size
        if lefts < 0:
            lefts, left_guess = gather(series, start, edge, guess, left), guess
        rights = gather(series, edge, min(edge + size, len(series)), guess, right)

        # The top two of the left candidates from each one onwards.
        first = second = -np.inf
        suffix[lefts, 0], suffix[lefts, 1] = first, second
        for i in range(lefts - 1, -1, -1):
            value = series[left[i]]
            finite &= abs(value) < np.inf
            first, second = _insert(first, second, value)
            suffix[i, 0], suffix[i, 1] = first, second

        # Step from one candidate's leaving or entering to the next, with few branches.
        left[lefts] = right[rights] = len(series) + size
        before = count, run_first, run_second
        prefix_first = prefix_second = -np.inf
        lowest, window, i, j = np.inf, start, 0, 0
        while window < min(edge, windows):
            first, second = _insert(suffix[i, 0], max(suffix[i, 1], prefix_second), prefix_first)
            slot = min(count, spare)
            out[0, slot], out[1, slot], out[2, slot] = first, second, window
            count += (first != run_first) | (second != run_second)
            run_first, run_second, lowest = first, second, min(lowest, second)
            leaves, enters = left[i] + 1, right[j] - size + 1
            value = series[min(right[j], len(series) - 1)]
            finite &= abs(value) < np.inf
            window = min(leaves, enters)
            prefix_first, prefix_second = _insert(
                prefix_first, prefix_second, value if enters <= leaves else -np.inf
            )
            i += leaves <= enters
            j += enters <= leaves

        if lowest < max(guess, left_guess):  # the floor hid a value that matters
            count, run_first, run_second = before
            lefts, guess = -1, -np.inf
            continue
        floor, recent = next_floor(floor, recent, lowest, start // size)
        left, right = right, left
        lefts = rights if guess > -np.inf else -1  # a list without a floor is worth redoing
        start, left_guess, guess = edge, guess, floor

    if count <= spare:  # turn each run's first window into its length
        out[2, count] = windows
        for run in range(count):
            out[2, run] = out[2, run + 1] - out[2, run]
    return count, finite
