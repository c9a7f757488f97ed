"""The exact laws of a block of the ARMAX series. These are ours: the paper only simulates it.

Xₜ = max(β Xₜ₋₁, b Zₜ), where b = 1 − β is both ρ₀ and the extremal index, and ρ is `kink:b`.
With Pareto margins, the scale of a block of r values is σ_r^α = b·r.
"""

import sympy as sp

from .symbols import block_size, rho0

EFFECTIVE_SIZE = 1 + (block_size - 1) * rho0
"""The maximum of a block has the law of that of so many independent values."""


def armax_survival(rank: int, tail: sp.Expr) -> sp.Expr:
    """The exact P(statistic ≤ x) in r ≥ 2 values, where `tail` is the chance that one exceeds x.

    A block has r independent sources, X₁ and bZ₂ to bZ_r. Each stays below x with the chance
    (1 − tail)^weight, where its weight is 1 or b. A source above x/β lifts the next value too. So
    exactly one value exceeds x if one source lies in (x, x/β], or the last one anywhere above x,
    and all others stay below x.
    """
    below = 1 - tail

    def odds(weight: sp.Expr, decay: sp.Expr) -> sp.Expr:
        """Of a source in (x, x/decay], against one below x."""
        return below ** (weight * (decay - 1)) - 1

    first, middle, last = odds(sp.S.One, 1 - rho0), odds(rho0, 1 - rho0), odds(rho0, sp.S.Zero)
    one_exceeds = first + (block_size - 2) * middle + last
    return below**EFFECTIVE_SIZE * (1 if rank == 1 else 1 + one_exceeds)


def scaled_armax_survival(rank: int, level: sp.Expr) -> sp.Expr:
    """P(U ≥ level) or P(V ≥ level) in such a block, with Pareto margins."""
    return armax_survival(rank, level / (rho0 * block_size))
