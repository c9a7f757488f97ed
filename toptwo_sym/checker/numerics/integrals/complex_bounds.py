"""Bounds in the complex plane, and what Cauchy's estimate makes of them.

A value here is finite only if the formula is analytic on the whole complex ball.
"""

import math
from collections.abc import Callable
from itertools import product
from typing import Any, ClassVar

import sympy as sp
from flint import acb, arb, ctx

from ...expressions.branches import BRANCHING
from ...expressions.nodes import Hypergeometric, Numerical, Partial
from ...functions.real_balls import whole_power
from ..evaluator import Evaluator

NOT_ANALYTIC = acb(arb.nan(), arb.nan())


def disc(radius: arb) -> acb:
    """A ball that contains every number of at most that size."""
    side = arb(0, radius.abs_upper()) if radius.is_finite() else arb.nan()
    return acb(side, side)


def _on_right(function: Callable[..., acb]) -> Callable[..., acb]:
    """For a function whose last argument has its cut on the negative axis."""
    return lambda *values: function(*values) if values[-1].real > 0 else NOT_ANALYTIC


def _exponential_integral(order: acb, z: acb) -> acb:
    """Eₙ(z) = ∫₁^∞ e^(−zt) t⁻ⁿ dt for Re z > 0 (DLMF 8.19.3).

    The modulus of the integrand gives |Eₙ(z)| ≤ E_(Re n)(Re z), which falls in both arguments.
    """
    bound = disc(z.real.lower().expint(order.real.lower()))
    return _sharper(bound, lambda: z.expint(order), order, z)


def _upper_gamma(a: acb, z: acb) -> acb:
    """Γ(a, z) = zᵃ E₁₋ₐ(z) (DLMF 8.19.1)."""
    return z**a * _exponential_integral(1 - a, z)


def _lower_gamma(a: acb, z: acb) -> acb:
    """γ(a, z) = zᵃ ∫₀¹ t^(a−1) e^(−zt) dt, so |γ| ≤ |zᵃ|/Re a if Re a and Re z are positive."""
    if not a.real > 0:
        return NOT_ANALYTIC
    return _sharper(disc(abs(z**a) / a.real.lower()), lambda: z.gamma_lower(a), a, z)


def _sharper(bound: acb, by_arb: Callable[[], acb], *arguments: acb) -> acb:
    """Arb's value where the balls are narrow enough for it to beat a bound on the size."""
    if bound.is_finite() and any(argument.rad() > 0.03 for argument in arguments):
        return bound
    value = by_arb()
    return value if value.is_finite() and not value.rad() > bound.rad() else bound


