"""A series on an even time grid, in which every gap is NaN."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, as_vector, require_finite
from ..errors import InputError
from .calendars import Calendar, Times
from .clocks import DAY, usual_step
from .containers import plain_index, unwrap
from .index_times import index_times
from .notes import GapNote
from .uneven import daily_extremes, unevenness

MAX_STEPS = 20_000_000  # from the first value to the last
YEAR = np.timedelta64(31_556_952, "s")  # the mean Gregorian year
YEARLY = 250  # days; values that are mostly further apart are one a year
MONTH = np.timedelta64(1, "M")


@dataclass(frozen=True, eq=False)
class Record:
    """Value i belongs to the time `start + i * step`; both are None without dates."""

    values: Floats
    start: Any = None
    step: Any = None
    name: str = ""
    unit: str = ""
    calendar: Calendar | None = None  # of a climate model; `start` is then a time on it
    warnings: tuple[str, ...] = ()  # on how the values were put on the grid

    @property
    def dated(self) -> bool:
        return self.start is not None

    @property
    def per_year(self) -> float:
        """The mean number of steps in a year."""
        year = self.calendar.days * DAY if self.calendar else YEAR
        return float(year / self.step.astype("m8[s]"))

    @property
    def years(self) -> Times:
        """The first and the last year."""
        ends = np.array([self.start, self.start + (len(self.values) - 1) * self.step])
        return (self.calendar.months(ends) if self.calendar else ends).astype("M8[Y]")

    def positions(self, months: Times) -> NDArray[np.int64]:
        """The first step in each month, which may lie outside the record."""
        firsts = self.calendar.first_days(months) if self.calendar else months
        return -((self.start - firsts.astype(self.start.dtype)) // self.step)

    def label(self, position: int) -> str:
        """The date of a step or, without dates, its number from 1."""
        if not self.dated:
            return str(position + 1)
        return _spell(self.start + position * self.step, self.calendar)


def as_record(series: ArrayLike, sign: int | None = None) -> Record:
    """An index of dates or of rising integers places the values; otherwise their order does.

    sign: 1 or −1 lets each day's largest or smallest value stand for uneven readings.
    """
    if isinstance(series, pd.DataFrame):
        raise InputError("pass one column of the DataFrame, with the dates as its index")
    series = unwrap(series)
    values = as_vector(series)
    require_finite(values, allow_missing=True)
    if np.isnan(values).all():
        raise InputError("the series holds no values")
    if np.nanmin(values) == np.nanmax(values):
        raise InputError(f"the series is constant at {np.nanmax(values):g}; is `column` right?")
    if not isinstance(series, pd.Series):
        return Record(values)
    name, unit = "" if series.name is None else str(series.name), series.attrs.get("unit", "")
    index = plain_index(series.index)
    if found := index_times(index):
        times, calendar = found
        readings = in_order(pd.Series(values, times).dropna(), calendar)
        readings, warnings = _evened(readings, calendar, sign)
        values, start, step = _on_time_grid(readings, calendar)
        monthly = step.dtype == MONTH.dtype  # months are the same on every calendar
        return Record(values, start, step, name, unit, None if monthly else calendar, warnings)
    if index.dtype.kind in "ium" and not index.hasnans:
        labels = index.to_numpy().astype(np.int64)
        if (np.diff(labels) > 0).all():
            values = _spread(values, (labels - labels[0]) // np.gcd.reduce(np.diff(labels)))
    return Record(values, name=name, unit=unit)


def in_order(series: pd.Series, calendar: Calendar | None = None) -> pd.Series:
    """Sort by date and drop repeats. A date may have one value, and any number of blanks."""
    if series.index.is_monotonic_increasing and series.index.is_unique:
        return series
    by_date = series.groupby(level=0)
    low, high = by_date.min(), by_date.max()
    if len(clashes := low.index[low < high]):
        date = clashes[0]
        text = _spell(np.datetime64(date, "s"), calendar) if calendar else str(date)
        raise InputError(
            f"{text.removesuffix(' 00:00:00')} has two values, {low[date]:g} and "
            f"{high[date]:g}; keep one row a date, or give `date_column` a finer time or none"
        )
    return high


def _spell(time: Any, calendar: Calendar | None) -> str:
    return (calendar.spell(time) if calendar else str(time)).replace("T", " ")


def _evened(
    series: pd.Series, calendar: Calendar | None, sign: int | None
) -> tuple[pd.Series, tuple[str, ...]]:
    """Daily extremes for uneven readings, but not for rain, whose totals grow with the step."""
    times = _in_seconds(series.index)
    if not (found := unevenness(times)):
        return series, ()
    cause = f"{found[0]} near {_spell(times[found[1]].astype('M8[D]'), calendar)}"
    is_rain = series.min() == 0 and (series == 0).mean() > 0.5
    if sign and not is_rain:
        return daily_extremes(series, sign), (
            f"{cause}, so each day counts with its {'largest' if sign > 0 else 'smallest'} value, "
            "however many it has; sparser readings miss more of a peak, and totals or means over "
            "different steps must be brought to one step first",
        )
    remedy = (
        "add up the totals" if is_rain else "give calendar blocks and no `duration`, or resample"
    )
    gaps, step = np.diff(times), usual_step(times)
    if step >= 0.9 * DAY or (gaps % step).any():
        raise InputError(f"the times are not evenly spaced: {cause}; {remedy} to one step")
    note = f"{cause}, so the sparser part counts as missing; to use it, {remedy} to one step"
    return series, (GapNote(note),)


def _on_time_grid(series: pd.Series, calendar: Calendar | None) -> tuple[Floats, Any, Any]:
    times = _in_seconds(series.index)
    step, median_days = usual_step(times), np.median(np.diff(times) / DAY)
    if median_days > YEARLY:
        raise InputError("the record holds one value a year, and is no series to cut into blocks")
    if 28 * DAY <= step <= 31 * DAY and np.diff(_months(times, calendar).view(int)).all():
        times, step = _months(times, calendar), MONTH
    elif step >= 0.9 * DAY or (median_days >= 0.9 and np.diff(times.astype("M8[D]")).all()):
        # The hour of a daily reading may change over the years.
        days = series.index.to_numpy("M8[D]")
        if not np.diff(days).all():  # jitter about midnight puts two values on one date
            days = times.astype("M8[D]")
        series = in_order(series.set_axis(days), calendar)
        times = series.index.to_numpy("M8[D]")
        step = usual_step(times)
    places, rest = np.divmod(times - times[0], step)
    if rest.any():
        raise InputError(
            f"the times are not evenly spaced: most are {pd.Timedelta(step)} apart, but "
            f"{_spell(times[rest.astype(bool).argmax()], calendar)} is out of step; "
            "resample them to one step"
        )
    return _spread(series.to_numpy(), places), times[0], step


def _in_seconds(index: pd.DatetimeIndex) -> Times:
    """Round away jitter. A fraction that all times share, as in 23:59:59.999, is cut off."""
    whole = index.to_numpy("M8[s]")
    return index.round("s").to_numpy("M8[s]") if np.ptp(index.to_numpy() - whole) else whole


def _months(times: Times, calendar: Calendar | None) -> Times:
    return calendar.months(times) if calendar else times.astype("M8[M]")


def _spread(values: Floats, places: NDArray[np.int64]) -> Floats:
    if places[-1] >= MAX_STEPS:
        raise InputError(f"the record spans more than the limit of {MAX_STEPS:,} time steps")
    grid = np.full(places[-1] + 1, np.nan)
    grid[places] = values
    return grid
