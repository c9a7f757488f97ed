"""Segments of a range of integration, cut so that one branch of the integrand holds on each.

A gap is the difference of the two sides of a comparison. Where the gap that decides between
branches is monotone, interval Newton steps confine its zero to a sliver, and its sign is known on
both sides.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...expressions.branches import BRANCHING, branch_of
from ...expressions.walks import differentiate, find, symbols_of
from ...functions.real_balls import hull
from ..evaluator import Evaluator

MAX_DEPTH = 400


@dataclass
class Budget:
    """What the parts of one integral share. It steers the work, and no bound rests on it."""

    accuracy: arb  # the relative error to aim at
    effort: int  # evaluations left
    size: arb = field(default_factory=arb)  # Σ |part|, over the parts done
    error: arb = field(default_factory=arb)  # the largest radius among them

    @property
    def tolerance(self) -> arb:
        return (self.size * self.accuracy).max(self.error / 256).mid()

    def record(self, part: arb) -> arb:
        """Takes note of a finished part, and returns it."""
        if part.is_finite():
            self.size, self.error = self.size + part.abs_lower(), self.error.max(part.rad())
        return part


class Segment(NamedTuple):
    """A part of the range with exact ends, after `depth` halvings."""

    low: arb
    high: arb
    signs: Mapping[sp.Expr, int]  # of gaps, as far as they are known inside
    depth: int = 0

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    def halves(self) -> tuple["Segment", "Segment"]:
        """A long range is cut in proportion, since singularities mostly lie at 0."""
        low, high = self.low, self.high
        if low < 0 < high and (high > -16 * low or low < -16 * high):
            middle = arb(0)
        elif low * high > 0 and not 1 / 3 < high / low < 3:
            octaves = round(float((high / low).log()) / math.log(4))
            middle = low * arb(2) ** octaves
        else:
            middle = (low + high) / 2
        deeper = self._replace(depth=self.depth + 1)
        return deeper._replace(high=middle.mid()), deeper._replace(low=middle.mid())


class BranchError(Exception):
    """Several branches may hold on a segment. Its argument, if any, is a monotone gap."""


@dataclass(frozen=True)
class BranchingFunction:
    """A function that may have kinks and jumps."""

    outer: Evaluator
    body: sp.Expr
    variable: sp.Symbol
    budget: Budget

    def _at(self, expression: sp.Expr, ball: arb) -> arb:
        self.budget.effort -= 1
        return self.outer.at(expression, self.variable, ball)

    def _by_range(self, segment: Segment) -> arb:
        """The integral lies in the width times the range of the integrand."""
        return self._at(self.body, segment.ball) * (segment.high - segment.low)

    def branch(self, segment: Segment) -> sp.Expr | None:
        """The formula without Min, Max, Abs and Piecewise that holds inside the segment."""
        try:
            return self._resolve(self.body, segment)
        except BranchError:
            return None

    def _resolve(self, node: sp.Expr, segment: Segment) -> sp.Expr:
        if not any(self.variable in symbols_of(switch) for switch in find(node, BRANCHING)):
            return node
        if isinstance(node, BRANCHING):
            return self._resolve(branch_of(node, lambda gap: self._sign(gap, segment)), segment)
        if not (node.is_Add or node.is_Mul or node.is_Pow or node.is_Function):
            return node
        return node.func(
            *(self._resolve(argument, segment) for argument in node.args), evaluate=False
        )

    def _sign(self, gap: sp.Expr, segment: Segment) -> int:
        gap = self._resolve(gap, segment)
        if gap in segment.signs:
            return segment.signs[gap]
        self.budget.effort -= 1
        signs = self.outer.bind(self.variable, lambda _: segment.ball).signs(gap)
        if len(signs) == 1:
            return signs[0]
        if signs and self._at(differentiate(gap, self.variable), segment.ball) != 0:
            raise BranchError(gap)
        raise BranchError

    def _range_off_kinks(self, segment: Segment) -> arb:
        """The values but for those at zeros of monotone gaps, since single points do not count."""
        try:
            return self._at(self._resolve(self.body, segment), segment.ball)
        except BranchError as several:
            if not several.args or self.budget.effort <= 0:
                return arb.nan()
            sides = [{**segment.signs, several.args[0]: side} for side in (-1, 1)]
        return hull(self._range_off_kinks(segment._replace(signs=signs)) for signs in sides)

    def _cut_out(
        self, gap: sp.Expr, segment: Segment, inspect: Callable[[Segment], None]
    ) -> Iterator[Segment | arb]:
        """The two sides of a monotone gap's zero, and the integral over the sliver between them.

        By the mean value theorem g(x) ∈ g(m) + g′·(x − m), where g′ is a ball without 0. So g has
        one sign below the ball m − g(m)/g′, and the other above it, whether or not it has a zero.
        """
        slope, low, high = differentiate(gap, self.variable), segment.low, segment.high
        steepness = self._at(slope, segment.ball)
        rising = 1 if steepness > 0 else -1
        while high > low:
            middle, width = ((low + high) / 2).mid(), high - low
            value = self._at(gap, middle)
            local = self._at(slope, low.union(high))
            zero = middle - value / (local if local != 0 else steepness)
            if zero.is_finite():
                low, high = (min(max(end, low), high) for end in (zero.lower(), zero.upper()))
            if not segment.ball.rad() * arb(2) ** -self.outer.bits < high - low < 0.75 * width:
                break
        before, after = ({**segment.signs, gap: side * rising} for side in (-1, 1))
        if high > low:
            sliver = segment._replace(low=low, high=high)
            value = self._by_range(sliver)
            if not value.is_finite():
                value = self._range_off_kinks(sliver) * (high - low)
            if not value.is_finite():
                inspect(sliver._replace(depth=MAX_DEPTH))
            yield value
        for side in (
            segment._replace(high=low, signs=before),
            segment._replace(low=high, signs=after),
        ):
            if side.high > side.low:
                yield side
