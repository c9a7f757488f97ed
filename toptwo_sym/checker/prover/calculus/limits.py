"""Limits and orders of a formula on a whole region, from expansions with symbolic coefficients."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...expressions.nodes import Approaching
from .expansion import end_value, is_of_order, leading_term
from .facts import Cut, Facts, Unproved

Resolve = Callable[[Facts, sp.Expr], sp.Expr]
"""Rewrites a formula without branches and binders, under the given facts."""


class Approach(NamedTuple):
    """One side of the point of a limit: above it if `side` is 1, and below it if −1."""

    node: Approaching
    point: sp.Expr
    side: int
    facts: Facts
    resolve: Resolve

    def plain(self, formula: sp.Expr) -> sp.Expr:
        """The formula on an interval next to the point, short enough to hold no kink."""
        variable = self.node.variable
        far = sp.Integer(-self.side) if self.point.is_infinite else self.point + self.side
        while True:
            ends = (self.point, far) if self.side > 0 else (far, self.point)
            try:
                return self.resolve(self.facts.within(variable, *ends), formula)
            except Cut as cut:
                owner, far = cut.args
                if owner != variable or self.facts.near:
                    raise
            self.facts.effort.spend(60)

    @property
    def _end(self) -> tuple[sp.Symbol, sp.Expr, int, Facts]:
        return self.node.variable, self.point, self.side, self.facts

    def limit(self) -> sp.Expr:
        return end_value(self.plain(self.node.body), *self._end, finite_part=False)

    def sign(self, formula: sp.Expr) -> int:
        """The sign near the point, which is not 0. The logarithm in a term is negative."""
        coefficient, _, logs = leading_term(self.plain(formula), *self._end)
        return self.facts.sign(coefficient) * (-1) ** logs

    def tends_to(self, infinity: sp.Expr) -> bool:
        _, power, logs = leading_term(self.plain(self.node.body), *self._end)
        grows = (sign := self.facts.sign(power)) < 0 or (sign == 0 and logs > 0)
        return grows and self.sign(self.node.body) * sp.oo == infinity

    def is_of_order(self, size: sp.Expr, is_little: bool) -> bool:
        try:
            return is_of_order(self.plain(self.node.body), self.plain(size), is_little, *self._end)
        except Unproved:
            return False

    def meets(self, kind: str, formula: sp.Expr) -> bool:
        """Whether a requirement holds everywhere near the point; otherwise it holds nowhere."""
        if kind == "exists":
            self.plain(formula)
            return True
        if kind != "unchecked" and (self.sign(formula) > 0 or kind == "nonzero"):
            return True
        if kind in ("positive", "nonnegative"):
            return False
        raise Unproved


def approaches(node: Approaching, facts: Facts, resolve: Resolve) -> list[Approach]:
    """The sides asked for, less one on which the formula is shown to be undefined."""
    point, facts = resolve(facts, node.point), replace(facts, is_pointwise=True)
    sides: Iterable[Approach] = (Approach(node, point, side, facts, resolve) for side in node.sides)
    defined = [side for side in sides if all(side.meets(*need) for need in node.needs)]
    if not defined:
        raise Unproved
    return defined


def limit(node: Approaching, facts: Facts, resolve: Resolve) -> sp.Expr:
    """The finite limit, which must be the same from each side."""
    first, *others = (side.limit() for side in approaches(node, facts, resolve))
    if first.has(sp.oo, -sp.oo) or not all(facts.algebra.vanishes(first - x) for x in others):
        raise Unproved
    return first
