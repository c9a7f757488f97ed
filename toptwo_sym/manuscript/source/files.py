"""The files of a manuscript: decoded so that they can be written back, and kept to its folders."""

import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from ...errors import InputError

MAX_BYTES = 4_000_000  # of all files together, each counted as often as it is input
MAX_FILES = 1000

_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_FORMATS = {
    b"%PDF-": "a PDF",
    b"%!PS": "PostScript",
    b"PK\x03\x04": "a zip archive or a Word file",
    b"\x1f\x8b": "a gzip archive",
    b"{\\rtf": "an RTF file",
}
BOM = "\ufeff"


@dataclass(frozen=True)
class SourceFile:
    """`name` is the path for messages. `mark + text` in `encoding` gives the bytes on disk."""

    name: str
    path: Path
    text: str
    encoding: str
    mark: str = ""


class Folders:
    """Reads a manuscript's files, within the limits, and none from outside its roots' folders."""

    def __init__(self, roots: Sequence[Path]) -> None:
        self.roots = {Path(os.path.realpath(root)) for root in roots}
        self.shown = {Path(os.path.realpath(root)).parent: root.parent for root in roots}
        self.files: dict[str, SourceFile] = {}
        self.bytes = self.count = 0

    def open_root(self, root: Path) -> SourceFile:
        path = Path(os.path.realpath(root))
        try:
            if self.has_read(path):
                raise InputError("is already part of the manuscript; give each root file once")
            return self.read(path, str(root))
        except InputError as error:
            raise InputError(f"{root} {error}") from None

    def has_read(self, path: Path) -> bool:
        return any(file.path == path for file in self.files.values())

    def find(self, search_path: Sequence[Path], *names: str) -> Path | None:
        """The first of `names` on the search path. One that leaves the folders is refused."""
        for folder, name in product(search_path, names):
            path = Path(os.path.realpath(folder / name.replace("\0", "")))
            if not any(map(path.is_relative_to, self.shown)):
                raise InputError("is outside the manuscript's folder")
            with suppress(OSError):
                if path.exists() and not path.is_dir():
                    return path
        return None

    def name(self, path: Path) -> str:
        """The way to a file from where the user is."""
        folder = next(filter(path.is_relative_to, self.shown))
        linked = Path(os.path.realpath(self.shown[folder])) != folder
        return str(path if linked else self.shown[folder] / path.relative_to(folder))

    def read(self, path: Path, name: str) -> SourceFile:
        data = _contents(path, MAX_BYTES - self.bytes + 1)
        for start, kind in _FORMATS.items():
            if data.startswith(start):
                raise InputError(f"is {kind}; give the LaTeX source")
        self.bytes += len(data)
        self.count += 1
        if self.bytes > MAX_BYTES:
            raise InputError(f"takes the manuscript past the limit of {MAX_BYTES // 10**6} MB")
        if self.count > MAX_FILES:
            raise InputError(f"takes the manuscript past the limit of {MAX_FILES} files")
        text, encoding = _decoded(data)
        if "\0" in text:
            raise InputError("is not a text file; save it as UTF-8")
        mark = BOM if text.startswith(BOM) else ""
        return self.files.setdefault(
            name, SourceFile(name, path, text[len(mark) :], encoding, mark)
        )


def _contents(path: Path, limit: int) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError("is a folder" if path.is_dir() else "is not a regular file")
        with path.open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _decoded(data: bytes) -> tuple[str, str]:
    """By the byte-order mark, else UTF-8, else Windows' Latin-1, else Latin-1 itself."""
    marked = [name for name in _MARKED if data.startswith(BOM.encode(name))]
    for encoding in (*marked, "utf-8", "cp1252"):
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1"), "latin-1"
