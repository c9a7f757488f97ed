"""Tells installations apart whose simulations could give other numbers."""

import hashlib
from functools import cache
from pathlib import Path

from . import __version__

_PACKAGE = Path(__file__).parent
_DECIDING = ("estimate", "model", "montecarlo", "processes", "study")
_DIGITS = 10


@cache
def simulation_version() -> str:
    """The release and a hash of the code that draws and fits series, as in `0.3.0+1a2b3c4d5e`.

    Line ends do not count, so that a checkout on Windows agrees with any other.
    """
    digest = hashlib.sha256()
    sources = (source for name in _DECIDING for source in (_PACKAGE / name).rglob("[!.]*.py"))
    for source in sorted(sources, key=Path.as_posix):
        digest.update(source.read_text(encoding="utf-8").encode())
    return f"{__version__}+{digest.hexdigest()[:_DIGITS]}"
