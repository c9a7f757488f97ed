"""Which columns of a table hold the time, and which part of it each holds."""

import re
from collections.abc import Mapping, Sequence

from ..errors import InputError, shorten
from .dates import is_clock, is_date
from .numbers import is_number
from .tables import Table, is_counter, mostly

_DATE_NAME = re.compile(r"(.*[\W_])?(date|datum|fecha|datetime|timestamp)([\W_].*)?", re.IGNORECASE)
_PART_NAMES = {
    "year": r"(water[ _]?)?year|yr|yyyy|jahr|année|annee|año|anno",
    "month": "month|mon?|mois|monat|mes",
    "day": "day|dd|dy|tag|jour|día|dia",
    "doy": "doy|yday|day[ _]?of[ _]?year",
    "hour": "hour|hr|hh|stunde",
    "minute": "minute",
}


def time_columns(
    table: Table,
    chosen: Sequence[int] = (),
    date_format: str | None = None,
    known: Mapping[str, int] | None = None,
) -> dict[str, int]:
    """The columns by role: `date` and `clock`, or `year` and other parts. Empty without dates."""
    if known and not chosen:
        return dict(known)
    named = [i for i, name in enumerate(table.names) if _DATE_NAME.fullmatch(name)]
    dated = [i for i, cells in enumerate(table.samples) if mostly(cells, is_date)]
    if chosen:
        dated = list(chosen)
    elif len(dated) > 1:  # the day of an export, say, beside the days of the values
        dated = [i for i in dated if len(set(table.samples[i])) > 1] or dated
    if len(dated) > 1:
        listing = ", ".join(shorten(table.label(i), 30) for i in dated[:20])
        raise InputError(
            f"several columns could hold the dates ({listing}); choose with --date-column"
        )
    parts = {
        part: column
        for part, pattern in _PART_NAMES.items()
        for column, name in enumerate(table.names)
        if re.fullmatch(pattern, name, re.IGNORECASE)
    }
    if not dated and "year" in parts:
        return parts
    if dated := dated or named[:1]:
        clocks = [i for i, cells in enumerate(table.samples) if mostly(cells, is_clock)]
        return {"date": dated[0]} | ({"clock": clocks[0]} if clocks else {})
    if date_format is not None:
        raise InputError("--date-format needs a column of dates; name it with --date-column")
    for column, cells in enumerate(table.samples):
        if len(table.names) > 1 and is_counter(cells) and mostly(cells, _is_year):
            return {"year": column}
        if mostly(cells, _resembles_date) and len(set(cells)) > 1:
            return {"date": column}
    return {}


def names_time(name: str) -> bool:
    """Whether a column of this name holds a part of the time, and so no values."""
    parts = (_PART_NAMES[part] for part in ("year", "month", "day", "doy"))
    return bool(re.fullmatch("|".join(parts), name, re.IGNORECASE))


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(1[6-9]|20)\d\d", cell))


def _resembles_date(cell: str) -> bool:
    """A spelling that is unknown, but must not be passed over as if the rows had no dates."""
    return not is_number(cell) and bool(re.search(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)", cell))
