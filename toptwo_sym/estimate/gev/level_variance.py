"""The variance of a return level for each m, predicted from ξ and the extremal index θ alone.

A record's own sandwich is too noisy to choose m by, and is least where the level is too low. So
take clusters of geometric size. Then a block's m largest values belong to 1 + Binomial(m − 1, θ)
clusters, and hold the information of that many independent values. A cluster enters the likelihood
with a total weight of mean 1, and the variance of that weight inflates the estimate's.
"""

import math

import numpy as np

from ...arrays import Floats
from .sample import MOST_TOP

SPREAD_COST = 2.0
"""The cost of a unit of variance in a cluster's weight. It is 1 for a count of clusters, and by
simulation more for a level, which leans on the few highest."""
SMALL_SAMPLE = 10.0
"""A fit to n clusters has about 1 + this/n times its limit variance."""
XI_RANGE = -0.4, 1.0
"""The information is infinite from −1/2 down, and the best m hardly changes above 1."""

_STEP = 0.4
_LOGS = np.arange(-80, 4.5, _STEP)  # of t = Λ(x), for the trapezoid rule
_ORDERS = np.arange(MOST_TOP)
_CHOOSE = np.array([[math.comb(n, c) for c in range(MOST_TOP)] for n in range(MOST_TOP)])
_POISSON = np.exp([n * _LOGS - np.exp(_LOGS) - math.lgamma(n + 1) for n in range(MOST_TOP)])
_FEWER = _POISSON.cumsum(axis=0) * np.exp(_LOGS) * _STEP  # P(N(t) < m) dt, without clusters


def level_variances(xi: float, extremal_index: float, period: float, blocks: float) -> Floats:
    """For m = 1, …, 10, the variance of log Λ̂ at the true level, or of its log return period."""
    theta, others = extremal_index, 1 - extremal_index
    binomial = _CHOOSE * theta**_ORDERS * others ** np.abs(_ORDERS[:, None] - _ORDERS)
    slopes = _shifts(xi, _LOGS)[1]
    information = (slopes * (binomial @ _FEWER)[:, None, :]) @ slopes.T
    target = _shifts(xi, np.log([-math.log1p(-1 / period)]))[0][:, 0]
    limit = np.linalg.solve(information, target) @ target
    weight_variance = others * (1 - others**_ORDERS)
    clusters = blocks * (1 + theta * _ORDERS)
    return limit / blocks * (1 + SPREAD_COST * weight_variance) * (1 + SMALL_SAMPLE / clusters)


def _shifts(xi: float, logs: Floats) -> tuple[Floats, Floats]:
    """h(t)/t and h′(t), for three independent ways in which the parameters move t by h(t)."""
    xi = min(max(xi, XI_RANGE[0]), XI_RANGE[1])
    xi = math.copysign(max(abs(xi), 1e-4), xi)
    power = np.expm1(xi * logs) / xi
    ones, bend = np.ones(len(logs)), (power - logs) / xi
    return np.array([ones, logs, bend]), np.array([ones, logs + 1, bend + power])
