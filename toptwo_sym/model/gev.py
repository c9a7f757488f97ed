"""The GEV law, the score of its cluster-weighted likelihood, and the law of two windows.

On the scale v = Λ(x) = −log G(x), a block's m largest values are T₁ ≤ … ≤ Tₘ. If a parameter
moves Λ by h(v), its score is Σ wⱼ h′(Tⱼ) − h(Tₘ). These two sums are the score's *parts*. The
weights are (ρ₀, 1) for m = 2. For m > 2 this module covers independence only, where they are 1.
"""

from functools import cache
from math import factorial

import sympy as sp
from sympy.polys.rings import PolyElement

from .laws import window_survival
from .symbols import rho, rho0, sigma, u, v, x, xi, z, zeta

MAX_TOP = 10
SLOPE_PART, LEVEL_PART = PARTS = (0, 1)

location = sp.Symbol("mu", real=True)
deficit = sp.Dummy("deficit")
"""ρ₀ − ρ(z)."""

TAIL_MEASURE = (1 + xi * (x - location) / sigma) ** (-1 / xi)
QUANTILE = location + sigma * (v**-xi - 1) / xi
"""The x at which Λ(x) = v."""
PARAMETERS = (location, sigma, xi)
STANDARD = {location: sp.S.Zero, sigma: sp.S.One}

WINDOWS = sp.ring([zeta, z, v, deficit, rho0], sp.QQ)[0]


@cache
def level_shift(index: int) -> sp.Expr:
    """h(v) for the location, the scale and ξ, numbered from 1, at location 0 and scale 1.

    >>> level_shift(1)
    v*v**xi
    """
    slope = TAIL_MEASURE.diff(PARAMETERS[index - 1]).subs(x, QUANTILE).subs(STANDARD)
    return sp.expand(sp.expand_log(slope))


def rank_weights(top: int, part: int) -> dict[int, PolyElement]:
    """The weight of each rank in one part of the score, as a member of `WINDOWS`."""
    weights = dict.fromkeys(range(1, top + 1) if part == SLOPE_PART else (top,), WINDOWS.one)
    return weights | {1: WINDOWS(rho0)} if (top, part) == (2, SLOPE_PART) else weights


@cache
def window_polynomial(top: int, lower_part: int, upper_part: int) -> PolyElement:
    """Σ wᵢ wⱼ P(Tᵢ ≥ zv, T′ⱼ ≥ v) over e^(−v(1+ζz)), for two blocks that are ζ apart."""
    lower, upper = rank_weights(top, lower_part), rank_weights(top, upper_part)
    if top > 2:
        return poisson_windows(lower, upper)
    return sum(a * b * _welsch_windows(i, j) for i, a in lower.items() for j, b in upper.items())


def _welsch_windows(*ranks: int) -> PolyElement:
    law = sp.powsimp(window_survival(*ranks) * sp.exp(v + zeta * u))
    return WINDOWS(sp.expand(law.subs(u, z * v).xreplace({rho(z): rho0 - deficit})))


def poisson_windows(lower: dict[int, PolyElement], upper: dict[int, PolyElement]) -> PolyElement:
    """`window_polynomial` under independence, where counts in separate stretches are Poisson."""
    shift, ratio, level = WINDOWS.gens[:3]
    top = max(*lower, *upper)

    def chance(mean: PolyElement, count: int) -> PolyElement:
        return mean**count / factorial(count)

    def own_stretch(weights: dict[int, PolyElement], mean: PolyElement, shared: int) -> PolyElement:
        terms = (w * chance(mean, n) for rank, w in weights.items() for n in range(rank - shared))
        return sum(terms, WINDOWS.zero)

    def upper_block(below: int) -> PolyElement:
        between = (1 - shift) * (1 - ratio) * level
        return sum(
            chance(between, n) * own_stretch(upper, shift * level, below + n)
            for n in range(top - below)
        )

    return sum(
        chance((1 - shift) * ratio * level, n)
        * own_stretch(lower, shift * ratio * level, n)
        * upper_block(n)
        for n in range(top)
    )
