"""The cluster size distribution π, its estimate, and the weights u that it gives the likelihood.

The weights are the renewal sequence of π, with generating function 1/(1 − Π). Let p(n) be the
chance that exactly n values of one block exceed the maximum of another. Then P = 1/(2 − Π), so the
weights have the generating function P/(1 − P). For n = 1 that is (4.11).
"""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, as_floats, read_only
from ...errors import InputError
from ...kernels import kernel
from .sample import as_top


def cluster_weights(cluster_sizes: ArrayLike, top: int) -> Floats:
    """u₀ = 1, …, uₘ₋₁ for π(1), π(2), …, which is zero after its end.

    Args:
        cluster_sizes: π(1), π(2), …, the probabilities of the cluster sizes.
        top: m, the number of weights.
    """
    return renewal_sequence(read_only(as_cluster_sizes(cluster_sizes)), as_top(top))


def estimate_cluster_sizes(table: Floats) -> Floats:
    """π̂(1), …, π̂(m − 1) from the m largest values of disjoint blocks, as in `TopSample.table`.

    It is never negative and sums to at most 1.

    Args:
        table: a row of falling values for each block.
    """
    if len(table) < 2:
        raise InputError("too few blocks to estimate the cluster sizes; give cluster_sizes")
    return nearest_sizes(raw_weights(exceedance_shares(np.ascontiguousarray(table, np.float64))))


def as_cluster_sizes(values: ArrayLike) -> Floats:
    sizes = np.atleast_1d(as_floats("cluster_sizes", values))
    if sizes.ndim != 1 or not (len(sizes) and sizes.min() >= 0 and sizes.sum() <= 1 + 1e-9):
        raise InputError(
            "cluster_sizes must be probabilities π(1), π(2), … with a sum of at most 1"
        )
    return sizes


@kernel()
def renewal_sequence(sizes: Floats, top: int) -> Floats:
    weights = np.zeros(top)
    weights[0] = 1.0
    for n in range(1, top):
        for size in range(1, min(n, len(sizes)) + 1):
            weights[n] += sizes[size - 1] * weights[n - size]
    return weights


@kernel()
def exceedance_shares(table: Floats) -> Floats:
    """For each rank, the share of pairs of blocks in which that value of one tops the other.

    Tied values count as if put in random order, as suits rounded data. A short row is left out of
    the ranks that it lacks.
    """
    blocks, depth = table.shape
    maxima = np.sort(table[:, 0])
    copies = np.zeros((blocks, depth + 1))  # by a maximum's place: the blocks that hold it n times
    for row in table:
        copies[np.searchsorted(maxima, row[0]), _copies(row, row[0])] += 1
    hits, pairs = np.zeros(depth), np.zeros(depth)
    for row in table:
        for rank in range(depth):
            value = row[rank]
            if np.isnan(value):
                break
            below = np.searchsorted(maxima, value)
            hits[rank] += below
            pairs[rank] += blocks - 1
            if maxima[below] == value:
                own, needed = _copies(row, value), _copies(row[: rank + 1], value)
                for theirs in range(1, depth + 1):
                    chance = copies[below, theirs] - (value == row[0] and theirs == own)
                    for drawn in range(needed):
                        chance *= (own - drawn) / (own + theirs - drawn)
                    hits[rank] += chance
    return hits / pairs


@kernel(forceinline=True)
def _copies(row: Floats, value: float) -> int:
    count = 0
    for held in row:
        count += held == value
    return count


@kernel()
def raw_weights(shares: Floats) -> Floats:
    """The coefficients of P/(1 − P), which noise can put outside [0, 1]."""
    weights = np.ones(len(shares))
    for n in range(1, len(shares)):
        weights[n] = 2 * (shares[n - 1] - shares[n])
        for size in range(1, n + 1):
            weights[n] += 2 * (shares[size - 1] - shares[size]) * weights[n - size]
    return weights


@kernel()
def nearest_sizes(raw: Floats) -> Floats:
    """The distribution whose weights come nearest to the raw ones, one size after another."""
    sizes, weights, left = np.zeros(len(raw) - 1), np.ones(len(raw)), 1.0
    for n in range(1, len(raw)):
        known = 0.0
        for size in range(1, n):
            known += sizes[size - 1] * weights[n - size]
        sizes[n - 1] = min(raw[n] - known, left) if raw[n] > known else 0.0
        weights[n], left = known + sizes[n - 1], left - sizes[n - 1]
    return sizes
