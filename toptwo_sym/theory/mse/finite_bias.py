"""The exact finite-block bias in float64, for any distribution and many block sizes at once."""

from typing import Any

import numpy as np
import sympy as sp

from ...checker.numerics.arrays import ArrayEvaluator
from ...checker.numerics.balls import BallEvaluator
from ...errors import InputError, choose
from ...model import symbols
from ...model.laws import iid_survival, mori_survival
from ...model.symbols import block_size, v
from ..arrays import floats
from ..finite_blocks import RATIO_BOUNDS, limit_bias, profile_score
from ..parameters import checked_array
from ..tails import Tail
from .models import IidModel, Model, MoriModel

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
    """
    sizes = checked_array("block_size", block_size, 2, 1e6, "from 2 to 1e6 for the exact bias")
    rank = 2 if choose("estimator", estimator, model.estimators) == "top-two" else 1
    if any(np.ndim(value) for value in model.settings.values()):
        raise InputError("the exact bias takes one model, not a range of them")
    shape, rho = float(floats("alpha1", alpha=model.alpha)), model.limit_rho
    logs, chances = _laws(model, sizes[..., None])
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


def _laws(model: Model, sizes: np.ndarray) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """α·log(statistic/scale) at the nodes, and each rank's probability of every node."""
    if isinstance(model, MoriModel):
        laws = [mori_survival(rank, 1 - sp.exp(-v / block_size)) for rank in (1, 2)]
        logs, rho0 = -np.log(-sizes * np.expm1(-_LEVELS / sizes)), model.limit_rho.rho0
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


def _log_quantile(tail: Tail, levels: np.ndarray) -> np.ndarray:
    """α·log x where −log F(x) = `levels`, relative to the tail's scale."""
    shape, centre = float(tail.alpha), float(BallEvaluator()(tail.factor).log())

    def level_at(logs: np.ndarray) -> np.ndarray:
        x = np.exp((logs + centre) / shape)
        found = ArrayEvaluator({symbols.x: x})(tail.level)
        return np.nan_to_num(found, nan=np.inf, posinf=np.inf)

    # From the top down, so that the formula's values below the support never count.
    reach = min(_REACH, 600 * shape)
    grid = np.linspace(reach, -max(reach, 10 * shape), 2001)
    index = np.searchsorted(np.maximum.accumulate(level_at(grid)), levels).clip(1, len(grid) - 1)
    high, low = grid[index - 1], grid[index]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        above = level_at(middle) < levels
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(index == len(grid) - 1, -np.inf, high)
