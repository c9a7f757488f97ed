"""The mean and variance of the profile likelihood's signed root, which is not standard normal.

Its variance is the sandwich over the inverse information, in the direction of the target. A record
of a century estimates that badly: the variance comes from rare huge clusters, and the records that
lack one are those whose level is too low. So the ratio is also taken on an ideal sample from the
fitted model, and the record's own takes over as it grows. The root's mean is −γ/(6√k), as in a
model with one parameter, where γ is the skewness of the ideal influence values.

The first three constants were tuned on the cells of benchmarks/cells.py, with seeds 1 and 2.
Their effect vanishes as k grows.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Floats
from .law import Gev
from .sample import MOST_TOP, TopSample
from .sandwich import Sandwich

IDEAL_WORTH = 200
"""A record of this many blocks counts as much as the ideal sample."""
SLIDING_GAIN = 0.12
"""The share of the variance that sliding saves. It saves nothing of the excess due to clusters."""
BARTLETT = 6
"""With n values in the likelihood, the root's variance is larger by this over n."""
BIAS_ROOM = 1.025
"""Sliding narrows an interval but leaves the maxima's own bias. The default's interval gives back
part of that gain: its root is larger by this factor."""

_POINTS, _GENERATOR = 251, 29  # of a Korobov lattice


@dataclass(frozen=True, eq=False)
class Calibration:
    """The sandwiches of a record, the `top` values of `blocks` blocks, and of its ideal sample."""

    observed: Sandwich
    ideal: Sandwich
    blocks: int
    top: int
    room: float = 1.0

    def moments(self, slope: Floats) -> tuple[float, float]:
        """The root's mean and standard deviation, for a target with this gradient.

        The root is positive where the estimate exceeds the truth.
        """
        ideal = self.ideal.inflation(slope)
        if self.observed.sliding:
            ideal -= SLIDING_GAIN * min(ideal, 1)
        trust = self.blocks / (self.blocks + IDEAL_WORTH)
        pooled = trust * self.observed.inflation(slope) + (1 - trust) * ideal
        spread = self.room * math.sqrt(pooled * (1 + BARTLETT / (self.blocks * self.top)))
        influence = self.ideal.influence @ slope
        skewness = np.mean(influence**3) / np.mean(influence**2) ** 1.5
        return -spread * skewness / (6 * math.sqrt(self.blocks)), spread


def ideal_sample(xi: float, cluster_sizes: tuple[float, ...]) -> TopSample:
    """Evenly spread blocks of the limit process whose maximum is `Gev(0, 1, xi)`.

    π leaves the shape of clusters open. Here all have the same, as in ARMAX and AR series: the j-th
    value has the leader's Λ divided by P(size ≥ j). It can be among the m largest only in the first
    m/j clusters.
    """
    ranks = np.arange(1, len(cluster_sizes) + 2)
    cluster, member = np.nonzero(np.outer(ranks, ranks) <= len(ranks))
    reach = np.maximum(1 - np.cumsum((0, *cluster_sizes)), 1e-9)
    exceedances = np.sort(_leaders()[:, cluster] / reach[member])[:, : len(ranks)]
    table = Gev(0, 1, xi)._level(np.ascontiguousarray(exceedances))
    start = np.arange(_POINTS)
    return TopSample(table, start, table, np.ones(_POINTS), start, "disjoint", 1)


@cache
def _leaders() -> Floats:
    """Λ at the first points of a Poisson process, a row for each point of the lattice."""
    steps = [pow(_GENERATOR, n, _POINTS) for n in range(MOST_TOP)]
    cells = (np.outer(np.arange(_POINTS), steps) + np.arange(MOST_TOP) * (_POINTS // 3)) % _POINTS
    return np.cumsum(-np.log((cells + 0.5) / _POINTS), axis=1)
