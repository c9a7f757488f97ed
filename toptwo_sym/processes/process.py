"""What every simulated series offers."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.optimize import brentq

from ..errors import InputError
from . import checks

MIN_PERIOD, MAX_PERIOD = 2, 1e6


class Process(ABC):
    """A stationary series with tail index `alpha`.

    A subclass defines the series at α = 1; any other α is its power 1/α.

    Args:
        alpha: the Fréchet shape α.
    """

    name: str
    """The text that `parse_process` turns back into this process."""
    rho = "iid"
    """ρ of the limit law (2.5), as text for `parse_rho`."""
    rho0 = 1.0
    extremal_index = 1.0
    _tail_weight = 1.0
    """How many times heavier than Pareto the tail is; the default scale grows with it."""

    def __init__(self, alpha: float = 1) -> None:
        self.alpha = checks.shape(alpha)

    def __repr__(self) -> str:
        return f"parse_process({self.name!r}, alpha={self.alpha})"

    def sample(self, length: int, seed: checks.Seed = None) -> np.ndarray:
        """ξ₁, …, ξₙ from a stationary start. With one seed, a longer series extends a shorter."""
        length = checks.whole_number("length", length, 1, checks.MAX_LENGTH)
        series = self._sample(length, checks.generator(seed))
        return series if self.alpha == 1 else np.power(series, 1 / self.alpha, out=series)

    def scale(self, block_size: int) -> float:
        """σ_r of (2.1), which the scale estimators aim at."""
        return self._scale(_checked(block_size)) ** (1 / self.alpha)

    def return_level(self, period: float, block_size: int) -> float:
        """RL(T, r) of Section 6: the true 1 − 1/T quantile of the block maximum."""
        period = checks.real_number("period", period, MIN_PERIOD, MAX_PERIOD)
        block_size, target = _checked(block_size), math.log1p(-1 / period)
        independent = -1 / math.expm1(target / block_size)
        # A maximum lies above one Pareto value, and below that of a few independent blocks.
        log_level = brentq(
            lambda log_x: self._log_maximum_cdf(math.exp(log_x), block_size) - target,
            math.log(period / 2 + 0.01),
            math.log(4 * self._tail_weight * independent),
            xtol=1e-13,
        )
        return math.exp(log_level / self.alpha)

    def _scale(self, block_size: int) -> float:
        return self.extremal_index * self._tail_weight * block_size

    @abstractmethod
    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        """log P(M_r ≤ level), for a level above 1."""

    def _log_staying_below(self, levels: np.ndarray) -> float:
        """log P(ξₜ ≤ levels[t] for every t), for levels above 1, which may be infinite."""
        raise InputError(f"model {self.name} takes no season")


def pareto_draws(uniform: np.ndarray) -> np.ndarray:
    """Standard Pareto values from uniform ones in [0, 1)."""
    values = 1 - uniform
    return np.reciprocal(values, out=values)


def _checked(block_size: int) -> int:
    return checks.whole_number("block size", block_size, 1, checks.MAX_LENGTH)
