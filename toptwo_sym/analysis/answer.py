"""The answer of an analysis: every number, as its JSON holds it. What is infinite is None."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import as_floats
from ..errors import InputError
from ..estimate.checks import as_positive
from . import asymptotics, diagnostics, record_warnings
from .formatting import Figures, excludes
from .gev_levels import GevLevels, as_periods, attempt
from .record_fits import RecordFits
from .summary import Summary, summarise
from .trend import TrendLevels

MOST_PERIODS = 100


class GevNote(str):
    """A caution of the GEV fit, which holds for the default period alone."""


class SuspectNote(str):
    """A suspect's warning at the default period. There is one for each, in their order."""


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(RecordFits):
    """The GEV answer as `gev`, and the five Fréchet fits of Section 7 by name.

    `to_dict` and `summary` give both. The other methods speak of the Fréchet fits, whose shape and
    scale are those of one block's maximum. Where these are impossible, `fits` is empty and the
    methods raise `frechet_failure`.

    Return periods count `period_unit`: years wherever there are dates, and blocks otherwise.

    Args:
        fits: the Fréchet fits, by name.
        bootstraps: their bootstrap draws, by the same names.
        rho0: the ρ₀ of the bias correction.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
        warnings: what may make the result unreliable.
        record: the values and their dates.
        samples: the record, cut into blocks.
        suspects: values that may be errors of recording.
        left_out: the years or blocks that were left out on request.
        reading: notes on how the file was read.
        gev: the GEV answer, if there is one.
        gev_failure: why there is none.
        frechet_test: the test of the Fréchet law against the record.
        frechet_failure: why there are no Fréchet fits.
        interval: the kind of the Fréchet fits' intervals, `pivotal` or `basic`.
        duration: how many values each running mean covers.
        duration_name: that duration in words.
        trend_test: the test of the block extremes for a trend.
        warning_kinds: the class of each warning, by which it is restated for another period.
    """

    def __repr__(self) -> str:
        fits = ", ".join(str(fit) for fit in (self.gev, self.fits.get("botw")) if fit)
        return f"<Analysis of {self.samples.kept.sum()} {self.samples.blocks.description}: {fits}>"

    def to_dict(
        self, period: ArrayLike = 100, event: float | None = None, level: float = 0.95
    ) -> dict[str, Any]:
        """Every figure, as JSON holds it. The event defaults to the blocks' record value.

        Several periods give the tables `return_levels`. All else then refers to the longest, for
        which m is chosen: one law gives the whole table, so its levels are in order.
        """
        return _figures(self, _listed(period), event, level)

    def summary(
        self, period: ArrayLike = 100, event: float | None = None, level: float = 0.95
    ) -> Summary:
        """The GEV answer and the table of Section 7 as text, with what they rest on."""
        return summarise(self.to_dict(period, event, level))


def _listed(period: ArrayLike) -> list[float]:
    """The periods in rising order, each once."""
    periods = np.unique(as_periods(period))
    if not 1 <= len(periods) <= MOST_PERIODS:
        raise InputError(f"give from 1 to {MOST_PERIODS} return periods, not {len(periods):,}")
    return [float(period) for period in periods]


def _figures(result: Analysis, periods: list[float], event: float | None, level: float) -> Figures:
    if not 0 < as_positive("the confidence level", level, 1) < 1:
        raise InputError(f"the confidence level must be in (0, 1), not {level}")
    period = periods[-1]
    samples, event = result.samples, _event(result, event)
    notes = _restated(result, period)
    gev, failure = (
        attempt(result.gev.aimed_at(period)) if result.gev else (None, result.gev_failure)
    )
    answer = gev and _gev(gev, periods, event, level if result.interval else None, notes)
    fits = _frechet(result, period, event, level, notes) if result.fits else {}
    for name, fit in fits.items():
        rows = [_frechet_row(result, name, shorter, event, level) for shorter in periods[:-1]]
        limits = fit.get("intervals", {}).get("return_level")
        longest = {"period": period, "return_level": fit["return_level"], "interval": limits}
        fit["return_levels"] = [*rows, longest]
    trend = result.trend_test.to_dict() if result.trend_test else {}
    if isinstance(gev, TrendLevels):
        trend |= gev.to_dict(level if result.interval else None)
    xi, error = diagnostics.gev_shape(samples.observed.largest)
    return {
        "record": record_warnings.describe_record(result.record) | {"notes": list(result.reading)},
        "blocks": record_warnings.describe_blocks(samples) | {"leave_out": list(result.left_out)},
        "minima": result.minima,
        "duration": result.duration,
        "duration_name": result.duration_name or None,
        "period": period,
        "periods": periods,
        "period_unit": result.period_unit,
        "event": event,
        "level": level,
        "gev": answer,
        "gev_failure": failure or None,
        "trend": trend,
        "convention": "shape is alpha = 1/xi of the Frechet law exp(-(x/scale)^-shape)",
        "draws": len(result.bootstraps["botw"].draws.shape) if result.bootstraps else 0,
        "interval_method": result.interval if result.bootstraps else None,
        "rho0": _finite(result.rho0),
        "rho0_block_size": result.rho0_block_size,
        "standard_errors_rho": f"{asymptotics.FAMILY}:{result.rho0}" if fits else None,
        "gev_shape": {"xi": _finite(xi), "standard_error": error},
        "fits": fits,
        "frechet_test": result.frechet_test and result.frechet_test.to_dict(),
        "frechet_failure": result.frechet_failure or None,
        "suspects": [suspect.to_dict(period) for suspect in result.suspects],
        "warnings": notes,
    }


