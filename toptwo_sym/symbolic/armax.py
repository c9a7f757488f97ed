"""The moments of a block of the ARMAX series with Pareto margins, and their terms in 1/r."""

from functools import cache

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..model.armax import armax_survival, scaled_armax_survival
from ..model.symbols import alpha, block_size, rho0, v
from .bias import first_order, level_shift, moment_response
from .moments import p
from .rules import Monomial


@cache
def _generating(rank: int) -> sp.Expr:
    """E Vᵖ, where V = ρ₀·r·t and the law of t is a sum of multiples of (1 − t)^m.

    Each is the law of the least of m uniform values, whose moments are Euler's beta integral.
    """
    below, total = sp.Dummy("below", positive=True), sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(armax_survival(rank, 1 - below))):
        count, _, factor = Monomial.read(term, below)
        total += factor * sp.gamma(count + 1) / sp.gamma(count + 1 + p)
    return (rho0 * block_size) ** p * sp.gamma(p + 1) * total


def armax_moment(rank: int, power: sp.Expr, logs: int) -> sp.Expr:
    """Like `moment`, but exact for a block of r values, scaled by (ρ₀·r)^(1/α).

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
    """
    return (-1 / alpha) ** logs * differentiate(_generating(rank), p, logs).subs(p, power)


@cache
def armax_first_order(rank: int) -> sp.Expr:
    """The coefficient of 1/r in P(U ≥ v) or P(V ≥ v)."""
    return first_order(scaled_armax_survival(rank, v))


@cache
def armax_bias(index: int) -> sp.Expr:
    """The coefficient of 1/r in E fᵢ.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    return moment_response(index, armax_first_order)


def armax_level_shift(level: sp.Expr) -> sp.Expr:
    """The coefficient of 1/r in the log of the maximum's quantile at probability e^−level.

    Args:
        level: minus the logarithm of the quantile's probability.
    """
    return level_shift(armax_first_order(1), level)
