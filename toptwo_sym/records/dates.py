"""Dates as people write them. A column has one spelling, and an ambiguous one is refused."""

import re
import warnings

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .clocks import CLOCK, ZONE, add_clock, on_one_clock, zone_offsets
from .date_parts import month_number
from .numbers import is_number, read_number, tidy

YEAR_MONTH = r"(1[6-9]|2\d)\d\d(0[1-9]|1[0-2])"
_DATE = re.compile(
    rf"(?P<day>{YEAR_MONTH}[0-3]\d(?P<hours>T?\d\d(:?\d\d){{0,2}})?|\d{{4}}-\d\d"
    r"|\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
    r"|\d\d?[-. /]+[A-Z]{3,9}[-. /]+\d{2,4}|[A-Z]{3,9}\.? \d\d?,? \d{4})"
    rf"((?P<gap>[ T])(?P<clock>{CLOCK}))?( ?({ZONE}))?",
    re.IGNORECASE,
)
_AT_24 = re.compile(r"(?<![\d:])24(?=:00)|(?<=^\d{8})24(?=(:?00)?$)")
_ZONED = re.compile(rf"(:\d\d(\.\d+)?|T\d+|[AP]M|\d{{4}}-\d\d-\d\d) ?({ZONE})$", re.IGNORECASE)
_MONTH_WORD = re.compile(r"(?:de )?([^\W\d_]{3,})\.?(?: del?\b)?")
_MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec"
_SPREADSHEET_EPOCH = pd.Timestamp("1899-12-30")


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def resembles_date(cell: str) -> bool:
    """A spelling that is unknown, but must not be passed over as if there were no dates."""
    year = r"(?<!\d)(1[6-9]|20)\d\d((0[1-9]|1[0-2])[0-3]\d)?(?!\d)"
    return not is_number(cell) and bool(re.search(year, cell))


def parse_dates(cells: pd.Series, date_format: str | None = None) -> pd.Series:
    """Local times, and NaT where a cell is not a date in the column's spelling."""
    if zoned := _without_zones(cells, date_format):
        cells, date_format, zones = zoned
        local = _local_times(cells, date_format)
        return on_one_clock(local, zone_offsets(zones.where(local.notna(), "")))
    return _local_times(cells, date_format)


def late_february(cells: pd.Series, dates: pd.Series, date_format: str | None) -> pd.DataFrame:
    """The unread cells that are 29 or 30 February: their `day`, and their `date` on the 28th."""
    trials = [
        (line, int(day[1]), f"{cell[: day.start()]}28{cell[day.start() + 2 :]}")
        for line, cell in cells[dates.isna()].items()
        for day in re.finditer("(?=(29|30))", cell[:40])
    ]
    late = pd.DataFrame(trials, columns=["line", "day", "date"]).set_index("line")
    if trials:  # the other cells settle the spelling
        texts = pd.concat([cells[dates.notna()], late["date"]], ignore_index=True)
        late["date"] = parse_dates(texts, date_format).to_numpy()[-len(late) :]
        late = late[(late["date"].dt.month == 2) & (late["date"].dt.day == 28)]
    return late[~late.index.duplicated()]


def _without_zones(
    cells: pd.Series, date_format: str | None
) -> tuple[pd.Series, str | None, pd.Series] | None:
    """The cells and the format without their time zones, and the zones; None if there are none."""
    if date_format and (directive := re.search("(%z ?)?%Z|%:?z", date_format)):
        signs = len(re.findall("[+-]", date_format[directive.end() :]))
        zone = rf"(?<![A-Z])({ZONE}|[A-Z]+/[A-Z_]+)( ?[A-Z]{{3,4}}\b)??(?![A-Z\d:])"
        pattern = rf"{zone}(?=[^+-]*([+-][^+-]*){{{signs}}}$)"
        if directive.end() == len(date_format):
            pattern = zone + "$"
        date_format = date_format.replace(directive[0], "")
    elif "%" not in (date_format or "") and _has_zone(cells):
        pattern = rf" ?(?<![A-Z])((?<!^\d{{4}})(?<!^\d{{4}}-\d\d)(?:{ZONE}))$"
    else:
        return None
    found = list(map(re.compile(pattern, re.IGNORECASE).search, cells))
    pairs = list(zip(cells, found, strict=True))
    texts = [cell[: it.start()] + cell[it.end() :] if it else cell for cell, it in pairs]
    zones = [it[1] if it else "" for it in found]
    return pd.Series(texts, cells.index), date_format, pd.Series(zones, cells.index)


def _has_zone(cells: pd.Series) -> bool:
    texts = cells.tolist()
    return any(map(_ZONED.search, [*texts[:3], *texts[-3:], max(texts, key=len, default="")]))


def _local_times(cells: pd.Series, date_format: str | None) -> pd.Series:
    dates = _in_one_spelling(cells, date_format)
    unread = cells[dates.isna()]
    if unread.empty:
        return dates
    if ((plain := unread.map(_plain)) != unread).any():
        cells = cells.mask(dates.isna(), plain)
        dates = _in_one_spelling(cells, date_format)
    if not date_format and (plain.map(_in_english) != plain).any():
        english = _in_one_spelling(cells.map(_in_english), None)
        dates = max(dates, english, key=pd.Series.count)
    if (at_24 := plain.map(lambda cell: bool(_AT_24.search(cell)))).any():
        at_24 = at_24.reindex(cells.index, fill_value=False)
        moved = cells[at_24].map(lambda cell: _AT_24.sub("00", cell))
        dates = _in_one_spelling(cells.mask(at_24, moved), date_format)
        days = dates.dt.normalize()
        return add_clock(days, (dates - days).dt.total_seconds() + 86400 * at_24)
    return dates


