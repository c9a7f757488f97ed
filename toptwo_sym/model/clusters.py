"""The laws behind π̂(1) of (4.11), the estimator of ρ₀.

π̂(1) is 4 times the share of pairs of blocks in which exactly one value of the one exceeds the
maximum of the other. On the scale of `laws`, that is U < U′ ≤ V.
"""

from typing import NamedTuple

import sympy as sp

from .laws import _exceedances, survival
from .symbols import u, v

share, overlap = sp.symbols("c ell", positive=True)
"""r′/r, and the length that a block of r′ values shares with one of r values, over r."""


class Statistic(NamedTuple):
    """A function of `v`, taken at the statistic of this rank in a block of this length."""

    function: sp.Expr
    rank: int
    length: sp.Expr


def influence(length: sp.Expr) -> tuple[Statistic, Statistic]:
    """The two terms of what one block adds to π̂(1): its Hájek projection, up to a constant.

    The block can be either one of a pair, and P(U < U′ ≤ V) + P(U′ < U ≤ V′), given U and V,
    is P(V′ ≥ U) − P(U′ ≥ V).
    """
    return (
        Statistic(4 * survival(2, length * v), 1, length),
        Statistic(-4 * survival(1, length * v), 2, length),
    )


def excess(low: Statistic, high: Statistic, shared: sp.Expr) -> sp.Expr:
    """P(A ≥ u, B ≥ v) − P(A ≥ u) P(B ≥ v) for u ≤ v, where the blocks share a stretch.

    This is `laws.window_survival` for blocks of unequal length.
    """
    joint = sum(
        chance
        * survival(low.rank - at_u, (low.length - shared) * u)
        * survival(high.rank - at_v, (high.length - shared) * v)
        for (at_u, at_v), chance in _exceedances(shared).items()
        if at_u < low.rank and at_v < high.rank
    )
    return joint - survival(low.rank, low.length * u) * survival(high.rank, high.length * v)
