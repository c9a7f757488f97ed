"""The estimates of one setting, replication by replication, and their paired comparison."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ..errors import InputError, choose, shorten
from ..montecarlo.measurement import mean_and_error
from ..processes import Process
from .design import BASELINE, Setting

Target = Literal["shape", "scale", "location"] | float
"""`shape` is α, `scale` is σ̂/σ_r with true value 1, and a number T is the return level RL(T, r).

Only a GEV fit has a `location`.
"""


@dataclass(frozen=True, eq=False)
class Estimates:
    """For each estimator, its shape and scale in every replication.

    Args:
        setting: the model, block size and length of the series.
        shape: the estimates of the shape, by estimator.
        scale: those of the scale.
    """

    setting: Setting
    shape: dict[str, np.ndarray]
    scale: dict[str, np.ndarray]

    @classmethod
    def from_array(cls, setting: Setting, names: Sequence[str], array: np.ndarray) -> "Estimates":
        """From an array whose last two axes are the estimator and (shape, scale)."""
        shape, scale = (
            dict(zip(names, each, strict=True)) for each in np.moveaxis(array, (-1, -2), (0, 1))
        )
        return cls(setting, shape, scale)

    def values(self, estimator: str, target: Target = "shape") -> np.ndarray:
        choose("estimator", estimator, self.shape)
        shape, scale = self.shape[estimator], self.scale[estimator]
        if target == "shape":
            return shape
        if target == "scale":
            return scale / self.setting.process.scale(self.setting.block_size)
        self.truth(target)  # refuses a bad period
        return scale * (-np.log1p(-1 / float(target))) ** (-1 / shape)

    def truth(self, target: Target = "shape") -> float:
        if target in ("shape", "scale"):
            return self.setting.alpha if target == "shape" else 1.0
        if isinstance(target, str):
            raise InputError(f"a target is 'shape', 'scale' or a period, not {shorten(target)}")
        return _return_level(self.setting.process, target, self.setting.block_size)

    def errors(self, estimator: str, target: Target = "shape") -> np.ndarray:
        return self.values(estimator, target) - self.truth(target)

    def relative_mse(
        self, estimator: str, target: Target = "shape", against: str = BASELINE
    ) -> tuple[float, float]:
        """MSE(estimator)/MSE(against) and its standard error, paired by the delta method."""
        ours, theirs = (self.errors(name, target) ** 2 for name in (estimator, against))
        ratio = ours.mean() / theirs.mean()
        return float(ratio), float(mean_and_error((ours - ratio * theirs) / theirs.mean())[1])


_return_level = lru_cache(maxsize=4096)(Process.return_level)
