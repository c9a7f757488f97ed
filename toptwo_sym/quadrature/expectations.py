"""Means and covariances of any smooth functions of X and Y, on the scale of U and V.

A function may grow like a power at the level 0. That power is measured first: it says whether
the moment exists, how far the rules must reach, and how many digits will cancel there.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar

import gmpy2
import numpy as np
import sympy as sp
from mpmath import mp

from ..checker.expressions.walks import differentiate, symbols_of
from ..checker.numerics.multiprecision import MpmathEvaluator
from ..errors import PrecisionError
from ..model import Rho, symbols
from ..model.laws import survival, window_survival
from ..model.symbols import eta, rho0, u, v, z, zeta
from ..model.top_two import (
    NoMoment,
    X,
    Y,
    deficit_order,
    on_level_scale,
    rank_of,
    ratio_density,
    ray_density,
    rays,
    slot,
)
from .grid import (
    Grid,
    Rule,
    Span,
    in_mpmath,
    interval,
    to_digits,
    to_gmpy,
    to_mpmath,
    wide_half_line,
    working_precision,
)

SMALLEST_MARGIN = 0.02
"""The rules reach a power of the level that is this far from a divergent one."""

_PROBE_BITS = 200
_JUMP_DIGITS = 12  # beyond them a mismatch is the error of the rule, and `peaks` finds a lower jump
_MAX_GROWTH = 200
_MAX_EXPONENT_BITS = 5000
_MEANS = sp.symbols("mean:3", cls=sp.Dummy)  # ∫₀¹ ζᵐ e^(−ζu) dζ


class _Levels(Grid):
    """A grid on which u = zv, and which leaves to mpmath the functions that gmpy2 lacks."""

    def compute(self, node: sp.Basic) -> Any:
        if z in self.bindings and node.is_Pow and node.base == u and not node.exp.has(u, v):
            return self.value(z**node.exp) * self.value(v**node.exp)
        if z in self.bindings and node == sp.log(u):
            return self.value(sp.log(z)) + self.value(sp.log(v))
        if node.is_Add or node.is_Mul or node.is_Pow or node.is_Symbol or node.is_Rational:
            return super().compute(node)
        if node.func in self.functions:
            return super().compute(node)
        names = list(symbols_of(node))

        def at(*point: Any) -> Any:
            value = in_mpmath(node, dict(zip(names, map(to_mpmath, point), strict=True)))
            return to_gmpy(value if isinstance(value, mp.mpf) else mp.nan)

        return np.frompyfunc(at, len(names), 1)(*map(self.value, names)) if names else at()


def _bounded_exp(argument: Any) -> Any:
    if mp.mag(argument) < _MAX_EXPONENT_BITS:
        return mp.exp(argument)
    return mp.zero if mp.re(argument) < 0 else mp.nan


class _Probe(MpmathEvaluator):
    """Gives up on an exponential whose argument alone would fill the memory."""

    functions: ClassVar[dict] = {**MpmathEvaluator.functions, sp.exp: _bounded_exp}


def _size(function: sp.Expr, known: dict, point: dict) -> Any:
    return _finite(abs(_Probe(known | point, 4 * _PROBE_BITS)(function)))


def _power_at_zero(function: sp.Expr, variable: sp.Symbol, known: dict) -> float:
    """The p with which the function behaves like variable^p at 0, up to logarithms.

    Three levels, each the square of the last, fix p and n in c·t^p·|log t|ⁿ. A negative n may
    make a critical power integrable, so it counts as a slightly higher power.
    """
    levels = (mp.ldexp(1, -_PROBE_BITS * k // 4) for k in (1, 2, 4))
    sizes = [_size(function, known, {variable: level}) for level in levels]
    if not all(sizes):
        return _MAX_GROWTH
    first, second, third = (mp.log(size, 2) for size in sizes)
    if third - second < -_MAX_GROWTH * _PROBE_BITS:
        return _MAX_GROWTH
    power = (2 * second - first - third) / (_PROBE_BITS // 4)
    logs = second - first + power * (_PROBE_BITS // 4)
    return float(max(-_MAX_GROWTH, power)) + (SMALLEST_MARGIN / 4 if logs < -0.5 else 0)


def _power_at_infinity(function: sp.Expr, known: dict) -> float:
    """A power of v that bounds the function where e^−v has weight left."""
    near, far = (_size(function, known, {v: mp.mpf(level)}) for level in (500, 1000))
    if near and mp.log(far / near) > 501:
        raise NoMoment("the moment does not exist: the function grows too fast for small values")
    return min(_MAX_GROWTH, max(0.0, float(mp.log(far / near, 2)))) if near and far else 0.0


def _margin(margin: float) -> float:
    """The distance from a divergent power, rounded down so that rules are shared."""
    if margin < -SMALLEST_MARGIN or abs(margin) < 1e-6:
        raise NoMoment("the moment does not exist: the function grows too fast for large values")
    if margin < SMALLEST_MARGIN:
        raise PrecisionError("the moment is infinite, or too nearly so for quadrature")
    return min(0.9, 0.8 ** math.ceil(math.log(margin, 0.8)))


def _ratio_margin(power: float, rho: Rho) -> float:
    return _margin(power + min(float(deficit_order(rho)), _MAX_GROWTH))


def _level_order(rho: Rho, *ranks: int) -> int:
    """The c for which the lowest of these statistics is below a small level v with chance vᶜ."""
    return 2 if rho.rho0 == 1 and 2 in ranks else 1


def _may_cancel_inside(function: sp.Expr) -> bool:
    """Whether a sum stands in a logarithm or a power, as in log(1 − e^−v)."""
    return any(node.args[0].is_Add and node.has(v) for node in function.atoms(sp.log, sp.Pow))


def _lost_digits(functions: tuple[sp.Expr, ...], known: dict, depth: float, digits: int) -> int:
    """The digits that cancel where the largest terms meet the smallest nodes."""
    growth = sum(
        max(0, *(-_power_at_zero(term, v, known) for term in sp.Add.make_args(function)))
        for function in functions
    )
    growth += any(map(_may_cancel_inside, functions))
    return 20 * math.ceil(min(growth, 8) * depth * (digits + 8) / 20)


def _known(values: tuple, alpha: Any, rho: Rho) -> dict:
    slots = {slot(k): value for k, value in enumerate(values)}
    return {**slots, symbols.alpha: alpha, rho0: rho.rho0}


def _pieces(rho: Rho, margin: float, digits: int) -> Iterator[tuple[Rule, sp.Expr]]:
    """A rule in z for each smooth piece of ρ, and the piece."""
    for low, high, body in rho.pieces:
        start, end = (in_mpmath(limit, {rho0: rho.rho0}) for limit in (low, high))
        yield interval(Span(start, end, lowest_power=margin - 1), digits), body.xreplace({eta: z})


def _plane(known: dict, ratios: Rule, levels: Rule) -> _Levels:
    nodes = {z: ratios.nodes[:, None], v: levels.nodes, u: np.outer(ratios.nodes, levels.nodes)}
    return _Levels(known | nodes)


def _sum(values: Any, ratios: Rule, levels: Rule) -> Any:
    return ratios.integrate((values * levels.weights).sum(axis=-1))


def _finite(value: Any) -> Any:
    if not mp.isfinite(value):
        raise PrecisionError("quadrature met X ≥ Y > 0 where the function has no finite real value")
    return value


@to_digits
def function_mean(function: sp.Expr, values: tuple, alpha: Any, rho: Rho, digits: int) -> Any:
    """E g(X, Y), against the density of one statistic, or the density and the rays of both.

    Args:
        function: a SymPy expression in `X` and `Y`.
        values: the values of the constants in the formulas.
        alpha: the Fréchet shape α.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    known, is_joint = _known(values, alpha, rho), function.has(X) and function.has(Y)
    along = on_level_scale(function, v * sp.Rational(5, 7) if is_joint else v, v)
    margin = _margin(_power_at_zero(along, v, known) + _level_order(rho, rank_of(function)))
    levels = wide_half_line(margin - 1, _power_at_infinity(along, known), digits)
    if not is_joint:
        density = -survival(rank_of(function), v).diff(v).xreplace({rho0: rho.rho0})
        with working_precision(digits + _lost_digits((along,), known, 1 / margin, digits)):
            grid = _Levels(known | {v: levels.nodes})
            return _finite(levels.integrate(grid.value(along * sp.expand(density))))
    joint = on_level_scale(function)
    ratio_margin = _ratio_margin(_power_at_zero(joint, u, known | {v: mp.mpf(5) / 7}), rho)
    depth, total = 1 / margin + 1 / ratio_margin, mp.zero
    with working_precision(digits + _lost_digits((along,), known, depth, digits)):
        for ratios, body in _pieces(rho, ratio_margin, digits):
            slopes = {symbols.rho(z, n): body.diff(z, n) for n in (1, 2)}
            if (density := ratio_density().xreplace(slopes)) != 0:
                plane = _plane(known, ratios, levels)
                total += _sum(plane.value(joint) * plane.value(density), ratios, levels)
        for ratio, drop in rays(rho):
            on_ray = (drop * joint * ray_density()).xreplace({u: ratio * v, z: ratio})
            total += levels.integrate(_Levels(known | {v: levels.nodes}).value(on_ray))
    return _finite(total)


