"""Means and covariances of any functions of X and Y: closed for powers, and else as integrals."""

from functools import cache

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..model.laws import survival, window_survival
from ..model.likelihood import MomentFunction
from ..model.symbols import alpha, rho, rho0, u, v, z, zeta
from ..model.top_two import Integrand, X, Y, on_level_scale, rank_of, slot
from .covariance import FLAT, against_rho, product_moment, sliding_powers
from .moments import moment, p, q


def _with_logs(generating: sp.Expr, *factors: tuple[sp.Expr, int]) -> sp.Expr:
    """From a formula for Aᵖ and B^q: each logarithm is a derivative in the power."""
    (first, first_logs), (second, second_logs) = factors
    derivative = differentiate(differentiate(generating, p, first_logs), q, second_logs)
    entry = against_rho(derivative.xreplace({FLAT: rho0, p: first, q: second}))
    return (-1 / alpha) ** (first_logs + second_logs) * entry


@cache
def power_mean(x_power: sp.Expr, x_logs: int, y_power: sp.Expr, y_logs: int) -> sp.Expr:
    """E[U^x_power log(X)^x_logs V^y_power log(Y)^y_logs], where it exists.

    Args:
        x_power: the exponent of U = X^−α.
        x_logs: that of log X.
        y_power: that of V = Y^−α.
        y_logs: that of log Y.
    """
    if (y_power, y_logs) == (0, 0):
        return moment(MomentFunction(1, x_power, x_logs))
    if (x_power, x_logs) == (0, 0):
        return moment(MomentFunction(2, y_power, y_logs))
    return _with_logs(product_moment(1, 2), (x_power, x_logs), (y_power, y_logs))


@cache
def power_sliding(*indices: sp.Expr) -> sp.Expr:
    """The covariance for sliding blocks of two moment functions, given one after the other.

    Args:
        *indices: rank, power and exponent of the logarithm, for each of the two functions.
    """
    f, g = MomentFunction(*indices[:3]), MomentFunction(*indices[3:])
    return 2 * _with_logs(sliding_powers(f.rank, g.rank), (f.power, f.logs), (g.power, g.logs))


def _filled(formula: sp.Expr, values: tuple[sp.Expr, ...]) -> sp.Expr:
    """With variables of its own, since the values may hold the model's."""
    names = {symbol: sp.Dummy(symbol.name, positive=True) for symbol in (v, z, zeta)}
    return formula.xreplace(names).xreplace({slot(k): value for k, value in enumerate(values)})


def function_mean(integrand: Integrand, *values: sp.Expr) -> sp.Expr:
    """E g(X, Y), which is E g(Y, Y) less the integral of ∂ᵤg against P(U < u, V ∈ dv).

    Args:
        integrand: the functions of `X` and `Y`.
        *values: the values of the constants in the formulas.
    """
    (function,) = integrand.functions
    density = -survival(rank_of(function), v).diff(v)
    total = sp.Integral(on_level_scale(function, v, v) * sp.factor(density), (v, 0, sp.oo))
    if function.has(X) and function.has(Y):
        below = density + window_survival(1, 2).xreplace({zeta: 0}).diff(v)
        body = (v * below * differentiate(on_level_scale(function), u)).xreplace({u: z * v})
        total -= sp.Integral(sp.Integral(body, (z, 0, 1)), (v, 0, sp.oo))
    return _filled(total, values)


def function_covariance(blocks: str, integrand: Integrand, *values: sp.Expr) -> sp.Expr:
    """Hoeffding's integral, for two functions of one statistic each.

    Args:
        blocks: `disjoint` or `sliding`.
        integrand: the functions of `X` and `Y`.
        *values: the values of the constants in the formulas.
    """
    total = sp.S.Zero
    for lower, upper in (integrand.functions, integrand.functions[::-1]):
        ranks = rank_of(lower), rank_of(upper)
        excess = window_survival(*ranks) - survival(ranks[0], u) * survival(ranks[1], v)
        if blocks == "sliding":
            excess = 2 * sp.Integral(excess.xreplace({rho(u / v): rho(z)}), (zeta, 0, 1))
        else:
            excess = excess.xreplace({zeta: 0})
        slopes = differentiate(on_level_scale(lower, u, u), u)
        slopes *= differentiate(on_level_scale(upper, v, v), v)
        body = (v * slopes * excess).xreplace({u: z * v})
        total += sp.Integral(sp.Integral(body, (z, 0, 1)), (v, 0, sp.oo))
    return _filled(total, values)
