"""The usable block size that minimises AMSE(r) = V·r/n + (b₁/r + b₂·r^−τ̄)².

A size is usable if it is whole and 2 ≤ r ≤ n/2, as in the paper's Figure 5.1: a block needs a
second largest value, and a fit needs two blocks. The best one is a bound, or a neighbour of a
point where the slope turns upwards. These few are compared in ball arithmetic.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import arb

from ..checker.numerics.balls import BallEvaluator
from ..errors import InputError
from ..model import Rho
from ..model.symbols import block_size, sample_size, second_order, tau_bar
from . import assembly, return_levels
from .assembly import Variant
from .primitives import ball_evaluator

TARGETS = ("shape", "scale", "return-level")
MIN_BLOCK_SIZE = MIN_BLOCKS = 2
_BITS = 320  # neighbouring sizes differ in AMSE by about 1/r², and r may be 1e30

_V, _B1, _B2, _RATE = sp.symbols("V b1 b2 rate", cls=sp.Dummy, positive=True)
_AMSE = _V * block_size / sample_size + (_B1 / block_size + _B2 * block_size**-_RATE) ** 2


def has_usable_size(n: Any) -> bool:
    return bool(n >= MIN_BLOCK_SIZE * MIN_BLOCKS)


def bound_of(size: Any, n: Any) -> str | None:
    """`lower` or `upper` if `size` is the smallest or the largest usable one."""
    return {int(n) // MIN_BLOCKS: "upper", MIN_BLOCK_SIZE: "lower"}.get(int(size))


def _variance_and_bias(model: str, variant: Variant) -> tuple[sp.Expr, sp.Expr]:
    if variant.target == "return-level":
        return return_levels.variance(variant), return_levels.bias(model, variant)
    if variant.estimator in return_levels.MIXES:
        raise InputError(f"{variant.estimator} estimates a return level; choose that target")
    index = TARGETS.index(variant.target)
    bias = assembly.bias(model, variant)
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
    """The best usable block size and its AMSE; with symbols, the zero of the slope in real r."""
    values = dict(point)
    n = values[sample_size]
    if n.is_number and not has_usable_size(n):
        raise InputError(f"an optimum needs n of at least 4, for two blocks of two, not {n}")
    variance, bias = _variance_and_bias(model, variant)
    at_one = bias.xreplace({block_size: sp.S.One})
    from_size = at_one.xreplace({second_order: sp.S.Zero}) if model == "iid" else at_one
    if rho is None or any(value.is_Symbol for value in values.values()):
        return _one_term(variance, at_one, _only_rate(model, variant, values))
    evaluate = ball_evaluator(rho, values, _BITS)
    terms = [
        evaluate(it) for it in (variance / sample_size, from_size, at_one - from_size, tau_bar)
    ]
    with BallEvaluator(bits=_BITS).precision():
        best = sp.Integer(_best_size(int(n) // MIN_BLOCKS, *terms))
    return sp.Matrix([best, variance * best / sample_size + bias.xreplace({block_size: best}) ** 2])


def _only_rate(model: str, variant: Variant, values: dict) -> sp.Expr:
    """The power of 1/r in a bias of one term."""
    maxima_only = variant.estimator in ("max", "all-block-maxima")
    if model == "iid" and maxima_only and 0 in (values[second_order], values[tau_bar]):
        raise InputError("this bias does not fall with r, so the smallest usable size, 2, is best")
    if model != "iid" or values[tau_bar] == 1 or values[second_order] == 0:
        return sp.S.One
    if maxima_only:
        return tau_bar
    raise InputError("this optimum has no closed form, so every setting needs a number")


def _best_size(largest: int, cost: arb, b1: arb, b2: arb, rate: arb) -> int:
    """Where cost·r + (b₁/r + b₂·r^−rate)² is least."""
    powers = [(cost, arb(1)), (b1 * b1, arb(-2)), (2 * b1 * b2, -1 - rate), (b2 * b2, -2 * rate)]
    slope = [(factor * power, power - 1) for factor, power in powers]
    sizes = _monotone_stretches(slope, [MIN_BLOCK_SIZE, largest])
    return min(sizes, key=lambda size: _sum_at(powers, size).mid())


def _sum_at(powers: list[tuple[arb, arb]], size: int) -> arb:
    return sum((factor * arb(size) ** power for factor, power in powers), arb(0))


def _monotone_stretches(slope: list[tuple[arb, arb]], ends: list[int]) -> list[int]:
    """The ends, and the whole numbers around each change of sign of a sum of powers.

    Divided by its first power and differentiated, the sum has one term fewer. Between the zeros
    of that, it changes sign at most once (Rolle), so bisection misses none.
    """
    if len(slope) < 2:
        return ends
    first = slope[0][1]
    cuts = _monotone_stretches([(a * (p - first), p) for a, p in slope[1:]], ends)
    around = (_bisect(lambda size: _sum_at(slope, size) > 0, *pair) for pair in pairwise(cuts))
    return sorted({*cuts}.union(*around))


def _bisect(holds: Callable[[int], bool], low: int, high: int) -> tuple[int, int]:
    """The neighbours between which `holds` changes, or the ends if it is the same at both."""
    at_low = holds(low)
    while high - low > 1 and holds(high) != at_low:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) == at_low else (low, middle)
    return low, high
