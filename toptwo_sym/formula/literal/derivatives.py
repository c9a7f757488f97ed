"""Derivatives as difference quotients, with a tiny step and a precision raised to match.

The quotient is taken over several windows on both sides of the point. Their spread is the error,
and a spread that does not shrink with the step is a kink.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from mpmath import mp

from . import arithmetic as ar
from .arithmetic import Near, Value, near, size
from .outcomes import Undefined, Unsettled

Body = Callable[[Value], Value]
MAX_BITS = 12_000


def derivative(body: Body, point: Callable[[], Value], order: int) -> Value:
    x = near(point()).centre
    fineness = mp.prec - 16 - (int(min(size(x), 0)) if x else 0)
    slope, spread = _quotient(body, point, order, fineness)
    if spread > max(size(slope.centre) - mp.prec // 2, slope.error + 4):
        coarse = spread
        slope, spread = _quotient(body, point, order, fineness + mp.prec)
        if spread > max(coarse - 2, slope.error + 4):
            raise Undefined
    return ar.rounded(+slope.centre, max(slope.error, spread))


def _quotient(
    body: Body, point: Callable[[], Value], order: int, fineness: int
) -> tuple[Near, float]:
    """The quotient with the step 2^−fineness, and the size of its spread."""
    if (bits := mp.prec + order * fineness) > MAX_BITS:
        raise Unsettled
    with mp.workprec(bits):
        x, step = point(), Fraction(1, 2**fineness)
        middle = body(x)

        def side(direction: int, count: int) -> list[Value]:
            return [body(ar.add(x, direction * j * step)) for j in range(1, count + 1)]

        try:
            above = side(1, order + 1)
        except Undefined:
            values = [*reversed(side(-1, order + 1)), middle]
        else:
            try:
                values = [*reversed(side(-1, order)), middle, *above]
            except Undefined:
                values = [middle, *above]
        for _ in range(order):
            values = [ar.divide(ar.subtract(b, a), step) for a, b in pairwise(values)]
        centres, errors = zip(*map(near, values), strict=True)
        return Near(centres[0], max(errors)), size(max(centres) - min(centres))
