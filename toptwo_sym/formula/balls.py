"""Evaluation in ball arithmetic (Arb): every value comes with a radius that contains the truth.

The radius is a proof for closed forms and roots. For integrals, minima and numerical
derivatives it includes an estimate of the method's error.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from decimal import Context, Decimal
from functools import reduce
from typing import Any, ClassVar

import mpmath
import sympy as sp
from flint import arb, ctx, fmpq

from ..errors import PrecisionError
from .evaluator import Bindings, Evaluator
from .integration import integrate
from .nodes import Abs, Hypergeometric, Max, Min, Minimum, Numerical, Root, Slope
from .trees import find, symbols_of

_SHARED_LIMIT = 20_000
_shared: dict[Hashable, arb] = {}


def _polygamma(order: arb, x: arb) -> arb:
    if order.is_zero():
        return x.digamma()
    n, shift = int(order.unique_fmpz()), math.ceil(-float(x)) if -200 < x < 0 else 0
    hurwitz = arb(n + 1).zeta(x + shift) + sum((x + k) ** -(n + 1) for k in range(shift))
    return (-1) ** (n + 1) * math.factorial(n) * hurwitz


class BallEvaluator(Evaluator):
    functions: ClassVar = {
        sp.exp: arb.exp,
        sp.log: arb.log,
        sp.sin: arb.sin,
        sp.cos: arb.cos,
        sp.atan: arb.atan,
        sp.Abs: abs,
        Abs: abs,
        sp.gamma: arb.gamma,
        sp.polygamma: _polygamma,
        sp.zeta: arb.zeta,
        sp.Ei: arb.ei,
        sp.erf: arb.erf,
        sp.erfc: arb.erfc,
        sp.expint: lambda order, x: x.expint(order),
        sp.uppergamma: lambda a, x: x.gamma_upper(a),
        sp.lowergamma: lambda a, x: x.gamma_lower(a),
        Min: lambda *values: reduce(arb.min, values),
        Max: lambda *values: reduce(arb.max, values),
        type(sp.pi): arb.pi,
        type(sp.E): arb.const_e,
        type(sp.EulerGamma): arb.const_euler,
        **{type(undefined): arb.nan for undefined in (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I)},
    }

    def __init__(
        self, bindings: Bindings | None = None, bits: int = 128, rigorous: bool = False
    ) -> None:
        super().__init__(bindings, bits)
        self.rigorous = rigorous

    def precision(self) -> AbstractContextManager[Any]:
        return ctx.workprec(self.bits)

    def power(self, base: arb, exponent: Any) -> arb:
        result = base**exponent
        if not result.is_finite() and isinstance(exponent, int) and exponent > 0:
            return math.prod([base] * exponent)  # Arb's power is undefined on a ball around 0
        return result

    def centre(self, value: arb) -> arb:
        return value.mid()

    def widen(self, value: arb, radius: arb) -> arb:
        return value + arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()

    def rational(self, numerator: int, denominator: int) -> arb:
        return arb(fmpq(numerator, denominator))

    def compute(self, node: sp.Basic) -> arb:
        """Integrals, roots and series are dear, so evaluators at different points share them."""
        key = self.parent is None and isinstance(node, sp.Integral | Numerical) and self._key(node)
        if not key:
            return super().compute(node)
        if key not in _shared:
            if len(_shared) > _SHARED_LIMIT:
                _shared.clear()
            _shared[key] = super().compute(node)
        return _shared[key]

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
        return node, self.bits, frozenset(needed.items())

    def hypergeometric(self, upper: list[arb], lower: list[arb], argument: arb) -> arb:
        if len(upper) == 2:
            return argument.hypgeom_2f1(*upper, *lower)
        if argument != -1:
            return argument.hypgeom(upper, lower)
        total, error = alternating_series(upper, lower, self.bits)
        return self.widen(total, error)

    def root(self, node: Root) -> arb:
        """A safeguarded secant search, then an enclosure by a sign change."""

        def at(point: arb) -> arb:
            return self.at(node.body, node.variable, point)

        low, high = (self.value(bound).mid() for bound in node.args[1:])
        guess = _secant(at, low, high, self.bits)
        radius = (abs(guess) * arb(2) ** (4 - self.bits)).mid() or arb(2) ** -self.bits
        while radius < high - low:
            left, right = (guess - radius).mid(), (guess + radius).mid()
            if at(left) * at(right) < 0:
                return left.union(right)
            radius *= 64
        return arb.nan()

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> arb:
        return integrate(self, body, variable, low, high)


def _secant(function: Callable[[arb], arb], low: arb, high: arb, bits: int) -> arb:
    old, new = (low, function(low).mid()), (high, function(high).mid())
    if not old[1] * new[1] < 0:
        raise PrecisionError("the function does not change sign between the bounds of its root")
    sign_at_low = old[1]
    for step in range(4 * bits):
        point = (new[0] - new[1] * (new[0] - old[0]) / (new[1] - old[1])).mid()
        if not low <= point <= high or (step > 30 and step % 2):
            point = ((low + high) / 2).mid()
        value = function(point)
        if value.contains(0) or abs(point - new[0]) <= abs(point) * arb(2) ** (4 - bits):
            break
        low, high = (point, high) if value.mid() * sign_at_low > 0 else (low, point)
        old, new = new, (point, value.mid())
    return point


def alternating_series(upper: list[Any], lower: list[Any], bits: int) -> tuple[Any, Any]:
    """pFq at −1 by Euler's transformation, and the size of its last terms."""
    count = 2 * bits + 40
    term, total, weight, choose = upper[0] ** 0, 0, 2**count, 1
    for n in range(count):
        weight -= choose
        choose = choose * (count - n) // (n + 1)
        total += term * weight
        term *= -math.prod(a + n for a in upper) / math.prod(b + n for b in lower) / (n + 1)
    return total / 2**count, (1 + abs(term)) / 2 ** (count // 2)


def is_rigorous(expression: sp.Expr) -> bool:
    """Whether the radius of this expression's ball is a proof, and not an estimate."""
    found = find(expression, (Hypergeometric, sp.Integral, Minimum, Slope))
    return all(isinstance(node, Hypergeometric) and len(node.args) == 4 for node in found)


def to_rational(value: arb) -> sp.Rational:
    """The centre of a finite ball."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * sp.Integer(2) ** int(exponent)


def to_mpmath(value: arb) -> Any:
    """The centre of a finite ball, with all its bits."""
    mantissa, exponent = value.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def from_mpmath(value: Any) -> arb:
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
    context = Context(prec=digits, Emax=10**9, Emin=-(10**9))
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