@cache
def _excess(ranks: tuple[int, int], blocks: str) -> sp.Expr:
    """The joint law less the product of its margins: at shift 0, or twice its mean over shifts."""
    joint = window_survival(*ranks).xreplace({symbols.rho(u / v): symbols.rho(z)})
    polynomial = sp.expand(sp.powsimp(joint * sp.exp(v + zeta * u)))
    apart = survival(ranks[0], u) * sp.powsimp(survival(ranks[1], v) * sp.exp(v))
    if blocks == "disjoint":
        return sp.exp(-v) * (polynomial.xreplace({zeta: 0}) - apart)
    means = sp.Add(*(polynomial.coeff(zeta, m) * mean for m, mean in enumerate(_MEANS)))
    return 2 * sp.exp(-v) * (means - apart)


def _means_at(level: Any) -> tuple[Any, Any, Any]:
    """∫₀¹ ζᵐ e^(−ζu) dζ for m = 0, 1, 2: by its series where the closed form cancels."""
    decay = gmpy2.exp(-level)
    if level > 0.01:
        last = (2 - decay * (2 + level * (2 + level))) / level**3
    else:
        total, term, n = 0, gmpy2.mpfr(1) / 3, 3
        while total + term != total:
            total, term, n = total + term, term * level / (n + 1), n + 1
        last = decay * total
    middle = (level * last + decay) / 2
    return level * middle + decay, middle, last


