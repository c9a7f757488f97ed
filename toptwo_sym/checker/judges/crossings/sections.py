"""The subject of a crossing along its variable, with every other parameter fixed."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ...claims.domain import Point, Range
from ...expressions.substitution import filled
from ...expressions.walks import find, symbols_of
from ...numerics.exactness import to_rational
from ...numerics.searches.curves import sign
from ...numerics.searches.zeros import Bracket, Isolation, effort_for, isolate, tighten
from .. import routes
from ..critical_points import simplest

_SCAN, _FINE_SCAN = 8, 32
_LONG = 120  # distinct parts; bisecting an asymptotic covariance takes seconds
_SLIVER = sp.Rational(1, 10**30)  # of the range; left out beside an end of unknown sign
_END_ZONE = sp.Rational(1, 10**12)
_QUANTITY_EFFORT = 600


class Change(NamedTuple):
    """A sign change: a ball around it, and a wider bracket with opposite signs at its ends."""

    place: arb
    bracket: Bracket
    is_zero: bool  # and not a pole or a jump


class Section:
    """`changes` are shown to exist. There may be more within `doubts`, and nowhere else."""

    def __init__(
        self, subject: sp.Expr, variable: sp.Symbol, span: Range, start: Point, family: str
    ) -> None:
        self.subject, self.variable, self.start, self.family = subject, variable, start, family
        self.theory = start.theory
        self.low, self.high = span.ends
        self.is_plain = not (
            self.theory.has_quantities(subject) or routes.is_slow(self.theory, subject)
        )
        self.bits = 256 if self.is_plain else 72
        self.rigorous = True
        self.values: dict[sp.Expr, arb] = {}
        self.changes: list[Change] = []
        self.doubts: list[Bracket] = [(self.low, self.high)]

    def point(self, place: sp.Expr) -> Point:
        return self.start.moved(self.variable, place, self.family)

    def value(self, place: sp.Expr) -> arb:
        """An enclosure if one can be had; an estimate ends all claims to rigour."""
        if place not in self.values:
            value = routes.by_balls(self.subject, self.point(place), self.bits, self.rigorous)
            if self.rigorous and not value.is_finite():
                value = routes.by_balls(self.subject, self.point(place), self.bits)
                self.rigorous = not value.is_finite()
            self.values[place] = value
        return self.values[place]

    def scan(self, count: int = _SCAN) -> sp.Expr | None:
        """Find the sign changes between evenly spaced points, or a place with no value near it."""
        length = self.high - self.low
        inner = [self.low + length * k / count for k in range(1, count)]
        places = [self._end(self.low, length), *inner, self._end(self.high, -length)]
        signed = [place for place in places if sign(self.value(place))]
        pairs = [(a, b) for a, b in pairwise(signed) if self.value(a) * self.value(b) < 0]
        self.changes = [self._narrowed(pair) for pair in pairs[:2]]
        gaps = [place for place in places if not self.value(place).is_finite()]
        nearby = (place + length / 1000 * side for place in gaps for side in (1, -1))
        inside = (place for place in nearby if self.low < place < self.high)
        return next((mark for mark in inside if not self.value(mark).is_finite()), None)

    def _end(self, end: sp.Expr, inwards: sp.Expr) -> sp.Expr:
        return end if sign(self.value(end)) else end + inwards * _END_ZONE

    def _narrowed(self, bracket: Bracket) -> Change:
        def function(place: arb) -> arb:
            return self.value(to_rational(place))

        with ctx.workprec(self.bits):
            low, high = self.ball(bracket[0]).upper(), self.ball(bracket[1]).lower()
            before = abs(self.value(bracket[0])).min(abs(self.value(bracket[1])))
            low, high = tighten(function, low, high, self.bits if self.is_plain else 40)
            after = abs(function(low)) + abs(function(high))
            return Change(low.union(high), bracket, after < before / 10**4)

    def ball(self, place: sp.Expr) -> arb:
        return routes.by_balls(place, self.start, self.bits)

    def bisect(self) -> None:
        """Find all sign changes, unless the subject is too slow for that."""
        has_quantities = self.theory.has_quantities(self.subject)
        if not self.rigorous or (has_quantities and routes.is_slow(self.theory, self.subject)):
            return
        body, length = self._explicit(), self.high - self.low
        if has_quantities and len(find(body, sp.Basic)) > _LONG and self._is_our_own():
            self.scan(_FINE_SCAN)
            return
        effort = _QUANTITY_EFFORT if has_quantities else effort_for(body, self.variable)
        slivers = [
            (end, end if self._is_known(end) else end + inwards * _SLIVER)
            for end, inwards in ((self.low, length), (self.high, -length))
        ]
        evaluator = routes.evaluator_at(self.start, self.bits, True)
        found = isolate(evaluator, body, self.variable, slivers[0][1], slivers[1][1], effort, True)
        self.doubts = [
            *found.doubts,
            *((min(bracket), max(bracket)) for bracket in slivers if bracket[0] != bracket[1]),
        ]
        if self._is_junction(found):
            self.doubts.remove(found.changes[0])
        elif found.complete or len(found.changes) >= len(self.changes):
            middles = ((a[1] + b[0]) / 2 for a, b in pairwise(found.changes))
            rooms = pairwise([self.low, *middles, self.high])
            self.changes = [
                self._change(bracket, room, bracket in found.doubts)
                for bracket, room in zip(found.changes[:2], rooms, strict=False)
            ]

    def _is_our_own(self) -> bool:
        """Whether it is mere arithmetic on our quantities, with no turn that a user has added."""
        rest = self.subject.xreplace(
            {call: sp.Dummy() for call in self.theory.placeholders_in(self.subject)}
        )
        return self.variable not in symbols_of(rest) and not find(rest, sp.Function)

    def _is_junction(self, found: Isolation) -> bool:
        """Whether the scan's zero is all that is left in doubt, as where two branches meet in 0."""
        if len(self.changes) != 1 or len(found.changes) != 1 or found.changes != found.doubts:
            return False
        (low, high), (change,) = found.changes[0], self.changes
        return change.is_zero and high - low < (self.high - self.low) * _SLIVER**2

    def _is_known(self, end: sp.Expr) -> bool:
        return bool(sign(self.value(end))) or self.value(end).is_zero()

    def _change(self, bracket: Bracket, room: Bracket, in_doubt: bool) -> Change:
        if in_doubt:
            return self._narrowed(bracket)
        with ctx.workprec(self.bits):
            return Change(self.ball(bracket[0]).union(self.ball(bracket[1])), room, True)

    def _explicit(self) -> sp.Expr:
        """The subject with all that depends on the variable written out."""
        unknown, member, tied = self.theory.unknown, self.start.member, {}
        if self.variable == unknown.parameter:
            member = unknown.general_member(self.family)
            tied = unknown.tied_formulas(member, parameter_varies=True)
        body = self.theory.derived(self.subject, member)
        formulas = {symbol: value for symbol, value in self.start.values if symbols_of(value)}
        for _ in formulas:  # one may use another
            body = filled(body, formulas)
        return body.xreplace(tied)

    @property
    def inner_doubts(self) -> list[Bracket]:
        """The doubts, except those within 10⁻¹² of the range's length from one of its ends."""
        zone = (self.high - self.low) * _END_ZONE
        return [(a, b) for a, b in self.doubts if b > self.low + zone and a < self.high - zone]

    def beside(self, change: Change, avoided: Iterable[arb] = ()) -> tuple[sp.Expr, sp.Expr]:
        """Short numbers close on either side of a change, with none of `avoided` between them."""
        centre, radius = to_rational(change.place), to_rational(change.place.rad())
        others = map(to_rational, (*map(self.ball, change.bracket), *avoided))
        gaps = [abs(other - centre) / 2 for other in others if abs(other - centre) > 2 * radius]
        scale = (
            abs(centre)
            if abs(centre) > 4 * radius
            else to_rational(self.ball(self.high - self.low))
        )
        step = max(min([scale / 10**6, *gaps]), 2 * radius)
        before, after = (centre - step, centre - step / 2), (centre + step / 2, centre + step)
        return simplest(*before), simplest(*after)
