"""Integrals, sums, derivatives and searches: the functions that bind a variable."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import sympy as sp

from ...errors import InputError, shorten
from ..syntax.tree import Call, Name
from .building import Form, Scope, check_count, whole
from .nodes import Minimum, Root, Slope, Total
from .walks import find, symbols_of

MAX_DERIVATIVE = 4
MAX_TERMS = 10_000
_WRITTEN_OUT = 30  # a sum of up to this many terms becomes a plain one


def _variable(call: Call) -> str:
    node = call.arguments[1]
    if not isinstance(node, Name) or node.name == "oo":
        raise InputError(f"{shorten(node.text)} is not a variable")
    return node.name


def _sign(limits: tuple[sp.Expr, ...], reached: bool) -> str:
    """The SymPy assumption for a variable between these limits, which it may not reach."""
    for strict, weak in (("positive", "nonnegative"), ("negative", "nonpositive")):
        if all(getattr(limit, f"is_extended_{strict}") for limit in limits):
            return strict
        if all(getattr(limit, f"is_extended_{weak}") for limit in limits):
            return weak if reached else strict
    return "real"


def _between(scope: Scope, call: Call, reached: bool, **assumptions: bool) -> tuple[sp.Expr, ...]:
    """The body, the variable and the limits of `name(body, variable, low, high)`."""
    check_count(call, 4, 4)
    name, (low, high) = _variable(call), map(scope.read, call.arguments[2:])
    if reached and (low.is_infinite or high.is_infinite):
        raise InputError(f"the limits of {call.name} must be finite")
    variable = sp.Dummy(name, **{_sign((low, high), reached): True}, **assumptions)
    inner = replace(scope.binding(name, variable), bound=(*scope.bound, (variable, low, high)))
    return inner.read(call.arguments[0]), variable, low, high


@cache
def _shared(name: str, positive: bool | None, negative: bool | None) -> sp.Symbol:
    """The one variable of integration with this name and sign."""
    return sp.Dummy(name, real=True, positive=positive, negative=negative)


def _integral(scope: Scope, call: Call) -> sp.Expr:
    body, variable, low, high = _between(scope, call, reached=False)
    if any(variable in symbols_of(inner) for inner in find(body, (sp.Integral, Root, Minimum))):
        raise InputError("nested integrals are too slow to check; check one step at a time")
    if not find(sp.Tuple(body, low, high), sp.Integral):  # so that equal integrals are identical
        shared = _shared(variable.name, variable.is_positive, variable.is_negative)
        body, variable = body.xreplace({variable: shared}), shared
    return _existing(scope, sp.Integral(body, (variable, low, high)), call)


def _search(node: type[Root | Minimum], scope: Scope, call: Call) -> sp.Expr:
    body, variable, low, high = _between(scope, call, reached=True)
    if any(inner.body.has(Root, Minimum) for inner in find(body, (Root, Minimum))):
        raise InputError("roots and minima may be nested two deep at most")
    return _existing(scope, node(sp.Lambda(variable, body), low, high), call)


def _sum(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 4, 4)
    scope, name = scope.exactly(), _variable(call)
    low, high = map(scope.read, call.arguments[2:])
    if low.is_infinite or high.is_infinite or ((high - low).is_Number and high - low >= MAX_TERMS):
        raise InputError(f"a sum has {MAX_TERMS:,} terms at most")
    if any(limit.is_Number and not limit.is_Integer for limit in (low, high)):
        raise InputError("the limits of a sum must be whole numbers")
    if low.is_Integer and high.is_Integer and high - low < _WRITTEN_OUT:
        scopes = (scope.binding(name, sp.Integer(index)) for index in range(low, high + 1))
        return sp.Add(*(inner.read(call.arguments[0]) for inner in scopes))
    body, variable, low, high = _between(scope, call, reached=True, integer=True)
    return _existing(scope, Total(sp.Lambda(variable, body), low, high), call)


def _derivative(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 2, 3)
    name, point = _variable(call), scope.read(call.arguments[1])
    order = scope.exactly().read(call.arguments[2]) if len(call.arguments) == 3 else sp.S.One
    count = whole(order, 1, MAX_DERIVATIVE, "the order of a derivative")
    sign = _sign((point,), reached=True)
    variable = sp.Dummy(name, **{sign if sign in ("positive", "negative") else "real": True})
    inner = scope.binding(name, variable)
    body = _noted_at(inner, {variable: point}, partial(inner.read, call.arguments[0]))
    nested = sum(slope.args[2] for slope in find(body, Slope) if slope.body.has(Slope))
    if count + nested > MAX_DERIVATIVE:
        raise InputError("derivatives are nested too deeply")
    return _existing(scope, Slope(sp.Lambda(variable, body), point, sp.Integer(count)), call)


def _noted_at(
    scope: Scope, point: dict[sp.Symbol, sp.Expr], read: Callable[[], sp.Expr]
) -> sp.Expr:
    """Read a body, and put the point into what it requires."""
    before = len(scope.notes.requirements)
    body = read()
    for requirement in list(scope.notes.requirements)[before:]:
        del scope.notes.requirements[requirement]
        if not (at_point := requirement.substituted(point)).is_evident:
            scope.notes.requirements[at_point] = None
    return body


def _substitution(scope: Scope, call: Call) -> sp.Expr:
    check_count(call, 3, 3)
    return scope.binding(_variable(call), scope.read(call.arguments[2])).read(call.arguments[0])


def _existing(scope: Scope, node: sp.Expr, call: Call) -> sp.Expr:
    """The node, with a note that the formula is defined only if the node has a value."""
    scope.require([("exists", node)], call)
    return node


BINDERS: dict[str, Form] = {
    **dict.fromkeys(("integrate", "Integral"), _integral),
    **dict.fromkeys(("Sum", "sum", "summation"), _sum),
    "diff": _derivative,
    "subs": _substitution,
    "root": partial(_search, Root),
    "minimum": partial(_search, Minimum),
}
