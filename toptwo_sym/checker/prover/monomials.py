"""Multiplies a formula out into monomials, and integrates the simplest of them."""

from collections import defaultdict
from functools import reduce

import sympy as sp

from ..expressions.walks import symbols_of

MAX_TERMS = 120


def separate(expression: sp.Expr, *variables: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """Multiply out whatever holds the variables, as {monomial: coefficient}."""
    if symbols_of(expression).isdisjoint(variables):
        return {sp.S.One: expression} if expression != 0 else {}
    if expression.is_Pow and expression.base.is_Add and expression.exp.is_Integer:
        if expression.exp > MAX_TERMS:
            raise ValueError("too many terms to multiply out")
        factors = [expression.base] * int(expression.exp)
    else:
        factors = list(expression.args) if expression.is_Mul else []
    if factors:
        return reduce(_multiply, (separate(factor, *variables) for factor in factors))
    if not expression.is_Add:
        return {expression: sp.S.One}
    sums = defaultdict(list)
    for term in expression.args:
        for monomial, coefficient in separate(term, *variables).items():
            sums[monomial].append(coefficient)
    return _totals(sums)


def _multiply(
    left: dict[sp.Expr, sp.Expr], right: dict[sp.Expr, sp.Expr]
) -> dict[sp.Expr, sp.Expr]:
    if len(left) * len(right) > MAX_TERMS:
        raise ValueError("too many terms to multiply out")
    sums = defaultdict(list)
    for first, a in left.items():
        for second, b in right.items():
            sums[first * second].append(a * b)
    return _totals(sums)


def _totals(sums: dict[sp.Expr, list[sp.Expr]]) -> dict[sp.Expr, sp.Expr]:
    return {monomial: total for monomial, terms in sums.items() if (total := sp.Add(*terms)) != 0}


def power_integral(power: sp.Expr, logs: int, variable: sp.Expr) -> sp.Expr:
    """An antiderivative of t^power log(t)^logs at t = `variable`."""
    if power == -1:
        return sp.log(variable) ** (logs + 1) / (logs + 1)
    if variable == 0:
        return sp.S.Zero
    by_parts = logs * power_integral(power, logs - 1, variable) if logs else 0
    return (variable ** (power + 1) * sp.log(variable) ** logs - by_parts) / (power + 1)
