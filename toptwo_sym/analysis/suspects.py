"""Oddities as the user meets them: their dates, and the return level without them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..records.record import Record
from .diagnostics import LEAST_BLOCKS
from .formatting import as_ranges
from .gev_levels import GevLevels, attempt
from .leaving_out import labels_of, name_dates
from .oddities import Oddity, find_oddities, stretches_of
from .samples import Samples

FEW_STRETCHES = 5  # more are a trait of the record, and no mishap
MAX_SPANS = 100  # in JSON


class Law(Protocol):
    """The law of a year's maximum, or without dates a block's."""

    def return_level(self, period: Any) -> Any: ...


Refit = Callable[[Samples], tuple[Law | None, GevLevels | None]]


@dataclass(frozen=True, eq=False)
class Suspect:
    """Values that stay in the fits, though they may not belong."""

    kind: str
    text: str
    dates: list[list[str]]  # the first and the last of each stretch
    count: int
    leave_out: str  # the argument of `leave_out` that removes them
    law_without: Law | None = None  # of botw; None if the rest cannot be fitted
    gev_without: GevLevels | None = None

    def level_without(self, period: float) -> float | None:
        return float(self.law_without.return_level(period)) if self.law_without else None

    def gev_level_without(self, period: float) -> float | None:
        gev = self.gev_without and attempt(self.gev_without.aimed_at(period))[0]
        return float(gev.return_level(period)) if gev else None

    def warning(self, period: float, period_unit: str) -> str:
        levels = {"GEV": self.gev_level_without(period), "botw": self.level_without(period)}
        effects = [
            f"the {name} {period:g}-{period_unit[:-1]} level is {_shown(level)}"
            for name, level in levels.items()
            if level is not None
        ]
        effect = f"; without these values {', and '.join(effects)}" if effects else ""
        return f'{self.text}{effect}; to drop their blocks, give `leave_out="{self.leave_out}"`'

    def to_dict(self, period: float) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "dates": self.dates,
            "values": self.count,
            "leave_out": self.leave_out,
            "return_level_without": self.level_without(period),
            "gev_return_level_without": self.gev_level_without(period),
        }


def find_suspects(record: Record, samples: Samples, refit: Refit) -> tuple[Suspect, ...]:
    """Each oddity with the laws that `refit` gives without it, and then several taken together."""
    oddities = find_oddities(samples)
    if len(oddities) > 1:
        places = np.any([oddity.places for oddity in oddities], axis=0)
        oddities.append(Oddity("all", "taken together, the suspect values are these", places))
    return tuple(_suspect(record, samples, oddity, refit) for oddity in oddities)


def _suspect(record: Record, samples: Samples, oddity: Oddity, refit: Refit) -> Suspect:
    blocks = samples.blocks
    spans = blocks.positions[stretches_of(oddity.places)].clip(0, len(record.values) - 1)
    labels = np.unique(labels_of(record, blocks)[oddity.places])
    rest = samples.without(oddity.places)
    return Suspect(
        oddity.kind,
        f"{oddity.what} ({name_dates(record, spans)})",
        [[record.label(first), record.label(last)] for first, last in spans[:MAX_SPANS]],
        int((oddity.places & ~np.isnan(blocks.values)).sum()),
        ",".join(as_ranges(labels.tolist(), "-")),
        *(refit(rest) if rest.kept.sum() >= LEAST_BLOCKS else (None, None)),
    )


def _shown(level: float) -> str:
    return f"{level:.4g}" if abs(level) < 1000 else f"{level:,.0f}"
