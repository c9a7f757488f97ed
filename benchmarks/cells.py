"""The 60 cells in which return levels and their intervals are judged, fixed before any was run.

for cell, series in replication(seed=1, number=0):
    error = fit_gev(series, BLOCK_SIZE).return_level(PERIOD) - cell.truth
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from toptwo_sym.processes import Margin, parse_process

BLOCK_SIZE, PERIOD = 365, 100
MODELS = ("pareto", "armax:0.2", "armax:0.5", "armax:0.8", "ar:0.5")
TAILS = {"heavy": 1 / 3, "exponential": 0.0, "bounded": -1 / 4}
SEASONS = (0.0, 0.5)
BLOCKS = (50, 100)


class Cell(NamedTuple):
    model: str
    tail: str
    season: float
    blocks: int

    @property
    def margin(self) -> Margin:
        return Margin(TAILS[self.tail], self.season)

    @property
    def truth(self) -> float:
        """The true level of the period."""
        return _true_level(self.model, self.margin)


CELLS = tuple(Cell(*values) for values in product(MODELS, TAILS, SEASONS, BLOCKS))


def replication(
    seed: int, number: int, cells: Sequence[Cell] = CELLS
) -> Iterator[tuple[Cell, np.ndarray]]:
    """One series for each cell. All share their random numbers, as in `toptwo simulate`."""
    stream = np.random.SeedSequence(seed, spawn_key=(number, 0))
    length = BLOCK_SIZE * max(cell.blocks for cell in cells)
    draw = cache(lambda model: parse_process(model).sample(length, stream))
    shaped = cache(lambda model, margin: margin.apply(draw(model), BLOCK_SIZE))
    for cell in cells:
        yield cell, shaped(cell.model, cell.margin)[: BLOCK_SIZE * cell.blocks]


@cache
def _true_level(model: str, margin: Margin) -> float:
    return margin.return_level(parse_process(model), PERIOD, BLOCK_SIZE)
