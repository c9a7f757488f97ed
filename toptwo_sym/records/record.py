"""A series on an even time grid, in which every gap is NaN."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..estimate.checks import as_floats, as_series, require_finite
from ..estimate.compiling import Floats
from .dates import is_date, parse_dates

MAX_STEPS = 20_000_000  # from the first value to the last
DAY = np.timedelta64(86400, "s")
YEAR = np.timedelta64(31_556_952, "s")  # the mean Gregorian year
MONTH = np.timedelta64(1, "M")


@dataclass(frozen=True, eq=False)
class Record:
    """Value i belongs to the time `start + i * step`; both are None without dates."""

    values: Floats
    start: Any = None
    step: Any = None
    name: str = ""
    unit: str = ""

    @property
    def dated(self) -> bool:
        return self.start is not None

    @property
    def per_year(self) -> float:
        """The mean number of steps in a year."""
        return float(YEAR / self.step.astype("m8[s]"))

    def positions(self, months: NDArray[np.datetime64]) -> NDArray[np.int64]:
        """The first step in each month, which may lie outside the record."""
        return -((self.start - months.astype(self.start.dtype)) // self.step)

    def label(self, position: int) -> str:
        """The date of a step or, without dates, its number from 1."""
        if not self.dated:
            return str(position + 1)
        return str(self.start + position * self.step).replace("T", " ")


def as_record(series: ArrayLike) -> Record:
    """An index of dates or of rising integers places the values; otherwise their order does."""
    if isinstance(series, pd.DataFrame):
        raise InputError("pass one column of the DataFrame, with the dates as its index")
    values = as_series(as_floats("the series", series))
    require_finite(values, allow_missing=True)
    if np.isnan(values).all():
        raise InputError("the series holds no values")
    if np.nanmin(values) == np.nanmax(values):
        raise InputError(f"the series is constant at {np.nanmax(values):g}; is --column right?")
    if not isinstance(series, pd.Series):
        return Record(values)
    name, unit = "" if series.name is None else str(series.name), series.attrs.get("unit", "")
    if (dates := _dates_of(series.index)) is not None:
        return Record(*_on_time_grid(pd.Series(values, dates)), name, unit)
    if (
        series.index.dtype.kind in "iu"
        and (np.diff(labels := series.index.to_numpy(int)) > 0).all()
    ):
        values = _spread(values, (labels - labels[0]) // np.gcd.reduce(np.diff(labels)))
    return Record(values, name=name, unit=unit)


def in_order(series: pd.Series) -> pd.Series:
    """Sort by date and drop repeats. A date may have one value, and any number of blanks."""
    if series.index.is_monotonic_increasing and series.index.is_unique:
        return series
    by_date = series.groupby(level=0)
    low, high = by_date.min(), by_date.max()
    if len(clashes := low.index[low < high]):
        date = clashes[0]
        raise InputError(
            f"{str(date).removesuffix(' 00:00:00')} has two values, {low[date]:g} and "
            f"{high[date]:g}; keep one row a date, or give --date-column a finer time or none"
        )
    return high


def _dates_of(index: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(index, pd.MultiIndex):
        raise InputError("the series has a MultiIndex; index it by its dates alone")
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.inferred_type in ("date", "datetime"):
        index = pd.DatetimeIndex(index)
    elif index.inferred_type in ("string", "integer") and is_date(str(index[0])):
        index = pd.DatetimeIndex(parse_dates(pd.Series(index.astype(str))))
    if not isinstance(index, pd.DatetimeIndex):
        return None
    if index.hasnans:
        raise InputError(f"the date at position {index.isna().argmax()} is missing or unreadable")
    if index.tz is None:
        return index
    local, universal = index.tz_localize(None), index.tz_convert(None)
    if _usual_step(universal.unique().sort_values().to_numpy()) >= DAY * 0.9:
        return local
    return universal + (local - universal).min()  # standard time, in which no hour repeats


def _on_time_grid(series: pd.Series) -> tuple[Floats, Any, Any]:
    series = in_order(series.dropna())
    times = _in_seconds(series.index)
    step = _usual_step(times)
    if np.median(np.diff(times) / DAY) > 250:
        raise InputError(
            "the record already holds one value a year; the top two of a year need the daily "
            "series, and no --block-size can replace it"
        )
    if 28 * DAY <= step <= 31 * DAY and np.diff(times.astype("M8[M]").view(int)).all():
        times, step = times.astype("M8[M]"), MONTH
    elif step >= 0.9 * DAY:  # the hour of a daily reading may change over the years
        days = series.index.to_numpy("M8[D]")
        if not np.diff(days).all():  # jitter about midnight puts two values on one date
            days = times.astype("M8[D]")
        series = in_order(series.set_axis(days))
        times = series.index.to_numpy("M8[D]")
        step = _usual_step(times)
    places, rest = np.divmod(times - times[0], step)
    if rest.any():
        raise InputError(
            f"the times are not evenly spaced: most are {pd.Timedelta(step)} apart, but "
            f"{times[rest.astype(bool).argmax()]} is out of step; resample them to one step"
        )
    return _spread(series.to_numpy(), places), times[0], step


def _in_seconds(index: pd.DatetimeIndex) -> NDArray[np.datetime64]:
    """Round away jitter. A fraction that all times share, as in 23:59:59.999, is cut off."""
    whole = index.to_numpy("M8[s]")
    return index.round("s").to_numpy("M8[s]") if np.ptp(index.to_numpy() - whole) else whole


def _usual_step(times: NDArray[np.datetime64]) -> Any:
    if len(times) < 2:
        raise InputError("too few blocks: all values have one date")
    gaps = np.diff(times)
    steps, counts = np.unique(gaps.view(np.int64), return_counts=True)  # integers sort faster
    return steps.view(gaps.dtype)[counts.argmax()]


def _spread(values: Floats, places: NDArray[np.int64]) -> Floats:
    if places[-1] >= MAX_STEPS:
        raise InputError(f"the record spans more than the limit of {MAX_STEPS:,} time steps")
    grid = np.full(places[-1] + 1, np.nan)
    grid[places] = values
    return grid
