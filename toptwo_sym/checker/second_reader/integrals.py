"""Improper integrals: cut into smooth pieces, with an oscillating tail summed period by period."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, pairwise
from math import comb, lcm

from mpmath import mp, mpf

from . import arithmetic as ar
from .arithmetic import ZERO, Near, Value, near, size
from .failures import Divergent, Imprecise, Undefined, Unsettled
from .quadrature import GUARD_BITS, End, integrate_piece
from .scanning import Body

MAX_HARMONIC = 24


def integrate(body: Body, ends: list[End], phases: Sequence[Body]) -> Value:
    """Over the pieces between the rising `ends`. `phases` are the arguments of sines."""
    if len(ends) == 2 and all(ar.is_infinite(end()) for end in ends):
        ends = [ends[0], lambda: ZERO, ends[1]]
    pieces: list[Value] = []
    floor = ar.SIZE_OF_ZERO
    for start, stop in sorted(
        pairwise(ends), key=lambda limits: any(ar.is_infinite(f()) for f in limits)
    ):
        if ar.is_infinite(start()):
            piece = ar.negate(_half_line(body, stop, start, phases, floor))
        elif ar.is_infinite(stop()):
            piece = _half_line(body, start, stop, phases, floor)
        else:
            piece = integrate_piece(body, start, stop, floor)
        pieces.append(piece)
        floor = max(floor, size(ar.centre(piece)) + GUARD_BITS - mp.prec - 4)
    return ar.add(*pieces)


def decay_point(body: Body, direction: int) -> mpf:
    """Where an integrand has died out, if it does so soon, and else infinity."""
    height = ar.SIZE_OF_ZERO
    for reach in (mp.sqrt(2**k) for k in range(20)):
        with suppress(Undefined, Imprecise):
            here = size(_amplitude(body, direction * reach, direction, 0))
            if here < height - mp.prec:
                return direction * reach
            height = max(height, here)
    return direction * mp.inf


def _half_line(body: Body, start: End, stop: End, phases: Sequence[Body], floor: float) -> Value:
    with mp.workprec(2 * mp.prec):
        period = _period(phases, ar.sign(stop()))
    if period is None or _dies_out(body, ar.centre(start()), period):
        return integrate_piece(body, start, stop, floor)
    return _oscillating(body, start, period)


def _period(phases: Sequence[Body], direction: int) -> mpf | None:
    """The common period, signed, of the phases that are linear far out."""
    rates = []
    for phase in phases:
        a, b, c = (ar.centre(phase(Fraction(direction * k * 10**6))) for k in (1, 2, 3))
        if a != b and size(a + c - 2 * b) < size(b - a) - mp.prec // 2:
            rates.append(abs(b - a) / 10**6)
    if not rates:
        return None
    ratios = [rate / min(rates) for rate in rates]
    simple = [ar.fraction(ratio).limit_denominator(MAX_HARMONIC) for ratio in ratios]
    if any(size(x - ar.centre(y)) > -mp.prec // 2 for x, y in zip(ratios, simple, strict=True)):
        return None
    return direction * 2 * mp.pi * lcm(*(ratio.denominator for ratio in simple)) / min(rates)


def _amplitude(body: Body, start: mpf, period: mpf, periods: int) -> mpf:
    places = (start + period * (periods + offset) for offset in (0.13, 0.29, 0.47, 0.83))
    return max(abs(ar.centre(body(Near(x)))) for x in places)


def _dies_out(body: Body, start: mpf, period: mpf) -> bool:
    first, later = (_amplitude(body, start, period, periods) for periods in (0, 40))
    return size(later) <= size(first) - mp.prec


def _oscillating(body: Body, start: End, period: mpf) -> Value:
    """The integrals over whole periods form a smooth series, whose limit is extrapolated."""
    origin, goal = ar.centre(start()), mp.prec - GUARD_BITS
    far, farther = (_amplitude(body, origin, period, 2**k) for k in (30, 50))
    if farther > far * 0.999:
        raise Divergent
    with mp.workprec(mp.prec * 8 // 5):
        ends: list[End] = [start]
        terms: list[mpf] = []
        limits: list[mpf] = []
        for k in range(1, goal):
            ends.append(lambda x=origin + k * period: Near(x))  # type: ignore[misc]
            terms.append(near(integrate_piece(body, ends[-2], ends[-1])).centre)
            if k < 6:
                continue
            limits.append(terms[0] + _levin(terms[1:]))
            error = size(max(limits[-3:]) - min(limits[-3:]))
            if len(limits) > 2 and error < size(max(map(abs, terms))) - goal:
                if terms[-1] / terms[k // 2] > (k // 2 + 1) / k:
                    break  # too slow to converge, and the transform would sum it all the same
                return ar.rounded(limits[-1], error)
    raise Unsettled


def _levin(terms: list[mpf]) -> mpf:
    """Levin's u transform: the limit if the remainders are k·term times a series in 1/k."""
    if not all(terms):
        raise Unsettled
    n = len(terms) - 1
    weights = [(-1) ** k * comb(n, k) * mpf(k + 1) ** (n - 2) / t for k, t in enumerate(terms)]
    return mp.fdot(weights, accumulate(terms)) / mp.fsum(weights)
