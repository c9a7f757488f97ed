"""Moves a counterexample to a point that a reader can check: round, interior and plainly wrong.

The search for a counterexample favours ends and kinks, where the sides barely differ or are huge.
Moving changes no verdict, since each new point is compared as rigorously as the first.
"""

import math
from collections.abc import Callable, Iterator
from typing import Generic, Protocol, TypeVar

import sympy as sp
from flint import arb

from ..claims.domain import Point, Range
from ..claims.statement import Statement
from .trial_points import is_slow

CLEAR = 1e-3
"""A relative difference that shows in the leading digits."""
_TRIALS, _TRIALS_IF_SLOW = 80, 6
_ROUND_DIGITS = 2
_DECADES = 14  # from the width of a range down to the points just inside its ends


class Failure(Protocol):
    @property
    def point(self) -> Point: ...

    @property
    def values(self) -> tuple[arb, arb]: ...


Found = TypeVar("Found", bound=Failure)


def clearest(
    statement: Statement, found: Found, failure_at: Callable[[Point], Found | None]
) -> Found:
    """Round one symbol after another. If the sides are still close, look along each axis."""
    walk = _Walk(statement, found, failure_at)
    for symbol, span in walk.region.ranges.items():
        value = walk.value(symbol)
        if not (span.low < value < span.high and _is_round(value)):
            nearby = [walk.usual(symbol), *_roundings(value, span)]
            walk.move(symbol, nearby, _visibility(walk.found) / 2)
    for symbol, span in walk.region.ranges.items():
        if _visibility(walk.found) < CLEAR:
            walk.move(symbol, _spread(span), CLEAR)
    return walk.found


class _Walk(Generic[Found]):
    def __init__(
        self, statement: Statement, found: Found, failure_at: Callable[[Point], Found | None]
    ) -> None:
        self.found, self.failure_at = found, failure_at
        self.region = statement.domain.regions(statement.formulas)[0]
        self.trials_left = _TRIALS_IF_SLOW if is_slow(statement) else _TRIALS

    def value(self, symbol: sp.Symbol) -> sp.Expr:
        return self.found.point.coordinates[symbol]

    def usual(self, symbol: sp.Symbol) -> sp.Expr:
        return self.region.point({}).coordinates[symbol]

    def move(self, symbol: sp.Symbol, values: list[sp.Expr], least_visibility: float) -> None:
        """Take the first of the values at which the claim fails visibly enough."""
        span, point = self.region.ranges[symbol], self.found.point
        families = self.region.families or ("",)
        name = point.member.name if point.member else ""
        family = next(filter(name.startswith, families), families[0])
        for value in dict.fromkeys(values):
            if self.trials_left and span.low < value < span.high and value != self.value(symbol):
                self.trials_left -= 1
                found = self.failure_at(point.moved(symbol, value, family))
                if found and _visibility(found) >= least_visibility:
                    self.found = found
                    return


def _visibility(found: Failure) -> float:
    """The relative difference of the sides, up to `CLEAR`."""
    first, second = found.values
    if not (first.is_finite() and second.is_finite()):
        return CLEAR
    if first.overlaps(second):
        return 0.0
    first, second = first.mid(), second.mid()
    return min(CLEAR, float(abs(first - second) / (abs(first) + abs(second))))


def _is_round(value: sp.Expr) -> bool:
    """Whether the value has few digits, and is not a hair's breadth from 0."""
    short = sp.Rational(f"{float(value):.{_ROUND_DIGITS}g}")
    return bool(value == short and (value == 0 or abs(value) >= CLEAR))


def _steps(span: Range) -> Iterator[sp.Rational]:
    """…, 1, 0.5, 0.1, 0.05, …, from the width of the range downwards."""
    widest = math.floor(sp.log(span.high - span.low, 10).evalf())
    for exponent in range(widest, widest - _DECADES, -1):
        yield from (sp.Integer(10) ** exponent, sp.Integer(10) ** exponent / 2)


def _roundings(value: sp.Expr, span: Range) -> Iterator[sp.Expr]:
    """The neighbours of the value on ever finer grids, until it lies on one itself."""
    for step in _steps(span):
        below = sp.floor(value / step) * step
        if below == value:
            yield from (value + step, value - step) if value in (span.low, span.high) else ()
            return
        yield from sorted((below, below + step), key=lambda end: abs(end - value))


def _spread(span: Range) -> list[sp.Expr]:
    """Values of few digits across the range."""
    whole = span._replace(usual=None)
    return [whole.generic(fraction, _ROUND_DIGITS) for fraction in (0.5, 0.75, 0.25, 0.95, 0.05)]
