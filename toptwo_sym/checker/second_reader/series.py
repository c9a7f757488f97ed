"""Infinite sums. One that is not seen to converge as a power does, or to be ±∞, is `Unsettled`.

The first terms are added. The rest is negligible, or else follows from the forward differences
Δᵐ of the next terms: by Gregory's formula if they keep their sign, and by Euler's if they
alternate. Both would give a value to a divergent series too, so convergence is settled beforehand.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import pairwise

from mpmath import mp

from . import arithmetic as ar
from . import trends
from .arithmetic import ONE, Near, Value, near
from .failures import Undefined, Unsettled
from .quadrature import GUARD_BITS, integrate_piece
from .scanning import Body
from .trends import Parts, height

MAX_TERMS = 4000
FIRST_TERMS = 32
NEGLIGIBLE_RUN = 8
BETWEEN = Fraction(37, 101)


def infinite_sum(
    body: Body, parts: Parts, watched: Sequence[Body], first: int, scale: float
) -> Value:
    """From the index `first` on. The body may do something sudden where one of `watched` is 0.

    The error is small beside the largest term, or beside 2^scale.
    """
    depth = 4 * (parts.first_depth() + abs(first).bit_length())
    terms: list[Value] = []
    for count in _lengths():
        with mp.workprec(mp.prec + 40):
            terms += [near(body(Fraction(first + k))) for k in range(len(terms), count)]
        head, start = ar.add(*terms), first + count
        floor = max(scale, *map(height, terms)) + GUARD_BITS // 2 - mp.prec
        if count == FIRST_TERMS and (direction := _direction(body, parts, terms, depth)):
            return ar.infinity(direction)
        try:
            tail = _tail(body, terms, start, floor)
            if tail is not None and _is_calm(body, watched, start, depth):
                parts.check(trends.power_of_two, depth)
                return ar.add(head, tail(depth))
        except Undefined:
            break
    raise Unsettled


def _direction(body: Body, parts: Parts, terms: list[Value], depth: int) -> int:
    """The sign of k times the term, if at even k and at odd ones that stays away from 0."""
    if parts.has_waves:
        return 0
    with suppress(Unsettled):
        signs = set(map(ar.sign, terms[-NEGLIGIBLE_RUN:]))
        for offset in (0, 1):
            far = _far_terms(body, depth, 1, offset)
            if not (trends.escapes(far) or (trends.settles(far) and not trends.vanishes(far))):
                return 0
            signs.add(ar.sign(far[-1]))
        parts.check(trends.power_of_two, depth)
        return signs.pop() if len(signs) == 1 else 0
    return 0


def _far_terms(body: Body, depth: int, power: int, offset: int) -> list[Near]:
    """k^power times the term at k + offset, on three rungs."""

    def weighted(k: Value) -> Value:
        return ar.multiply(body(ar.add(k, Fraction(offset))), k if power else ONE)

    rungs = (depth // 4, depth // 2, depth)
    return [trends.at_depth(weighted, trends.power_of_two, k, depth) for k in rungs]


def _lengths() -> list[int]:
    doubled = (FIRST_TERMS << k for k in range(8))
    return [count for count in doubled if count <= MAX_TERMS]


def _tail(
    body: Body, terms: list[Value], start: int, floor: float
) -> Callable[[int], Value] | None:
    """The way to the sum from `start` on, if one applies already."""
    last = terms[-NEGLIGIBLE_RUN:]
    if max(map(height, last)) + abs(start).bit_length() <= floor:
        return lambda depth: _converging(body, depth, 1, lambda: Near(mp.zero, floor))
    if len(terms) < mp.prec or start < len(terms) // 2:
        return None
    alternates = all(ar.centre(a) * ar.centre(b) < 0 for a, b in pairwise(last))
    steps = _differences(body, start, -1 if alternates else 1, floor)
    if steps is None:
        return None
    if alternates:
        return lambda depth: _converging(body, depth, 0, lambda: _euler(steps))
    return lambda depth: _converging(body, depth, 1, lambda: _gregory(body, start, steps, floor))


def _converging(body: Body, depth: int, power: int, tail: Callable[[], Value]) -> Value:
    """The tail, provided that k^power times the term tends to 0, at even k and at odd ones."""
    if not all(trends.vanishes(_far_terms(body, depth, power, offset)) for offset in (0, 1)):
        raise Unsettled
    return tail()


def _is_calm(body: Body, watched: Sequence[Body], start: int, depth: int) -> bool:
    """Whether nothing happens beyond `start`: the terms fall, and no watched part turns or is 0."""
    doublings = range(max(depth // 4 - start.bit_length(), 2))
    places = [Fraction(max(start, 2) // 2 * 2 << k) for k in doublings]
    with mp.workprec(mp.prec + depth):
        for part in watched:
            values = [part(place) for place in places]
            rises = [ar.subtract(b, a) for a, b in pairwise(values)]
            if _changes_sign(values) or _changes_sign(rises):
                return False
        runs = [[body(place + offset) for offset in range(3)] for place in places]
    heights = [max(map(height, run)) for run in runs if not any(map(ar.may_be_zero, run))]
    return all(later <= earlier + 1 for earlier, later in pairwise(heights))


def _changes_sign(values: Sequence[Value]) -> bool:
    return {-1, 1} <= {ar.sign(value) for value in values if not ar.may_be_zero(value)}


def _differences(body: Body, start: int, turn: int, floor: float) -> list[Value] | None:
    """Δ⁰, Δ¹, ... of turn^j·term at `start`, up to the first two that are negligible."""
    steps: list[Value] = []
    diagonal: list[Value] = []
    orders = mp.prec // 2
    with mp.workprec(mp.prec + 2 * orders + 40):
        for order in range(orders):
            newer: list[Value] = [
                near(ar.multiply(body(Fraction(start + order)), turn**order * ONE))
            ]
            for older in diagonal:
                newer.append(ar.subtract(newer[-1], older))
            diagonal = newer
            steps.append(diagonal[-1])
            if order and max(map(height, steps[-2:])) <= floor:
                return steps
            if order > 4 and height(steps[-1]) >= height(steps[-5]):
                break
    return None


def _euler(steps: list[Value]) -> Value:
    """Σ (−1)^j g(j) = Σ (−1)^m Δᵐg(0) / 2^(m+1)."""
    terms = (ar.multiply(step, Fraction(-1, 2) ** m / 2) for m, step in enumerate(steps))
    return ar.add(*terms, Near(mp.zero, height(steps[-1])))


def _gregory(body: Body, start: int, steps: list[Value], floor: float) -> Value:
    """Σ f(j) = ∫ f + Σ G(m+1) Δᵐf(0), if f is smooth between the whole numbers too."""
    weight, newton = ONE, []
    for m, step in enumerate(steps):
        newton.append(ar.multiply(step, weight))
        weight *= (BETWEEN - m) / (m + 1)
    with mp.workprec(mp.prec + 40):
        if height(ar.subtract(ar.add(*newton), body(start + BETWEEN))) > floor + GUARD_BITS // 2:
            raise Unsettled

    def stretched(x: Value) -> Value:
        return body(ar.multiply(x, Fraction(start)))

    area = integrate_piece(stretched, lambda: ONE, lambda: ar.infinity(1), splits=0)
    ends = (ar.multiply(step, _gregory_coefficient(m + 1)) for m, step in enumerate(steps))
    return ar.add(ar.multiply(area, Fraction(start)), *ends, Near(mp.zero, height(steps[-1])))


@cache
def _gregory_coefficient(n: int) -> Fraction:
    """Of xⁿ in x / log(1 + x)."""
    if n == 0:
        return ONE
    earlier = [_gregory_coefficient(k) for k in range(n)]
    return -sum((g * Fraction((-1) ** (n - k), n - k + 1) for k, g in enumerate(earlier)), ar.ZERO)
