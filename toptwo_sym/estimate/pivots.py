"""Intervals of a Fréchet fit from pivots.

On a log scale the Fréchet laws are a location-scale family. So α̂/α and α̂ log(σ̂/σ) have nearly one
law whatever α and σ are, and so has α̂ times the error of any log level. Each bootstrap draw stands
for one value of these pivots. Solving for α and σ turns it into a law that might be the true one,
and an interval is a range of a function's values on those laws. Its limits are therefore values
that the function can take, and the intervals of levels and of periods invert one another.
"""

import math

import numpy as np
from scipy.special import ndtr, stdtrit

from ..arrays import Floats
from .frechet import Frechet

_LOG_RANGE = 708  # of float64


def pivotal_laws(
    estimate: Frechet[float], centre: Frechet[float], draws: Frechet[Floats]
) -> Frechet[Floats]:
    """For each draw, the law from which `estimate` differs as the draw does from `centre`."""
    errors = draws.shape * np.log(draws.scale / centre.scale) / estimate.shape
    log_scale = np.clip(math.log(estimate.scale) - errors, -_LOG_RANGE, _LOG_RANGE)
    return Frechet(estimate.shape * centre.shape / draws.shape, np.exp(log_scale))


def widened_tail(tail: float, stretches: int | None) -> float:
    """The share of draws to cut from each end so that the truth is missed with chance `tail`.

    From n stretches, the bootstrap's variance is (n − 1)/n of what it should be, and is itself
    uncertain. The normal quantile therefore gives way to √(n/(n − 1)) times Student's.
    """
    if stretches is None:
        return tail
    return float(ndtr(math.sqrt(stretches / (stretches - 1)) * stdtrit(stretches - 1, tail)))


def central_range(values: Floats, tail: float) -> tuple[float, float]:
    """The order statistics that a further value passes with the chance nearest to `tail`."""
    rank = min(max(round(tail * (len(values) + 1)), 1), (len(values) + 1) // 2)
    ordered = np.sort(values)
    return float(ordered[rank - 1]), float(ordered[-rank])
