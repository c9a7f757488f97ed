"""Trends in a record's block extremes: the test that every analysis makes, and the fitted line."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, as_floats
from ..errors import InputError, shorten
from ..estimate.gev.trend import TrendFit, fit_trend_sample
from ..records.record import Record
from .formatting import Figures, p_value
from .gev_levels import MOST_AT_ZERO, GevLevels
from .listed_extremes import ListedSamples
from .samples import Samples

THRESHOLD = 0.01  # a trend is reported below this p-value for independent blocks,
PERSISTENT_THRESHOLD = 0.05  # if it stays below this one when runs of high years are allowed for
FARTHEST = 10_000  # years, or blocks, from the record


@dataclass(frozen=True)
class TrendTest:
    """Spearman's test of the block extremes against time.

    `score` is standard normal for independent blocks, and positive if they rise. `persistence` is
    the correlation of neighbouring ranks about their line, or 0 if that is negative.
    """

    score: float
    persistence: float

    @property
    def p_value(self) -> float:
        """Runs of high years mimic a trend, so the variance is that of an AR(1) series."""
        return _two_sided(self.score * math.sqrt((1 - self.persistence) / (1 + self.persistence)))

    @property
    def found(self) -> bool:
        return _two_sided(self.score) < THRESHOLD and self.p_value < PERSISTENT_THRESHOLD

    def warning(self, minima: bool) -> str:
        return (
            f"the {'minima' if minima else 'maxima'} {'rise' if self.score > 0 else 'fall'} over "
            f"the record ({p_value(self.p_value)}), but these levels assume no change, so they "
            "describe its middle at best; `trend=True` fits a line"
        )

    def to_dict(self) -> Figures:
        return asdict(self) | {"p_value": self.p_value, "found": self.found}


def trend_test(extremes: Floats) -> TrendTest:
    """For extremes in the order of time. Tied values share their mean rank."""
    count, ordered = len(extremes), np.sort(extremes)
    ranks = (ordered.searchsorted(extremes) + ordered.searchsorted(extremes, "right") - count) / 2
    times = np.arange(count) - (count - 1) / 2
    if not ranks.any():
        return TrendTest(0.0, 0.0)
    correlation = ranks @ times / math.sqrt((ranks @ ranks) * (times @ times))
    rest = ranks - times * (ranks @ times) / (times @ times)
    persistence = max(rest[1:] @ rest[:-1] / (rest @ rest), 0) if rest.any() else 0
    return TrendTest(float(correlation * math.sqrt(count - 1)), float(persistence))


def _two_sided(score: float) -> float:
    return math.erfc(abs(score) / math.sqrt(2))


def block_times(record: Record, samples: Samples) -> Floats:
    """Each block's year, with a fraction for blocks of N values; without dates, its number."""
    blocks = samples.blocks
    if blocks.years is not None:
        return blocks.years.astype(float)
    if not record.dated or isinstance(samples, ListedSamples):
        return np.arange(1.0, len(blocks.edges))
    years = np.arange(record.years[0], record.years[1] + 2)
    new_years = record.positions(years.astype("M8[M]"))
    numbers = years.astype(np.int64) + 1970 - 0.5  # a year's number stands for its middle
    return np.interp((blocks.edges[:-1] + blocks.edges[1:]) / 2, new_years, numbers)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TrendLevels(GevLevels):
    """The levels of one `year`, from a location that is linear in the blocks' `times`.

    Args:
        samples: the record, cut into blocks.
        asked_top: m, or `auto`.
        floor: 0 for a quantity that cannot be negative.
        period: the return period of the level for which m is chosen.
        disjoint: without effect here, since a trend is always fitted to the disjoint blocks.
        times: the time of each block.
        year: the year whose levels are given, where there is a trend.
    """

    times: Floats = field(repr=False)
    year: float

    @cached_property
    def fit(self) -> TrendFit:
        samples = self.samples
        if self._at_zero > MOST_AT_ZERO * samples.kept.sum():
            raise InputError(self._zeros())
        sample = replace(samples.disjoint_sample(), sign=samples.sign)
        period = float(self._in_blocks(self.period))
        times = self.times[samples.kept]
        return fit_trend_sample(sample, times, self.year, self.asked_top, period=period)

    @property
    def slope(self) -> float:
        """The change of every level in a year, or without dates in a block."""
        return float(self.samples.sign * self.fit.slopes[0])

    def slope_conf_int(self, level: float = 0.95) -> tuple[float, float]:
        low, high = sorted(self.samples.sign * self.fit.slope_conf_int(level)[0])
        return float(low), float(high)

    def in_year(self, year: float) -> "TrendLevels":
        return replace(self, year=_as_year(year, self.times))

    @property
    def line(self) -> Floats:
        """By how much each block that is used lies above `year`."""
        return self.slope * (self.times[self.samples.kept] - self.year)

    @property
    def when(self) -> str:
        return f"{self.year:g}" if self.samples.blocks.per_year else f"block {self.year:g}"

    def cautions(self, period: float, level: float | None = None) -> Iterator[str]:
        yield from super().cautions(period, level)
        first, last = self.times[self.samples.kept][[0, -1]]
        if not first - 1 <= self.year <= last + 1:
            yield (
                f"{self.when} lies outside the record ({first:.0f} to {last:.0f}); the level and "
                "its interval hold only if the line does there too"
            )

    def to_dict(self, level: float | None) -> Figures:
        figures = {"year": self.year, "when": self.when, "slope": self.slope}
        return figures | {"slope_interval": level and list(self.slope_conf_int(level))}


def with_trend(levels: GevLevels, record: Record, year: float | None) -> TrendLevels:
    """The same question for one year, by default that of the last block which is used."""
    samples = levels.samples
    times = block_times(record, samples)
    year = float(round(times[samples.kept][-1])) if year is None else _as_year(year, times)
    asked = {name: getattr(levels, name) for name in ("asked_top", "floor", "period")}
    return TrendLevels(samples, **asked, times=times, year=year)


def describe_trend(figures: Figures) -> str:
    """The summary's line, from the result of `Analysis.to_dict`."""
    trend, extremes = figures["trend"], "minima" if figures["minima"] else "maxima"
    p = p_value(trend["p_value"])
    if "slope" not in trend:
        if trend["found"]:
            return f"the {extremes} {'rise' if trend['score'] > 0 else 'fall'} ({p}); not fitted"
        if trend["p_value"] < PERSISTENT_THRESHOLD:
            return f"a hint of one in the {extremes} ({p}), too weak for a warning"
        return f"none found in the {extremes} ({p}); a weak one would go unseen"
    slope = f"{trend['slope']:+.4g} {figures['record']['unit']}".strip()
    text = f"{slope} a {figures['period_unit'][:-1]}"
    if limits := trend["slope_interval"]:
        text += f" ({100 * figures['level']:g}% interval {limits[0]:.4g} to {limits[1]:.4g})"
    text += f", a line in the location; every figure above is that of {trend['when']}"
    return text + (". The Fréchet fits have no trend" if figures["fits"] else "")


def _as_year(year: float, times: Floats) -> float:
    number = as_floats("`year`", year)
    if number.ndim or not times[0] - FARTHEST <= number <= times[-1] + FARTHEST:
        raise InputError(
            f"`year` must be one number within {FARTHEST:,} of the record's, not {shorten(year)}"
        )
    return float(number)