def _event(result: Analysis, event: float | None) -> float:
    if event is None:
        return result.samples.own(np.nanmax(result.samples.blocks.values))
    if result.fits:
        return as_positive("the event", event)
    if (number := as_floats("the event", event)).ndim or not np.isfinite(number):
        raise InputError("the event must be one finite number")
    return float(number)


def _restated(result: Analysis, period: float) -> list[str]:
    """The warnings for this period, but for those of the GEV fit."""
    restated = (suspect.warning(period, result.period_unit) for suspect in result.suspects)
    return [
        next(restated) if kind is SuspectNote else note
        for note, kind in zip_longest(result.warnings, result.warning_kinds)
        if note and kind is not GevNote
    ]


def _gev(
    gev: GevLevels, periods: list[float], event: float, level: float | None, notes: list[str]
) -> Figures:
    period, (plain, plain_failure) = periods[-1], attempt(gev.plain)
    figures: Figures = {
        "return_level": _finite(gev.return_level(period)),
        "return_period": _finite(gev.return_period(event)),
        "plain_return_level": plain and _finite(plain.return_level(period)),
        "plain_failure": plain_failure or None,
        "top": gev.top,
        "top_reason": gev.reason,
        "levels_by_top": {str(top): _finite(it) for top, it in gev.levels_by_top.items()},
        "location": gev.location,
        "scale": gev.scale,
        "xi": gev.xi,
        "blocks": gev.fit.blocks,
        "cluster_sizes": [float(share) for share in gev.fit.cluster_sizes],
    }
    if level is not None:
        figures["intervals"] = _gev_intervals(gev, period, event, level, notes)
    notes += gev.cautions(period, level if "return_level" in figures.get("intervals", ()) else None)
    rows = [_gev_row(gev, plain, shorter, level, notes) for shorter in periods[:-1]]
    longest = {key: figures[key] for key in ("return_level", "plain_return_level")}
    limits = figures.get("intervals", {}).get("return_level")
    figures["return_levels"] = [*rows, {"period": period, **longest, "interval": limits}]
    notes += _plain_outside(gev, figures["return_levels"])
    return figures


def _gev_row(
    gev: GevLevels, plain: GevLevels | None, period: float, level: float | None, notes: list[str]
) -> Figures:
    limits = None
    try:
        limits = None if level is None else list(map(_finite, gev.conf_int(period, level)))
    except InputError as error:
        if (note := f"a GEV interval is left out: {error}") not in notes:
            notes.append(note)
    return {
        "period": period,
        "return_level": _finite(gev.return_level(period)),
        "plain_return_level": plain and _finite(plain.return_level(period)),
        "interval": limits,
    }


def _plain_outside(gev: GevLevels, rows: list[Figures]) -> list[str]:
    outside = [
        f"{row['plain_return_level']:.5g} for a period of {row['period']:g}"
        for row in rows
        if excludes(row["interval"], row["plain_return_level"])
    ]
    if not outside:
        return []
    extremes = "minima" if gev.samples.sign < 0 else "maxima"
    return [
        f"the interval excludes the level of the plain fit to block {extremes} "
        f"({', '.join(outside)}): the two fits disagree, so quote both"
    ]


def _frechet_row(result: Analysis, name: str, period: float, event: float, level: float) -> Figures:
    limits = None
    if result.bootstraps:
        limits = list(map(_finite, result.intervals(name, period, event, level)["return_level"]))
    return {"period": period, "return_level": result.return_level(period, name), "interval": limits}


def _gev_intervals(
    gev: GevLevels, period: float, event: float, level: float, notes: list[str]
) -> Figures:
    """One that fails is left out, and hides no other."""
    searches: dict[str, Callable[[], tuple[float, float]]] = {
        "return_level": lambda: gev.conf_int(period, level),
        "return_period": lambda: gev.period_conf_int(event, level),
        "xi": lambda: gev.fit.xi_conf_int(level),
    }
    intervals, causes = {}, []
    for name, search in searches.items():
        try:
            intervals[name] = list(map(_finite, search()))
        except InputError as error:
            causes.append(f"a GEV interval is left out: {error}")
    notes += dict.fromkeys(causes)
    return intervals


def _frechet(
    result: Analysis, period: float, event: float, level: float, notes: list[str]
) -> Figures:
    fits: Figures = {}
    for name, errors in result.standard_errors(period).iterrows():
        fits[name] = {
            "shape": result.fits[name].shape,
            "scale": result.fits[name].scale,
            "return_level": result.return_level(period, name),
            "return_period": _finite(result.return_period(event, name)),
            "standard_errors": errors.to_dict(),
        }
    if not result.bootstraps:
        return fits
    limits = {name: result.intervals(name, period, event, level) for name in fits}
    if min(it["return_level"][0] for it in limits.values()) <= 0:
        notes.append("an interval reaches below zero: the record is too short for this period")
    for name, own in limits.items():
        width = np.ptp(own["return_level"]) / np.ptp(limits["max-disjoint"]["return_level"])
        fits[name]["intervals"] = {key: list(map(_finite, it)) for key, it in own.items()}
        fits[name]["relative_width"] = _finite(width)
    return fits


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
