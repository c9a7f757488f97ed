"""Intervals between exact Arb numbers, with infinite ends allowed.

A wide ball loses its sign in a product, and cannot end at 0 or be unbounded. So each end is
computed as a ball of its own and rounded outwards. An interval holds every real value that the
operation takes where it is defined.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from flint import arb

ZERO, ONE, INFINITY = arb(0), arb(1), arb.pos_inf()


class Interval(NamedTuple):
    low: arb
    high: arb

    @property
    def is_finite(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    @property
    def has_zero(self) -> bool:
        return bool(self.low <= ZERO <= self.high)

    def ball(self) -> arb:
        return self.low.union(self.high) if self.is_finite else arb.nan()

    def is_above_zero(self, strict: bool) -> bool:
        return bool(self.low > ZERO if strict else self.low >= ZERO)

    def is_below_zero(self, strict: bool) -> bool:
        return bool(self.high < ZERO if strict else self.high <= ZERO)


LINE = Interval(-INFINITY, INFINITY)


def between(low: arb, high: arb) -> Interval:
    """From the bottom of one ball to the top of another. An undefined end is unbounded."""
    return Interval(
        low.lower() if low.is_finite() else -INFINITY,
        high.upper() if high.is_finite() else INFINITY,
    )


def around(ball: arb) -> Interval:
    """The interval that a ball covers; the whole line if the ball is not finite."""
    return between(ball, ball)


def hull(a: Interval, b: Interval) -> Interval:
    return Interval(min(a.low, b.low), max(a.high, b.high))


def intersection(a: Interval, b: Interval) -> Interval:
    return Interval(max(a.low, b.low), min(a.high, b.high))


def minimum(*values: Interval) -> Interval:
    return Interval(min(a.low for a in values), min(a.high for a in values))


def maximum(*values: Interval) -> Interval:
    return Interval(max(a.low for a in values), max(a.high for a in values))


def add(a: Interval, b: Interval) -> Interval:
    return between(a.low + b.low, a.high + b.high)


def negate(a: Interval) -> Interval:
    return between(-a.high, -a.low)


def _times(a: arb, b: arb) -> arb:
    """In a product of ends 0 · ∞ is 0, since an infinite end is never attained."""
    return ZERO if a.is_zero() or b.is_zero() else a * b


def multiply(a: Interval, b: Interval) -> Interval:
    if a.low >= ZERO:
        low = _times(a.low if b.low >= ZERO else a.high, b.low)
        return between(low, _times(a.high if b.high >= ZERO else a.low, b.high))
    if b.low >= ZERO:
        return multiply(b, a)
    if a.high <= ZERO:
        return negate(multiply(negate(a), b))
    return hull(multiply(Interval(a.low, ZERO), b), multiply(Interval(ZERO, a.high), b))


def total(*terms: Interval) -> Interval:
    return reduce(add, terms)


def product(*factors: Interval) -> Interval:
    return reduce(multiply, factors)


def absolute(a: Interval) -> Interval:
    mirrored = negate(a)
    return Interval(max(ZERO, a.low, mirrored.low), max(a.high, mirrored.high))


def invert(a: Interval) -> Interval:
    if a.low >= ZERO and a.high > ZERO:
        return between(1 / a.high, 1 / a.low)
    return negate(invert(negate(a))) if a.low < ZERO and a.high <= ZERO else LINE


def whole_power(a: Interval, exponent: int) -> Interval:
    base = a if exponent % 2 else absolute(a)
    raised = between(base.low ** abs(exponent), base.high ** abs(exponent))
    if not exponent % 2:
        raised = intersection(raised, Interval(ZERO, INFINITY))
    return invert(raised) if exponent < 0 else raised


def exp(a: Interval) -> Interval:
    low, high = between(a.low.exp(), a.high.exp())
    return Interval(max(low, ZERO), high)


def log(a: Interval) -> Interval:
    return between(a.low.log(), a.high.log()) if a.high > ZERO else LINE


def power(base: Interval, exponent: Interval) -> Interval:
    """For a base that is not negative."""
    if base.high.is_zero():
        return Interval(ZERO, ZERO if exponent.low > ZERO else ONE)
    return exp(multiply(log(base), exponent))


def power_log(base: Interval, exponent: Interval) -> Interval:
    """bᵏ log b for 0 < b and k > 0, where the interval of b starts at 0.

    That is u log(u)/k with u = bᵏ. And u log u starts at 0, falls to −1/e at u = 1/e, and then
    rises.
    """
    top = power(base, exponent).high
    end = between(top * top.log(), top * top.log())
    low = end.low if top < (-ONE).exp() else (-(-ONE).exp()).lower()
    return multiply(Interval(low, max(ZERO, end.high)), invert(exponent))


def monotone(function: Callable[[arb], arb], a: Interval) -> Interval:
    return hull(around(function(a.low)), around(function(a.high)))


def by_slope(function: Callable[[arb], arb], slope: Callable[[arb], arb], a: Interval) -> Interval:
    """From the ends where `slope`, ± the derivative, keeps its sign; else from one wide ball."""
    steepness = slope(a.ball())
    if steepness.is_finite() and not steepness.contains(0):
        return monotone(function, a)
    return around(function(a.ball()))
