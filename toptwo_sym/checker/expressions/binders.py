"""Integrals, sums, products, derivatives and searches: the functions that bind a variable."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import sympy as sp

from ...errors import InputError, shorten
from ..syntax.tree import Call, Name
from .building import Form, Scope, check_count, whole
from .nodes import (
    FiniteProduct,
    InfiniteProduct,
    InfiniteSum,
    Minimum,
    OverIndices,
    Root,
    Slope,
    Total,
)
from .walks import find, symbols_of

MAX_DERIVATIVE = 4
MAX_TERMS = 10_000
MAX_NESTED_INTEGRALS = 2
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


def _between(scope: Scope, call: Call, reached: bool) -> tuple[sp.Expr, ...]:
    """The body, the variable and the limits of `name(body, variable, low, high)`."""
    check_count(call, 4, 4)
    low, high = map(scope.read, call.arguments[2:])
    if reached and (low.is_infinite or high.is_infinite):
        raise InputError(f"the limits of {call.name} must be finite")
    return *_bound_body(scope, call, low, high, reached), low, high


def _bound_body(
    scope: Scope, call: Call, low: sp.Expr, high: sp.Expr, reached: bool, **assumptions: bool
) -> tuple[sp.Expr, sp.Symbol]:
    """The body of a call, and its variable, which runs from `low` to `high`."""
    name = _variable(call)
    variable = sp.Dummy(name, **{_sign((low, high), reached): True}, **assumptions)
    inner = replace(scope.binding(name, variable), bound=(*scope.bound, (variable, low, high)))
    return inner.read(call.arguments[0]), variable


@cache
def _shared(name: str, positive: bool | None, negative: bool | None) -> sp.Symbol:
    """The one variable of integration with this name and sign."""
    return sp.Dummy(name, real=True, positive=positive, negative=negative)


def _nesting(node: sp.Basic, outer: frozenset[sp.Symbol]) -> int:
    """How deeply integrals are nested that depend on the variables of those around them."""
    inner = (part for part in find(node, sp.Integral) if outer & symbols_of(part))
    return max(
        (len(part.limits) + _nesting(part.function, outer | {*part.variables}) for part in inner),
        default=0,
    )


def _integral(scope: Scope, call: Call) -> sp.Expr:
    body, variable, low, high = _between(scope, call, reached=False)
    if any(variable in symbols_of(inner) for inner in find(body, (Root, Minimum))):
        raise InputError("a root or a minimum inside an integral is too slow to check")
    if _nesting(body, frozenset({variable})) >= MAX_NESTED_INTEGRALS:
        raise InputError("integrals may be nested two deep at most; check one step at a time")
    if not find(sp.Tuple(body, low, high), sp.Integral):  # so that equal integrals are identical
        shared = _shared(variable.name, variable.is_positive, variable.is_negative)
        body, variable = body.xreplace({variable: shared}), shared
    return _existing(scope, sp.Integral(body, (variable, low, high)), call)


def _search(node: type[Root | Minimum], scope: Scope, call: Call) -> sp.Expr:
    body, variable, low, high = _between(scope, call, reached=True)
    if any(inner.body.has(Root, Minimum) for inner in find(body, (Root, Minimum))):
        raise InputError("roots and minima may be nested two deep at most")
    return _existing(scope, node(sp.Lambda(variable, body), low, high), call)


def _over_indices(
    combine: type[sp.Expr],
    finite: type[OverIndices],
    infinite: type[OverIndices],
    scope: Scope,
    call: Call,
) -> sp.Expr:
    """A sum or a product. One that is infinite both ways is two, and each must converge."""
    check_count(call, 4, 4)
    scope, name, noun = scope.exactly(), _variable(call), finite.spelling.lower()
    low, high = map(scope.read, call.arguments[2:])
    if any(limit.is_Rational and not limit.is_Integer for limit in (low, high)):
        raise InputError(f"the limits of a {noun} must be whole numbers")
    if (low.is_infinite and low != -sp.oo) or (high.is_infinite and high != sp.oo):
        raise InputError(f"an infinite {noun} runs from -oo or up to oo")
    if (high - low).is_Rational and high - low >= MAX_TERMS:
        raise InputError(f"a finite {noun} has {MAX_TERMS:,} terms at most")
    if low.is_Integer and high.is_Integer and high - low < _WRITTEN_OUT:
        scopes = (scope.binding(name, sp.Integer(index)) for index in range(low, high + 1))
        return scope.combined(combine, [inner.read(call.arguments[0]) for inner in scopes], call)
    body, index = _bound_body(scope, call, low, high, reached=True, integer=True)
    if not (low.is_infinite or high.is_infinite):
        return _existing(scope, finite(sp.Lambda(index, body), low, high), call)
    parts = []
    if high.is_infinite:
        parts.append(infinite(sp.Lambda(index, body), sp.S.Zero if low.is_infinite else low, high))
    if low.is_infinite:
        mirrored = sp.Dummy(name, integer=True, real=True)
        start = sp.S.One if high.is_infinite else -high
        parts.append(infinite(sp.Lambda(mirrored, body.xreplace({index: -mirrored})), start, sp.oo))
    return combine(*(_existing(scope, part, call) for part in parts))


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
    **dict.fromkeys(
        ("Sum", "sum", "summation"), partial(_over_indices, sp.Add, Total, InfiniteSum)
    ),
    **dict.fromkeys(
        ("Product", "product"), partial(_over_indices, sp.Mul, FiniteProduct, InfiniteProduct)
    ),
    "diff": _derivative,
    "subs": _substitution,
    "root": partial(_search, Root),
    "minimum": partial(_search, Minimum),
}
