"""Moments, the estimator's limit and its sensitivity, from the densities and the likelihood."""

from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp

from ..checker.numerics.evaluator import Bindings
from ..model import symbols
from ..model.laws import survival
from ..model.likelihood import FUNCTIONS_OF, MOMENT_FUNCTIONS, log_likelihood
from ..model.symbols import sigma, v, x, y
from .grid import Grid, half_line, in_mpmath, log_half_line, to_digits, to_gmpy, to_mpmath

_PARAMETERS = (symbols.alpha, sigma)
_shortfall = sp.Dummy()


@cache
def _density(rank: int) -> sp.Expr:
    """In 1 − ρ₀, so that no terms cancel at v = 0."""
    return sp.expand(-survival(rank, v).diff(v).xreplace({symbols.rho0: 1 - _shortfall}))


@to_digits
def _margin(rank: int, alpha: Any, rho0: Any, digits: int) -> tuple[Any, Any]:
    """Values of the statistic, and a rule whose weights are their probabilities."""
    rule = half_line(0.0, digits)
    chances = rule.weights * Grid({v: rule.nodes, _shortfall: 1 - rho0}).value(_density(rank))
    return rule.nodes ** to_gmpy(-1 / alpha), rule._replace(weights=chances)


@to_digits
def moment(rank: int, power: Any, logs: int, alpha: Any, rho0: Any, digits: int) -> Any:
    """E[t^(−α·power) log(t)^logs] of the statistic t of this rank.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    if not 0 <= power <= 5:
        return _extreme_moment(rank, power, logs, rho0, digits) / (-alpha) ** logs
    values, rule = _margin(rank, alpha, rho0, digits)
    function = Grid({x: values, y: -alpha * power}).value(x**y * sp.log(x) ** logs)
    return rule.integrate(function)


def _extreme_moment(rank: int, power: Any, logs: int, rho0: Any, digits: int) -> Any:
    """E[V^power log(V)^logs] in mpmath, whose exponents reach the levels that matter near −1."""
    vanishes_at_zero, total = rank == 2 and rho0 == 1, mp.zero
    for node, weight in zip(*log_half_line(power + vanishes_at_zero, digits), strict=True):
        log_level = to_mpmath(node)
        density = in_mpmath(_density(rank), {v: mp.exp(log_level), _shortfall: 1 - rho0})
        total += to_mpmath(weight) * mp.exp((1 + power) * log_level) * log_level**logs * density
    return total


@to_digits
def limit_score(ratio: Any, rho0: Any, digits: int) -> Any:
    """Π of (3.6), as half of Ψ∞ in (3.5) at α₀ = 1.

    Args:
        ratio: the argument of Π, a shape over the true shape.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """

    def mean(rank: int, power: Any, logs: int) -> Any:
        return moment(rank, power, logs, mp.one, rho0, digits)

    return 1 / ratio + mean(2, ratio, 1) / mean(2, ratio, 0) - (mean(2, 0, 1) + mean(1, 0, 1)) / 2


@cache
def _derivatives(rank: int) -> tuple[sp.Matrix, sp.Matrix]:
    score = sp.Matrix([log_likelihood(rank)]).jacobian(_PARAMETERS).T
    return score, score.jacobian(_PARAMETERS)


def _expect(matrix: sp.Matrix, theta: Bindings, alpha: Any, rho0: Any, digits: int) -> Any:
    """The mean of a matrix whose entries are each a function of x plus a function of y."""
    total = -mp.matrix(
        [[in_mpmath(e, {**theta, x: mp.one, y: mp.one}) for e in row] for row in matrix.tolist()]
    )
    for rank, varied, fixed in ((1, x, y), (2, y, x)):
        values, rule = _margin(rank, alpha, rho0, digits)
        grid = Grid({**theta, varied: values, fixed: mp.one})
        total += mp.matrix(
            [[rule.integrate(grid.value(e)) for e in row] for row in matrix.tolist()]
        )
    return total


def _hessian(rank: int, theta: Any, alpha: Any, rho0: Any, digits: int) -> Any:
    """The expected Hessian, in relative changes of the parameters."""
    at = dict(zip(_PARAMETERS, theta, strict=True))
    return mp.diag(theta) * _expect(_derivatives(rank)[1], at, alpha, rho0, digits) * mp.diag(theta)


@to_digits
def _limit(rank: int, alpha: Any, rho0: Any, digits: int) -> tuple[Any, Any]:
    """The shape and scale at which both expected scores vanish, by Newton's method."""
    theta = [mp.one, (2 / (1 + rho0)) ** (rank - 1)]
    if alpha != 1:
        shape, scale = _limit(rank, mp.one, rho0, digits)
        theta = [shape * alpha, scale ** (1 / alpha)]
    for _ in range(20):
        at = dict(zip(_PARAMETERS, theta, strict=True))
        score = mp.diag(theta) * _expect(_derivatives(rank)[0], at, alpha, rho0, digits)
        step = mp.lu_solve(_hessian(rank, theta, alpha, rho0, digits), score)
        theta = [value * (1 - change) for value, change in zip(theta, step, strict=True)]
        if mp.norm(step) < mp.sqrt(mp.eps):
            return theta[0], theta[1]
    return mp.nan, mp.nan


