"""Rigorous Gauss–Legendre quadrature between exact bounds (Petras's algorithm).

If |f| ≤ M on the ellipse with foci ±1 and semi-axes that sum to ρ, the n-point rule errs by at
most 64 M / (15 (ρ − 1) ρ^(2n−1)). A segment is halved until that is small, or until its width
times the range of f is. Kinks and jumps are cut out first.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from .complex_bounds import AnalyticEvaluator
from .segments import MAX_DEPTH, Branched, BranchError, Segment

_OFF_CENTRE = (3 - math.sqrt(5)) / 2  # no simple fraction, where the integrand may be singular


@lru_cache(maxsize=20_000)
def _node(degree: int, index: int, bits: int) -> tuple[arb, arb]:
    with ctx.workprec(bits + 16):
        return arb.legendre_p_root(degree, index, weight=True)


@dataclass(frozen=True)
class Integrand(Branched):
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
            spent = self.ledger.effort <= 0 or segment.depth > MAX_DEPTH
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
        except BranchError as several:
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
