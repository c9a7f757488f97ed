"""Where the sides of an inequality come closest, if bisection could not bound their gap.

A strict one fails where they only touch, which no trial point hits. These are only places to look.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise

import numpy as np
import sympy as sp

from ..claims.domain import Point, Range, Region
from ..claims.statement import Link
from ..expressions.substitution import replace
from . import routes
from .branch_points import solutions
from .critical_points import simplest
from .objections import UnsettledPart

_CELLS, _BITS = 12, 80
_ACCURACY = 1e-7  # of the place of a dip, as a share of the range
_TOUCH = 1e-6  # of the gap at a dip, over that a cell away


def dips(link: Link, region: Region) -> Iterator[Point]:
    """Along each axis and a diagonal. Then raises `UnsettledPart` if strict sides seem to touch."""
    gap, touch = link.large.central - link.small.central, None
    ranges = dict(region.ranges)
    ranges.pop(region.theory.unknown.parameter, None)

    def on_axis(variable: sp.Symbol, value: sp.Expr) -> Point:
        return region.point({variable: value})._replace(edge=True)

    def on_diagonal(share: sp.Expr) -> Point:
        place = {name: span.low + share * (span.high - span.low) for name, span in ranges.items()}
        return region.point(place)._replace(edge=True)

    lines: list[tuple[Callable[[sp.Expr], Point], Range]] = []
    for variable, span in ranges.items():
        others = {symbol: value for symbol, value in region.point({}).values if symbol != variable}
        lines.append((point_at := partial(on_axis, variable), span))
        yield from map(point_at, _around_zeros(replace(gap, others), variable, span))
    if len(ranges) > 1:
        lines.append((on_diagonal, Range(sp.S.Zero, sp.S.One)))
    for line, span in lines:
        for place, touches in _minima(gap, line, span):
            yield line(place)
            touch = touch or (line(place) if touches and link.strict else None)
    if touch:
        raise UnsettledPart.of(f"tell whether the sides are equal{routes.at(touch, 'near')}")


def _around_zeros(gap: sp.Expr, variable: sp.Symbol, span: Range) -> list[sp.Expr]:
    """Those in closed form, which may lie nearer to an end than any trial point, and between."""
    real = (zero for zero in solutions(gap, variable) if zero.is_comparable)
    zeros = sorted(zero for zero in real if span.low < zero < span.high)
    between = [(low + high) / 2 for low, high in pairwise([span.low, *zeros, span.high])]
    return between + zeros if zeros else []


def _minima(
    gap: sp.Expr, point_at: Callable[[sp.Expr], Point], span: Range
) -> Iterator[tuple[sp.Rational, bool]]:
    """The local ones that a coarse grid shows, each with whether the gap all but vanishes there."""
    from scipy.optimize import minimize_scalar

    @cache
    def height(value: float) -> float:
        ball = routes.by_balls(gap, point_at(sp.Rational(value)), _BITS)
        return float(ball) if ball.is_finite() else math.inf

    low, high = map(float, span.ends)
    step = (high - low) * _ACCURACY
    grid = [low + 10 * step, *np.linspace(low, high, _CELLS + 1)[1:-1].tolist(), high - 10 * step]
    for left, middle, right in zip(grid, grid[1:], grid[2:], strict=False):
        if height(middle) <= (rim := min(height(left), height(right))) < math.inf:
            if height(middle) == max(height(left), height(right)):
                continue
            least = minimize_scalar(height, bounds=(left, right), options={"xatol": step / 10})
            place = simplest(sp.Rational(least.x - step), sp.Rational(least.x + step))
            yield place, bool(least.fun < _TOUCH * rim)
