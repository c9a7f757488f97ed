"""Exact draws from the Fréchet-Welsch law (2.5), for any ρ."""

import numpy as np

from ..model import Rho, parse_rho
from . import checks

BISECTIONS = 52


def cluster_ratios(rho: Rho | str, uniform: np.ndarray) -> np.ndarray:
    """ζ of Example 4.12, with distribution function −ρ', from uniform values in [0, 1).

    At α = 1, ζ is the ratio of the second largest to the largest value of a cluster.

    Args:
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        uniform: the uniform values.
    """
    rho = parse_rho(rho)
    rho0 = float(rho.rho0)
    if rho0 == 1 or rho.family == "kink":
        return np.full(uniform.shape, 1 - rho0)
    if rho.family == "linear":
        return (uniform >= rho0).astype(float)
    if rho.family == "power":
        return uniform ** (rho0 / (1 - rho0))
    ratios = np.zeros(uniform.shape)
    for bit in 0.5 ** np.arange(1, BISECTIONS + 1):
        ratios += bit * (-rho.slopes(ratios + bit) <= uniform)
    return ratios


def frechet_welsch(
    size: int, rho: Rho | str = "iid", alpha: float = 1, seed: checks.Seed = None
) -> tuple[np.ndarray, np.ndarray]:
    """Independent pairs from W(ρ, α, 1), as (largest, second largest).

    The second largest value belongs to the cluster of the largest, or leads the next cluster.

    Args:
        size: the number of pairs.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
        seed: the seed of the random numbers.
    """
    size = checks.whole_number("size", size, 1, checks.MAX_LENGTH)
    power, random = 1 / checks.shape(alpha), checks.generator(seed)
    first, gap = random.standard_exponential((2, size))
    largest = 1 / first
    second = np.maximum(cluster_ratios(rho, random.random(size)) * largest, 1 / (first + gap))
    return (largest, second) if power == 1 else (largest**power, second**power)
