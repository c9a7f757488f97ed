"""Weighted samples of top-two pairs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .checks import as_positive


@dataclass(frozen=True, eq=False)
class Runs:
    """Pairs (M, S) of a block's two largest values; `weight` counts the blocks that share one.

    A sample mean is `numpy.average(f(runs.largest, runs.second_largest), weights=runs.weight)`.

    Args:
        largest: M of each run.
        second_largest: S of each run.
        weight: the number of blocks in each run.
    """

    largest: Floats
    second_largest: Floats
    weight: Floats

    def __len__(self) -> int:
        return len(self.weight)

    @classmethod
    def join(cls, parts: Sequence["Runs"]) -> "Runs":
        """One sample from several, in their order."""
        if not parts:
            raise InputError("there are no blocks")
        columns = ((part.largest, part.second_largest, part.weight) for part in parts)
        return cls(*map(np.concatenate, zip(*columns, strict=True)))

    def truncated(self, truncation: float | None) -> "Runs":
        """The pairs (M ∨ c, S ∨ c) for the truncation constant c; `None` changes nothing."""
        if truncation is None:
            return self
        floor = as_positive("the truncation constant", truncation)
        return Runs(
            np.maximum(self.largest, floor), np.maximum(self.second_largest, floor), self.weight
        )
