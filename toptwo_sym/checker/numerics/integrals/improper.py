"""Rigorous enclosures of improper integrals.

The range is cut at each singular point, which is then moved to 0 or ∞. Near it the integrand's
expansion is integrated term by term; all the rest is left to Gauss's rule.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp
from flint import acb, arb

from ...expressions.nodes import Operator, Slope, Total
from ...expressions.walks import differentiate, find, put, symbols_of
from ..exactness import to_rational
from .expansions import DivergenceError as DivergenceError
from .gauss import Integrand
from .segments import Ledger, Segment
from .tails import Tail, cut_off

_EFFORT = 150  # evaluations of the integrand for each bit of precision
_MAX_SPLITS = 24
_MAX_TERMS = 100


class _SingularError(Exception):
    """The integrand is singular at an exact point, which is the argument."""


def integrate(
    outer: Any,
    body: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    splits: int = _MAX_SPLITS,
) -> arb:
    """Not finite if no enclosure is found. `splits` limits the singular points inside."""
    body = _written_out(outer, body, variable)
    nested = find(body, (sp.Integral, Operator))
    is_dear = any(variable in symbols_of(node) for node in nested)
    accuracy = arb(2) ** (min(24, outer.bits // 6) - outer.bits)
    ledger = Ledger(accuracy, 40 if is_dear else _EFFORT * outer.bits)
    return _Integral(Integrand(outer, body, variable, ledger), splits).between(low, high)


def _written_out(outer: Any, body: sp.Expr, variable: sp.Symbol) -> sp.Expr:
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

    def _value(self, node: sp.Expr) -> arb:
        return self.integrand.outer.value(node)

    def _moved(self, origin: sp.Expr, direction: int, **assumptions: bool) -> "_Integral":
        """In the distance from `origin`."""
        if origin == 0 and direction == 1:
            return self
        distance = sp.Dummy("distance", real=True, **assumptions)
        body = put(self.integrand.body, self.integrand.variable, origin + direction * distance)
        return replace(self, integrand=replace(self.integrand, body=body, variable=distance))

    def between(self, low: sp.Expr, high: sp.Expr) -> arb:
        if low == high and low in (sp.oo, -sp.oo):
            return arb(0)
        if low is sp.oo or high is -sp.oo:
            return -self.between(high, low)
        if low is -sp.oo:
            middle = sp.S.Zero if high is sp.oo else high
            left = self._moved(sp.S.Zero, -1).between(-middle, sp.oo)
            return left + self.between(middle, high) if high is sp.oo else left
        start = self._value(low)
        if high is sp.oo and start.is_finite():
            edge = arb(2) ** _octave((2 * start).max(arb(1)))
            return self.between(low, to_rational(edge)) + self._end(edge, outward=True)
        end = self._value(high)
        if not (start.is_finite() and end.is_finite()):
            return arb.nan()
        if end < start:
            return -self.between(high, low)
        if start < end:
            return self._finite(low, high)
        if self.integrand.outer.is_zero(high - low):
            return arb(0)
        return (end - start) * self._range(start.union(end))

    def _range(self, ball: arb) -> arb:
        return self.integrand.outer.at(self.integrand.body, self.integrand.variable, ball)

    def _finite(self, low: sp.Expr, high: sp.Expr) -> arb:
        start, end = self._value(low), self._value(high)
        at_start, at_end = self._is_singular(start, end), self._is_singular(end, start)
        if at_start and at_end:
            middle = (low + high) / 2
            return self._from(low, 1, middle - low) + self._from(high, -1, high - middle)
        if at_start or at_end:
            return self._from(*((low, 1) if at_start else (high, -1)), high - low)
        return self._regular(start, end)

    def _is_singular(self, point: arb, towards: arb) -> bool:
        step = (towards.mid() - point.mid()) * arb(2) ** -(self.integrand.outer.bits // 2)
        inside = sorted((point.mid() + k * step).mid() for k in (1, 2))
        body = self.integrand.branch(Segment(inside[0], inside[1], {}))
        if not self._range(point).is_finite():
            return True
        if body is None:
            return False
        return not self.integrand.bound(body, acb(point)).is_finite()

    def _from(self, origin: sp.Expr, direction: int, length: sp.Expr) -> arb:
        """From a singular point."""
        moved, reach = self._moved(origin, direction, positive=True), self._value(length)
        if not reach > 0:
            return arb.nan()
        edge = arb(2) ** min(0, _octave(reach.lower()) - 1)
        return moved._regular(edge, reach) + moved._end(edge, outward=False)

    def _regular(self, start: arb, end: arb) -> arb:
        """Between two balls. Singular points that turn up on the way become ends."""
        low, high = start.mid(), end.mid()
        slivers = [(it - it.mid()) * self._range(it) for it in (start, end) if not it.is_exact()]
        total = self.integrand.ledger.enter(sum(slivers, arb(0)))  # each is a ball about 0
        if not (total.is_finite() and low < high):
            return total
        try:
            return total + self.integrand.integral(low, high, partial(self._inspect, low, high))
        except _SingularError as found:
            if self.splits == 0 or self.integrand.ledger.effort <= 0:
                return arb.nan()
            point, rest = found.args[0], replace(self, splits=self.splits - 1)
        return (
            total + rest.between(to_rational(low), point) + rest.between(point, to_rational(high))
        )

    def _inspect(self, low: arb, high: arb, segment: Segment) -> None:
        for point in _suspects(self.integrand, segment) if segment.depth > 2 else ():
            ball = self._value(point)
            sides = (segment.low - 1, segment.high + 1)
            inside = low <= ball <= high and not (ball < segment.low or ball > segment.high)
            if inside and any(self._is_singular(ball, side) for side in sides):
                raise _SingularError(point)

    def _end(self, edge: arb, outward: bool) -> arb:
        """From a power of two to 0 or ∞."""
        if (stretch := self._stretch()) > 1:
            return self._stretched(edge, stretch)._end_as_it_is(arb(1), outward)
        return self._end_as_it_is(edge, outward)

    def _stretch(self) -> int:
        """An n for which t = uⁿ speeds up the slowest power: exp(−t^0.01) takes 700 octaves."""
        body, variable = self.integrand.body, self.integrand.variable
        inner = (it for it in find(body, (sp.Add, sp.exp)) if variable in symbols_of(it))
        powers = {power for it in inner for power in find(it, sp.Pow)}
        sizes = (
            abs(self._value(it.exp))
            for it in powers
            if variable in symbols_of(it.base) - symbols_of(it.exp)
        )
        return max((2 ** _octave(0.5 / it) for it in sizes if 2**-20 < it < 0.2), default=1)

    def _stretched(self, edge: arb, power: int) -> "_Integral":
        root, scale = sp.Dummy("root", positive=True), to_rational(edge)
        body = put(self.integrand.body, self.integrand.variable, scale * root**power)
        rate = scale * power * root ** (power - 1)
        terms = sp.Add.make_args(sp.expand_power_base(body))
        body = sp.Add(*(sp.powsimp(term * rate, combine="exp") for term in terms))
        return replace(self, integrand=replace(self.integrand, body=body, variable=root))

    def _end_as_it_is(self, edge: arb, outward: bool) -> arb:
        """With as many terms in the expansion as it takes to keep Gauss's part short."""
        tail, ledger = Tail(self.integrand, outward), self.integrand.ledger
        first = reached = abs(_octave(edge))
        total, best = arb(0), None

        def advance(octaves: int) -> arb:
            ends = sorted(tail.point(it) for it in (reached, octaves))
            return self._regular(*ends) if octaves > reached else arb(0)

        for order, start, enclose in tail.enclosures(first):
            if best is None:  # the size of the integral sets the tolerance
                total, reached = advance(start), start
            cut, rest = cut_off(enclose, max(start, reached), ledger)
            if best is None or cut < best[0] or (cut == best[0] and rest.rad() < best[1].rad()):
                best = cut, rest
            if not total.is_finite() or best[0] - reached <= 2.5 * order:
                break
        if best is None or not total.is_finite():
            return arb.nan()
        return total + ledger.enter(best[1]) + advance(best[0])


def _octave(x: arb) -> int:
    """The least n with x ≤ 2ⁿ."""
    mantissa, exponent = x.upper().man_exp()
    return int(exponent) + (int(mantissa) - 1).bit_length()


def _suspects(integrand: Integrand, segment: Segment) -> Iterator[sp.Expr]:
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
        sp.sign(int(math.copysign(1, x))) * it
        for it in (sp.sqrt(simple(x * x)), sp.exp(simple(math.log(abs(x)))))
    )
