"""Running means of a record, as for the seven-day low flow."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..errors import InputError
from ..estimate.checks import as_count
from ..records.extremes import Extremes
from ..records.record import Record
from .samples import Samples

_STEPS = {
    "minute": np.timedelta64(1, "m"),
    "hour": np.timedelta64(1, "h"),
    "day": np.timedelta64(1, "D"),
}


@dataclass(frozen=True, eq=False)
class RunningMeans:
    """Means of `duration` values of a record, each dated by its last. One with a gap is a gap."""

    source: Record
    duration: int = 1

    @classmethod
    def checked(cls, record: Record, duration: int, block_size: int) -> "RunningMeans":
        duration = as_count("`duration`", duration, least=1)
        if duration > 1 and isinstance(record, Extremes):
            raise InputError("the record holds only extremes; `duration` needs the whole series")
        if duration > block_size:
            raise InputError(
                f"`duration` must be at most the {block_size:,} values of a block, not {duration:,}"
            )
        return cls(record, duration)

    @property
    def name(self) -> str:
        """As in "7-day means"; empty for the values themselves."""
        if self.duration == 1:
            return ""
        step, unit, count = self.source.step, "value", self.duration
        if self.source.dated and step.dtype == np.dtype("m8[M]"):
            return f"{count * step.astype(int)}-month means"
        for name, length in _STEPS.items() if self.source.dated else ():
            whole, rest = divmod(self.duration * step, length)
            if not rest and (unit == "value" or whole > 1):
                unit, count = name, int(whole)
        return f"{count}-{unit} means"

    def record(self) -> Record:
        if self.duration == 1:
            return self.source
        name = ", ".join(filter(None, (self.source.name, self.name)))
        return replace(self.source, values=self._means(self.source.values), name=name)

    def of(self, samples: Samples) -> Samples:
        """The same blocks of means. A season's first means reach back before the season."""
        if self.duration == 1:
            return samples
        blocks, values = samples.blocks, self.source.values.copy()
        inside = (blocks.positions >= 0) & (blocks.positions < len(values))
        values[blocks.positions[inside & np.isnan(blocks.values)]] = np.nan  # what was left out
        means = samples.sign * self._means(values).take(blocks.positions, mode="clip")
        return replace(samples, blocks=replace(blocks, values=np.where(inside, means, np.nan)))

    def _means(self, values: Floats) -> Floats:
        return pd.Series(values).rolling(self.duration).mean().to_numpy(copy=True)
