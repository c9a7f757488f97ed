"""The integral over a piece on which the integrand is smooth, by a double exponential rule.

A node is given by its distance from an end, and is evaluated again at a higher precision if
cancellation has cost it too much. The nodes lie off centre, so that the poles of an odd integrand
do not cancel. The step is halved until two sums agree, and a piece that resists is split.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count, pairwise

from mpmath import mp, mpf

from . import arithmetic as ar
from .arithmetic import SIZE_OF_ZERO, Near, Value, near, size
from .failures import Exhausted, Imprecise, Undefined, Unsettled
from .scanning import Body

End = Callable[[], Value]  # at whatever the working precision is

GUARD_BITS = 28
UNIT = 2**14  # positions on the transformed axis are whole multiples of 1/UNIT
FIRST_STEP = UNIT // 2
ORIGIN = UNIT // 12  # so that the nodes of no step are symmetric
MAX_NODES = 400
MAX_SPLITS = 24
MAX_BITS = 10_000


class Rough(Unsettled):
    """Halving the step did not settle the sum."""


def integrate_piece(
    body: Body, start: End, stop: End, floor: float = SIZE_OF_ZERO, splits: int = MAX_SPLITS
) -> Value:
    """From a finite `start` to `stop`. Errors below 2^floor do not matter."""
    rule = _Rule(body, start, stop, floor)
    try:
        return rule.total()
    except Rough:
        if not splits:
            raise

    middle = partial(Near, rule.roughest())
    halves: list[tuple[End, End]] = [(start, middle), (middle, stop)]
    return ar.add(*(integrate_piece(body, a, b, rule.tolerance, splits - 1) for a, b in halves))


@lru_cache(maxsize=20_000)
def _node(position: int, is_infinite: bool, bits: int) -> tuple[mpf, mpf]:
    """The distance from the nearer finite end, and the weight, on (0, 1) or (0, ∞)."""
    with mp.workprec(bits + 70):
        u = mpf(position) / UNIT
        if is_infinite:
            distance = mp.exp(mp.pi / 2 * mp.sinh(u))
            return distance, distance * mp.pi / 2 * mp.cosh(u)
        distance = 1 / (1 + mp.exp(mp.pi * abs(mp.sinh(u))))
        return distance, distance * (1 - distance) * mp.pi * mp.cosh(u)


class _Rule:
    def __init__(self, body: Body, start: End, stop: End, floor: float) -> None:
        self.body, self.start, self.stop, self.floor = body, start, stop, floor
        self.is_infinite = ar.is_infinite(stop())
        self.bits = mp.prec
        self.terms: dict[int, Near] = {}
        self.height = SIZE_OF_ZERO
        self.scale = self._width()
        self.finest = range(0)  # the positions at the last step
        self.infinite_ends: list[Value] = []

    @property
    def tolerance(self) -> float:
        return max(self.floor, self.height + GUARD_BITS - self.bits)

    def _width(self) -> Near:
        """The ends of a narrow piece are needed to more digits than its integral."""
        if self.is_infinite:
            return Near(mp.sign(ar.centre(self.stop())))
        for factor in (1, 2, 4):
            with mp.workprec(factor * self.bits):
                width = near(ar.subtract(self.stop(), self.start()))
            if width.error < size(width.centre) + 12 - self.bits:
                return width
        raise Imprecise

    def total(self) -> Value:
        self._add(ORIGIN)
        first, last = self._walk(-1), self._walk(1)
        if self.infinite_ends:
            return ar.add(*self.infinite_ends)
        goal = self.bits - GUARD_BITS
        step, sums, gains = FIRST_STEP, [], [0.0]
        while step > 1 and self._is_worth_halving(gains):
            large = [k for k, term in self.terms.items() if self._matters(term)]
            if large and step <= UNIT // 8:
                first, last = max(first, min(large) - step), min(last, max(large) + step)
            step //= 2
            for position in range(first + (ORIGIN + step - first) % (2 * step), last, 2 * step):
                self._add(position)
            sums.append(near(ar.multiply(ar.add(*self.terms.values()), Fraction(step, UNIT))))
            if len(sums) < 2:
                continue
            (total, error), change = sums[-1], size(sums[-1].centre - sums[-2].centre)
            if change <= max(self.tolerance, error):
                return Near(total, max(min(change, self.tolerance), error, self.tolerance - 10))
            gains.append(self.tolerance + goal - change)
            if len(gains) > 2 and gains[-1] > max(2 * goal / 3, 1.6 * gains[-2]):
                return Near(total, max(error, self.tolerance - 10))  # each halving doubles the bits
        self.finest = range(first + (ORIGIN - first) % step, last, step)
        raise Rough

    def _is_worth_halving(self, gains: list[float]) -> bool:
        """`gains` are the bits to which successive sums agreed."""
        is_converging = len(gains) > 2 and gains[-1] > gains[-2] + 7
        return len(self.terms) < MAX_NODES * self.bits / 110 * (4 if is_converging else 1)

    def roughest(self) -> mpf:
        """Where the terms have the largest sixth difference. If that is very near an end or very
        far out, the place halfway there on a logarithmic scale."""
        differences = [self.terms[position].centre for position in self.finest]
        for _ in range(6):
            differences = [b - a for a, b in pairwise(differences)]
        if not differences:
            raise Unsettled
        position = self.finest[3 + differences.index(max(differences, key=abs))]
        distance, _ = _node(position, self.is_infinite, self.bits)
        if abs(size(distance)) > 12:
            distance = mp.sqrt(distance)
        return ar.centre(self._place(position, distance))

    def _matters(self, term: Near) -> bool:
        return size(term.centre) > max(self.tolerance - 10, term.error)

    def _walk(self, direction: int) -> int:
        """Go towards an end until the terms have died away, and return the position reached."""
        position = ORIGIN
        for steps in count(1):
            inner, position = self.terms[position], position + direction * FIRST_STEP
            try:
                if steps > 80:
                    raise Unsettled
                term = self._add(position)
            except Exhausted:
                raise
            except Unsettled:
                position -= direction * FIRST_STEP
                if steps > 4 and inner.centre and not self._matters(inner):
                    break
                if steps > 4 and self._diverges(position, direction):
                    self.infinite_ends.append(ar.infinity(1 if inner.centre > 0 else -1))
                    break
                if steps > 4 and not self._matters(inner):
                    break
                raise Unsettled from None
            falls = abs(term.centre) <= abs(inner.centre) or ar.may_be_zero(term)
            if steps >= 7 and falls and not self._matters(term):
                break
        return position

    def _diverges(self, position: int, direction: int) -> bool:
        """Whether distance times integrand has kept its sign and not fallen at the last nodes."""
        masses = []
        for k in (position - j * direction * FIRST_STEP for j in range(4)):
            distance, weight = _node(k, self.is_infinite, self.bits)
            masses.append(self.terms[k].centre * distance / weight)
        return all(b and a / b > 1 - mpf(2) ** -60 for a, b in pairwise(masses))

    def _add(self, position: int) -> Near:
        distance, weight = _node(position, self.is_infinite, self.bits)
        factor = ar.multiply(self.scale, Near(weight))
        bits = self.bits
        while True:
            is_last = 2 * bits > min(MAX_BITS, 32 * self.bits)
            try:
                with mp.workprec(bits):
                    value = self.body(self._place(position, distance))
                term = near(ar.multiply(value, factor))
                enough = max(self.tolerance, size(term.centre) + GUARD_BITS - self.bits) - 4
                if term.error <= enough or (self.height == SIZE_OF_ZERO and bits > self.bits):
                    break
                if is_last:
                    raise Unsettled
            except Imprecise as failure:
                if is_last:
                    raise Unsettled(failure.part) from None
            except Undefined:
                if bits >= 4 * self.bits:  # a derivative needs a step that fits before the end
                    raise
            bits *= 2
        self.terms[position] = term
        if not ar.may_be_zero(term):
            self.height = max(self.height, size(term.centre))
        return term

    def _place(self, position: int, distance: mpf) -> Value:
        from_start = self.is_infinite or position < 0
        end = near(self.start() if from_start else self.stop())
        way = (self.scale.centre if from_start else -self.scale.centre) * distance
        if end.centre and abs(size(end.centre) - size(way)) > MAX_BITS:
            if size(way) < size(end.centre):
                raise Unsettled
            return ar.rounded(way)
        if end.error > size(way) - 8:
            raise Imprecise
        return Near(mp.fadd(end.centre, way, exact=True), end.error)
