"""The sandwich covariance of a GEV fit, from the influence of each stretch of time.

The estimate's error is nearly a sum of influence values: the inverse information times a score.
A stretch is a disjoint block. Each sliding block belongs to the stretch that holds its middle, so
only neighbouring stretches are dependent. The estimated weights are a function of a U-statistic of
the disjoint blocks, whose Hoeffding projection adds a second part to each score.

All is in the fit's own units, in which the location is 0 and the scale 1.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ...kernels import kernel
from .cluster_sizes import raw_weights
from .law import Gev
from .likelihood import _HASH, Terms, log_likelihood, value_terms
from .sample import TopSample

_STEP = 1e-7


@dataclass(frozen=True, eq=False)
class Sandwich:
    """`influence` has a row of (location, scale, ξ) for each stretch. `separate` is the sandwich if
    the values were a Poisson process: a second estimate of the inverse information."""

    influence: Floats
    separate: Floats
    sliding: bool

    @classmethod
    def of(
        cls, law: Gev, sample: TopSample, weights: Floats, estimated: bool, terms: Terms | None
    ) -> "Sandwich":
        """At a `law`, for weights that may have been `estimated`. The information is minus the
        Hessian of the `terms`, or without them Σ a ∇log λ ∇log λᵀ, which needs no maximum."""
        place, stretch, count = _stretches(sample)
        rows = np.ascontiguousarray(sample.values[:, : len(weights)] - law.location) / law.scale
        scores = np.zeros((count, 3))
        by_weight, squares = _add_scores(
            scores, rows, sample.weight, place, sample.overlap, weights, law.xi
        )
        if estimated and len(weights) > 1:
            table = np.ascontiguousarray(sample.table[:, : len(weights)])
            np.add.at(scores, stretch, _weight_influence(table) @ by_weight)
        information = squares
        if terms is not None:
            values = (terms.values - law.location) / law.scale
            hessian = log_likelihood(values, terms.a, terms.b, 0.0, 1.0, law.xi)[2]
            information = -hessian / sample.overlap
        inverse = np.linalg.inv(information)
        return cls(scores @ inverse, inverse @ squares @ inverse, sample.blocks == "sliding")

    def inflation(self, slope: Floats) -> float:
        """The sandwich over the inverse information, for a target with this gradient.

        With `separate` below the line, most of the noise of the largest values cancels.
        """
        total = variance(self.influence @ slope, self.sliding)
        return float(total / (slope @ self.separate @ slope))


def variance(influence: Floats, sliding: bool) -> Any:
    """The variance of a sum of influence values, or for rows of them its covariance matrix.

    Overlap makes neighbours covary positively. In a direction where noise says otherwise they are
    taken as independent, so that no variance is negative.
    """
    own, shared = influence.T @ influence, influence[1:].T @ influence[:-1]
    if not sliding:
        return own
    if influence.ndim == 1:
        return own + 2 * np.maximum(shared, 0.0)
    whitened, root = np.linalg.qr(influence)
    shared = whitened[1:].T @ whitened[:-1]
    ratios, axes = np.linalg.eigh(shared + shared.T)
    added = np.sqrt(np.maximum(ratios, 0))[:, None] * axes.T @ root
    return own + added.T @ added


def _stretches(sample: TopSample) -> tuple[Integers, Integers, int]:
    """Where each row begins, in blocks × `overlap`; each disjoint block's stretch; their number."""
    if sample.blocks == "disjoint":
        own = np.arange(len(sample.table))
        return own, own, len(own)
    size = sample.block_size
    origin = sample.table_start[0] % size - size // 2 - size
    place, stretch = sample.start - origin, (sample.table_start - origin) // size
    last = max(stretch[-1], (place[-1] + int(sample.weight[-1]) - 1) // size)
    return place, stretch, last + 1


@kernel()
def _add_scores(
    scores: Floats,
    rows: Floats,
    weight: Floats,
    place: Integers,
    overlap: int,
    renewal: Floats,
    xi: float,
) -> tuple[Floats, Floats]:
    """Add each row's score to the stretches that its run covers.

    Returns the total score's derivative in each weight, and Σ a ∇log λ ∇log λᵀ.
    """
    by_weight, squares = np.zeros((len(renewal), 3)), np.zeros((3, 3))
    known, slopes, score = np.full(1024, np.nan), np.empty((1024, 6)), np.empty(3)
    for row in range(len(rows)):
        held, share, key = rows.shape[1], weight[row] / overlap, np.uint64(0)
        while np.isnan(rows[row, held - 1]):
            held -= 1
        score[:] = 0.0
        for rank in range(held):
            value, n = rows[row, rank], held - 1 - rank
            if renewal[n] == 0:
                continue
            key = (np.float64(value).view(np.uint64) * _HASH) >> np.uint64(54)
            if known[key] != value:  # sliding blocks share most of their values
                _, _, of_density, of_tail = value_terms(value, 0.0, 1.0, xi)
                known[key] = value
                for i in range(3):
                    slopes[key, i], slopes[key, 3 + i] = of_density[i], of_tail[i]
            for i in range(3):
                score[i] += renewal[n] * slopes[key, i]
                by_weight[n, i] += share * slopes[key, i]
                for j in range(3):
                    squares[i, j] += share * renewal[n] * slopes[key, i] * slopes[key, j]
        first, stop = place[row], place[row] + int(weight[row])
        for stretch in range(first // overlap, (stop - 1) // overlap + 1):
            length = min(stop, (stretch + 1) * overlap) - max(first, stretch * overlap)
            for i in range(3):
                scores[stretch, i] += length / overlap * (score[i] - slopes[key, 3 + i])
    return by_weight, squares


def _weight_influence(table: Floats) -> Floats:
    """Each block's influence on the estimated weights, before they are kept to a distribution."""
    shares, moves = _share_influence(table, np.sort(table[:, 0]))
    stepped = np.array([raw_weights(row) for row in shares + _STEP * np.eye(len(shares))])
    return moves @ (stepped - raw_weights(shares)) / _STEP


@kernel()
def _share_influence(table: Floats, maxima: Floats) -> tuple[Floats, Floats]:
    """The `exceedance_shares`, with ties as halves, and how each block moves them: by its own
    values, and by its maximum as a threshold for the others."""
    blocks, depth = table.shape
    shares, moves = np.full(depth, 0.5), np.zeros((blocks, depth))
    places = np.empty((blocks, depth), np.int64)  # twice the number of maxima below a value
    for block in range(blocks):
        for rank in range(depth):
            below = tied = np.searchsorted(maxima, table[block, rank])
            if below < blocks and maxima[below] == table[block, rank]:
                tied = np.searchsorted(maxima, np.nextafter(maxima[below], np.inf))
            places[block, rank] = below + tied
    for rank in range(1, depth):
        above, held, total = np.zeros(2 * blocks + 2), 0, 0
        for block in range(blocks):
            if not np.isnan(table[block, rank]):
                above[places[block, rank]] += 1
                held, total = held + 1, total + places[block, rank]
        for place in range(2 * blocks, -1, -1):
            above[place] += above[place + 1]
        share = shares[rank] = total / (2 * blocks * held)
        for block in range(blocks):
            topped = (above[places[block, 0]] + above[places[block, 0] + 1]) / (2 * held)
            moves[block, rank] = (topped - share) / blocks
            if not np.isnan(table[block, rank]):
                moves[block, rank] += (places[block, rank] / (2 * blocks) - share) / held
    return shares, moves
