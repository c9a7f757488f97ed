"""Rates of growth as L → ∞: monomials Lᵏ exp(Σ eᵢ mᵢ), where each mᵢ is a growing monomial.

With t = e^L or t = e^−L they hold all powers of t, of log t and of exp(t), nested at will.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from ...functions.incomplete_gamma import real_expint
from ..evaluator import Evaluator
from ..exactness import is_exactly_zero, is_small_fraction


class UnsettledError(Exception):
    """The behaviour at an end is not known, at least from this far away."""


@dataclass(frozen=True, eq=False)
class Inexact:
    """A constant, which can cancel by its formula. Without one it is vague: any function of L
    with values in the ball.
    """

    ball: arb
    formula: Callable[[], sp.Expr] | None = None
    evaluator: Evaluator | None = None

    def _join(self, other: "Number", ball: arb, operation: type[sp.Expr]) -> "Inexact":
        if is_vague(self) or is_vague(other):
            return Inexact(ball)
        return Inexact(ball, lambda: operation(formula_of(self), formula_of(other)), self.evaluator)

    def __add__(self, other: "Number") -> "Number":
        total = self._join(other, self.ball + ball_of(other), sp.Add)
        if total.formula and total.evaluator and total.ball.contains(0):
            return ZERO if is_exactly_zero(total.evaluator, total.formula()) else total
        return total

    def __mul__(self, other: "Number") -> "Number":
        return ZERO if other == 0 else self._join(other, self.ball * ball_of(other), sp.Mul)

    def __neg__(self) -> "Number":
        return self * fmpq(-1)

    __radd__, __rmul__ = __add__, __mul__


Number = Any  # an fmpq or an Inexact
ZERO, UNIT = fmpq(0), fmpq(1)


def number(ball: arb, formula: Callable[[], sp.Expr] | None, evaluator: Evaluator) -> Number:
    if not ball.is_finite():
        raise UnsettledError
    if is_small_fraction(ball):
        return ball.fmpq()
    if formula and ball.contains(0) and is_exactly_zero(evaluator, formula()):
        return ZERO
    return Inexact(ball, formula, evaluator)


def is_vague(value: Number) -> bool:
    return isinstance(value, Inexact) and value.formula is None


def ball_of(value: Number) -> arb:
    return value.ball if isinstance(value, Inexact) else arb(value)


def formula_of(value: Number) -> sp.Expr:
    if isinstance(value, Inexact) and value.formula:
        return value.formula()
    return sp.Rational(int(value.p), int(value.q))


def sign(value: Number) -> int:
    if isinstance(value, Inexact):
        value = value.ball
        if value.contains(0):
            raise UnsettledError
    return (value > 0) - (value < 0)


def _order(first: Number, second: Number) -> int:
    if first is second:
        return 0
    if type(first) is type(second) is fmpq:
        return (first > second) - (first < second)
    a, b = ball_of(first), ball_of(second)
    return sign(first + -second) if a.overlaps(b) else (a > b) - (a < b)


class Monomial(NamedTuple):
    power: Number
    scales: "Terms"


Terms = tuple[tuple[Monomial, Number], ...]  # a sum, with the fastest monomial first
ONE, L = Monomial(ZERO, ()), Monomial(UNIT, ())


def exponential(rate: int) -> Monomial:
    return Monomial(ZERO, ((L, fmpq(rate)),))


def compare(a: Monomial, b: Monomial) -> int:
    """1, 0 or −1 as a/b grows, is 1 or vanishes."""
    if a is b:
        return 0
    for (m, e), (n, f) in zip(a.scales, b.scales, strict=False):
        if faster := compare(m, n):
            return sign(e) if faster > 0 else -sign(f)
        if larger := _order(e, f):
            return larger
    shared = min(len(a.scales), len(b.scales))
    if len(a.scales) != len(b.scales):
        return sign(a.scales[shared][1]) if a.scales[shared:] else -sign(b.scales[shared][1])
    return _order(a.power, b.power)


def add(first: Terms, second: Terms) -> Terms:
    merged, i, j = [], 0, 0
    while i < len(first) and j < len(second):
        order = compare(first[i][0], second[j][0])
        if order:
            merged.append(first[i] if order > 0 else second[j])
        elif (total := first[i][1] + second[j][1]) != 0:
            merged.append((first[i][0], total))
        i, j = i + (order >= 0), j + (order <= 0)
    return (*merged, *first[i:], *second[j:])


def times(a: Monomial, b: Monomial) -> Monomial:
    if a is ONE or b is ONE:
        return b if a is ONE else a
    return Monomial(a.power + b.power, add(a.scales, b.scales))


def raised(a: Monomial, exponent: Number) -> Monomial:
    if a is ONE or exponent == 0:
        return ONE
    return Monomial(a.power * exponent, tuple((m, e * exponent) for m, e in a.scales))


def over(a: Monomial, b: Monomial) -> Monomial:
    return times(a, raised(b, -UNIT))


def span(small: Monomial, start: arb) -> arb:
    """A ball with all values of a vanishing monomial for L ≥ start ≥ e."""
    power = ball_of(small.power)
    if not small.scales:
        return arb(0).union(start**power)
    (lead, rate), *others = small.scales
    slope = ball_of(rate) + sum(ball_of(e) * span(over(m, lead), start) for m, e in others)
    factor = start**power if power <= 0 else arb(1)
    if not power <= 0:
        if compare(lead, L) == 0 and slope < 0:
            peak = start.max(power.upper() / -slope.upper())
            return arb(0).union(peak ** power.upper() * (slope.upper() * peak).exp())
        if compare(lead, L) <= 0:
            raise UnsettledError
        slope += power.upper() * start.log() / start * span(over(L, lead), start)
    if not slope < 0:
        raise UnsettledError
    least = 1 / span(over(ONE, lead), start).upper()
    return arb(0).union(factor * (slope.upper() * least).exp())


def integral(monomial: Monomial, start: arb) -> arb:
    """Over L ≥ start, of a monomial that vanishes faster than 1/L."""
    power = ball_of(monomial.power)
    if not monomial.scales:
        return start ** (power + 1) / -(power + 1)
    (lead, rate), *others = monomial.scales
    if not others and compare(lead, L) == 0:
        return start ** (power + 1) * real_expint(-power, -ball_of(rate) * start)
    if compare(slower := times(monomial, exponential(1)), ONE) < 0:
        return span(slower, start) * (-start).exp()
    return span(times(monomial, Monomial(fmpq(2), ())), start) / start
