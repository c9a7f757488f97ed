"""A test of the Fréchet model, from the top two of disjoint blocks.

A block's maximum has the law exp(−Λ), and the model says that log x is a straight line in
−log Λ(x). Among GEV laws the line bends unless the location is the scale over ξ. Λ is estimated
from ranks alone, by the Nelson-Aalen sum of the cluster-weighted likelihood: going down the pooled
values, a maximum counts ρ₀, a second largest value counts 1, and a block is at risk until it has
given both. Scaled by Λ and by the blocks at risk, the spacings of log x then have one mean
throughout. The statistic is their trend.

No power and no scaling of the values changes it, so in the limit model its law depends only on k
and, a little, on ρ. It is nearly normal, and `normal_score` takes out most of what is not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimate import Runs, weighted_pi_hat

SIZE = 0.05
LEAST_BLOCKS = 10
# Fitted to the limit model by `python benchmarks/frechet_model.py --calibrate`.
CALIBRATION = (-1.36, 1.63, 0.87, 0.12, 0.34, -0.55, 0.09)


@dataclass(frozen=True)
class FrechetTest:
    """`statistic` is standard normal under the model, and negative where the tail is lighter."""

    statistic: float

    @property
    def p_value(self) -> float:
        """Two-sided. Below 0.001 it is only an order of magnitude."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @property
    def rejected(self) -> bool:
        return self.p_value < SIZE

    @property
    def direction(self) -> str:
        """Whether the tail is `lighter` or `heavier` than that of the fitted Fréchet law."""
        return "lighter" if self.statistic < 0 else "heavier"

    @property
    def warning(self) -> str:
        """Empty unless the model is rejected."""
        if not self.rejected:
            return ""
        chance = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.3f}"
        error = "high" if self.direction == "lighter" else "low"
        return (
            f"the Fréchet model is rejected ({chance}): the record is {self.direction}-tailed than "
            f"its fits, whose return levels may be far too {error}"
        )

    def to_dict(self) -> dict[str, Any]:
        names = ("statistic", "p_value", "rejected", "direction")
        return {name: getattr(self, name) for name in names}


def frechet_test(blocks: Runs) -> FrechetTest:
    """Test the top two of disjoint blocks. For maxima alone, give them as both statistics."""
    if len(blocks) < LEAST_BLOCKS or (blocks.weight != 1).any():
        raise InputError(f"the test of the Fréchet model needs {LEAST_BLOCKS} disjoint blocks")
    largest, second = blocks.largest, blocks.second_largest
    if not ((second > 0) & (second <= largest) & np.isfinite(largest)).all():
        raise InputError("the Fréchet model needs the two largest values of a block to be positive")
    if largest.min() == largest.max():
        raise InputError("the sample is degenerate: all block maxima are equal")
    return FrechetTest(float(normal_score(*spacing_trend(blocks), len(blocks))))


def spacing_trend(blocks: Runs) -> tuple[float, float]:
    """The trend of the scaled spacings, over a rough standard error, and ρ̂₀."""
    count, rho0 = len(blocks), min(float(weighted_pi_hat(blocks)), 1.0)
    logs = np.log(np.concatenate((blocks.largest, blocks.second_largest)))
    falling = np.argsort(-logs, kind="stable")  # a maximum comes before a value that equals it
    closes = falling >= count
    events, at_risk = np.where(closes, 1, rho0), count - closes.cumsum() + closes
    # From here on there is one entry for each spacing, which ends with an event.
    hazard = (events / at_risk).cumsum()[:-1]
    events, at_risk = events[1:], at_risk[1:]
    spacings = -np.diff(logs[falling]) * at_risk * hazard
    height = -np.log(hazard + 0.5 / at_risk)
    height -= events @ height / events.sum()
    error = math.sqrt(events @ height**2) / events.sum()
    return float(spacings @ height / spacings.sum() / error), rho0


def normal_score(trend: Any, rho0: Any, count: int, fitted: Sequence[float] = CALIBRATION) -> Any:
    """Remove the trend's mean, spread and skewness, the last by a cubic that always rises."""
    mean = (fitted[0] + fitted[1] * rho0) / count ** (1 / 3)
    spread = fitted[2] + (fitted[3] + fitted[4] * (1 - rho0)) * rho0 + fitted[5] / math.sqrt(count)
    score, bend = (trend - mean) / spread, fitted[6] / count ** (1 / 4)
    return score + bend * (1 - score**2) + bend**2 * score**3 / 3
