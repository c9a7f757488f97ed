"""Checks of the user's input, each with a one-line cause."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_floats, as_vector
from ..errors import InputError, shorten


def as_series(values: ArrayLike) -> Floats:
    """Consecutive values as the kernels read them, from an array or another library's series."""
    if is_plain(values):
        return as_vector(values)
    from ..records.containers import unwrap
    from ..records.index_times import require_consecutive

    unwrapped = unwrap(values)
    series = as_vector(unwrapped)
    if hasattr(unwrapped, "iloc"):
        require_consecutive(unwrapped.index)
    return series


def is_plain(values: ArrayLike) -> bool:
    """Whether the values can hold no dates and no fill values, so that pandas is not needed."""
    return type(values) in (np.ndarray, list, tuple)


def as_count(name: str, value: Any, least: int) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {shorten(value)}") from None
    if count < least:
        raise InputError(f"{name} must be at least {least}, not {count}")
    return count


def as_block_size(value: Any, length: int, name: str = "the block size") -> int:
    block_size = as_count(name, value, least=2)
    if block_size > length:
        raise InputError(f"{name} is {block_size}, but the series has only {length} values")
    return block_size


def as_positive(name: str, value: Any, most: float = math.inf) -> float:
    number = as_floats(name, value)
    if number.ndim or not 0 < number <= most or number == math.inf:
        domain = "positive and finite" if most == math.inf else f"in (0, {most:g}]"
        raise InputError(f"{name} must be {domain}, not {shorten(value)}")
    return float(number)


def as_rho0(value: ArrayLike) -> Any:
    """ρ₀ as a float, or several as an array."""
    if isinstance(value, float) and 0 <= value <= 1:
        return float(value)
    rho0 = as_floats("rho0", value)
    outside = ~((rho0 >= 0) & (rho0 <= 1))
    if outside.any():
        raise InputError(f"rho0 must be in [0, 1], not {rho0[outside][0]}")
    return rho0 if rho0.ndim else float(rho0)


def require_windows(starts: Any, stops: Any, length: int) -> None:
    integers = all(edge.dtype.kind in "iu" or not edge.size for edge in (starts, stops))
    if not integers or starts.ndim != 1 or starts.shape != stops.shape:
        raise InputError("starts and stops must be two lists of integers, of one length")
    if ((starts < 0) | (starts >= stops) | (stops > length)).any():
        raise InputError(f"every window needs 0 ≤ start < stop ≤ {length}")


def as_flags(keep: ArrayLike, windows: int) -> Any:
    keep = np.asarray(keep)
    if keep.dtype != bool or keep.shape != (windows,):
        raise InputError(f"keep must hold one boolean for each of the {windows} blocks")
    return keep
