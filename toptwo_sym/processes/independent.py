"""Independent observations."""

import math

import numpy as np

from .process import Process, pareto_draws


class Pareto(Process):
    """iid with F(x) = 1 − x^−α: model (1) of Section 6.

    Args:
        alpha: the Fréchet shape α.
    """

    name = "pareto"

    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray:
        return pareto_draws(random.random(length))

    def _scale(self, block_size: int) -> float:
        """The solution of −r log F(a_r) = 1, as in Remark 5.5."""
        return -1 / math.expm1(-1 / block_size)

    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        return block_size * math.log1p(-1 / level)

    def _log_staying_below(self, levels: np.ndarray) -> float:
        return np.log1p(-1 / levels).sum()


class Frechet(Process):
    """iid with F(x) = exp(−x^−α), whose block maxima are exactly Fréchet.

    Args:
        alpha: the Fréchet shape α.
    """

    name = "frechet"

    def _sample(self, length: int, random: np.random.Generator) -> np.ndarray:
        return 1 / random.standard_exponential(length)

    def _log_maximum_cdf(self, level: float, block_size: int) -> float:
        return -block_size / level

    def _log_staying_below(self, levels: np.ndarray) -> float:
        return -(1 / levels).sum()
