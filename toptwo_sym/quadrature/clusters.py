"""The bias and the noise of π̂(1), and the corrected estimator's response, by quadrature."""

from itertools import product
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp
from sympy.codegen.cfunctions import expm1

from ..model import Rho, symbols
from ..model.clusters import Statistic, excess, influence, overlap, share
from ..model.laws import mori_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import block_size, u, v
from .covariance import on_level_scale
from .grid import Grid, Rule, Span, half_line, in_mpmath, interval, to_digits, working_precision
from .limit import moment, shape_ratio
from .rho_integrals import deficits

_rho_value = sp.Dummy("rho")


@to_digits
def finite_pi_hat_bias(size: Any, rho0: Any, digits: int) -> Any:
    """E π̂(1) − ρ₀ in Example 4.12: the chance of one exceedance of another block's maximum.

    Args:
        size: the block size.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    tail, rule = -expm1(-v / (2 * block_size - 1)), half_line(0.0, digits + _lost(size))
    maximum, second = (mori_survival(rank, tail) for rank in (1, 2))
    with working_precision(4 * (digits + _lost(size))):
        grid = Grid({v: rule.nodes, block_size: size, symbols.rho0: rho0})
        return rule.integrate(grid.value(-4 * (second - maximum) * maximum.diff(v))) - rho0


def _lost(size: Any) -> int:
    """The digits that cancel when ρ₀ is taken from the mean."""
    return int(mp.log10(size)) + 1


@to_digits
def pi_hat_bias(rho0: Any, digits: int) -> Any:
    """The limit of r′(E π̂(1) − ρ₀), read off at a huge block size.

    Args:
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    size = mp.mpf(10) ** (digits + 5)
    return size * finite_pi_hat_bias(size, rho0, digits)


def _side(
    low: Statistic, high: Statistic, shared: sp.Expr, rho: Rho, values: dict, digits: int
) -> Any:
    """Hoeffding's integral over the levels u = zv ≤ v. It is linear in ρ(z)."""
    slopes = low.function.diff(v).subs(v, u) * high.function.diff(v)
    law = excess(low, high, shared).xreplace({symbols.rho(u / v): _rho_value})
    levels = half_line(-0.1, digits)
    rho0 = in_mpmath(rho.rho0, {})

    def profile(part: sp.Expr, span: Span) -> Rule:
        rule = interval(span, digits)
        plane = {u: np.outer(rule.nodes, levels.nodes), v: levels.nodes, symbols.rho0: rho0}
        over_level = Grid(plane | values).value(v * slopes * part) @ levels.weights
        return rule._replace(weights=rule.weights * over_level)

    total = profile(law.xreplace({_rho_value: symbols.rho0}), Span(mp.zero, mp.one)).integrate(1)
    for span, deficit in deficits(rho, digits) if law.has(_rho_value) else ():
        total -= profile(law.diff(_rho_value), span).integrate(deficit)
    return total


@to_digits
def pi_hat_variance(rho: Rho, digits: int) -> Any:
    """The limit variance of √k′ π̂(1).

    Args:
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    pairs = product(influence(sp.S.One), repeat=2)
    return 2 * mp.fsum(_side(a, b, sp.S.One, rho, {}, digits) for a, b in pairs)


@to_digits
def pi_hat_covariance(index: int, ratio: Any, shared: Any, rho: Rho, digits: int) -> Any:
    """Cov(fᵢ of one block, what another of `ratio` times its length adds to π̂(1)) at α = 1.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        ratio: r′/r.
        shared: the length that the two blocks share, over r.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    fitted = Statistic(on_level_scale(index), MOMENT_FUNCTIONS[index].rank, sp.S.One)
    varpi = shape_ratio(in_mpmath(rho.rho0, {}), digits)
    values = {share: ratio, overlap: shared, symbols.alpha: mp.one, symbols.varpi: varpi}
    pairs = (pair for it in influence(share) for pair in ((fitted, it), (it, fitted)))
    return mp.fsum(_side(*pair, overlap, rho, values, digits) for pair in pairs)


@to_digits
def rho0_response(row: int, alpha: Any, rho0: Any, digits: int) -> Any:
    """The derivative in ρ̂₀ of the corrected shape (1) or log scale (2), by a central difference.

    Args:
        row: 1 for the shape, 2 for the log scale.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    raw_shape, step = alpha * shape_ratio(rho0, digits), mp.mpf(10) ** -(digits // 2 + 2)

    def corrected(estimate: Any) -> Any:
        ratio = shape_ratio(estimate, 2 * digits)
        if row == 1:
            return raw_shape / ratio
        return mp.log(moment(2, ratio, 0, mp.one, estimate, 2 * digits) / 2) / raw_shape

    with working_precision(2 * digits):
        return (corrected(rho0 + step) - corrected(rho0 - step)) / (2 * step)
