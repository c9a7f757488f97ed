"""The times in a pandas index. What may be dates is read or refused, and never dropped."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..arrays import Integers
from ..errors import InputError, shorten
from .calendars import Calendar, Times, model_times, without_leap_days
from .clocks import as_durations, on_one_clock
from .containers import plain_index
from .dates import YEAR_MONTH, is_date, parse_dates, resembles_date

_REMEDY = "index the series by pd.to_datetime(...), or pass series.to_numpy() to count in blocks"


def index_times(index: pd.Index) -> tuple[Times, Calendar | None] | None:
    """The times and their calendar, which is None if it is the usual one; None without dates."""
    if isinstance(index, pd.MultiIndex):
        raise InputError("the series has a MultiIndex; index it by its dates alone")
    if found := model_times(index):
        return found
    if (dates := _dates(index)) is None:
        return None
    if dates.hasnans:
        place = int(dates.isna().argmax())
        raise InputError(
            f"the date at position {place} is missing or unreadable: {shorten(index[place])}"
        )
    if dates.tz is not None:
        local = pd.Series(dates.tz_localize(None))
        dates = pd.DatetimeIndex(on_one_clock(local, local - pd.Series(dates.tz_convert(None))))
    return without_leap_days(dates.to_numpy())


def _dates(index: pd.Index) -> pd.DatetimeIndex | None:
    if isinstance(index, pd.DatetimeIndex):
        return index
    if index.dtype.kind in "iuf":
        return _from_numbers(index)
    sample = [str(label) for label in index[:: 1 + len(index) // 20]]
    if not any(is_date(text) or resembles_date(text) for text in sample):
        return None
    # As text, dates of any class and with any offsets are read as they are in a file.
    return pd.DatetimeIndex(parse_dates(pd.Series([str(label).strip() for label in index])))


def _from_numbers(index: pd.Index) -> pd.DatetimeIndex | None:
    """Numbers such as 19810131 or 198101 are dates. Decimal years and Unix times may be."""
    numbers = index.to_numpy(float, na_value=np.nan)
    if np.isnan(numbers).all():
        return None
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    whole = not (numbers % 1 > 0).any()
    sample = [
        f"{number // 1:.0f}" for number in numbers[:: 1 + len(numbers) // 50] if 0 < number < 1e15
    ]
    months = len(numbers) > 12 and all(re.fullmatch(YEAR_MONTH, text) for text in sample)
    if sample and ((whole and months) or all(map(is_date, sample))):
        days = parse_dates(pd.Series([f"{number:.0f}" for number in np.floor(numbers)]))
        return pd.DatetimeIndex(days + as_durations(pd.Series(86400 * (numbers % 1))))
    if not whole and 1600 <= low < high <= 2300:
        raise InputError(f"the index seems to hold decimal years; {_REMEDY}")
    if max(-low, high) > 1e8 and high - low >= 60 * (len(numbers) - 1):
        raise InputError(f"the index seems to hold Unix times; {_REMEDY}")
    return None


def index_dates(index: pd.Index) -> tuple[pd.Index, Calendar | None]:
    """An index as dates if its labels are dates, and its model calendar. Numbers stay numbers."""
    index = plain_index(index)
    if model := model_times(index):
        return pd.DatetimeIndex(model[0]), model[1]
    dates = _dates(index) if index.inferred_type in ("date", "datetime", "string") else None
    return index if dates is None else dates, None


def require_consecutive(index: pd.Index) -> None:
    """Blocks are cut by position, so a pandas index must not show absent rows or another order."""
    index, calendar = index_dates(index)
    dated, rising = isinstance(index, pd.DatetimeIndex), index.is_monotonic_increasing
    if len(index) < 3 or not (dated or (index.dtype.kind in "iu" and rising)):
        return
    clocks = _clocks(index, calendar) if dated else [index.to_numpy()]
    if not (rising and any(map(_is_even, clocks))):
        raise InputError(
            "the index of the series has gaps, repeats or is out of order; use toptwo_sym.analyse, "
            "which keeps gaps, or pass series.to_numpy() to take the values as consecutive"
        )


def _clocks(dates: pd.DatetimeIndex, calendar: Calendar | None) -> Iterator[Integers]:
    """Dates as counts of instants, days, months, working days and instants without leap days."""
    yield dates.asi8
    times = dates.tz_localize(None).to_numpy()
    days = times.astype("M8[D]")
    months = calendar.months(days) if calendar else days.astype("M8[M]")
    yield from (days.view(np.int64), months.view(np.int64))
    if not calendar:
        yield np.busday_count(days[0], days)
        yield without_leap_days(times)[0].view(np.int64)


def _is_even(counts: Integers) -> bool:
    steps = np.diff(counts)
    return bool(steps.min() == steps.max() > 0)
