"""Cached walks over expressions. Long formulas repeat most of their subexpressions."""

from functools import lru_cache, singledispatch
from typing import Any

import sympy as sp

Case = tuple[sp.Expr, tuple[sp.Rel, ...]]

# How SymPy refuses a pole, a comparison with nan, and a partial Piecewise inside a condition.
_UNDEFINED = (TypeError, ValueError, NotImplementedError)


@lru_cache(maxsize=30_000)
def symbols_of(expression: sp.Basic) -> frozenset[sp.Symbol]:
    """`free_symbols`, cached for every subexpression."""
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return frozenset().union(*map(symbols_of, expression.args))
    return frozenset(expression.free_symbols)


@lru_cache(maxsize=50_000)
def find(expression: sp.Basic, kind: type | tuple[type, ...]) -> frozenset[Any]:
    """`atoms`, cached for every subexpression."""
    inner = frozenset().union(*(find(argument, kind) for argument in expression.args))
    return inner | {expression} if isinstance(expression, kind) else inner


def put(expression: sp.Expr, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """With `value` for `symbol`; nan where that leaves a function or a condition undefined."""
    try:
        return expression.xreplace({symbol: value})
    except _UNDEFINED:
        return sp.nan


def differentiate(expression: sp.Expr, variable: sp.Symbol, order: int = 1) -> sp.Expr:
    """The sum, product and chain rules; several times faster than `diff` on long sums."""
    if order != 1:
        return (
            differentiate(differentiate(expression, variable), variable, order - 1)
            if order
            else expression
        )
    return _derivative(expression, variable)


@lru_cache(maxsize=10_000)
def _derivative(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if variable not in symbols_of(expression):
        return sp.S.Zero
    try:
        return rule(expression, variable)
    except _UNDEFINED:
        return sp.nan


@singledispatch
def rule(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative of an expression that has the variable. Other nodes register their own."""
    plain = expression.is_Add or expression.is_Mul or expression.is_Pow
    if not (plain or hasattr(expression, "fdiff")):
        return expression.diff(variable)
    inner = [_derivative(argument, variable) for argument in expression.args]
    changing = [(k, slope) for k, slope in enumerate(inner) if slope != 0]
    if expression.is_Add:
        return sp.Add(*inner)
    if expression.is_Mul:
        factors = expression.args
        return sp.Add(*(sp.Mul(*factors[:k], slope, *factors[k + 1 :]) for k, slope in changing))
    if expression.is_Pow:
        base, exponent = expression.args
        partials = (lambda: exponent * base ** (exponent - 1), lambda: expression * sp.log(base))
        return sp.Add(*(slope * partials[k]() for k, slope in changing))
    return sp.Add(*(slope * expression.fdiff(k + 1) for k, slope in changing))


@rule.register(sp.Abs)
def _of_absolute_value(node: sp.Abs, variable: sp.Symbol) -> sp.Expr:
    (it,) = node.args
    sides = [(it, sp.Ge(it, 0, evaluate=False)), (-it, sp.Le(it, 0, evaluate=False))]
    return off_kinks(sides, variable)


@rule.register(sp.Piecewise)
def _of_piecewise(node: sp.Piecewise, variable: sp.Symbol) -> sp.Expr:
    values, conditions = zip(*node.args, strict=True)
    firsts = [sp.And(it, *map(sp.Not, conditions[:k])) for k, it in enumerate(conditions)]
    return off_kinks(list(zip(values, firsts, strict=True)), variable)


def off_kinks(branches: list[tuple[sp.Expr, sp.Basic]], variable: sp.Symbol) -> sp.Expr:
    """The derivative inside each branch's condition. Where branches meet it is undefined."""

    def inside(when: sp.Basic) -> sp.Basic:
        if variable not in symbols_of(when):
            return when
        if isinstance(when, sp.And | sp.Or):
            return when.func(*map(inside, when.args))
        if isinstance(when, sp.Eq):
            return sp.false
        if isinstance(when, sp.Le | sp.Ge):
            return sp.Lt(when.lts, when.gts, evaluate=False)
        return when if when.is_Relational else inside(when.to_nnf(simplify=False))

    slopes = [(_derivative(value, variable), inside(when)) for value, when in branches]
    possible = [branch for branch in slopes if branch[1] != sp.false]
    return sp.Piecewise(*possible, evaluate=False) if possible else sp.nan
