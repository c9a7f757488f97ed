"""Tools for functions of real balls, whose values are finite only if defined on the whole ball.

Arb overestimates on wide balls, so a monotone function is taken at the two ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce

from .libraries import arb


def hull(balls: Iterable[arb]) -> arb:
    """A ball that contains them all."""
    balls = list(balls)
    return reduce(arb.union, balls) if all(ball.is_finite() for ball in balls) else arb.nan()


def is_wide(x: arb) -> bool:
    return x.rel_accuracy_bits() < 16


def monotone(function: Callable[[arb], arb], x: arb) -> arb:
    """The values on `x` of a function that is monotone there."""
    return hull([function(x.lower()), function(x.upper())]) if is_wide(x) else function(x)


def whole_power(base: arb, exponent: int) -> arb:
    """A power is monotone on either side of 0, so it is extreme at the ends or at 0."""
    if not is_wide(base) or exponent == 0:
        return base**exponent
    ends = [base.lower() ** exponent, base.upper() ** exponent]
    if not base.contains(0):
        return hull(ends)
    return hull([*ends, arb(0)]) if exponent > 0 else arb.nan()


def real_power(low: arb, high: arb, exponent: arb) -> arb:
    """x^y for exact 0 ≤ low ≤ x ≤ high. It is monotone in x and in y, so extreme at a corner."""
    if low.is_zero() and not exponent > 0:
        return arb.nan()
    return hull(monotone(end.__pow__, exponent) if end > 0 else end for end in (low, high))
