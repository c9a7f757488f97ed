"""What a record holds, what was left out of the fits, and what deserves a warning."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..estimate import Fit
from ..records.record import Record
from .diagnostics import gev_shape
from .samples import Samples

FEW_BLOCKS = 30
RELIABLE_XI = 0.4  # L-moments underestimate a larger ξ, and never reach 1


def describe_record(record: Record) -> dict[str, Any]:
    observed, top = np.flatnonzero(~np.isnan(record.values)), int(np.nanargmax(record.values))
    return {
        "name": record.name,
        "unit": record.unit,
        "first": record.label(observed[0]),
        "last": record.label(observed[-1]),
        "values": len(observed),
        "missing": int(observed[-1] - observed[0]) + 1 - len(observed),
        "maximum": float(record.values[top]),
        "maximum_at": record.label(top),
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


def cautions(record: Record, samples: Samples, fits: dict[str, Fit]) -> Iterator[str]:
    yield from _record_left_out(record, samples)
    maxima, implied = samples.observed.largest, 1 / fits["botw"].shape
    xi, error = gev_shape(maxima)
    unproven = xi < min(1.645 * error, implied)  # no heavy tail at the 5% level
    overstated = xi < min(implied, RELIABLE_XI) - 2.326 * error  # lighter than fitted, at 1%
    if unproven or overstated:
        verdict = "looks light-tailed" if overstated or xi <= 0 else "may be light-tailed"
        yield (
            f"the record {verdict if unproven else 'looks lighter-tailed than fitted'}: a GEV fit "
            f"to the block maxima has ξ = {xi:.2f} ± {error:.2f}, but the Fréchet fit has "
            f"ξ = 1/α = {implied:.2f}, so its return levels may be far too high"
        )
    if len(maxima) < FEW_BLOCKS:
        yield f"with only {len(maxima)} blocks, the intervals are rough"
    if (
        samples.truncation
        and (raised := samples.observed.second_largest < samples.truncation).any()
    ):
        yield f"truncation changed {raised.sum()} of the blocks, so the fits depend on its constant"


def _record_left_out(record: Record, samples: Samples) -> Iterator[str]:
    """The largest value of the months under study, if a fit does not see it."""
    blocks = samples.blocks
    top = np.nanmax(blocks.values)
    places = np.flatnonzero(blocks.values == top)
    seen = {
        "disjoint": samples.observed.largest.max() == top,
        "sliding": samples.in_windows[places].any(),
    }
    if blind := [kind for kind, found in seen.items() if not found]:
        at = "on" if record.dated else "at position"
        reason = (
            "it comes after the last whole block"
            if places[0] >= blocks.edges[-1] and seen["sliding"]
            else "too many values around it are missing (see --coverage)"
        )
        yield (
            f"the record value, {top:g} {at} {record.label(blocks.positions[places[0]])}, "
            f"is left out of the {' and '.join(blind)} fits: {reason}"
        )
