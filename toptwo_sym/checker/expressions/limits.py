"""Reads `limit(f, x, a)`, and parts a printed side from its terms `O(g, (x, a))` and `o(…)`."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.symbol import Str

from ...errors import InputError, shorten
from ..syntax.tree import Call, Name, Negative, Node, Number, Product, Side, Sum
from .building import Scope, check_count
from .integrands import shown_by
from .nodes import Approaching, Limit
from .requirements import Requirement
from .walks import symbols_of

_PLACE = "must be a term of the printed side of an identity, as in f + O(…) or f*(1 + o(…))"


def read_limit(scope: Scope, call: Call) -> sp.Expr:
    node = read_approach(Limit, scope, call)
    scope.require([("exists", node)], call)
    return node


def read_approach(kind: type[Approaching], scope: Scope, call: Call) -> Approaching:
    """What the body requires of the variable goes into the node: it need hold near the point."""
    check_count(call, 3, 4)
    body, name, place, *rest = call.arguments
    if not isinstance(name, Name) or name.name == "oo":
        raise InputError(f"{shorten(name.text)} is not a variable")
    point, side = scope.exactly().read(place), 0
    match rest:
        case [Side(sign)]:
            side = 1 if sign == "+" else -1
        case [_]:
            raise InputError("the side of a limit is '+' or '-'")
    if point.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        if point not in (sp.oo, -sp.oo):
            raise InputError(f"{shorten(place.text)} is neither finite nor oo nor -oo")
        side = -1 if point == sp.oo else 1
    nearby = sp.Integer(side) if point == 0 else point
    signs = {"positive": nearby.is_extended_positive, "negative": nearby.is_extended_negative}
    variable = sp.Dummy(name.name, real=True, **{key: True for key in signs if signs[key]})
    formula = scope.binding(name.name, variable).read(body)
    needs = []
    noted = list(scope.notes.requirements)
    for requirement in noted:
        parts = sp.Tuple(requirement.expression, *requirement.guards, *requirement.bound)
        if variable in symbols_of(parts):
            del scope.notes.requirements[requirement]
            needs.append(_need(requirement, scope, noted, variable))
    needed = sp.Lambda(variable, sp.Tuple(*dict.fromkeys(needs)))
    return kind(sp.Lambda(variable, formula), point, sp.Integer(side), needed)


def _need(
    requirement: Requirement, outer: Scope, noted: list[Requirement], variable: sp.Symbol
) -> sp.Tuple:
    """The kind and the formula, which is 1 where the guards inside the limit fail.

    One in the variable of an integral or a sum is unchecked; it comes with the node that shows it.
    """
    inner = [name for name, _, _ in requirement.bound[len(outer.bound) :]]
    if not symbols_of(sp.Tuple(requirement.expression, *requirement.guards)).isdisjoint(inner):
        node = shown_by(requirement, noted, variable) if len(inner) == 1 else None
        return sp.Tuple(Str("unchecked"), 1 if node is None else node)
    formula, guard = requirement.expression, sp.And(*requirement.guards[len(outer.guards) :])
    if guard != sp.true:
        formula = sp.Piecewise((formula, guard), (1, True), evaluate=False)
    return sp.Tuple(Str(requirement.kind), formula)


def misplaced_order_term(_: Scope, call: Call) -> sp.Expr:
    raise InputError(f"{shorten(call.text)} {_PLACE}")


class Parted(NamedTuple):
    """A formula as `main` plus multiples of order terms. In f*(1 + o(g)), the size is f*g."""

    main: Node
    sizes: tuple[tuple[Call, Node], ...]


def parted(tree: Node, is_order_term: Callable[[Node], bool]) -> Parted:
    """Raises `InputError` unless the formula is linear in its order terms."""
    inside = [node for node in tree.walk() if is_order_term(node)]
    if not inside:
        return Parted(tree, ())
    match tree:
        case Call(arguments=(size, _, _)) if inside == [tree]:
            return Parted(Number("0", text="0"), ((tree, size),))
        case Negative(operand):
            main, sizes = parted(operand, is_order_term)
            return Parted(replace(tree, operand=main), sizes)
        case Sum(terms):
            parts = [(sign, parted(term, is_order_term)) for sign, term in terms]
            main = replace(tree, terms=tuple((sign, part.main) for sign, part in parts))
            return Parted(main, tuple(size for _, part in parts for size in part.sizes))
        case Product(factors):
            plain = tuple(pair for pair in factors if not any(map(is_order_term, pair[1].walk())))
            (power, factor), *others = (pair for pair in factors if pair not in plain)
            if power > 0 and not others:
                main, sizes = parted(factor, is_order_term)

                def times(node: Node) -> Node:
                    return replace(tree, factors=((1, node), *plain))

                return Parted(times(main), tuple((call, times(size)) for call, size in sizes))
    call = inside[0]
    if isinstance(call, Call) and len(call.arguments) != 3:
        raise InputError(f"{shorten(call.text)} names no limit; write {call.name}(g, (x, a))")
    raise InputError(f"{shorten(call.text)} {_PLACE}")
