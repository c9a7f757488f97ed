"""Boxes of exact numbers, and where to cut them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ...expressions.walks import symbols_of
from ..balls import BallEvaluator


class Span(NamedTuple):
    """The numbers between two exact ends. An infinite end is open."""

    low: sp.Expr
    high: sp.Expr
    low_open: bool = False
    high_open: bool = False

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        return self.low, self.high

    def end(self, side: int) -> sp.Expr:
        """The lower end for side 1, from which the span lies upwards, and the upper for −1."""
        return self.low if side > 0 else self.high

    def is_open(self, side: int) -> bool:
        return self.low_open if side > 0 else self.high_open

    def closed(self, side: int) -> "Span":
        return self._replace(low_open=False) if side > 0 else self._replace(high_open=False)

    def halves(self) -> tuple["Span", "Span"]:
        cut = middle(self)
        return self._replace(high=cut, high_open=False), self._replace(low=cut, low_open=False)


class Box(dict[sp.Symbol, Span]):
    """A span for each symbol. It is never changed, so it can be a key."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def having(self, symbol: sp.Symbol, span: Span) -> "Box":
        """This box with another span for one symbol."""
        return Box({**self, symbol: span})

    def at(self, symbol: sp.Symbol, value: sp.Expr) -> "Box":
        """The face on which a symbol has one value."""
        return self.having(symbol, Span(value, value))

    def of(self, *expressions: sp.Expr) -> "Box":
        """The spans of the symbols in these formulas."""
        needed = frozenset().union(*map(symbols_of, expressions))
        return Box({symbol: span for symbol, span in self.items() if symbol in needed})

    def centre(self) -> "Box":
        return Box({symbol: Span(middle(span), middle(span)) for symbol, span in self.items()})

    def pinned(self) -> dict[sp.Symbol, sp.Expr]:
        """The values of the symbols whose span is one point."""
        return {symbol: span.low for symbol, span in self.items() if span.is_point}


@lru_cache(maxsize=4096)
def fraction(number: sp.Expr) -> Fraction:
    """An end of a span: exactly if it is rational, and to 150 digits otherwise."""
    if number.is_Rational:
        return Fraction(number.p, number.q)
    return _centre(BallEvaluator(bits=512)(number))


def _centre(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


@lru_cache(maxsize=4096)
def narrowness(span: Span) -> int:
    """About how many bits it takes to tell the ends apart, or them from 0."""
    if span.is_point or span.low.is_infinite or span.high.is_infinite:
        return 0
    low, high = fraction(span.low), fraction(span.high)
    return int(max(Fraction(1), abs(low)) / (high - low)).bit_length()


@lru_cache(maxsize=4096)
def middle(span: Span) -> sp.Expr:
    """A simple number inside the span, at which to try a formula and to cut."""
    if span.is_point:
        return span.low
    if span.low == -sp.oo:
        return -middle(Span(-span.high, sp.oo)) if span.high != sp.oo else sp.S.Zero
    low = fraction(span.low)
    if span.high == sp.oo:
        return sp.Integer(0 if low < 0 else max(1, math.ceil(4 * low)))
    high = fraction(span.high)
    if low < 0 < high:
        return sp.S.Zero
    for number in _simple_numbers(low, high, narrowness(span)):
        if number not in (span.low, span.high) and low < fraction(number) < high:
            return number
    if 0 < 16 * low < high:
        centre = low * math.isqrt(int(high / low))
        return _shortest(centre * 3 / 4, centre * 3 / 2)
    return _shortest((5 * low + 3 * high) / 8, (3 * low + 5 * high) / 8)


def _shortest(low: Fraction, high: Fraction) -> sp.Rational:
    """The decimal with the fewest digits between two numbers."""
    width = high - low
    step = Fraction(10) ** math.ceil(math.log10(width.numerator) - math.log10(width.denominator))
    while not low <= (found := round((low + high) / 2 / step) * step) <= high:
        step /= 10
    return sp.Rational(found.numerator, found.denominator)


def _simple_numbers(low: Fraction, high: Fraction, bits: int) -> Iterator[sp.Expr]:
    """Numbers too simple to lie in so narrow a span by chance.

    The two sides of an inequality tend to touch at such a number, where only an exact test decides.
    """
    if bits < 8:
        return
    centre = (low + high) / 2
    yield sp.Rational(centre.limit_denominator(2 ** (bits // 2 - 2)))
    if 24 < bits < 40:
        with ctx.workprec(64):
            x, side = arb(float(centre)), 1 if centre > 0 else -1
            images = [(x / arb.pi(), lambda q: q * sp.pi), (x * x, lambda q: side * sp.sqrt(q))]
            images += [(x.exp(), sp.log), (x.log(), sp.exp)]
        for image, back in images:
            if 0.01 < abs(image) < 10_000:
                yield back(sp.Rational(_centre(image).limit_denominator(100)))
