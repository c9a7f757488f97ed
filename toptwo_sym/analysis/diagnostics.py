"""Checks of the Fréchet model: the weight of the tail, quantiles, and other block sizes."""

import math
from contextlib import suppress

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..estimate import Fit, Frechet
from .fits import fit_five
from .samples import Samples

LEAST_BLOCKS = 10


def gev_shape(maxima: Floats) -> tuple[float, float]:
    """ξ of a generalised extreme value law by L-moments, and its standard error at ξ = 0.

    The approximation and the variance are those of Hosking, Wallis and Wood (1985).
    """
    ordered, count = np.sort(maxima), len(maxima)
    first = np.arange(count) / (count - 1)
    second = first * (np.arange(count) - 1) / (count - 2)
    b0, b1, b2 = ordered.mean(), (first * ordered).mean(), (second * ordered).mean()
    c = (2 * b1 - b0) / (3 * b2 - b0) - math.log(2) / math.log(3)
    return float(-7.859 * c - 2.9554 * c**2), math.sqrt(0.5633 / count)


def quantiles(law: Frechet[float], count: int, rho0: float = 0) -> Floats:
    """Quantiles at i/(count + 1) of a block's second largest value; `rho0=0` gives the largest.

    With v = (y/σ)^−α, the distribution function is exp(−v) (1 + ρ₀ v).
    """
    target = -np.log(np.arange(1, count + 1) / (count + 1))
    v = 2 * target + 3  # above the root of a convex function, so Newton's steps fall towards it
    for _ in range(40):
        v -= (v - np.log1p(rho0 * v) - target) / (1 - rho0 / (1 + rho0 * v))
    return law.scale * v ** (-1 / law.shape)


def fits_by_block_size(samples: Samples, rho0: float) -> dict[int, dict[str, Fit]]:
    """The five fits from a quarter to four times the block size, with one ρ₀."""
    size, result = samples.blocks.size, {}
    factors = [1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 3, 4]
    for other in sorted({max(2, round(size * factor)) for factor in factors}):
        resized = Samples(samples.blocks.resized(other), samples.coverage, samples.truncation)
        resized = samples if other == size else resized
        if resized.kept.sum() >= LEAST_BLOCKS:
            with suppress(InputError):  # short blocks may be dry
                result[other] = fit_five(resized, rho0)
    return result
