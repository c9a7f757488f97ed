"""From the errors of shape and relative scale to the error of a target."""

from typing import Any, NamedTuple

import numpy as np

from ..optimum import TARGETS
from .design import Design
from .minimum import Moments
from .models import Model


class Aim(NamedTuple):
    """What is estimated in a model: shape, scale, or the log level of `period` blocks or years."""

    model: Model
    target: str
    period: float = 100
    year: float | None = None

    def block_level(self, design: Design) -> np.ndarray:
        """−log of the chance that a block stays below the return level."""
        share = design["r"] / self.year if self.year else np.ones_like(design["r"])
        return self._level * share

    def gradient(self, design: Design) -> np.ndarray:
        """Of the target in shape and relative scale, along the last axis."""
        if self.target != "return-level":
            return np.eye(2)[TARGETS.index(self.target)]
        by_shape = np.log(self.block_level(design)) / np.asarray(self.model.alpha, float) ** 2
        return np.stack([by_shape, np.ones_like(by_shape)], axis=-1)

    def moments(self, bias: Any, covariance: Any, design: Design) -> Moments:
        """From the bias of shape and relative scale, and k times their covariance."""
        gradient = self.gradient(design)
        spread = np.einsum("...i,...ij,...j->...", gradient, covariance, gradient)
        return np.vecdot(gradient, bias) - self._shift(design), spread / design["k"]

    def bias_se(self, errors: np.ndarray, design: Design) -> np.ndarray:
        """From those of shape and scale. For a return level it is a bound: the errors are added."""
        return np.vecdot(abs(self.gradient(design)), errors)

    @property
    def _level(self) -> float:
        return -np.log1p(-1 / self.period)

    def _shift(self, design: Design) -> Any:
        """By how much the true target misses that of the limit law."""
        if self.target != "return-level":
            return 0
        if self.year:
            return self.model.year_shift(design["r"], self._level, self.year)
        return self.model.level_shift(design["r"], self._level)