def shape_ratio(rho0: Any, digits: int) -> Any:
    """ϖ of (3.8).

    Args:
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    return _limit(2, mp.one, rho0, digits)[0]


def shape_ratio_slope(rho0: Any, digits: int) -> Any:
    """dϖ/dρ₀, by a central difference.

    Args:
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    with mp.workdps(2 * digits):
        step = mp.mpf(10) ** -(digits // 2 + 2)
        below, above = (shape_ratio(rho0 + side * step, 2 * digits) for side in (-1, 1))
        return (above - below) / (2 * step)


def limit_scale(alpha: Any, rho0: Any, digits: int) -> Any:
    """s₁ of (3.13).

    Args:
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    return _limit(2, alpha, rho0, digits)[1]


@to_digits
def sensitivity(rank: int, alpha: Any, rho0: Any, digits: int) -> Any:
    """M. The score is affine in the moment functions; a few points fix its coefficients.

    Args:
        rank: 2 for the top-two estimator, 1 for that of the maxima.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    theta = _limit(rank, alpha, rho0, digits)
    functions = [MOMENT_FUNCTIONS[i] for i in FUNCTIONS_OF["top-two" if rank == 2 else "max"]]
    design, scores = [], []
    for k in range(len(functions) + 1):
        point = {x: mp.mpf(k * k + 2) ** (1 / alpha), y: (mp.mpf(k + 1) / 3) ** (1 / alpha)}
        truth = {**point, symbols.alpha: alpha, symbols.varpi: theta[0] / alpha}
        design.append([*(in_mpmath(f.of((x, y)[f.rank - 1]), truth) for f in functions), 1])
        at = {**point, **dict(zip(_PARAMETERS, theta, strict=True))}
        scores.append([in_mpmath(entry, at) for entry in _derivatives(rank)[0]])
    coefficients = (mp.inverse(design) * mp.matrix(scores)).T[:, : len(functions)]
    inverse = mp.inverse(_hessian(rank, theta, alpha, rho0, digits))
    return -mp.diag(theta) * inverse * mp.diag(theta) * coefficients


@to_digits
def corrected_sensitivity(alpha: Any, rho0: Any, digits: int) -> Any:
    """M^bc, with the correction (3.20) differentiated numerically.

    Args:
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    shape, scale = _limit(2, alpha, rho0, digits)
    ratio = shape / alpha
    half_moment = moment(2, ratio, 0, alpha, rho0, digits) / 2
    by_shape = mp.diff(lambda a: scale * half_moment ** (1 / a), shape)
    jacobian = mp.matrix([[1 / ratio, 0], [by_shape, half_moment ** (1 / shape)]])
    return jacobian * sensitivity(2, alpha, rho0, digits)
