"""Users' numbers as float64 arrays, and the one array type that the kernels read."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Real numbers as float64, of any shape; masked values become NaN."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind == "O" and hasattr(values, "iloc"):  # it may hold pd.NA
            array = np.where(values.isna(), np.nan, array)  # type: ignore[union-attr]
        if array.dtype.kind in "fiuO" and values is not None:
            if isinstance(array, np.ma.MaskedArray):
                array = np.where(array.mask, np.nan, array.data)
            return np.asarray(array, np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must consist of real numbers")


def as_vector(values: ArrayLike) -> Floats:
    """A series as the kernels read it; a contiguous float64 array is not copied."""
    series = as_floats("the series", values)
    if series.ndim != 1:
        raise InputError(f"the series must be one-dimensional, but has shape {series.shape}")
    return read_only(series)


def require_finite(series: Floats, *, allow_missing: bool = False) -> None:
    bad = np.isinf(series) if allow_missing else ~np.isfinite(series)
    if bad.any():
        index = int(bad.argmax())
        if math.isnan(series[index]):
            raise InputError(f"gaps need toptwo_sym.analyse: the series has NaN at index {index}")
        raise InputError(f"the series has an infinite value at index {index}")


def read_only(values: ArrayLike, dtype: type = np.float64) -> NDArray[Any]:
    """A contiguous read-only view, so that every input meets the same compiled code."""
    array: NDArray[Any] = np.ascontiguousarray(values, dtype)
    view = array.view() if array.flags.aligned else array.copy()
    view.setflags(write=False)
    return view
