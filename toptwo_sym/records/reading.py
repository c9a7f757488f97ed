"""A station file as a pandas Series."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError, choose, shorten
from ..estimate.compiling import Floats
from .columns import date_columns, stations, value_column
from .formats import convention
from .numbers import parse_codes, parse_numbers, suspected_codes
from .record import in_order
from .row_times import TOTAL, row_times
from .tables import find_table, has_content
from .unpacking import load

DECIMAL_MARKS = {"point": ".", "comma": ","}


def read_station(
    path: str | Path,
    column: str | None = None,
    *,
    date_column: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    missing: Sequence[str | float] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    """Read a DWD, ECA&D, USGS, CSV, TSV or xlsx file, or a bare column of numbers.

    Missing values are NaN, and the index holds the dates if there are any. `attrs` has the
    `unit` and the reader's `warnings`. The options settle what a file leaves open.
    """
    mark = decimal and DECIMAL_MARKS[choose("decimal mark", decimal, DECIMAL_MARKS)]
    table = find_table(load(path, encoding, sheet), mark)
    roles = date_columns(table, date_column, date_format)
    chosen = value_column(table, column, list(roles.values()))
    cells = table.read(list(dict.fromkeys([*(roles.values() or [0]), chosen])))
    notes: list[str] = []
    if len(found := stations(table)) > 1:
        notes.append(f"several stations are read as one record: {shorten(', '.join(found))}")

    if roles:
        lines, index = row_times(table, cells, roles, chosen, date_format, notes)
        texts = cells[chosen].loc[lines]
    else:
        index, texts = None, _undated_rows(cells, chosen, table.text, notes)
    values, words = parse_numbers(texts, mark)
    if len(words):
        listing = ", ".join(shorten(word.strip(), 20) for word in words.unique()[:5])
        notes.append(
            f"text counts as missing in {len(words):,} of the values, "
            f"first on line {words.index[0]}: {listing}"
        )
    unit, divisor, code = convention(table, chosen)
    _blank_codes(values, code, missing, notes)
    if np.isnan(values).all():
        raise InputError(f"column {shorten(table.label(chosen))} holds no values; try --column")

    series = pd.Series(values / divisor, index, name=table.names[chosen] or None)
    series = in_order(series) if roles else series
    series.attrs = {"unit": unit, "warnings": tuple(notes)}
    return series


def _undated_rows(cells: pd.DataFrame, chosen: int, text: bytes, notes: list[str]) -> pd.Series:
    """Skip empty lines and a closing total. An empty cell in a row with others is a gap."""
    lines = text.split(b"\n")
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
        cells = cells.iloc[:-1]
    return cells[chosen]


def _blank_codes(
    values: Floats, code: float | None, missing: Sequence[str | float], notes: list[str]
) -> None:
    """Set missing codes to NaN. An undeclared one is guessed only if it cannot be a maximum."""
    values[np.isin(values, [*parse_codes(missing), np.nan if code is None else code])] = np.nan
    for suspect in [] if "none" in missing else suspected_codes(values):
        if suspect > 0:
            raise InputError(
                f"{suspect:g} looks like a code for a missing value; "
                f"give --missing {suspect:g}, or --missing none if it was measured"
            )
        found = values == suspect
        notes.append(f"{suspect:g} counts as missing ({found.sum():,} of the values)")
        values[found] = np.nan
