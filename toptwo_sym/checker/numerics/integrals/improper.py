"""Rigorous enclosures of improper integrals.

The range is cut at each singular point, which is then moved to 0 or ∞. Near it the integrand's
expansion is integrated term by term; all the rest is left to Gauss's rule.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import sympy as sp
from flint import acb, arb

from ...expressions.nodes import Operator, Slope, Total
from ...expressions.walks import differentiate, find, put, symbols_of
from ..evaluator import Evaluator
from ..exactness import to_rational
from .double import double_integral
from .expansions import DivergenceError as DivergenceError
from .gauss import Integrand
from .segments import Budget, Segment
from .tails import DivergentTailError, Tail, cut_off

_EFFORT = 150  # evaluations of the integrand for each bit of precision
_MAX_SPLITS = 24
_MAX_TERMS = 100


class _SingularError(Exception):
    """The integrand is singular at an exact point, which is the argument."""


class _Cut(NamedTuple):
    """Where quadrature ends, and the integral beyond."""

    octaves: int
    tail: arb


def integrate(
    outer: Evaluator,
    body: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    splits: int = _MAX_SPLITS,
) -> arb:
    """A ball with the integral of `body` from `low` to `high`; not finite if none is found.

    `outer` binds all other symbols, and `splits` limits the number of singular points inside.
    Raises `DivergenceError` if an end is shown to diverge. It has a direction if all such ends
    agree in sign, and the rest of the integral is finite.
    """
    body = _written_out(outer, body, variable)
    nested = find(body, (sp.Integral, Operator))
    is_expensive = any(variable in symbols_of(node) for node in nested)
    if is_expensive and (total := double_integral(outer, body, variable, low, high)).is_finite():
        return total
    accuracy = arb(2) ** (min(24, outer.bits // 6) - outer.bits)
    budget = Budget(accuracy, 40 if is_expensive else _EFFORT * outer.bits)
    integral = _Integral(Integrand(outer, body, variable, budget), splits)
    try:
        total = integral.between(low, high)
    except DivergenceError:
        if is_expensive:  # an inner integral or series may diverge at a single point
            return arb.nan()
        raise
    if integral.infinite_ends:
        direction = sum(integral.infinite_ends) if total.is_finite() else 0
        raise DivergenceError("an integral diverges", direction)
    return total


def _written_out(outer: Evaluator, body: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """With the derivatives carried out, and short sums term by term."""
    if variable not in symbols_of(body) or not find(body, (Slope, Total)):
        return body
    if isinstance(body, Slope):
        return body.carry_out()
    if (
        isinstance(body, Total)
        and variable not in symbols_of(sp.Tuple(*body.args[1:]))
        and len(indices := outer.indices(body)) <= _MAX_TERMS
    ):
        terms = (put(body.body, body.variable, sp.Integer(k)) for k in indices)
        return sp.Add(*(_written_out(outer, term, variable) for term in terms))
    if isinstance(body, sp.Integral | Operator):
        return body
    return body.func(*(_written_out(outer, part, variable) for part in body.args))


@dataclass(frozen=True)
class _Integral:
    integrand: Integrand
    splits: int
    orientation: int = 1
    infinite_ends: set[int] = field(default_factory=set)
    """The signs of the tails that diverge. Those are left out of the values below."""

    def _reversed(self, low: sp.Expr, high: sp.Expr) -> arb:
        return -replace(self, orientation=-self.orientation).between(high, low)

    def _value(self, node: sp.Expr) -> arb:
        return self.integrand.outer.value(node)

    def _shifted(self, origin: sp.Expr, direction: int, **assumptions: bool) -> "_Integral":
        """The same integrand, as a function of the distance from `origin`."""
        if origin == 0 and direction == 1:
            return self
        distance = sp.Dummy("distance", real=True, **assumptions)
        body = put(self.integrand.body, self.integrand.variable, origin + direction * distance)
        return replace(self, integrand=replace(self.integrand, body=body, variable=distance))

    def between(self, low: sp.Expr, high: sp.Expr) -> arb:
        """Between any two bounds. If their balls overlap, the width times the range encloses it."""
        if low == high and low in (sp.oo, -sp.oo):
            return arb(0)
        if low is sp.oo or high is -sp.oo:
            return self._reversed(low, high)
        if low is -sp.oo:
            middle = sp.S.Zero if high is sp.oo else high
            left = self._shifted(sp.S.Zero, -1).between(-middle, sp.oo)
            return left + self.between(middle, high) if high is sp.oo else left
        start = self._value(low)
        if high is sp.oo and start.is_finite():
            edge = arb(2) ** _octave((2 * start).max(arb(1)))
            return self.between(low, to_rational(edge)) + self._end(edge, outward=True)
        end = self._value(high)
        if not (start.is_finite() and end.is_finite()):
            return arb.nan()
        if end < start:
            return self._reversed(low, high)
        if start < end:
            return self._finite(low, high)
        if self.integrand.outer.signs(high - low) == (0,):
            return arb(0)
        return (end - start) * self._range(start.union(end))

    def _range(self, ball: arb) -> arb:
        return self.integrand.outer.at(self.integrand.body, self.integrand.variable, ball)

    def _finite(self, low: sp.Expr, high: sp.Expr) -> arb:
        start, end = self._value(low), self._value(high)
        at_start, at_end = self._is_singular(start, end), self._is_singular(end, start)
        if at_start and at_end:
            middle = (low + high) / 2
            return self._from_singular(low, 1, middle - low) + self._from_singular(
                high, -1, high - middle
            )
        if at_start or at_end:
            origin, direction = (low, 1) if at_start else (high, -1)
            return self._from_singular(origin, direction, high - low)
        return self._regular(start, end)

    def _is_singular(self, point: arb, towards: arb) -> bool:
        """Whether to expand at a point. A wrong answer can only cost the result its accuracy."""
        step = (towards.mid() - point.mid()) * arb(2) ** -(self.integrand.outer.bits // 2)
        inside = sorted((point.mid() + k * step).mid() for k in (1, 2))
        body = self.integrand.branch(Segment(inside[0], inside[1], {}))
        if not self._range(point).is_finite():
            return True
        if body is None:
            return False
        return not self.integrand.bound(body, acb(point)).is_finite()

    def _from_singular(self, origin: sp.Expr, direction: int, length: sp.Expr) -> arb:
        """Over `length` from a singular point: quadrature down to a power of two, then the tail."""
        moved, reach = self._shifted(origin, direction, positive=True), self._value(length)
        if not reach > 0:
            return arb.nan()
        edge = arb(2) ** min(0, _octave(reach.lower()) - 1)
        return moved._regular(edge, reach) + moved._end(edge, outward=False)

    def _regular(self, start: arb, end: arb) -> arb:
        """Between two balls. Singular points that turn up on the way become ends."""
        low, high = start.mid(), end.mid()
        slivers = [
            (ball - ball.mid()) * self._range(ball) for ball in (start, end) if not ball.is_exact()
        ]
        total = self.integrand.budget.record(sum(slivers, arb(0)))  # each is a ball about 0
        if not (total.is_finite() and low < high):
            return total
        try:
            return total + self.integrand.integral(low, high, partial(self._inspect, low, high))
        except _SingularError as found:
            if self.splits == 0 or self.integrand.budget.effort <= 0:
                return arb.nan()
            point, rest = found.args[0], replace(self, splits=self.splits - 1)
        return (
            total + rest.between(to_rational(low), point) + rest.between(point, to_rational(high))
        )

    def _inspect(self, low: arb, high: arb, segment: Segment) -> None:
        """Raises `_SingularError` if an exact singular point is found in the segment."""
        for point in _singular_candidates(self.integrand, segment) if segment.depth > 2 else ():
            ball = self._value(point)
            sides = (segment.low - 1, segment.high + 1)
            inside = low <= ball <= high and not (ball < segment.low or ball > segment.high)
            if inside and any(self._is_singular(ball, side) for side in sides):
                raise _SingularError(point)

    def _end(self, edge: arb, outward: bool) -> arb:
        """From a power of two to 0 or ∞."""
        end = self
        if (power := self._speeding_power()) > 1:
            end, edge = self._substituted(edge, power), arb(1)
        try:
            return end._end_by_expansion(edge, outward)
        except DivergentTailError as tail:
            self.infinite_ends.add(self.orientation * tail.direction)
            return end._regular(*sorted((edge, Tail(end.integrand, outward).point(tail.octaves))))

    def _speeding_power(self) -> int:
        """An n for which t = uⁿ speeds up the slowest power: exp(−t^0.01) takes 700 octaves."""
        body, variable = self.integrand.body, self.integrand.variable
        inner = (part for part in find(body, (sp.Add, sp.exp)) if variable in symbols_of(part))
        powers = {power for part in inner for power in find(part, sp.Pow)}
        sizes = (
            abs(self._value(power.exp))
            for power in powers
            if variable in symbols_of(power.base) - symbols_of(power.exp)
        )
        return max((2 ** _octave(0.5 / size) for size in sizes if 2**-20 < size < 0.2), default=1)

    def _substituted(self, edge: arb, power: int) -> "_Integral":
        """After t = edge · uⁿ, which takes the edge to 1 and keeps 0 and ∞."""
        root, scale = sp.Dummy("root", positive=True), to_rational(edge)
        body = put(self.integrand.body, self.integrand.variable, scale * root**power)
        rate = scale * power * root ** (power - 1)
        terms = sp.Add.make_args(sp.expand_power_base(body))
        body = sp.Add(*(sp.powsimp(term * rate, combine="exp") for term in terms))
        return replace(self, integrand=replace(self.integrand, body=body, variable=root))

    def _end_by_expansion(self, edge: arb, outward: bool) -> arb:
        """With as many terms in the expansion as it takes to keep Gauss's part short."""
        tail, budget = Tail(self.integrand, outward), self.integrand.budget
        first = reached = abs(_octave(edge))
        total, best = arb(0), None

        def advance(octaves: int) -> arb:
            ends = sorted(tail.point(count) for count in (reached, octaves))
            return self._regular(*ends) if octaves > reached else arb(0)

        for order, start, enclose in tail.enclosures(first):
            if best is None:  # the size of the integral sets the tolerance
                total, reached = advance(start), start
            cut, rest = cut_off(enclose, max(start, reached), tail.farthest, budget)
            if best is None or (cut, rest.rad()) < (best.octaves, best.tail.rad()):
                best = _Cut(cut, rest)
            if not total.is_finite() or best.octaves - reached <= 2.5 * order:
                break
        if best is None or not total.is_finite():
            return arb.nan()
        return total + budget.record(best.tail) + advance(best.octaves)


def _octave(x: arb) -> int:
    """The least n with x ≤ 2ⁿ."""
    mantissa, exponent = x.upper().man_exp()
    return int(exponent) + (int(mantissa) - 1).bit_length()


def _singular_candidates(integrand: Integrand, segment: Segment) -> Iterator[sp.Expr]:
    """Exact points that may be singular: zeros of linear parts, and simple numbers nearby."""
    variable = integrand.variable
    yield sp.S.Zero
    for part in sp.ordered(find(integrand.body, sp.Add)):
        if variable in symbols_of(part) and part.is_polynomial(variable):
            slope = differentiate(part, variable)
            if variable not in symbols_of(slope):
                yield -put(part, variable, sp.S.Zero) / slope
    x = float(segment.ball.mid())
    if segment.depth < 16 or not 1e-6 < abs(x) < 100:
        return

    def simple(value: float) -> sp.Rational:
        return sp.Rational(Fraction(value).limit_denominator(100))

    yield from (simple(x), sp.pi * simple(x / math.pi), sp.log(simple(math.exp(x))))
    yield from (
        sp.sign(int(math.copysign(1, x))) * point
        for point in (sp.sqrt(simple(x * x)), sp.exp(simple(math.log(abs(x)))))
    )
