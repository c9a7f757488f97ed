"""The lowest point of an AMSE curve, between the points that are drawn too.

A long range of sizes is drawn at some of its whole values only. The lowest one lies beside a dip
of the drawn curve or where the bias changes sign, so each such stretch is searched more finely.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Moments = tuple[np.ndarray, np.ndarray]
_STRETCHES = 3  # the AMSE has two minima at most; any further dip is rounding noise


class Least(NamedTuple):
    at: float
    amse: float
    bias: float
    variance: float
    end: str | None
    """`lower` or `upper` if the point ends the range, so that a better one may lie beyond."""


def whole_range(low: float, high: float, count: int = 200) -> np.ndarray:
    """Up to `count` whole numbers, evenly spread on a logarithmic scale."""
    return np.unique(np.round(np.geomspace(low, high, count)))


def least(
    along: np.ndarray, drawn: Moments, between: Callable[[np.ndarray], Moments] | None = None
) -> Least | None:
    """The lowest point, if the curve has any. `between` gives bias and variance at other sizes."""
    points = np.array([along, *drawn])
    while between and (sizes := _unexplored(*points)).size:
        points = np.hstack([points, [sizes, *between(sizes)]])
        points = points[:, points[0].argsort()]
    place, bias, variance = points[:, np.isfinite(points).all(axis=0)]
    if not place.size:
        return None
    amse = bias**2 + variance
    best = amse.argmin()
    ends = {place.min(): "lower", place.max(): "upper"} if np.ptp(along) else {}
    numbers = (float(it[best]) for it in (place, amse, bias, variance))
    return Least._make((*numbers, ends.get(place[best])))


def _unexplored(sizes: np.ndarray, bias: np.ndarray, variance: np.ndarray) -> np.ndarray:
    amse = np.nan_to_num(bias**2 + variance, nan=np.inf, posinf=np.inf)
    padded = np.pad(amse, 1, constant_values=np.inf)
    dips = np.flatnonzero((amse < padded[:-2]) & (amse <= padded[2:]))
    dips = dips[amse[dips].argsort()[:_STRETCHES]]
    crossings = np.flatnonzero(bias[:-1] * bias[1:] < 0)[:_STRETCHES]
    gaps = np.concatenate([dips - 1, dips, crossings])
    gaps = gaps[(gaps >= 0) & (gaps < len(sizes) - 1)]
    return np.setdiff1d(np.round(np.linspace(sizes[gaps], sizes[gaps + 1], 33)), sizes)
