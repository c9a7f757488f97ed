"""Derivatives as difference quotients, with a tiny step and a precision raised to match.

The quotients over neighbouring windows lie nearly on a line, which is evaluated at the point.
Their second difference, the *bend*, estimates the error. If it does not shrink with the step, the
function has a kink there.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from mpmath import mp

from . import arithmetic as ar
from .arithmetic import Near, Value, near, size
from .failures import Imprecise, Undefined, Unsettled
from .scanning import Body

LARGE_SIZE = 24
MAX_BITS = 12_000


def derivative(body: Body, point: Value, order: int) -> Near:
    x = ar.centre(point)
    if size(x) > LARGE_SIZE:  # most functions vary slowly far out, and a longer step is cheaper
        with suppress(Undefined):
            slope, bend = _quotient(body, point, order, mp.prec // 2 - int(size(x)))
            if bend < max(size(slope.centre) - 3 * mp.prec // 4, slope.error + 4):
                return ar.rounded(+slope.centre, max(slope.error, bend))
    fineness = mp.prec // 2 - (int(min(size(x), 0)) if x else 0)
    slope, bend = _quotient(body, point, order, fineness)
    if bend > max(size(slope.centre) - mp.prec // 2, slope.error + 4):
        coarse = bend
        if _uncertainty(point) > ar.SIZE_OF_ZERO and bend > -mp.prec // 4:
            raise Imprecise  # a kink too near to tell from the point
        slope, bend = _quotient(body, point, order, fineness + mp.prec)
        if bend > max(coarse - 2, slope.error + 4):
            raise Undefined
    return ar.rounded(+slope.centre, max(slope.error, bend))


def _quotient(body: Body, point: Value, order: int, fineness: int) -> tuple[Near, float]:
    """The derivative from the step 2^−fineness, and the size of the bend."""
    x = ar.frozen(point)
    if (bits := mp.prec + order * max(fineness, mp.prec // 2)) > MAX_BITS:
        raise Unsettled
    with mp.workprec(bits):
        step = Fraction(1, 2) ** fineness
        first, values = _stencil(lambda j: body(ar.add(x, j * step) if j else x), order)
        quotients = [
            ar.divide(difference, step**order) for difference in _differences(values, order)
        ]
        [rise] = _differences(quotients[:2], 1)
        slope = near(ar.subtract(quotients[0], ar.multiply(rise, first + Fraction(order, 2))))
        bend = max(size(ar.centre(difference)) for difference in _differences(quotients, 2))
        error = max(slope.error, size(ar.centre(rise)) + fineness + _uncertainty(point))
        return Near(slope.centre, error), bend + order


def _uncertainty(point: Value) -> float:
    return point.error if isinstance(point, Near) else ar.SIZE_OF_ZERO


def _stencil(at: Callable[[int], Value], order: int) -> tuple[int, list[Value]]:
    """The first step, and the values from there on: on both sides, or on the one that has any."""
    middle = at(0)
    try:
        above = [at(j) for j in range(1, order + 2)]
    except Undefined:
        return -order - 2, [*map(at, range(-order - 2, 0)), middle]
    try:
        return -order, [*map(at, range(-order, 0)), middle, *above]
    except Undefined:
        return 0, [middle, *above, at(order + 2)]


def _differences(values: list[Value], order: int) -> list[Value]:
    for _ in range(order):
        values = [ar.subtract(b, a) for a, b in pairwise(values)]
    return values
