"""The generalised extreme value law of a block maximum, with its return levels and periods."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, as_floats
from ...errors import InputError

_GUMBEL = 1e-100  # below this |ξ| the limit at 0 is exact in float64


@dataclass(frozen=True)
class Gev:
    """The law exp(−Λ), with Λ(x) = (1 + ξ (x − location)/scale)^(−1/ξ). ξ > 0 is a heavy tail.

    Args:
        location: the location of the GEV law.
        scale: the scale of the block maximum's law.
        xi: the GEV shape ξ.
    """

    location: float
    scale: float
    xi: float

    def cdf(self, level: ArrayLike) -> Any:
        return _plain(np.exp(-self._exceedances(level)))

    def quantile(self, probability: ArrayLike) -> Any:
        probability = as_floats("the probability", probability)
        if not ((probability >= 0) & (probability <= 1)).all():
            raise InputError("the probability must be in [0, 1]")
        with np.errstate(divide="ignore"):
            return self._level(-np.log(probability))

    def return_level(self, period: ArrayLike) -> Any:
        """The level that one block maximum in `period` exceeds."""
        period = as_floats("the return period", period)
        if not (period > 1).all():
            raise InputError("the return period must be more than 1 block")
        return self._level(-np.log1p(-1 / period))

    def return_period(self, level: ArrayLike) -> Any:
        """The mean number of blocks between maxima above `level`; infinite beyond the law's end."""
        with np.errstate(over="ignore", divide="ignore"):
            return _plain(-1 / np.expm1(-self._exceedances(level)))

    def _exceedances(self, level: ArrayLike) -> Floats:
        """Λ, the mean number of clusters of a block above the level."""
        reduced = (as_floats("the level", level) - self.location) / self.scale
        if np.isnan(reduced).any():
            raise InputError("the level must be a number, not NaN")
        with np.errstate(over="ignore", divide="ignore"):
            if abs(self.xi) > _GUMBEL:
                reduced = np.log1p(np.maximum(self.xi * reduced, -1)) / self.xi
            return np.exp(-reduced)

    def _level(self, exceedances: Floats) -> Any:
        with np.errstate(over="ignore", divide="ignore"):
            reduced = -np.log(exceedances)
            if abs(self.xi) > _GUMBEL:
                reduced = np.expm1(self.xi * reduced) / self.xi
            return _plain(self.location + self.scale * reduced)


def _plain(values: Any) -> Any:
    return values if values.ndim else float(values)
