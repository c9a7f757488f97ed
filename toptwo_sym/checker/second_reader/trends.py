"""Whether a formula has reached its final behaviour, judged from all of its parts.

The values of a formula alone mislead: exp(t^0.001)/t^100 falls steadily until t = e^14000. So it
is looked at on three *rungs*, t = 2^k, 2^2k and 2^4k, which lie beyond the scale of each of its
constants, and a trend is believed only if every part is either settling as fast as a power of t
or clearly growing. An exponent must grow fast, and be huge already. All else is `Unsettled`.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from mpmath import mp

from . import arithmetic as ar
from .arithmetic import SIZE_OF_ZERO, Near, Value, near, size
from .failures import Imprecise, Undefined, Unsettled
from .scanning import Body

FIRST_DEPTH = 48
MAX_DEPTH = 3200
MAX_BITS = 20_000
HUGE_SIZE = 20
LEAST_GROWTH = 1.05
LEAST_STEP = 4  # bits from one rung to the next
SPEED_UP = 1.6
LOG_SLACK = 0.02  # the rungs are not quite powers of two

Rung = Callable[[int], Value]  # the place at a depth k, at whatever the working precision is


@dataclass(frozen=True)
class Parts:
    """The parts of a body: those that vary with its variable, and the values of the others."""

    varying: Sequence[Body]
    exponents: Sequence[Body]
    constants: Sequence[Callable[[], Value]]
    has_waves: bool = False

    def first_depth(self) -> int:
        scale = 0.0
        for constant in self.constants:
            with suppress(Undefined):  # in a branch that is not taken
                value = constant()
                if mp.isnormal(ar.centre(value)) and not ar.may_be_zero(value):
                    scale = max(scale, abs(size(ar.centre(value))))
        if scale > MAX_DEPTH / 4:
            raise Unsettled
        return FIRST_DEPTH + int(scale)

    def check(self, rung: Rung, depth: int) -> None:
        """Raise `Unsettled` unless each part is steady on the rungs that end at this depth."""
        ladders: dict[Body, list[Near]] = {part: [] for part in (*self.varying, *self.exponents)}
        for k in (depth // 4, depth // 2, depth):
            with mp.workprec(mp.prec + 2 * depth):
                place = rung(k)
            for part, values in ladders.items():
                with suppress(Undefined):
                    values.append(at_depth(part, rung, k, depth, place))
        for part, values in ladders.items():
            if not values:  # in a branch that is not taken
                continue
            if len(values) < 3 or not _is_steady(values, part in self.exponents, depth):
                raise Unsettled


def at_depth(body: Body, rung: Rung, k: int, depth: int, place: Value | None = None) -> Near:
    """The body on rung k, with the precision raised against cancellation."""
    bits, goal = mp.prec + 2 * depth, mp.prec + depth // 4
    for factor in (1, 2, 4):
        if factor * bits > MAX_BITS:
            break
        with mp.workprec(factor * bits), suppress(Imprecise):
            value = near(body(rung(k) if place is None or factor > 1 else place))
            is_nil = factor > 1 and value.error < -factor * bits // 2
            if is_nil or value.error <= size(value.centre) - goal:
                return value
    raise Unsettled


def height(value: Value) -> float:
    """The size of a value, or of its error if that is larger."""
    return max(size(ar.centre(value)), near(value).error)


def difference(a: Near, b: Near) -> Near:
    bits = max(mp.prec, *(int(x.centre._mpf_[3]) for x in (a, b)))
    with mp.workprec(bits):
        return near(ar.subtract(a, b))


def settles(values: Sequence[Near]) -> bool:
    """Whether the step between the last two rungs is about the square of the one before, or less,
    as it is for a power of t. A power of log t loses the same number of bits on each rung."""
    first, second, third = values
    early, late = difference(second, first), difference(third, second)
    if not late.centre or ar.may_be_zero(late):
        return True
    if not early.centre or size(late.centre) > size(early.centre) - LEAST_STEP:
        return False
    if size(third.centre) > size(late.centre) + LEAST_STEP:  # it stays away from 0
        return size(late.centre) - size(third.centre) < SPEED_UP * (
            height(early) - size(third.centre)
        )
    return vanishes(values)


def vanishes(values: Sequence[Value]) -> bool:
    """Whether the values on three rungs fall to 0 like a power of t, or faster."""
    first, second, third = map(height, values)
    if third == SIZE_OF_ZERO or (ar.may_be_zero(values[-1]) and third < -mp.prec):
        return True
    return _speeds_up(first - second, second - third)


def _grows_fast(values: Sequence[Near]) -> bool:
    """Like a power of t, or faster."""
    first, second, third = (size(value.centre) for value in values)
    return _rises(values) and _speeds_up(second - first, third - second) and third > 0


def escapes(values: Sequence[Near]) -> bool:
    """Whether the values on three rungs tend to ±∞: fast, or just as a multiple of log t does."""
    first, second, third = (value.centre for value in values)
    is_logarithmic = _rises(values) and abs((third - second) / (second - first) - 2) < LOG_SLACK
    return not any(map(ar.may_be_zero, values)) and (_grows_fast(values) or is_logarithmic)


def _rises(values: Sequence[Near]) -> bool:
    first, second, third = (value.centre for value in values)
    return bool(first and second) and min(second / first, third / second) > LEAST_GROWTH


def _speeds_up(early: float, late: float) -> bool:
    """From rung to rung a power of t gains twice as many bits, and a power of log t as many."""
    return early >= LEAST_STEP and late >= SPEED_UP * early


def _is_steady(values: Sequence[Near], is_exponent: bool, depth: int) -> bool:
    """Slow growth may yet be overtaken, so it must be too small to hide anything in rounding."""
    if settles(values):
        return True
    reached = size(values[-1].centre)
    if is_exponent:
        return _grows_fast(values) and reached >= HUGE_SIZE
    return _grows_fast(values) or (_rises(values) and 0 < reached <= depth // 2)


def power_of_two(k: int) -> Fraction:
    return Fraction(2) ** k
