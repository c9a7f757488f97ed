"""Exact values, for what balls can never show: that a number is zero."""

from functools import lru_cache

import sympy as sp
from flint import arb

from ..expressions.nodes import Held, Switch
from ..expressions.walks import symbols_of
from .evaluator import Evaluator

_MAX_BITS = 4000
_MAX_ARGUMENT = 64
_MAX_ROOT = 64
_MAX_OPERATIONS = 150


def to_rational(value: arb) -> sp.Rational:
    """The centre of a finite ball."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * sp.Integer(2) ** int(exponent)


def is_small_fraction(value: arb) -> bool:
    return value.is_finite() and value.is_exact() and abs(value.man_exp()[1]) < _MAX_BITS


@lru_cache(maxsize=4096)
def _opaque(*_: object) -> sp.Dummy:
    """A name for a number that SymPy must not try to work out."""
    return sp.Dummy(real=True)


def _depth(evaluator: Evaluator) -> int:
    """Tells a rebound symbol from the one that it hides."""
    return 0 if evaluator.parent is None else 1 + _depth(evaluator.parent)


def exact_value(evaluator: Evaluator, node: sp.Expr) -> sp.Expr:
    """`node` with every symbol filled in that the ball evaluator knows exactly."""
    if evaluator.parent is not None and evaluator.variable not in symbols_of(node):
        return exact_value(evaluator.parent, node)
    if node.is_Symbol:
        bound = evaluator.bindings.get(node, node)
        if isinstance(bound, sp.Basic):
            return node if bound == node else exact_value(evaluator, bound)
        ball = evaluator.value(node)
        if is_small_fraction(ball):
            return to_rational(ball)
        return (
            node if node.is_Dummy or evaluator.parent is None else _opaque(node, _depth(evaluator))
        )
    if not node.args:
        return node
    if isinstance(node, Held | sp.Piecewise) or not (
        node.is_Add or node.is_Mul or node.is_Pow or node.is_Function
    ):
        return _opaque(node, _depth(evaluator))
    arguments = [exact_value(evaluator, argument) for argument in node.args]
    if node.is_Add or node.is_Mul or isinstance(node, Switch):
        return node.func(*arguments)
    is_cheap = _is_cheap(node.func, arguments)
    return node.func(*arguments) if is_cheap else _opaque(node.func, *arguments)


def _is_cheap(kind: type, arguments: list[sp.Expr]) -> bool:
    """Whether SymPy can work out this power or function without a long calculation."""
    numbers = [number for argument in arguments for number in argument.atoms(sp.Rational)]
    if kind is sp.Pow:
        base, exponent = arguments
        if exponent.is_Integer:
            bits = max((abs(number.p) * number.q).bit_length() for number in numbers)
            return bits * abs(exponent) < _MAX_BITS and (base.is_Rational or abs(exponent) <= 8)
        if any(number.q > _MAX_ROOT for number in exponent.atoms(sp.Rational)):
            return False
    return all(
        max(abs(number.p), number.q) < 10**12 and abs(number) <= _MAX_ARGUMENT for number in numbers
    )


def is_exactly_zero(evaluator: Evaluator, expression: sp.Expr) -> bool:
    """True only if the expression, whose ball must be finite, is shown to be 0."""
    try:
        return _cancels(exact_value(evaluator, expression))
    except (ArithmeticError, TypeError, ValueError, sp.PolynomialError):
        return False


@lru_cache(maxsize=4096)
def _cancels(value: sp.Expr) -> bool:
    if value.is_Number or sp.count_ops(value) > _MAX_OPERATIONS:
        return value == 0
    expanded = sp.expand(value)
    if expanded == 0:
        return True
    numerator, _ = sp.together(expanded).as_numer_denom()
    return sp.expand(sp.expand_func(numerator)) == 0