def _plain(cell: str) -> str:
    """Undo what a program does that takes a date such as 20010131 for a number."""
    cell = tidy(cell)
    number = np.fmax(read_number(cell, "."), read_number(cell, ","))
    return f"{number:.0f}" if number > 1e7 and number.is_integer() else cell


def _in_english(cell: str) -> str:
    def short_name(word: re.Match[str]) -> str:
        month = month_number(word[1])
        return word[0] if np.isnan(month) else _MONTHS[3 * int(month) - 3 :][:3]

    return _MONTH_WORD.sub(short_name, cell)


def _in_one_spelling(cells: pd.Series, date_format: str | None) -> pd.Series:
    if date_format:
        return _parse(cells, date_format)
    example = next(filter(None, map(_DATE.fullmatch, cells)), None)
    if example is None:
        return _from_numbers(cells)
    readings = {spelling: _parse(cells, spelling) for spelling in _formats(example)}
    best, *rivals = sorted(readings, key=lambda spelling: readings[spelling].isna().sum())
    for rival in rivals:
        if readings[rival].count() == readings[best].count():
            differ = readings[best].notna() & (readings[best] != readings[rival])
            if differ.any():
                raise InputError(
                    f"day and month cannot be told apart in {shorten(cells[differ].iloc[0])}; "
                    f"give `date_format` '{best}' or '{rival}'"
                )
    return readings[best]


def _formats(example: re.Match[str]) -> list[str]:
    """Every `strptime` format that a date may be in."""
    day, mark, clock = example["day"], example["mark"], example["clock"] or ""
    if day[:8].isdigit() and not clock:
        fields = iter(("%H", "%M", "%S"))
        return ["%Y%m%d" + re.sub(r"\d\d", lambda _: next(fields), example["hours"] or "")]
    if re.match(r"\d{4}", day) and not clock.upper().endswith("M"):
        return ["ISO8601" if mark != "." else "%Y.%m.%d" + _clock_format(example)]
    year = "%Y" if re.search(r"\d{4}", day) else "%y"
    if mark:
        orders = [("%d", "%m", year), ("%m", "%d", year), (year, "%m", "%d")]
        days = [mark.join(order) for order in orders]
    else:
        frame = re.sub(r"\d+", "%d", re.sub(r"\d+$", "@", re.sub(r"[A-Za-z]+", "#", day)))
        days = [frame.replace("@", year).replace("#", month) for month in ("%b", "%B")]
    return [spelling + _clock_format(example) for spelling in days]


def _clock_format(example: re.Match[str]) -> str:
    if not (clock := example["clock"]):
        return ""
    half = re.search(r"( ?)[AP]M", clock, re.IGNORECASE)
    fields = ["%I" if half else "%H", "%M", "%S"][: clock.count(":") + 1]
    return (
        example["gap"]
        + ":".join(fields)
        + ".%f" * ("." in clock)
        + (half[1] + "%p" if half else "")
    )


def _parse(cells: pd.Series, spelling: str) -> pd.Series:
    try:
        with warnings.catch_warnings():  # pandas 2 only warns of mixed offsets
            warnings.filterwarnings("error", "(?s).*mixed time zones", FutureWarning)
            dates = pd.to_datetime(cells, format=spelling, errors="coerce", cache=False)
    except (ValueError, re.error, FutureWarning) as error:
        raise InputError(f"bad `date_format` {shorten(spelling)}: {shorten(error)}") from None
    dates = dates.dt.tz_localize(None)
    if dates.dt.unit == "ns" and dates.hasnans:
        dates = _with_far_years(dates, cells, spelling)
    if "%y" in spelling:  # a year of two digits is the latest one that is not in the future
        dates = dates.mask(dates > pd.Timestamp.now(), dates - pd.DateOffset(years=100))
    return dates


def _with_far_years(dates: pd.Series, cells: pd.Series, spelling: str) -> pd.Series:
    """pandas 2 reads only the years 1678 to 2261, but the calendar repeats every 400 years."""
    unread = np.flatnonzero(dates.isna())
    parts = cells.iloc[unread].astype(str).str.extract(r"^(.*?)([12]\d{3})(.*)$")
    years = parts[1].astype(float)
    if not (far := ((years < 1678) | (years > 2261)).to_numpy()).any():
        return dates
    cycles, rest = np.divmod(years[far].to_numpy(np.int64) - 1800, 400)
    near = _parse(parts[0][far] + (1800 + rest).astype(str) + parts[2][far], spelling)
    near = near.where(near.dt.year == 1800 + rest)
    times = dates.to_numpy("M8[us]")
    times[unread[far]] = near.to_numpy("M8[us]") + cycles * np.timedelta64(146_097, "D")
    return pd.Series(times, dates.index)


def _from_numbers(cells: pd.Series) -> pd.Series:
    """Years, months as YYYYMM, or the day numbers of a spreadsheet."""
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    if numbers.dropna().between(1000, 2200).all():
        return _parse(cells, "%Y")
    if cells[numbers.notna()].str.fullmatch(YEAR_MONTH).all():
        return _parse(cells, "%Y%m")
    seconds = np.round(numbers.where(numbers.abs() < 1e5) * 86400)
    return _SPREADSHEET_EPOCH + pd.to_timedelta(seconds, unit="s")
