"""What theory predicts for a row of the table; NaN where it predicts nothing."""

import math
from functools import lru_cache

import numpy as np

from .. import theory
from ..processes import Process
from ..theory.mse.models import Model
from .estimates import Estimates, Target


def asymptotic_bias(estimates: Estimates, estimator: str, target: Target) -> float:
    """From Remark 5.5 for iid models and Example 4.12 for Mori's; ours for ARMAX and AR."""
    setting = estimates.setting
    bias = _gradient(estimates, target) @ _bias(setting.process, estimator, setting.block_size)
    if isinstance(target, str):
        return bias
    return _limit_level(estimates, target) - estimates.truth(target) + bias


def asymptotic_variance(estimates: Estimates, estimator: str, target: Target) -> float:
    """From Corollary 4.10 and the delta method. Like it, this ignores the noise of ρ̂₀."""
    setting, gradient = estimates.setting, _gradient(estimates, target)
    covariance = _covariance(setting.process, estimator)
    return gradient @ covariance @ gradient * setting.block_size / setting.length


def bias_model(process: Process) -> Model:
    """The model whose asymptotic bias is that of `process`."""
    return theory.parse_model(process.name, process.alpha)


def _limit_level(estimates: Estimates, period: float) -> float:
    """The return level of the Fréchet law that approximates the block maximum."""
    setting = estimates.setting
    scale = setting.process.scale(setting.block_size)
    return scale * (-math.log1p(-1 / period)) ** (-1 / setting.alpha)


def _gradient(estimates: Estimates, target: Target) -> np.ndarray:
    """Of the target in (shape, relative scale)."""
    if isinstance(target, str):
        return np.array([target == "shape", target == "scale"], dtype=float)
    of_logarithm = theory.return_level_gradient(estimates.setting.alpha, target)
    return _limit_level(estimates, target) * np.asarray(of_logarithm)


def _is_consistent(process: Process, estimator: str) -> bool:
    needs_independence = estimator == "all-block-maxima" or estimator.endswith("uncorrected")
    return process.rho0 == 1 or not needs_independence


@lru_cache(maxsize=4096)
def _bias(process: Process, estimator: str, block_size: int) -> np.ndarray:
    model = bias_model(process)
    shape, scale = ("top-two", "max") if estimator == "botw" else (_family(estimator),) * 2
    is_known = shape in model.estimators and model.has_bias(block_size)
    if not (is_known and _is_consistent(process, estimator)):
        return np.full(2, np.nan)
    return np.array([model.bias(block_size, shape)[0], model.bias(block_size, scale)[1]], float)


@lru_cache(maxsize=4096)
def _covariance(process: Process, estimator: str) -> np.ndarray:
    if not _is_consistent(process, estimator):
        return np.full((2, 2), np.nan)
    if estimator == "all-block-maxima":
        return theory.floats("covariance", "iid", alpha=process.alpha, estimator=estimator)
    joint = _joint_covariance(process, "disjoint" if "disjoint" in estimator else "sliding")
    entries = {"top-two": [0, 1], "max": [2, 3], "botw": [0, 3]}[_family(estimator)]
    return joint[np.ix_(entries, entries)]


@lru_cache(maxsize=1024)
def _joint_covariance(process: Process, blocks: str) -> np.ndarray:
    return theory.floats("joint-covariance", process.rho, alpha=process.alpha, blocks=blocks)


def _family(estimator: str) -> str:
    return next((name for name in ("top-two", "max") if estimator.startswith(name)), estimator)
