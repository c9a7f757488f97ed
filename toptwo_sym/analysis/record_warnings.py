"""What a record holds, what was left out of the fits, and what deserves a warning."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..records.extremes import Extremes
from ..records.record import Record
from .listed_extremes import ListedSamples
from .samples import Samples

FEW_BLOCKS = 30
MANY_ABSENT = 0.2  # as a share of the years
FEW_WINDOWS = 0.75  # as a share of those that hold a value in the middle of a record


def describe_record(record: Record) -> dict[str, Any]:
    observed, top = np.flatnonzero(~np.isnan(record.values)), int(np.nanargmax(record.values))
    bottom = int(np.nanargmin(record.values))
    return {
        "extremes_per_block": record.depth if isinstance(record, Extremes) else None,
        "name": record.name,
        "unit": record.unit,
        "first": record.label(observed[0]),
        "last": record.label(observed[-1]),
        "values": len(observed),
        "missing": int(observed[-1] - observed[0]) + 1 - len(observed),
        "maximum": float(record.values[top]),
        "maximum_at": record.label(top),
        "minimum": float(record.values[bottom]),
        "minimum_at": record.label(bottom),
    }


def describe_blocks(samples: Samples) -> dict[str, Any]:
    blocks, windows = samples.blocks, int(samples.kept_windows.sum())
    labels = block_labels(samples)
    return {
        "description": blocks.description,
        "size": blocks.size,
        "coverage": samples.coverage,
        "used": int(samples.kept.sum()),
        "complete": int((samples.shares == 1).sum()),
        "left_out": [
            {"block": int(labels[i]), "coverage": float(samples.shares[i])}
            for i in np.flatnonzero(~samples.kept)
        ],
        "values_after_last_block": int((~np.isnan(blocks.values[blocks.edges[-1] :])).sum()),
        "windows_used": windows,
        "windows_left_out": samples.windows - windows,
    }


def block_labels(samples: Samples) -> Any:
    """The year in which each block ends, or its number from 1."""
    years = samples.blocks.years
    return np.arange(1, len(samples.kept) + 1) if years is None else years


def cautions(record: Record, samples: Samples, trend: bool = False) -> Iterator[str]:
    if isinstance(samples, ListedSamples):
        yield from _holes(record, samples)
    else:
        yield from _record_left_out(record, samples, trend)
    if (count := samples.kept.sum()) < FEW_BLOCKS:
        yield f"with only {count} blocks, the intervals are rough"
    if (
        samples.truncation
        and (raised := samples.observed.second_largest < samples.truncation).any()
    ):
        yield (
            f"truncation changed {raised.sum()} of the blocks, so the Fréchet fits depend on its "
            "constant"
        )


def thinly_covered(record: Record, samples: Samples, trend: bool = False) -> Iterator[str]:
    """The record value, if the paper's sliding windows give it much less than its weight."""
    blocks, size = samples.blocks, samples.blocks.size
    top = np.nanmax(blocks.values)
    places = np.flatnonzero(blocks.values == top)
    windows = samples.windows_holding[places].max()
    if 0 < windows < FEW_WINDOWS * size:
        yield (
            f"{_record_value(record, samples, places[0])}, is near an end or a gap, and lies in "
            f"only {windows:,} of the paper's sliding windows instead of {size:,}: the sliding "
            "Fréchet fits and botw give it too little weight. "
            f"{_in_leading_fit(samples, trend)}"
        )


def _in_leading_fit(samples: Samples, trend: bool) -> str:
    if trend and samples.observed.largest.max() < np.nanmax(samples.blocks.values):
        return "The fit with a trend leaves it out, as it takes whole blocks"
    return "The leading fit counts it in full"


def _record_value(record: Record, samples: Samples, place: int) -> str:
    value, at = samples.own(samples.blocks.values[place]), "on" if record.dated else "at position"
    return f"the record value, {value:g} {at} {record.label(samples.blocks.positions[place])}"


def _holes(record: Record, samples: ListedSamples) -> Iterator[str]:
    rows = record.values.reshape(samples.table.shape)
    blank = np.isnan(rows)
    if (absent := blank.all(axis=1)).mean() > MANY_ABSENT:
        yield (
            f"{absent.sum():,} of the {len(rows):,} blocks have no value, and count as not "
            "observed; if they are absent because nothing extreme happened, the levels are too "
            "extreme"
        )
    if (holed := (blank[:, :-1] & ~blank[:, 1:]).any(axis=1)).any():
        yield (
            f"values after a blank in their row are not used: in {holed.sum():,} of the rows, "
            f"first in that of {record.label(int(holed.argmax()) * samples.blocks.size)}"
        )


def _record_left_out(record: Record, samples: Samples, trend: bool) -> Iterator[str]:
    """The largest value of the months under study, if a fit does not see it."""
    blocks = samples.blocks
    top = np.nanmax(blocks.values)
    places = np.flatnonzero(blocks.values == top)
    seen = {
        "disjoint": samples.observed.largest.max() == top,
        "sliding": samples.in_windows[places].any() or samples.sign < 0,  # minima have none
    }
    if blind := [kind for kind, found in seen.items() if not found]:
        reason = (
            "it comes after the last whole block"
            if places[0] >= blocks.edges[-1] and seen["sliding"]
            else "too many values around it are missing (see `coverage`)"
        )
        yield (
            f"{_record_value(record, samples, places[0])}, is left out of the "
            f"{' and '.join(blind)} fits: {reason}. {_in_leading_fit(samples, trend)}"
        )
