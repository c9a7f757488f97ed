"""Records that hold only extremes: one value a year, or a table of each year's largest values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers, as_floats, as_vector, require_finite
from ..errors import InputError
from .calendars import Calendar, Times
from .clocks import DAY
from .containers import plain_index, unwrap
from .index_times import index_times
from .ranks import names_ranks, names_rows, rows_in_order
from .record import YEARLY, Record
from .time_names import is_named

MAX_YEARS = 100_000
# The months, from 0, in which a year may start. The usual water years come first.
_OPENINGS = (0, 9, 10, 8, 6, 3, 11, 7, 5, 4, 2, 1)


@dataclass(frozen=True, eq=False)
class Extremes(Record):
    """`values` holds `depth` places for each block, the most extreme first."""

    depth: int = 1
    first_year: int | None = None  # in which the first block ends; None without years
    first_month: int = 0
    dates: tuple[str, ...] = ()  # of each block's extreme, where more than the year is known

    @property
    def dated(self) -> bool:
        return self.first_year is not None

    def label(self, position: int) -> str:
        block = position // self.depth
        return (self.dates and self.dates[block]) or str(block + (self.first_year or 1))


@dataclass(frozen=True)
class _Rows:
    """The block of each row: its year, or without years its number."""

    blocks: Integers
    dated: bool = True
    first_month: int = 0
    dates: tuple[str, ...] = ()


def as_extremes(
    data: Any, declared: bool, by_years: bool, first_month: int | None
) -> Extremes | None:
    """The data as `Extremes`, or None if they are a whole series.

    declared: each value is known to be a block's extreme.
    by_years: an index of whole numbers such as 1950 counts years.
    first_month: with which the years start, from 0; None finds it from the dates.
    """
    data = unwrap(data)
    is_table = isinstance(data, pd.DataFrame) or as_floats("the series", data).ndim == 2
    if not (is_table or declared or isinstance(data, pd.Series)):
        return None
    if is_table:
        data = _as_frame(data)
    elif not isinstance(data, pd.Series):
        data = pd.Series(as_vector(data))
    elif not declared and len(data) > MAX_YEARS:
        return None
    values = as_floats("the series", data)
    require_finite(values.ravel(), allow_missing=True)
    table = values.reshape(len(values), -1) if values.size else np.empty((0, 1))
    present = ~np.isnan(table).all(axis=1)
    if not present.any():
        raise InputError("the series holds no values")
    known = declared or is_table
    if (rows := _rows(plain_index(data.index), present, known, by_years, first_month)) is None:
        return None
    name = "" if is_table or data.name is None else str(data.name)
    return _spread(table[present], rows, name, data.attrs.get("unit", ""))


def _as_frame(data: Any) -> pd.DataFrame:
    """A table of ranks, with any column of years as its index."""
    frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(as_floats("the table", data))
    if years := [it for it in frame if any(is_named(str(it), r) for r in ("year", "water year"))]:
        frame = frame.set_index(years[0])
    names = [str(name) for name in frame]
    if names and names_rows(names[0]) and names_ranks(names[1:]):
        frame, names = frame.iloc[:, 1:], names[1:]
    if not (names_ranks(names) and rows_in_order(as_floats("the table", frame))):
        raise InputError(
            "pass one column of the table, with the dates as its index; a table of each block's "
            "largest values needs rows in order, and columns named by rank as in r1, r2"
        )
    return frame


def _rows(
    index: pd.Index, present: Any, known: bool, by_years: bool, first_month: int | None
) -> _Rows | None:
    if isinstance(index, pd.DatetimeIndex) and not known and _is_dense(index[present]):
        return None
    if (years := _years(index)) is not None and (known or by_years):
        return _Rows(years[present], first_month=first_month or 0)
    if found := index_times(index):
        times, calendar = found[0][present], found[1]
        steps = np.diff(np.unique(times)) / DAY
        if known or (len(steps) and np.median(steps) > YEARLY):
            return _by_dates(times, calendar, first_month)
    return _Rows(np.flatnonzero(present) + 1, dated=False) if known else None


def _is_dense(dates: pd.DatetimeIndex) -> bool:
    """A glance that spares a daily record the reading of its dates."""
    return len(dates) > 1000 and (dates.max() - dates.min()).days < len(dates) * YEARLY / 2


def _years(index: pd.Index) -> Integers | None:
    """Labels such as 1950, as numbers or as text."""
    if isinstance(index, pd.MultiIndex) or index.dtype.kind not in "iufO" or len(index) > 1000:
        return None
    numbers = pd.to_numeric(pd.Series(list(map(str, index))), errors="coerce").to_numpy(float)
    are_years = ((numbers >= 1600) & (numbers <= 2300) & (numbers % 1 == 0)).all()
    return numbers.astype(np.int64) if are_years and 2 * len(set(numbers)) > len(index) else None


def _by_dates(times: Times, calendar: Calendar | None, first_month: int | None) -> _Rows:
    """Two floods may share a calendar year, and then the dates show when the year starts."""
    months = (calendar.months(times) if calendar else times.astype("M8[M]")).astype(np.int64)
    spelled = [calendar.spell(it) if calendar else str(it) for it in times.astype("M8[D]")]
    only_years = {date[-5:] for date in spelled} in ({"01-01"}, {"12-31"})
    if only_years:
        return _Rows(months // 12 + 1970, first_month=first_month or 0)
    openings = _OPENINGS if first_month is None else (first_month,)
    ends = {first: (months + -first % 12) // 12 + 1970 for first in openings}
    first = max(openings, key=lambda it: len(set(ends[it])))
    return _Rows(ends[first], True, first, tuple(spelled))


def _spread(table: Floats, rows: _Rows, name: str, unit: str) -> Extremes:
    """A row for every block from the first to the last, with NaN where there is none."""
    first, places = int(rows.blocks.min()), rows.blocks - rows.blocks.min()
    if rows.dated and (step := np.gcd.reduce(places)) > 1:
        raise InputError(
            f"the values are {step} years apart; if each is the extreme of its block, "
            'give `block_size=1` and `date_column="none"`'
        )
    full = np.full((places.max() + 1, table.shape[1]), np.nan)
    full[places] = table
    if (clashes := ~np.isclose(full[places], table, 0, 0, equal_nan=True).all(axis=1)).any():
        raise InputError(
            f"the year {rows.blocks[clashes][0]} has several rows, but a record of extremes "
            "has one value a year; keep the most extreme, or correct `block_size`"
        )
    if not rows.dated:
        full = np.vstack((np.full((first - 1, table.shape[1]), np.nan), full))
    if np.nanmin(full) == np.nanmax(full):
        raise InputError(f"the series is constant at {np.nanmax(full):g}; is `column` right?")
    dates = dict(zip(places.tolist(), rows.dates, strict=False))
    return Extremes(
        full.ravel(),
        name=name,
        unit=unit,
        depth=table.shape[1],
        first_year=first if rows.dated else None,
        first_month=rows.first_month,
        dates=tuple(dates.get(place, "") for place in range(len(full))) if dates else (),
    )
