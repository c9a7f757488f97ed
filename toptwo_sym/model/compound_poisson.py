"""The limit law of a block's m largest values, one at a time. This is ours, not the paper's.

Let G be the law of the block maximum. On the scale v = −log G(x), clusters of exceedances arrive
at rate 1 and have the size i with chance π(i), so the count N(v) is compound Poisson. The value
of rank j lies at the level Tⱼ where N first reaches j. For j ≤ 2 this is `laws.survival`.
"""

from functools import cache

import sympy as sp

from .gev import MAX_TOP
from .symbols import v

SIZES = sp.symbols(f"pi1:{MAX_TOP}", real=True)
"""π(1) to π(9). A larger cluster fills all ten ranks, whatever its size."""


@cache
def _total_chance(clusters: int, total: int) -> sp.Expr:
    """The chance that so many clusters hold `total` values in all."""
    if clusters == 0:
        return sp.Integer(total == 0)
    last = enumerate(SIZES[:total], 1)
    return sp.expand(
        sp.Add(*(chance * _total_chance(clusters - 1, total - i) for i, chance in last))
    )


def count_chance(count: int) -> sp.Expr:
    """P(N(v) = count)."""
    terms = (v**k / sp.factorial(k) * _total_chance(k, count) for k in range(count + 1))
    return sp.exp(-v) * sp.Add(*terms)


def rank_survival(rank: int) -> sp.Expr:
    """P(T > v) for the value of this rank, which is P(N(v) < rank)."""
    return sp.Add(*map(count_chance, range(rank)))
