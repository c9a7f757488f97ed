"""The moments of a block of the ARMAX series with Pareto margins, and their terms in 1/r."""

from typing import Any

import sympy as sp
from sympy.codegen.cfunctions import expm1

from ..model import symbols
from ..model.armax import EFFECTIVE_SIZE, armax_survival, scaled_armax_survival
from ..model.likelihood import MOMENT_FUNCTIONS, MomentFunction
from ..model.symbols import block_size, v
from .bias import level_shift_per_size, response_per_size
from .grid import Grid, half_line, to_digits, working_precision

_power = sp.Dummy("power", real=True)


@to_digits
def armax_moment(
    rank: int, power: Any, logs: int, alpha: Any, rho0: Any, size: Any, digits: int
) -> Any:
    """E[t^(−α·power) log(t)^logs] in a block of `size` values, exactly.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        power: the exponent p in t^(−αp).
        logs: the exponent of the logarithm.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        size: the block size.
        digits: how many significant digits to compute.
    """
    # The slowest term of the law then falls like e^−v.
    tail = -expm1(-v / (EFFECTIVE_SIZE - symbols.rho0))
    scaled = (symbols.rho0 * block_size * tail) ** (-1 / symbols.alpha)
    integrand = -MomentFunction(rank, _power, logs).of(scaled) * armax_survival(rank, tail).diff(v)
    values = {symbols.alpha: alpha, symbols.rho0: rho0, block_size: size, _power: power}
    rule = half_line(min(power, 0), digits)
    with working_precision(3 * digits + 20):
        return rule.integrate(Grid({**values, v: rule.nodes}).value(integrand))


@to_digits
def armax_bias(index: int, alpha: Any, rho0: Any, varpi: Any, digits: int) -> Any:
    """The coefficient of 1/r in E fᵢ.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        varpi: ϖ, the limit of the uncorrected shape estimate over α.
        digits: how many significant digits to compute.
    """
    law = scaled_armax_survival(MOMENT_FUNCTIONS[index].rank, v)
    return response_per_size(index, law, alpha, rho0, varpi, digits)


@to_digits
def armax_level_shift(level: Any, alpha: Any, rho0: Any, digits: int) -> Any:
    """The coefficient of 1/r in the log of the maximum's quantile, in the ARMAX model.

    Args:
        level: minus the logarithm of the quantile's probability.
        alpha: the Fréchet shape α.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    return level_shift_per_size(scaled_armax_survival(1, v), level, alpha, rho0, digits)
