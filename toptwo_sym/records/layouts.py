"""Texts that are not one table: GHCN's `.dly`, and USGS files of several sites or of peaks."""

import re
from itertools import pairwise

from ..errors import InputError
from .formats import GHCN_STATION
from .peaks import peak_separator, usable_peaks
from .request import Account, Request, pick, pick_element

_DLY = re.compile(GHCN_STATION + r"\d{4}[01]\d[A-Z][A-Z0-9]{3}[ \d-]{4}\d")
_DLY_DAYS = range(21, 269, 8)  # where each day starts: five places of value, then three flags
_USGS_HEADER = re.compile(rb'\n"?agency_cd\b')
_USGS_SITE = re.compile(rb'\n"?[A-Z]{2,5} *"?[\t,;] *"?(\d+)')


def one_table(text: bytes, request: Request, account: Account) -> tuple[bytes, int]:
    """The text of the table that is asked for, and the number of lines cut off above it."""
    if _DLY.match(text[:1000].lstrip().decode(errors="replace")):
        return _dly_as_rows(text, request, account), 0
    skipped = 0
    if _USGS_HEADER.search(b"\n" + text[:100_000]):
        text, skipped = _usgs_site(text, request.station)
    if separator := peak_separator(text):
        text = usable_peaks(text, separator, request.keep_flagged, account)
    return text, skipped


def _dly_as_rows(text: bytes, request: Request, account: Account) -> bytes:
    """One element, with a row for each day instead of each month."""
    months: dict[str, list[str]] = {}
    for number, line in enumerate(text.decode().split("\n"), 1):
        if _DLY.match(line) and len(line.rstrip()) in range(266, 270):
            months.setdefault(line[17:21], []).append(line.ljust(269))
        elif line.strip():
            raise InputError(f"line {number} of the GHCN .dly file is cut short or damaged")
    element = pick_element(list(months), request.element or request.column, "PRCP", account)
    rows = [
        f"{line[:11]}\t{line[11:17]}{day:02}\t{element}\t{line[at : at + 5]}\t{line[at + 6]}\n"
        for line in months[element]
        for day, at in enumerate(_DLY_DAYS, 1)
        if line[at : at + 5] != "-9999"
    ]
    return "".join(["ID\tDATE\tELEMENT\tVALUE\tQ_FLAG\n", *rows]).encode()


def _usgs_site(text: bytes, wanted: str | None) -> tuple[bytes, int]:
    """Each site has a header of its own, and its own columns."""
    starts = [header.start() for header in _USGS_HEADER.finditer(b"\n" + text)]
    tables: dict[str, list[tuple[int, int]]] = {}
    for start, end in pairwise([*starts, len(text)]):
        if row := _USGS_SITE.search(text, start, end):
            tables.setdefault(row[1].decode(), []).append((start, end))
    if len(starts) == 1 or not tables:
        return text, 0
    spans = tables[pick("station", list(tables), wanted)]
    return b"".join(text[start:end] for start, end in spans), text.count(b"\n", 0, spans[0][0])
