"""Each derived result, held against a route that does not use its formula."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..model.symbols import alpha
from ..montecarlo.fluctuations import Fluctuations
from ..montecarlo.measurement import Measurement
from ..theory.expectations import NoMoment
from ..theory.mse.models import MoriModel
from . import bias, simulation
from .limit import Limit

SMALL_BLOCK = 10
"""Here the bias is large enough for a simulation to see it."""
LARGE_BLOCK = 10_000
"""Here r times the exact bias is close to its limit."""
_LEADING_TERM_ALLOWANCE = 0.01  # relative; and a tenth of this, of the true value


class Check(NamedTuple):
    what: str
    derived: np.ndarray
    measured: Measurement
    verdict: str
    """`agrees`, `disagrees`, or `inconclusive` where the standard error cannot be trusted."""


def _check(what: str, derived: Any, measured: Measurement, is_trusted: bool = True) -> Check:
    derived = np.array(derived, float)
    failure = "disagrees" if is_trusted else "inconclusive"
    return Check(what, derived, measured, "agrees" if measured.agrees(derived) else failure)


def check_fluctuations(
    limit: Limit, blocks: str, covariance: Any, simulated: Fluctuations
) -> Iterator[Check]:
    """The limit, and the covariance unless that is None."""
    yield _check(f"limit, {blocks}", limit.floats, simulated.limit())
    if covariance is not None:
        measured = simulated.covariance(list(range(len(limit.value))))
        yield _check(f"covariance, {blocks}", covariance, measured, has_fourth_moments(limit))


def has_fourth_moments(limit: Limit) -> bool:
    """Without them, a simulated variance is mostly too low, and so is its standard error."""
    try:
        limit.power_means(4)
    except (NoMoment, ArithmeticError):
        return False
    return True


def check_bias(limit: Limit, leading: Any, seed: int) -> Iterator[Check]:
    """The simulation checks the exact bias at a small r, and that at a large r the leading term."""
    model = MoriModel(limit.rho, limit.truth[alpha])
    exact = bias.finite_limit(limit, model, SMALL_BLOCK)
    measured = simulation.finite_limit(limit, SMALL_BLOCK, seed)
    yield _check(f"limit at r = {SMALL_BLOCK}", exact, measured)
    scaled = LARGE_BLOCK * bias.finite_bias(limit, model, LARGE_BLOCK)
    allowance = _LEADING_TERM_ALLOWANCE * (abs(scaled) + limit.true_values / 10)
    by_quadrature = Measurement(scaled, np.zeros(1), allowance)
    yield _check(f"r·bias, by quadrature at r = {LARGE_BLOCK}", leading, by_quadrature)
