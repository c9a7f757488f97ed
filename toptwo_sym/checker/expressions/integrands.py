"""Which requirements of an integrand or a summand the integral or the sum itself shows."""

from collections.abc import Iterable

import sympy as sp

from .nodes import InfiniteSum, Total
from .requirements import Requirement, looks_positive
from .walks import find, symbols_of

SUMS = (Total, InfiniteSum)


def integrand_and_range(
    node: sp.Integral | Total | InfiniteSum,
) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, the variable and the two ends. Of a double integral, those of the outer one."""
    if not isinstance(node, sp.Integral):
        return node.body, node.variable, node.args[1], node.args[2]
    *inner, (variable, low, high) = node.limits
    return sp.Integral(node.function, *inner) if inner else node.function, variable, low, high


def counts_with(formula: sp.Basic, variable: sp.Symbol) -> bool:
    """Whether the variable is in an end of a sum."""
    return any(variable in symbols_of(end) for node in find(formula, SUMS) for end in node.args[1:])


def shown_by(
    requirement: Requirement, others: Iterable[Requirement], moving: sp.Symbol
) -> sp.Expr | None:
    """An integral or a sum that has a value only if the requirement holds over its range.

    That is so if SymPy has left the part at fault in its body, and `moving` is not in that body.
    """
    *around, (typed, *ends) = requirement.bound
    place = ("exists", requirement.guards, tuple(around))
    for other in others:
        node = other.expression
        is_beside = (other.kind, other.guards, other.bound) == place
        if is_beside and isinstance(node, (sp.Integral, *SUMS)):
            body, variable, *own_ends = integrand_and_range(node)
            is_plain = moving not in symbols_of(body) and not find(body, sp.Piecewise)
            formula = requirement.expression.xreplace({typed: variable})
            if own_ends == ends and is_plain and _demands(body, requirement.kind, formula):
                return node
    return None


def _demands(body: sp.Expr, kind: str, formula: sp.Expr) -> bool:
    """Whether the body has no value where the formula fails the requirement."""
    powers = find(body, sp.Pow)
    if kind == "exists":
        return formula in sp.preorder_traversal(body)
    if kind == "positive":
        return any(logarithm.args == (formula,) for logarithm in find(body, sp.log))
    if kind == "nonnegative":
        return any(power.base == formula and not power.exp.is_integer for power in powers)
    if kind != "nonzero":
        return False
    if isinstance(formula, sp.Piecewise):  # a base, where its exponent is negative
        alike = (sp.Piecewise((power.base, power.exp < 0), (1, True)) for power in powers)
        return sp.Piecewise(*formula.args) in alike
    factors = (factor for factor in sp.Mul.make_args(formula) if not looks_positive(factor))
    return _divides(formula, powers) or all(_divides(factor, powers) for factor in factors)


def _divides(factor: sp.Expr, powers: Iterable[sp.Pow]) -> bool:
    base, exponent = factor.as_base_exp()
    return any(
        power.base == base and (power.exp.is_negative or power.exp == -exponent) for power in powers
    )
