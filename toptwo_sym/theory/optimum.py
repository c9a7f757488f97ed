"""The block size that minimises AMSE(r) = V·r/n + (b₁/r + b₂·r^−τ̄)², over all real r > 0."""

from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from ..errors import InputError
from ..formula.arrays import ArrayEvaluator
from ..formula.nodes import Root
from ..model import Rho
from ..model.symbols import block_size, sample_size, second_order, tau_bar
from . import assembly, return_levels
from .assembly import Variant
from .primitives import ball_evaluator

TARGETS = ("shape", "scale", "return-level")

_V, _B1, _B2, _RATE = sp.symbols("V b1 b2 rate", cls=sp.Dummy, positive=True)
_AMSE = _V * block_size / sample_size + (_B1 / block_size + _B2 * block_size**-_RATE) ** 2
_SLOPE = _AMSE.diff(block_size)


def _variance_and_bias(model: str, variant: Variant) -> tuple[sp.Expr, sp.Expr]:
    if variant.target == "return-level":
        return return_levels.variance(variant), return_levels.bias(model, variant)
    if variant.estimator in return_levels.MIXES:
        raise InputError(f"{variant.estimator} estimates a return level; choose that target")
    index = TARGETS.index(variant.target)
    bias = assembly.iid_bias(variant) if model == "iid" else assembly.mori_bias(variant)
    return assembly.covariance(variant)[index, index], bias[index]


def _one_term(variance: sp.Expr, bias: sp.Expr, rate: sp.Expr) -> sp.Matrix:
    """Where the bias is one power of r, the slope of the AMSE vanishes at a power of n."""
    amse = _AMSE.subs(_B1, 0)
    falling = sp.powsimp(
        sp.expand((_V / sample_size - amse.diff(block_size)) * block_size ** (2 * _RATE + 1))
    )
    best = (falling * sample_size / _V) ** (1 / (2 * _RATE + 1))
    # There r·slope = variance − 2·rate·bias² = 0, which gives the squared bias.
    least = _V * best / sample_size * (1 + 1 / (2 * _RATE))
    return sp.Matrix([best, least]).xreplace(
        {_V: variance, _B2: sp.Abs(bias, evaluate=False), _RATE: rate}
    )


def optimum(model: str, variant: Variant, rho: Rho | None, point: tuple[Any, ...]) -> sp.Matrix:
    """The optimal block size and the least AMSE: in closed form if the bias has one term."""
    values = dict(point)
    variance, bias = _variance_and_bias(model, variant)
    at_one = bias.xreplace({block_size: sp.S.One})
    from_size = at_one.xreplace({second_order: sp.S.Zero})
    maxima_only = variant.estimator in ("max", "all-block-maxima")
    if model == "iid" and maxima_only and 0 in (values[second_order], values[tau_bar]):
        raise InputError("this bias does not fall with r, so no block size is optimal")
    if model == "mori" or values[tau_bar] == 1 or values[second_order] == 0:
        return _one_term(variance, at_one, sp.S.One)
    if maxima_only:
        return _one_term(variance, at_one, tau_bar)
    if rho is None or any(value.is_Symbol for value in values.values()):
        raise InputError("this optimum has no closed form, so every setting needs a number")
    terms = {_V: variance, _B1: from_size, _B2: at_one - from_size, _RATE: tau_bar}
    evaluate = ball_evaluator(rho, values, 128)
    numbers = [float(evaluate(it)) for it in (*terms.values(), sample_size)]
    best = Root.of(_SLOPE.xreplace(terms), block_size, *_bracket(*numbers))
    return sp.Matrix([best, _AMSE.xreplace({**terms, block_size: best})])


def _bracket(variance: float, b1: float, b2: float, rate: float, n: float) -> list[sp.Rational]:
    """Bounds around the lowest minimum. Terms of opposite sign make a second, narrow one."""
    from scipy.optimize import brentq

    given = {_V: variance, _B1: b1, _B2: b2, _RATE: rate, sample_size: n}

    def at(formula: sp.Expr, size: Any) -> Any:
        return ArrayEvaluator({**given, block_size: size})(formula)

    with np.errstate(all="ignore"):
        no_bias = np.float64(-b2 / b1) ** (1 / (rate - 1)) * (1 + 1e-9)
        grid = np.sort(np.append(np.geomspace(1e-4, 1e32, 3000), no_bias))
        slopes = at(_SLOPE, grid)
    turns = [(grid[k], grid[k + 1]) for k in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] > 0))]
    if not turns:
        raise InputError("the AMSE has no minimum between r = 1e-4 and 1e32")
    lowest = min(turns, key=lambda turn: at(_AMSE, brentq(partial(at, _SLOPE), *turn)))
    return [sp.Rational(f"{bound:.15g}") for bound in lowest]