def _hypergeometric(*values: acb) -> acb:
    """₃F₂ in the unit disc, and ₂F₁ to the left of its cut.

    For Re c > 0, |(a)ₖ| ≤ (|a|)ₖ and |(c)ₖ| ≥ (Re c)ₖ. So term by term, |F(a, b; c; w)| is at most
    F(|a|, |b|; Re c; |w|). Pfaff's F(a, b; c; z) = (1 − z)⁻ᵃ F(a, c − b; c; z/(z − 1)) may give a
    smaller |w| (DLMF 15.8.1).
    """
    *parameters, z = values
    upper, lower = parameters[: len(values) // 2], parameters[len(values) // 2 :]
    if len(upper) != 2:
        return z.hypgeom(upper, lower) if abs(z) < 1 else NOT_ANALYTIC
    if not z.real < 1:
        return NOT_ANALYTIC
    a, b, c = parameters
    # The series of absolute values, before or after Pfaff's transformation.
    forms = ((acb(1), b, z), ((1 - z) ** -a, c - b, 1 + 1 / (z - 1)))
    factor, second, w = min(forms, key=lambda form: float(form[2].abs_upper()))
    bound = NOT_ANALYTIC
    if w.abs_upper() < 0.95 and c.real > 0:
        series = w.abs_upper().hypgeom_2f1(a.abs_upper(), second.abs_upper(), c.real.lower())
        bound = disc(abs(factor) * series)
    return _sharper(bound, lambda: z.hypgeom_2f1(a, b, c), *values)


def _polygamma(order: acb, z: acb) -> acb:
    """For Re z > 0, the value at the centre plus the radius times a bound on the derivative.

    |ψ⁽ⁿ⁺¹⁾(z)| = (n + 1)! |Σ (z + k)^−(n+2)| ≤ (n + 1)! ζ(n + 2, Re z), by DLMF 25.11.12.
    """
    if not (order.real.is_integer() and order.imag.is_zero() and order.real >= 0):
        return NOT_ANALYTIC
    function = acb.digamma if order.is_zero() else lambda x: x.polygamma(order)
    if not z.real > 0:
        return function(z)
    steepest = (order.real + 1).fac() * (order.real + 2).zeta(z.real.lower())
    return function(z.mid()) + disc(z.rad() * steepest)


def _gamma(z: acb) -> acb:
    """For Re z > 0, |Γ(z)| ≤ Γ(Re z) (DLMF 5.6.6), which is convex and so greatest at an end."""
    value = z.gamma()
    if not z.real > 0:
        return value
    bound = disc(z.real.lower().gamma().max(z.real.upper().gamma()))
    return value if value.is_finite() and value.rad() < bound.rad() else bound


def _exponential_integral_ei(z: acb) -> acb:
    """The continuation of the real Ei from either side: −E₁(−z) on the left (DLMF 6.2.6)."""
    if z.real < 0:
        return -_exponential_integral(acb(1), -z)
    return z.ei() if z.real > 0 else NOT_ANALYTIC


class AnalyticEvaluator(Evaluator):
    """A formula in one complex variable; all that is constant comes from a ball evaluator."""

    functions: ClassVar = {
        sp.exp: acb.exp,
        sp.log: lambda z: z.log(analytic=True),
        sp.sin: acb.sin,
        sp.cos: acb.cos,
        sp.tan: acb.tan,
        sp.cot: acb.cot,
        sp.sinh: acb.sinh,
        sp.cosh: acb.cosh,
        sp.atan: lambda z: z.atan() if abs(z.imag) < 1 or z.real != 0 else NOT_ANALYTIC,
        sp.gamma: _gamma,
        sp.loggamma: _on_right(acb.lgamma),
        sp.factorial: lambda z: _gamma(z + 1),
        sp.binomial: lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
        sp.beta: lambda a, b: _gamma(a) * _gamma(b) * (a + b).rgamma(),
        sp.polygamma: _polygamma,
        sp.zeta: lambda s, *shift: NOT_ANALYTIC if shift else s.zeta(),
        sp.Ei: _exponential_integral_ei,
        sp.erf: acb.erf,
        sp.erfc: acb.erfc,
        sp.expint: _on_right(_exponential_integral),
        sp.uppergamma: _on_right(_upper_gamma),
        sp.lowergamma: _on_right(_lower_gamma),
        Hypergeometric: _hypergeometric,
    }

    @classmethod
    def around(cls, outer: Evaluator, variable: sp.Symbol, ball: acb) -> "AnalyticEvaluator":
        inner = cls({**outer.bindings, variable: lambda _: ball}, outer.bits)
        inner.parent, inner.variable = outer, variable  # type: ignore[assignment]
        return inner

    def compute(self, node: sp.Basic) -> Any:
        if node.func in self.functions or isinstance(node, Partial):
            values = [
                acb(self.value(argument)) for argument in getattr(node, "arguments", node.args)
            ]
            if not all(value.is_finite() for value in values):
                return NOT_ANALYTIC
            if isinstance(node, Partial):
                return _cauchy_bound(node.function, node.orders, values)
            return self.functions[node.func](*values)
        if hasattr(node, "continued"):
            return node.continued(self)
        if isinstance(node, (Numerical, sp.Integral, *BRANCHING)):
            return NOT_ANALYTIC
        return super().compute(node)

    def power(self, base: Any, exponent: Any) -> acb:
        base = acb(base)
        if not isinstance(exponent, int):
            if not (isinstance(exponent, arb) and exponent.is_integer() and abs(exponent) < 2**30):
                return (base.log(analytic=True) * exponent).exp()
            exponent = int(exponent.unique_fmpz())
        if not base.is_finite():
            return NOT_ANALYTIC
        return _whole_power(base if exponent >= 0 else _reciprocal(base), abs(exponent))


def _whole_power(z: acb, exponent: int) -> acb:
    """Arb's product of a wide ball with itself would reach zero needlessly."""
    if exponent == 0 or exponent % 2 or exponent > 8:
        return z**exponent
    square = acb(whole_power(z.real, 2) - whole_power(z.imag, 2), 2 * z.real * z.imag)
    return _whole_power(square, exponent // 2)


def _reciprocal(z: acb) -> acb:
    """|1/z| ≤ 1/inf |z|, which may be narrower than Arb's quotient."""
    value, bound = 1 / z, disc(1 / z.abs_lower())
    return value if value.is_finite() and value.rad() < bound.rad() else bound


def _cauchy_bound(function: type, orders: tuple[int, ...], values: list[acb]) -> acb:
    """Cauchy's estimate |∂ᵏf| ≤ k! max |f| / rᵏ, for f analytic on discs of radius r."""
    for radius in (arb(2) ** -k for k in (4, 8, 16, 32)):
        discs = [
            value + disc(radius) if moves else value
            for value, moves in zip(values, orders, strict=True)
        ]
        size = AnalyticEvaluator.functions[function](*discs)
        if size.is_finite():
            return disc(abs(size) * math.prod(map(math.factorial, orders)) / radius ** sum(orders))
    return NOT_ANALYTIC


def partial_derivative(node: Partial, values: list[arb], real: Callable[..., arb]) -> arb:
    """Encloses a derivative of the function `real`, which has no closed form, on the balls
    `values`.

    By the mean value theorem, a forward difference of order n and step h, over hⁿ, is the
    derivative at a point within n·h of the centre. Any point of the balls lies within radius + n·h
    of that one, in each argument. So the error is at most the sum of those distances, each times
    Cauchy's bound on the next derivative in that argument.
    """
    orders, bits = node.orders, ctx.prec + 32
    step = arb(2) ** -bits
    with ctx.workprec(bits * (sum(orders) + 1)):
        total = arb(0)
        for shifts in product(*(range(order + 1) for order in orders)):
            weight = math.prod(
                (-1) ** (n - j) * math.comb(n, j) for n, j in zip(orders, shifts, strict=True)
            )
            total += weight * real(
                *(value.mid() + j * step for value, j in zip(values, shifts, strict=True))
            )
        total /= step ** sum(orders)
    reaches = [value.rad() + order * step for value, order in zip(values, orders, strict=True)]
    near = [
        acb(value + arb(0, (n * step).upper())) for value, n in zip(values, orders, strict=True)
    ]
    with ctx.workprec(64):
        error = arb(0)
        for index, reach in enumerate(reaches):
            if not reach.is_zero():
                higher = tuple(n + (k == index) for k, n in enumerate(orders))
                error += reach * _cauchy_bound(node.function, higher, near).real
    return total + error
