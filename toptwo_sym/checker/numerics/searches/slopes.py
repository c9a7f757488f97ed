"""What bisection needs to know of a formula before it evaluates it: derivatives, and signs."""

import math
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_poly

from ...expressions.branches import BRANCHING
from ...expressions.nodes import Operator, Switch
from ...expressions.walks import differentiate, find, symbols_of

_BINDERS = (Operator, sp.Integral)
_MAX_DEGREE = 64


def moving(expression: sp.Basic, kinds: tuple[type, ...], variable: sp.Symbol) -> list[sp.Expr]:
    """The nodes of these kinds that depend on `variable`."""
    return [node for node in find(expression, kinds) if variable in symbols_of(node)]


@lru_cache(maxsize=2048)
def outermost_switch(expression: sp.Basic, variable: sp.Symbol) -> sp.Expr | None:
    """A Min, Max, Abs or Piecewise that depends on `variable`, outside any integral or search."""
    if isinstance(expression, _BINDERS) or not moving(expression, BRANCHING, variable):
        return None
    if isinstance(expression, BRANCHING):
        return expression
    inner = (outermost_switch(argument, variable) for argument in expression.args)
    return next((found for found in inner if found is not None), None)


@lru_cache(maxsize=512)
def slope_of(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The derivative of a formula without kinks, or None if it has no evaluable form."""
    if moving(expression, BRANCHING, variable):
        return None
    slope = differentiate(expression, variable)
    return None if slope is sp.nan or find(slope, (sp.Derivative, sp.Subs, sp.meijerg)) else slope


@lru_cache(maxsize=512)
def odd_part(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The formula without the factors that only touch zero, such as squares.

    It changes sign where the formula does, provided that is defined and not identically zero.
    """
    if expression.is_Mul:
        return sp.Mul(*(odd_part(factor, variable) for factor in expression.args))
    if variable not in symbols_of(expression):
        return expression
    if isinstance(expression, sp.exp):
        return sp.S.One
    if expression.is_Pow and expression.exp.is_Integer and expression.exp % 2:
        return odd_part(expression.base, variable) if expression.exp > 0 else expression
    is_modulus = isinstance(expression, Switch | sp.Abs) and len(expression.args) == 1
    is_even = expression.is_Pow and (
        expression.exp.is_Integer or expression.exp.is_integer is False
    )
    if (is_modulus or is_even) and _is_analytic(expression.args[0], variable):
        return sp.S.One
    if expression.is_Add and (expanded := polynomial(expression, variable)):
        content, factors = expanded.factor_squarefree()
        if any(count > 1 for _, count in factors):
            odd = (factor for factor, count in factors if count % 2)
            terms = enumerate(math.prod(odd, start=fmpq_poly([content])).coeffs())
            return sp.Add(*(sp.Rational(int(c.p), int(c.q)) * variable**k for k, c in terms))
    return expression


def _is_analytic(expression: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether the formula is analytic by its form. Its zeros are then isolated, unless it is 0."""
    powers = moving(expression, (sp.Pow,), variable)
    radical = any(power.base.has(variable) and not power.exp.is_Integer for power in powers)
    return not (radical or moving(expression, (*BRANCHING, *_BINDERS), variable))


def polynomial(expression: sp.Expr, variable: sp.Symbol) -> fmpq_poly | None:
    """None unless the coefficients are rational and the degree is modest."""
    if expression == variable:
        return fmpq_poly([0, 1])
    if expression.is_Rational:
        return fmpq_poly([fmpq(int(expression.p), int(expression.q))])
    if expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= _MAX_DEGREE:
        operands = [expression.base] * int(expression.exp)
    elif expression.is_Add or expression.is_Mul:
        operands = expression.args
    else:
        return None
    result = fmpq_poly([0 if expression.is_Add else 1])
    for operand in operands:
        part = polynomial(operand, variable)
        if part is None or result.degree() > _MAX_DEGREE:
            return None
        result = result + part if expression.is_Add else result * part
    return result
