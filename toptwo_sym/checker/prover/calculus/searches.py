"""Roots and minima of formulas without branches, from the signs of the formula and its slope."""

from itertools import pairwise

import sympy as sp

from ...expressions.nodes import Min, Root
from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, find
from .analytic import is_analytic_at, require_analytic
from .facts import Facts, Unproved
from .solving import linear_root

MAX_OPERATIONS = 40


def _require_smooth(body: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts) -> None:
    if sp.count_ops(body) > MAX_OPERATIONS:
        raise Unproved
    require_analytic(body, t, facts.within(t, low, high))
    if (
        facts.near
        or find(body, UnknownFunction)
        or not all(is_analytic_at(body, t, end, facts) for end in (low, high))
    ):
        raise Unproved


def _intervals_of_sign(
    expression: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts
) -> list[tuple[sp.Expr, int]]:
    """The start of each interval on which the expression has one sign, with that sign."""

    def sign(inner: Facts, start: sp.Expr, _: sp.Expr) -> tuple[sp.Expr, int]:
        return start, inner.sign(expression)

    return facts.pieces(t, low, high, sign)


def root(body: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts) -> sp.Expr:
    """The one sign change; left as a Root if it is only shown to exist."""
    _require_smooth(body, t, low, high, facts)
    try:
        intervals = _intervals_of_sign(body, t, low, high, facts)
    except Unproved:
        direction = facts.within(t, low, high).sign(differentiate(body, t))
        first, last = (facts.sign(body.xreplace({t: end})) for end in (low, high))
        if direction and (first, last) == (-direction, direction):
            return Root.of(body, t, low, high)
        raise
    changes = [at for (_, a), (at, b) in pairwise(intervals) if a != b]
    if len(changes) != 1 or not all(sign for _, sign in intervals):
        raise Unproved
    return changes[0]


def minimum(body: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts) -> sp.Expr:
    """The least of the values at which the formula stops falling."""
    _require_smooth(body, t, low, high, facts)
    intervals = [
        (low, -1),
        *_intervals_of_sign(differentiate(body, t), t, low, high, facts),
        (high, 1),
    ]
    places = [at for (_, a), (at, b) in pairwise(intervals) if a < 0 <= b]
    return Min(*(body.xreplace({t: place}) for place in places))


def names_the_root(difference: sp.Expr, facts: Facts) -> bool:
    """Whether `difference` = 0 says that a root equals some g, and g is a zero within the range.

    `root` leaves a Root only for a strictly monotone function, whose zero is unique.
    """
    roots = find(difference, Root)
    if len(roots) != 1:
        return False
    (node,), unknown = roots, sp.Dummy()
    found = linear_root(difference.xreplace({node: unknown}), unknown)
    if not found:
        return False
    guess, (low, high) = found[1], node.args[1:]
    return (
        facts.algebra.vanishes(node.body.xreplace({node.variable: guess}))
        and facts.is_ordered(low, guess)
        and facts.is_ordered(guess, high)
    )
