"""Dates from columns of years, months and days.

A water year changes its number in another month than January. The order of the rows shows in
which, and the leap days show whether it is numbered by its start or its end.
"""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..errors import InputError, shorten
from .clocks import each
from .numbers import read_number

# English, German, French, Spanish, Dutch, Italian and Portuguese.
_MONTHS = (
    *("jan|ene|gen", "fe[bv]", "mar|mrz|maa|mrt|maer", "a[pvb]r", "ma[yig]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "d[ei][cz]"),
)
_TWO_YEARS = re.compile(r"(\d{4}) ?[-/–_] ?(\d\d|\d{4})")


def folded(text: str) -> str:
    """Lower case, without accents."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def part_number(cell: str) -> float:
    return float(cell) if cell.isascii() and cell.isdigit() else read_number(cell, ".")


def month_number(cell: str) -> float:
    if not cell[:1].isalpha():
        return part_number(cell)
    name = folded(cell)
    return next((i for i, start in enumerate(_MONTHS, 1) if re.match(start, name)), np.nan)


def hour_number(cell: str) -> float:
    return part_number(cell.removesuffix("UTC").strip())


def year_number(cell: str) -> float:
    """A year such as `1982` or `WY1982`, or the later one of `1981/82`."""
    if span := _TWO_YEARS.fullmatch(cell):
        later = int(span[1]) + 1
        return later if str(later).endswith(span[2]) else np.nan
    return part_number(re.sub(r"^[A-Za-z]{2} ?(?=\d{4}$)", "", cell))


def from_parts(
    parts: dict[str, pd.Series], year_name: str, notes: list[str]
) -> tuple[pd.Series, pd.Series]:
    """The first day of each row's month, and the days that it lies beyond that."""
    texts = parts["year"] if "year" in parts else parts["water year"]
    years = _with_century(each(texts, year_number))
    one = pd.Series(1.0, years.index)
    months = each(parts["month"], month_number) if "month" in parts else one
    months = months.where(months.isin(range(1, 13)))
    days = each(parts["day"], part_number) if "day" in parts else one
    spans = bool(_TWO_YEARS.fullmatch(texts.iloc[len(texts) // 2]))
    days = each(parts["doy"], part_number) if "doy" in parts else days
    changes_midway = "doy" in parts and (years.diff() * days.diff() == 1).sum() > 1
    first = _first_month(years, months)
    yearly = not parts.keys() & {"month", "day", "doy"} and years.dropna().is_unique
    if first == 1 and not yearly and (spans or changes_midway or "water year" in parts):
        raise InputError(
            f"{shorten(year_name)} is not the calendar year, and the rows do not show in which "
            'month it starts; add a column of dates or calendar years, or give `date_column="none"`'
        )
    if first > 1:
        leap_years = years[(months == 2) & (days == 29)]
        by_start = not spans and len(leap_years) > 0 and bool((leap_years % 4 == 3).all())
        if "year" in parts or not (spans or len(leap_years)):
            notes.append(
                f"{shorten(year_name)} changes in month {first}, so it was read as a water year, "
                f"numbered by the year in which it {'starts' if by_start else 'ends'}"
            )
        years = years + by_start - (months >= first)
    counts = (12 * (years - 1970) + months - 1).where(years.between(1, 9999) & (years % 1 == 0))
    starts = counts.fillna(0).to_numpy(np.int64).astype("M8[M]").astype("M8[us]")
    return pd.Series(starts, years.index).where(counts.notna()), days - 1


def _with_century(years: pd.Series) -> pd.Series:
    """Years of two digits run on from their widest gap, and do not end in the future."""
    if not years.max() < 100:
        return years
    present = np.unique(years.dropna())
    last = present[::-1][np.diff(present, append=present[0] + 100)[::-1].argmax()]
    now = pd.Timestamp.now().year
    return now - (now - last) % 100 - (last - years) % 100


def _first_month(years: pd.Series, months: pd.Series) -> int:
    """The month with which a year must start for the rows to be in order; 1 if none does."""
    counts = (12 * years + months - 1).dropna().to_numpy()
    year, month = np.divmod(counts[np.diff(counts, prepend=np.inf) != 0], 12)

    def disorder(first: int) -> int:
        steps = np.diff(12 * year + (month - first + 1) % 12)
        return int(min((steps < 0).sum(), (steps > 0).sum()))

    best = min(range(12, 1, -1), key=disorder)
    return best if 4 * disorder(best) < disorder(1) else 1
