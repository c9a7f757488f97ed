"""The weather services' formats, as data. A new one is an entry here and a sample in the tests.

Patterns match whole names, in capitals and with `_` for anything but letters and digits.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from .tables import Table


class Element(NamedTuple):
    """How to read some elements: their unit after division, and codes of their own."""

    names: str
    unit: str = ""
    divisor: float = 1
    trace: float | None = None
    missing: float | None = None


@dataclass(frozen=True)
class Format:
    """A file is in a format if its `header`, `preamble` or unheaded `row` is found in it."""

    name: str = ""
    header: tuple[str, ...] = ()  # names that are all there; a comma joins neighbours
    preamble: str = ""
    row: str = ""  # searched in the first row of an unheaded table, whose columns are `row_names`
    row_names: tuple[str, ...] = ()
    cell: str = ""  # what the first row must hold as well, where the header is too common to tell
    preferred: str = ""  # the element that is read unless another is asked for
    elements: tuple[Element, ...] = ()
    missing: float | None = None
    date: str = ""  # the column of dates, where it might be guessed wrongly
    end: str = ""  # the column of last minutes, where a row may span several
    station: str = ""  # the column of stations, if its name is not a usual one
    element: str = ""  # with a row for each element: the column that names it,
    value: str = ""  # and the column of values
    flag: str = ""  # the column of quality flags; {} stands for the element
    failed: str = ""  # the flags of a value that is not to be trusted
    failure: str = "flagged as suspect by a quality check"  # what these flags mean

    def describe(self, element: str) -> Element:
        fitting = (it for it in self.elements if re.fullmatch(it.names, plain_name(element)))
        return next(fitting, Element(""))


GHCN_STATION = r"[A-Z]{2}[A-Z0-9][A-Za-z0-9_-]{8}"
_NCEI_CELL = rf"(GHCND:)?(?=.*\d{{3}}){GHCN_STATION}|[A-Z]?,[A-Z]?,\w(,\d*)?"  # an id, or flags
_GHCN_ELEMENTS = (
    Element("PRCP|MDPR|EVAP|MDEV|WESD|WESF|THIC", "mm", 10),
    Element("SNOW|SNWD", "mm"),
    Element("TMAX|TMIN|TAVG|TOBS|MDTN|MDTX|MNPN|MXPN", "°C", 10),
    Element("AWND|WSF[125GIM]", "m/s", 10),
)

FORMATS = (
    Format(
        "DWD",
        header=(r"MESS_DATUM\w*",),
        preferred="RSK|RS|R1|RS_01|RS_05|RWS_10|MO_RR|MO_RS",
        elements=(Element("RSK|RS|R1|RS_01|RS_05|RWS_10|MO_RR|MO_RS|MX_RS", "mm"),),
        missing=-999,
        date="MESS_DATUM_BEGINN",
        end="MESS_DATUM_ENDE",
    ),
    Format(
        "ECA&D",
        header=("SOUID|Q_RR|STAID", "SOUID|Q_[A-Z]{2}|RR"),
        preamble=r"\(ECA&D\)",
        preferred="[A-Z]{2}",
        elements=(Element("RR", "mm", 10), Element("T[XNG]", "°C", 10)),
        missing=-9999,
        station="STAID",
        flag="Q_{}",
        failed=r"[19](\.0)?",
    ),
    Format(
        "USGS",
        header=("AGENCY_CD|SITE_NO",),
        preferred=r"\d+_\d{5}(_\d{5})?|PEAK_VA",
        elements=(
            Element(r"\d+_00060.*|PEAK_VA", "ft³/s"),
            Element(r"\d+_00065.*|GAGE_HT", "ft"),
            Element(r"\d+_00045.*", "in"),
        ),
        missing=-999999,
    ),
    Format(
        "GHCN-Daily",
        header=("ELEMENT", "DATA_VALUE|Q_?FLAG"),
        row=GHCN_STATION + r",[\d./-]{8,10},[A-Z][A-Z0-9]{3},",
        row_names=("ID", "DATE", "ELEMENT", "VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"),
        preferred="PRCP",
        elements=_GHCN_ELEMENTS,
        missing=-9999,
        date="DATE",
        element="ELEMENT",
        value="(DATA_)?VALUE",
        flag="Q_?FLAG",
        failed="[A-Z]",
    ),
    Format(
        "GSOD",
        header=("PRCP", "FRSHTT"),
        preferred="PRCP",
        elements=(
            Element("PRCP", "in", missing=99.99),
            Element("TEMP|DEWP|MAX|MIN", "°F", missing=9999.9),
            Element("WDSP|MXSPD|GUST", "kn", missing=999.9),
        ),
        flag="{}_ATTRIBUTES",
        failed="I",
        failure="that the station did not report, on days that may or may not have been dry,",
    ),
    Format(
        "GHCN-Daily",  # NCEI's archive, with a column for each element
        header=("STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME", "[A-Z]{4}_ATTRIBUTES"),
        preferred="PRCP",
        elements=_GHCN_ELEMENTS,
        missing=-9999,
        flag="{}_ATTRIBUTES",
        failed="[^,]*, *[A-Z].*",
    ),
    Format(
        "NCEI",  # an order, which comes in the units that were asked for and does not state them
        header=("DATE", "PRCP|[A-Z]{4}_ATTRIBUTES"),
        cell=_NCEI_CELL,
        preferred="PRCP",
        elements=(Element("PRCP", "mm", 10, missing=-9999),),
        flag="{}_ATTRIBUTES",
        failed="[^,]*, *[A-Z].*",
    ),
    Format(
        "NCEI",  # likewise, with a row for each element
        header=("ELEMENT|DATATYPE", "VALUE"),
        cell=_NCEI_CELL,
        preferred="PRCP",
        elements=(Element("PRCP", "mm", 10, missing=-9999),),
        value="VALUE",
        flag="ATTRIBUTES",
        failed="[^,]*, *[A-Z].*",
    ),
    Format(
        "KNMI",
        header=("STN", "YYYYMMDD"),
        date="YYYYMMDD",
        preferred="RD|RH",
        elements=(
            Element("RD|RH|RHX", "mm", 10, trace=-1),
            Element("SQ", "h", 10, trace=-1),
            Element("T[XNG]?", "°C", 10),
            Element("F[GHFX]|FHX|FXX", "m/s", 10),
        ),
    ),
    Format(
        "Météo-France",
        header=("NUM_POSTE",),
        preferred="RR1?",
        elements=(Element("RR1?", "mm"), Element("T[XNM]?", "°C")),
        date="AAAAMMJJ(HH)?",
        station="NUM_POSTE",
        flag="Q{}",
        failed=r"2(\.0)?",
    ),
)


def recognise(table: Table) -> Format:
    """The table's format, or one that says nothing."""
    header = f",{','.join(map(plain_name, table.names))},"
    cells = [cell for column in table.samples for cell in column[:1]]
    row = "" if any(table.names[1:]) else ",".join(cells)
    for form in FORMATS:
        headed = form.header and all(re.search(f",({it}),", header) for it in form.header)
        signs = (form.preamble, table.preamble), (form.row, row)
        found = headed or any(pattern and re.search(pattern, text) for pattern, text in signs)
        if found and (not form.cell or any(re.fullmatch(form.cell, cell) for cell in cells)):
            return form
    return Format()


def plain_name(name: str) -> str:
    return re.sub(r"\W", "_", name.upper())


def named(table: Table, pattern: str) -> list[int]:
    """The columns whose names match a pattern."""
    names = enumerate(map(plain_name, table.names))
    return [column for column, name in names if pattern and re.fullmatch(pattern, name)]
