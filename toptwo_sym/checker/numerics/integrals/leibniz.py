"""The derivative of an integral in a parameter, where the validity of the rule must be shown."""

import sympy as sp
from flint import arb

from ...expressions.derivatives import has_jump
from ...expressions.nodes import Slope
from ...expressions.walks import differentiate, put, symbols_of
from ..evaluator import Evaluator
from .improper import DivergenceError, integrate


def integral_slope(outer: Evaluator, node: Slope) -> arb:
    """Leibniz's rule: differentiates under the integral sign, over a range that does not move.

    That is valid if the integrand has no jump or singular point inside, and the integral of each
    derivative converges uniformly near the point (DLMF 1.5(iv)). The parameter is bound to a ball
    around the point, so the bounds on the tails hold on all of it, which shows the uniformity.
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
            value = integrate(around, integrand, variable, low, high, splits=0)
            if not value.is_finite():
                break
    except DivergenceError:
        return arb.nan()
    return value


def _over_fixed_range(
    body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr
) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The same integral over (0, 1) or (0, ∞): its body, variable and bounds."""
    step = sp.Dummy("step", positive=True)
    if high.is_infinite:
        direction = sp.sign(high)
        return direction * put(body, variable, low + direction * step), step, sp.S.Zero, sp.oo
    if low.is_infinite:
        return _over_fixed_range(-body, variable, high, low)
    return (
        (high - low) * put(body, variable, low + (high - low) * step),
        step,
        sp.S.Zero,
        sp.S.One,
    )
