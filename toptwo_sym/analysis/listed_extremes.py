"""The blocks of a record that lists only their extremes. It has no sliding windows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..estimate import Runs
from ..estimate.gev import TopSample
from ..records.extremes import Extremes
from .blocking import ANY_YEARS, Blocks, calendar_name
from .samples import Flags, Samples


@dataclass(frozen=True, eq=False)
class ListedSamples(Samples):
    """A block is kept if its extreme is there. Its row ends at the first blank."""

    @cached_property
    def table(self) -> Floats:
        rows = self.blocks.values.reshape(-1, self.blocks.size)
        return np.where(np.isnan(rows).cumsum(axis=1) > 0, np.nan, rows)

    @cached_property
    def kept(self) -> Flags:
        return ~np.isnan(self.table[:, 0])

    @cached_property
    def kept_windows(self) -> Flags:
        return np.zeros(len(self.blocks.values) + 1 - self.blocks.size, bool)

    @property
    def windows(self) -> int:
        return 0

    @cached_property
    def observed(self) -> Runs:
        rows = np.pad(self.table[self.kept], [(0, 0), (0, 1)], constant_values=np.nan)
        return Runs(rows[:, 0], rows[:, 1], np.ones(len(rows)))

    def top_sample(self) -> TopSample:
        return self.disjoint_sample()

    def disjoint_sample(self) -> TopSample:
        return TopSample.of_table(self.table[self.kept])


def listed_samples(record: Extremes, sign: int) -> ListedSamples:
    count, depth = len(record.values) // record.depth, record.depth
    years = None if record.first_year is None else record.first_year + np.arange(count)
    blocks = Blocks(
        sign * record.values,
        np.arange(count * depth),
        np.arange(count + 1) * depth,
        depth,
        1.0 if record.dated else None,
        _description(record),
        years,
    )
    rows = blocks.values.reshape(count, depth)
    disordered = np.flatnonzero((rows > np.fmin.accumulate(rows, axis=1)).any(axis=1))
    if len(disordered) > count / 10:
        holds, remedy = (
            ("fall", "leave `minima` out") if sign < 0 else ("rise", "give `minima=True`")
        )
        raise InputError(f"the rows of the table {holds}; {remedy}, or reverse its columns")
    if len(disordered):
        raise InputError(f"the row of {record.label(disordered[0] * depth)} is out of order")
    return ListedSamples(blocks, 1.0, sign=sign)


def _description(record: Extremes) -> str:
    """Without dates within them, the years could be calendar years or any others."""
    if record.dates or record.first_month:
        return calendar_name(record.first_month, 12)
    return ANY_YEARS if record.dated else "blocks"
