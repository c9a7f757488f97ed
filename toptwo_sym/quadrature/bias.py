"""First-order bias of the moments, as a difference quotient of the exact finite-block laws."""

from typing import Any

import sympy as sp
from mpmath import mp
from sympy.codegen.cfunctions import expm1

from ..model import symbols
from ..model.laws import iid_survival, mori_survival
from ..model.likelihood import MOMENT_FUNCTIONS, MomentFunction
from ..model.symbols import block_size, v
from .covariance import on_level_scale
from .grid import Grid, half_line, in_mpmath, to_digits, working_precision

_small = sp.Dummy("epsilon", positive=True)
_tau = sp.Dummy("tau", real=True)


def _response(index: int, moved: sp.Expr, still: sp.Expr, values: dict, digits: int) -> Any:
    """{E fᵢ under the law `moved` − E fᵢ under `still`}/ε, integrated by parts."""
    rule = half_line(-0.1, digits)
    with working_precision(4 * digits + 35):
        grid = Grid({**values, v: rule.nodes, _small: mp.mpf(10) ** -(digits + 10)})
        return rule.integrate(grid.value(on_level_scale(index).diff(v) * (moved - still) / _small))


def _iid_law(index: int, level: sp.Expr, size: sp.Expr = _small**-2) -> sp.Expr:
    return iid_survival(MOMENT_FUNCTIONS[index].rank, level).subs(block_size, size)


def _iid_response(index: int, moved: sp.Expr, alpha: Any, tau: Any, digits: int) -> Any:
    values = {symbols.alpha: alpha, symbols.varpi: mp.one, _tau: tau}
    return _response(index, moved, _iid_law(index, v), values, digits)


def _second_order_level(tau_bar: Any) -> sp.Expr:
    """−r log F(a_r y) for a tail that meets Condition 5.1 exactly, with A(a_r) = ε."""
    y = v ** (-1 / symbols.alpha)
    return v * (1 + _small * ((y**_tau - 1) / _tau if tau_bar else sp.log(y)))


def _for_growth(tau_bar: Any, digits: int) -> int:
    """More digits, so that ε v^τ̄ stays small at every level."""
    return digits + int(3 * min(max(tau_bar - 3, 0), 100))


@to_digits
def block_size_bias(index: int, alpha: Any, digits: int) -> Any:
    """Λ₁ of (5.9).

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        alpha: the Fréchet shape α.
        digits: how many significant digits to compute.
    """
    return alpha * _iid_response(index, _iid_law(index, v, 1 / _small), alpha, mp.zero, digits)


@to_digits
def normalisation_bias(index: int, alpha: Any, digits: int) -> Any:
    """Λ₃ of (5.9).

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        alpha: the Fréchet shape α.
        digits: how many significant digits to compute.
    """
    return alpha * _iid_response(index, _iid_law(index, v * (1 + _small)), alpha, mp.zero, digits)


@to_digits
def second_order_bias(index: int, alpha: Any, tau_bar: Any, digits: int) -> Any:
    """Λ₂ of (5.9).

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        alpha: the Fréchet shape α.
        tau_bar: τ̄ = −τ/α of Condition 5.1.
        digits: how many significant digits to compute.
    """
    moved, digits = _iid_law(index, _second_order_level(tau_bar)), _for_growth(tau_bar, digits)
    return alpha**2 * _iid_response(index, moved, alpha, -alpha * tau_bar, digits)


def response_per_size(
    index: int, law: sp.Expr, alpha: Any, rho0: Any, varpi: Any, digits: int
) -> Any:
    """The coefficient of 1/r in E fᵢ, under a `law` in v and r."""
    moved, still = (law.subs(block_size, size) for size in (1 / _small, _small**-2))
    values = {symbols.alpha: alpha, symbols.rho0: rho0, symbols.varpi: varpi}
    return _response(index, moved, still, values, digits)


@to_digits
def mori_bias(index: int, alpha: Any, rho0: Any, varpi: Any, digits: int) -> Any:
    """B'(fᵢ) of Section B.3.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        varpi: ϖ, the limit of the uncorrected shape estimate over α.
        digits: how many significant digits to compute.
    """
    law = mori_survival(MOMENT_FUNCTIONS[index].rank, v / block_size)
    return response_per_size(index, law, alpha, rho0, varpi, digits)


def _level_shift(law: sp.Expr, level: Any, alpha: Any, values: dict, digits: int) -> Any:
    """The log of the quantile of `law` at e^−level over its limit, divided by ε."""
    with working_precision(4 * digits + 35):
        values = {**values, symbols.alpha: alpha, _small: mp.mpf(10) ** -(digits + 10)}
        exact = mp.findroot(lambda at: mp.log(in_mpmath(law, {**values, v: at})) + level, level)
        return mp.log(level / exact) / (alpha * values[_small])


@to_digits
def second_order_level_shift(level: Any, alpha: Any, tau_bar: Any, digits: int) -> Any:
    """The response to A(a_r) of the log of the maximum's quantile.

    Args:
        level: minus the logarithm of the quantile's probability.
        alpha: the Fréchet shape α.
        tau_bar: τ̄ = −τ/α of Condition 5.1.
        digits: how many significant digits to compute.
    """
    law = iid_survival(1, _second_order_level(tau_bar))
    return _level_shift(law, level, alpha, {_tau: -alpha * tau_bar}, _for_growth(tau_bar, digits))


def level_shift_per_size(law: sp.Expr, level: Any, alpha: Any, rho0: Any, digits: int) -> Any:
    """The coefficient of 1/r in the log of the quantile at e^−level, under a `law` in v and r."""
    moved = law.subs(block_size, 1 / _small)
    return _level_shift(moved, level, alpha, {symbols.rho0: rho0}, digits)


@to_digits
def mori_level_shift(level: Any, alpha: Any, rho0: Any, digits: int) -> Any:
    """The coefficient of 1/r in the log of the maximum's quantile, in Example 4.12.

    Args:
        level: minus the logarithm of the quantile's probability.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    return level_shift_per_size(mori_survival(1, v / block_size), level, alpha, rho0, digits)


@to_digits
def mori_moment(
    rank: int, power: Any, logs: int, alpha: Any, rho0: Any, size: Any, digits: int
) -> Any:
    """E[t^(−α·power) log(t)^logs] in a block of `size` values of Example 4.12, exactly.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        size: the block size.
        digits: how many significant digits to compute.
    """
    tail, rule = -expm1(-v / (block_size - 1)), half_line(min(power, 0), digits)
    scaled = (block_size * tail) ** (-1 / symbols.alpha)
    function = MomentFunction(rank, _tau, logs).of(scaled)
    values = {symbols.alpha: alpha, symbols.rho0: rho0, block_size: size, _tau: power}
    with working_precision(3 * digits + 20):
        return rule.integrate(
            Grid({**values, v: rule.nodes}).value(-function * mori_survival(rank, tail).diff(v))
        )
