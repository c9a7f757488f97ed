"""How the kernels are compiled, and the one array type that they read.

Numba's cache notices edits only in a kernel's own file, so no kernel calls one in another file.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first use, serial and without the GIL, and cache where a folder is writable."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither the package's folder nor the user's cache is writable
            return numba.njit(**options)(function)

    return decorate


def read_only(values: ArrayLike, dtype: type = np.float64) -> NDArray[Any]:
    """A contiguous read-only view, so that every input meets the same compiled code."""
    array: NDArray[Any] = np.ascontiguousarray(values, dtype)
    view = array.view() if array.flags.aligned else array.copy()
    view.setflags(write=False)
    return view
