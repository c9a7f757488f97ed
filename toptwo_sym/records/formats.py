"""What the weather services' formats say about their columns."""

import re
from typing import NamedTuple

from .tables import Table

_MEASUREMENTS = {
    "DWD": "RSK|RS|R1|RWS_10|MO_RR|MO_RS",
    "ECA&D": "[A-Z]{2}",
    "USGS": r"\d+_\d{5}(_\d{5})?|PEAK_VA",
}
_USGS_UNITS = {"00060": "ft³/s", "00065": "ft", "00045": "in"}


class Convention(NamedTuple):
    """How to read one column: its unit after division, and its code for a missing value."""

    unit: str = ""
    divisor: float = 1
    missing: float | None = None


def preferred_columns(table: Table) -> list[int]:
    """The columns of measurements, and in a DWD file the precipitation; none in other files."""
    pattern = _MEASUREMENTS.get(_service(table))
    names = enumerate(_names(table))
    return [column for column, name in names if pattern and re.fullmatch(pattern, name)]


def convention(table: Table, column: int) -> Convention:
    service, name = _service(table), _names(table)[column]
    if service == "DWD":
        return Convention("mm" if column in preferred_columns(table) else "", missing=-999)
    if service == "ECA&D":
        stated = rf"\b{re.escape(name)}\s*:.* in (0\.0?1) ?([^\s,;\"]+)"
        if unit := re.search(stated, table.preamble):
            return Convention(unit[2], round(1 / float(unit[1])), -9999)
        return Convention("mm", 10, -9999) if name == "RR" else Convention(missing=-9999)
    if service == "USGS" and (code := re.match(r"\d+_(\d{5})", name)):
        return Convention(_USGS_UNITS.get(code[1], ""), missing=-999999)
    return Convention()


def _names(table: Table) -> list[str]:
    return [name.upper().replace(" ", "_") for name in table.names]


def _service(table: Table) -> str:
    names = set(_names(table))
    if any(name.startswith("MESS_DATUM") for name in names):
        return "DWD"
    if names & {"SOUID", "Q_RR"} or {"STAID", "RR"} <= names or "(ECA&D)" in table.preamble:
        return "ECA&D"
    return "USGS" if names & {"AGENCY_CD", "SITE_NO"} else ""
