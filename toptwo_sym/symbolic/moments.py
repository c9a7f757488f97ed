"""Moments of the Fréchet-Welsch margins: Lemmas D.2 and D.3."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..model.laws import mori_survival, survival
from ..model.likelihood import MomentFunction
from ..model.symbols import alpha, block_size, v
from .rules import factor_out_gamma, gamma_integral

p, q = sp.symbols("p q", positive=True)


@cache
def _generating(rank: int) -> sp.Expr:
    density = -survival(rank, v).diff(v)
    return factor_out_gamma(gamma_integral(v**p * density, v), p + 1)


def power_moment(rank: int, power: sp.Expr, order: int = 0) -> sp.Expr:
    """E[U^power] for rank 1 and E[V^power] = Υ(power) for rank 2, or a derivative in `power`.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent.
        order: the order of the derivative.
    """
    return differentiate(_generating(rank), p, order).subs(p, power)


@cache
def moment(function: MomentFunction) -> sp.Expr:
    """E f(X, Y), for any power above −1 and any order of the logarithm.

    Args:
        function: the function f.

    >>> moment(MomentFunction(rank=1, power=0, logs=1))
    EulerGamma/alpha
    """
    rank, power, logs = function
    return (-1 / alpha) ** logs * power_moment(rank, power, logs)


@cache
def _mori_generating(rank: int) -> sp.Expr:
    """E Vᵖ in a block of Example 4.12, where V = r·t; by parts, and then Euler's beta integral."""
    t, r = sp.Dummy("t", positive=True), block_size
    law = mori_survival(rank, t)
    ratios = {
        node: node.base ** (node.exp - r + 1) for node in law.atoms(sp.Pow) if node.exp.has(r)
    }
    polynomial = sp.Poly(sp.cancel(law.xreplace(ratios)), t)  # the law over (1 − t)^(r−1)
    # p·B(p + j, r), with p·Γ(p + j) written so that it is regular at p = 0
    terms = (
        c * (p * sp.gamma(p + j) if j else sp.gamma(p + 1)) * sp.gamma(r) / sp.gamma(p + j + r)
        for (j,), c in polynomial.terms()
    )
    return r**p * sp.Add(*terms)


def mori_moment(rank: int, power: sp.Expr, logs: int) -> sp.Expr:
    """Like `moment`, but exact for a block of r values of Example 4.12, scaled by r^(1/α).

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
    """
    return (-1 / alpha) ** logs * differentiate(_mori_generating(rank), p, logs).subs(p, power)


def apply_to(
    function: MomentFunction, functional: Callable[[sp.Expr], sp.Expr], power: sp.Symbol = p
) -> sp.Expr:
    """L f·α^logs for a linear L that ignores constants, from `functional(p)` = L(V^p)/p.

    V^p/p tends to log V, up to a constant, and f is a derivative of V^p in p.
    """
    if function.power == 0:
        return -functional(sp.S.Zero)
    derivative = differentiate(power * functional(power), power, function.logs)
    return (-1) ** function.logs * derivative.xreplace({power: function.power})
