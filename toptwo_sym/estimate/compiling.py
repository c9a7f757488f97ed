"""The one array type that the kernels read."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels import kernel as kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def read_only(values: ArrayLike, dtype: type = np.float64) -> NDArray[Any]:
    """A contiguous read-only view, so that every input meets the same compiled code."""
    array: NDArray[Any] = np.ascontiguousarray(values, dtype)
    view = array.view() if array.flags.aligned else array.copy()
    view.setflags(write=False)
    return view
