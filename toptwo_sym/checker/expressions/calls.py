"""The constants and functions that every formula may use, and how a call of each is read."""

from functools import partial

import sympy as sp

from ...errors import InputError
from ..functions.record import Function, Need, last_is
from ..functions.table import BY_SPELLING
from ..syntax.tree import ORDER_TERMS, Call
from . import size_limits
from .binders import BINDERS
from .building import Allowance, Form, Scope, check_count
from .limits import misplaced_order_term, read_limit
from .nodes import node_class


def form_of(function: Function) -> Form:
    """What reads a call of this function."""
    return partial(_read_call, function)


def _read_call(function: Function, scope: Scope, call: Call) -> sp.Expr:
    check_count(call, function.arity, function.max_arity or function.arity)
    arguments = [scope.read(argument) for argument in call.arguments]
    if function.max_argument:
        for argument in arguments:
            size_limits.check_value(argument, function.max_argument, f"the argument of {call.name}")
    scope.require(_needs(function, scope, arguments), call)
    return (function.build or node_class(function))(*arguments)


def _needs(function: Function, scope: Scope, arguments: list[sp.Expr]) -> list[Need]:
    """A whole order may widen the domain, so the record is told which symbols are whole."""
    orders = arguments if len(arguments) > 1 else []
    symbols = scope.whole & {symbol for order in orders for symbol in order.free_symbols}
    whole = {symbol: sp.Dummy(integer=True) for symbol in symbols}
    back = {stand_in: symbol for symbol, stand_in in whole.items()}
    needs = function.domain(*(argument.xreplace(whole) for argument in arguments))
    return [(kind, value.xreplace(back)) for kind, value in needs]


def _exponential(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 1, 1)
    return size_limits.power(sp.E, scope.read(call.arguments[0]))


def _square_root(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 1, 1)
    return scope.power(scope.read(call.arguments[0]), sp.S.Half, call)


def _quotient(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    return numerator * size_limits.power(denominator, sp.S.NegativeOne)


def _within(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 2, 2)
    value, radius = map(scope.exactly().read, call.arguments)
    if not (value.is_Rational and radius.is_Rational and radius > 0):
        raise InputError("within takes a number and a positive radius")
    return scope.allowance(call, Allowance(value - radius, value + radius, value))


CONSTANTS: dict[str, sp.Expr] = {
    "pi": sp.pi,
    "E": sp.E,
    "EulerGamma": sp.EulerGamma,
    "Catalan": sp.Catalan,
    "oo": sp.oo,
}

FUNCTIONS: dict[str, Form] = {
    **BINDERS,
    "limit": read_limit,
    **dict.fromkeys(ORDER_TERMS, misplaced_order_term),
    **{spelling: form_of(function) for spelling, function in BY_SPELLING.items()},
    # These two are powers, and come under the limits for powers.
    "exp": _exponential,
    "sqrt": _square_root,
    # SymPy's ways to write an exact number.
    "S": form_of(Function("S", build=lambda x: x)),
    "Rational": form_of(Function("Rational", arity=2, domain=last_is("nonzero"), build=_quotient)),
    "within": _within,
}
