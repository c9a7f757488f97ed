"""Telling a table of each year's largest values from other tables with several columns.

Rows in order are not enough, since a year's maximum, mean and minimum are in order too. The columns
must also be named by rank, or have no names and be many.
"""

import re

import numpy as np

from ..arrays import Floats

LEAST_UNNAMED = 5
_WORDS = ("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
# Maxima over 1, 2, 3 days or hours are in order too.
_DURATION = re.compile(r"(?<![a-z])(d|h|hrs?|days?|hours?)(?![a-z])")
_ROW_NAMES = re.compile(r"|x|row[._ ]?names?|rows?|unnamed: 0|\.\.\.1|index|nr?|no\.?|obs", re.I)


def names_rows(name: str) -> bool:
    """Whether R, pandas or a person would give this name to a first column of row numbers."""
    return bool(_ROW_NAMES.fullmatch(name))


def names_ranks(names: list[str]) -> bool:
    """Whether names count up, as r1, r2, r3 do, or max, 2nd, 3rd, or largest, second."""
    names = [name.lower() for name in names]
    if len(names) < 2 or any(map(_DURATION.search, names)):
        return False
    first, *later = map(_rank, names)
    counted = later == list(range(2, len(names) + 1)) and first in (1, None)
    unnamed = len(names) >= LEAST_UNNAMED and not any(names)
    return counted or unnamed or [first, *later] == list(range(len(names)))


def rows_in_order(table: Floats) -> bool:
    """Whether nearly all rows fall, or nearly all rise. Whoever uses them names the others."""
    steps = np.diff(table, axis=1)
    against = min((steps > 0).any(axis=1).sum(), (steps < 0).any(axis=1).sum())
    return bool(against <= len(table) / 10 and (np.abs(steps) > 0).any())


def _rank(name: str) -> int | None:
    if number := re.search(r"[0-9]{1,3}", name):
        return int(number[0])
    return next((rank for rank, word in enumerate(_WORDS, 2) if word in name), None)
