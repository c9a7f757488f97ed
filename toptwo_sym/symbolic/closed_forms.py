"""Carries out integrals against ρ where it can."""

from functools import cache

import sympy as sp

from ..checker.expressions.walks import find
from ..checker.prover.hypergeometric.functions import D
from ..checker.prover.monomials import power_integral, separate
from ..model.symbols import rho0
from .rules import Monomial
from .special import F

MAX_ORDER = 24
_KINK = 1 - rho0


@cache
def close_integrals(expression: sp.Expr) -> sp.Expr:
    """Evaluate each integral against a ρ whose pieces are sums of powers, where that is closed.

    Args:
        expression: a SymPy expression.
    """
    closed = {integral: _close(integral) for integral in find(expression, sp.Integral)}
    return expression.xreplace({old: new for old, new in closed.items() if old != new})


@cache
def _close(integral: sp.Integral) -> sp.Expr:
    """The value, if one formula gives it for all values that the symbols' assumptions allow."""
    (variable, low, high), *others = integral.limits
    if others or not all(_is_finite_level(end) for end in (low, high)):
        return integral
    try:
        parts = separate(integral.function, variable)
    except ValueError:
        return integral
    terms = []
    for monomial, coefficient in parts.items():
        power, logs, rest = Monomial.read(monomial, variable)
        if not (logs.is_Integer and 0 <= logs <= MAX_ORDER and _is_regular(power, low, high)):
            return integral
        if rest == 1:
            value = power_integral(power, logs, high) - power_integral(power, logs, low)
        elif _is_kernel(rest, variable) and (low, high) == (0, 1):
            _, m, s, k = rest.args
            value = D(power + 1, m, s, logs, k)
        else:
            return integral
        terms.append(coefficient * value)
    return sp.Add(*terms)


def _is_finite_level(end: sp.Expr) -> bool:
    return bool(end == _KINK or end.is_nonnegative)


def _is_regular(power: sp.Expr, *ends: sp.Expr) -> bool:
    """Whether t^power is integrable between the ends, and power + 1 is always or never zero."""
    raised = (power + 1).xreplace({1 / rho0: sp.Dummy(positive=True)})  # the power family's C
    if raised.is_positive:
        return True
    if raised == 0:  # log(1 − ρ₀) is infinite just where the integral diverges
        return all(end.is_positive or end == _KINK for end in ends)
    return bool(raised.is_negative) and all(end.is_positive for end in ends)


def _is_kernel(factor: sp.Expr, variable: sp.Symbol) -> bool:
    return isinstance(factor, F) and factor.args[0] == variable and not factor.args[2].has(variable)
