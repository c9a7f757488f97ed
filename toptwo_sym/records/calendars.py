"""The calendars of climate models, in which every year is as long as any other.

A time on such a calendar is held as a `datetime64` that counts the calendar's own days from
1970. Differences of these times are right, and only the calendar can tell their dates.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

Times = NDArray[np.datetime64]


@dataclass(frozen=True)
class Calendar:
    month_lengths: tuple[int, ...]

    @property
    def days(self) -> int:
        return sum(self.month_lengths)

    def first_days(self, months: Times) -> Times:
        years, month = np.divmod(months.astype(np.int64), 12)
        days: Times = (years * self.days + self._starts[month]).astype("M8[D]")
        return days

    def months(self, times: Times) -> Times:
        years, day = np.divmod(times.astype("M8[D]").astype(np.int64), self.days)
        months: Times = (12 * years + self._starts.searchsorted(day, "right") - 1).astype("M8[M]")
        return months

    def spell(self, time: Any) -> str:
        """A time as NumPy would write it."""
        month, day = self.months(time), time.astype("M8[D]")
        number = (day - self.first_days(month)).astype(int) + 1
        return f"{month}-{number:02}{str(time).removeprefix(str(day))}"

    @property
    def _starts(self) -> NDArray[np.int64]:
        return np.cumsum((0, *self.month_lengths[:-1]))


DAYS_360 = Calendar((30,) * 12)
NO_LEAP = Calendar((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31))
ALL_LEAP = Calendar((31, 29, *NO_LEAP.month_lengths[2:]))
_CF_NAMES = {"360_day": DAYS_360, "noleap": NO_LEAP, "all_leap": ALL_LEAP}
_ISO = r"^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|30)(?:[ T](\d\d):(\d\d)(?::(\d\d))?)?$"


def model_times(index: Any) -> tuple[Times, Calendar | None] | None:
    """The times in a pandas index of cftime dates, or of ISO dates with a 30 February."""
    if len(index) and hasattr(index[0], "calendar"):
        return _from_cftime(index)
    if index.inferred_type == "string" and "-02-30" in "".join(index.dropna()):
        fields = index.str.extract(_ISO).astype(float)
        if fields[0].notna().all():
            return _from_fields(fields.fillna(0).to_numpy(np.int64), DAYS_360), DAYS_360
    return None


def without_leap_days(times: Times) -> tuple[Times, Calendar | None]:
    """Ordinary times, on the no-leap calendar if they always step over 29 February."""
    days = times.astype("M8[D]")
    years = np.arange(days.min().astype("M8[Y]"), days.max().astype("M8[Y]") + 1)
    ends = (years.astype("M8[M]") + 2).astype("M8[D]") - 1
    leap_days = ends[ends - years == np.timedelta64(59, "D")].view(np.int64)
    before, on, after = np.isin(leap_days + np.c_[[-1, 0, 1]], days.view(np.int64))
    if on.any() or (before & after).sum() < 2:
        return times, None
    months = times.astype("M8[M]")
    return times + (NO_LEAP.first_days(months) - months.astype("M8[D]")), NO_LEAP


def _from_cftime(index: Any) -> tuple[Times, Calendar | None]:
    if len(names := {getattr(date, "calendar", None) for date in index}) > 1:
        raise InputError("the dates of the series are not all on one calendar")
    calendar = _CF_NAMES.get(str(names.pop()))
    fields = np.array(
        [
            (it.year, it.month, it.day, it.hour, it.minute, round(it.second + it.microsecond / 1e6))
            for it in index
        ]
    )
    return _from_fields(fields, calendar), calendar


def _from_fields(fields: NDArray[np.int64], calendar: Calendar | None) -> Times:
    year, month, day, hour, minute, second = fields.T
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = (calendar.first_days(months) if calendar else months.astype("M8[D]")) + (day - 1)
    if not calendar and (late := days.astype("M8[M]") != months).any():
        raise InputError(
            f"{months[late][0]}-{day[late][0]} is no Gregorian date; convert the Julian calendar"
        )
    times: Times = days.astype("M8[s]") + (3600 * hour + 60 * minute + second)
    return times
