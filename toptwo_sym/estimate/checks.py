"""Checks of the user's input, each with a one-line cause."""

import math
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, shorten
from .calendars import model_times, without_leap_days
from .compiling import Floats, read_only
from .containers import plain_index, unwrap

_SPELLINGS = ("ISO8601", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%d-%b-%Y")


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Real numbers as float64, of any shape; masked values become NaN."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind == "O" and hasattr(values, "iloc"):  # it may hold pd.NA
            array = np.where(values.isna(), np.nan, array)  # type: ignore[union-attr]
        if array.dtype.kind in "fiuO" and values is not None:
            if isinstance(array, np.ma.MaskedArray):
                array = np.where(array.mask, np.nan, array.data)
            return np.asarray(array, np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must consist of real numbers")


def as_series(values: ArrayLike) -> Floats:
    """A series as the kernels read it; a contiguous float64 array is not copied."""
    values = values if type(values) is np.ndarray else unwrap(values)
    series = as_floats("the series", values)
    if series.ndim != 1:
        raise InputError(f"the series must be one-dimensional, but has shape {series.shape}")
    if hasattr(values, "iloc"):
        _require_consecutive(values.index)  # type: ignore[union-attr]
    return read_only(series)


def index_dates(index: Any) -> tuple[Any, Any]:
    """A pandas index as dates if it can be read so, and its model calendar if it has one."""
    import pandas as pd

    index = plain_index(index)
    if model := model_times(index):
        return pd.DatetimeIndex(model[0]), model[1]
    return (
        _parsed(index) if index.inferred_type in ("date", "datetime", "string") else index
    ), None


def _require_consecutive(index: Any) -> None:
    """Blocks are cut by position, so a pandas index must not show absent rows or another order."""
    import pandas as pd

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


def _parsed(index: Any) -> Any:
    """Labels as dates, if a usual spelling reads them all."""
    import pandas as pd

    for spelling in _SPELLINGS:
        dates = pd.to_datetime(index, format=spelling, errors="coerce", utc=True)
        days_or_months = spelling != "ISO8601" and dates.day.max() <= 12  # cannot be told apart
        if not (dates.hasnans or days_or_months):
            return dates
    return index


def _clocks(dates: Any, calendar: Any) -> Iterator[Any]:
    """Dates as counts of instants, days, months, working days and instants without leap days."""
    yield dates.asi8
    times = dates.tz_localize(None).to_numpy()
    days = times.astype("M8[D]")
    months = calendar.months(days) if calendar else days.astype("M8[M]")
    yield from (days.view(np.int64), months.view(np.int64))
    if not calendar:
        yield np.busday_count(days[0], days)
        yield without_leap_days(times)[0].view(np.int64)


def _is_even(counts: Any) -> bool:
    steps = np.diff(counts)
    return bool(steps.min() == steps.max() > 0)


def as_count(name: str, value: Any, least: int) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {shorten(value)}") from None
    if count < least:
        raise InputError(f"{name} must be at least {least}, not {count}")
    return count


def as_block_size(value: Any, length: int, name: str = "the block size") -> int:
    block_size = as_count(name, value, least=2)
    if block_size > length:
        raise InputError(f"{name} is {block_size}, but the series has only {length} values")
    return block_size


def as_positive(name: str, value: Any, most: float = math.inf) -> float:
    number = as_floats(name, value)
    if number.ndim or not 0 < number <= most or number == math.inf:
        domain = "positive and finite" if most == math.inf else f"in (0, {most:g}]"
        raise InputError(f"{name} must be {domain}, not {shorten(value)}")
    return float(number)


def as_rho0(value: ArrayLike) -> Any:
    """ρ₀ as a float, or several as an array."""
    if isinstance(value, float) and 0 <= value <= 1:
        return float(value)
    rho0 = as_floats("rho0", value)
    outside = ~((rho0 >= 0) & (rho0 <= 1))
    if outside.any():
        raise InputError(f"rho0 must be in [0, 1], not {rho0[outside][0]}")
    return rho0 if rho0.ndim else float(rho0)


def require_finite(series: Floats, *, allow_missing: bool = False) -> None:
    bad = np.isinf(series) if allow_missing else ~np.isfinite(series)
    if bad.any():
        index = int(bad.argmax())
        if math.isnan(series[index]):
            raise InputError(f"gaps need toptwo_sym.analyse: the series has NaN at index {index}")
        raise InputError(f"the series has an infinite value at index {index}")


def require_windows(starts: Any, stops: Any, length: int) -> None:
    integers = all(edge.dtype.kind in "iu" or not edge.size for edge in (starts, stops))
    if not integers or starts.ndim != 1 or starts.shape != stops.shape:
        raise InputError("starts and stops must be two lists of integers, of one length")
    if ((starts < 0) | (starts >= stops) | (stops > length)).any():
        raise InputError(f"every window needs 0 ≤ start < stop ≤ {length}")


def as_flags(keep: ArrayLike, windows: int) -> Any:
    keep = np.asarray(keep)
    if keep.dtype != bool or keep.shape != (windows,):
        raise InputError(f"keep must hold one boolean for each of the {windows} blocks")
    return keep
