"""Numerical integration in balls. The radius includes the difference between two rules."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ..errors import PrecisionError
from .evaluator import Evaluator

_GUARD_BITS = 24


class DivergenceError(PrecisionError):
    """The integrand is no smaller than 1/t at a distance t of 1e-700 from an end."""


class _Gauss(NamedTuple):
    size: int
    number: int


@lru_cache(maxsize=20_000)
def _node(node: _Gauss | float, half_line: bool, bits: int) -> tuple[arb, arb]:
    """The position in (0, 1) or (0, ∞), and the weight. A float is a double-exponential step."""
    with ctx.workprec(bits + 16):
        if isinstance(node, _Gauss):
            root, weight = arb.legendre_p_root(*node, weight=True)
            return (1 + root) / 2, weight / 2
        speed = arb.pi() / 2 if half_line else arb.pi()
        odds, rate = (speed * arb(node).sinh()).exp(), speed * arb(node).cosh()
        if half_line:
            return odds, rate * odds
        return odds / (1 + odds), rate * odds / (1 + odds) ** 2


@dataclass(frozen=True)
class _Integrand:
    outer: Evaluator
    body: sp.Expr
    variable: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    @property
    def tolerance(self) -> arb:
        return arb(2) ** (_GUARD_BITS - self.outer.bits)

    def length(self, evaluator: Evaluator) -> arb:
        return (
            arb(1) if self.high is sp.oo else evaluator.value(self.high) - evaluator.value(self.low)
        )

    def term(self, node: _Gauss | float, negligible: arb) -> arb:
        """One weighted value, at whatever precision its cancellation needs."""
        outer, half_line = self.outer, self.high is sp.oo

        def locate(at: Evaluator) -> arb:
            return at.value(self.low) + self.length(at) * _node(node, half_line, at.bits)[0]

        # Integrals over the same interval share the values of their subexpressions.
        key = self.variable, self.low, self.high, node
        inner = outer.remember(key, lambda: outer.bind(self.variable, locate))
        weight = self.length(outer) * _node(node, half_line, outer.bits)[1]
        term = weight * inner.value(self.body)
        for _ in range(6):
            accurate = term.rel_accuracy_bits() > outer.bits - _GUARD_BITS
            if term.is_finite() and (accurate or term.rad() <= negligible):
                break
            inner = inner.finer()
            term = weight * inner(self.body)
        return term

    def is_remote(self, step: float) -> bool:
        """Whether the node is so near an end that a negligible term may stop the sum."""
        if self.high is sp.oo:
            return abs(step) > 2.5
        return math.pi * math.sinh(abs(step)) > (self.outer.bits - 2 * _GUARD_BITS) * math.log(2)


def integrate(
    outer: Evaluator, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> arb:
    if low.is_infinite:
        return (
            -integrate(outer, body, variable, high, low)
            if high.is_finite and low is sp.oo
            else arb.nan()
        )
    integrand = _Integrand(outer, body, variable, low, high)
    # Singularities sit at 0 and ∞. Away from them a Gauss rule mostly needs far fewer nodes.
    if low != 0 and not high.is_infinite and (result := _gauss(integrand)) is not None:
        return result
    return _double_exponential(integrand)


def _gauss(integrand: _Integrand) -> arb | None:
    previous, bits = arb.nan(), integrand.outer.bits
    for count in (bits // 4, bits // 4 + 4, bits // 2, bits // 2 + 8):
        terms = [integrand.term(_Gauss(count, k), arb(0)) for k in range(count)]
        total, negligible = (
            sum(terms, arb(0)),
            integrand.tolerance * sum(map(abs, terms), arb(0)).mid(),
        )
        if abs(total.mid() - previous.mid()) <= negligible:
            return integrand.outer.widen(total, 2 * negligible)
        previous = total
    return None


def _double_exponential(integrand: _Integrand) -> arb:
    """Halve the step until two steps agree."""
    total, scale, previous, tolerance = arb(0), arb(0), arb.nan(), integrand.tolerance
    for level in range(2, integrand.outer.bits.bit_length() + 2):
        first, stride = (0, 1) if level == 2 else (1, 2)
        for sign in (1, -1):
            for index in range(first or (sign < 0), 8 << level, stride):
                step = sign * index / 2**level
                term = integrand.term(step, tolerance * scale)
                if not term.is_finite():
                    return arb.nan()
                total, scale = total + term, scale.max(abs(term).mid())
                if integrand.is_remote(step) and abs(term.mid()) <= tolerance * scale:
                    break
            else:
                before = integrand.term(step - sign, arb(0))
                if abs(term / before) > 2.7:  # the weights alone grow by e, as for ∫ dt/t
                    raise DivergenceError("an integral diverges")
                return arb.nan()
        estimate = total / 2**level
        change = abs(estimate.mid() - previous.mid())
        if change <= tolerance * scale:
            break
        previous = estimate
    return integrand.outer.widen(estimate, change + tolerance * scale)
