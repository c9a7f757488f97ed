"""The lowest point of an AMSE curve, between the points that are drawn too.

A long range of sizes is drawn at some of its whole values only. The lowest one lies beside a dip
of the drawn curve or where the bias changes sign, so each such stretch is searched more finely.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Moments = tuple[np.ndarray, np.ndarray]
"""The bias and the variance at each point."""

_STRETCHES = 3  # a smooth AMSE has two minima at most; any further dip is rounding noise
_SIZES_PER_STRETCH = 33


class Minimum(NamedTuple):
    at: float
    amse: float
    bias: float
    variance: float
    end: str | None
    """`lower` or `upper` if the point ends the range, so that a better one may lie beyond."""


def find_minimum(
    along: np.ndarray, drawn: Moments, between: Callable[[np.ndarray], Moments] | None = None
) -> Minimum | None:
    """The lowest point, if the curve has any. `between` gives bias and variance at other sizes."""
    points = explore(along, drawn, between) if between else np.array([along, *drawn])
    place, bias, variance = points[:, np.isfinite(points).all(axis=0)]
    if not place.size:
        return None
    amse = bias**2 + variance
    best = amse.argmin()
    ends = {place.min(): "lower", place.max(): "upper"} if np.ptp(along) else {}
    numbers = (float(column[best]) for column in (place, amse, bias, variance))
    return Minimum._make((*numbers, ends.get(place[best])))


def explore(
    along: np.ndarray, drawn: Moments, between: Callable[[np.ndarray], Moments], reach: int = 1
) -> np.ndarray:
    """Sizes, bias and variance, with every whole size that lies within `reach` points of a dip."""
    points = np.array([along, *drawn])
    while (sizes := _unexplored(points, reach)).size:
        points = np.hstack([points, [sizes, *between(sizes)]])
        points = points[:, points[0].argsort()]
    return points


def _unexplored(points: np.ndarray, reach: int) -> np.ndarray:
    """New whole sizes around the lowest dips and the first changes of sign of the bias."""
    sizes, bias, variance = points
    amse = np.nan_to_num(bias**2 + variance, nan=np.inf, posinf=np.inf)
    padded = np.pad(amse, 1, constant_values=np.inf)
    before, after = padded[:-2], padded[2:]
    dips = np.flatnonzero((amse < before) & (amse <= after))
    dips = dips[amse[dips].argsort()[:_STRETCHES]]
    crossings = np.flatnonzero(bias[:-1] * bias[1:] < 0)[:_STRETCHES]
    starts = sizes.take(np.concatenate([dips - reach, dips, crossings]), mode="clip")
    ends = sizes.take(np.concatenate([dips, dips + reach, crossings + 1]), mode="clip")
    return np.setdiff1d(np.round(np.linspace(starts, ends, _SIZES_PER_STRETCH)), sizes)
