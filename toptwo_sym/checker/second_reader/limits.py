"""Limits that are approached as fast as a power. Slower ones are `Unsettled`."""

from collections.abc import Callable
from fractions import Fraction
from itertools import count

from mpmath import mp, mpf

from . import arithmetic as ar
from . import trends
from .arithmetic import Near, Value, size
from .failures import Exhausted, Undefined, Unsettled
from .quadrature import GUARD_BITS, End, integrate_piece
from .scanning import Body
from .trends import Parts, Rung, at_depth

CALLS_PER_BIT = 4


def limit(body: Body, parts: Parts, point: End, sides: tuple[int, ...]) -> Value:
    """From above for the side 1, and from below for −1. A side with no values is left out."""
    if ar.is_infinite(point()):
        sides = (-ar.sign(point()),)
    found = [
        value
        for side in sides
        if (value := _one_sided(body, parts, _rung(point, side))) is not None
    ]
    if not found:
        raise Unsettled
    if any(map(ar.is_infinite, found)):
        if found[0] != found[-1]:
            raise Unsettled
        return found[0]
    gap = trends.difference(found[0], found[-1])
    if gap.centre and not ar.may_be_zero(gap):
        raise Unsettled
    return ar.rounded(+found[0].centre, trends.height(gap))


def _rung(point: End, side: int) -> Callable[[int], Value]:
    def place(k: int) -> Value:
        # The odd factor differs between rungs, so that no period fits all of them.
        reach = trends.power_of_two(k) * Fraction(1009 + 7 * k % 499, 1013)
        return -side * reach if ar.is_infinite(point()) else ar.add(point(), side / reach)

    return place


def _one_sided(body: Body, parts: Parts, rung: Rung) -> Near | None:
    """None if the body is undefined on this side."""
    depth = 4 * parts.first_depth()
    while depth <= trends.MAX_DEPTH:
        try:
            values = [at_depth(body, rung, k, depth) for k in (depth // 4, depth // 2, depth)]
        except Undefined:
            return None
        if trends.escapes(values):
            parts.check(rung, depth)
            return ar.infinity(ar.sign(values[-1]))
        if not trends.settles(values):
            break
        last, step = values[-1], trends.height(trends.difference(values[-1], values[-2]))
        is_nil = size(last.centre) <= step + 2 and step < -mp.prec
        if is_nil or step <= size(last.centre) + GUARD_BITS - mp.prec:
            parts.check(rung, depth)
            return Near(last.centre, step)
        depth *= 2
    raise Unsettled


def is_on_a_rung(end: mpf) -> bool:
    """Whether an end of an integral is as large or as small as the places where limits are read."""
    return mp.isnormal(end) and abs(size(end)) > trends.FIRST_DEPTH // 2


def rationed(body: Body, pieces: int) -> Body:
    """An integrand that gives up after what smooth pieces take; a limit needs many integrals."""
    calls, most = count(), CALLS_PER_BIT * mp.prec * pieces

    def counted(x: Value) -> Value:
        if next(calls) > most:
            raise Exhausted
        return body(x)

    return counted


def tail_integral(body: Body, low: End, high: End) -> Value:
    """Over a half line, on the scale of its finite end."""
    start, direction = (low, 1) if ar.is_infinite(high()) else (high, -1)
    scale = max(abs(ar.centre(start())), mp.one)

    def stretched(x: Value) -> Value:
        return body(ar.add(start(), ar.multiply(x, Near(direction * scale))))

    area = integrate_piece(stretched, lambda: ar.ZERO, lambda: ar.infinity(1))
    return ar.multiply(area, Near(scale))
