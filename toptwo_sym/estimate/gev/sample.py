"""The largest values of blocks, from a series, from windows of a record, or from a table."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Floats, Integers, read_only, require_finite
from ...errors import InputError, choose, shorten
from ..checks import as_block_size, as_count, as_flags, as_series, require_windows
from .circle import Years
from .likelihood import Terms, compress
from .scan import scan_sliding, scan_windows
from .tables import as_table

MOST_TOP = 10
_MOST_CELLS = 10**8  # of the runs of sliding blocks: 800 MB


class _Runs(NamedTuple):
    """Runs of equal sliding blocks, as in `TopSample`."""

    values: Floats
    weight: Floats
    start: Integers


@dataclass(frozen=True, eq=False, repr=False)
class TopSample:
    """Rows of falling values, padded with NaN, for fits with any m up to `depth`.

    `table` has a row for each disjoint block, which begins at `table_start`. The rows of `values`
    enter the likelihood: the table again, or the runs of equal sliding blocks. A row stands for
    `weight` blocks, of which the first begins at `start`. Without a series, `block_size` is 1 and
    `start` counts rows. `sign` is −1 if the values are the user's negated, for a study of minima.

    On a circle (`circle.py`), both starts count along it, and `own_share` of the blocks' values are
    not borrowed. The likelihood is scaled by that, since borrowing adds no information.

    Args:
        table: the largest values of each disjoint block.
        table_start: where each of these blocks begins.
        values: the rows that enter the likelihood.
        weight: the number of blocks that each row stands for.
        start: where the first of them begins.
        blocks: `disjoint` or `sliding`.
        block_size: r, the number of values in a block.
        series: the series, if the rows were cut from one.
        sign: 1, or −1 for minima.
        own_share: the share of the values that are not borrowed.
    """

    table: Floats
    table_start: Integers
    values: Floats
    weight: Floats
    start: Integers
    blocks: str
    block_size: int
    series: Floats | None = None
    sign: int = 1
    own_share: float = 1.0

    def spelled(self, value: float) -> str:
        """A value for a message, in the user's sign."""
        return f"{self.sign * value + 0.0:g}"

    def worded(self, for_maxima: str, for_minima: str) -> str:
        return for_maxima if self.sign > 0 else for_minima

    @property
    def depth(self) -> int:
        return self.table.shape[1]

    @property
    def overlap(self) -> int:
        """How many blocks hold each observation."""
        return self.block_size if self.blocks == "sliding" else 1

    def terms(self, renewal: Floats) -> Terms:
        """The compressed sample for the weights u₀, …, uₘ₋₁ of `cluster_weights`."""
        weight = self.weight if self.own_share == 1 else self.own_share * self.weight
        return Terms(*compress(self.values, weight, renewal))

    @classmethod
    def of_table(cls, table: ArrayLike) -> "TopSample":
        """From one row of largest values for each block, or from a list of maxima."""
        rows = np.ascontiguousarray(as_table(table)[:, :MOST_TOP])
        return cls._disjoint(rows, np.arange(len(rows)), 1)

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
        if blocks == "disjoint":
            table, finite = _windows(series, edges[:-1], edges[1:], depth)
            if not (finite and np.isfinite(series[edges[-1] :]).all()):
                require_finite(series)
            return cls._disjoint(table, edges[:-1], block_size, series)
        runs, finite = _every(series, block_size, depth)
        if not finite:
            require_finite(series)
        table = runs.values[runs.start.searchsorted(edges[:-1], "right") - 1]
        return cls(table, edges[:-1], *runs, blocks, block_size, series)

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
        starts = starts.astype(np.int64)
        if keep is None:
            return cls._disjoint(table, starts, block_size, series)
        runs = _flagged(series, block_size, depth, as_flags(keep, len(series) - block_size + 1))
        return cls(table, starts, *runs, "sliding", block_size, series)

    def with_ends_joined(self) -> "TopSample":
        """Add the sliding blocks that lead from the end of a series without gaps to its start."""
        assert self.series is not None
        size, length = self.block_size, len(self.series)
        if self.blocks != "sliding" or size == 1:
            return self
        years = Years(self.series, self.table_start, self.table_start + size, size)
        first, around = length - size + 1, length + -length % size
        seam = np.concatenate((np.arange(first, around), np.arange(size - 1)))
        if around == length:
            added = _every(self.series[seam], size, self.depth)[0]
        else:
            added = _completed(years, seam, np.arange(around - first), size, self.depth)
        runs = _Runs(self.values, self.weight, self.start)
        tail, head = _split(added._replace(start=first + added.start), around, size)
        return replace(self, **_chained(head, runs, tail)._asdict(), own_share=length / around)

    def on_circle(self, stops: Integers, year: float, coverage: float) -> "TopSample":
        """The sliding blocks around a series with gaps, from its disjoint ones that end at `stops`.

        `year` is the mean length of a disjoint block. Sliding blocks with less than `coverage` of
        their values borrow the rest, as do those that span a gap between the end and the start.
        """
        assert self.series is not None
        size, years = self.block_size, Years(self.series, self.table_start, stops, year)
        circle = years.circle()
        positions = np.concatenate((circle, circle[: size - 1]))
        values = years.at(positions)
        counted = np.concatenate(([0], np.cumsum(~np.isnan(values))))
        shares = (counted[size:] - counted[:-size]) / size
        enough = shares >= coverage
        end = counted.searchsorted(counted[len(circle)])  # just after the last value
        if end < len(circle):
            enough[end - size + 1 :] = False
        parts = [_flagged(values, size, self.depth, enough)] if enough.any() else []
        if not enough.all():
            parts.append(_completed(years, positions, np.flatnonzero(~enough), size, self.depth))
        runs = _chained(*parts)
        in_time = np.argsort(runs.start)
        runs = _Runs(runs.values[in_time], runs.weight[in_time], runs.start[in_time])
        tail, head = _split(runs, len(circle), size)
        return replace(
            self,
            **_chained(head, tail)._asdict(),
            table_start=circle.searchsorted(self.table_start),
            blocks="sliding",
            own_share=float(np.where(enough, 1, shares).mean()),
        )

    @classmethod
    def _disjoint(
        cls, table: Floats, start: Integers, block_size: int, series: Floats | None = None
    ) -> "TopSample":
        return cls(table, start, table, np.ones(len(table)), start, "disjoint", block_size, series)


