"""Coverage of the Fréchet fits' 95% intervals.

    python benchmarks/interval_coverage.py [RECORDS [ROW ...]]    # rows count from 0

Prints the coverages of docs/validation-estimators.md, from about eight minutes on one core. Where
the Fréchet model holds, the target for the return level is 93 to 97%, with at most 4.5% missed on
either side.
"""

import sys
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from toptwo_sym.analysis.blocking import cut
from toptwo_sym.analysis.fits import NAMES, estimate_rho0, fit_five, resample_five, samples_for_rho0
from toptwo_sym.analysis.samples import Samples
from toptwo_sym.processes import parse_process
from toptwo_sym.records.record import as_record

SEED, ALPHA, PERIOD, DRAWS = 2026, 3, 100, 400
MODELS = ("pareto", "armax:0.2", "armax:0.5", "armax:0.8", "ar:0.5")


class Cell(NamedTuple):
    """Values with a Pareto margin, less `shift`, times 1 + `season` sin(2πt/`size`)."""

    model: str
    size: int
    count: int
    season: float = 0
    shift: float = 0  # 1 gives the generalised Pareto law, whose maxima are not Fréchet

    def __str__(self) -> str:
        kind = self.model + " − 1" * bool(self.shift) + ", seasonal" * bool(self.season)
        return f"{kind}, {self.count} × {self.size}"

    @property
    def factors(self) -> np.ndarray:
        return 1 + self.season * np.sin(2 * np.pi * np.arange(1, self.size + 1) / self.size)

    def sample(self, random: np.random.Generator) -> np.ndarray:
        values = parse_process(self.model, ALPHA).sample(self.count * self.size, random)
        return np.ravel((values.reshape(-1, self.size) - self.shift) * self.factors)

    def true_level(self) -> float:
        plain = parse_process(self.model, ALPHA).return_level(PERIOD, self.size)
        if not self.season:
            return plain - self.shift

        def excess(level: float) -> float:  # the seasonal cells are independent
            return np.prod(1 - (level / self.factors + self.shift) ** -ALPHA) - (1 - 1 / PERIOD)

        return brentq(excess, plain / 2, 2 * plain)


CELLS = [
    *(Cell(model, 365, count) for model, count in product(MODELS, (50, 100))),
    *(Cell(model, 100, count) for model, count in product(("pareto", "ar:0.5"), (50, 100))),
    *(Cell("pareto", 365, count, 0.5, shift) for shift, count in product((1, 0), (50, 100))),
]


def limits(series: np.ndarray, size: int, random: np.random.Generator) -> list:
    """As in `analyse`, less its checks of the record: estimator × interval × (low, high)."""
    samples = Samples(cut(as_record(series), size), 1)
    for_rho0 = samples_for_rho0(samples, size if size == 365 else None)  # years stay whole
    fits = fit_five(samples, estimate_rho0(for_rho0))
    return [
        [
            result.conf_int(lambda law: law.return_level(PERIOD)),
            result.conf_int(lambda law: law.return_level(PERIOD), method="basic"),
            result.conf_int("shape"),
        ]
        for result in resample_five(samples, fits, for_rho0, DRAWS, random).values()
    ]


def misses(cell: Cell, records: int, random: np.random.Generator) -> np.ndarray:
    """In %, how often an interval is too low and too high: side × interval × estimator."""
    found = [limits(cell.sample(random), cell.size, random) for _ in range(records)]
    low, high = np.moveaxis(found, -1, 0)
    truths = np.array([cell.true_level()] * 2 + [ALPHA])
    return 100 * np.array([(high < truths).mean(axis=0).T, (low > truths).mean(axis=0).T])


def main(records: int = 1500, *rows: int) -> None:
    print("Coverage in %, and in brackets the intervals that are too low and too high\n")
    print(f"| record | {' | '.join(NAMES)} | basic | shape |\n{'|---' * 8}|")
    missed = []
    for index in rows or range(len(CELLS)):
        cell = CELLS[index]
        below, above = misses(cell, records, np.random.default_rng([SEED, index]))
        level, *others = 100 - below - above
        figures = zip(level, below[0], above[0], strict=True)
        columns = ["{:.1f} ({:.1f}, {:.1f})".format(*it) for it in figures]
        columns += [f"{it.min():.0f}–{it.max():.0f}" for it in others]
        print(f"| {cell} | {' | '.join(columns)} |", flush=True)
        met = (abs(level - 95).round(6) <= 2) & (np.maximum(below, above)[0].round(6) <= 4.5)
        missed += [f"{cell}: {name}" for name, good in zip(NAMES, met, strict=True) if not good]
    print(f"\nStandard error at 95%: {100 * (0.0475 / records) ** 0.5:.1f}")
    print("Outside the target:", *missed or ["none"], sep="\n  ")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
