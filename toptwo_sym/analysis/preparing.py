"""From the user's data to a record, and the samples of its blocks."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, shorten
from ..estimate.checks import as_positive
from ..estimate.gev.sample import MOST_TOP
from ..records.extremes import Extremes, as_extremes
from ..records.record import Record, as_record
from .blocking import as_months, cut
from .diagnostics import LEAST_BLOCKS
from .listed_extremes import ListedSamples, listed_samples
from .samples import Samples

_SIGNED_UNIT = re.compile(r"(°|deg(rees?)?)?[ _]?(c|f|celsius|fahrenheit)", re.IGNORECASE)


def record_of(data: Any, block_size: int | str | None) -> Record:
    """A whole series, or only the extremes of blocks. A block size of 1 declares the latter."""
    months, declared = as_months(block_size), str(block_size).strip() == "1"
    first_month = months[0] if months and months[1] == 12 and block_size else None
    extremes = as_extremes(data, declared, by_years=months is not None, first_month=first_month)
    if extremes is None:
        return as_record(data)
    if not declared and (months is None or months[1] < 12):
        holds = "one value a year" if extremes.depth == 1 else "the extremes of its blocks"
        raise InputError(
            f"the record already holds {holds}; `block_size` {shorten(block_size)} needs the "
            "whole series"
        )
    return extremes


def samples_of(
    record: Record,
    block_size: int | str | None,
    coverage: float,
    truncation: float | None,
    minima: bool,
) -> Samples:
    """Minima are negated here, so that all else deals with maxima."""
    sign, coverage = -1 if minima else 1, as_positive("coverage", coverage, 1)
    if isinstance(record, Extremes):
        return listed_samples(record, sign)
    blocks = cut(record, block_size)
    if minima:
        blocks = replace(blocks, values=-blocks.values)
    return Samples(blocks, coverage, truncation, sign)


def as_top(top: int | str, samples: Samples) -> int | str:
    text, most = str(top).strip(), min(MOST_TOP, samples.blocks.size)
    if text == "auto":
        return text
    if text not in map(str, range(1, most + 1)):
        allowed = f"from 1 to {most}" if most > 1 else "1, as each block has one value"
        raise InputError(f"`top` must be auto or {allowed}, not {shorten(top)}")
    return int(text)


def floor_of(record: Record) -> float:
    """A record without a negative value is taken for a positive quantity, unless it is in °C."""
    signed = np.nanmin(record.values) < 0 or _SIGNED_UNIT.fullmatch(record.unit)
    return -np.inf if signed else 0.0


def require_blocks(samples: Samples, left_out: bool, notes: list[str]) -> None:
    kept, total = int(samples.kept.sum()), len(samples.kept)
    if kept >= LEAST_BLOCKS:
        return
    found = f"{kept} {samples.blocks.description}"
    if isinstance(samples, ListedSamples):
        remedy = "; give a shorter `leave_out`" * left_out
        raise InputError(f"too few blocks: {found}, and {LEAST_BLOCKS} are needed{remedy}")
    if total >= LEAST_BLOCKS:
        found = f"{found} of {total} have {100 * samples.coverage:g}% of their values"
    remedy = "a lower `coverage`" if total >= LEAST_BLOCKS else "a smaller `block_size`"
    remedy += " or a shorter `leave_out`" * left_out
    causes = "".join(f" ({note})" for note in notes if "as missing" in note)
    raise InputError(
        f"too few blocks: {found}, and {LEAST_BLOCKS} are needed; give {remedy}{causes}"
    )
