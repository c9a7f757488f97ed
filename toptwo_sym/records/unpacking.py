"""The text of a station file, whether it comes plain, zipped or as a workbook."""

import io
import re
import warnings
import zipfile
from pathlib import Path, PurePosixPath

import pandas as pd

from ..errors import InputError, choose, shorten
from ..files import marked_encoding, read_bytes

MAX_BYTES = 250_000_000  # of a file, and of a zip's unpacked table
MAX_WORKBOOK_BYTES = 100_000_000  # unpacked
LEAST_SHEET_ROWS = 20  # a shorter sheet beside a longer one holds notes

_SERVICE_MEMBER = re.compile(r"produkt_.*\.txt|\w+_S(TA|OU)ID\d+\.txt", re.IGNORECASE)


def load(path: str | Path, encoding: str | None = None, sheet: str | None = None) -> bytes:
    """UTF-8 with line feeds. The content tells the kind of file; its name does not count."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
            if "xl/workbook.xml" in archive.namelist():
                _check_size(archive.infolist(), MAX_WORKBOOK_BYTES)
                return _sheet_as_text(data, sheet)
            data = _unpack_table(archive)
        except InputError:
            raise
        except Exception as error:  # each decompressor and XML parser has errors of its own
            raise InputError(f"{path} is damaged or locked: {shorten(error)}") from None
    if sheet is not None:
        raise InputError("--sheet applies only to xlsx files")
    text = _as_utf8(data, encoding)
    if re.search(rb"[\x00-\x08]", text[:4096]) or b"\0" in text:
        raise InputError(f"{path} is not text, zip or xlsx; save it as CSV, or give --encoding")
    return _with_line_feeds(text)


def _with_line_feeds(text: bytes) -> bytes:
    if re.search(rb"\r(?!\n)", text):
        return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.replace(b"\r", b"")  # far faster than replacing pairs


def _check_size(members: list[zipfile.ZipInfo], limit: int) -> None:
    if sum(member.file_size for member in members) > limit:
        raise InputError(f"the file unpacks to more than the limit of {limit:,} bytes")


def _unpack_table(archive: zipfile.ZipFile) -> bytes:
    names = {it: PurePosixPath(it.filename).name for it in archive.infolist() if not it.is_dir()}
    members = [it for it, name in names.items() if _SERVICE_MEMBER.fullmatch(name)]
    members = members or [it for it, name in names.items() if not name.startswith(".")]
    if len(members) != 1:
        raise InputError(f"the zip holds {len(members)} tables; unpack it and name one of them")
    _check_size(members, MAX_BYTES)
    with archive.open(members[0]) as stream:
        return stream.read(members[0].file_size)


def _sheet_as_text(data: bytes, sheet: str | None) -> bytes:
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="openpyxl"
        )
    if sheet is None:
        long = [name for name, cells in sheets.items() if len(cells) >= LEAST_SHEET_ROWS]
        if len(long) > 1:
            listing = ", ".join(map(shorten, long[:10]))
            raise InputError(f"several sheets hold data ({listing}); choose one with --sheet")
        sheet = max(sheets, key=lambda name: len(sheets[name]))
    cells = sheets[choose("sheet", sheet, sheets)].map(_cell_as_text)
    return cells.to_csv(sep="\t", header=False, index=False, lineterminator="\n").encode()


def _cell_as_text(cell: object) -> str:
    text = " ".join(str(cell).split())
    # A true number must not look as if its point might separate thousands.
    return text + "0" if isinstance(cell, float) and re.search(r"\.\d{3}$", text) else text


def _as_utf8(data: bytes, encoding: str | None) -> bytes:
    """Text that is not UTF-8 is read as Windows-1252: a wrong guess can garble only names."""
    if encoding is None and data.isascii() and b"\0" not in data[:2]:
        return data
    marked = marked_encoding(data)
    if marked == "utf-8-sig" and b"\0" in data[:2]:
        marked = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or marked).replace("\ufeff", "").encode()
    except LookupError:
        raise InputError(f"unknown encoding {shorten(encoding)}") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not {encoding} text; correct --encoding") from None
        return data.decode("cp1252", errors="replace").encode()
