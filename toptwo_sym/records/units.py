"""The unit that a file states for a column: in its name, in a row of units or above the table."""

import html
import re
from typing import NamedTuple

from .tables import Table

_SPELLINGS = {
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "in": r"inch(?:es)?",
    "°C": r"° ?C|(?:degrees?|deg|graden|grad) ?C(?:elsius)?|(?<=[(\[])C|(?<=1 )C",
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


def _scaled(text: str) -> re.Match[str] | None:
    return next((found for found in _STATED.finditer(text) if found["scale"]), None)


def _unit(found: re.Match[str]) -> Unit:
    names = (it for it, way in _SPELLINGS.items() if re.fullmatch(way, found["unit"], re.I))
    scales = (it for it, way in _DIVISORS.items() if re.fullmatch(way, found["scale"] or "", re.I))
    return Unit(next(names, found["unit"]), next(scales, 1))
