"""Bounds by powers C·uᵖ·vᵠ, on a cell of the unit square at whose edges a formula is singular.

The cell may touch the edges u = 0 and v = 0, and the bounds hold off those edges. A finite bound
shows that the formula is defined there.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...expressions.walks import symbols_of
from ..evaluator import Evaluator
from .growth import UnsettledError

_DECAY_POWERS = (4, 16, 40)
_LOG_POWER = 16


class Power(NamedTuple):
    """factor · Π variable^exponent."""

    factor: arb
    exponents: tuple[arb, ...] = (arb(0), arb(0))

    def raised(self, power: arb) -> "Power":
        return Power(self.factor**power, tuple(e * power for e in self.exponents))


def _product(powers: Iterable[Power]) -> Power:
    factors, exponents = zip(*powers, strict=True)
    return Power(math.prod(factors), tuple(map(sum, zip(*exponents, strict=True))))


class EdgeBounds:
    """`evaluator` binds each of `variables` to a ball that holds its side of the cell."""

    def __init__(
        self,
        evaluator: Evaluator,
        variables: tuple[sp.Symbol, ...],
        sides: tuple[tuple[arb, arb], ...],
    ) -> None:
        self.evaluator, self.sides = evaluator, sides
        self._known = {
            variable: Power(arb(1), tuple(arb(int(other == variable)) for other in variables))
            for variable, (low, _) in zip(variables, sides, strict=True)
            if low.is_zero()
        }

    def integral(self, body: sp.Expr) -> arb:
        """Bounds the integral of |body| over the cell; not finite if no bound is found."""
        try:
            size = self.upper(body)
        except UnsettledError:
            return arb.nan()
        total = size.factor
        for exponent, (low, high) in zip(size.exponents, self.sides, strict=True):
            if not exponent > -1:
                return arb.nan()
            total *= high ** (exponent + 1) / (exponent + 1) if low.is_zero() else high - low
        return total

    def _is_regular(self, node: sp.Expr) -> bool:
        return symbols_of(node).isdisjoint(self._known)

    def _largest(self, power: Power) -> arb:
        """The value at the cell's far corner, which is the largest if no exponent is negative."""
        pairs = zip(power.exponents, self.sides, strict=True)
        return power.factor * math.prod(high**exponent for exponent, (_, high) in pairs)

    def _above_all(self, powers: list[Power]) -> Power:
        """A bound on their sum, with the least exponents among them."""
        columns = zip(*(power.exponents for power in powers), strict=True)
        least = tuple(min(exponent.lower() for exponent in column) for column in columns)
        inverse = Power(arb(1), tuple(-exponent for exponent in least))
        return Power(sum(self._largest(_product([power, inverse])) for power in powers), least)

    def upper(self, node: sp.Expr) -> Power:
        """A power that is at least |node|."""
        if node in self._known:
            return self._known[node]
        value = self.evaluator.value(node)
        if value.is_finite() and (self._is_regular(node) or not (node.is_Mul or node.is_Pow)):
            size = Power(value.abs_upper())
            if not (value.contains(0) and isinstance(node, sp.sin | sp.atan | sp.Add)):
                return size
            return min(size, self._upper_by_form(node), key=lambda p: self._largest(p).mid())
        return self._upper_by_form(node)

    def _upper_by_form(self, node: sp.Expr) -> Power:
        if node.is_Mul:
            return _product(map(self.upper, node.args))
        if node.is_Add:
            return self._above_all(list(map(self.upper, node.args)))
        if node.is_Pow and self._is_regular(node.exp):
            power = self.evaluator.value(node.exp)
            if not node.exp.is_Integer and self.lower(node.base)[0] < 0:
                raise UnsettledError
            if power > 0 or power < 0:
                base = self.upper(node.base) if power > 0 else self.lower(node.base)[1]
                return base.raised(power)
        if isinstance(node, sp.sin | sp.atan | sp.cos):
            size = self.upper(node.args[0])
            is_small = all(exponent >= 0 for exponent in size.exponents)
            return size if is_small and not isinstance(node, sp.cos) else Power(arb(2))
        if isinstance(node, sp.log):
            return self._logarithm(node.args[0])
        if isinstance(node, sp.exp):
            return _product(map(self._exponential, sp.Add.make_args(node.args[0])))
        raise UnsettledError

    def _logarithm(self, argument: sp.Expr) -> Power:
        """|log t| ≤ (n/e)(t^(1/n) + t^(−1/n)), since log z ≤ z/e."""
        sign, least = self.lower(argument)
        if sign < 0:
            raise UnsettledError
        root = 1 / arb(_LOG_POWER)
        total = self._above_all([self.upper(argument).raised(root), least.raised(-root)])
        return _product([Power(_LOG_POWER / arb.const_e()), total])

    def _exponential(self, exponent: sp.Expr) -> Power:
        """exp(−t) ≤ (n/e)ⁿ t⁻ⁿ for t > 0, since tⁿ exp(−t) is greatest at t = n."""
        if (value := self.evaluator.value(exponent)).is_finite():
            return Power(value.upper().exp())
        sign, least = self.lower(exponent)
        if sign > 0:
            raise UnsettledError
        if any(power > 0 for power in least.exponents):
            return Power(arb(1))
        bounds = (
            _product([Power((n / arb.const_e()) ** n), least.raised(-arb(n))])
            for n in _DECAY_POWERS
        )
        return min(bounds, key=lambda bound: self._largest(bound).mid())

    def lower(self, node: sp.Expr) -> tuple[int, Power]:
        """The sign of the node, and a positive power that is at most |node|."""
        if node in self._known:
            return 1, self._known[node]
        value = self.evaluator.value(node)
        if value.is_finite() and not value.contains(0):
            return (1 if value > 0 else -1), Power(value.abs_lower())
        if node.is_Add:
            return self._lower_of_sum(node)
        if node.is_Mul:
            signs, powers = zip(*map(self.lower, node.args), strict=True)
            return math.prod(signs), _product(powers)
        if node.is_Pow and self._is_regular(node.exp):
            power, (sign, least) = self.evaluator.value(node.exp), self.lower(node.base)
            if (sign > 0 or node.exp.is_Integer) and (power > 0 or power < 0):
                base = least if power > 0 else self.upper(node.base)
                return (1 if node.exp.is_even else sign), base.raised(power)
        raise UnsettledError

    def _lower_of_sum(self, node: sp.Add) -> tuple[int, Power]:
        """It exceeds (1 − ε)P, if the terms of one sign exceed P and the rest are below εP."""
        bounds = {term: self.lower(term) for term in node.args}
        for side in {sign for sign, _ in bounds.values()}:
            least = _below_sum([power for sign, power in bounds.values() if sign == side])
            others = (self.upper(term) for term, (sign, _) in bounds.items() if sign != side)
            ratios = [_product([other, least.raised(arb(-1))]) for other in others]
            share = sum(map(self._largest, ratios), arb(0))
            if share < 1 and all(exponent >= 0 for ratio in ratios for exponent in ratio.exponents):
                return side, _product([Power(1 - share.upper()), least])
        raise UnsettledError


def _below_sum(powers: list[Power]) -> Power:
    """Terms of a smaller order than another are dropped. The arithmetic mean of the n others is
    at least their geometric mean."""

    def is_smaller(first: Power, second: Power) -> bool:
        gaps = [a - b for a, b in zip(first.exponents, second.exponents, strict=True)]
        return all(gap >= 0 for gap in gaps) and any(gap > 0 for gap in gaps)

    kept = [power for power in powers if not any(is_smaller(power, other) for other in powers)]
    count = arb(len(kept))
    return _product([Power(count), _product(kept).raised(1 / count)])
