"""A sign that is to be shown on a box, and the tests by which a tactic is chosen for it."""

from typing import NamedTuple

import sympy as sp

from ...expressions.walks import symbols_of
from .enclosures import constant, cost
from .spans import Box, Span
from .terms import Sign


class Task(NamedTuple):
    gap: sp.Expr
    strict: bool
    box: Box
    given: tuple[Sign, ...] = ()
    guesses: int = 0

    def of(self, gap: sp.Expr, strict: bool | None = None) -> "Task":
        return self._replace(gap=gap, strict=self.strict if strict is None else strict)

    def guess(self) -> "Task":
        return self._replace(guesses=self.guesses + 1)

    def without(self, x: sp.Symbol) -> "Task":
        return self._replace(given=tuple(it for it in self.given if x not in symbols_of(it.gap)))


def is_simpler(factors: list[tuple[sp.Expr, int]], gap: sp.Expr) -> bool:
    """Whether the factors are more than a multiple of the formula."""
    varying = [it for it in factors if not it[0].is_Rational]
    if len(varying) != 1:
        return True
    ((factor, power),) = varying
    return power != 1 or cost(factor) + 2 < cost(gap) or not (factor.is_Add or factor == gap)


def is_linear(gap: sp.Expr, x: sp.Symbol) -> bool:
    """Whether the formula is of the first degree in x as written."""
    if gap == x or x not in symbols_of(gap):
        return True
    varying = [it for it in gap.args if x in symbols_of(it)]
    return (gap.is_Add or (gap.is_Mul and len(varying) == 1)) and all(
        is_linear(it, x) for it in varying
    )


def narrowed(span: Span, end: sp.Expr, side: int, strict: bool) -> Span:
    """The part of the span on one side of `end`; all of it if that cannot be told."""
    if end == span.end(side):
        return span._replace(**{"low_open" if side > 0 else "high_open": True}) if strict else span
    if end == span.end(-side):
        return Span(end, end)
    inside = constant(end - span.low, 256).low > 0 or span.low.is_infinite
    if (
        not (inside and (constant(span.high - end, 256).low > 0 or span.high.is_infinite))
        or not constant(end, 256).is_finite
    ):
        return span
    return (
        span._replace(low=end, low_open=strict)
        if side > 0
        else span._replace(high=end, high_open=strict)
    )
