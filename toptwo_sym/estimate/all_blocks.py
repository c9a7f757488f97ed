"""The all-block-maxima estimator of Oorschot and Zhou, as Section 6 uses it."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, require_finite
from ..errors import InputError
from .checks import as_block_size, as_positive, as_series
from .frechet import Frechet
from .likelihood import fit_max
from .runs import Runs

SMALLEST_WEIGHT = 1e-250  # relative to the first; smaller ones would underflow in the score


def fit_all_block_maxima(
    series: ArrayLike,
    block_size: int,
    *,
    extremal_index: float = 1.0,
    truncation: float | None = None,
) -> Frechet[float]:
    """Fit the maxima of all C(n, r) subsets, and multiply the scale by θ^(1/α).

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
        extremal_index: θ, for the all-block-maxima estimator.
        truncation: the constant to which smaller block statistics are raised.
    """
    series = as_series(series)
    block_size = as_block_size(block_size, len(series))
    extremal_index = as_positive("the extremal index", extremal_index, most=1)
    require_finite(series)
    ascending = np.sort(series)
    if truncation is None and ascending[block_size - 1] <= 0:
        raise InputError(
            f"{block_size} or more values are not positive, so some subset's maximum is not; "
            "set a truncation constant"
        )
    weight = _weights(len(series), block_size)
    maxima = ascending[-len(weight) :]
    plain = fit_max(Runs(maxima, maxima, weight).truncated(truncation))
    return Frechet(plain.shape, plain.scale * extremal_index ** (1 / plain.shape))


@lru_cache(maxsize=2)
def _weights(length: int, block_size: int) -> Floats:
    """C(n − i, r − 1) / C(n − 1, r − 1) for the i-th largest value, smallest value first."""
    ratios = 1 - (block_size - 1) / np.arange(length - 1, block_size - 1, -1)
    with np.errstate(under="ignore"):
        weight = np.concatenate(([1.0], np.cumprod(ratios)))
    return weight[weight >= SMALLEST_WEIGHT][::-1].copy()
