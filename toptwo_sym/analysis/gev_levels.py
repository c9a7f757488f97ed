"""The leading answer: the GEV fit of a record, in the user's own sign and periods.

The fit is to the maxima of blocks, and for minima to the negated values. With dates, a year's
maximum is that of its blocks, taken as independent.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_floats
from ..errors import InputError, shorten
from ..estimate.gev import GevFit, fit_gev_sample
from .samples import Samples

PERIOD = 100  # for which `analyse` chooses m, and quotes levels in its warnings
MAX_PERIOD = 1e9
MOST_AT_ZERO = 0.1  # as a share of the blocks


@dataclass(frozen=True, eq=False, repr=False)
class GevLevels:
    """Return levels and periods from the GEV law. Periods count years wherever there are dates.

    For minima, the T-year level is what a year's minimum falls below once in T years.

    Args:
        samples: the record, cut into blocks.
        asked_top: m, or `auto`.
        floor: 0 for a quantity that cannot be negative.
        period: the return period of the level for which m is chosen.
        disjoint: whether to fit the disjoint blocks, not the sliding ones.
    """

    samples: Samples
    asked_top: int | str = "auto"
    floor: float = -np.inf  # 0 for a quantity that cannot be negative
    period: float = PERIOD  # of the level for which m is chosen
    disjoint: bool = False  # fit the disjoint blocks, not the sliding ones
    _others: dict[float, "GevLevels"] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        law = f"location={self.location:.5g}, scale={self.scale:.5g}, xi={self.xi:.3f}"
        return f"GevLevels({law}, top={self.top})"

    @cached_property
    def fit(self) -> GevFit:
        """The fit behind these figures: to one block, and for minima to the negated values."""
        if self._at_zero > MOST_AT_ZERO * self.samples.kept.sum():
            raise InputError(self._zeros())
        period = float(self._in_blocks(self.period))
        sample = self.samples.disjoint_sample() if self.disjoint else self.samples.top_sample()
        sample = replace(sample, sign=self.samples.sign)
        return fit_gev_sample(sample, self.asked_top, period=period)

    @cached_property
    def plain(self) -> "GevLevels":
        """The usual fit to the maxima of disjoint blocks, such as annual maxima."""
        return replace(self, asked_top=1, disjoint=True)

    @property
    def location(self) -> float:
        return float(self.samples.sign * self.fit.location)

    @property
    def scale(self) -> float:
        return float(self.fit.scale)

    @property
    def xi(self) -> float:
        """Positive for a heavy tail, which for minima is the lower one."""
        return float(self.fit.xi)

    @property
    def top(self) -> int:
        """m, the number of each block's extremes that enter the fit."""
        return int(self.fit.top)

    @property
    def reason(self) -> str:
        """Why this m."""
        return self.fit.reason

    def aimed_at(self, period: float) -> "GevLevels":
        """With m chosen for the level of this period."""
        if period == self.period or self.asked_top != "auto":
            return self
        return self._others.setdefault(period, replace(self, period=period))

    def return_level(self, period: ArrayLike = PERIOD) -> Any:
        return _plain(np.maximum(self._level(period), self.floor))

    def return_period(self, event: ArrayLike) -> Any:
        level = self.samples.sign * as_floats("the event", event)
        return _plain(self._in_periods(self.fit.return_period(level)))

    def conf_int(self, period: ArrayLike = PERIOD, level: float = 0.95) -> tuple[Any, Any]:
        """The lower and the upper limit of the return level, as arrays for several periods.

        A limit that the record does not bound is infinite.
        """
        if (periods := as_periods(period)).ndim:
            low, high = self.band(periods.ravel(), level).reshape(2, *periods.shape)
            return low, high
        low, high = self._limits(float(periods), level)
        return max(low, self.floor), max(high, self.floor)

    def band(self, periods: ArrayLike, level: float = 0.95) -> Floats:
        """The lower and the upper limit at each period."""
        periods = np.atleast_1d(as_periods(periods))
        return np.transpose([self.conf_int(period, level) for period in periods])

    def period_conf_int(self, event: float, level: float = 0.95) -> tuple[float, float]:
        low, high = self._in_periods(self.fit.period_conf_int(self.samples.sign * event, level))
        return float(low), float(high)

    @property
    def levels_by_top(self) -> dict[int, float]:
        """The level of `period` for each m that `auto` weighed."""
        levels = {it.top: self.samples.sign * it.level for it in self.fit.candidates}
        return {top: max(float(level), self.floor) for top, level in levels.items()}

    def cautions(self, period: float, level: float | None = None) -> Iterator[str]:
        """What bears on the level of a period, and on its interval if `level` is given."""
        yield from self.fit.warnings
        if self._at_zero > (self.samples.sign > 0):  # one dry block is named as a suspect
            yield self._zeros()
        lowest = {"level": self._level(period)}
        if level is not None:
            lowest["lower limit"] = self._limits(period, level)[0]
        if below := [f"the {name} is {it:.4g}" for name, it in lowest.items() if it < self.floor]:
            yield (
                "the GEV law reaches below zero, where the record never does, so 0 is shown; "
                f"if the quantity can be negative, {' and '.join(below)}"
            )

    def _level(self, period: ArrayLike) -> Any:
        return self.samples.sign * self.fit.return_level(self._in_blocks(period))

    def _limits(self, period: float, level: float) -> list[float]:
        limits = self.fit.conf_int(float(self._in_blocks(period)), level)
        return sorted(float(self.samples.sign * limit) for limit in limits)

    def _in_blocks(self, period: ArrayLike) -> Floats:
        return _rescaled(as_periods(period), 1 / (self.samples.blocks.per_year or 1))

    def _in_periods(self, blocks: ArrayLike) -> Floats:
        return _rescaled(np.asarray(blocks, float), self.samples.blocks.per_year or 1)

    @cached_property
    def _at_zero(self) -> int:
        return int((self.samples.observed.largest == 0).sum()) if self.floor == 0 else 0

    def _zeros(self) -> str:
        count, total = self._at_zero, int(self.samples.kept.sum())
        found = f"{count} of the {total} blocks"
        if self.samples.sign > 0:
            return f"{found} hold only zeros, unlike any GEV law; give a larger `block_size`"
        return (
            f"{found} reach 0, so the level of any period beyond {total / count:.1f} blocks "
            "is 0; no GEV law describes minima that stop there"
        )


def attempt(levels: GevLevels) -> tuple[GevLevels | None, str]:
    """The levels, or why the law cannot be fitted."""
    try:
        return levels if levels.fit else None, ""
    except InputError as error:
        return None, str(error)


def as_periods(period: ArrayLike) -> Floats:
    periods = as_floats("the return period", period)
    if not ((periods > 1) & (periods <= MAX_PERIOD)).all():
        raise InputError(
            f"the return period must be above 1 and at most {MAX_PERIOD:,.0f}, "
            f"not {shorten(period)}"
        )
    return periods


def _rescaled(period: Floats, count: float) -> Floats:
    """The period of the same level for the maximum of `count` blocks."""
    if count == 1:
        return period
    with np.errstate(divide="ignore"):
        return np.abs(1 / np.expm1(count * np.log1p(-1 / period)))


def _plain(values: Any) -> Any:
    return values + 0.0 if np.ndim(values) else float(values) + 0.0
