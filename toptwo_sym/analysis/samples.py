"""The disjoint, sliding and circular samples of a series with gaps."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers
from ..errors import InputError
from ..estimate import Runs, Stretches, circular_top_two, sliding_top_two, window_top_two
from ..estimate.gev import TopSample
from .blocking import Blocks

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Samples:
    """The blocks and windows in which at least `coverage` of the values are present."""

    blocks: Blocks
    coverage: float
    truncation: float | None = None  # for the Fréchet fits
    sign: int = 1  # −1 where the blocks hold negated values, for minima

    def own(self, value: float) -> float:
        """A value of the blocks in the user's sign."""
        return float(self.sign * value) + 0.0  # and never −0

    def without(self, places: Flags) -> "Samples":
        """With gaps at these places."""
        values = np.where(places, np.nan, self.blocks.values)
        return replace(self, blocks=replace(self.blocks, values=values))

    @cached_property
    def shares(self) -> Floats:
        """The share of each block's values that are present."""
        return np.diff(self._present[self.blocks.edges]) / np.diff(self.blocks.edges)

    @cached_property
    def kept(self) -> Flags:
        """A flag for each disjoint block."""
        edges = self.blocks.edges
        return self._enough(np.diff(self._present[edges]), np.diff(edges))

    @cached_property
    def kept_windows(self) -> Flags:
        """A flag for each sliding window. None reaches beyond the first or the last value."""
        size, present = self.blocks.size, self._present
        keep = self._enough(present[size:] - present[:-size], size)
        return keep & (present[1:][: len(keep)] > 0) & (present[size - 1 : -1] < present[-1])

    @property
    def windows(self) -> int:
        """How many sliding windows lie between the first and the last value."""
        observed = np.flatnonzero(~np.isnan(self.blocks.values))
        return max(int(observed[-1] - observed[0]) + 2 - self.blocks.size, 0)

    @cached_property
    def in_windows(self) -> Flags:
        """Which places lie in a sliding window that is kept."""
        return self.windows_holding > 0

    @cached_property
    def windows_holding(self) -> Integers:
        """In how many of the kept windows each place lies."""
        margin = np.zeros(self.blocks.size, np.int64)
        opened = np.concatenate((margin, self.kept_windows, margin[1:])).cumsum()
        return opened[self.blocks.size :] - opened[: -self.blocks.size]

    @property
    def bounds(self) -> tuple[Integers, Integers]:
        """The starts and stops of the disjoint blocks that are kept."""
        return self.blocks.edges[:-1][self.kept], self.blocks.edges[1:][self.kept]

    @cached_property
    def observed(self) -> Runs:
        """The top two of the disjoint blocks, before truncation."""
        return window_top_two(self.blocks.values, *self.bounds)

    def runs(self, kind: str) -> Runs:
        """The `disjoint` or the `sliding` sample."""
        if kind == "disjoint":
            return self.observed.truncated(self.truncation)
        runs = sliding_top_two(self.blocks.values, self.blocks.size, keep=self.kept_windows)
        return runs.truncated(self.truncation)

    def top_sample(self) -> TopSample:
        """The largest values of the sliding windows around the record, for the GEV fit."""
        year = float(np.diff(self.blocks.edges).mean())
        return self.disjoint_sample().on_circle(self.bounds[1], year, self.coverage)

    def disjoint_sample(self) -> TopSample:
        """The largest values of the disjoint blocks that are kept."""
        return TopSample.of_windows(self.blocks.values, *self.bounds, self.blocks.size)

    def count(self, kind: str) -> float:
        """k, the length of the sample in blocks."""
        if kind == "disjoint":
            return float(self.kept.sum())
        return float((self.in_windows & ~np.isnan(self.blocks.values)).sum() / self.blocks.size)

    def stretches(self, kind: str) -> tuple[Stretches, Integers, Integers]:
        """What the bootstrap draws from, with the start and the stop of each stretch."""
        if kind == "disjoint":
            runs = self.runs(kind)
            return Stretches(runs, np.arange(len(runs)), len(runs)), *self.bounds
        size, parts, bounds = self.blocks.size, [], []
        for start, stop in self._circular_bounds():
            piece = self.blocks.values[start:stop]
            present = _count_present(np.concatenate((piece, piece[: size - 1])))
            keep = self._enough(present[size:] - present[:-size], size)
            if keep.any():
                runs = circular_top_two(piece, size, keep=keep if np.isnan(piece).any() else None)
                parts.append(runs.truncated(self.truncation))
                bounds.append((start, stop))
        if len(parts) < 2:
            raise InputError("too few blocks in a row to resample; lower `coverage`")
        starts, stops = np.transpose(bounds)
        return Stretches.of(parts), starts, stops

    def within(self, starts: Integers, stops: Integers) -> Stretches:
        """The disjoint blocks, each in the stretch that holds its middle."""
        middles = sum(self.bounds) // 2
        stretch = starts.searchsorted(middles, side="right") - 1
        inside = (stretch >= 0) & (middles < stops[stretch])
        runs = self.observed
        runs = Runs(runs.largest[inside], runs.second_largest[inside], runs.weight[inside])
        return Stretches(runs, stretch[inside], len(starts))

    def _circular_bounds(self) -> list[tuple[int, int]]:
        """Stretches of 2r between the long gaps; the last before a gap takes what is left."""
        size, bounds = self.blocks.size, list[tuple[int, int]]()
        changes = np.flatnonzero(np.diff(self.in_windows, prepend=False, append=False))
        for start, stop in changes.reshape(-1, 2):
            observed = start + np.flatnonzero(~np.isnan(self.blocks.values[start:stop]))
            if observed[-1] + 1 - observed[0] >= size:
                start, stop = observed[0], observed[-1] + 1
            edges = [*range(start, max(stop - 2 * size, start) + 1, 2 * size), stop]
            bounds += pairwise(edges)
        return bounds

    @cached_property
    def _present(self) -> Integers:
        return _count_present(self.blocks.values)

    def _enough(self, present: Integers, length: Integers | int) -> Flags:
        return (present / length >= self.coverage) & (present >= 2)


def _count_present(values: Floats) -> Integers:
    """The number of values before each place."""
    return np.concatenate(([0], np.cumsum(~np.isnan(values))))
