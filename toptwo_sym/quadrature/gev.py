"""The GEV fit's information and score covariance, as integrals over the levels and the shift.

Σ is Hoeffding's integral for every m, so it owes nothing to the martingale argument of the symbolic
route. Nor is there a formula for ξ = 0: a ξ below the precision stands in for it.
"""

from collections import defaultdict
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import gmpy2
import numpy as np
import sympy as sp
from mpmath import mp

from ..errors import PrecisionError
from ..model import Rho, gev, symbols
from ..model.laws import survival
from ..model.symbols import v
from .grid import (
    GUARD_DIGITS,
    Grid,
    Rule,
    Span,
    gauss,
    in_mpmath,
    interval,
    to_digits,
    to_gmpy,
    to_mpmath,
    wide_half_line,
    working_precision,
)
from .rho_integrals import steep_deficits

_STEEPEST = -0.55  # a little below the z^ξ of any admissible ξ
_exp, _expm1 = (np.frompyfunc(function, 1, 1) for function in (gmpy2.exp, gmpy2.expm1))


class _Setting(NamedTuple):
    top: int
    shape: Any
    digits: int

    @property
    def levels(self) -> Rule:
        if self.shape < -0.499999:
            raise PrecisionError("quadrature takes xi from -0.499999 on")
        highest = 2 * (self.shape + self.top) + 2
        return wide_half_line(min(2 * self.shape, 0) * 0.9 - 0.1, highest, self.digits)


@cache
def _derivative(index: int, order: int) -> sp.Expr:
    return sp.expand(gev.level_shift(index).diff(v, order))


def _shifts(levels: np.ndarray, setting: _Setting) -> dict[int, list[np.ndarray]]:
    """h′ and h″ of each parameter, with as many more digits as cancel."""
    least = mp.mpf(10) ** -(setting.digits + GUARD_DIGITS)
    shape = setting.shape if abs(setting.shape) > least else least
    with working_precision(setting.digits + 2 * max(0, int(-mp.log10(abs(shape))))):
        grid = Grid({v: levels, symbols.xi: shape})
        return {n: [grid.value(_derivative(i, n)) for i in (1, 2, 3)] for n in (1, 2)}


def _part_slopes(levels: np.ndarray, setting: _Setting) -> dict[int, list[np.ndarray]]:
    shifts = _shifts(levels, setting)
    return {gev.SLOPE_PART: shifts[2], gev.LEVEL_PART: [-it for it in shifts[1]]}


