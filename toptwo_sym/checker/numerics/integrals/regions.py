"""The region of a double integral, cut into parts on each of which one branch holds.

A part is low < x < high, below(x) < y < above(x). The gaps that decide between branches are
factored. A factor that is linear in y or in x gives a cut, and any other must keep its sign.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp
from flint import arb

from ...expressions.branches import BRANCHING, branch_of
from ...expressions.walks import differentiate, find, put, symbols_of
from ..evaluator import Evaluator
from .growth import UnsettledError

_MAX_CUTS = 12  # one inside another
_MAX_OPERATIONS = 60


class _CutError(Exception):
    """A sign changes inside a region. The arguments are its two parts."""


@dataclass(frozen=True)
class Region:
    """∫ from `low` to `high` dx, of ∫ from `below` to `above` dy, of `body`."""

    outer: Evaluator
    body: sp.Expr
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    y: sp.Symbol
    below: sp.Expr
    above: sp.Expr

    def parts(self, cuts: int = _MAX_CUTS) -> Iterator["Region"]:
        """Regions with rising bounds, whose integrals add up to this one.

        A kink that is not found stays in the body. Raises `UnsettledError` if one stays in a
        bound, or if the order of the bounds is not known.
        """
        try:
            region = self._oriented()
        except _CutError as cut:
            if cuts == 0:
                raise UnsettledError from None
            for part in cut.args:
                yield from part.parts(cuts - 1)
        else:
            yield from [region] if region else []

    def _oriented(self) -> "Region | None":
        """With rising bounds and without kinks; None if it is empty."""
        across = self._order(self.low, self.high)
        if across <= 0:
            turned = replace(self, body=-self.body, low=self.high, high=self.low)
            return turned._oriented() if across else None
        below, above = self._resolved(self.below), self._resolved(self.above)
        if (up := self._order(below, above)) == 0:
            return None
        if up < 0:
            return replace(self, body=-self.body, below=above, above=below)._oriented()
        region = replace(self, below=below, above=above)
        try:
            return replace(region, body=region._resolved(self.body))
        except UnsettledError:
            return region

    def is_positive(self, bound: sp.Expr) -> bool:
        """Whether a function of x is shown to be positive throughout."""
        try:
            return self._order(sp.S.Zero, bound) > 0
        except (UnsettledError, _CutError):
            return False

    def _moves(self, node: sp.Basic) -> bool:
        return not symbols_of(node).isdisjoint((self.x, self.y))

    def _resolved(self, node: sp.Expr) -> sp.Expr:
        if not any(map(self._moves, find(node, BRANCHING))):
            return node
        if isinstance(node, BRANCHING):
            return self._resolved(branch_of(node, lambda gap: self._sign(self._resolved(gap))))
        if not (node.is_Add or node.is_Mul or node.is_Pow or node.is_Function):
            raise UnsettledError
        return node.func(*map(self._resolved, node.args))

    def _order(self, first: sp.Expr, second: sp.Expr) -> int:
        """The sign of second − first, where either may be infinite."""
        ranks = [{sp.oo: 1, -sp.oo: -1}.get(end, 0) for end in (first, second)]
        if any(ranks):
            return (ranks[1] > ranks[0]) - (ranks[1] < ranks[0])
        return self._sign(second - first)

    def _sign(self, gap: sp.Expr) -> int:
        """The sign throughout the open region. Raises `_CutError` if it changes there."""
        if not self._moves(gap):
            return _only(self.outer.signs(gap))
        if sp.count_ops(gap) > _MAX_OPERATIONS:
            raise UnsettledError
        sign = 1
        for factor in sp.Mul.make_args(sp.factor(gap)):
            base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
            side = self._sign(base) if factor.is_Pow else self._factor_sign(base)
            if side <= 0 and not (exponent.is_Integer and (side or exponent > 0)):
                raise UnsettledError
            sign *= 1 if side > 0 else side ** abs(int(exponent))
        return sign

    def _factor_sign(self, factor: sp.Expr) -> int:
        if not self._moves(factor):
            return self._sign(factor)
        is_inner = self.y in symbols_of(factor)
        variable = self.y if is_inner else self.x
        slope = differentiate(factor, variable) if factor.is_polynomial(variable) else variable
        if variable in symbols_of(slope):
            return self._sign_by_range(factor)
        offset = put(factor, variable, sp.S.Zero)
        if (rising := self._sign(slope)) == 0:
            return self._sign(offset)
        zero = -offset / slope
        first, last = (self.below, self.above) if is_inner else (self.low, self.high)
        if self._order(first, zero) <= 0:
            return rising
        if self._order(zero, last) <= 0:
            return -rising
        if is_inner:
            raise _CutError(replace(self, above=zero), replace(self, below=zero))
        raise _CutError(replace(self, high=zero), replace(self, low=zero))

    def _sign_by_range(self, factor: sp.Expr) -> int:
        def between(at: Evaluator, first: sp.Expr, last: sp.Expr) -> arb:
            return at.value(first).union(at.value(last))

        across = self.outer.bind(self.x, lambda at: between(at, self.low, self.high))
        up = across.bind(self.y, lambda at: between(at, self.below, self.above))
        return _only(up.signs(factor))


def _only(signs: tuple[int, ...]) -> int:
    if len(signs) != 1:
        raise UnsettledError
    return signs[0]
