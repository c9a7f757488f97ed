"""Bounds on a formula in the complex plane, and what Cauchy's estimate makes of them.

A value here is finite only if the formula is analytic on the whole complex ball. The bounds on
single functions stand in their records, with their derivations.
"""

import math
from collections.abc import Callable
from itertools import product
from typing import ClassVar

import sympy as sp
from flint import acb, arb, ctx

from ...expressions.branches import BRANCHING
from ...expressions.nodes import Numerical, Partial, implementations
from ...functions.complex_balls import disc, not_analytic
from ...functions.real_balls import whole_power
from ..evaluator import Evaluator


class AnalyticEvaluator(Evaluator):
    """A formula in one complex variable; all that is constant comes from a ball evaluator."""

    functions: ClassVar = implementations("acb")

    @classmethod
    def around(cls, outer: Evaluator, variable: sp.Symbol, ball: acb) -> "AnalyticEvaluator":
        inner = cls({**outer.bindings, variable: lambda _: ball}, outer.bits)
        inner.parent, inner.variable = outer, variable  # type: ignore[assignment]
        return inner

    def compute(self, node: sp.Basic) -> acb | arb:
        if node.func in self.functions or isinstance(node, Partial):
            values = [
                acb(self.value(argument)) for argument in getattr(node, "arguments", node.args)
            ]
            if not all(value.is_finite() for value in values):
                return not_analytic()
            if isinstance(node, Partial):
                return _cauchy_bound(node.function, node.orders, values)
            return self.functions[node.func](*values)
        if hasattr(node, "continued"):
            return node.continued(self)
        if isinstance(node, (Numerical, sp.Integral, *BRANCHING)):
            return not_analytic()
        return super().compute(node)

    def power(self, base: acb | arb, exponent: acb | arb | int) -> acb:
        base = acb(base)
        if not isinstance(exponent, int):
            if not (isinstance(exponent, arb) and exponent.is_integer() and abs(exponent) < 2**30):
                return (base.log(analytic=True) * exponent).exp()
            exponent = int(exponent.unique_fmpz())
        if not base.is_finite():
            return not_analytic()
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
    return not_analytic()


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
