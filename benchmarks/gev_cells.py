"""The default GEV fit against the plain fit to disjoint maxima, each with its own interval.

python benchmarks/gev_cells.py {pareto,weather} [RUNS] [--seed S] [--keep FILE]

Prints a table of docs/validation-estimators.md, and exits 1 if a target is missed. With `--keep
FILE`, finished replications are kept there, and the same command resumes or extends the run. Delete
that file when the estimator changes.
"""

import argparse
import math
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cells import BLOCK_SIZE, CELLS, PERIOD, replication
from gev_weather import WEATHER, YEARS

from toptwo_sym import fit_gev
from toptwo_sym.errors import InputError
from toptwo_sym.files import replacing

MOST_MSE, MOST_WIDTH = 1.1, 1.0  # over the plain fit's
MOST_LOST, MOST_ABOVE = 3, 6  # points of coverage, and percent of truths above the interval
BATCH = 25


class Suite(NamedTuple):
    """Each cell's row, column and true level; and one series for each, by seed and number."""

    cells: list[tuple[str, str, float]]
    draw: Callable[[int, int], Iterator[np.ndarray]]


class Summary(NamedTuple):
    """Shares are in percent of all runs, so a failed fit or interval does not cover."""

    mse: float
    mse_error: float
    width: float
    covered: float
    plain_covered: float
    lost_error: float
    truth_above: float


def pareto() -> Suite:
    cells = []
    for cell in CELLS:
        column = f"k = {cell.blocks}" + (", season" if cell.season else "")
        cells.append((f"{cell.model.replace('pareto', 'iid')}, {cell.tail}", column, cell.truth))
    return Suite(cells, lambda seed, number: (series for _, series in replication(seed, number)))


def weather() -> Suite:
    def draw(seed: int, number: int) -> Iterator[np.ndarray]:
        for place, model in enumerate(WEATHER.values()):
            series = model.sample(np.random.default_rng([seed, number, place]), max(YEARS))
            yield from (series[: BLOCK_SIZE * years] for years in YEARS)

    models = WEATHER.items()
    return Suite([(name, f"k = {k}", model.truth) for name, model in models for k in YEARS], draw)


def measure(series: np.ndarray) -> np.ndarray:
    """The level and its limits, in a row for the plain fit and one for ours. NaN is a failure."""
    numbers = np.full((2, 3), np.nan)
    for row, options in zip(numbers, ({"top": 1, "blocks": "disjoint"}, {}), strict=True):
        with suppress(InputError):
            fit = fit_gev(series, BLOCK_SIZE, period=PERIOD, **options)
            row[0] = fit.return_level(PERIOD)
            row[1:] = fit.conf_int(PERIOD)
    return numbers


def simulate(suite: Suite, runs: int, seed: int, keep: Path | None) -> np.ndarray:
    """The numbers of `measure`, by replication and cell."""
    done = []
    if keep and keep.exists():
        with np.load(keep) as kept:
            if kept["seed"] != seed or kept["numbers"].shape[1:] != (len(suite.cells), 2, 3):
                sys.exit(f"{keep} holds another seed or other cells")
            done = list(kept["numbers"])
    for number in range(len(done), runs):
        done.append([measure(series) for series in suite.draw(seed, number)])
        if keep and (len(done) % BATCH == 0 or len(done) == runs):
            with replacing(keep) as scratch, scratch.open("wb") as stream:
                np.savez(stream, seed=seed, numbers=done)
    return np.array(done[:runs])


def summarize(numbers: np.ndarray, truth: float) -> Summary:
    """The MSE ratio is over the runs in which both fits succeed."""
    level, low, high = numbers.T  # each with a row for the plain fit and one for ours
    plain, ours = (level[:, ~np.isnan(level).any(axis=0)] - truth) ** 2
    mse = ours.mean() / plain.mean()
    mse_error = np.std(ours - mse * plain, ddof=1) / plain.mean() / math.sqrt(len(ours))
    plain_width, width = np.nanmedian(high - low, axis=1)
    plain_covers, covers = 100.0 * ((low <= truth) & (truth <= high))
    lost_error = np.std(plain_covers - covers, ddof=1) / math.sqrt(len(covers))
    coverage = covers.mean(), plain_covers.mean(), lost_error, np.mean(100.0 * (high[1] < truth))
    return Summary(mse, mse_error, width / plain_width, *coverage)


def figures(found: Summary) -> list[tuple[str, bool]]:
    """Each figure that has a target, and whether it meets it."""
    lost = round(found.plain_covered - found.covered, 6)
    return [
        (f"{found.mse:.2f}±{found.mse_error:.2f}", found.mse <= MOST_MSE),
        (f"{found.width:.2f}", found.width <= MOST_WIDTH),
        (f"{found.covered:.1f} ({found.plain_covered:.1f})", lost <= MOST_LOST),
        (f"{found.truth_above:.1f}", found.truth_above <= MOST_ABOVE),
    ]


def report(summaries: dict[tuple[str, str], Summary]) -> None:
    columns = list(dict.fromkeys(column for _, column in summaries))
    print("MSE ratio, width ratio; coverage in % (the plain fit's), % of truths above the interval")
    print(f"| series | {' | '.join(columns)} |\n{'|---' * (1 + len(columns))}|")
    for row, cells in groupby(summaries, key=lambda cell: cell[0]):
        entries = []
        for cell in cells:
            marked = (text if met else f"**{text}**" for text, met in figures(summaries[cell]))
            entries.append("{}, {}<br>{}, {}".format(*marked))
        print(f"| {row} | {' | '.join(entries)} |")
    errors = [found.lost_error for found in summaries.values()]
    print(
        f"\nA coverage difference has a standard error of {min(errors):.1f} to {max(errors):.1f}."
    )


def main() -> int:
    suites = {"pareto": pareto, "weather": weather}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=suites)
    parser.add_argument("runs", type=int, nargs="?", default=500)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--keep", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    if arguments.runs < 2:
        parser.error("runs must be at least 2")
    warnings.simplefilter("ignore", UserWarning)
    suite = suites[arguments.suite]()
    numbers = simulate(suite, arguments.runs, arguments.seed, arguments.keep)
    summaries = {
        (row, column): summarize(numbers[:, place], truth)
        for place, (row, column, truth) in enumerate(suite.cells)
    }
    report(summaries)
    plain, ours = np.isnan(numbers).any(axis=3).sum(axis=(0, 1))
    print(f"Fits or intervals that failed: {ours} of ours, {plain} of the plain ones.")
    missed = sum(not all(met for _, met in figures(found)) for found in summaries.values())
    print(f"Of {len(summaries)} cells, {missed} miss a target.")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
