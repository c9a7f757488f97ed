"""Times of day and offsets from UTC. Neither may move a daily value off the date written for it."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .numbers import tidy

CLOCK = r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?"
DAY = np.timedelta64(86400, "s")

_STANDARD = {"N": -3.5, "A": -4, "E": -5, "C": -6, "M": -7, "P": -8, "AK": -9, "H": -10}
_ZONES = {
    **{f"{zone}ST": hours for zone, hours in _STANDARD.items()},
    **{f"{zone}DT": hours + 1 for zone, hours in _STANDARD.items()},
    **dict.fromkeys(("Z", "UTC", "GMT", "WET"), 0),
    **dict.fromkeys(("BST", "WEST", "CET", "MEZ"), 1),
    **dict.fromkeys(("CEST", "MESZ", "EET"), 2),
    **{"EEST": 3, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13},
}
ZONE = rf"(?:UTC|GMT)?[+-]\d\d?(?::?\d\d){{0,2}}|{'|'.join(_ZONES)}"
_ALONE = re.compile(rf"(?P<clock>{CLOCK}|\d\d?h(\d\d)?) ?({ZONE}|[-–] ?{CLOCK})?", re.IGNORECASE)


def is_clock(cell: str) -> bool:
    return bool(_ALONE.fullmatch(cell))


def each(cells: pd.Series, read: Callable[[str], float]) -> pd.Series:
    """A number for each cell, with every distinct text read once."""
    codes, distinct = pd.factorize(cells)
    return pd.Series(np.array([read(tidy(cell)) for cell in distinct], float)[codes], cells.index)


def clock_seconds(cell: str) -> float:
    """The seconds from midnight of `7:30`, `24:00`, `7h30`, `7:30 PM` or `7:00-8:00`."""
    if not (found := _ALONE.fullmatch(cell)):
        return np.nan
    cell = found["clock"]
    hours, minutes, seconds = map(float, [*re.findall(r"[\d.]+", cell), "0", "0"][:3])
    if cell[-1] in "Mm":
        hours = hours % 12 + 12 * (cell[-2] in "Pp")
    return 3600 * hours + 60 * minutes + seconds if minutes < 60 else np.nan


def hour_seconds(hours: pd.Series, minutes: pd.Series | float = 0) -> pd.Series:
    """The seconds from midnight of hours 0 to 23 or 1 to 24, of HHMM or of HHMMSS."""
    usual = hours[hours > 0].median()
    if usual > 2400:
        return hour_seconds(hours // 100) + hours % 100
    if usual > 24:
        hours, minutes = hours // 100, (hours % 100).where(hours % 100 < 60)
    seconds = 3600 * hours + 60 * minutes
    counted_from_one = hours.min() >= 1 and seconds[hours == 24].max() > 86400
    return seconds - 3600 * counted_from_one


def as_durations(seconds: pd.Series) -> pd.Series:
    """In whole seconds. The nanoseconds of pandas 2 could not be added to a date after 2262."""
    return pd.to_timedelta(seconds.round(), unit="s").dt.as_unit("s")


def add_clock(days: pd.Series, seconds: pd.Series) -> pd.Series:
    """Times that run up to 24:00 end their intervals, and are moved to the starts."""
    seconds = seconds.where(seconds.between(0, 86400))
    times = days + as_durations(seconds)
    if times.nunique() <= days.nunique():  # one reading a day
        return times.where(seconds < 86400, days)
    if seconds.max() == 86400 and seconds.min() > 0:
        return times - min(usual_step(np.unique(times.dropna())), DAY)
    return times


def zone_offsets(cells: pd.Series) -> pd.Series:
    """The offsets from UTC of zones such as `EDT` or `+01:00`. A single zone may be any."""
    hours = each(cells, _zone_hours)
    if hours.isna().any() and cells[cells != ""].nunique() > 1:
        strange = cells[hours.isna() & (cells != "")]
        if len(strange):
            raise InputError(f"unknown time zone {shorten(strange.iloc[0])}; write it as +01:00")
    return as_durations(3600 * hours.ffill().bfill().fillna(0))


def on_one_clock(local: pd.Series, offsets: pd.Series) -> pd.Series:
    """Standard time, in which no hour repeats, unless the readings follow the local clock."""
    standard = local - offsets + offsets[local.notna()].min()
    if offsets.nunique() < 2 or standard.nunique() < 2:
        return local
    days = local.dt.normalize()
    daily = days.nunique() == standard.nunique()
    fewer_hours = (local - days).nunique() < (standard - standard.dt.normalize()).nunique()
    return local if daily or (fewer_hours and local.nunique() == standard.nunique()) else standard


def usual_step(times: Any) -> Any:
    """The most frequent gap between sorted times."""
    if len(times) < 2:
        raise InputError("too few blocks: all values have one date")
    gaps = np.diff(times)
    steps, counts = np.unique(gaps.view(np.int64), return_counts=True)  # integers sort faster
    return steps.view(gaps.dtype)[counts.argmax()]


def _zone_hours(cell: str) -> float:
    numeric = r"(?:UTC|GMT)?([+-]?)(\d\d?)(?::?(\d\d))?(?::?(\d\d))?"
    if found := re.fullmatch(numeric, cell, re.IGNORECASE):
        hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:])
        return (hours + minutes / 60 + seconds / 3600) * (-1 if found[1] == "-" else 1)
    return _ZONES.get(cell.upper(), np.nan)
