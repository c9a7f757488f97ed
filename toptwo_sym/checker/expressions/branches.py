"""Which branches of a Piecewise, Min, Max or Abs are possible, given what is known of signs.

Every comparison is the sign of a gap. Trying each sign that a gap may have finds the possible
branches, and sees that `x < 1` and `x >= 1` leave nothing out. What differs between
callers is only how they learn a sign: from a ball, an expansion, or the prover's facts.

`branch_of` serves where every sign is known, `possible_values` where some are in doubt, and `cases`
where the conditions are to be assumed in turn.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from .nodes import Abs, Switch

BRANCHING = (sp.Piecewise, Switch, sp.Abs)
Branches = tuple[tuple[sp.Expr, sp.Basic], ...]
Signs = Callable[[sp.Expr], Iterable[int]]  # those a gap may have; none if it may be undefined

_TRUE_AT = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


@lru_cache(maxsize=4096)
def branches_of(node: sp.Expr) -> Branches:
    """Each formula with its condition. The first whose condition holds is the value."""
    if isinstance(node, sp.Piecewise):
        return tuple((value, when) for value, when in node.args)
    switch = Abs(*node.args, evaluate=False) if isinstance(node, sp.Abs) else node
    return tuple((value, sp.And(*when)) for value, when in switch.cases())


def gaps_of(node: sp.Expr) -> list[sp.Expr]:
    """The expressions whose signs decide which branch holds."""
    if isinstance(node, sp.Piecewise):
        return [link.lhs - link.rhs for _, when in node.args for link in when.atoms(sp.Rel)]
    if isinstance(node, Abs | sp.Abs):
        return list(node.args)
    return [later - earlier for earlier, later in combinations(node.args, 2)]


@lru_cache(maxsize=4096)
def _gap(relation: sp.Rel) -> tuple[sp.Expr, int]:
    """The difference of the sides, turned one way for x < 1 and 1 < x; and −1 if it was turned."""
    gap = relation.lhs - relation.rhs
    return (-gap, -1) if gap.could_extract_minus_sign() else (gap, 1)


def _decide(condition: sp.Basic, known: Mapping[sp.Expr, int]) -> bool | sp.Expr:
    """The truth of a condition, or else the next gap whose sign is needed."""
    if condition is sp.true or condition is sp.false:
        return bool(condition)
    if condition.is_Relational:
        gap, direction = _gap(condition)
        return direction * known[gap] in _TRUE_AT[condition.rel_op] if gap in known else gap
    if not isinstance(condition, sp.And | sp.Or):
        return _decide(condition.to_nnf(simplify=False), known)
    settling = isinstance(condition, sp.Or)
    truths = [_decide(part, known) for part in condition.args]
    if any(truth is settling for truth in truths):
        return settling
    return next((truth for truth in truths if not isinstance(truth, bool)), not settling)


def possible_values(branches: Branches, signs: Signs) -> list[sp.Expr]:
    """The values that may come first among those whose condition holds; nan if none may hold."""
    return list(dict.fromkeys(_values_from(branches, signs, {})))


def _values_from(branches: Branches, signs: Signs, known: dict[sp.Expr, int]) -> Iterator[sp.Expr]:
    for index, (value, when) in enumerate(branches):
        truth = _decide(when, known)
        if truth is False:
            continue
        if truth is True:
            yield value
            return
        options = tuple(signs(truth))
        for sign in options:
            yield from _values_from(branches[index:], signs, {**known, truth: sign})
        if options:
            return
        break
    yield sp.nan


def branch_of(node: sp.Expr, sign: Callable[[sp.Expr], int]) -> sp.Expr:
    """The branch that holds, where `sign` gives the sign of any gap; nan if none does."""
    return possible_values(branches_of(node), lambda gap: (sign(gap),))[0]


def holds(condition: sp.Basic, signs: Signs) -> bool | None:
    """Whether a condition is true; None if that depends on a sign in doubt."""
    truths = possible_values(((sp.true, condition), (sp.false, sp.true)), signs)
    return bool(truths[0]) if truths in ([sp.true], [sp.false]) else None


class Sign(NamedTuple):
    """The statement that `gap` is positive or, if not strict, that it is not negative."""

    gap: sp.Expr
    strict: bool = False


def alternatives(condition: sp.Basic) -> list[tuple[Sign, ...]]:
    """A condition, as conjunctions of which one must hold."""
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
        gap = condition.lhs - condition.rhs
        if isinstance(condition, sp.Eq):
            return [(Sign(gap), Sign(-gap))]
        return [(Sign(gap, strict=True),), (Sign(-gap, strict=True),)]
    return [(Sign(condition.gts - condition.lts, isinstance(condition, sp.Lt | sp.Gt)),)]


@lru_cache(maxsize=4096)
def cases(node: sp.Expr) -> list[tuple[sp.Expr, tuple[Sign, ...]]]:
    """Each formula that the node may equal, with signs that suffice for it to be the value."""
    if isinstance(node, sp.Piecewise):
        exclusive = exclusive_branches(node)
        return [(value, signs) for value, when in exclusive for signs in alternatives(when)]
    switch = Abs(*node.args, evaluate=False) if isinstance(node, sp.Abs) else node
    return [
        (value, tuple(Sign(link.gts - link.lts) for link in when)) for value, when in switch.cases()
    ]


def exclusive_branches(node: sp.Piecewise) -> Branches:
    """Each branch, with its own condition and the denial of all earlier ones."""
    conditions = [when for _, when in node.args]
    return tuple(
        (value, sp.And(when, *map(sp.Not, conditions[:index])))
        for index, (value, when) in enumerate(node.args)
    )
