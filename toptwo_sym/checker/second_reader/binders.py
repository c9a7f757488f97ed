"""Derivatives, limits, sums, products, integrals, roots and minima, with the name they bind."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial, reduce

from mpmath import mp, mpf

from . import arithmetic as ar
from . import integrals, limits, roots_and_minima, scanning, series
from .arithmetic import ONE, ZERO, Near, Value
from .derivatives import derivative
from .failures import Effort, Imprecise, Undefined, Unsettled
from .quadrature import End
from .scanning import Body, Sample
from .terms import HELD, Bindings, Held, Role, Term, applied, bound
from .trends import Parts

MAX_TERMS = 10_000
MAX_CUTS = 400
FIRST_FACTORS = 64
IN_LIMIT = ".in limit"  # bound in the body of a limit


@dataclass
class Binder:
    """A body as a function of one name, while all others are as in `bindings`."""

    term: Term
    name: str
    bindings: Bindings
    effort: Effort
    hints: Sequence[mpf]
    kinks: Callable[[Bindings], list[Value]]

    def along(self, term: Term) -> Body:
        def body(x: Value) -> Value:
            self.effort.spend()
            return term({**self.bindings, self.name: x})

        return body

    def watched(self, role: Role) -> list[Body]:
        marks = (mark for mark in self.term.marks if mark.role is role)
        return [self.along(mark.term) for mark in marks if self.name in mark.term.names]

    def holding_still(self) -> "Binder":
        """With all else taken as exact, so that its errors cancel in a difference."""
        held = self.bindings.get(HELD)
        frozen = {
            name: value if held and held.bindings.get(name) is value else ar.frozen(value)
            for name, value in self.bindings.items()
        }
        held = held or Held(mp.prec, frozen)
        still = {name: value for name, value in held.bindings.items() if name != self.name}
        return replace(self, bindings={**frozen, HELD: Held(held.bits, still)})

    def parts(self) -> Parts:
        constants = [
            partial(mark.term, self.bindings)
            for mark in self.term.marks
            if mark.role is Role.PART and self.name not in mark.term.names
        ]
        varying = [*self.watched(Role.PART), *self.watched(Role.SWITCH)]
        return Parts(
            varying, self.watched(Role.EXPONENT), constants, bool(self.watched(Role.PHASE))
        )

    def derivative(self, point: End, order: End) -> Value:
        slope = derivative(self.holding_still().along(self.term), point(), _whole(order()))
        return ar.with_errors_of(slope, [point(), *map(self.bindings.get, self.term.names)])

    def limit(self, point: End, sides: tuple[int, ...]) -> Value:
        inside = replace(self, bindings={**self.bindings, IN_LIMIT: True})
        return limits.limit(inside.along(self.term), inside.parts(), point, sides)

    def total(self, low: End, high: End) -> Value:
        if _is_endless(low(), -1):
            last = ZERO if _is_endless(high(), 1) else high()
            below = self._mirrored().total(partial(ar.negate, last), lambda: ar.infinity(1))
            return ar.add(below, self.total(partial(ar.add, last, ONE), high))
        if _is_endless(high(), 1):
            return self._series(_whole(low()), ar.SIZE_OF_ZERO)
        return ar.add(*self._at_indices(low(), high()))

    def product(self, low: End, high: End) -> Value:
        if _is_endless(low(), -1):
            raise Unsettled
        if not _is_endless(high(), 1):
            factors: list[Value] = [ONE, *self._at_indices(low(), high())]
            return reduce(ar.multiply, factors)
        last = Fraction(_whole(low()) + FIRST_FACTORS)
        head = self.product(low, lambda: last)
        logarithms = replace(self, term=applied("", _log_of_factor, self.term))
        exponent = logarithms._series(int(last) + 1, 0)
        if ar.is_infinite(exponent) and not (head and ar.sign(exponent) > 0):
            raise Unsettled  # conventions differ on a product that tends to 0
        return ar.multiply(head, ar.exp(exponent))

    def _series(self, first: int, scale: float) -> Value:
        watched = [*self.watched(Role.SWITCH), *self.watched(Role.FEATURE)]
        return series.infinite_sum(self.along(self.term), self.parts(), watched, first, scale)

    def _at_indices(self, low: Value, high: Value) -> Iterator[Value]:
        indices = range(_whole(low), _whole(high) + 1)
        if indices.stop - indices.start > MAX_TERMS:
            raise Unsettled
        return map(self.along(self.term), map(Fraction, indices))

    def _mirrored(self) -> "Binder":
        opposite = Term("", lambda bindings: ar.negate(bindings[self.name]), [self.name])
        return replace(self, term=bound(self.term, {self.name: opposite}))

    def integral(self, low: End, high: End) -> Value:
        a, b = ar.centre(low()), ar.centre(high())
        if a > b:
            return ar.negate(self.integral(high, low))
        if a == b:
            gap = ZERO if mp.isinf(a) else ar.subtract(high(), low())
            if ar.may_be_zero(gap):
                return ar.multiply(gap, self.along(self.term)(low()))
            if not ar.sign(gap):
                return ZERO
            raise Imprecise
        # Terms cancel near an end whatever the last digits of a constant quantity are.
        held = self.bindings.get(HELD) or Held(mp.prec, self.bindings)
        inside = replace(self, bindings={**self.bindings, HELD: held})
        body, phases = inside.along(self.term), self.watched(Role.PHASE)
        if phases:  # an oscillation has kinks without end, but they stop mattering
            a = integrals.decay_point(body, -1) if mp.isinf(a) else a
            b = integrals.decay_point(body, 1) if mp.isinf(b) else b
        cuts = self.cuts(a, b, self.hints) if a < b else []
        if IN_LIMIT in self.bindings and any(map(limits.is_on_a_rung, (a, b))):
            body = limits.rationed(body, pieces=len(cuts) + 1)
            if mp.isinf(b - a) and not (cuts or phases):
                return limits.tail_integral(body, low, high)
        return integrals.integrate(body, [low, *cuts, high], phases)

    def root(self, low: End, high: End) -> Value:
        hints = [*self.hints, *map(ar.centre, self.corners(low, high))]
        return roots_and_minima.root(self.along(self.term), low(), high(), hints)

    def minimum(self, low: End, high: End) -> Value:
        corners = self.corners(low, high)
        return roots_and_minima.minimum(
            self.along(self.term), low(), high(), corners, [*self.hints]
        )

    def corners(self, low: End, high: End) -> list[Value]:
        return [cut() for cut in self.cuts(ar.near(low()).centre, ar.near(high()).centre, ())]

    def cuts(self, low: mpf, high: mpf, extra: Sequence[mpf]) -> list[End]:
        """The places inside the range where the body may not be smooth, in rising order."""
        watched = [*self.watched(Role.SWITCH), *self.watched(Role.FEATURE)]
        for argument in self.watched(Role.KINKED):
            watched += [partial(_less, argument, kink) for kink in self.kinks(self.bindings)]
        points = scanning.grid(low, high, self.hints) if watched else []
        found = [cut for body in watched for cut in _near_zeros(body, points)]
        found += [partial(Near, x) for x in extra]
        kept: list[End] = []
        places = [low, high]
        for cut in found:
            x, error = ar.near(cut())
            apart = max(error + 8, ar.size(x) + 16 - mp.prec)
            if low < x < high and all(mp.isinf(y) or ar.size(x - y) > apart for y in places):
                kept.append(cut)
                places.append(x)
        return sorted(kept, key=lambda cut: ar.centre(cut()))


def _is_endless(end: Value, direction: int) -> bool:
    return ar.is_infinite(end) and ar.sign(end) == direction


def _log_of_factor(factor: Value) -> Value:
    if ar.sign(factor) <= 0:
        raise Unsettled
    return ar.log(factor)


def _less(body: Body, level: Value, x: Value) -> Value:
    return ar.subtract(body(x), level)


def _whole(value: Value) -> int:
    if (count := ar.whole(value)) is None:
        raise Undefined
    return count


def _near_zeros(body: Body, points: list[mpf]) -> Iterator[End]:
    samples = [found for found in scanning.survey(body, points) if isinstance(found, Sample)]
    dips: list[Sample] = []
    with suppress(Undefined, Imprecise):
        dips.extend(scanning.dips(body, samples))
    changes = scanning.sign_changes([*samples, *dips])
    if len(changes) > MAX_CUTS:
        return  # an oscillation without end
    for a, b in changes:
        yield _at_any_precision(body, a, b)
    for dip in dips:
        yield partial(Near, dip.x)


def _at_any_precision(body: Body, a: Sample, b: Sample) -> End:
    place = cache(lambda _: scanning.locate_sign_change(body, a, b)[0])
    return lambda: place(mp.prec)
