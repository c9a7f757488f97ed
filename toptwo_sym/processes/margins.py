"""Heavy, light and bounded margins, and a seasonal cycle, for any process.

A process at α = 1 has a standard Pareto tail, and y ↦ (y^ξ − 1)/ξ turns that into a generalised
Pareto one. The map and the season's factors are increasing. So a block stays below x exactly when
the process stays below a level for each day, and the true return levels follow from that chance.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import boxcox, inv_boxcox

from . import checks
from .process import MAX_PERIOD, MIN_PERIOD, Process

MIN_XI, MAX_XI = -1, 2
MAX_SEASON = 0.9
MAX_BLOCK_SIZE = 1_000_000


@dataclass(frozen=True)
class Margin:
    """Generalised Pareto with scale 1 and shape `xi`, times 1 + `season` sin(2πt/r), t = 1, 2, …

    The iid `frechet` process gets a GEV margin instead. A process's own α plays no part.

    Args:
        xi: the shape ξ.
        season: the amplitude of the seasonal factor; 0 for none.
    """

    xi: float
    season: float = 0.0

    def __post_init__(self) -> None:
        xi = checks.real_number("xi", self.xi, MIN_XI, MAX_XI)
        season = checks.real_number("season", self.season, 0, MAX_SEASON)
        object.__setattr__(self, "xi", xi + 0.0)
        object.__setattr__(self, "season", season + 0.0)

    def apply(self, pareto: np.ndarray, block_size: int) -> np.ndarray:
        """The series with this margin, from a sample of a process at α = 1."""
        logs = np.log(pareto)
        values = np.expm1(self.xi * logs) / self.xi if abs(self.xi) > 1e-100 else logs
        if self.season:
            values *= np.resize(self._factors(block_size), len(values))
        return values

    def return_level(self, process: Process, period: float, block_size: int) -> float:
        """The true 1 − 1/T quantile of the block maximum."""
        period = checks.real_number("period", period, MIN_PERIOD, MAX_PERIOD)
        return self._level(process, -math.log1p(-1 / period), block_size)

    def gev(self, process: Process, block_size: int) -> tuple[float, float, float]:
        """Location, scale and ξ of the GEV law through three true quantiles of the block maximum.

        They are those where −log G is 1, e⁻² and e⁻⁴: the periods 1.6, 7.9 and 55.
        """
        low, middle, high = (self._level(process, math.exp(-s), block_size) for s in (0, 2, 4))
        xi = math.log((high - middle) / (middle - low)) / 2
        return low, (middle - low) / float(boxcox(math.exp(2), xi)), xi

    def _level(self, process: Process, intensity: float, block_size: int) -> float:
        """Where −log P(M_r ≤ x) is `intensity`. The unknown is the Pareto level of the peak day."""
        factors = self._factors(block_size)

        def level(log_pareto: float) -> float:
            return float(factors.max() * boxcox(math.exp(log_pareto), self.xi))

        def excess(log_pareto: float) -> float:
            if not self.season:
                return process._log_maximum_cdf(math.exp(log_pareto), block_size) + intensity
            daily = inv_boxcox(level(log_pareto) / factors, self.xi)  # NaN beyond the end point
            return process._log_staying_below(np.where(daily > 0, daily, np.inf)) + intensity

        highest = 4 * process._tail_weight * (1 + block_size / intensity)
        return level(brentq(excess, 1e-9, math.log(highest), xtol=1e-13))

    def _factors(self, block_size: int) -> np.ndarray:
        size = checks.whole_number("block size", block_size, 2, MAX_BLOCK_SIZE)
        return 1 + self.season * np.sin(2 * np.pi * np.arange(1, size + 1) / size)
