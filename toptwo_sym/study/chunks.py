"""The bytes of a chunk: a NumPy file, followed by a checksum that NumPy ignores.

The checksum also covers a label, which names the study and the chunk's place in it. So a whole
file in the wrong place counts as damaged too.
"""

import hashlib
import io
import math

import numpy as np

MAGIC = b"\x93NUMPY\x01\x00"
MAX_OVERHEAD = 4096
SMALLEST = 1e-290
"""Far below any estimate, and above every number whose last byte is zero."""


def encode(array: np.ndarray, label: str) -> bytes:
    stream = io.BytesIO()
    np.save(stream, np.ascontiguousarray(array, "<f8"), allow_pickle=False)
    return stream.getvalue() + _checksum(stream.getvalue(), label)


def decode(data: bytes, shape: tuple[int, ...], label: str) -> np.ndarray | None:
    """The array, if the checksum holds."""
    content, checksum = data[:-32], data[-32:]
    return _array(content, shape) if checksum == _checksum(content, label) else None


def decode_unchecked(data: bytes, shape: tuple[int, ...]) -> np.ndarray | None:
    """The array in a file without a checksum, if every number can be a shape or a scale."""
    array = _array(data, shape)
    return array if array is not None and np.all((array > SMALLEST) & (array < np.inf)) else None


def _checksum(content: bytes, label: str) -> bytes:
    return hashlib.sha256(label.encode() + content).digest()


def _array(content: bytes, shape: tuple[int, ...]) -> np.ndarray | None:
    """The header is compared and not parsed, so no damage to it can matter."""
    start = 10 + int.from_bytes(content[8:10], "little")
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}".encode()
    found = content[:8], content[10:start].rstrip(), len(content) - start
    if found != (MAGIC, header, 8 * math.prod(shape)):
        return None
    return np.frombuffer(content, "<f8", offset=start).reshape(shape)
