"""The bias of the corrected estimator at a finite block size: to first order, and exactly.

To first order it is the estimator's response to the shifts of its statistics' means. The exact
bias solves the equations under the laws of a block of r values, and then corrects the root.
"""

from typing import Any

import numpy as np
import sympy as sp

from ..errors import InputError
from ..model.symbols import alpha, tau_bar, v
from ..symbolic.armax import armax_first_order
from ..symbolic.bias import iid_first_order, mori_first_order, stretch_change
from ..theory.mse.finite_bias import block_cdf, block_nodes
from ..theory.mse.models import IidModel, Model
from .limit import Limit
from .rules import Rule
from .statistics import Change, shift

FIRST_ORDER: dict[str, Change] = {
    "iid": iid_first_order,
    "mori": mori_first_order,
    "armax": armax_first_order,
}
"""The coefficient of 1/r in the law of each statistic, by the kind of model."""

_TINY = 10  # in α·log x, below the scale of a block, as for the paper's estimators
_NEGLIGIBLE = 1e-9


def second_order_change(decay: sp.Expr = tau_bar) -> Change:
    """The coefficient of A(a_r)/α: Condition 5.1 stretches the level by (1 − v^τ̄)/τ̄."""
    stretch = -sp.log(v) if decay == 0 else (1 - v**decay) / decay
    return lambda rank: stretch_change(rank) * stretch


def shifts(limit: Limit, change: Change) -> sp.Matrix:
    """How the mean of each statistic moves, as formulas."""
    statistics = (each.xreplace(limit.exact_values) for each in limit.estimator.statistics)
    return sp.Matrix([shift(statistic, change) for statistic in statistics])


def response_to(limit: Limit, change: Change) -> Any:
    """How the corrected estimates move, as an mpmath vector."""
    if limit.obstacle:
        raise InputError(f"it cannot be corrected, since {limit.obstacle}")
    return limit.times(limit.corrected_response, limit.numbers(shifts(limit, change)))


def first_order_terms(limit: Limit, model: Model) -> list[tuple[np.ndarray, float]]:
    """Each term of the bias as its coefficients, one for each parameter, and its power of 1/r."""
    if model.kind not in FIRST_ORDER:
        raise InputError(
            f"its bias is known in the iid, Mori and ARMAX models, not in {model.name}"
        )

    def floats(change: Change) -> np.ndarray:
        return np.array([float(each) for each in response_to(limit, change)])

    terms = [(floats(FIRST_ORDER[model.kind]), 1.0)]
    if isinstance(model, IidModel):
        second = floats(second_order_change(sp.Rational(str(model.tau_bar))))
        terms.append((float(model.c) * second, float(model.tau_bar)))
    return terms


def finite_limit(limit: Limit, model: Model, size: float) -> np.ndarray:
    """Where the estimates converge for blocks of this size; NaN if these may be near 0 or below."""
    logs, chances = block_nodes(model, np.array([size], float))
    shape = limit.truth[alpha]
    rules: dict[tuple[int, ...], Rule] = {}
    is_tiny = logs < -_TINY * max(1, shape / 5)
    for rank, chance in chances.items():
        law = block_cdf(model, rank, np.exp(logs / shape), size)
        kept = np.where(is_tiny, 0, chance) if chance[is_tiny].sum() < _NEGLIGIBLE else np.nan
        rules[(rank,)] = Rule(logs, logs, kept + np.zeros_like(logs), law)
    return limit.solve(rules, limit.truth, limit.floats)


def finite_bias(limit: Limit, model: Model, size: float) -> np.ndarray:
    """The bias of the corrected estimates as k → ∞, with no expansion in r."""
    estimates = finite_limit(limit, model, size)
    return (estimates if limit.is_consistent else limit.corrected(estimates)) - limit.true_values
