"""Which columns of a table hold the dates, as the user or the format says, and the values."""

import re
from collections import Counter

from ..errors import InputError, shorten, unknown
from .formats import preferred_columns
from .numbers import is_number, tidy
from .tables import Table, is_counter
from .time_columns import names_time, time_columns

_STATION = r"(stations?|site|sta)([\W_]?(id|no|nr|number))?"
_BOOKKEEPING = re.compile(
    rf"(.*[\W_])?(id|cd|flag|code|quality)|qn(_\w+)?|{_STATION}", re.IGNORECASE
)


def date_columns(table: Table, chosen: str | None, date_format: str | None) -> dict[str, int]:
    """The columns of the time by role. Empty without dates."""
    if chosen == "none":
        return {}
    names = [] if chosen is None else [chosen]
    if names and chosen not in table.names:
        names = str(chosen).split(",")
    return time_columns(table, [_find(table, name, "--date-column") for name in names], date_format)


def value_column(table: Table, chosen: str | None, taken: list[int]) -> int:
    if chosen is not None:
        if (column := _find(table, chosen, "--column")) in taken:
            raise InputError(f"column {shorten(chosen)} holds dates; correct --column")
        return column
    candidates = preferred_columns(table)
    if not candidates:
        free = [i for i in range(len(table.names)) if i not in taken]
        numeric = [i for i in free if any(map(is_number, table.samples[i]))]
        candidates = [i for i in numeric if not _is_bookkeeping(table, i)]
        if len(free) == 1:
            candidates = free
    if not candidates:
        raise InputError("no column holds values that vary; if one does, name it with --column")
    if len(candidates) > 1:
        error = _several(table, candidates, "values", "--column")
        if table.separator == "," and table.names == ["", ""]:
            error = InputError(f"{error}, or give --decimal comma if they are one")
        raise error
    return candidates[0]


def stations(table: Table) -> list[str]:
    """The identifiers that recur in a sample of the station column, if there is one."""
    for name, cells in zip(table.names, table.samples, strict=True):
        if re.fullmatch(_STATION, name, re.IGNORECASE):
            return [cell for cell, count in Counter(cells).items() if cell and count > 2]
    return []


def _is_bookkeeping(table: Table, column: int) -> bool:
    """Whether a column holds a flag, a part of the date, a row number or a constant."""
    name, cells = table.names[column], table.samples[column]
    if _BOOKKEEPING.fullmatch(name) or names_time(name):
        return True
    constant = len(set(cells)) == 1 and bool(re.search("[1-9]", cells[0])) and cells[0][0] != "-"
    return constant or is_counter(cells)


def _find(table: Table, chosen: str, option: str) -> int:
    """A column by its name in any letter case, or by its number from 1."""
    wanted = tidy(str(chosen))
    matches = [i for i, name in enumerate(table.names) if name == wanted]
    matches = matches or [i for i, name in enumerate(table.names) if name.lower() == wanted.lower()]
    if len(matches) > 1:
        raise InputError(f"several columns are named {shorten(wanted)}; give {option} a number")
    labels = [table.label(i) for i in range(len(table.names))]
    numbers = {str(i + 1): i for i in range(len(labels))}
    if not matches and wanted not in numbers:
        raise unknown("column", wanted, labels)
    return matches[0] if matches else numbers[wanted]


def _several(table: Table, columns: list[int], what: str, option: str) -> InputError:
    listing = ", ".join(shorten(table.label(i), 30) for i in columns[:20])
    return InputError(f"several columns could hold the {what} ({listing}); choose with {option}")
