"""Which columns of a table hold the time, and which part of it each holds.

A column takes a role if both its name and its cells fit. Without a known name, it must stand
beside the other parts and run as that part of a date does.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError, shorten
from .clocks import is_clock
from .date_parts import hour_number, month_number, part_number, year_number
from .dates import is_date, resembles_date
from .tables import Table, is_counter, mostly
from .time_names import NAMES, SHORT_NAMES, is_named, names_date

Roles = dict[str, int]

_RANGES = {
    "year": (0, 9999),
    "water year": (0, 9999),
    "month": (1, 12),
    "day": (1, 31),
    "doy": (1, 367),
    "hour": (0, 240000),
    "minute": (0, 60),
}
_READERS = {
    "year": year_number,
    "water year": year_number,
    "month": month_number,
    "hour": hour_number,
}
# Where the other parts may stand, counted from the year.
_LAYOUTS = (
    {"month": 1, "day": 2},
    {"month": -1, "day": -2},
    {"month": -2, "day": -1},
    {"month": 2, "day": 1},
    {"month": 1},
    {"doy": 1},
    {"month": -1},
)
_CYCLES = {"month": 11, "day": 27, "doy": 359}  # a step back of this size starts the next round
_FIRST_ROWS = 60


def time_columns(table: Table, chosen: Sequence[int] = (), date_format: str | None = None) -> Roles:
    """The columns by role: `date`, or `year` and other parts, and those of the time of day.

    `chosen` is the user's or the format's choice. The result is empty without dates.
    """
    roles = _as_chosen(table, chosen) if chosen else _day_columns(table)
    roles = roles or _last_resort(table)
    if not roles and date_format is not None:
        raise InputError("`date_format` needs a column of dates; name it with `date_column`")
    if roles.keys() & {"date", "day", "doy"} and not roles.keys() & {"hour", "clock"}:
        roles |= _clock_columns(table, roles)
    zones = [i for i, name in enumerate(table.names) if is_named(name, "zone")]
    return roles | {"zone": zones[0]} if roles and zones else roles


def names_time(name: str) -> bool:
    """Whether a column of this name holds a part of the time, and so no values."""
    return any(is_named(name, role) for role in NAMES)


def _as_chosen(table: Table, chosen: Sequence[int]) -> Roles:
    """One column of dates or years, or several from the year down to the minute."""
    first, *rest = chosen
    name, cells = table.names[first], table.samples[first]
    year = "water year" if is_named(name, "water year") else "year"
    if not rest:
        is_year = is_named(name, year) and _fits(table, first, year)
        return {year: first} | _named_parts(table, first) if is_year else {"date": first}
    if mostly(cells, is_date) and not _fits(table, first, year):
        order = ["date", "hour", "minute"]
    elif _fits(table, rest[0], "month"):
        order = [year, "month", "day", "hour", "minute"]
    else:
        order = [year, "doy", "hour", "minute"]
    roles = dict(zip(order, chosen, strict=False))
    if "hour" in roles and mostly(table.samples[roles["hour"]], is_clock):
        roles["clock"] = roles.pop("hour")
    fitting = (_fits(table, i, role) for role, i in roles.items() if role in _RANGES)
    if len(set(roles.values())) < len(chosen) or not all(fitting):
        raise InputError("give `date_column` its columns in order: year,month,day,hour,minute")
    return roles


def _day_columns(table: Table) -> Roles:
    years = {role: i for role in ("year", "water year") if (i := _named(table, role)) is not None}
    dated = _holding(table, is_date)
    dated = [i for i in dated if i not in years.values()]
    varying = [i for i in dated if len(set(table.samples[i])) > 1]  # not the day of an export
    if len(dated := varying or dated) > 1:
        listing = ", ".join(shorten(table.label(i), 30) for i in dated[:20])
        more = f" and {len(dated) - 20} more" * (len(dated) > 20)
        raise InputError(
            f"several columns could hold the dates ({listing}{more}); choose with `date_column`"
        )
    if varying:
        return {"date": varying[0]}
    parts = dict(list(years.items())[:1])
    for year in list(parts.values()):
        parts |= _named_parts(table, year)
    if not parts.keys() & {"day", "doy"}:
        parts = max(parts, _parts_by_place(table), key=len)
    named = dated or [i for i, name in enumerate(table.names) if names_date(name)]
    return {"date": named[0]} if named and len(parts) < 2 else parts


def _named_parts(table: Table, year: int) -> Roles:
    month = _named(table, "month", [year])
    day = _named(table, "day", [year, month])
    if month is not None and day is not None:
        return {"month": month, "day": day}
    if (doy := _named(table, "doy", [year])) is not None:
        return {"doy": doy}
    if month is not None:
        return {"month": month}
    days = [i for i, name in enumerate(table.names) if is_named(name, "day")]
    return {"doy": days[0]} if days and _runs_as(table, days[0], "doy") else {}


def _parts_by_place(table: Table) -> Roles:
    years = _holding(table, _is_year)
    years = [i for i in years if len(set(table.samples[i][:5])) <= 2]
    for layout in _LAYOUTS:
        for year in years:
            parts = {role: year + place for role, place in layout.items()}
            if len(table.names) > len(parts) + 1 and all(
                _runs_as(table, column, role) for role, column in parts.items()
            ):
                is_water_year = is_named(table.names[year], "water year")
                return {"water year" if is_water_year else "year": year} | parts
    return {}


def _last_resort(table: Table) -> Roles:
    for column, cells in enumerate(table.samples):
        if len(table.names) > 1 and mostly(cells, _is_year) and _counts_years(cells):
            return {"year": column}
        if mostly(cells, resembles_date) and len(set(cells)) > 1:
            return {"date": column}
    return {}


def _counts_years(cells: list[str]) -> bool:
    """Whether a column starts by counting, up or down, though it may skip some years."""
    steps = np.diff([part_number(cell) for cell in cells[:12]])
    one_way = len(steps) > 8 and abs(np.sign(steps).sum()) == len(steps)
    return is_counter(cells) or bool(one_way and np.median(np.abs(steps)) == 1)


def _clock_columns(table: Table, day: Roles) -> Roles:
    if clocks := _holding(table, is_clock):
        return {"clock": clocks[0]}
    found: Roles = {}
    for role in ("hour", "minute"):
        taken = [*day.values(), *found.values()]
        rows = list(zip(*(table.samples[i][:_FIRST_ROWS] for i in taken), strict=True))
        if len(set(rows)) > 0.75 * len(rows):  # the rows are told apart already
            break
        column, beside = _named(table, role, taken), max(taken) + 1
        if column is None and beside < len(table.names) - 1 and _runs_as(table, beside, role):
            column = beside
        if column is None or len(set(table.samples[column])) < 2:
            break
        found[role] = column
    return found


def _named(table: Table, role: str, taken: Sequence[int | None] = ()) -> int | None:
    """The first column with a name for a role, and cells that fit it."""
    for names in (NAMES, SHORT_NAMES):
        for column, name in enumerate(table.names):
            if column in taken or not is_named(name, role, names):
                continue
            if _fits(table, column, role) and (names is NAMES or _runs_as(table, column, role)):
                return column
    return None


def _holding(table: Table, test: Callable[[str], bool]) -> list[int]:
    """The columns whose cells mostly pass a test. A glance rules out most others."""
    columns = enumerate(table.samples)
    return [
        i
        for i, cells in columns
        if any(map(test, cells[::23] + cells[-3:])) and mostly(cells, test)
    ]


def _numbers(cells: list[str], role: str) -> Floats:
    known = {cell: _READERS.get(role, part_number)(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells if cell], float)


def _fits(table: Table, column: int, role: str) -> bool:
    numbers, (low, high) = _numbers(table.samples[column], role), _RANGES[role]
    fitting = (numbers >= low) & (numbers <= high)
    if role == "water year":  # and not the number of a season, or a year's total
        fitting &= numbers >= (0 if table.names[column].lower() == "wy" else 1000)
    if role not in ("hour", "doy"):
        fitting &= numbers % 1 == 0
    return bool(fitting.sum() > 0.75 * len(numbers))


def _runs_as(table: Table, column: int, role: str) -> bool:
    """Whether a column fits a role, mostly moves one way, and covers the role's range."""
    if not 0 <= column < len(table.names) or not _fits(table, column, role):
        return False
    numbers = _numbers(table.samples[column], role)
    numbers = numbers[~np.isnan(numbers)]
    steps = np.diff(numbers[:_FIRST_ROWS])
    steps = np.where(np.abs(steps) >= _CYCLES.get(role, np.inf), -steps, steps)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    if role in ("hour", "minute"):
        in_day = numbers.max() >= 12 and (numbers.max() <= 24 or numbers.max() >= 1200)
        even = len(set(steps[steps > 0])) <= 3 or 4 * falls < rises
        return bool(rises and even and (in_day if role == "hour" else numbers.max() >= 30))
    if role == "year":
        return bool(4 * (rises + falls) < len(steps) and np.ptp(numbers) > 0 and numbers.min() > 99)
    top = {"month": 0, "day": 12, "doy": 31}[role]
    one_way = 3 * min(rises, falls) <= max(rises, falls)
    whole = (numbers % 1 == 0).all() and numbers.min() >= 1
    return bool(one_way and whole and numbers.max() > top and np.ptp(numbers) > 0)


def _is_year(cell: str) -> bool:
    return 1600 <= (year := part_number(cell)) <= 2300 and year.is_integer()
