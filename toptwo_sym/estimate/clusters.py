"""The estimator π̂(1) of (4.11) for ρ₀, the probability that a cluster of extremes has size one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from .blocks import disjoint_top_two
from .runs import Runs

_TOO_FEW = "too few blocks to estimate rho0; give rho0, or smaller blocks for it"


def pi_hat(series: ArrayLike, block_size: int) -> float:
    """π̂(1) from disjoint blocks of size r′. It can exceed 1; the paper's ρ̂₀ is min(π̂(1), 1).

    Args:
        series: the values, in time order.
        block_size: r′, the number of values in a block.
    """
    blocks = disjoint_top_two(series, block_size)
    if len(blocks) < 2:
        raise InputError(_TOO_FEW)
    maxima, seconds = np.sort(blocks.largest), np.sort(blocks.second_largest)
    hits = maxima.searchsorted(maxima).sum() - maxima.searchsorted(seconds).sum()
    return 4 * int(hits) / (len(blocks) * (len(blocks) - 1))


def weighted_pi_hat(blocks: Runs, copies: Floats | None = None) -> Any:
    """π̂(1) from the top two of disjoint blocks: 4 times the share of pairs with Sⱼ ≤ Mᵢ < Mⱼ.

    `copies` says how often each block occurs, with one row for each resample; it defaults to the
    weights. Two copies of one block could never count, so they do not form a pair.

    Args:
        blocks: the top two of the disjoint blocks.
        copies: how often each block occurs in each resample.
    """
    copies = blocks.weight if copies is None else copies
    pairs = copies.sum(axis=-1) ** 2 - np.vecdot(copies, copies)
    if not pairs.all():
        raise InputError(_TOO_FEW)
    order = blocks.largest.argsort()
    maxima, copies = blocks.largest[order], copies.take(order, axis=-1)
    below = copies.cumsum(axis=-1) - copies  # at the first of equal maxima: the copies below them
    hits = below.take(maxima.searchsorted(maxima), axis=-1)
    hits -= below.take(maxima.searchsorted(blocks.second_largest[order]), axis=-1)
    return 4 * np.vecdot(copies, hits) / pairs
