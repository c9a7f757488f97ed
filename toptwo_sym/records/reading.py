"""A station file as a pandas Series."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, choose, shorten
from .columns import candidates, date_columns, rank_columns, value_column
from .formats import Format, named, plain_name, recognise
from .layouts import one_table
from .measurements import as_values, blank_fill_values, by_the_minute, converted, without_flagged
from .netcdf import SIGNATURES, read_netcdf
from .notes import GapNote, TextNote
from .numbers import parse_codes
from .record import YEARLY, in_order
from .request import Account, Request
from .row_times import TOTAL, row_times
from .selecting import (
    check_stations,
    element_columns,
    rows_of_element,
    rows_of_station,
    station_columns,
)
from .tables import Table, find_table, has_content
from .units import Unit, stated_unit, unit_in_title, without_units
from .unpacking import as_text, unpack

DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_station(
    path: str | Path,
    column: str | None = None,
    *,
    station: str | int | None = None,
    element: str | None = None,
    date_column: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    missing: Sequence[str | float] = (),
    keep_flagged: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Any:
    """Read a weather service's file, CSV, TSV, xlsx, netCDF or a bare column, compressed or not.

    Missing values are NaN, and the index holds the dates if there are any. `attrs` has the
    `unit`, the `format` if it is a known one, `notes` on what was done, and `warnings`. The
    options settle what a file leaves open. The result is a Series, but for a table of each year's
    largest values, which gives a DataFrame with a column for each rank.

    Args:
        path: the file.
        column: the name or number of the values' column.
        station: one of several stations.
        element: one of several elements, such as `TMAX`.
        date_column: the dates' column, or `none`.
        date_format: as in `%d/%m/%Y`.
        decimal: the decimal mark, `point` or `comma`.
        missing: numbers that mark a missing value.
        keep_flagged: whether to keep values that are flagged as suspect.
        encoding: as in `cp1251`.
        sheet: the sheet of a workbook.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "rain.csv")
    ...     _ = path.write_text("date,rain\\n2020-01-01,1.5\\n2020-01-02,0\\n2020-01-03,12.5\\n")
    ...     read_station(path).tolist()
    [1.5, 0.0, 12.5]
    """
    request = Request(
        column=None if column is None else str(column),
        station=None if station is None else str(station),
        element=element,
        date_column=date_column,
        date_format=date_format,
        decimal=decimal and DECIMAL_MARKS[choose("decimal mark", decimal, DECIMAL_MARKS)],
        missing=missing,
        keep_flagged=keep_flagged,
        encoding=encoding,
        sheet=sheet,
    )
    data, account = unpack(path, request), Account()
    if data.startswith(SIGNATURES):
        series = in_order(_from_netcdf(data, request, account))
    else:
        text, skipped = one_table(as_text(data, path, request), request, account)
        table = find_table(text, request.decimal, skipped)
        series = _from_ranks(table, request, account)
        if series is None:
            series = in_order(_from_table(table, request, account))
    series.attrs = {
        "unit": account.unit,
        "format": account.format,
        "codes_known": bool(account.format) or "none" in missing,
        "notes": (*[f"the format is {account.format}"] * bool(account.format), *account.notes),
        "warnings": tuple(map(str, account.warnings)),
        "gaps": tuple(str(note) for note in account.warnings if isinstance(note, GapNote)),
    }
    return series


def _from_netcdf(data: bytes, request: Request, account: Account) -> pd.Series:
    series = read_netcdf(data, request, account)
    values = np.where(series.isin(parse_codes(request.missing)), np.nan, series)
    if np.isnan(values).all():
        raise InputError(f"variable {shorten(series.name)} holds no values")
    if "none" not in request.missing:
        blank_fill_values(values, series.index, Format(account.format), account)
    return pd.Series(values, series.index, name=series.name)


def _from_ranks(table: Table, request: Request, account: Account) -> pd.DataFrame | None:
    """Each column of ranks is read as if it were the only one."""
    form = recognise(table)
    if request.column or request.element or form.name or len(table.names) < 2:
        return None
    times = list(date_columns(table, form, request).values())
    if not (ranks := rank_columns(table, times, request.decimal)):
        return None
    columns = [in_order(_from_table(table, request, account, column)) for column in ranks]
    dates = columns[0].index
    if isinstance(dates, pd.DatetimeIndex) and dates.diff().median().days <= YEARLY:
        return None
    account.notes[:] = dict.fromkeys(account.notes)
    account.warnings[:] = dict.fromkeys(account.warnings)
    names = [table.names[column] or rank for rank, column in enumerate(ranks, 1)]
    return pd.concat(columns, axis=1, keys=names)


def _from_table(
    table: Table, request: Request, account: Account, chosen: int | None = None
) -> pd.Series:
    form = recognise(table)
    account.format = form.name
    if form.row_names and not any(table.names[1:]):
        table = replace(table, names=[*form.row_names, *table.names][: len(table.names)])
    roles = date_columns(table, form, request)
    times = list(roles.values())
    elements = element_columns(table, form, times)
    request = _either_option(request, table, bool(elements))
    if chosen is None:
        chosen = value_column(table, form, request.column, times, elements)
    elements = [column for column in elements if column != chosen]
    stations = station_columns(table, form, [*times, *elements, chosen])
    stations = stations[:1] if request.station is None else stations
    name = table.names[chosen]
    flags = named(table, form.flag.format(re.escape(plain_name(name))))[:1]
    ends = named(table, form.end)[:1]
    needed = [*(times or [0]), *ends, *stations, *elements, *flags, chosen]
    cells = table.read(list(dict.fromkeys(needed)))

    if request.station is not None:
        cells = rows_of_station(cells, stations, request.station, table, account)
    if elements:
        cells, name = rows_of_element(cells, elements[0], form, request, account)
    if roles:
        lines, index = row_times(table, cells, roles, chosen, request.date_format, account.warnings)
    else:
        lines, index = _undated_rows(cells, chosen, table, account.warnings), None
    cells = cells.loc[lines]

    texts, own_unit = without_units(cells[chosen], stated_unit(table, chosen))
    values = as_values(texts, form, form.describe(name), request, account)
    if "none" not in request.missing:
        blank_fill_values(values, index, form, account)
    if np.isnan(values).all():
        causes = "".join(f" ({note})" for note in account.warnings if isinstance(note, TextNote))
        remedy = "leave only the number in each cell, or try" if causes else "try"
        label = shorten(table.label(chosen))
        raise InputError(f"column {label} holds no values{causes}; {remedy} `column`")
    unit = own_unit or _unit(table, form, chosen, name, times, account)
    values = converted(values, unit, account)
    series = pd.Series(values, index, name=name or None)
    if stations:
        check_stations(cells[stations[0]], series, account)
    if flags:
        series = without_flagged(series, cells[flags[0]], form, request.keep_flagged, account)
    return by_the_minute(series, cells[ends[0]], account) if ends else series


def _either_option(request: Request, table: Table, by_rows: bool) -> Request:
    """``column`` and ``element`` stand in for each other, as an element has rows or a column."""
    if request.element is not None and not by_rows:
        if request.column is not None:
            raise InputError("the file has a column for each element; give `column` alone")
        return replace(request, column=request.element, element=None)
    column = (request.column or "").lower()
    is_column = column.isdigit() or column in map(str.lower, table.names)
    if by_rows and column and not is_column and request.element is None:
        return replace(request, column=None, element=request.column)
    return request


def _unit(
    table: Table, form: Format, chosen: int, name: str, times: list[int], account: Account
) -> Unit:
    """What the file says of the column comes first, then its format, then its title."""
    if stated := stated_unit(table, chosen):
        return stated
    if form.name:
        element = form.describe(name)
        return Unit(element.unit, element.divisor)
    if titled := unit_in_title(table):
        if candidates(table, form, times) == [chosen]:
            return titled
        account.warnings.append(
            f"the header speaks of {1 / titled.divisor:g} {titled.name} without naming a column, "
            "so the values stand as written"
        )
    return Unit()


def _undated_rows(cells: pd.DataFrame, chosen: int, table: Table, notes: list[str]) -> pd.Index:
    """Skip empty lines and a closing total. An empty cell in a row with others is a gap."""
    lines = [b""] * table.skipped + table.text.split(b"\n")
    blank = cells.index[cells[chosen].map(str.strip) == ""]
    empty = [line for line in blank if not has_content(lines[line - 1])]
    cells = cells.drop(empty)
    if inside := [line for line in empty if line < cells.index[-1]]:
        notes.append(
            f"{len(inside):,} empty lines were skipped, first line {inside[0]}; "
            "if they are missing values, write NA on them"
        )
    if TOTAL.match(cells[0].iloc[-1].strip()):
        notes.append(f"the total on line {cells.index[-1]} was skipped")
        return cells.index[:-1]
    return cells.index
