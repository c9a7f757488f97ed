"""Sorting in O(n) for values whose logarithms are spread out, as those of heavy tails are."""

import numpy as np

from ..arrays import Floats, Integers, read_only
from ..kernels import kernel

EXCHANGE_PASSES = 3
MOVES_PER_VALUE = 12  # beyond this the buckets are crowded, and NumPy's sort is faster


def sort(series: Floats) -> Floats:
    """`numpy.sort` for one or more finite values."""
    series = read_only(series)
    out = np.empty(len(series))
    return out if _bucket_sort(series, series.view(np.int64), out) else np.sort(series)


@kernel()
def _bucket_sort(series: Floats, bits: Integers, out: Floats) -> bool:
    """Sort into `out`, or give up. A positive number's bits grow like its logarithm."""
    length = len(series)
    high = 0
    for i in range(length):
        high = max(high, bits[i])
    low = high
    for i in range(length):
        low = min(low, bits[i] if bits[i] > 0 else high)
    shift = 0
    while (high - low) >> shift >= 2 * length:
        shift += 1

    places = np.zeros(((high - low) >> shift) + 2, np.int64)
    for i in range(length):
        places[((max(bits[i], low) - low) >> shift) + 1] += 1
    for bucket in range(1, len(places)):
        places[bucket] += places[bucket - 1]
    for i in range(length):
        bucket = (max(bits[i], low) - low) >> shift
        out[places[bucket]] = series[i]
        places[bucket] += 1

    # Passes of exchanges have no branches, and leave the insertion sort little to mispredict.
    for _ in range(EXCHANGE_PASSES):
        carried = out[0]
        for i in range(length - 1):
            out[i], carried = min(carried, out[i + 1]), max(carried, out[i + 1])
        out[length - 1] = carried

    budget = MOVES_PER_VALUE * length
    for i in range(1, length):
        value, place = out[i], i
        while place and out[place - 1] > value:
            out[place] = out[place - 1]
            place -= 1
        out[place] = value
        budget -= i - place
        if budget < 0:
            return False
    return True
