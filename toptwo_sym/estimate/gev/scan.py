"""Kernels that find the m largest values of windows, in O(nm) at worst.

As in the scans for the top two, only values that reach a guessed floor are looked at, and a block
is repeated without the floor if that hid one. Rows fall, and end in −∞ where values are lacking.
"""

import numpy as np

from ..compiling import Floats, Integers, kernel
from ..scan import gather, next_floor


@kernel(forceinline=True)
def _insert(rows: Floats, source: int, target: int, value: float) -> None:
    """Row `target` becomes row `source` with one more value. NaN changes nothing."""
    value = value if value > -np.inf else -np.inf
    for rank in range(rows.shape[1]):
        held = rows[source, rank]
        rows[target, rank] = held if held > value else value
        value = value if held > value else held


@kernel()
def scan_windows(series: Floats, starts: Integers, stops: Integers, out: Floats) -> bool:
    """Write the largest values of each window to a row of `out`. Were all values finite?"""
    longest = 0
    for window in range(len(starts)):
        longest = max(longest, stops[window] - starts[window])
    found = np.empty(longest, np.int64)
    finite, floor, recent = True, np.inf, np.inf
    for window in range(len(starts)):
        for guess in (floor, -np.inf):
            out[window] = -np.inf
            for i in range(gather(series, starts[window], stops[window], guess, found)):
                finite &= abs(series[found[i]]) < np.inf
                _insert(out, window, window, series[found[i]])
            if out[window, -1] >= guess:
                break
        floor, recent = next_floor(floor, recent, out[window, -1], window)
    return finite


@kernel()
def scan_sliding(series: Floats, size: int, out: Floats, first: Integers) -> int:
    """Write each run of equal windows to a row of `out`, and its first window to `first`.

    Returns the number of runs, or −1 if `out` is too short. A window is a suffix of one disjoint
    block, the left, and a prefix of the next, the right.
    """
    windows, depth = len(series) - size + 1, out.shape[1]
    left, right = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    suffix, prefix = np.empty((size + 1, depth)), np.empty((1, depth))
    floor, recent, guess = np.inf, np.inf, -np.inf
    count = start = 0
    while start < windows:
        edge = start + size
        lefts = gather(series, start, edge, guess, left)
        rights = gather(series, edge, min(edge + size, len(series)), guess, right)
        suffix[lefts] = prefix[0] = -np.inf
        for i in range(lefts - 1, -1, -1):
            _insert(suffix, i + 1, i, series[left[i]])

        left[lefts] = right[rights] = len(series) + size
        before, lowest, window, i, j = count, np.inf, start, 0, 0
        while window < min(edge, windows):
            if count == len(out):
                return -1
            p = q = 0
            changed = count == 0
            for rank in range(depth):
                from_left = suffix[i, p] >= prefix[0, q]
                out[count, rank] = max(suffix[i, p], prefix[0, q])
                changed |= out[count, rank] != out[count - 1, rank]
                p, q = p + from_left, q + 1 - from_left
            first[count], lowest = window, min(lowest, out[count, -1])
            count += changed
            leaves, enters = left[i] + 1, right[j] - size + 1
            window = min(leaves, enters)
            if enters <= leaves and j < rights:
                _insert(prefix, 0, 0, series[right[j]])
                j += 1
            i += leaves <= enters

        if lowest < guess:  # the floor hid a value that matters
            count, guess = before, -np.inf
            continue
        floor, recent = next_floor(floor, recent, lowest, start // size)
        start, guess = edge, floor
    return count
