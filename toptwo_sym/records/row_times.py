"""The time of each row of a table, put together from its columns."""

import re

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .clocks import add_clock, clock_seconds, each, hour_seconds, on_one_clock, zone_offsets
from .date_parts import from_parts, hour_number, part_number
from .dates import late_february, parse_dates
from .tables import Table

TOTAL = re.compile(r"(grand )?total|summe|sum|gesamt|mean|average|max(imum)?", re.IGNORECASE)
_FILLER = re.compile(r"\s*-99+(\.[09]+)?\s*")  # on 31 April, in a table with 31 rows a month


def row_times(
    table: Table,
    cells: pd.DataFrame,
    roles: dict[str, int],
    chosen: int,
    spelling: str | None,
    notes: list[str],
) -> tuple[pd.Index, pd.Index]:
    """The lines that have a time, and their times: as ISO text on a 360-day calendar."""
    parts = {role: _stripped(cells[column]) for role, column in roles.items()}
    if "date" in parts:
        dates = parse_dates(parts["date"], spelling)
        if "clock" in parts and spelling and not dates.count():  # one format for both columns
            parts["date"] += " " + parts.pop("clock")
            dates = parse_dates(parts["date"], spelling)
        late = late_february(parts["date"], dates, spelling)
    else:
        year = roles["year"] if "year" in roles else roles["water year"]
        dates, late = _from_parts(parts, table.label(year), notes)
    if _has_360_days(dates, late, cells[chosen]):
        times = _on_360_days(parts, dates, late)
    else:
        times = _with_time_of_day(parts, dates)
    _require_dates(times, parts, cells[chosen], notes)
    times = times.dropna()
    return times.index, pd.Index(times, name="date")


def _stripped(cells: pd.Series) -> pd.Series:
    """As Python's strings, which the parser reads faster than Arrow's."""
    return pd.Series(list(map(str.strip, cells.tolist())), cells.index, dtype=object)


def _from_parts(
    parts: dict[str, pd.Series], year_name: str, notes: list[str]
) -> tuple[pd.Series, pd.DataFrame]:
    """The dates, and the rows past the end of February as in `late_february`."""
    starts, days = from_parts(parts, year_name, notes)
    seconds = (86400 * days.where(days.between(0, 366))).round()
    dates = starts + pd.to_timedelta(seconds, unit="s").dt.as_unit("us")
    period = "M8[Y]" if "doy" in parts else "M8[M]"
    inside = dates.to_numpy().astype(period) == starts.to_numpy().astype(period)
    late = ~inside & (starts.dt.month == 2) & days.isin((28, 29))
    stand_ins = starts[late] + np.timedelta64(27, "D")
    return dates.where(inside), pd.DataFrame({"date": stand_ins, "day": days[late] + 1})


def _with_time_of_day(parts: dict[str, pd.Series], dates: pd.Series) -> pd.Series:
    timed = parts.keys() & {"clock", "hour"}
    if timed and (dates.dropna() == dates.dropna().dt.normalize()).all():
        if "clock" in parts:
            seconds = each(parts["clock"], clock_seconds)
        else:
            minutes = each(parts["minute"], part_number) if "minute" in parts else 0
            seconds = hour_seconds(each(parts["hour"], hour_number), minutes)
        dates = add_clock(dates, seconds)
    if "zone" in parts and dates.count():
        dates = on_one_clock(dates, zone_offsets(parts["zone"].where(dates.notna(), "")))
    return dates


def _has_360_days(dates: pd.Series, late: pd.DataFrame, values: pd.Series) -> bool:
    """Whether there are values on 30 February, and never a 31st."""
    if late.empty:
        return False
    on_30th = values[late.index[late["day"] == 30]]
    return any(re.search(r"\d", value) for value in on_30th) and not (dates.dt.day == 31).any()


def _on_360_days(parts: dict[str, pd.Series], dates: pd.Series, late: pd.DataFrame) -> pd.Series:
    """No datetime holds 30 February, so these times are text."""
    dates = dates.fillna(late["date"])
    times = _with_time_of_day(parts, dates).dropna()
    days = late["day"].reindex(times.index).fillna(times.dt.day)
    unit = "D" if (times == times.dt.normalize()).all() else "s"
    texts = np.datetime_as_string(times.to_numpy(), unit)  # type: ignore[call-overload]
    spelled = [f"{text[:8]}{day:02.0f} {text[11:]}" for text, day in zip(texts, days, strict=True)]
    return pd.Series(map(str.strip, spelled), times.index).reindex(dates.index)


def _require_dates(
    times: pd.Series, parts: dict[str, pd.Series], values: pd.Series, notes: list[str]
) -> None:
    """Only rows without a number, and a closing total, may lack a date."""
    undated = values[times.isna()]
    for line, value in undated[undated.str.contains(r"\d")].items():
        text = " ".join(part[line] for part in parts.values()).strip()
        usgs_types = re.fullmatch(r"\d+[sdn]( \d+[sdn])*", text)
        if usgs_types or (_FILLER.fullmatch(value) and times.count()):
            continue
        wordy = TOTAL.match(text) or not re.search(r"\d", text)
        if not wordy or line < (times.last_valid_index() or np.inf):
            raise InputError(
                f"line {line}: cannot read the date {shorten(text)}; "
                "correct it, or give `date_format` or `date_column`"
            )
        notes.append(f"line {line} has no date, so its {shorten(value.strip())} was skipped")
