"""Checks of the user's input, each with a one-line cause."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, shorten
from .compiling import Floats, read_only


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Real numbers as float64, of any shape; masked values become NaN."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "fiuO" and values is not None:
            array = array.astype(np.float64, copy=False)
            if isinstance(values, np.ma.MaskedArray):
                return np.where(values.mask, np.nan, array)
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must consist of real numbers")


def as_series(values: ArrayLike) -> Floats:
    """A series as the kernels read it; a contiguous float64 array is not copied."""
    series = as_floats("the series", values)
    if series.ndim != 1:
        raise InputError(f"the series must be one-dimensional, but has shape {series.shape}")
    return read_only(series)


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


def require_finite(series: Floats, *, allow_missing: bool = False) -> None:
    bad = np.isinf(series) if allow_missing else ~np.isfinite(series)
    if bad.any():
        index = int(bad.argmax())
        what = "NaN" if math.isnan(series[index]) else "an infinite value"
        raise InputError(f"the series has {what} at index {index}")