@to_digits(keep=8)
def _shift_means(ratios: tuple, levels: tuple, digits: int) -> dict:
    return dict(zip(_MEANS, np.frompyfunc(_means_at, 1, 3)(np.outer(ratios, levels)), strict=True))


def _check_continuity(
    function: sp.Expr, slope: sp.Expr, grid: _Levels, levels: Rule, digits: int
) -> None:
    """A slope misses jumps, as that of atan(1/(X − 1)) does. Integration by parts then fails."""
    weight = v**2 * sp.exp(-v)
    parts = grid.value(slope * weight), grid.value(function * weight.diff(v))
    mismatch, size = (levels.integrate(part) for part in (sum(parts), sum(map(abs, parts))))
    if abs(_finite(mismatch)) > size * 10.0 ** -min(digits // 2, _JUMP_DIGITS):
        raise PrecisionError("the function has a jump or a pole, or is too rough for quadrature")


@to_digits
def function_covariance(
    first: sp.Expr, second: sp.Expr, blocks: str, values: tuple, alpha: Any, rho: Rho, digits: int
) -> Any:
    """Hoeffding's integral, for two functions of one statistic each.

    Args:
        first: a SymPy expression in `X` and `Y`.
        second: another.
        blocks: `disjoint` or `sliding`.
        values: the values of the constants in the formulas.
        alpha: the Fréchet shape α.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    known = _known(values, alpha, rho)
    functions = tuple(on_level_scale(function, v, v) for function in (first, second))
    ranks = rank_of(first), rank_of(second)
    powers = [min(0.0, _power_at_zero(function, v, known)) for function in functions]
    ratio_margin = min(
        _margin(power + _level_order(rho, rank)) for power, rank in zip(powers, ranks, strict=True)
    )
    margin = _margin(sum(powers) + _level_order(rho, *ranks))
    highest = _power_at_infinity(functions[0] * functions[1], known)
    levels = wide_half_line(margin - 1, highest, digits)
    working = digits + _lost_digits(functions, known, 1 / margin + 1 / ratio_margin, digits)
    slopes, total = [differentiate(function, v) for function in functions], mp.zero
    sides = [(0, 1)] if first == second else [(0, 1), (1, 0)]
    with working_precision(working):
        for function, slope in zip(functions, slopes, strict=True):
            _check_continuity(function, slope, _Levels(known | {v: levels.nodes}), levels, digits)
        for ratios, body in _pieces(rho, ratio_margin, digits):
            nodes = tuple(ratios.nodes), tuple(levels.nodes)
            means = _shift_means(*nodes, working) if blocks == "sliding" else {}
            plane = _plane(known | means, ratios, levels)
            for lower, upper in sides:
                excess = _excess((ranks[lower], ranks[upper]), blocks)
                excess = excess.xreplace({symbols.rho(z): body}).xreplace({rho0: rho.rho0})
                weighted = plane.value(excess) * plane.value(slopes[lower].xreplace({v: u}))
                total += _sum(weighted * plane.value(v * slopes[upper]), ratios, levels)
    return _finite(2 * total / len(sides))
