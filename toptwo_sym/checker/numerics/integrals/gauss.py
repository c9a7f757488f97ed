"""Rigorous Gauss–Legendre quadrature between exact bounds (Petras's algorithm).

Let f be analytic with |f| ≤ M inside the ellipse with foci ±1 and semi-axes that sum to ρ. For n ≥
2 the n-point rule on [−1, 1] errs by at most 64 M / (15 (ρ² − 1) ρ^(2n−2)): Trefethen,
Approximation Theory and Approximation Practice, Theorem 19.3, where the rule has n + 1 points. As ρ
+ 1 > ρ, that is below the bound used here, 64 M / (15 (ρ − 1) ρ^(2n−1)). A segment is halved until
this is small, or until its width times the range of f is. Kinks and jumps are cut out first.

Arb's `acb.integral` is the same algorithm, and on a smooth integrand it serves as well. But its
integrand is a black box that sees one ball at a time, and it returns only the sum:

  - It does not tell where it failed. `improper` needs that segment, to find a singular point and
    expand there. For t^(−1/2) on [0, 1] it spends all its evaluations and has no finite result.
  - It finds a kink by halving alone. At 128 bits, |t − 1/3| eᵗ takes 2,800 evaluations, against 41
    for exp(−t²). Here each is a walk through a formula in Python, and Newton steps find the kink.
  - Its nodes have a fixed precision, so that cancellation costs digits: (eᵗ − 1 − t)/t² on
    [2⁻³⁰, 1] keeps 95 of 128 bits. Here such a node is computed again, and 107 are kept.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import acb, arb, ctx

from ..evaluator import Evaluator
from .complex_bounds import AnalyticEvaluator
from .segments import MAX_DEPTH, BranchError, BranchingFunction, Segment

_OFF_CENTRE = (3 - math.sqrt(5)) / 2  # no simple fraction, where the integrand may be singular


class _Rule(NamedTuple):
    degree: int
    error: arb


@lru_cache(maxsize=20_000)
def legendre_node(degree: int, index: int, bits: int) -> tuple[arb, arb]:
    """A node of the rule on [−1, 1], and its weight."""
    with ctx.workprec(bits + 16):
        return arb.legendre_p_root(degree, index, weight=True)


@dataclass(frozen=True)
class Integrand(BranchingFunction):
    """A formula in one variable, to be integrated where it is bounded."""

    def integral(self, low: arb, high: arb, inspect: Callable[[Segment], None]) -> arb:
        """Encloses the integral, taking first the segment that is least well known.

        `inspect` is called with each segment on which no analytic bound is found, and may raise.
        """
        total, arrivals = arb(0), count()
        queue: list[tuple[tuple[int, arb | int], int, Segment, arb]] = []

        def push(segment: Segment) -> None:
            by_range = self._by_range(segment)
            rank = (1, -by_range.rad()) if by_range.is_finite() else (0, -segment.depth)
            heapq.heappush(queue, (rank, next(arrivals), segment, by_range))

        push(Segment(low, high, {}))
        while queue and total.is_finite():
            *_, segment, by_range = heapq.heappop(queue)
            exhausted = self.budget.effort <= 0 or segment.depth > MAX_DEPTH
            if exhausted or (by_range.is_finite() and by_range.rad() <= self.budget.tolerance):
                total += self.budget.record(by_range)
                continue
            for part in self._refine(segment, by_range, inspect):
                if isinstance(part, Segment):
                    push(part)
                else:
                    total += self.budget.record(part)
        return total

    def _refine(
        self, segment: Segment, by_range: arb, inspect: Callable[[Segment], None]
    ) -> Iterator[Segment | arb]:
        """The integral over the segment, or parts of it and segments that remain."""
        width = segment.high - segment.low
        try:
            body = self._resolve(self.body, segment)
        except BranchError as several:
            if several.args:
                yield from self._cut_out(several.args[0], segment, inspect)
                return
            body = None
        sample, goal = self._sample(self.body if body is None else body, segment)
        if not sample.is_finite():
            yield sample
            return
        if by_range.is_finite() and by_range.rad() <= goal.max(4 * sample.rad()):
            yield by_range
            return
        rule = self._rule(body, segment, goal) if body is not None else None
        if rule is None:
            inspect(segment)
        if rule is not None and rule.degree <= max(24, self.outer.bits // 2):
            yield self._gauss(body, segment, rule.degree, goal) + arb(0, rule.error.upper())
        elif width > abs(segment.ball) * arb(2) ** (4 - self.outer.bits):
            yield from segment.halves()
        else:
            yield by_range

    def _sample(self, body: sp.Expr, segment: Segment) -> tuple[arb, arb]:
        """One value times the width, and from it the error to aim at on this segment."""
        width, budget = segment.high - segment.low, self.budget
        point = (segment.low + width * _OFF_CENTRE).mid()
        inner = self.outer.bind(self.variable, lambda _: point)
        sample = self._accurate(inner, body, budget.tolerance / width) * width
        goal = budget.tolerance.max(abs(sample).mid() * budget.accuracy).max(sample.rad() / 16)
        if sample.contains(0) and (noise := inner.value(body) * width).is_finite():
            goal = goal.max(noise.rad())  # all terms cancel, so that zero sets no scale
        return sample, goal

    def _accurate(self, inner: Evaluator, body: sp.Expr, negligible: arb) -> arb:
        """One value, at whatever precision its cancellation needs."""
        self.budget.effort -= 1
        value = inner.value(body)
        for attempt in range(4):
            enough = negligible.max(abs(value.mid()) * self.budget.accuracy)
            if value.is_finite() and value.rad() <= enough:
                break
            self.budget.effort -= 2**attempt
            inner = inner.finer()
            rough, value = value, inner(body)
            if rough.is_finite() and not value.rad() < rough.rad() / 16:  # a parameter is wide
                break
        return value

    def bound(self, body: sp.Expr, region: acb) -> arb:
        """Encloses |f| on a complex ball; not finite unless f is analytic there."""
        self.budget.effort -= 2
        return abs(AnalyticEvaluator.around(self.outer, self.variable, region).value(body))

    def _rule(self, body: sp.Expr, segment: Segment, goal: arb) -> _Rule | None:
        """The least degree found that meets the goal; None if f is not shown to be analytic.

        M is taken on the rectangle around the ellipse, whose semi-axes are (ρ ± 1/ρ)/2. Both, and
        the error, scale with half the segment's width.
        """
        centre, half = (segment.low + segment.high) / 2, (segment.high - segment.low) / 2

        def attempt(rho: arb) -> _Rule | None:
            across, up = (arb(0, (half * (rho + side / rho) / 2).upper()) for side in (1, -1))
            size = self.bound(body, acb(centre + across, up)).upper()
            if not size.is_finite():
                return None
            factor = 64 * half * size * rho / (15 * (rho - 1))
            aim = goal if goal > 0 else factor * self.budget.accuracy
            needed = float(((factor / aim).log() / rho.log()).mid()) / 2 if factor > aim else 1
            degree = 4 * math.ceil(min(needed, 10**6) / 4)
            return _Rule(degree, factor / rho ** (2 * degree))

        best = attempt(arb(4.5))
        if best is None or best.degree > self.outer.bits // 2:
            return attempt(arb(2.5)) or best
        for rho in (12, 50, 400):
            wider = attempt(arb(rho)) if best.degree > 4 else None
            if wider is None or wider.degree >= best.degree:
                break
            best = wider
        return best

    def _gauss(self, body: sp.Expr, segment: Segment, degree: int, goal: arb) -> arb:
        """The weighted sum of the rule, without its error term."""
        low, high = segment.low, segment.high
        negligible, total = goal / (high - low), arb(0)
        key = self.variable, low.man_exp(), high.man_exp(), degree

        def nodes() -> list[Evaluator]:
            def locate(k: int) -> Callable[[Evaluator], arb]:
                return lambda at: (
                    (low + high + (high - low) * legendre_node(degree, k, at.bits)[0]) / 2
                )

            return [self.outer.bind(self.variable, locate(k)) for k in range(degree)]

        # Integrals in the same named variable share the values of their subexpressions.
        inners = nodes() if self.variable.is_Dummy else self.outer.remember(key, nodes)
        for index, inner in enumerate(inners):
            total += legendre_node(degree, index, self.outer.bits)[1] * self._accurate(
                inner, body, negligible
            )
        return total * (high - low) / 2
