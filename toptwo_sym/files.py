"""Reading settings files as people save them, and writing output atomically."""

import codecs
import errno
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .errors import InputError, lack_of_room, reason
from .scratch import scratch_folder

MAX_TOML_BYTES = 1_000_000
QUOTING = "put text with backslashes, such as LaTeX, in 'single quotes'"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(data: bytes) -> str:
    """The encoding that a byte-order mark announces, or UTF-8."""
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")


def read_bytes(path: str | Path, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {reason(error)}") from None
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit:,} bytes")
    return data


def read_toml(path: str | Path) -> dict[str, Any]:
    """Load a TOML file, with any byte-order mark and any line ends."""
    data = read_bytes(path, MAX_TOML_BYTES)
    try:
        text = data.decode(marked_encoding(data))
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text; save it as UTF-8") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
    except ValueError as error:
        hint = f"; {QUOTING}" * bool(re.search("Unescaped|hex value|scalar value", str(error)))
        raise InputError(f"{path} is not valid TOML: {error}{hint}") from None


@contextmanager
def writing(place: str | Path) -> Iterator[None]:
    """Turn a failure to write into one line that names the place."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = lack_of_room(error) or error
        if not isinstance(cause, OSError):
            raise
        raise InputError(f"cannot write {place}: {reason(cause)}") from None


def sync(path: Path) -> None:
    """Wait until a file is on the disk. Renamed sooner, it can hold zeros after a power cut."""
    with path.open("rb+") as stream:
        try:
            os.fsync(stream.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # a file system without syncing
                raise


def sync_folder(folder: Path) -> None:
    """Make a renaming last, where the system allows it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block succeeds."""
    path = Path(path)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(path.parent) as folder:
            scratch = folder / f"new{path.suffix}"
            yield scratch
            sync(scratch)
            scratch.replace(path)
            sync_folder(path.parent)


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
