"""Intervals of a GEV fit: the values that a calibrated profile likelihood test accepts.

The signed root of twice the fall in ℓ is compared with a normal law whose mean and variance come
from `Calibration`. A return period's interval inverts the same test as a return level's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ...arrays import Floats, as_floats
from ...errors import InputError
from .calibration import Calibration
from .diagnosis import ABRUPT_END
from .law import Gev
from .likelihood import Terms
from .profile import LEAST_XI, SHAPE, reduced_level, walk

LONGEST_PERIOD = 1e15
_FARTHEST = 40.0  # asinh of a level in scales, or ξ: a limit beyond it is infinite
_VARIATES = (-3.0, 36.0)  # of the periods 1 + 2e-9 and 4e15, beyond which a limit is 1 or infinite


@dataclass(frozen=True, eq=False)
class Profile:
    """The likelihood of `terms` around its maximum `law`. Each value is in `overlap` blocks.

    A `side` is −1 for the lower limit and 1 for the upper.
    """

    law: Gev
    terms: Terms
    overlap: int
    calibration: Calibration

    def level_limit(self, variate: float, level: float, side: int) -> float:
        """Of the return level at which −log Λ is `variate`."""
        xi = self.law.xi
        root = self._root(level_slope(variate, xi), level, side)
        # A short period's level is too near the location, so take that of a shorter block.
        lowered = min(variate - 1, 0.0)
        location = self.law.location + self.law.scale * reduced_level(lowered, xi)[0]
        scale = self.law.scale * math.exp(xi * lowered)
        terms = self._standardised(location, scale, math.exp(-lowered))
        end = side * max(_FARTHEST, 2 * xi * variate)
        found, reached = walk(terms, xi, variate - lowered, root, end)
        return location + scale * math.sinh(_settled(found, reached, root, side))

    def xi_limit(self, level: float, side: int) -> float:
        root = self._root(np.array([0.0, 0.0, 1.0]), level, side)
        terms = self._standardised(self.law.location, self.law.scale, 1.0)
        end = _FARTHEST if side > 0 else LEAST_XI
        found, reached = walk(terms, self.law.xi, SHAPE, root, end)
        return _settled(found, reached, root, side)

    def period_limit(self, value: float, level: float, side: int) -> float:
        """The period at which the other limit of the return level passes through `value`."""
        number = as_floats("the value", value)
        if number.ndim or not np.isfinite(number):
            raise InputError("the value must be one finite number")

        def excess(variate: float) -> float:
            return math.asinh((self.level_limit(variate, level, -side) - value) / self.law.scale)

        near = period_variate(np.clip(self.law.return_period(value), 1.1, 1e4))
        variate = _crossing(excess, near, *_VARIATES)
        return math.inf if variate == math.inf else -1 / math.expm1(-math.exp(-max(variate, -9)))

    def _root(self, slope: Floats, level: float, side: int) -> float:
        """The size of the signed root at a limit. The estimate always stays inside."""
        share = as_floats("the confidence level", level)
        if share.ndim or not 0 < share < 1:
            raise InputError("the confidence level must be one number between 0 and 1")
        if self.law.xi <= LEAST_XI:
            raise InputError(f"there is no interval at ξ ≤ {LEAST_XI}; {ABRUPT_END}")
        mean, spread = self.calibration.moments(slope / np.abs(slope).max())
        half = -spread * NormalDist().inv_cdf((1 - float(share)) / 2)
        return max(half - side * mean, half / 2)

    def _standardised(self, location: float, scale: float, rate: float) -> tuple[Floats, ...]:
        values, a, b = self.terms
        return (values - location) / scale, a / self.overlap, b * (rate / self.overlap)


def both_limits(limit: Callable[..., float], *arguments: float) -> tuple[float, float]:
    return float(limit(*arguments, -1)), float(limit(*arguments, 1))


def period_variate(period: float) -> float:
    """−log Λ at the level of this period."""
    periods = as_floats("the return period", period)
    if periods.ndim or not 1 < periods <= LONGEST_PERIOD:
        raise InputError("the return period must be one number above 1 block, and at most 1e15")
    return -math.log(-math.log1p(-1 / float(periods)))


def level_slope(variate: float, xi: float) -> Floats:
    """The gradient of a level in (location, scale, ξ), in the law's own units."""
    z, growth, _ = reduced_level(variate, xi)
    return np.array([1.0, z, z * growth])


def _settled(found: float, reached: float, root: float, side: int) -> float:
    """Where a walk ended, or infinity if the test accepted all that lay on its way."""
    if math.isnan(reached) and side < 0:
        raise InputError(
            "no interval: with so few blocks, the likelihood has no maximum at the lower limit"
        )
    return found if reached == root else side * math.inf


def _crossing(rising: Callable[[float], float], near: float, least: float, most: float) -> float:
    """Where a rising function is zero, or ∓∞ outside the range."""
    here, value = near, rising(near)
    step = -1.0 if value > 0 else 1.0
    while True:
        there = min(max(here + step, least), most)
        if there == here:
            return step * math.inf
        if (other := rising(there)) * step >= 0:
            break
        here, value, step = there, other, 1.5 * step
    while abs(there - here) > 1e-5 and abs(other) > 1e-7:  # false position, the Illinois way
        share = other / (other - value) if math.isfinite(other - value) else 0.5
        middle = there + share * (here - there)
        found = rising(middle)
        here, value = (there, other) if found * other < 0 else (here, value / 2)
        there, other = middle, found
    return there
