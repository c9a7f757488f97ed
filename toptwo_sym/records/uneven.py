"""Readings within the day that keep to no one step: tides, or a station that changed its schedule.

Each day's extreme puts them on an even grid, and leaves the extreme of every year as it is.
"""

import numpy as np
import pandas as pd

from .calendars import Times
from .clocks import DAY, usual_step

PERIOD = 30  # days over which a step is judged
LEAST_DAYS = 25  # of a period that must have readings
LEAST_PERIODS = 2  # in which a step must hold


def unevenness(times: Times) -> tuple[str, int] | None:
    """How sorted readings of nearly every day are uneven, and the position that shows it."""
    gaps, days = np.diff(times), times.astype("M8[D]").view(np.int64)
    if not len(gaps) or (gaps == gaps[0]).all():
        return None
    dates = days[np.diff(days, prepend=days[0] - 1) > 0]
    if len(times) - len(dates) < PERIOD or len(dates) < PERIOD or np.median(np.diff(dates)) > 1:
        return None
    step = usual_step(times)
    if (gaps != step).sum() >= LEAST_DAYS and (change := _change_of_step(gaps, days, dates)):
        return change
    if step < 0.9 * DAY and (astray := (gaps % step).astype(bool)).any():
        usual = _spell(np.median(gaps))
        return f"the readings are about {usual} apart, but leave that step", int(
            astray.argmax()
        ) + 1
    return None


def daily_extremes(series: pd.Series, sign: int) -> pd.Series:
    """The largest value of each day or, with a sign of −1, the smallest."""
    return sign * (sign * series).groupby(series.index.normalize()).max()


def _change_of_step(
    gaps: np.ndarray, days: np.ndarray, dates: np.ndarray
) -> tuple[str, int] | None:
    """The step of a period is the lowest decile of its gaps, which missing values do not move."""
    periods = (days[:-1] - days[0]) // PERIOD
    steps = pd.Series(gaps.view(np.int64)).groupby(periods).quantile(0.1, interpolation="lower")
    steps = steps[np.bincount((dates - days[0]) // PERIOD)[steps.index] >= LEAST_DAYS]
    steps = steps[steps.map(steps.value_counts()) >= LEAST_PERIODS]
    if steps.empty:
        return None
    others = steps[np.abs(np.log(steps / steps.iloc[0])) > np.log(1.4)]  # more than jitter
    if others.empty:
        return None
    before, after = (_spell(np.timedelta64(int(part.iloc[0]), "s")) for part in (steps, others))
    start = int(periods.searchsorted(others.index[0]))
    return f"the step between readings changes from {before} to {after}", start


def _spell(step: np.timedelta64) -> str:
    hours, seconds = divmod(int(step / np.timedelta64(1, "s")), 3600)
    parts = ((hours, "h"), (seconds // 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