def as_top(top: object) -> int:
    if isinstance(top, str | bool):
        raise InputError(f'top must be "auto" or a number from 1 to {MOST_TOP}, not {shorten(top)}')
    count = as_count("top", top, least=1)
    if count > MOST_TOP:
        raise InputError(f"top must be at most {MOST_TOP}, not {count}")
    return count


def _windows(series: Floats, starts: Integers, stops: Integers, depth: int) -> tuple[Floats, bool]:
    out = np.empty((len(starts), depth))
    return out, scan_windows(series, read_only(starts, np.int64), read_only(stops, np.int64), out)


def _sliding(series: Floats, block_size: int, depth: int) -> tuple[Floats, Integers, bool]:
    usual = 3 * depth * (len(series) // block_size + 8)  # an iid series has 2m runs a block
    room = min(usual, len(series), _MOST_CELLS // depth + 1)
    while True:
        values, start = np.empty((room + 1, depth)), np.empty(room + 1, np.int64)
        count, finite = scan_sliding(series, block_size, values, start)
        if count >= 0:
            return values[:count], start[:count], finite
        if room * depth >= _MOST_CELLS:
            raise InputError(
                f"the sliding blocks have over {room:,} different tops; use disjoint blocks"
            )
        room = min(4 * room, len(series), _MOST_CELLS // depth + 1)


def _every(series: Floats, size: int, depth: int) -> tuple[_Runs, bool]:
    """All sliding blocks, and whether all values were finite."""
    values, start, finite = _sliding(series, size, depth)
    weight = np.empty(len(start))
    np.subtract(start[1:], start[:-1], out=weight[:-1])
    weight[-1] = len(series) - size + 1 - start[-1]
    return _Runs(values, weight, start), finite


def _flagged(series: Floats, size: int, depth: int, keep: NDArray[np.bool_]) -> _Runs:
    values, start, _ = _sliding(series, size, depth)
    weight = np.add.reduceat(keep, start, dtype=np.float64)
    used, flagged = weight > 0, np.flatnonzero(keep)
    return _Runs(_padded(values[used]), weight[used], flagged[flagged.searchsorted(start[used])])


def _completed(
    years: Years, positions: Integers, lacking: Integers, size: int, depth: int
) -> _Runs:
    stretches, stands_for = years.completed(positions, lacking, size)
    runs = _flagged(stretches, size, depth, stands_for >= 0)
    return runs._replace(start=stands_for[runs.start])


def _split(runs: _Runs, around: int, size: int) -> tuple[_Runs, _Runs]:
    """The blocks whose middle comes before the join of a circle, and the others, a turn earlier.

    So each block stays in the stretch of time that most of it comes from.
    """
    cut = around - size // 2
    before = np.clip((cut - runs.start).astype(np.float64), 0, runs.weight)
    early, late = before > 0, before < runs.weight
    start = np.maximum(runs.start[late], cut) - around
    return (
        _Runs(runs.values[early], before[early], runs.start[early]),
        _Runs(runs.values[late], (runs.weight - before)[late], start),
    )


def _chained(*parts: _Runs) -> _Runs:
    return _Runs(*map(np.concatenate, zip(*parts, strict=True)))


def _padded(rows: Floats) -> Floats:
    if np.isneginf(rows[:, 0]).any():
        raise InputError("a block has no observed value")
    rows[np.isneginf(rows)] = np.nan
    return rows
