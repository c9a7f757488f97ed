"""The exact finite-block bias in float64, for any distribution and many block sizes at once."""

from typing import Any

import numpy as np
import sympy as sp

from ...checker.numerics.arrays import ArrayEvaluator
from ...checker.numerics.balls import BallEvaluator
from ...errors import InputError, choose
from ...model import symbols
from ...model.armax import EFFECTIVE_SIZE
from ...model.laws import iid_survival
from ...model.symbols import block_size, v
from ..arrays import floats
from ..finite_blocks import RATIO_BOUNDS, limit_bias, profile_score
from ..parameters import checked_array
from ..tails import Tail
from .models import ArmaxModel, IidModel, Model, MoriModel

# A double-exponential rule in v = −r log F, from 1e-13 to 150.
_STEPS = np.arange(-27, 41) / 8
_LEVELS = np.exp(_STEPS - np.exp(-_STEPS))
_WEIGHTS = _LEVELS * (1 + np.exp(-_STEPS)) / 8
_REACH = 90  # in α·log x, on either side of the distribution's scale
_TINY = 10  # in α·log x, below the scale of a block; more for α > 5, so that x is small too
_BISECTIONS = 52


def finite_bias(model: Model, block_size: Any, estimator: str = "top-two") -> np.ndarray:
    """The bias of shape and relative scale as k → ∞, with no expansion in r, to about 1e-7.

    It is NaN where the block's statistics are too often negative for the likelihood.

    Args:
        model: a model of the series, such as an `IidModel` or a result of `parse_model`.
        block_size: r, the number of values in a block.
        estimator: `top-two`, `max` or another estimator that the model has.
    """
    sizes = checked_array("block_size", block_size, 2, 1e6, "from 2 to 1e6 for the exact bias")
    rank = 2 if choose("estimator", estimator, model.estimators) == "top-two" else 1
    if any(np.ndim(value) for value in model.settings.values()):
        raise InputError("the exact bias takes one model, not a range of them")
    shape, rho = float(floats("alpha1", alpha=model.alpha)), model.limit_rho
    logs, chances = block_nodes(model, sizes[..., None])
    # x^−α has no mean across 0, so a law that reaches below 0 is taken given that x is not tiny.
    depth = _TINY * max(1, shape / 5) if _has_negative_values(model) else np.inf
    left_out = logs < -min(depth, _REACH - 1)
    too_low = (chances[rank] * left_out).sum(axis=-1) > 1e-9
    chances = {key: np.where(left_out, 0, it) for key, it in chances.items()}

    def moment(rank: int, power: Any, order: int) -> np.ndarray:
        function = np.exp(-np.expand_dims(power, -1) * logs) * (logs / shape) ** order
        return (chances[rank] * function).sum(axis=-1)

    low, high = (np.full(sizes.shape, float(bound)) for bound in RATIO_BOUNDS)
    with np.errstate(all="ignore"):
        for _ in range(_BISECTIONS):
            ratio = (low + high) / 2
            below = profile_score(rank, moment, ratio, shape) > 0
            low, high = np.where(below, ratio, low), np.where(below, high, ratio)
        varpi = floats("varpi", rho)
        limit = (varpi, floats("upsilon", rho, at=varpi)) if rank == 2 else (1, 1)
        bias = np.stack(limit_bias(rank, moment, ratio, shape, limit), axis=-1)
    return np.where(too_low[..., None], np.nan, bias)


def _has_negative_values(model: Model) -> bool:
    """Whether F stays above e⁻¹⁰ as x falls to 0."""
    if not isinstance(model, IidModel):
        return False
    return bool(np.isneginf(_log_quantile(model.distribution(), np.array([10.0]))[0]))


def has_block_law(model: Model) -> bool:
    """Whether `block_cdf`, `block_nodes` and `finite_bias` know this model."""
    if isinstance(model, IidModel):
        return model.tail is not None or model.c == 0 or (model.c, model.tau_bar) == (-0.5, 1)
    return isinstance(model, MoriModel | ArmaxModel)


