"""Which branches of a Piecewise, Min, Max or Abs are possible, given what is known of signs.

Every comparison is the sign of a gap. Trying each sign that a gap may have finds the possible
branches, and sees that `x < 1` and `x >= 1` leave nothing out.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache

import sympy as sp

from .nodes import Abs, Switch

BRANCHING = (sp.Piecewise, Switch, sp.Abs)
Branches = tuple[tuple[sp.Expr, sp.Basic], ...]
Signs = Callable[[sp.Expr], Iterable[int]]  # those a gap may have; none if it may be undefined

_TRUE_AT = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


@lru_cache(maxsize=4096)
def branches_of(node: sp.Expr) -> Branches:
    if isinstance(node, sp.Piecewise):
        return tuple((value, when) for value, when in node.args)
    switch = Abs(*node.args, evaluate=False) if isinstance(node, sp.Abs) else node
    return tuple((value, sp.And(*when)) for value, when in switch.cases())


@lru_cache(maxsize=4096)
def _gap(relation: sp.Rel) -> tuple[sp.Expr, int]:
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

    def walk(start: int, known: dict[sp.Expr, int]) -> Iterator[sp.Expr]:
        for index, (value, when) in enumerate(branches[start:], start):
            truth = _decide(when, known)
            if truth is False:
                continue
            if truth is True:
                yield value
                return
            options = tuple(signs(truth))
            for sign in options:
                yield from walk(index, {**known, truth: sign})
            if options:
                return
            break
        yield sp.nan

    return list(dict.fromkeys(walk(0, {})))
