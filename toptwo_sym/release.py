"""What a computed number depends on besides its settings: our source and the libraries."""

import hashlib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from . import __version__

_PACKAGE = Path(__file__).parent
_LIBRARIES = ("numpy", "scipy", "sympy", "gmpy2", "mpmath", "python-flint", "numba", "llvmlite")
_DIGITS = 16


@cache
def fingerprint() -> str:
    """As in `toptwo-sym 0.3.0+1a2b3c4d5e6f7a8b, numpy 2.3.1, …`. Equal ones give equal numbers."""
    libraries = (f"{name} {_version(name)}" for name in _LIBRARIES)
    return ", ".join((f"toptwo-sym {__version__}+{_source_hash()}", *libraries))


def difference(one: str, other: str) -> str:
    """What the fingerprint `one` has that `other` has not."""
    return ", ".join(entry for entry in one.split(", ") if entry not in other.split(", "))


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "unknown"


def _source_hash() -> str:
    """Neither the package's place, nor line ends, nor an editor's leftovers count."""
    digest = hashlib.sha256()
    modules = (path for path in _PACKAGE.rglob("*.py") if path.stem.isidentifier())
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in modules):
        with suppress(OSError):  # such as a dangling link
            source = (_PACKAGE / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + b"\0" + source + b"\0")
    return digest.hexdigest()[:_DIGITS]
