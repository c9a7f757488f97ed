"""The laws that the paper defines, on the scale U = X^-α and V = Y^-α.

A statistic is named by its rank: 1 is a block's largest value and 2 its second largest. The
statistic of rank m is at most a level when fewer than m observations exceed that level, and
`exp(-u)` is the chance that none exceeds the level x with u = x^-α.
"""

from functools import cache
from itertools import product

import sympy as sp

from .symbols import alpha, block_size, rho, rho0, sigma, u, v, x, y, zeta


def joint_survival(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """P(U ≥ low, V ≥ high) for low ≤ high: the Fréchet-Welsch law (2.5)."""
    return sp.exp(-high) * (1 + high * rho(low / high))


def survival(rank: int, level: sp.Expr) -> sp.Expr:
    """P(U ≥ level) for rank 1, and P(V ≥ level) for rank 2."""
    return joint_survival(level if rank == 1 else sp.S.Zero, level)


def exceedance_level(value: sp.Expr) -> sp.Expr:
    return (value / sigma) ** -alpha


def distribution_function() -> sp.Expr:
    """H of (2.5), in x and y."""
    return sp.Piecewise(
        (survival(1, exceedance_level(x)), y >= x),
        (distribution_below_diagonal(), True),
    )


def distribution_below_diagonal() -> sp.Expr:
    return joint_survival(u, v).subs({u: exceedance_level(x), v: exceedance_level(y)})


def _exceedances(length: sp.Expr) -> dict[tuple[int, int], sp.Expr]:
    """For a stretch of this length, the chance of i exceedances of u and j ≤ 1 of v ≥ u."""
    none = survival(1, length * v)
    only_lower = joint_survival(length * u, length * v) - none
    return {(0, 0): none, (0, 1): only_lower, (1, 1): survival(2, length * v) - none - only_lower}


@cache
def window_survival(rank_at_u: int, rank_at_v: int) -> sp.Expr:
    """P(A ≥ u, B ≥ v) for u ≤ v, where A and B belong to blocks that are `zeta` apart.

    The blocks share a stretch of length 1 − ζ and have one of length ζ each to themselves.
    In the limit the three stretches are independent. This is K of Lemma B.6.
    """
    total = sp.S.Zero
    for (shared_u, shared_v), chance in _exceedances(1 - zeta).items():
        if shared_u < rank_at_u and shared_v < rank_at_v:
            own_u = survival(rank_at_u - shared_u, zeta * u)
            total += chance * own_u * survival(rank_at_v - shared_v, zeta * v)
    decay = sp.exp(-v - zeta * u)
    return decay * sp.expand(sp.powsimp(sp.expand(total / decay)))


def iid_survival(rank: int, level: sp.Expr) -> sp.Expr:
    """The exact P(statistic ≤ x) in r independent values, where `level` is −r log F(x)."""
    odds = sp.exp(level / block_size) - 1
    return sp.exp(-level) * sum(sp.binomial(block_size, j) * odds**j for j in range(rank))


@cache
def mori_survival(rank: int, tail: sp.Expr) -> sp.Expr:
    """The exact P(statistic ≤ x) in r values of Example 4.12, where `tail` is x^-α ≤ 1.

    ξ_t = max(Z_{t-1}, ζ_t Z_t)^(1/α). Each Z is quiet, or lifts the next ξ above x, or lifts
    its own ξ too. Z_0 can only lift ξ_1, and Z_r only ξ_r, which Z_{r-1} may lift as well.
    """
    quiet, next_only, both = 1 - tail, rho0 * tail, (1 - rho0) * tail
    first = {0: quiet, 1: tail}
    middle = {  # Z_1 to Z_{r-2}
        0: quiet ** (block_size - 2),
        1: (block_size - 2) * next_only * quiet ** (block_size - 3),
    }
    last = {0: quiet * (1 - both), 1: next_only + quiet * both}
    return sp.Add(
        *(
            first[i] * middle[j] * last[k]
            for i, j, k in product((0, 1), repeat=3)
            if i + j + k < rank
        )
    )
