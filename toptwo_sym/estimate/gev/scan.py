"""Kernels that find the m largest values of windows, in O(nm) at worst.

As in the scans for the top two, only values that reach a guessed floor are looked at, and a block
is repeated without the floor if that hid one. Rows fall, and end in −∞ where values are lacking.
"""

import numpy as np

from ...arrays import Floats, Integers
from ...kernels import kernel
from ..scan import gather, next_floor


@kernel(forceinline=True, _nrt=False)
def _insert(rows: Floats, source: int, target: int, value: float) -> None:
    """Row `target` becomes row `source` with one more value. NaN counts as −∞."""
    value = value if value > -np.inf else -np.inf
    for rank in range(rows.shape[1]):
        old = rows[source, rank]
        rows[target, rank], value = max(old, value), min(old, value)


@kernel(forceinline=True, _nrt=False)
def _merge(left: Floats, i: int, right: Floats, j: int, out: Floats, row: int) -> bool:
    """Write the top of two rows to a row of `out`. Does it differ from the row before?"""
    from_left = from_right = 0
    differs = row == 0
    for rank in range(out.shape[1]):
        one, other = left[i, from_left], right[j, from_right]
        out[row, rank] = max(one, other)
        differs |= out[row, rank] != out[row - 1, rank]
        from_left += one >= other
        from_right += one < other
    return differs


@kernel()
def scan_windows(series: Floats, starts: Integers, stops: Integers, out: Floats) -> bool:
    """Write the largest values of each window to a row of `out`. Were all values finite?"""
    longest, depth = 0, out.shape[1]
    for window in range(len(starts)):
        longest = max(longest, stops[window] - starts[window])
    found, top = np.empty(longest, np.int64), np.empty((1, depth))
    finite, floor, recent = True, np.inf, np.inf
    for window in range(len(starts)):
        for guess in (floor, -np.inf):
            top[0] = -np.inf
            for i in range(gather(series, starts[window], stops[window], guess, found)):
                value = series[found[i]]
                finite &= abs(value) < np.inf
                _insert(top, 0, 0, value)
            if top[0, depth - 1] >= guess:
                break
        for rank in range(depth):
            out[window, rank] = top[0, rank]
        floor, recent = next_floor(floor, recent, top[0, depth - 1], window)
    return finite


@kernel(forceinline=True, _nrt=False)
def _records(
    series: Floats, found: Integers, step: int, depth: int, tops: Floats, records: Integers
) -> tuple[int, bool]:
    """Go through the candidates, forwards or backwards; row n of `tops` is the top after n.

    `records` lists 0, each n at which the top changes, and an n beyond the end. Returns the number
    of changes, and whether all values were finite.
    """
    changes, finite, origin = 0, True, 0 if step > 0 else len(found) - 1
    for n in range(len(found)):
        value = series[found[origin + step * n]]
        finite &= abs(value) < np.inf
        _insert(tops, n, n + 1, value)
        records[changes + 1] = n + 1
        changes += value > tops[n, depth - 1]
    records[0], records[changes + 1] = 0, len(found) + 1
    return changes, finite


@kernel()
def scan_sliding(series: Floats, size: int, out: Floats, first: Integers) -> tuple[int, bool]:
    """Write each run of equal windows to a row of `out`, and its first window to `first`.

    Returns the number of runs, or −1 unless `out` has a row to spare, and whether all values were
    finite. A window is a suffix of one disjoint block, the left, and a prefix of the next.
    """
    windows, depth = len(series) - size + 1, out.shape[1]
    left, right = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    leaving, entering = np.empty(size + 2, np.int64), np.empty(size + 2, np.int64)
    suffixes, prefixes = np.empty((size + 1, depth)), np.empty((size + 1, depth))
    suffixes[0] = prefixes[0] = -np.inf
    finite, floor, recent, guess = True, np.inf, np.inf, -np.inf
    count = start = 0
    lefts, left_guess = -1, guess  # the number of candidates on the left; -1 until gathered
    while start < windows:
        edge = start + size
        if lefts < 0:
            lefts, left_guess = gather(series, start, edge, guess, left), guess
        rights = gather(series, edge, min(edge + size, len(series)), guess, right)
        i, finite_left = _records(series, left[:lefts], -1, depth, suffixes, leaving)
        finite_right = _records(series, right[:rights], 1, depth, prefixes, entering)[1]
        finite &= finite_left & finite_right

        # Step from one record's leaving or entering to the next.
        left[lefts] = right[rights] = len(series) + size
        before, lowest, window, j = count, np.inf, start, 0
        while window < min(edge, windows):
            if count == len(out):
                return -1, finite
            is_new = _merge(suffixes, leaving[i], prefixes, entering[j], out, count)
            first[count], lowest = window, min(lowest, out[count, depth - 1])
            count += is_new
            leaves, enters = left[lefts - leaving[i]] + 1, right[entering[j + 1] - 1] - size + 1
            window = min(leaves, enters)
            i -= leaves <= enters
            j += enters <= leaves

        if lowest < max(guess, left_guess):  # the floor hid a value that matters
            count, lefts, guess = before, -1, -np.inf
            continue
        floor, recent = next_floor(floor, recent, lowest, start // size)
        left, right = right, left
        lefts = rights if guess > -np.inf else -1  # a list without a floor is worth redoing
        start, left_guess, guess = edge, guess, floor
    return count, finite
