"""Statements of sign, the cases of a formula, and substitution that never expands a number."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from ...expressions.nodes import Abs, Held, Operator, Switch

_HELD_ABOVE = 1000
_EXPANDING = (sp.gamma, sp.loggamma, sp.polygamma, sp.zeta, sp.uppergamma, sp.lowergamma, sp.expint)


class Sign(NamedTuple):
    """The statement that `gap` is positive or, if not strict, that it is not negative."""

    gap: sp.Expr
    strict: bool = False


Case = tuple[sp.Expr, tuple[Sign, ...]]


def alternatives(condition: sp.Basic) -> list[tuple[Sign, ...]]:
    """A SymPy condition, as conjunctions of which one must hold."""
    if condition in (sp.true, sp.false):
        return [()] if condition else []
    if isinstance(condition, sp.Or):
        return [signs for part in condition.args for signs in alternatives(part)]
    if isinstance(condition, sp.And):
        found: list[tuple[Sign, ...]] = [()]
        for part in condition.args:
            found = [first + second for first in found for second in alternatives(part)]
        return found
    if not condition.is_Relational:
        return alternatives(condition.to_nnf(simplify=False))
    if isinstance(condition, sp.Eq | sp.Ne):
        both = [
            Sign(side * (condition.lhs - condition.rhs), condition.rel_op == "!=")
            for side in (1, -1)
        ]
        return [(sign,) for sign in both] if isinstance(condition, sp.Ne) else [tuple(both)]
    return [(Sign(condition.gts - condition.lts, condition.rel_op in "<>"),)]


@lru_cache(maxsize=4096)
def cases(node: sp.Expr) -> list[Case]:
    """Each formula that a Min, Max, Abs or Piecewise may equal, and the signs under which."""
    node = Abs(*node.args) if isinstance(node, sp.Abs) else node
    if isinstance(node, Switch):
        return [(value, tuple(Sign(r.gts - r.lts) for r in when)) for value, when in node.cases()]
    conditions = [when for _, when in node.args]
    branches = [
        (value, sp.And(when, *map(sp.Not, conditions[:k])))
        for k, (value, when) in enumerate(node.args)
    ]
    return [(value, signs) for value, when in branches for signs in alternatives(when)]


@lru_cache(maxsize=30_000)
def parts(expression: sp.Basic) -> tuple[sp.Basic, ...]:
    """The distinct subexpressions, inner ones first, without those under a binder."""
    inner = () if isinstance(expression, sp.Integral | Operator) else expression.args
    return (*dict.fromkeys(part for argument in inner for part in parts(argument)), expression)


@lru_cache(maxsize=4096)
def switches(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    return tuple(
        part for part in parts(expression) if isinstance(part, Switch | sp.Abs | sp.Piecewise)
    )


def rebuild(kind: Any, arguments: Iterable[sp.Basic]) -> sp.Expr:
    """`kind(*arguments)`, with those numbers held that SymPy would expand at great length."""
    arguments = list(arguments)

    def held(it: sp.Expr) -> sp.Expr:
        return Held(it) if it.is_Rational and abs(it.p) > _HELD_ABOVE else it

    if kind is sp.Pow:
        arguments[1] = held(arguments[1])
    elif kind is sp.exp:
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(arguments[0])]
        arguments = [sp.Add(*((held(c) if it.has(sp.log) else c) * it for c, it in terms))]
    elif kind in _EXPANDING:
        arguments = list(map(held, arguments))
    return sp.Piecewise(*arguments, evaluate=False) if kind is sp.Piecewise else kind(*arguments)


def replace(expression: sp.Expr, changes: dict[Any, sp.Expr]) -> sp.Expr:
    """`xreplace` by way of `rebuild`, once for each distinct part. NaN if SymPy refuses."""
    done = dict(changes)

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in done:
            arguments = tuple(map(visit, node.args))
            done[node] = node if arguments == node.args else rebuild(node.func, arguments)
        return done[node]

    try:
        return visit(expression)
    except (TypeError, ValueError):  # a comparison with an undefined value, or a pole
        return sp.nan


def vanishes_at(
    gap: sp.Expr, values: dict[sp.Symbol, sp.Expr], vanishes: Callable[[sp.Expr], bool]
) -> bool:
    """Whether the formula is exactly 0 at these values.

    Numbers can hide an identity, so the terms that they do not make rational are tried as written.
    """
    terms = {term: replace(term, values) for term in sp.Add.make_args(gap)}
    if vanishes(sp.Add(*terms.values())):
        return True
    rational = [value for value in terms.values() if value.is_Rational]
    others = [term for term, value in terms.items() if not value.is_Rational]
    return bool(values) and sum(rational) == 0 and vanishes(sp.Add(*others))
