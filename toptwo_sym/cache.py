"""Derived numbers, kept between runs in the user's cache folder. Never a verdict.

A file holds a checksum and then plain float64 values. The checksum also covers the fingerprint
of the code, so a stale file fails it just as a damaged one does.
Whatever goes wrong with a file, the numbers are derived again.
"""

import hashlib
import math
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import platformdirs
from numpy.typing import NDArray

from .errors import InputError
from .files import read_bytes, replacing
from .release import fingerprint

FOLDER_VARIABLE = "TOPTWO_CACHE_DIR"

_PACKAGE = Path(__file__).parent
_FLOAT = np.dtype("<f8")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cached(
    name: str, shape: tuple[int, ...], derive: Callable[[], NDArray[np.float64]]
) -> NDArray[np.float64]:
    """The array that `derive` gives, which must depend on nothing but the code and its name."""
    path, label = _path(name), f"{name} {shape} {fingerprint()}".encode()
    with suppress(InputError):
        stored = read_bytes(path, _CHECKSUM_BYTES + _FLOAT.itemsize * math.prod(shape))
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum == hashlib.sha256(label + content).digest():
            return np.frombuffer(content, _FLOAT).reshape(shape)
    content = derive().astype(_FLOAT).tobytes()
    with suppress(InputError), replacing(path) as scratch:
        scratch.write_bytes(hashlib.sha256(label + content).digest() + content)
    return np.frombuffer(content, _FLOAT).reshape(shape)


def _path(name: str) -> Path:
    """One file for each installation: two do not evict each other, and updates leave no litter."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("toptwo-sym", False)
    installation = hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:12]
    return Path(folder, f"{name}-{installation}.bin")
