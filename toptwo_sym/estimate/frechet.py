"""A fitted Fréchet law for block maxima, with its return levels and periods."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_floats
from ..errors import InputError

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True)
class Frechet(Generic[Value]):
    """The law exp(−(x/σ)^−α), with shape α = 1/ξ and scale σ; arrays hold many laws at once.

    Args:
        shape: the Fréchet shape α.
        scale: the scale of the block maximum's law.
    """

    shape: Value
    scale: Value

    def return_level(self, period: ArrayLike) -> Any:
        """RL(T) = σ (−log(1 − 1/T))^(−1/α), which one block maximum in T exceeds."""
        period = as_floats("the return period", period)
        if not (period > 1).all():
            raise InputError("the return period must be more than 1 block")
        with np.errstate(over="ignore", divide="ignore"):
            return _plain(self.scale * (-np.log1p(-1 / period)) ** (-1 / self.shape))

    def return_period(self, level: ArrayLike) -> Any:
        """The mean number of blocks between maxima above `level`; inverts `return_level`."""
        level = as_floats("the level", level)
        if not (level > 0).all():
            raise InputError("the level must be positive")
        with np.errstate(over="ignore", divide="ignore"):
            return _plain(-1 / np.expm1(-((self.scale / level) ** self.shape)))


def _plain(values: Any) -> Any:
    return values if values.ndim else float(values)
