"""Two laws of `model`, computed afresh from the processes that generate them."""

from itertools import product
from typing import Any

from mpmath import mp

from ..model import Rho, symbols
from .grid import in_mpmath, to_digits


def _lone_leaders(rho: Rho, low: Any, high: Any, level: Any) -> Any:
    """The rate of clusters whose leader is in (low, high) and whose follower misses `level`.

    Leaders are a unit Poisson process. The follower of w is w/ζ, and P(ζ ≤ t) = −ρ'(t).
    """
    total, at_zero = mp.zero, {symbols.rho0: rho.rho0}
    for start, end, body in rho.pieces:
        span = (
            max(low, level * in_mpmath(start, at_zero)),
            min(high, level * in_mpmath(end, at_zero)),
        )
        slope = body.diff(symbols.eta)
        if span[0] < span[1]:
            total -= mp.quad(
                lambda w, f=slope: in_mpmath(f, {**at_zero, symbols.eta: w / level}), span
            )
    return total


@to_digits
def window(rank_a: int, rank_b: int, a: Any, b: Any, shift: Any, rho: Rho, digits: int) -> Any:
    """P(A ≥ a, B ≥ b) for blocks that are `shift` apart, from the Poisson cluster limit.

    Args:
        rank_a: the rank of the statistic A in its block.
        rank_b: that of B.
        a: the level for A, on the scale x^−α.
        b: that for B.
        shift: the distance between the blocks' starts, over their length.
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    if a > b:
        return window(rank_b, rank_a, b, a, shift, rho, digits)
    # Rates of the clusters that put one exceedance into A alone, into B alone, or into both.
    in_a = shift * _lone_leaders(rho, 0, a, a)
    in_b = shift * _lone_leaders(rho, 0, b, b) + (1 - shift) * _lone_leaders(rho, a, b, b)
    in_both = (1 - shift) * _lone_leaders(rho, 0, a, b)
    allowed = (
        (i, j, k) for i, j, k in product((0, 1), repeat=3) if i + k < rank_a and j + k < rank_b
    )
    return mp.exp(-b - shift * a) * mp.fsum(in_a**i * in_b**j * in_both**k for i, j, k in allowed)


@to_digits
def mori_law(rank: int, tail: Any, size: Any, rho0: Any, digits: int) -> Any:
    """P(statistic ≤ x) in Example 4.12, by stepping through the series; `tail` is x^-α.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest.
        tail: x^−α.
        size: the block size.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
        digits: how many significant digits to compute.
    """
    if not (mp.isint(size) and size <= 10_000):
        return mp.nan
    # What one Z does: (it lifts its own ξ, it lifts the next, chance).
    moves = ((0, 0, 1 - tail), (0, 1, rho0 * tail), (1, 1, (1 - rho0) * tail))
    states = {(0, 0): 1 - tail, (0, 1): tail}  # (exceedances so far, the next ξ is lifted)
    for _ in range(int(size)):
        following = dict.fromkeys(product(range(rank), (0, 1)), mp.zero)
        for ((count, lifted), chance), (own, lifts, step) in product(states.items(), moves):
            if count + (lifted or own) < rank:
                following[count + (lifted or own), lifts] += chance * step
        states = following
    return mp.fsum(states.values())
