"""Daily weather whose tail is not an exact Pareto one, so that a fit to more ranks has more bias.

The true levels come from each model's law by quadrature, not from a GEV approximation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from cells import BLOCK_SIZE, PERIOD
from scipy import stats
from scipy.optimize import brentq
from scipy.signal import lfilter
from scipy.special import log_ndtr, ndtr

YEARS = (40, 60, 100)
_ANY_LAW = stats.expon()  # for the storms of a model that has none
_SEASON = np.cos(2 * np.pi * (np.arange(BLOCK_SIZE) / BLOCK_SIZE - 0.55))


@dataclass(frozen=True)
class Independent:
    """On a `share` of the days an `ordinary` amount, plus so many `storms` a year of a `heavy` one.

    The storms' rate is proportional to exp(`season` × a cosine).
    """

    share: float
    ordinary: Any
    storms: float = 0.0
    heavy: Any = _ANY_LAW
    season: float = 0.0

    def sample(self, random: np.random.Generator, years: int) -> np.ndarray:
        values = np.zeros((years, BLOCK_SIZE))
        for chance, law in ((self.share, self.ordinary), (self._storm_chance, self.heavy)):
            days = random.random(values.shape) < chance
            values[days] += law.rvs(days.sum(), random_state=random)
        return values.ravel()

    @cached_property
    def truth(self) -> float:
        amounts = self.ordinary.ppf((np.arange(4000) + 0.5) / 4000)

        def excess(level: float) -> float:
            calm = self.share * self.ordinary.sf(level)
            stormy = self.share * self.heavy.sf(level - amounts).mean()
            stormy += (1 - self.share) * self.heavy.sf(level)
            return np.prod(1 - calm - self._storm_chance * (stormy - calm)) - (1 - 1 / PERIOD)

        return brentq(excess, 0, 1e5)

    @cached_property
    def _storm_chance(self) -> np.ndarray:
        rate = np.exp(self.season * _SEASON)
        return self.storms * rate / rate.sum()


@dataclass(frozen=True)
class Gaussian:
    """An increasing `shape` of a standard AR(1) series plus `season` × a cosine."""

    correlation: float
    shape: Callable[[Any], Any] = np.positive
    season: float = 0.0

    def sample(self, random: np.random.Generator, years: int) -> np.ndarray:
        noise = random.standard_normal(years * BLOCK_SIZE)
        noise[1:] *= np.sqrt(1 - self.correlation**2)
        normal = lfilter([1], [1, -self.correlation], noise)
        return self.shape(normal + np.tile(self.season * _SEASON, years))

    @cached_property
    def truth(self) -> float:
        """The series is a Markov chain: carry the mass that stayed below a level through a year."""
        edges, step = np.linspace(-6, 7, 521, retstep=True)
        middles, spread = edges[:-1] + step / 2, np.sqrt(1 - self.correlation**2)
        moves = stats.norm.pdf(middles, self.correlation * middles[:, None], spread)
        moves /= moves.sum(axis=1, keepdims=True)

        def excess(level: float) -> float:
            mass = np.diff(ndtr(edges))
            for mean in self.season * _SEASON:
                mass = mass * np.clip((level - mean - edges[:-1]) / step, 0, 1) @ moves
            return mass.sum() - (1 - 1 / PERIOD)

        return float(self.shape(brentq(excess, 2, 5 + self.season, xtol=1e-4)))


def weibull(power: float, share: float = 1.0) -> Callable[[Any], Any]:
    """The map from a standard normal value to a Weibull one, on a `share` of the days, or 0."""
    return lambda normal: np.maximum(np.log(share) - log_ndtr(-normal), 0) ** (1 / power)


WEATHER: dict[str, Independent | Gaussian] = {
    "two kinds of rain": Independent(0.4, stats.gamma(0.9, scale=6), 2, stats.lomax(5, scale=105)),
    "two kinds of wind": Independent(
        1, stats.weibull_min(2, scale=8), 1.5, stats.weibull_min(1.5, scale=12)
    ),
    "seasonal storms": Independent(
        0.35, stats.gamma(0.8, scale=6), 5, stats.lomax(8, scale=130), season=3
    ),
    "monsoon storms": Independent(
        0.3, stats.gamma(0.75, scale=8), 3.5, stats.gamma(1.5, scale=24), season=4
    ),
    "Weibull rain": Independent(0.4, stats.weibull_min(0.75, scale=6)),
    "gamma rain": Independent(0.3, stats.gamma(0.7, scale=9)),
    "rain in spells": Gaussian(0.4, weibull(0.8, 0.35), season=0.3),
    "normal": Gaussian(0),
    "Gaussian AR(0.5)": Gaussian(0.5),
    "temperature": Gaussian(0.75, season=2.5),
    "river": Gaussian(0.9, lambda normal: np.exp(normal / 2)),
    "wind": Gaussian(0.55, weibull(2), season=0.4),
}
