"""The fits to a record: return levels and periods, their intervals and standard errors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError, choose
from ..estimate import Bootstrap, Fit, Frechet
from ..estimate.checks import as_positive
from ..records.record import Record
from . import asymptotics, diagnostics, record_warnings
from .fits import NAMES, law_per_period, maximum_of
from .frechet_test import FrechetTest
from .gev_levels import GevLevels, as_periods
from .samples import Samples
from .suspects import Suspect
from .trend import TrendTest

Limits = tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class RecordFits:
    """All fits to one record, with the levels, intervals and errors of the Fréchet ones."""

    fits: dict[str, Fit]
    bootstraps: dict[str, Bootstrap]
    rho0: float
    rho0_block_size: int | None  # None where ρ₀ was given
    warnings: tuple[str, ...]
    record: Record
    samples: Samples
    suspects: tuple[Suspect, ...] = ()  # values that stay in the fits, but may not belong
    left_out: tuple[int, ...] = ()  # years, or blocks without dates, at the user's request
    reading: tuple[str, ...] = ()  # what the reader of the file did
    gev: GevLevels | None = None
    gev_failure: str = ""  # why `gev` is None
    frechet_test: FrechetTest | None = None
    frechet_failure: str = ""
    interval: str | None = "pivotal"  # the method for the Fréchet fits; None for no intervals
    duration: int = 1  # how many values each running mean of `record` holds
    duration_name: str = ""  # as in "7-day means"
    trend_test: TrendTest | None = None
    warning_kinds: tuple[type, ...] = ()

    @property
    def minima(self) -> bool:
        return self.samples.sign < 0

    @property
    def period_unit(self) -> str:
        return "years" if self.record.dated else "blocks"

    @property
    def top_two(self) -> pd.DataFrame:
        """The two largest values of each disjoint block that is used; for minima, the smallest."""
        runs, labels = self.samples.observed, record_warnings.block_labels(self.samples)
        name = "block" if self.samples.blocks.years is None else "year"
        index = pd.Index(labels[self.samples.kept], name=name)
        rank, sign = "smallest" if self.minima else "largest", self.samples.sign
        columns = {rank: sign * runs.largest, f"second_{rank}": sign * runs.second_largest}
        return pd.DataFrame(columns, index)

    def frechet_fit(self, estimator: str = "botw") -> Fit:
        if not self.fits:
            raise InputError(
                f"there are no Fréchet fits: {self.frechet_failure}. The GEV answer is in `.gev`"
            )
        return self.fits[choose("estimator", estimator, NAMES)]

    def return_level(self, period: ArrayLike = 100, estimator: str = "botw") -> Any:
        """The level that the maximum of one year, or block, in `period` exceeds."""
        return self._per_period(self.frechet_fit(estimator)).return_level(as_periods(period))

    def return_period(self, event: ArrayLike, estimator: str = "botw") -> Any:
        return self._per_period(self.frechet_fit(estimator)).return_period(event)

    def conf_int(
        self, statistic: str = "return_level", level: float = 0.95, *, period: float = 100
    ) -> pd.DataFrame:
        """Bootstrap intervals of `return_level`, `shape` or `scale`, a row an estimator."""
        choose("statistic", statistic, ("return_level", "shape", "scale"))
        rows = [self._interval(name, statistic, level, period) for name in NAMES]
        return pd.DataFrame(rows, pd.Index(NAMES, name="estimator"), ["lower", "upper"])

    def band(self, periods: ArrayLike, estimator: str = "botw", level: float = 0.95) -> Floats:
        """The confidence region of Figure 7.1: the lower and the upper limit at each period."""
        periods = np.atleast_1d(as_periods(periods))
        return np.transpose([self._interval(estimator, "return_level", level, T) for T in periods])

    def standard_errors(self, period: float = 100) -> pd.DataFrame:
        """From the limit laws, for ρ(η) = min(ρ₀, 1 − η) with ρ₀ taken as known."""
        rows = {}
        for name in NAMES:
            fit = self.frechet_fit(name)
            level, covariance = self.return_level(period, name), self._covariances[name]
            gradient = np.array([-math.log(level / fit.scale) / fit.shape, 1])
            shape, log_scale = np.sqrt(covariance.diagonal())
            log_level = math.sqrt(gradient @ covariance @ gradient)
            rows[name] = shape, fit.scale * log_scale, level * log_level
        return pd.DataFrame.from_dict(rows, "index", columns=["shape", "scale", "return_level"])

    def by_block_size(self, period: float = 100) -> pd.DataFrame:
        """Shapes at other block sizes, and the return levels that they imply for this period."""
        self.frechet_fit()
        blocks, rows = self.samples.blocks, []
        for size, fits in diagnostics.fits_by_block_size(self.samples, self.rho0).items():
            for name, fit in fits.items():
                law = self._per_period(maximum_of(blocks.size / size, fit))
                rows.append((size, name, fit.shape, law.return_level(as_periods(period))))
        return pd.DataFrame(rows, columns=["block_size", "estimator", "shape", "return_level"])

    def intervals(
        self, estimator: str, period: float, event: float, level: float = 0.95
    ) -> dict[str, Limits]:
        """One estimator's intervals: of shape, scale, return level and the event's period."""
        limits = {
            statistic: self._interval(estimator, statistic, level, period)
            for statistic in ("shape", "scale", "return_level")
        }
        # A period is too skewed for a basic interval, so the interval is that of its log rate.
        log_rates = self._limits(
            estimator, lambda law: law.shape * np.log(self._per_period(law).scale / event), level
        )
        with np.errstate(over="ignore", divide="ignore"):
            longest, shortest = -1 / np.expm1(-np.exp(log_rates))
        return limits | {"return_period": (float(shortest), float(longest))}

    def _interval(self, estimator: str, statistic: str, level: float, period: float) -> Limits:
        if statistic != "return_level":
            return self._limits(estimator, statistic, level)
        periods = as_periods(as_positive("the return period", period))
        return self._limits(
            estimator, lambda law: self._per_period(law).return_level(periods), level
        )

    def _limits(self, estimator: str, statistic: Any, level: float) -> Limits:
        self.frechet_fit(estimator)
        if not (self.bootstraps and self.interval):
            raise InputError("intervals need bootstrap draws, but there are none")
        return self.bootstraps[estimator].conf_int(statistic, level, method=self.interval)

    def _per_period(self, law: Frechet[Any]) -> Frechet[Any]:
        return law_per_period(self.samples, law)

    @cached_property
    def _covariances(self) -> dict[str, Floats]:
        return asymptotics.covariances(self.samples, self.fits, self.rho0)
