"""Which columns of a table hold the dates, as the user or the format says, and the values."""

import re
from collections.abc import Sequence

import numpy as np

from ..errors import InputError, shorten, unknown
from .formats import Format, named
from .numbers import is_number, parse_numbers, tidy
from .ranks import names_ranks, names_rows, rows_in_order
from .request import Request, listing
from .selecting import STATION_ID
from .tables import Table, is_counter
from .time_columns import names_time, time_columns

MAX_RANKED_ROWS = 100_000
_BOOKKEEPING = rf"(.*_)?(ID|CD|FLAG|CODE|QUALITY)|QN(_\w+)?|{STATION_ID}"
_POSITION = "LAT(ITUDE)?|LON(G|GITUDE)?"


def date_columns(table: Table, form: Format, request: Request) -> dict[str, int]:
    """The columns of the time by role. Empty without dates."""
    chosen = request.date_column
    if chosen == "none":
        return {}
    names = [] if chosen is None else [chosen]
    if names and chosen not in table.names:
        names = str(chosen).split(",")
    columns = [_find(table, name, "`date_column`") for name in names]
    return time_columns(table, columns or named(table, form.date)[:1], request.date_format)


def value_column(
    table: Table, form: Format, chosen: str | None, times: list[int], labels: Sequence[int]
) -> int:
    if chosen is not None:
        if (column := _find(table, chosen, "`column`")) in times:
            raise InputError(f"column {shorten(chosen)} holds dates; correct `column`")
        return column
    found = candidates(table, form, [*times, *labels]) or candidates(table, form, times)
    if not found:
        raise InputError("no column holds values that vary; if one does, name it with `column`")
    if len(found) > 1:
        error = _several(table, found, "values", "`column`")
        if table.separator == "," and table.names == ["", ""]:
            error = InputError(f'{error}, or give `decimal="comma"` if they are one')
        raise error
    return found[0]


def rank_columns(table: Table, times: list[int], decimal: str | None) -> list[int]:
    """The columns of a table of each year's largest values. Empty for any other table."""
    free = [i for i in range(len(table.names)) if i not in times]
    free = [i for i in free if i not in named(table, f"{_BOOKKEEPING}|{_POSITION}")]
    free = [i for i in free if any(map(is_number, table.samples[i]))]
    if free[:1] == [0] and names_rows(table.names[0]):
        others = [table.names[i] for i in free[1:]]
        if (any(others) and names_ranks(others)) or is_counter(table.samples[0]):
            free = free[1:]
    orders = [it for it in (free, free[::-1]) if names_ranks([table.names[i] for i in it])]
    if not orders:
        return []
    cells = table.read(free)
    values = np.transpose([parse_numbers(cells[i], decimal)[0] for i in free])
    return orders[0] if len(cells) <= MAX_RANKED_ROWS and rows_in_order(values) else []


def candidates(table: Table, form: Format, taken: list[int]) -> list[int]:
    """The format's column of values, or else those with numbers that could be measurements."""
    if preferred := named(table, form.value or form.preferred):
        return preferred
    free = [i for i in range(len(table.names)) if i not in taken]
    if len(free) == 1:
        return free
    bookkeeping = named(table, f"{_BOOKKEEPING}|{_POSITION}")
    numeric = [i for i in free if i not in bookkeeping and any(map(is_number, table.samples[i]))]
    return [
        i
        for i in numeric
        if not (
            names_time(table.names[i]) or is_counter(table.samples[i]) or _is_constant(table, i)
        )
    ]


def _is_constant(table: Table, column: int) -> bool:
    """A sample of zeros or of a negative code may be a dry or a patchy record, so read them all."""
    first, *others = set(table.samples[column])
    if others:
        return False
    if re.search("[1-9]", first) and first[0] != "-":
        return True
    cells = map(tidy, table.read([column])[column].unique())
    return len({cell for cell in cells if is_number(cell)}) == 1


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
    names = listing(map(table.label, columns))
    return InputError(f"several columns could hold the {what} ({names}); choose with {option}")
