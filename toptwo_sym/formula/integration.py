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

from . import growth
from .analytic import disc
from .derivatives import has_jump
from .exactness import to_rational
from .expansions import DivergenceError as DivergenceError
from .expansions import Expansion, integral_beyond
from .gauss import Integrand, Ledger, Segment
from .growth import Terms, UnsettledError
from .nodes import Operator, Slope, Total
from .oscillation import by_parts, split_waves
from .trees import differentiate, find, symbols_of

_EFFORT = 150  # evaluations of the integrand for each bit of precision
_MAX_SPLITS = 24
_MAX_TERMS = 100
_ORDERS = (4, 8, 14)
_STARTS = (4, 8, 16, 32, 64, 128)  # in octaves from 1, where an expansion may begin to hold
_MAX_OCTAVES = 400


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
        terms = (body.body.xreplace({body.variable: sp.Integer(k)}) for k in indices)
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
        body = self.integrand.body.xreplace(
            {self.integrand.variable: origin + direction * distance}
        )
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
        near = abs(step).min(arb(2) ** -(self.integrand.outer.bits // 2))
        return not self.integrand.bound(body, acb(point) + disc(near)).is_finite()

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
        tail = _Tail(self.integrand, outward)
        first, ledger = abs(_octave(edge)), self.integrand.ledger
        reached, total, best = first, arb(0), None

        def advance(octaves: int) -> arb:
            ends = sorted(tail.point(it) for it in (reached, octaves))
            return self._regular(*ends) if octaves > reached else arb(0)

        for order in _ORDERS:
            for start in (first + it for it in _STARTS):
                if (enclose := tail.enclosure(start, order)) is not None:
                    break
            else:
                continue
            if best is None:  # the size of the integral sets the tolerance
                total, reached = advance(start), start
            cut, rest = _cut(enclose, max(start, reached), ledger)
            if best is None or cut < best[0] or (cut == best[0] and rest.rad() < best[1].rad()):
                best = cut, rest
            if not total.is_finite() or best[0] - reached <= 2.5 * order:
                break
        if best is None or not total.is_finite():
            return arb.nan()
        return total + ledger.enter(best[1]) + advance(best[0])


@dataclass(frozen=True)
class _Tail:
    integrand: Integrand
    outward: bool

    def point(self, octaves: int) -> arb:
        return arb(2) ** (octaves if self.outward else -octaves)

    def enclosure(self, start: int, order: int) -> Any:
        """The integral beyond any number of octaves from `start` on, as a function; or None."""
        outer, body, variable = self.integrand.outer, self.integrand.body, self.integrand.variable
        expand = Expansion(outer, variable, self.outward, start * arb.const_log2(), order)
        try:
            parts, boundary = self._parts(expand, body)
            integral_beyond(sum(parts, ()), expand.start)
        except UnsettledError:
            return None

        def beyond(octaves: int) -> arb:
            rest = integral_beyond(sum(parts, ()), octaves * arb.const_log2())
            return rest + outer.at(boundary, variable, self.point(octaves))

        return beyond if beyond(start).is_finite() else None

    def _parts(self, expand: Expansion, body: sp.Expr) -> tuple[list[Terms], sp.Expr]:
        variable, boundary, parts = expand.variable, sp.S.Zero, []
        calm, waves = split_waves(body, variable) if self.outward else (body, {})
        for wave, amplitude in waves.items():
            terms = expand(amplitude)
            if terms and growth.compare(terms[0][0], growth.exponential(-64)) < 0:
                parts.append(expand.integrand(amplitude * wave))
                continue
            if terms and growth.compare(terms[0][0], growth.ONE) >= 0:
                return [expand.integrand(body)], sp.S.Zero
            if not self.integrand.outer.value(differentiate(wave.args[0], variable)) != 0:
                raise UnsettledError
            known, rest = by_parts(amplitude, wave, variable, self.integrand.outer.bits // 5)
            boundary += known
            parts.append(expand.integrand(rest))
        return [*parts, expand.integrand(calm)], boundary


def _cut(enclose: Any, start: int, ledger: Ledger) -> tuple[int, arb]:
    """The first of some numbers of octaves beyond which the integral is known well enough."""
    cut, rest = start, enclose(start)
    while cut < _MAX_OCTAVES:
        if rest.rad() <= ledger.tolerance.max(rest.abs_lower() * ledger.accuracy):
            break
        further = cut + 1 + cut // 8
        if (
            not (closer := enclose(further)).rad() < 0.9 * rest.rad()
            and rest.rel_accuracy_bits() > 0
        ):
            break
        cut, rest = further, closer
    return cut, rest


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
                yield -part.xreplace({variable: sp.S.Zero}) / slope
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


def integral_slope(outer: Any, node: Slope) -> arb:
    """Differentiate under the integral sign, over a range that does not move.

    That is valid if the integrand has no jump or singular point inside, and the integral of each
    derivative has an enclosure that holds in a whole neighbourhood of the point.
    """
    *inner, (variable, low, high) = node.body.limits
    body, parameter, order = node.body.function, node.variable, int(node.args[2])
    if inner:
        return arb.nan()
    if parameter in symbols_of(low) | symbols_of(high):
        body, variable, low, high = _over_fixed_range(body, variable, low, high)
    point = outer.value(node.args[1])
    nearby = point + arb(0, (abs(point) + 1).upper() * arb(2) ** -outer.bits)
    around = outer.bind(parameter, lambda _: nearby)
    try:
        for k in range(order + 1):
            integrand = differentiate(body, parameter, k)
            if k < order and has_jump(integrand, parameter):
                return arb.nan()
            if not (
                value := integrate(around, integrand, variable, low, high, splits=0)
            ).is_finite():
                break
    except DivergenceError:
        return arb.nan()
    return value


def _over_fixed_range(
    body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> tuple[Any, ...]:
    step = sp.Dummy("step", positive=True)
    if high.is_infinite:
        direction = sp.sign(high)
        return direction * body.xreplace({variable: low + direction * step}), step, sp.S.Zero, sp.oo
    if low.is_infinite:
        return _over_fixed_range(-body, variable, high, low)
    return (
        (high - low) * body.xreplace({variable: low + (high - low) * step}),
        step,
        sp.S.Zero,
        sp.S.One,
    )
