"""Numbers as people write them, and codes for missing values."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import InputError, shorten

BLANKS = frozenset({"", "na", "nan", "n/a", "#n/a", "null", "none", "-", "--", "."})

_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?",
        re.IGNORECASE | re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_TRACE = re.compile(r"(0([.,]0+)? ?)?(t|tr\.?|traces?|spur(en)?|ip)|< ?0?[.,](0\d+|10*)", re.I)
_WITH_UNIT = re.compile(
    r"([+-]?[.,]?\d[\d.,'’]*(?: \d{3}[\d.,]*)*) ?"
    r"((?:[mck]?m|in|inch(?:es)?|ft|feet|(?:m|ft)\^?3|l)(?:/(?:s|h|hr|d|day|m2))?|cfs|cumecs"
    r"|(?:[°o]|deg) ?[CF]|°|(?-i:[CF])|mph|kph|kmh|kn|kts?|knots|[hk]?Pa|mb(?:ar)?|%|[μum]g/m3)",
    re.IGNORECASE,
)


def tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("−", "-").strip()


def is_number(cell: str) -> bool:
    return any(spelling.fullmatch(cell) for spelling in _SPELLINGS.values())


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as `12.5 mm`. Any other cell has no unit."""
    found = _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found else (cell, "")


def is_trace(cell: str) -> bool:
    """Whether a cell stands for rain too slight to measure."""
    return bool(_TRACE.fullmatch(cell))


def parse_numbers(cells: pd.Series, decimal: str | None) -> tuple[Floats, pd.Series]:
    """The values, with NaN where there is none, and the cells that hold other text."""
    codes, distinct = pd.factorize(cells)
    texts = [tidy(cell) for cell in distinct]
    point, comma = (np.array([read_number(text, mark) for text in texts]) for mark in ".,")
    values = np.where(np.isnan(point), comma, point)
    two_ways = np.isfinite(point + comma) & (point != comma)
    if two_ways.any():
        example = texts[two_ways.argmax()]
        if (decimal or _decimal_mark(texts, point, comma, example)) == ",":
            values[two_ways] = comma[two_ways]
    words = np.isnan(values) & np.array([text.lower() not in BLANKS for text in texts], bool)
    return values[codes], cells[words[codes]]


def parse_codes(codes: Iterable[str | float]) -> list[float]:
    """The user's codes for a missing value; `none` stands for no code."""
    texts = [tidy(str(code)) for code in codes]
    if wrong := [text for text in texts if text != "none" and not is_number(text)]:
        raise InputError(f"`missing` takes a number or none, not {shorten(wrong[0])}")
    return [read_number(text, "," if "," in text else ".") for text in texts if text != "none"]


def read_number(text: str, mark: str) -> float:
    if not _SPELLINGS[mark].fullmatch(text):
        return np.nan
    value = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    return value if abs(value) < 1e300 else np.nan


def _decimal_mark(texts: list[str], point: Floats, comma: Floats, example: str) -> str:
    """Settle a number such as 1,234 by the cells that can be read in one way only."""
    only_point = (np.isnan(comma) & ~np.isnan(point)).any()
    only_comma = (np.isnan(point) & ~np.isnan(comma)).any()
    if only_point != only_comma:
        return "." if only_point else ","
    if not only_point and all("." in text for text in texts if is_number(text)):
        return "."
    raise InputError(
        f'{shorten(example)} may have decimals or thousands; give `decimal="point"` or comma'
    )
