"""USGS annual peaks, whose qualification codes say which of them a fit may use."""

import csv
import re
from collections import defaultdict

from .notes import GapNote
from .request import Account, listing

_HEADER = re.compile(rb'([\t,;])"?peak_dt"?\1')
_COLUMNS = ("agency_cd", "site_no", "peak_dt", "peak_va", "gage_ht")
_CODE = re.compile(r"[A-Z][a-z]?|\d")  # as in 6,Bd or 2C
_LEFT_OUT = {
    "3": "from a dam failure (code 3)",
    **dict.fromkeys("7O", "from outside the systematic record"),  # historic and opportunistic
}
_NAMED = {
    "4": "that were less than the value given (code 4)",
    "5": "under regulation or diversion of unknown effect (code 5)",
    "6": "under regulation or diversion (code 6)",
    "8": "that were greater than the value given (code 8)",
    "C": "from a basin changed by towns, mining, farming or channel works (code C)",
}


def peak_separator(text: bytes) -> str | None:
    """What separates the columns of a file of peaks; None for any other file."""
    header = _HEADER.search(text[:100_000])
    return header[1].decode() if header and b"site_no" in text[:100_000] else None


def usable_peaks(text: bytes, separator: str, keep_flagged: bool, account: Account) -> bytes:
    """The table with one date a peak, and without the values that would bias a fit."""
    lines, names, vague = text.decode().split("\n"), list[str](), 0
    left_out, named = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for number, line in enumerate(lines):
        if line.lstrip('"').startswith("#") or not (line.strip() and (names or "peak_dt" in line)):
            lines[number] = line.lstrip('"')
            continue
        cells = [cell.strip() for cell in next(csv.reader([line[:10_000]], delimiter=separator))]
        names = names or cells
        row = dict(zip(names, cells, strict=False))
        date = row.get("peak_dt", "")
        row["peak_dt"], vague = date.replace("-00", "-01"), vague + ("-00" in date)
        codes = _CODE.findall(row.get("peak_cd", "").removesuffix(".0"))
        causes = [_LEFT_OUT[code] for code in codes if code in _LEFT_OUT]
        if causes and not keep_flagged:
            left_out[causes[0]].append(date)
            row["peak_va"] = row["gage_ht"] = ""
        else:
            for cause in {*causes, *(_NAMED[code] for code in codes if code in _NAMED)}:
                named[cause].append(date)
        lines[number] = "\t".join(row.get(name, "") for name in _COLUMNS if name in names)
    if vague:
        account.notes.append(f"an unknown day or month counts as the first in {vague} of the dates")
    account.warnings += [
        GapNote(
            f"peaks {cause} count as missing unless you give `keep_flagged`: {listing(dates, 5)}"
        )
        for cause, dates in left_out.items()
    ]
    account.warnings += [
        f"peaks {cause} are fitted like any other unless `leave_out` names their water years: "
        + listing(dates, 5)
        for cause, dates in sorted(named.items())
    ]
    return "\n".join(lines).encode()
