"""Cutting a record into blocks: by a number of values, or by the calendar."""

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError, shorten
from ..estimate.checks import as_count
from ..records.record import Record

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
ANY_YEARS = "years"  # the description of years whose first month is not known


@dataclass(frozen=True, eq=False)
class Blocks:
    """Block i is `values[edges[i]:edges[i + 1]]`. Seasons follow each other directly."""

    values: Floats  # NaN in gaps, and where a calendar block reaches beyond the record
    positions: Integers  # of the values in the record
    edges: Integers
    size: int  # r, the length of a sliding window
    per_year: float | None  # the number of blocks in a year; None without dates
    description: str
    years: Integers | None = None  # in which the calendar blocks end

    def resized(self, size: int) -> "Blocks":
        """The same values in blocks of another size."""
        edges = np.arange(0, len(self.values) + 1, size)
        per_year = self.per_year and self.per_year * self.size / size
        return Blocks(self.values, self.positions, edges, size, per_year, f"blocks of {size}")


def cut(record: Record, block_size: int | str | None) -> Blocks:
    """`block_size` is a number, `year`, months such as `oct-sep` or `jun-aug`, or `JJA`."""
    if block_size is None and not record.dated:
        raise InputError(
            "there are no dates; give the values in a block as `block_size=N`, "
            "or `block_size=1` if each is a block's extreme"
        )
    if months := as_months(block_size):
        if not record.dated:
            raise InputError("calendar blocks need dates; give `block_size=N` or `date_column`")
        return _by_calendar(record, *months)
    number = int(block_size) if isinstance(block_size, str) else block_size
    size, length = as_count("the block size", number, 2), len(record.values)
    edges = np.arange(0, length + 1, min(size, length + 1))
    per_year = record.per_year / size if record.dated else None
    description = f"blocks of {size:,} values"
    return Blocks(record.values, np.arange(length), edges, size, per_year, description)


def as_months(block_size: int | str | None) -> tuple[int, int] | None:
    """The first month from 0 and the number of months, or None for a number of values."""
    text = "year" if block_size is None else block_size
    is_number = not isinstance(text, str) or re.fullmatch(r"\s*-?[0-9]{1,18}\s*", text)
    return None if is_number else _months(str(text))


def calendar_name(first: int, count: int) -> str:
    span = f"{MONTHS[first]} to {MONTHS[(first + count - 1) % 12]}" if count > 1 else MONTHS[first]
    if count < 12:
        return f"seasons ({span})"
    return f"years ({span})" if first else "calendar years"


def is_annual(description: str) -> bool:
    """Whether blocks of this description are whole years. The JSON says so in no other way."""
    return description in (ANY_YEARS, *(calendar_name(first, 12) for first in range(12)))


def _months(text: str) -> tuple[int, int]:
    spec = text.strip().lower()
    if spec == "year":
        return 0, 12
    initials = "".join(month[0] for month in MONTHS).lower() * 2
    ends = [_month(part.strip()) for part in spec.split("-")]
    if len(ends) <= 2 and min(ends) >= 0:
        return ends[0], (ends[-1] - ends[0]) % 12 + 1
    if 3 <= len(spec) <= 12 and spec in initials:
        return initials.index(spec), len(spec)
    raise InputError(
        "the block size is a whole number, year, or months such as oct-sep, jun-aug or JJA, "
        f"not {shorten(text)}"
    )


def _month(text: str) -> int:
    for index, name in enumerate(MONTHS):
        if (len(text) >= 3 and name.lower().startswith(text)) or text.lstrip("0") == str(index + 1):
            return index
    return -1


def _by_calendar(record: Record, first: int, count: int) -> Blocks:
    length = len(record.values)
    first_year, last_year = record.years
    openings = np.arange(first_year - 1, last_year + 1).astype("M8[M]") + first
    starts, stops = record.positions(openings), record.positions(openings + count)
    inside = (stops > 0) & (starts < length)
    starts, stops, openings = starts[inside], stops[inside], openings[inside]
    if not inside.any() or (stops - starts).min() < 2:
        raise InputError("too few blocks with two values in these months; correct `block_size`")
    edges = np.concatenate(([0], np.cumsum(stops - starts)))
    positions = np.arange(edges[-1]) + np.repeat(starts - edges[:-1], stops - starts)
    values = record.values.take(positions, mode="clip")
    values[(positions < 0) | (positions >= length)] = np.nan
    kind = calendar_name(first, count)
    years = (openings + count - 1).astype("M8[Y]").astype(np.int64) + 1970
    return Blocks(values, positions, edges, int(np.median(stops - starts)), 1.0, kind, years)
