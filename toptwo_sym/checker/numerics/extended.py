"""Values on the extended real line: a finite ball, or exactly ∞ or −∞.

Ball arithmetic gives an infinite midpoint or radius to much that is merely unknown. So a sign of ∞
comes only from a typed `oo`, or from a sum, product, integral or limit that is shown to have it.
"""

import math
from collections.abc import Callable
from functools import reduce

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from ..expressions.branches import branches_of, possible_values
from ..expressions.nodes import MAY_BE_INFINITE, Abs, Max, Min
from ..expressions.walks import find
from .evaluator import Evaluator
from .integrals.expansions import DivergenceError

INFINITY = arb.pos_inf()
DIVERGENT = arb(0, INFINITY)
"""Shown to have no finite value, and not shown to have an infinite one. Test for it with `is`."""


class IndeterminateError(PrecisionError):
    """The formula is ∞ − ∞ or the like, which the message names."""


def direction(value: arb) -> int:
    """1 for ∞, −1 for −∞, and 0 for any other ball."""
    return (value == INFINITY) - (value == -INFINITY)


def has_value(value: arb) -> bool:
    return bool(value.is_finite() or direction(value))


def has_infinite_part(formula: sp.Expr) -> bool:
    """Whether `oo` stands in it as a value, and not just as a bound or an argument."""
    if isinstance(formula, sp.Piecewise):
        return any(has_infinite_part(branch.expr) for branch in formula.args)
    parts = formula.args if formula.func in _RULES else ()
    return formula in (sp.oo, -sp.oo) or any(map(has_infinite_part, parts))


def extended_value(evaluator: Evaluator, formula: sp.Expr) -> arb:
    """A value, `DIVERGENT`, or nan if it is unknown. Raises `IndeterminateError`."""
    with evaluator.precision():
        return _value(evaluator, formula)


def _value(evaluator: Evaluator, node: sp.Expr) -> arb:
    if node in (sp.oo, -sp.oo):
        return INFINITY if node is sp.oo else -INFINITY
    rule = _RULES.get(node.func) if find(node, MAY_BE_INFINITE) else None
    return (rule or _by_evaluator)(evaluator, node)


def _by_evaluator(evaluator: Evaluator, node: sp.Expr) -> arb:
    try:
        value = evaluator.value(node)
    except DivergenceError as error:
        if error.source != node:
            return arb.nan()
        return error.direction * INFINITY if error.direction else DIVERGENT
    return value if value.is_finite() else arb.nan()


def _from_parts(combine: Callable[[sp.Expr, list[arb]], arb]) -> Callable[..., arb]:
    """The rule that combines the values of the arguments, unless all are finite."""

    def rule(evaluator: Evaluator, node: sp.Expr) -> arb:
        values = []
        for part in node.args:
            values.append(value := _value(evaluator, part))
            if value.is_nan():
                return value
        if all(value.is_finite() for value in values):
            return _by_evaluator(evaluator, node)
        if all(map(has_value, values)):
            return combine(node, values)
        others = [value for value in values if value is not DIVERGENT]
        is_shifted = node.is_Add and all(value.is_finite() for value in others)
        is_scaled = node.is_Mul and all(value.is_finite() and value != 0 for value in others)
        is_alone = len(others) == len(values) - 1
        return DIVERGENT if is_alone and (is_shifted or is_scaled) else arb.nan()

    return rule


def _sum(_: sp.Expr, terms: list[arb]) -> arb:
    if {-1, 1} <= set(map(direction, terms)):
        raise IndeterminateError("∞ − ∞")
    return next(filter(direction, terms))


def _product(_: sp.Expr, factors: list[arb]) -> arb:
    if any(factor.is_zero() for factor in factors):
        raise IndeterminateError("0 · ∞ or ∞/∞")
    sign = math.prod((factor > 0) - (factor < 0) for factor in factors)
    return sign * INFINITY if sign else arb.nan()


def _power(node: sp.Expr, values: list[arb]) -> arb:
    base, exponent = values
    if base == 1 or exponent.is_zero():
        raise IndeterminateError("1^∞" if base == 1 else "∞^0")
    if direction(base) < 0 and node.exp.is_Integer:
        return arb(0) if exponent < 0 else INFINITY if node.exp.is_even else -INFINITY
    if not (base > 0 and base != 1 and exponent != 0):  # for balls, != means certainly different
        return arb.nan()
    return INFINITY if (base > 1) == (exponent > 0) else arb(0)


def _extreme(node: sp.Expr, values: list[arb]) -> arb:
    winner = INFINITY if isinstance(node, Max) else -INFINITY
    if winner in values:
        return winner
    finite = [value for value in values if value.is_finite()]
    return reduce(arb.max if isinstance(node, Max) else arb.min, finite) if finite else -winner


def _by_ends(at_minus_infinity: Callable[[], arb], at_infinity: Callable[[], arb]) -> Callable:
    return _from_parts(lambda _, values: at_infinity() if values[0] > 0 else at_minus_infinity())


def _branch(evaluator: Evaluator, node: sp.Piecewise) -> arb:
    first, *others = possible_values(branches_of(node), evaluator.signs)
    return _by_evaluator(evaluator, node) if others else _value(evaluator, first)


_RULES: dict[type, Callable[..., arb]] = {
    sp.Add: _from_parts(_sum),
    sp.Mul: _from_parts(_product),
    sp.Pow: _from_parts(_power),
    sp.exp: _by_ends(arb, arb.pos_inf),
    sp.log: _by_ends(arb.nan, arb.pos_inf),
    Abs: _by_ends(arb.pos_inf, arb.pos_inf),
    Min: _from_parts(_extreme),
    Max: _from_parts(_extreme),
    sp.Piecewise: _branch,
}
