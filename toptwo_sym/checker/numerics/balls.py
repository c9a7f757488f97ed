"""Evaluation in ball arithmetic (Arb): every value comes with a radius that contains the truth.

A ball is finite only if the formula is defined wherever the symbols may be. Its radius is a proof.
"""

from collections.abc import Hashable
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import ClassVar, Self

import mpmath
import sympy as sp
from flint import arb, ctx, fmpq

from ...decimals import rounding_to
from ...errors import PrecisionError
from ..expressions.branches import branches_of, possible_values
from ..expressions.nodes import (
    RECORDS,
    Abs,
    Hypergeometric,
    InfiniteProduct,
    InfiniteSum,
    Limit,
    Max,
    Min,
    Minimum,
    Numerical,
    Operator,
    Partial,
    Root,
    Slope,
)
from ..expressions.walks import find, symbols_of
from ..functions.hypergeometric import real_hypergeometric
from ..functions.real_balls import hull, is_wide, real_power, whole_power
from .evaluator import Bindings, Evaluator
from .exactness import is_exactly_zero
from .integrals.complex_bounds import partial_derivative
from .integrals.improper import DivergenceError, integrate
from .integrals.leibniz import integral_slope
from .limits import limit_value
from .searches.minima import enclose_minimum
from .searches.zeros import enclose_root
from .series import infinite_product, infinite_sum

_SHARED_LIMIT = 20_000
_shared: dict[Hashable, arb] = {}


