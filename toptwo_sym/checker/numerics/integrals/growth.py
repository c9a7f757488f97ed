"""Rates of growth as L → ∞: monomials Lᵏ (log L)ʲ exp(Σ eᵢ mᵢ), each mᵢ faster than log L.

With t = e^L or t = e^−L they hold all powers of t, log t, log log t and exp(t), nested at will.
They are positive, closed under products and powers, and ordered by growth (Hardy, Orders of
Infinity, 1910). This module compares them, and bounds their values and integrals beyond a given L.

Each decision on a coefficient or an exponent is told to its evaluator, as a side condition.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from ...expressions.walks import symbols_of
from ...functions.incomplete_gamma import real_expint
from ..evaluator import Evaluator
from ..exactness import is_exactly_zero, is_small_fraction, to_rational

_MAX_OPERATIONS = 300
_MAX_EXTREMES = 16


class UnsettledError(Exception):
    """The behaviour at an end is not known. It may be known from a start further out."""


@dataclass(frozen=True, eq=False)
class Inexact:
    """A coefficient or exponent that is known to lie in a ball.

    With a `formula` it is a constant, and a sum of such can be shown to be exactly 0. Without one
    it is varying: some function of L with values in the ball, such as a remainder or sin(t).
    """

    ball: arb
    formula: Callable[[], sp.Expr] | None = None
    evaluator: Evaluator | None = None
    operations: int = 0
    """The sums and products that the formula was built by, whose number can grow exponentially."""
    extremes: Callable[[], Iterable[sp.Expr]] | None = None
    """While side conditions are recorded: between which formulas a varying number ends up."""

    def _combined(self, other: "Number", ball: arb, operation: type[sp.Expr]) -> "Inexact":
        if is_varying(self) or is_varying(other):
            return varying(ball, _recorder(self) or _recorder(other), operation, self, other)
        operations = 1 + self.operations + (other.operations if isinstance(other, Inexact) else 0)
        return Inexact(
            ball, lambda: operation(formula_of(self), formula_of(other)), self.evaluator, operations
        )

    def __add__(self, other: "Number") -> "Number":
        total = self._combined(other, self.ball + ball_of(other), sp.Add)
        is_short = total.operations <= _MAX_OPERATIONS
        if total.formula and total.evaluator and is_short and total.ball.contains(0):
            return ZERO if _vanishes(total) else total
        return total

    def __mul__(self, other: "Number") -> "Number":
        return ZERO if other == 0 else self._combined(other, self.ball * ball_of(other), sp.Mul)

    def __neg__(self) -> "Number":
        return self * fmpq(-1)

    __radd__, __rmul__ = __add__, __mul__


Number = Any  # an int, an fmpq or an Inexact
ZERO, UNIT = fmpq(0), fmpq(1)


def number(ball: arb, formula: Callable[[], sp.Expr] | None, evaluator: Evaluator) -> Number:
    """A fraction if the ball is exact or the formula is shown to be 0, and else an `Inexact`.

    A formula in the parameters that are recorded stays a formula.
    """
    is_recorded = False
    if formula and evaluator.parameters:
        is_recorded = not evaluator.parameters.isdisjoint(symbols_of(formula()))
        evaluator.note_value(formula())
    if not ball.is_finite():
        raise UnsettledError
    if is_small_fraction(ball) and not is_recorded:
        return ball.fmpq()
    value = Inexact(ball, formula, evaluator)
    return ZERO if formula and ball.contains(0) and _vanishes(value) else value


def _vanishes(value: Inexact) -> bool:
    """For a constant whose ball holds 0. A recording decides no claim, so it needs no proof."""
    assert value.evaluator is not None
    if value.evaluator.parameters:
        return value.ball.rad() < arb(2) ** (-value.evaluator.bits // 2)
    return is_exactly_zero(value.evaluator, formula_of(value))


def varying(
    ball: arb, evaluator: Evaluator | None, function: Callable[..., sp.Expr], *arguments: Number
) -> Inexact:
    """A varying number in the ball, which in the end is near the function of these arguments."""
    if evaluator is None or not evaluator.parameters:
        return Inexact(ball)

    def extremes() -> set[sp.Expr]:
        return {function(*corner) for corner in product(*map(_extremes, arguments))}

    return Inexact(ball, None, evaluator, extremes=extremes)


def _extremes(value: Number) -> list[sp.Expr]:
    if not is_varying(value):
        return [formula_of(value)]
    if value.extremes:
        return sorted(value.extremes(), key=sp.default_sort_key)[:_MAX_EXTREMES]
    ends = (value.ball.lower(), value.ball.upper()) if value.ball.is_finite() else ()
    return [to_rational(end).limit_denominator(1000) for end in ends]


def _recorder(value: Number) -> Evaluator | None:
    evaluator = value.evaluator if isinstance(value, Inexact) else None
    return evaluator if evaluator and evaluator.parameters else None


def note_sign(value: Number) -> None:
    """Tell that what follows needs the number to stay away from 0."""
    if recorder := _recorder(value):
        for formula in _extremes(value):
            recorder.note_sign(formula)


def is_varying(value: Number) -> bool:
    """Whether the number may depend on L."""
    return isinstance(value, Inexact) and value.formula is None


def ball_of(value: Number) -> arb:
    return value.ball if isinstance(value, Inexact) else arb(value)


def formula_of(value: Number) -> sp.Expr:
    """The exact value of a number that is not varying."""
    if isinstance(value, Inexact) and value.formula:
        return value.formula()
    return sp.Rational(int(value.numerator), int(value.denominator))


def sign(value: Number) -> int:
    """1, 0 or −1. Raises `UnsettledError` if the sign is not certain."""
    if isinstance(value, Inexact):
        note_sign(value)
        value = value.ball
        if value.contains(0):
            raise UnsettledError
    return (value > 0) - (value < 0)


def _compare_numbers(first: Number, second: Number) -> int:
    if first is second:
        return 0
    if type(first) is type(second) is fmpq:
        return (first > second) - (first < second)
    a, b = ball_of(first), ball_of(second)
    if a.overlaps(b) or _recorder(first) or _recorder(second):
        return sign(first + -second)
    return (a > b) - (a < b)


class Monomial(NamedTuple):
    """L^power · (log L)^log_power · exp(Σ e·m), over the pairs (m, e) of `scales`."""

    power: Number
    scales: "Terms"
    log_power: Number = ZERO


Terms = tuple[tuple[Monomial, Number], ...]  # a sum, with the fastest monomial first
ONE, L = Monomial(ZERO, ()), Monomial(UNIT, ())
LOG_L = Monomial(ZERO, (), UNIT)


def exponential(rate: int) -> Monomial:
    """exp(rate · L)."""
    return Monomial(ZERO, ((L, fmpq(rate)),))


def compare(a: Monomial, b: Monomial) -> int:
    """1, 0 or −1 as a/b grows, is 1 or vanishes.

    log(a/b) is a sum of growing monomials plus multiples of log L and log log L, which are slower.
    So the fastest scale in which a and b differ decides, then the power of L, then that of log L.
    """
    if a is b:
        return 0
    for (m, e), (n, f) in zip(a.scales, b.scales, strict=False):
        if faster := compare(m, n):
            return sign(e) if faster > 0 else -sign(f)
        if larger := _compare_numbers(e, f):
            return larger
    shared = min(len(a.scales), len(b.scales))
    for monomial, side in ((a, 1), (b, -1)):
        if len(monomial.scales) > shared:
            _, rate = monomial.scales[shared]
            return side * sign(rate)
    return _compare_numbers(a.power, b.power) or _compare_numbers(a.log_power, b.log_power)


def add(first: Terms, second: Terms) -> Terms:
    """The sum, with like terms gathered."""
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
    return Monomial(a.power + b.power, add(a.scales, b.scales), a.log_power + b.log_power)


def raised(a: Monomial, exponent: Number) -> Monomial:
    if a is ONE or exponent == 0:
        return ONE
    scales = tuple((m, e * exponent) for m, e in a.scales)
    return Monomial(a.power * exponent, scales, a.log_power * exponent)


def over(a: Monomial, b: Monomial) -> Monomial:
    return times(a, raised(b, -UNIT))


def _without_log(monomial: Monomial, start: arb) -> tuple[arb, Monomial]:
    """C and a monomial w without a power of log L, such that monomial ≤ C·w for L ≥ start ≥ e.

    Put u = log L and v = log(start). For j ≤ 0, uʲ ≤ vʲ. For j > 0 the concave log u lies below
    its tangent at v, so that uʲ ≤ vʲ (L/start)^(j/v).
    """
    j, v = ball_of(monomial.log_power).upper(), start.log()
    if j <= 0:
        return v**j, Monomial(monomial.power, monomial.scales)
    extra = (j / v).upper()
    return v**j / start**extra, Monomial(monomial.power + extra.fmpq(), monomial.scales)


def _peak(power: arb, rate: arb, start: arb) -> arb:
    """Bounds uᵏ exp(s·u) over u ≥ start ≥ 1, for s < 0: it rises up to u = −k/s, and then falls."""
    power, rate = power.upper(), rate.upper()
    highest = start.max(power / -rate)
    return arb(0).union(highest**power * (rate * highest).exp())


def range_beyond(small: Monomial, start: arb) -> arb:
    """A ball with all values of a vanishing monomial for L ≥ start ≥ e.

    The monomial is positive, so only an upper bound is needed. Without scales it is uʲ exp(k·u) in
    u = log L. Otherwise the power of log L is bounded first. Let m be the fastest scale, and write
    the rest as Lᵏ exp(s·m), with s = e₁ + Σ eᵢ mᵢ/m. Each mᵢ/m vanishes, so recursion encloses s,
    which must be negative. Then:

        k ≤ 0:          Lᵏ ≤ startᵏ.
        k > 0, m = Lᵃ:  it is u^(k/a) exp(s·u) in u = Lᵃ.
        k > 0 else:     Lᵏ = exp(m · k · log(L)/m), which is added to s. Here log(L)/m vanishes.

    Last, exp(s·m) ≤ exp(sup s · inf m), where inf m = 1/sup(1/m).
    """
    power = ball_of(small.power)
    if small.log_power != 0:
        if not small.scales and power < 0:
            return _peak(ball_of(small.log_power), power, start.log())
        if not (small.scales or ball_of(small.log_power) < 0):
            raise UnsettledError
        factor, larger = _without_log(small, start)
        return factor * range_beyond(larger, start)
    if not small.scales:
        return arb(0).union(start**power)
    (lead, rate), *others = small.scales
    slope = ball_of(rate) + sum(ball_of(e) * range_beyond(over(m, lead), start) for m, e in others)
    factor = start**power if power <= 0 else arb(1)
    if not power <= 0:
        if not lead.scales and lead.log_power == 0 and slope < 0:
            degree = ball_of(lead.power).lower()
            return _peak(power / degree, slope, start**degree)
        slope += power.upper() * range_beyond(over(LOG_L, lead), start)
    if not slope < 0:
        raise UnsettledError
    least = 1 / range_beyond(over(ONE, lead), start).upper()
    return arb(0).union(factor * (slope.upper() * least).exp())


def integral(monomial: Monomial, start: arb) -> arb:
    """Encloses the integral over L ≥ start ≥ e of a monomial m; not finite unless it converges.

    Lᵏ has an elementary integral, and that of Lᵏ exp(−rL) is start^(k+1) E₋ₖ(r·start), by DLMF
    8.19.3. Any other m is written as (m/w)·w, with w = e^−L if m/w then vanishes, and else with w =
    1/L². Since w > 0, the integral lies in the range of m/w times ∫ w. A power of log L is bounded
    first, except in (log L)ʲ/L, which is elementary too.
    """
    power = ball_of(monomial.power)
    if monomial.log_power != 0:
        if not monomial.scales and monomial.power == -1:
            return integral(Monomial(monomial.log_power, ()), start.log())
        factor, larger = _without_log(monomial, start)
        return arb(0).union(factor * integral(larger, start))
    if not monomial.scales:
        return start ** (power + 1) / -(power + 1) if power < -1 else arb.nan()
    if compare(monomial, ONE) > 0:
        return arb.nan()
    (lead, rate), *others = monomial.scales
    if not others and compare(lead, L) == 0:
        return start ** (power + 1) * real_expint(-power, -ball_of(rate) * start)
    if compare(slower := times(monomial, exponential(1)), ONE) < 0:
        return range_beyond(slower, start) * (-start).exp()
    return range_beyond(times(monomial, Monomial(fmpq(2), ())), start) / start
