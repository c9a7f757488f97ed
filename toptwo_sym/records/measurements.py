"""From the cells of a column to measurements: traces, codes, units and quality flags."""

import re

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import InputError, shorten
from .dates import parse_dates
from .fill_values import fill_values
from .formats import Element, Format
from .notes import GapNote, TextNote
from .numbers import is_trace, parse_codes, parse_numbers, tidy
from .record import MAX_STEPS
from .request import Account, Request, listing
from .units import Unit


def as_values(
    texts: pd.Series, form: Format, element: Element, request: Request, account: Account
) -> Floats:
    """The numbers as they are written, with 0 for a trace and NaN for a missing value."""
    values, words = parse_numbers(texts, request.decimal)
    marks = [word for word in words.unique() if is_trace(tidy(word))]
    traces = texts.isin(marks).to_numpy() if marks else np.zeros(len(values), bool)
    if len(words := words[~words.isin(marks)]):
        note = TextNote(
            f"text counts as missing in {len(words):,} of the values, first on line "
            f"{words.index[0]}: {listing(map(str.strip, words.unique()), 5)}"
        )
        account.warnings.append(note)
    codes = [code for code in (form.missing, element.missing) if code is not None]
    values[np.isin(values, [*codes, *parse_codes(request.missing)])] = np.nan
    if (traces := traces | (values == element.trace)).any():
        values[traces] = 0
        account.notes.append(f"a trace counts as 0 in {traces.sum():,} of the values")
    return values


def blank_fill_values(
    values: Floats, index: pd.Index | None, form: Format, account: Account
) -> None:
    """A code is guessed only if it cannot be a maximum. In a known format, 99.9 mm is rain."""
    least, most = (0 if form.missing is None else -99), (999 if form.name else 0)
    for fill in fill_values(values):
        if fill <= least:
            found = np.flatnonzero(values == fill)
            places = found + 1 if index is None else index[found]
            span = " to ".join(dict.fromkeys(map(_when, (places.min(), places.max()))))
            where = f"at position {span}" if index is None else span
            note = f"{fill:g} counts as missing ({len(found):,} of the values, {where})"
            if fill == -1:
                note += '; if it marks a trace of rain, give `missing=["none"]`'
            account.warnings.append(GapNote(note))
            values[found] = np.nan
        elif fill > most and form.missing is None:
            code = repr(fill).removesuffix(".0")
            raise InputError(
                f"{code} looks like a code for a missing value; "
                f'give `missing=[{code}]`, or `missing=["none"]` if it was measured'
            )


def _when(time: object) -> str:
    return str(time).removesuffix(" 00:00:00")


def converted(values: Floats, unit: Unit, account: Account) -> Floats:
    """Tenths come as whole numbers, so a column of decimals has been converted already."""
    if unit.divisor == 1:
        account.unit = unit.name
        return values
    written = f"{1 / unit.divisor:g} {unit.name}"
    if 20 * (values != np.round(values))[~np.isnan(values)].sum() > (np.abs(values) > 0).sum():
        account.warnings.append(
            f"the values have decimals, so they were not taken to be in {written}; "
            "they stand as written, in a unit that is not known"
        )
        return values
    account.unit = unit.name
    account.notes.append(f"values in {written} were converted to {unit.name}")
    return values / unit.divisor


def without_flagged(
    series: pd.Series, flags: pd.Series, form: Format, keep: bool, account: Account
) -> pd.Series:
    marks = [flag for flag in flags.unique() if re.fullmatch(form.failed, tidy(flag))]
    failed = flags.isin(marks).to_numpy() & series.notna().to_numpy()
    if not failed.any():
        account.notes.append("no value is flagged for its quality")
        return series
    top = int(series.where(failed).argmax())
    largest = f"{series.iloc[top]:g} {account.unit}".strip()
    when = _when(series.index[top])
    done = "were kept" if keep else "count as missing unless you give `keep_flagged=True`"
    note = (
        f"values {form.failure} {done}: {failed.sum():,} in all, "
        f"the largest {largest} on {when} (flag {shorten(tidy(flags.iloc[top]), 12)})"
    )
    account.warnings.append(note if keep else GapNote(note))
    return series if keep else series.mask(failed)


def by_the_minute(series: pd.Series, ends: pd.Series, account: Account) -> pd.Series:
    """A dry row that runs to a later minute, spelled YYYYMMDDHHMM, gives a 0 for each minute."""
    ends = ends.str.strip()
    if not (isinstance(series.index, pd.DatetimeIndex) and (ends.str.len() == 12).any()):
        return series
    starts = series.index.to_numpy("M8[m]")
    extra = (parse_dates(ends).to_numpy("M8[m]") - starts).astype(np.int64).clip(0)
    if (wet := (extra > 0) & (series > 0).to_numpy()).any():
        note = GapNote(
            f"rain in a row that spans several minutes counts as missing, as its minute is not "
            f"known: {wet.sum():,} in all, the largest {series[wet].max():g} on "
            f"{_when(series[wet].idxmax())}"
        )
        account.warnings.append(note)
    extra[series.to_numpy() != 0] = 0
    if extra.sum() > MAX_STEPS:
        raise InputError(f"the rows span more than the limit of {MAX_STEPS:,} minutes")
    if not extra.any():
        return series.mask(wet)
    account.notes.append(f"{(extra > 0).sum():,} dry rows span several minutes, each of which is 0")
    offsets = np.arange(1, extra.sum() + 1) - np.repeat(extra.cumsum() - extra, extra)
    minutes = np.repeat(starts, extra) + offsets
    minutes = minutes[~np.isin(minutes.view(np.int64), starts.view(np.int64))]
    index = pd.DatetimeIndex(minutes.astype(series.index.dtype), name=series.index.name)
    return pd.concat([series.mask(wet), pd.Series(0.0, index, name=series.name)]).sort_index()