@to_digits
def gev_information(i: int, j: int, top: int, shape: Any, rho0: Any, digits: int) -> Any:
    """Minus the mean Hessian: ∫ hᵢ′ hⱼ′ against the weighted densities of the ranks.

    Args:
        i: 1 for the location, 2 for the scale, 3 for ξ.
        j: likewise.
        top: m, how many of a block's largest values enter.
        shape: the GEV shape ξ.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    setting = _Setting(top, shape, digits)
    rule, weights = setting.levels, gev.rank_weights(top, gev.SLOPE_PART)
    slopes = _shifts(rule.nodes, setting)[1]
    density = sum(w.as_expr() * _density(rank, top) for rank, w in weights.items())
    values = Grid({v: rule.nodes, symbols.rho0: rho0}).value(density)
    return rule.integrate(slopes[i - 1] * slopes[j - 1] * values)


def _density(rank: int, top: int) -> sp.Expr:
    if top > 2:
        return v ** (rank - 1) * sp.exp(-v) / sp.factorial(rank - 1)
    return -survival(rank, v).diff(v)


def _over_shift(lower: np.ndarray, blocks: str, setting: _Setting) -> list[np.ndarray]:
    """ζᵐ e^(−ζu) less its value at ζ = 1: at ζ = 0 for disjoint blocks, twice ∫ dζ for sliding."""
    apart, powers = _expm1(-lower), range(2 * setting.top - 1)
    if blocks == "disjoint":
        return [-apart - min(m, 1) for m in powers]
    nodes, weights = gauss(setting.digits + 2 * setting.top + 2 * int(setting.shape))
    decays = _expm1(-np.multiply.outer(lower, nodes))
    constants = (gmpy2.mpfr(-m) / (m + 1) for m in powers)
    return [2 * (decays @ (weights * nodes**m) - apart + c) for m, c in enumerate(constants)]


def _by_shift(law: Any, e: int, rho0: Any, levels: np.ndarray) -> dict[int, dict[int, Any]]:
    """The coefficient of deficitᵉ ζᵐ zʲ at each level, by m and j."""
    powers = [levels**k for k in range(law.degree(2) + 1)]
    table: dict[int, dict[int, Any]] = defaultdict(lambda: defaultdict(int))
    for (m, j, k, deficits, n), c in law.terms():
        if deficits == e:
            table[m][j] += powers[k] * (rho0**n * int(c.numerator) / int(c.denominator))
    return table


def _side(span: Span, e: int, blocks: str, rho0: Any, setting: _Setting) -> np.ndarray:
    """The integral over the upper level v, at each z = u/v, of the part with deficitᵉ."""
    ratios, (levels, weights) = interval(span, setting.digits).nodes, setting.levels
    lower = np.outer(ratios, levels)
    shifted = _over_shift(lower, blocks, setting)
    at_lower, at_upper = _part_slopes(lower, setting), _part_slopes(levels, setting)
    weights = weights * levels * _exp(-levels)
    total = np.zeros((3, 3, len(ratios)), dtype=object)
    for a, b in product(gev.PARTS, repeat=2):
        table = _by_shift(gev.window_polynomial(setting.top, a, b), e, rho0, levels)
        excess = sum(
            shifted[m] * (np.power.outer(ratios, np.array([*row], object)) @ [*row.values()])
            for m, row in table.items()
        )
        upper = (np.array(at_upper[b]) * weights).T
        total += [((excess * slope) @ upper).T for slope in at_lower[a]]
    return total


@to_digits
def _score_covariances(top: int, blocks: str, shape: Any, rho: Rho, digits: int) -> np.ndarray:
    setting, rho0 = _Setting(top, shape, digits), to_gmpy(in_mpmath(rho.rho0, {}))
    pieces = [(Span(mp.zero, mp.one, lowest_power=_STEEPEST), 0, 1)]
    if top == 2:
        pieces += [(span, 1, values) for span, values in steep_deficits(rho, _STEEPEST, digits)]
    side = sum(
        _side(span, e, blocks, rho0, setting) @ (interval(span, digits).weights * values)
        for span, e, values in pieces
    )
    return side + np.transpose(side)


@to_digits
def gev_score_covariance(
    i: int, j: int, top: int, blocks: str, shape: Any, rho: Rho, digits: int
) -> Any:
    """The limit covariance of √k times the mean score, for `disjoint` or `sliding` blocks.

    Args:
        i: 1 for the location, 2 for the scale, 3 for ξ.
        j: likewise.
        top: m, how many of a block's largest values enter.
        blocks: `disjoint` or `sliding`.
        shape: the GEV shape ξ.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    return to_mpmath(_score_covariances(top, blocks, shape, rho, digits)[i - 1, j - 1])


@to_digits
def gev_level_slope(index: int, shape: Any, period: Any, digits: int) -> Any:
    """The derivative of the T-block level in one parameter, by a difference quotient.

    Args:
        index: 1 for the location, 2 for the scale, 3 for ξ.
        shape: the GEV shape ξ.
        period: the return period T, in blocks.
        digits: how many significant digits to compute.
    """
    end = -mp.log(-mp.log1p(-1 / period))

    def level(*parameters: Any) -> Any:
        location, scale, xi = parameters
        return location + scale * (mp.expm1(xi * end) / xi if xi else end)

    return mp.diff(level, (0, 1, shape), [int(index == k) for k in (1, 2, 3)])
