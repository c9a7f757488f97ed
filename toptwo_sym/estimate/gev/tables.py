"""A user's table of the largest values of blocks, or list of maxima.

Anything numeric can be fitted, so what is plainly something else is refused: a column of years, a
table on its side, a code for missing values, or a daily series that came without its block size.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, as_floats
from ...errors import InputError, shorten
from ..checks import is_plain

_LABEL = re.compile(
    r"\W*((water.?)?years?|yr|yyyy|jahr|date|time|month|day|index|id|row.?names?|unnamed: 0)\W*"
)
_CODES = frozenset(sign * nines for sign in (1, -1) for nines in (99.9, 999, 999.9, 9999, 99999))
_FEW_ROWS, _MANY_ROWS = 5, 20  # with fewer, a pattern in a column may be chance


def as_table(values: ArrayLike) -> Floats:
    """Falling rows, padded with NaN. Masked values are absent, and empty rows are left out."""
    if not is_plain(values):
        from ...records.containers import unwrap

        values = unwrap(values)
    names = _column_names(values)
    table = as_floats("the table", _rectangular(values))
    if table.ndim not in (1, 2):
        raise InputError(f"a table has one row for each block, but the shape is {table.shape}")
    table = table[:, None] if table.ndim == 1 else table
    held = table.ravel()
    if not np.isfinite(held).all():
        if np.isinf(held).any():
            raise InputError(f"row {np.isinf(table).any(axis=1).argmax()} has an infinite value")
        table, held = table[~np.isnan(table).all(axis=1)], held[~np.isnan(held)]
    if not held.size:
        raise InputError("the table has no values")
    _refuse_codes(held)
    if table.shape[1] == 1:
        if _are_years(held) and len(np.unique(held)) == len(held):
            raise InputError("the values look like years; pass the maxima instead")
        return table.copy()
    _refuse_other_columns(table, names if len(names) == table.shape[1] else [])
    _refuse_other_layouts(table)
    table = -np.sort(-table, axis=1)
    return table[:, ~np.isnan(table).all(axis=0)]


def _rectangular(values: Any) -> Any:
    """Rows of different lengths, padded."""
    listed = isinstance(values, list | tuple) or (
        getattr(values, "ndim", 0) == 1 and values.dtype == object
    )
    if not (listed and len(values) and hasattr(next(iter(values)), "__len__")):
        return values
    rows = [as_floats("the table", row) for row in values]
    if any(row.ndim > 1 for row in rows):
        raise InputError("a row of the table must be a list of numbers")
    table = np.full((len(rows), max(row.size for row in rows)), np.nan)
    for padded, row in zip(table, rows, strict=True):
        padded[: row.size] = row
    return table


def _column_names(values: Any) -> list[Any]:
    """The columns of a pandas object, once its labels show nothing amiss."""
    if not hasattr(values, "iloc"):
        return []
    _require_a_row_a_block(values.index)
    names = list(getattr(values, "columns", ()))
    for name in names:
        if _LABEL.fullmatch(str(name).lower()):
            raise InputError(
                f"column {shorten(name)} only labels the blocks; drop it or make it the index"
            )
    return names


def _require_a_row_a_block(index: Any) -> None:
    from ...records.index_times import index_dates

    remedy = "give block_size, or pass .to_numpy() if each row is a block"
    labels = index.get_level_values(0)
    if labels.has_duplicates:
        raise InputError(f"the index repeats, as if a block had several rows; {remedy}")
    dates = index_dates(labels)[0].dropna()
    if len(dates) > 1 and dates.dtype.kind == "M":
        steps = np.diff(dates.tz_localize(None).sort_values().to_numpy())
        if np.mean(steps < np.timedelta64(2, "D")) > 0.5:
            raise InputError(f"the rows are a day apart or less, as in a series; {remedy}")


def _refuse_codes(held: Floats) -> None:
    for end in (held.min(), held.max()):
        if round(float(end), 3) in _CODES:
            rest = held[held != end]
            if rest.size >= _FEW_ROWS and np.abs(rest - end).min() > 2 * np.ptp(rest):
                raise InputError(f"{end:g} looks like a code for a missing value; make it NaN")


def _refuse_other_columns(table: Floats, names: list[Any]) -> None:
    lows, highs = np.fmin.reduce(table), np.fmax.reduce(table)
    for number, column in enumerate(table.T):
        column = column[~np.isnan(column)]
        name = shorten(names[number]) if names else number
        if _are_years(column) or _is_counter(column):
            raise InputError(f"column {name} looks like years or row numbers; drop it")
        if len(column) >= _MANY_ROWS and number in (0, len(lows) - 1):
            others = np.delete([lows, highs], number, axis=1)
            low, high = np.fmin.reduce(others[0]), np.fmax.reduce(others[1])
            if max(lows[number] - high, low - highs[number]) > high - low > 0:
                raise InputError(f"column {name} lies far from all other values; drop it")


def _are_years(column: Floats) -> bool:
    """Mostly consecutive whole numbers of the calendar, which are in order or all different."""
    if len(column) < _FEW_ROWS or not 1500 <= column[0] <= 2500:
        return False
    steps = np.diff(np.unique(column))
    if len(steps) < _FEW_ROWS - 1 or np.mean(steps == 1) <= 0.5:
        return False
    in_order = (np.diff(column) >= 0).all() or (np.diff(column) <= 0).all()
    return bool(in_order or (len(steps) == len(column) - 1 and np.mean(steps == 1) > 0.9))


def _is_counter(column: Floats) -> bool:
    """In strict order, and mostly by equal steps."""
    steps = np.diff(column)
    if len(steps) <= _FEW_ROWS or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.01, atol=0)) > 0.75)


def _refuse_other_layouts(table: Floats) -> None:
    """Where the columns are ranks, a gap before a value leaves that value's rank unknown."""
    absent = np.isnan(table)
    if _falls(table):
        holes = (absent[:, :-1] & ~absent[:, 1:] & ~absent[:, :-1].all(axis=0)).any(axis=1)
        if holes.any():
            value = np.nanmax(table[holes.argmax()])
            raise InputError(f"the row with {value:g} lacks a larger value before a smaller one")
    elif len(table) >= _FEW_ROWS and _falls(table.T):
        raise InputError(
            "every column falls, so the blocks seem to be columns; transpose the table"
        )


def _falls(table: Floats) -> bool:
    return not (table > np.fmin.accumulate(table, axis=1)).any()
