"""Making gaps of fill values, and of the blocks that the user leaves out."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..arrays import Integers
from ..errors import InputError, shorten
from ..records.fill_values import fill_values
from ..records.notes import GapNote
from ..records.record import Record
from .blocking import Blocks, cut
from .oddities import stretches_of
from .samples import Samples

MAX_NAMED = 4
SURE_REACH = 4  # a value spelled like a code, but nearer to the others, may have been measured

LeaveOut = int | str | Iterable[int | str] | None


def without_fills(record: Record) -> tuple[Record, list[str]]:
    """The record with gaps for its sure fill values, and a warning for each."""
    notes, sure = [], fill_values(record.values, SURE_REACH)
    for code in sorted({*sure, *fill_values(record.values)}):
        found = record.values == code
        where = name_dates(record, stretches_of(found))
        notes.append(
            GapNote(
                f"{code:g} counts as missing ({found.sum():,} of the values, {where}); if it was "
                "measured, give `missing=[\"none\"]`, or set attrs['codes_known'] on the Series"
            )
            if code in sure
            else f"{code:g} was taken as a measurement ({where}); if it marks a missing value, "
            "make it NaN"
        )
    values = np.where(np.isin(record.values, sure), np.nan, record.values)
    if np.isnan(values).all():
        raise InputError("the series holds only codes for missing values")
    return replace(record, values=values), notes


def name_dates(record: Record, spans: Integers) -> str:
    """Stretches of the record, from their first and last positions."""
    names = [" to ".join(dict.fromkeys(map(record.label, span))) for span in spans[:MAX_NAMED]]
    more = f" and {len(spans) - MAX_NAMED:,} more" if len(spans) > MAX_NAMED else ""
    return ("" if record.dated else "position ") + ", ".join(names) + more


def labels_of(record: Record, blocks: Blocks) -> Integers:
    """What ``leave_out`` calls each value: its year, or without dates its block's number."""
    if not record.dated:
        return blocks.positions // blocks.size + 1
    years = cut(record, "year") if blocks.years is None else blocks
    assert years.years is not None
    labels = np.repeat(years.years, np.diff(years.edges))
    return labels[years.positions.searchsorted(blocks.positions)]


def leave_out_of(
    record: Record, samples: Samples, leave_out: LeaveOut
) -> tuple[Samples, tuple[int, ...]]:
    """Make gaps of `1990`, `"1990,2001-2003"` or a list of such, and give their labels."""
    items = leave_out if np.iterable(leave_out) and not isinstance(leave_out, str) else [leave_out]
    texts = [part for item in items if item is not None for part in str(item).split(",")]
    if not texts:
        return samples, ()
    labels, unit = labels_of(record, samples.blocks), "years" if record.dated else "blocks"
    places = np.zeros(len(labels), bool)
    for text in texts:
        if not (span := re.fullmatch(r"\s*([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?\s*", text)):
            raise InputError(f"`leave_out` takes {unit} as in 1990,2001-2003, not {shorten(text)}")
        first, last = int(span[1]), int(span[2] or span[1])
        if not labels[0] <= first <= last <= labels[-1]:
            raise InputError(
                f"cannot leave out {text.strip()}: the {unit} run from {labels[0]} to {labels[-1]}"
            )
        places |= (first <= labels) & (labels <= last)
    return samples.without(places), tuple(np.unique(labels[places]).tolist())
