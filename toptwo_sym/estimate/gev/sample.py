"""The largest values of blocks, from a series, from windows of a record, or from a table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, choose
from ..checks import as_block_size, as_count, as_flags, as_series, require_finite, require_windows
from ..compiling import Floats, Integers, read_only
from .likelihood import Terms, compress
from .scan import scan_sliding, scan_windows
from .tables import as_table

MOST_TOP = 10


@dataclass(frozen=True, eq=False, repr=False)
class TopSample:
    """Rows of falling values, padded with NaN, for fits with any m up to `depth`.

    `table` has a row for each disjoint block. The rows of `values` enter the likelihood: the table
    again, or the runs of equal sliding blocks. A row stands for `weight` blocks, of which the first
    begins at `start`. Without a series, `block_size` is 1 and `start` counts rows.
    """

    table: Floats
    values: Floats
    weight: Floats
    start: Integers
    blocks: str
    block_size: int

    @property
    def depth(self) -> int:
        return self.table.shape[1]

    @property
    def overlap(self) -> int:
        """How many blocks hold each observation."""
        return self.block_size if self.blocks == "sliding" else 1

    def terms(self, renewal: Floats) -> Terms:
        """The compressed sample for the weights u₀, …, uₘ₋₁ of `cluster_weights`."""
        return Terms(*compress(self.values, self.weight, renewal))

    @classmethod
    def of_table(cls, table: ArrayLike) -> "TopSample":
        """From one row of largest values for each block, or from a list of maxima."""
        rows = np.ascontiguousarray(as_table(table)[:, :MOST_TOP])
        return cls(rows, rows, np.ones(len(rows)), np.arange(len(rows)), "disjoint", 1)

    @classmethod
    def of_series(
        cls, series: ArrayLike, block_size: int, blocks: str = "sliding", depth: int = MOST_TOP
    ) -> "TopSample":
        """From a series without gaps. Disjoint blocks leave out the last n mod r values."""
        choose("kind of blocks", blocks, ("disjoint", "sliding"))
        series = as_series(series)
        block_size = as_block_size(block_size, len(series))
        depth = min(as_top(depth), block_size)
        edges = np.arange(0, len(series) + 1, block_size)
        table, finite = _windows(series, edges[:-1], edges[1:], depth)
        if not (finite and np.isfinite(series[edges[-1] :]).all()):
            require_finite(series)
        if blocks == "disjoint":
            return cls(table, table, np.ones(len(table)), edges[:-1], blocks, block_size)
        values, start = _sliding(series, block_size, depth)
        weight = np.diff(start, append=len(series) - block_size + 1).astype(np.float64)
        return cls(table, values, weight, start, blocks, block_size)

    @classmethod
    def of_windows(
        cls,
        series: ArrayLike,
        starts: ArrayLike,
        stops: ArrayLike,
        block_size: int,
        keep: ArrayLike | None = None,
        depth: int = MOST_TOP,
    ) -> "TopSample":
        """From a series in which NaN is a gap. The disjoint blocks are `series[start:stop]`.

        With `keep`, a flag for each sliding block, the flagged ones enter the likelihood instead.
        """
        series, starts, stops = as_series(series), np.asarray(starts), np.asarray(stops)
        block_size = as_block_size(block_size, len(series))
        depth = min(as_top(depth), block_size)
        require_windows(starts, stops, len(series))
        require_finite(series, allow_missing=True)
        table = _padded(_windows(series, starts, stops, depth)[0])
        if keep is None:
            starts = starts.astype(np.int64)
            return cls(table, table, np.ones(len(table)), starts, "disjoint", block_size)
        values, start = _sliding(series, block_size, depth)
        keep = as_flags(keep, len(series) - block_size + 1)
        weight = np.add.reduceat(keep, start, dtype=np.float64)
        used, flagged = weight > 0, np.flatnonzero(keep)
        start = flagged[flagged.searchsorted(start[used])]
        return cls(table, _padded(values[used]), weight[used], start, "sliding", block_size)


def as_top(top: object) -> int:
    count = as_count("top", top, least=1)
    if count > MOST_TOP:
        raise InputError(f"top must be at most {MOST_TOP}, not {count}")
    return count


def _windows(series: Floats, starts: Integers, stops: Integers, depth: int) -> tuple[Floats, bool]:
    out = np.empty((len(starts), depth))
    return out, scan_windows(series, read_only(starts, np.int64), read_only(stops, np.int64), out)


def _sliding(series: Floats, block_size: int, depth: int) -> tuple[Floats, Integers]:
    room = 3 * depth * (len(series) // block_size + 8)  # an iid series has 2m runs a block
    while True:
        values, start = np.empty((room, depth)), np.empty(room, np.int64)
        count = scan_sliding(series, block_size, values, start)
        if count >= 0:
            return values[:count], start[:count]
        room = min(4 * room, len(series))


def _padded(rows: Floats) -> Floats:
    if np.isneginf(rows[:, 0]).any():
        raise InputError("a block has no observed value")
    rows[np.isneginf(rows)] = np.nan
    return rows
