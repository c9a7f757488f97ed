"""The joint law of two overlapping windows, simulated from the Poisson cluster limit."""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..model import Rho
from ..processes import checks, cluster_ratios
from .measurement import COMPARISONS, FALSE_ALARM_RATE, Measurement

MAX_CLUSTERS = 10_000_000


def window_probability(
    levels: Sequence[float],
    shift: float,
    rho: Rho | str = "iid",
    alpha: float = 1,
    *,
    draws: int = 200_000,
    seed: checks.Seed = 0,
) -> Measurement:
    """K(x, y, x̃, ỹ) of Lemma B.6, for the windows [0, 1] and [ζ, 1 + ζ] with ζ = `shift`.

    `levels` is (x, y, x̃, ỹ). Any of them may be `math.inf`; the lemma's cases have two that are.

    Args:
        levels: (x, y, x̃, ỹ).
        shift: ζ, from 0 to 1.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        alpha: the Fréchet shape α.
        draws: the number of simulated pairs of windows.
        seed: the seed of the random numbers.
    """
    if len(levels) != 4 or not all(level > 0 for level in levels):
        raise InputError("levels must be four positive numbers, such as (2, inf, inf, 1)")
    shift = checks.real_number("shift", shift, 0, 1)
    draws = checks.whole_number("draws", draws, 1000, MAX_CLUSTERS)
    with np.errstate(over="ignore"):
        bounds = np.array(levels, dtype=float) ** -checks.shape(alpha)
    expected_clusters = draws * (1 + shift) * bounds.max()
    if expected_clusters > MAX_CLUSTERS:
        raise InputError(f"levels this low need over {MAX_CLUSTERS:,} clusters; use fewer draws")

    # In U = X^-α, the leaders of clusters are a unit Poisson process, and a follower is at U/ζ.
    random = checks.generator(seed)
    clusters = random.poisson(expected_clusters)
    draw = random.integers(draws, size=clusters)
    time = random.uniform(0, 1 + shift, clusters)
    leader = random.uniform(0, bounds.max(), clusters)
    ratio = cluster_ratios(rho, random.random(clusters))

    below = np.ones(draws, dtype=bool)
    for index, bound in enumerate(bounds):
        if not bound:  # an infinite level, which nothing exceeds
            continue
        inside = time < 1 if index < 2 else time > shift
        leaders, followers = (draw[inside & (leader < bound * factor)] for factor in (1, ratio))
        below &= np.bincount(np.r_[leaders, followers], minlength=draws) <= index % 2
    frequency = below.mean()
    # The normal approximation fails for rare events; this many hits can be missed by chance.
    missed = math.log(2 * COMPARISONS / FALSE_ALARM_RATE)
    return Measurement(
        frequency, np.sqrt(frequency * (1 - frequency) / draws), np.array(missed / draws)
    )
