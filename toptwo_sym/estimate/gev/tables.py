"""A user's table of the largest values of blocks."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ..checks import as_floats
from ..compiling import Floats


def as_table(values: ArrayLike) -> Floats:
    """Falling rows, padded with NaN."""
    table = as_floats("the table", values)
    if table.ndim not in (1, 2) or not table.size or np.isinf(table).any():
        raise InputError("the table must have rows of finite values")
    table = -np.sort(-table.reshape(len(table), -1), axis=1)
    return table[~np.isnan(table[:, 0])]