def block_cdf(model: Model, rank: int, value: Any, block_size: Any) -> np.ndarray:
    """The exact P(statistic/σ_r ≤ value) for a value > 0, in a block of r ≥ 2 values.

    The statistic of rank 1 is the maximum, and that of rank 2 the second largest value.

    Args:
        model: a model of the series, such as an `IidModel` or a result of `parse_model`.
        rank: 1 for the largest value of a block, 2 for the second largest.
        value: the point at which the distribution function is taken.
        block_size: r, the number of values in a block.

    >>> float(block_cdf(ArmaxModel(0.5), 1, 1, 4).round(6))  # 2.5 values stay below their median
    0.176777
    """
    sizes = checked_array("block_size", block_size, 2, 1e6, "from 2 to 1e6 for the exact law")
    shape, value = float(model.alpha), np.asarray(value, float)
    if isinstance(model, MoriModel | ArmaxModel):
        law = model.block_law(rank, v)
        level = np.minimum(value**-shape / model.scale_power(sizes), 1 - 1e-16)
    elif isinstance(model, IidModel):
        law, tail = sp.expand_func(iid_survival(rank, v)), model.distribution()
        logs = shape * np.log(value) + _log_quantile(tail, 1 / sizes)
        level = sizes * _level_within_support(tail, logs)
    else:
        raise InputError(f"the exact law of a block is not known for the model {model.name}")
    values = {v: level, symbols.block_size: sizes, symbols.rho0: model.limit_rho.rho0}
    with np.errstate(all="ignore"):
        return np.nan_to_num(ArrayEvaluator(values)(law))


def block_nodes(model: Model, sizes: np.ndarray) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """A quadrature rule for both exact laws, with the nodes along the last axis.

    It gives α·log(statistic/σ_r) at the nodes, and each rank's probability of every node.
    """
    if isinstance(model, MoriModel | ArmaxModel):
        count = EFFECTIVE_SIZE if isinstance(model, ArmaxModel) else block_size
        laws = [model.block_law(rank, 1 - sp.exp(-v / count)) for rank in (1, 2)]
        rho0 = model.limit_rho.rho0
        counts = ArrayEvaluator({block_size: sizes, symbols.rho0: rho0})(count)
        logs = -np.log(-model.scale_power(sizes) * np.expm1(-_LEVELS / counts))
    elif isinstance(model, IidModel):
        laws, tail, rho0 = (
            [iid_survival(rank, v) for rank in (1, 2)],
            model.distribution(),
            sp.S.One,
        )
        logs = _log_quantile(tail, _LEVELS / sizes) - _log_quantile(tail, 1 / sizes)
        logs = logs.clip(min=-2 * _REACH)
    else:
        raise InputError(f"the exact bias is not known for the model {model.name}")
    evaluate = ArrayEvaluator({v: _LEVELS, block_size: sizes, symbols.rho0: rho0})
    densities = (evaluate(-sp.expand_func(law).diff(v)) for law in laws)
    return logs, {rank: _WEIGHTS * np.nan_to_num(it) for rank, it in enumerate(densities, 1)}


def _level_at(tail: Tail, logs: np.ndarray) -> np.ndarray:
    """The formula for −log F at α·log x = `logs`, relative to the tail's scale."""
    centre = float(BallEvaluator()(tail.factor).log())
    found = ArrayEvaluator({symbols.x: np.exp((logs + centre) / float(tail.alpha))})(tail.level)
    return np.nan_to_num(found, nan=np.inf, posinf=np.inf)


def _levels_from_the_top(tail: Tail) -> tuple[np.ndarray, np.ndarray]:
    """A grid of α·log x from the top down, and the highest level so far.

    So the formula's values below the support never count.
    """
    shape = float(tail.alpha)
    reach = min(_REACH, 600 * shape)
    grid = np.linspace(reach, -max(reach, 10 * shape), 2001)
    return grid, np.maximum.accumulate(_level_at(tail, grid))


def _level_within_support(tail: Tail, logs: np.ndarray) -> np.ndarray:
    grid, highest = _levels_from_the_top(tail)
    above = np.searchsorted(-grid, -logs) - 1
    return np.maximum(_level_at(tail, logs), np.where(above < 0, 0, highest[above]))


def _log_quantile(tail: Tail, levels: np.ndarray) -> np.ndarray:
    """α·log x where −log F(x) = `levels`, relative to the tail's scale."""
    grid, highest = _levels_from_the_top(tail)
    index = np.searchsorted(highest, levels).clip(1, len(grid) - 1)
    high, low = grid[index - 1], grid[index]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        above = _level_at(tail, middle) < levels
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(index == len(grid) - 1, -np.inf, high)
