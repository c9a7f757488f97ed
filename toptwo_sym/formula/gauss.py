"""Rigorous Gauss–Legendre quadrature between exact bounds (Petras's algorithm).

If |f| ≤ M on the ellipse with foci ±1 and semi-axes that sum to ρ, the n-point rule errs by at
most 64 M / (15 (ρ − 1) ρ^(2n−1)). A segment is halved until that is small, or until its width
times the range of f is. Kinks and jumps are located by Newton's method, and cut out.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb, ctx

from .analytic import AnalyticEvaluator
from .conditions import BRANCHING, branches_of, possible_values
from .real_functions import hull
from .trees import differentiate, find, symbols_of

_MAX_DEPTH = 400
_OFF_CENTRE = (3 - math.sqrt(5)) / 2  # no simple fraction, where the integrand may be singular


@dataclass
class Ledger:
    """What the parts of one integral share: its size so far, and the evaluations left."""

    accuracy: arb
    effort: int
    size: arb = field(default_factory=arb)
    error: arb = field(default_factory=arb)

    @property
    def tolerance(self) -> arb:
        return (self.size * self.accuracy).max(self.error / 256).mid()

    def enter(self, part: arb) -> arb:
        if part.is_finite():
            self.size, self.error = self.size + part.abs_lower(), self.error.max(part.rad())
        return part


class Segment(NamedTuple):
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


class _BranchError(Exception):
    """Several branches may hold on a segment. Its argument, if any, is a monotone gap."""


@lru_cache(maxsize=20_000)
def _node(degree: int, index: int, bits: int) -> tuple[arb, arb]:
    with ctx.workprec(bits + 16):
        return arb.legendre_p_root(degree, index, weight=True)


@dataclass(frozen=True)
class Integrand:
    outer: Any  # a ball evaluator
    body: sp.Expr
    variable: sp.Symbol
    ledger: Ledger

    def integral(self, low: arb, high: arb, inspect: Callable[[Segment], None]) -> arb:
        """`inspect` sees each segment on which no analytic bound is found."""
        total, queue, ticket = arb(0), [], count()  # type: ignore[var-annotated]

        def push(segment: Segment) -> None:
            crude = self._crude(segment)
            rank = (1, -crude.rad()) if crude.is_finite() else (0, -segment.depth)
            heapq.heappush(queue, (rank, next(ticket), segment, crude))

        push(Segment(low, high, {}))
        while queue and total.is_finite():
            *_, segment, crude = heapq.heappop(queue)
            spent = self.ledger.effort <= 0 or segment.depth > _MAX_DEPTH
            if spent or (crude.is_finite() and crude.rad() <= self.ledger.tolerance):
                total += self.ledger.enter(crude)
                continue
            for part in self._refine(segment, crude, inspect):
                if isinstance(part, Segment):
                    push(part)
                else:
                    total += self.ledger.enter(part)
        return total

    def _refine(
        self, segment: Segment, crude: arb, inspect: Callable[[Segment], None]
    ) -> Iterator[Segment | arb]:
        """The integral over the segment, or parts of it and segments that remain."""
        width = segment.high - segment.low
        try:
            body = self._resolve(self.body, segment)
        except _BranchError as several:
            if several.args:
                yield from self._cut_out(several.args[0], segment, inspect)
                return
            body = None
        sample, goal = self._sample(self.body if body is None else body, segment)
        if not sample.is_finite():
            yield sample
            return
        if crude.is_finite() and crude.rad() <= goal.max(4 * sample.rad()):
            yield crude
            return
        rule = self._rule(body, segment, goal) if body is not None else None
        if rule is None:
            inspect(segment)
        if rule is not None and rule[0] <= max(24, self.outer.bits // 2):
            yield self._gauss(body, segment, rule[0], goal) + arb(0, rule[1].upper())
        elif width > abs(segment.ball) * arb(2) ** (4 - self.outer.bits):
            yield from segment.halves()
        else:
            yield crude

    def _sample(self, body: sp.Expr, segment: Segment) -> tuple[arb, arb]:
        """One value times the width, and from it the error to aim at on this segment."""
        width, ledger = segment.high - segment.low, self.ledger
        point = (segment.low + width * _OFF_CENTRE).mid()
        inner = self.outer.bind(self.variable, lambda _: point)
        sample = self._accurate(inner, body, ledger.tolerance / width) * width
        goal = ledger.tolerance.max(abs(sample).mid() * ledger.accuracy).max(sample.rad() / 16)
        if sample.contains(0) and (noise := inner.value(body) * width).is_finite():
            goal = goal.max(noise.rad())  # all terms cancel, so that zero sets no scale
        return sample, goal

    def _at(self, expression: sp.Expr, ball: arb) -> arb:
        self.ledger.effort -= 1
        return self.outer.at(expression, self.variable, ball)

    def _crude(self, segment: Segment) -> arb:
        return self._at(self.body, segment.ball) * (segment.high - segment.low)

    def _accurate(self, inner: Any, body: sp.Expr, negligible: arb) -> arb:
        """One value, at whatever precision its cancellation needs."""
        self.ledger.effort -= 1
        value = inner.value(body)
        for attempt in range(4):
            enough = negligible.max(abs(value.mid()) * self.ledger.accuracy)
            if value.is_finite() and value.rad() <= enough:
                break
            self.ledger.effort -= 2**attempt
            inner = inner.finer()
            rough, value = value, inner(body)
            if rough.is_finite() and not value.rad() < rough.rad() / 16:  # a parameter is wide
                break
        return value

    def bound(self, body: sp.Expr, region: acb) -> arb:
        """Of |f|; not finite unless f is analytic on the region."""
        self.ledger.effort -= 2
        return abs(AnalyticEvaluator.around(self.outer, self.variable, region).value(body))

    def _rule(self, body: sp.Expr, segment: Segment, goal: arb) -> tuple[int, arb] | None:
        """The least degree found that meets the goal, and its error; None if f is not analytic."""
        centre, half = (segment.low + segment.high) / 2, (segment.high - segment.low) / 2

        def attempt(rho: arb) -> tuple[int, arb] | None:
            across, up = (arb(0, (half * (rho + side / rho) / 2).upper()) for side in (1, -1))
            size = self.bound(body, acb(centre + across, up)).upper()
            if not size.is_finite():
                return None
            factor = 64 * half * size * rho / (15 * (rho - 1))
            aim = goal if goal > 0 else factor * self.ledger.accuracy
            needed = float(((factor / aim).log() / rho.log()).mid()) / 2 if factor > aim else 1
            degree = 4 * math.ceil(min(needed, 10**6) / 4)
            return degree, factor / rho ** (2 * degree)

        best = attempt(arb(4.5))
        if best is None or best[0] > self.outer.bits // 2:
            return attempt(arb(2.5)) or best
        for rho in (12, 50, 400):
            wider = attempt(arb(rho)) if best[0] > 4 else None
            if wider is None or wider[0] >= best[0]:
                break
            best = wider
        return best

    def _gauss(self, body: sp.Expr, segment: Segment, degree: int, goal: arb) -> arb:
        low, high = segment.low, segment.high
        negligible, total = goal / (high - low), arb(0)
        key = self.variable, low.man_exp(), high.man_exp(), degree

        def nodes() -> list[Any]:
            def locate(k: int) -> Callable[[Any], arb]:
                return lambda at: (low + high + (high - low) * _node(degree, k, at.bits)[0]) / 2

            return [self.outer.bind(self.variable, locate(k)) for k in range(degree)]

        # The theory's integrals have one variable, and share the values of their subexpressions.
        inners = nodes() if self.variable.is_Dummy else self.outer.remember(key, nodes)
        for index, inner in enumerate(inners):
            total += _node(degree, index, self.outer.bits)[1] * self._accurate(
                inner, body, negligible
            )
        return total * (high - low) / 2

    def branch(self, segment: Segment) -> sp.Expr | None:
        """The formula without Min, Max, Abs and Piecewise that holds inside the segment."""
        try:
            return self._resolve(self.body, segment)
        except _BranchError:
            return None

    def _resolve(self, node: sp.Expr, segment: Segment) -> sp.Expr:
        if not any(self.variable in symbols_of(it) for it in find(node, BRANCHING)):
            return node
        if isinstance(node, BRANCHING):
            values = possible_values(branches_of(node), lambda gap: (self._sign(gap, segment),))
            return self._resolve(values[0], segment)
        if not (node.is_Add or node.is_Mul or node.is_Pow or node.is_Function):
            return node
        return node.func(*(self._resolve(it, segment) for it in node.args), evaluate=False)

    def _sign(self, gap: sp.Expr, segment: Segment) -> int:
        gap = self._resolve(gap, segment)
        if gap in segment.signs:
            return segment.signs[gap]
        self.ledger.effort -= 1
        signs = self.outer.bind(self.variable, lambda _: segment.ball).signs(gap)
        if len(signs) == 1:
            return signs[0]
        if signs and self._at(differentiate(gap, self.variable), segment.ball) != 0:
            raise _BranchError(gap)
        raise _BranchError

    def _range_off_kinks(self, segment: Segment) -> arb:
        """The values but for those at zeros of monotone gaps, since single points do not count."""
        try:
            return self._at(self._resolve(self.body, segment), segment.ball)
        except _BranchError as several:
            if not several.args or self.ledger.effort <= 0:
                return arb.nan()
            sides = [{**segment.signs, several.args[0]: side} for side in (-1, 1)]
        return hull(self._range_off_kinks(segment._replace(signs=it)) for it in sides)

    def _cut_out(
        self, gap: sp.Expr, segment: Segment, inspect: Callable[[Segment], None]
    ) -> Iterator[Segment | arb]:
        """The two sides of a monotone gap's zero, and the sliver that may hold it."""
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
            value = self._crude(sliver)
            if not value.is_finite():
                value = self._range_off_kinks(sliver) * (high - low)
            if not value.is_finite():
                inspect(sliver._replace(depth=_MAX_DEPTH))
            yield value
        for side in (
            segment._replace(high=low, signs=before),
            segment._replace(low=high, signs=after),
        ):
            if side.high > side.low:
                yield side
