"""Coverage of the Fréchet fits' 95% intervals: `python benchmarks/interval_coverage.py [RECORDS]`.

Prints the coverages of docs/fit.md, from about six minutes on one core. Where the Fréchet model
holds, the target for the return level is 93 to 97%, with at most 4.5% missed on either side.
"""

import sys
from itertools import product
from typing import NamedTuple

import numpy as np

from toptwo_sym.analysis.blocking import cut
from toptwo_sym.analysis.fits import NAMES, estimate_rho0, fit_five, resample_five, samples_for_rho0
from toptwo_sym.analysis.samples import Samples
from toptwo_sym.processes import Margin, parse_process
from toptwo_sym.records.record import as_record

SEED, ALPHA, PERIOD, DRAWS = 2026, 3, 100, 400
MODELS = ("pareto", "armax:0.2", "armax:0.5", "armax:0.8", "ar:0.5")
# Generalised Pareto values start at 0 and not at their scale, so their maxima are not Fréchet.
SEASONAL = Margin(1 / ALPHA, 0.5)


class Cell(NamedTuple):
    model: str
    size: int
    count: int
    seasonal: bool = False

    def __str__(self) -> str:
        return f"{self.model}{', seasonal' * self.seasonal}, {self.count} × {self.size}"


CELLS = [
    *(Cell(model, 365, count) for model, count in product(MODELS, (50, 100))),
    *(Cell(model, 100, count) for model, count in product(("pareto", "ar:0.5"), (50, 100))),
    *(Cell("pareto", 365, count, True) for count in (50, 100)),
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
    process, found = parse_process(cell.model, 1 if cell.seasonal else ALPHA), []
    truth = process.return_level(PERIOD, cell.size)
    if cell.seasonal:
        truth = SEASONAL.return_level(process, PERIOD, cell.size)
    for _ in range(records):
        series = process.sample(cell.count * cell.size, random)
        series = SEASONAL.apply(series, cell.size) if cell.seasonal else series
        found.append(limits(series, cell.size, random))
    low, high = np.moveaxis(found, -1, 0)
    truths = np.array([truth, truth, ALPHA])
    return 100 * np.array([(high < truths).mean(axis=0).T, (low > truths).mean(axis=0).T])


def main(records: int) -> None:
    print("Coverage in %, and in brackets the intervals that are too low and too high\n")
    print(f"| record | {' | '.join(NAMES)} | basic | shape |\n{'|---' * 8}|")
    missed = []
    for index, cell in enumerate(CELLS):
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
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1500)
