"""The result of an analysis: return levels and periods, their intervals and standard errors."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError, choose, shorten
from ..estimate import Bootstrap, Fit, Frechet
from ..estimate.checks import as_floats, as_positive
from ..estimate.compiling import Floats
from ..records.record import Record
from . import asymptotics, diagnostics, record_warnings
from .fits import NAMES, law_per_period, maximum_of
from .samples import Samples
from .summary import Summary, summarise
from .suspects import Suspect

PERIOD = 100  # of the levels that `Analysis.warnings` quotes
MAX_PERIOD = 1e9


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The five fits of Section 7, by name. Shape and scale are those of one block's maximum.

    Return periods count `period_unit`: years wherever there are dates, and blocks otherwise.
    """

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

    def __repr__(self) -> str:
        blocks, fit = self.samples.blocks.description, self.fits["botw"]
        return f"<Analysis of {self.samples.kept.sum()} {blocks}: {fit}>"

    @property
    def period_unit(self) -> str:
        return "years" if self.record.dated else "blocks"

    @property
    def top_two(self) -> pd.DataFrame:
        """The two largest values of each disjoint block that is used."""
        runs, labels = self.samples.observed, record_warnings.block_labels(self.samples)
        name = "block" if self.samples.blocks.years is None else "year"
        index = pd.Index(labels[self.samples.kept], name=name)
        return pd.DataFrame({"largest": runs.largest, "second_largest": runs.second_largest}, index)

    def return_level(self, period: ArrayLike = 100, estimator: str = "botw") -> Any:
        """The level that the maximum of one year, or block, in `period` exceeds."""
        return self._per_period(self._fit(estimator)).return_level(self._periods(period))

    def return_period(self, event: ArrayLike, estimator: str = "botw") -> Any:
        return self._per_period(self._fit(estimator)).return_period(event)

    def conf_int(
        self, statistic: str = "return_level", level: float = 0.95, *, period: float = 100
    ) -> pd.DataFrame:
        """Basic bootstrap intervals of `return_level`, `shape` or `scale`, a row an estimator."""
        choose("statistic", statistic, ("return_level", "shape", "scale"))
        rows = [self._interval(name, statistic, level, period) for name in NAMES]
        return pd.DataFrame(rows, pd.Index(NAMES, name="estimator"), ["lower", "upper"])

    def band(self, periods: ArrayLike, estimator: str = "botw", level: float = 0.95) -> Floats:
        """The confidence region of Figure 7.1: the lower and the upper limit at each period."""
        periods = np.atleast_1d(self._periods(periods))
        return np.transpose([self._interval(estimator, "return_level", level, T) for T in periods])

    def standard_errors(self, period: float = 100) -> pd.DataFrame:
        """From the limit laws, for ρ(η) = min(ρ₀, 1 − η) with ρ₀ taken as known."""
        rows = {}
        for name, fit in self.fits.items():
            level, covariance = self.return_level(period, name), self._covariances[name]
            gradient = np.array([-math.log(level / fit.scale) / fit.shape, 1])
            shape, log_scale = np.sqrt(covariance.diagonal())
            log_level = math.sqrt(gradient @ covariance @ gradient)
            rows[name] = shape, fit.scale * log_scale, level * log_level
        return pd.DataFrame.from_dict(rows, "index", columns=["shape", "scale", "return_level"])

    def by_block_size(self, period: float = 100) -> pd.DataFrame:
        """Shapes at other block sizes, and the return levels that they imply for this period."""
        blocks, rows = self.samples.blocks, []
        for size, fits in diagnostics.fits_by_block_size(self.samples, self.rho0).items():
            for name, fit in fits.items():
                law = self._per_period(maximum_of(blocks.size / size, fit))
                rows.append((size, name, fit.shape, law.return_level(self._periods(period))))
        return pd.DataFrame(rows, columns=["block_size", "estimator", "shape", "return_level"])

    def to_dict(
        self, period: float = 100, event: float | None = None, level: float = 0.95
    ) -> dict[str, Any]:
        """Every figure, as JSON holds it. The event defaults to the blocks' record value."""
        if not 0 < as_positive("the confidence level", level, 1) < 1:
            raise InputError(f"the confidence level must be in (0, 1), not {level}")
        period = as_positive("the return period", period)
        largest = np.nanmax(self.samples.blocks.values)
        event = as_positive("the event", largest if event is None else event)
        fits = {name: self._figures(name, period, event, level) for name in NAMES}
        for name, errors in self.standard_errors(period).iterrows():
            fits[name]["standard_errors"] = errors.to_dict()
        unit = self.period_unit
        restated = {it.warning(PERIOD, unit): it.warning(period, unit) for it in self.suspects}
        notes = [restated.get(note, note) for note in self.warnings]
        if self.bootstraps:
            if min(fit["intervals"]["return_level"][0] for fit in fits.values()) <= 0:
                notes.append(
                    "an interval reaches below zero: the record is too short for this period"
                )
            widths = {name: np.ptp(fit["intervals"]["return_level"]) for name, fit in fits.items()}
            for name, fit in fits.items():
                fit["relative_width"] = float(widths[name] / widths["max-disjoint"])
        xi, error = diagnostics.gev_shape(self.samples.observed.largest)
        return {
            "record": record_warnings.describe_record(self.record) | {"notes": list(self.reading)},
            "blocks": record_warnings.describe_blocks(self.samples)
            | {"leave_out": list(self.left_out)},
            "convention": "shape is alpha = 1/xi of the Frechet law exp(-(x/scale)^-shape)",
            "period": period,
            "period_unit": self.period_unit,
            "event": event,
            "level": level,
            "draws": len(self.bootstraps["botw"].draws.shape) if self.bootstraps else 0,
            "rho0": self.rho0,
            "rho0_block_size": self.rho0_block_size,
            "standard_errors_rho": f"{asymptotics.FAMILY}:{self.rho0}",
            "gev_shape": {"xi": xi, "standard_error": error},
            "fits": fits,
            "suspects": [suspect.to_dict(period) for suspect in self.suspects],
            "warnings": notes,
        }

    def summary(
        self, period: float = 100, event: float | None = None, level: float = 0.95
    ) -> Summary:
        """The table of Section 7 as text, with what it rests on."""
        return summarise(self.to_dict(period, event, level))

    def _figures(self, name: str, period: float, event: float, level: float) -> dict[str, Any]:
        fit = self.fits[name]
        figures = {
            "shape": fit.shape,
            "scale": fit.scale,
            "return_level": self.return_level(period, name),
            "return_period": _finite(self.return_period(event, name)),
        }
        if not self.bootstraps:
            return figures
        intervals: dict[str, list[Any]] = {
            statistic: list(self._interval(name, statistic, level, period))
            for statistic in ("shape", "scale", "return_level")
        }
        # A period is too skewed for a basic interval, so the interval is that of its log rate.
        log_rates = self.bootstraps[name].conf_int(
            lambda law: law.shape * np.log(self._per_period(law).scale / event), level
        )
        with np.errstate(over="ignore", divide="ignore"):
            periods = -1 / np.expm1(-np.exp(log_rates[::-1]))
        return figures | {"intervals": intervals | {"return_period": list(map(_finite, periods))}}

    def _interval(
        self, estimator: str, statistic: str, level: float, period: float
    ) -> tuple[float, float]:
        if not self.bootstraps:
            raise InputError("intervals need bootstrap draws, but there are none")
        bootstrap = self.bootstraps[choose("estimator", estimator, NAMES)]
        if statistic != "return_level":
            return bootstrap.conf_int(statistic, level)
        periods = self._periods(as_positive("the return period", period))
        return bootstrap.conf_int(lambda law: self._per_period(law).return_level(periods), level)

    def _fit(self, estimator: str) -> Fit:
        return self.fits[choose("estimator", estimator, NAMES)]

    def _periods(self, period: ArrayLike) -> Floats:
        periods = as_floats("the return period", period)
        if not ((periods > 1) & (periods <= MAX_PERIOD)).all():
            raise InputError(
                f"the return period must be above 1 and at most {MAX_PERIOD:,.0f} "
                f"{self.period_unit}, not {shorten(period)}"
            )
        return periods

    def _per_period(self, law: Frechet[Any]) -> Frechet[Any]:
        return law_per_period(self.samples, law)

    @cached_property
    def _covariances(self) -> dict[str, Floats]:
        return asymptotics.covariances(self.samples, self.fits, self.rho0)


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
