"""The unit that a file states for a column: in its name, in a row of units or above the table."""

import html
import re
from typing import NamedTuple

import pandas as pd

from ..errors import InputError, shorten
from .numbers import split_unit, tidy
from .tables import Table

_SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "in": r"inch(?:es)?",
    "°C": r"° ?C|(?:degrees?|deg|graden|grad) ?C(?:elsius)?|(?<=[(\[])C|(?<=1 )C",
    "°F": r"° ?F",
    "m/s": "m/s",
    "m³/s": "m[3³]/s",
    "ft³/s": "ft[3³]/s|cfs",
    "hPa": "hPa",
    "%": "%",
}
_DIVISORS = {10: r"0[.,]1|1/10|tenths?|tiende|zehntel", 100: r"0[.,]01|1/100|hundredths?"}
_SCALE = rf"(?P<scale>{'|'.join(_DIVISORS.values())})(?:ths?)?(?: of(?: an?)?)?[ _-]?"
_UNIT = rf"(?:{_SCALE})?(?P<unit>(?:{'|'.join(_SPELLINGS.values())})(?:/(?:d|day|h))?)(?![\w/])"
_STATED = re.compile(rf"(?:\bin |\bunits?\W+|\beinheit\W+|[(\[] ?){_UNIT}", re.IGNORECASE)
_IN_NAME = re.compile(rf"(?:^|(?<=[ _(\[])){_UNIT} ?[)\]]?$", re.IGNORECASE)
_SCALED = re.compile(rf"\bin {_SCALE}(?P<unit>[^\s,;\")]+)", re.IGNORECASE)
_TITLE_KEYS = ("unit", "units", "einheit", "element", "parameter", "variable", "title", "data")
_DEFINITION = re.compile(
    r"^[#\" ]*(?:\d+- ?\d+ +)?(\w+)\s*[:=](.*(?:\n#? {4,}\S.*)*)", re.MULTILINE
)


class Unit(NamedTuple):
    """Values are in `name` once they are divided."""

    name: str = ""
    divisor: float = 1


def stated_unit(table: Table, column: int) -> Unit | None:
    name = table.names[column]
    for text in (name if len(name) > 2 else "", table.units[column]):
        if found := _IN_NAME.search(text):
            return _unit(found)
    for defined, text in _DEFINITION.findall(html.unescape(table.preamble)):
        if defined.lower() == name.lower():
            found = _scaled(text) or _SCALED.search(text) or _STATED.search(text)
            return _unit(found) if found else None
    return None


def unit_in_title(table: Table) -> Unit | None:
    """The one unit that is stated above the table without naming a column."""
    header = "\n".join(
        html.unescape(table.preamble).split("\n")[: -1 if any(table.names) else None]
    )
    title = _DEFINITION.sub(lambda it: it[0] if it[1].lower() in _TITLE_KEYS else "", header)
    title = re.sub(r"(?i).*(resolution|precision|accura|round|increment|steps|tip).*", "", title)
    units = {_unit(found) for found in _STATED.finditer(title) if found["scale"]}
    return units.pop() if len(units) == 1 else None


def without_units(cells: pd.Series, stated: Unit | None) -> tuple[pd.Series, Unit | None]:
    """Cells such as `12.5 mm` as numbers, and their unit.

    A letter after a few of the numbers may be a flag, so such cells stay as they are.
    """
    worded = (cell for cell in cells.unique() if not cell[-1:].isdigit() or "m" in cell)
    parts = {cell: pair for cell in worded if (pair := split_unit(tidy(cell)))[1]}
    if not parts:
        return cells, None
    units = cells.map({cell: _unit_name(unit) for cell, (_, unit) in parts.items()}).dropna()
    as_stated = stated is not None and (units == stated.name).all() and stated.divisor == 1
    if not as_stated and 2 * len(units) < cells.str.contains("[1-9]").sum():
        return cells, None
    if len(others := units.index[units != units.iloc[0]]):
        raise InputError(
            f"the values are in several units: {shorten(cells[units.index[0]])} on line "
            f"{units.index[0]} and {shorten(cells[others[0]])} on line {others[0]}; "
            "convert them to one"
        )
    return cells.map(lambda cell: parts.get(cell, (cell,))[0]), Unit(units.iloc[0])


def _unit_name(spelling: str) -> str:
    spelling = re.sub(r"(?i)^(?:o|deg)? ?([CF])$", r"°\1", spelling)
    names = (name for name, way in _SPELLINGS.items() if re.fullmatch(way, spelling, re.I))
    return next(names, spelling)


def _scaled(text: str) -> re.Match[str] | None:
    return next((found for found in _STATED.finditer(text) if found["scale"]), None)


def _unit(found: re.Match[str]) -> Unit:
    names = (it for it, way in _SPELLINGS.items() if re.fullmatch(way, found["unit"], re.I))
    scales = (it for it, way in _DIVISORS.items() if re.fullmatch(way, found["scale"] or "", re.I))
    return Unit(next(names, found["unit"]), next(scales, 1))
