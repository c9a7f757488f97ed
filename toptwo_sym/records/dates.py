"""Dates as people write them. A column has one spelling, and an ambiguous one is refused."""

import re

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .numbers import read_number, tidy

_CLOCK = r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?"
_OFFSET = r"(?<=:\d\d)(\.\d+)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)$"
_YEAR_MONTH = r"(1[6-9]|2\d)\d\d(0[1-9]|1[0-2])"
_DATE = re.compile(
    rf"(?P<day>{_YEAR_MONTH}[0-3]\d(?P<hours>\d\d(:?\d\d)?)?|\d{{4}}-\d\d"
    r"|\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
    r"|\d\d?[-. /]+[A-Z]{3,9}[-. /]+\d{2,4}|[A-Z]{3,9}\.? \d\d?,? \d{4})"
    rf"((?P<gap>[ T])(?P<clock>{_CLOCK}))?(?P<offset> ?(Z|UTC|[+-]\d\d(:?\d\d)?))?",
    re.IGNORECASE,
)
_SPREADSHEET_EPOCH = pd.Timestamp("1899-12-30")


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_clock(cell: str) -> bool:
    return bool(re.fullmatch(_CLOCK, cell, re.IGNORECASE))


def parse_dates(cells: pd.Series, date_format: str | None = None) -> pd.Series:
    """Local times, and NaT where a cell is not a date in the column's spelling."""
    dates = _in_one_spelling(cells, date_format)
    plain = cells[dates.isna()].map(_plain)
    if (plain != cells[dates.isna()]).any():
        return _in_one_spelling(cells.mask(dates.isna(), plain), date_format)
    return dates


def _plain(cell: str) -> str:
    """Undo what a program does that takes a date such as 20010131 for a number."""
    cell = tidy(cell)
    number = np.fmax(read_number(cell, "."), read_number(cell, ","))
    return f"{number:.0f}" if number > 1e7 and number.is_integer() else cell


def _in_one_spelling(cells: pd.Series, date_format: str | None) -> pd.Series:
    example = next(filter(None, map(_DATE.fullmatch, cells)), None)
    if example and example["clock"] and example["offset"] and date_format is None:
        return _with_offsets(cells)
    if date_format:
        return _parse(cells, date_format)
    if example is None:
        return _from_numbers(cells)
    readings = {spelling: _parse(cells, spelling) for spelling in _formats(example)}
    best, *rivals = sorted(readings, key=lambda spelling: readings[spelling].isna().sum())
    for rival in rivals:
        if readings[rival].count() == readings[best].count():
            differ = readings[best].notna() & (readings[best] != readings[rival])
            if differ.any():
                raise InputError(
                    f"day and month cannot be told apart in {shorten(cells[differ].iloc[0])}; "
                    f"give --date-format '{best}' or '{rival}'"
                )
    return readings[best]


def from_parts(parts: dict[str, pd.Series]) -> pd.Series:
    """Dates from a column of years and any of month, day, day of the year and hour."""
    numbers = {
        name: pd.to_numeric(cells.map(tidy), errors="coerce") for name, cells in parts.items()
    }
    if "month" in numbers and numbers["month"].isna().all():
        numbers["month"] = _parse(parts["month"].str[:3], "%b").dt.month
    if "month" not in numbers and "day" in numbers:
        numbers["doy"] = numbers.pop("day")
    days = numbers.pop("doy", pd.Series(1, numbers["year"].index)) - 1
    if "day" in numbers:
        days *= 0
    dates = pd.to_datetime(pd.DataFrame({"month": 1, "day": 1, **numbers}), errors="coerce")
    return dates + pd.to_timedelta(days.where(days.between(0, 365)), unit="D")


def _formats(example: re.Match[str]) -> list[str]:
    """Every `strptime` format that a date may be in."""
    day, mark, clock = example["day"], example["mark"], example["clock"] or ""
    if day[:8].isdigit() and not clock:
        return ["%Y%m%d" + re.sub(r"\d\d", "%M", re.sub(r"^\d\d", "%H", example["hours"] or ""))]
    if re.match(r"\d{4}", day) and not clock.upper().endswith("M"):
        return ["ISO8601" if mark != "." else "%Y.%m.%d" + _clock_format(example)]
    year = "%Y" if re.search(r"\d{4}", day) else "%y"
    if mark:
        orders = [("%d", "%m", year), ("%m", "%d", year), (year, "%m", "%d")]
        days = [mark.join(order) for order in orders]
    else:
        frame = re.sub(r"\d+", "%d", re.sub(r"\d+$", "@", re.sub(r"[A-Za-z]+", "#", day)))
        days = [frame.replace("@", year).replace("#", month) for month in ("%b", "%B")]
    return [spelling + _clock_format(example) for spelling in days]


def _clock_format(example: re.Match[str]) -> str:
    if not (clock := example["clock"]):
        return ""
    half = re.search(r"( ?)[AP]M", clock, re.IGNORECASE)
    fields = ["%I" if half else "%H", "%M", "%S"][: clock.count(":") + 1]
    return (
        example["gap"]
        + ":".join(fields)
        + ".%f" * ("." in clock)
        + (half[1] + "%p" if half else "")
    )


def _parse(cells: pd.Series, spelling: str) -> pd.Series:
    try:
        dates = pd.to_datetime(cells, format=spelling, errors="coerce", utc=True, cache=False)
    except (ValueError, re.error) as error:
        raise InputError(f"bad --date-format {shorten(spelling)}: {shorten(error)}") from None
    dates = dates.dt.tz_localize(None)
    if "%y" in spelling:  # a year of two digits is the latest one that is not in the future
        dates = dates.mask(dates > pd.Timestamp.now(), dates - pd.DateOffset(years=100))
    return dates


def _with_offsets(cells: pd.Series) -> pd.Series:
    """Daily values keep their local date; finer ones get one offset, so that no hour repeats."""
    local = parse_dates(cells.str.replace(_OFFSET, "", regex=True, case=False))
    universal = _parse(cells, "ISO8601")
    if local.dt.time.nunique() == 1 or universal.count() < local.count():
        return local
    return universal + (local - universal).min()


def _from_numbers(cells: pd.Series) -> pd.Series:
    """Years, months as YYYYMM, or the day numbers of a spreadsheet."""
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    if numbers.dropna().between(1000, 2200).all():
        return _parse(cells, "%Y")
    if cells[numbers.notna()].str.fullmatch(_YEAR_MONTH).all():
        return _parse(cells, "%Y%m")
    seconds = np.round(numbers.where(numbers.abs() < 1e5) * 86400)
    return _SPREADSHEET_EPOCH + pd.to_timedelta(seconds, unit="s")