class BallEvaluator(Evaluator):
    functions: ClassVar = {
        **{kind: record.on_balls() for kind, record in RECORDS.items()},
        type(sp.pi): arb.pi,
        type(sp.E): arb.const_e,
        type(sp.EulerGamma): arb.const_euler,
        type(sp.Catalan): arb.const_catalan,
        **{type(undefined): arb.nan for undefined in (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)},
    }

    def __init__(
        self, bindings: Bindings | None = None, bits: int = 128, rigorous: bool = False
    ) -> None:
        super().__init__(bindings, bits)
        self.rigorous = rigorous

    def like(self, bindings: Bindings, bits: int) -> Self:
        return type(self)(bindings, bits, self.rigorous)

    def precision(self) -> AbstractContextManager[object]:
        return ctx.workprec(self.bits)

    def centre(self, value: arb) -> arb:
        return value.mid()

    def widen(self, value: arb, radius: arb) -> arb:
        return value + arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()

    def rational(self, numerator: int, denominator: int) -> arb:
        return arb(fmpq(numerator, denominator))

    def compute(self, node: sp.Basic) -> arb:
        if node.is_Add or node.is_Mul:
            return super().compute(node)
        if node.is_Symbol and node not in self.bindings:
            return arb.nan()  # it may be anything
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, Hypergeometric):
            value = self._hypergeometric(node)
            if len(node.args) == 6 and value.rel_accuracy_bits() < self.bits - 16:
                with (finer := self.finer()).precision():  # its terms grow before they cancel
                    return finer._hypergeometric(node)
            return value
        if (function := self.functions.get(node.func)) is not None:
            values = [self._if_finite(argument) for argument in node.args]
            # Arb would take the sine of an undefined number to lie in [−1, 1].
            return function(*values) if all(value.is_finite() for value in values) else arb.nan()
        # Integrals, roots and series are costly, so evaluators at different points share them.
        key = self.parent is None and isinstance(node, sp.Integral | Numerical) and self._key(node)
        if not key:
            return super().compute(node)
        if key not in _shared:
            if len(_shared) > _SHARED_LIMIT:
                _shared.clear()
            _shared[key] = super().compute(node)
        return _shared[key]

    def _compute_compound(self, node: sp.Basic) -> arb:
        try:
            match node:
                case Limit():
                    return limit_value(self, node)
                case InfiniteSum():
                    return infinite_sum(self, node)
                case InfiniteProduct():
                    return infinite_product(self, node)
            return super()._compute_compound(node)
        except DivergenceError as error:
            if error.source is None:
                error.source = node
            raise

    def _key(self, node: sp.Basic) -> Hashable:
        """`node` with all that it depends on, or None unless all of that is exact."""
        needed, pending = {}, list(symbols_of(node))
        while pending:
            symbol = pending.pop()
            needed[symbol] = bound = self.bindings.get(symbol)
            if not isinstance(bound, sp.Basic):
                return None
            pending.extend(symbols_of(bound))
        if any(call.func in self.bindings for call in find(node, sp.Function)):
            return None
        return node, self.bits, self.rigorous, frozenset(needed.items())

    def is_zero(self, node: sp.Expr) -> bool:
        """True only if the value is exactly zero. Only a narrow ball is worth the algebra."""
        value = self.value(node)
        if not (value.is_finite() and value.contains(0)):
            return False
        if value.is_zero():
            return True
        size = sum((abs(self.value(term)) for term in sp.Add.make_args(node)), arb(1))
        narrow = value.rad() < size * arb(2) ** (-self.bits // 2)
        return narrow and self.remember(("zero", node), lambda: is_exactly_zero(self, node))

    def signs(self, gap: sp.Expr) -> tuple[int, ...]:
        value = self._if_finite(gap)
        if not value.is_finite():
            return ()
        if not value.contains(0):
            return (1,) if value > 0 else (-1,)
        if self.is_zero(gap):
            return (0,)
        ruled_out = {-1: value >= 0, 0: False, 1: value <= 0}
        return tuple(sign for sign, is_out in ruled_out.items() if not is_out)

    def whole(self, node: sp.Expr) -> int | None:
        value = self.value(node)
        nearest = value.unique_fmpz() if abs(value) < 2**62 else None
        if nearest is None or not (value.is_exact() or self.is_zero(node - int(nearest))):
            return None
        return int(nearest)

    def piecewise(self, node: sp.Piecewise) -> arb:
        first, *others = possible_values(branches_of(node), self.signs)
        return hull(map(self._if_finite, (first, *others))) if others else self.value(first)

    def _if_finite(self, node: sp.Expr) -> arb:
        """For a part whose divergence would not show that of the whole."""
        try:
            return self.value(node)
        except DivergenceError:
            return arb.nan()

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> arb:
        """A negative base needs a whole exponent, and 0 one that is not negative."""
        x = self.value(base) if exponent.is_Number and exponent > 0 else self._if_finite(base)
        if not x.is_finite():
            return arb.nan()
        if exponent.is_Integer:
            return whole_power(x, exponent.p)
        y = self._if_finite(exponent)
        if not y.is_finite():
            return arb.nan()
        if x > 0:
            return real_power(x.lower(), x.upper(), y) if is_wide(x) else x**y
        if (count := self.whole(exponent)) is not None:
            return whole_power(x, count)
        if self.is_zero(base):
            return arb(0) if y > 0 else arb.nan()
        if x >= 0 or (x.contains(0) and _is_never_negative(base)):
            return real_power(arb(0), x.upper(), y)
        return arb.nan()

    def _hypergeometric(self, node: Hypergeometric) -> arb:
        """Arb must be told which parameters, and which differences of them, are whole numbers."""
        wholes = map(self.whole, node.args)
        values = [
            self.value(argument) if n is None else arb(n)
            for argument, n in zip(node.args, wholes, strict=True)
        ]
        if len(values) != 4:
            return real_hypergeometric(*values)
        a, b, c, _ = node.args
        differences = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        needed = differences if not -1.5 < values[-1] < 0.7 else {}  # else no gamma function enters
        flags = {name: self.whole(difference) is not None for name, difference in needed.items()}
        return real_hypergeometric(*values, **flags)

    def partial(self, node: Partial) -> arb:
        values = [self.value(argument) for argument in node.arguments]
        if not all(value.is_finite() for value in values):
            return arb.nan()
        return partial_derivative(node, values, self.functions[node.function])

    def slope(self, node: Slope) -> arb:
        if isinstance(node.body, sp.Integral) and node.variable in symbols_of(node.body):
            return integral_slope(self, node)
        if isinstance(node.body, Operator) and find(node.carry_out(), Slope):
            return arb.nan()
        return self._if_finite(node.carry_out())

    def root(self, node: Root) -> arb:
        try:
            return enclose_root(self, node)
        except DivergenceError:
            return arb.nan()

    def minimum(self, node: Minimum) -> arb:
        try:
            return enclose_minimum(self, node)
        except DivergenceError:
            return arb.nan()

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> arb:
        return integrate(self, body, variable, low, high)


def _is_never_negative(node: sp.Expr) -> bool:
    """From its form alone, where a ball that touches zero cannot tell."""
    if node.is_Add or node.is_Mul or isinstance(node, Min):
        return all(map(_is_never_negative, node.args))
    if node.is_Pow:
        # A fractional power is defined only for a base that is not negative.
        is_even_or_fractional = node.exp.is_even or node.exp.is_integer is False
        return bool(is_even_or_fractional) or _is_never_negative(node.base)
    if isinstance(node, Max):
        return any(map(_is_never_negative, node.args))
    return isinstance(node, Abs | sp.Abs | sp.exp) or bool(node.is_Atom and node.is_nonnegative)


def to_mpmath(value: arb) -> mpmath.mpf:
    """The centre of a finite ball, with all its bits."""
    mantissa, exponent = value.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def from_mpmath(value: mpmath.mpf) -> arb:
    """The exact ball of an mpmath number; not finite unless that is real and finite."""
    if not (hasattr(value, "_mpf_") and mpmath.isfinite(value)):
        return arb.nan()
    sign, mantissa, exponent, _ = value._mpf_
    return arb((int(-mantissa if sign else mantissa), int(exponent)))


def certain_digits(value: arb, digits: int) -> Decimal | None:
    """`value` correctly rounded, if every number in the ball rounds alike."""
    if not value.is_finite():
        return None
    if value.is_zero():
        return Decimal(0)
    centre, radius, exponent = (int(part) for part in value.mid_rad_10exp(digits + 10))
    context = rounding_to(digits)
    low, high = (context.scaleb(Decimal(centre + side), exponent) for side in (-radius, radius))
    return high if low == high else None


def _to_float(node: sp.Expr, bits: int) -> sp.Float | None:
    try:
        value = BallEvaluator(bits=bits + 64)(node)
    except PrecisionError:
        return None
    accurate = value.is_finite() and value.rel_accuracy_bits() >= bits
    return sp.Float(to_mpmath(value), precision=bits) if accurate else None


Numerical.to_float = staticmethod(_to_float)
