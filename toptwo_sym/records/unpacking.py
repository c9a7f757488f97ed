"""The content of a station file, whether it comes plain, compressed or as a workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path, PurePosixPath

import pandas as pd

from ..errors import InputError, choose, shorten
from ..files import marked_encoding, read_bytes
from .request import Request, listing, pick

MAX_BYTES = 250_000_000  # of a file, and of what it unpacks to
MAX_WORKBOOK_BYTES = 100_000_000  # unpacked
MAX_LAYERS = 3  # as in a tar.gz of gz files
LEAST_SHEET_ROWS = 20  # a shorter sheet beside a longer one holds notes

_ZIP = b"PK\x03\x04"
_COMPRESSORS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d(1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_SERVICE_MEMBER = re.compile(
    r"produkt_.*?(?P<dwd>\d*)\.txt|(?P<element>\w+)_S(TA|OU)ID(?P<ecad>\d+)\.txt", re.IGNORECASE
)
_NO_TABLE = re.compile(r"\..*|(read_?me|licen[cs]e|metadata).*|.*\.(pdf|html?|md)", re.IGNORECASE)


def unpack(path: str | Path, request: Request) -> bytes:
    """What is inside any compression and archive. The content tells the kind, not the name."""
    data = read_bytes(path, MAX_BYTES)
    with _damage_reported(path):
        for _ in range(MAX_LAYERS + 1):
            if (inner := _inside(data, request)) is None:
                return data
            _check_size(len(data := inner), MAX_BYTES)
    raise InputError(f"{path} is packed more than {MAX_LAYERS} times over; unpack it")


def as_text(data: bytes, path: str | Path, request: Request) -> bytes:
    """UTF-8 with line feeds."""
    if data.startswith(_ZIP):
        with _damage_reported(path):
            return _sheet_as_text(data, request.sheet)
    if request.sheet is not None:
        raise InputError("`sheet` applies only to xlsx files")
    text = _as_utf8(data, request.encoding)
    if re.search(rb"[\x00-\x08]", text[:4096]) or b"\0" in text:
        raise InputError(
            f"{path} is not text, xlsx, netCDF, zip, tar, gz, bz2 or xz; "
            "save it as CSV, or give `encoding`"
        )
    return _with_line_feeds(text)


@contextmanager
def _damage_reported(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each decompressor and XML parser has errors of its own
        raise InputError(f"{path} is damaged or locked: {shorten(error)}") from None


def _inside(data: bytes, request: Request) -> bytes | None:
    """The next layer, or None if there is none. No more is unpacked than shows it too large."""
    for module, signature in _COMPRESSORS.items():
        if re.match(signature, data):
            with import_module(module).open(io.BytesIO(data)) as stream:
                return bytes(stream.read(MAX_BYTES + 1))
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        with import_module("tarfile").open(fileobj=io.BytesIO(data)) as tar:
            member = _member([it.name for it in tar if it.isfile()], request)
            return bytes(tar.extractfile(member).read(MAX_BYTES + 1))
    if not data.startswith(_ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        _check_size(sum(it.file_size for it in archive.infolist()), MAX_WORKBOOK_BYTES)
        return None
    member = _member([it.filename for it in archive.infolist() if not it.is_dir()], request)
    _check_size(size := archive.getinfo(member).file_size, MAX_BYTES)
    with archive.open(member) as stream:
        return stream.read(size)


def _with_line_feeds(text: bytes) -> bytes:
    if re.search(rb"\r(?!\n)", text):
        return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.replace(b"\r", b"")  # far faster than replacing pairs


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the file unpacks to more than the limit of {limit:,} bytes")


def _member(paths: list[str], request: Request) -> str:
    """An archive's one table. A service names its tables for their station and element."""
    names = {path: PurePosixPath(path).name for path in paths}
    names = {path: name for path, name in names.items() if not _NO_TABLE.fullmatch(name)}
    known = {path: it for path, name in names.items() if (it := _SERVICE_MEMBER.fullmatch(name))}
    tables = list(known or names)
    for kind, wanted, labels in (
        ("station", request.station, {path: it["dwd"] or it["ecad"] for path, it in known.items()}),
        ("element", request.element, {path: it["element"] for path, it in known.items()}),
    ):
        if len(found := sorted({labels[path] for path in tables if labels.get(path)})) > 1:
            chosen = pick(kind, found, wanted)
            tables = [path for path in tables if labels[path] == chosen]
    if len(tables) != 1:
        held = f"{len(tables)} tables ({listing(tables, 5)})" if tables else "0 tables"
        raise InputError(f"the archive holds {held}; unpack it and name one of them")
    return tables[0]


def _sheet_as_text(data: bytes, sheet: str | None) -> bytes:
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="openpyxl"
        )
    if sheet is None:
        long = [name for name, cells in sheets.items() if len(cells) >= LEAST_SHEET_ROWS]
        if len(long) > 1:
            raise InputError(f"several sheets hold data ({listing(long)}); choose one with `sheet`")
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
            raise InputError(f"the file is not {encoding} text; correct `encoding`") from None
        return data.decode("cp1252", errors="replace").encode()
