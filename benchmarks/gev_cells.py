"""The default GEV fit in the 60 cells: `python benchmarks/gev_cells.py [RUNS] [--seed S]`.

Prints the table of docs/gev.md, and exits 1 if a target is missed. With `--keep FILE`, finished
replications are kept there, and the same command resumes or extends the run. Delete that file when
the estimator changes.
"""

import argparse
import math
import sys
import warnings
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cells import BLOCK_SIZE, BLOCKS, CELLS, MODELS, PERIOD, SEASONS, TAILS, Cell, replication

from toptwo_sym import fit_gev
from toptwo_sym.errors import InputError
from toptwo_sym.files import replacing

MOST_RATIO, MOST_IID_RATIO = 1.1, 0.7
COVERAGE, MOST_MISSED = (93, 97), 4.5
BATCH = 25


class Summary(NamedTuple):
    """Shares are in percent of all runs, so a failed fit or interval does not cover."""

    ratio: float
    ratio_error: float
    mean_top: float
    covered: float
    truth_below: float
    truth_above: float
    failures: tuple[int, int, int]
    """Of the baseline, the fit and its interval."""


def measure(series: np.ndarray) -> np.ndarray:
    """The baseline's level; the default fit's level, m and limits. NaN marks a failure."""
    numbers = np.full(5, np.nan)
    with suppress(InputError):
        numbers[0] = fit_gev(series, BLOCK_SIZE, 1, "disjoint").return_level(PERIOD)
    with suppress(InputError):
        fit = fit_gev(series, BLOCK_SIZE, period=PERIOD)
        numbers[1:3] = fit.return_level(PERIOD), fit.top
        numbers[3:] = fit.conf_int(PERIOD)
    return numbers


def simulate(runs: int, seed: int, keep: Path | None) -> np.ndarray:
    """The numbers of `measure`, by replication and cell."""
    done = []
    if keep and keep.exists():
        with np.load(keep) as kept:
            if kept["seed"] != seed:
                sys.exit(f"{keep} holds seed {kept['seed']}, not {seed}")
            done = list(kept["numbers"])
    for number in range(len(done), runs):
        done.append([measure(series) for _, series in replication(seed, number)])
        if keep and (len(done) % BATCH == 0 or len(done) == runs):
            with replacing(keep) as scratch, scratch.open("wb") as stream:
                np.savez(stream, seed=seed, numbers=done)
    return np.array(done[:runs])


def summarize(numbers: np.ndarray, truth: float) -> Summary:
    """The MSE ratio is over the runs in which both fits succeed."""
    baseline, level, top, low, high = numbers.T
    paired = ~np.isnan(baseline + level)
    ours, theirs = (level[paired] - truth) ** 2, (baseline[paired] - truth) ** 2
    ratio = ours.mean() / theirs.mean()
    error = np.std(ours - ratio * theirs, ddof=1) / theirs.mean() / math.sqrt(len(ours))
    shares = (low <= truth) & (truth <= high), truth < low, high < truth
    failed = np.isnan(baseline), np.isnan(level), np.isnan(low) & ~np.isnan(level)
    percent = (round(100 * share.mean(), 6) for share in shares)
    return Summary(ratio, error, np.nanmean(top), *percent, tuple(int(it.sum()) for it in failed))


def misses(cell: Cell, found: Summary) -> tuple[bool, bool]:
    """Whether the MSE target, and the coverage target, is missed."""
    most = MOST_IID_RATIO if cell.model == "pareto" else MOST_RATIO
    lopsided = max(found.truth_below, found.truth_above) > MOST_MISSED
    return not found.ratio <= most, lopsided or not COVERAGE[0] <= found.covered <= COVERAGE[1]


def entry(cell: Cell, found: Summary) -> str:
    parts = (
        f"{found.ratio:.2f}±{found.ratio_error:.2f}",
        f"{found.covered:.1f} ({found.truth_below:.1f}/{found.truth_above:.1f})",
    )
    ratio, coverage = (
        f"**{part}**" if missed else part
        for part, missed in zip(parts, misses(cell, found), strict=True)
    )
    return f"{ratio}, {found.mean_top:.1f}<br>{coverage}"


def report(summaries: dict[Cell, Summary]) -> None:
    columns = list(product(SEASONS, BLOCKS))
    titles = (f"k = {blocks}{', season' * bool(season)}" for season, blocks in columns)
    print("MSE ratio ± its standard error, mean m; coverage in % (truth below/above the interval)")
    print(f"| series | tail | {' | '.join(titles)} |\n{'|---' * (2 + len(columns))}|")
    for model, tail in product(MODELS, TAILS):
        cells = (Cell(model, tail, *column) for column in columns)
        entries = " | ".join(entry(cell, summaries[cell]) for cell in cells)
        print(f"| {model.replace('pareto', 'iid')} | {tail} | {entries} |")
    failed = {cell: found.failures for cell, found in summaries.items() if any(found.failures)}
    print(f"\nCells with failures of (baseline, fit, interval): {len(failed)}")
    for cell, failures in failed.items():
        print(*cell, failures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=int, nargs="?", default=2000)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--keep", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    if arguments.runs < 2:
        parser.error("runs must be at least 2")
    warnings.simplefilter("ignore", UserWarning)
    numbers = simulate(arguments.runs, arguments.seed, arguments.keep)
    summaries = {cell: summarize(numbers[:, i], cell.truth) for i, cell in enumerate(CELLS)}
    report(summaries)
    mse, coverage = np.sum([misses(*item) for item in summaries.items()], axis=0)
    print(f"Of {len(CELLS)} cells, {mse} miss the MSE target and {coverage} the coverage target.")
    return int(mse + coverage > 0)


if __name__ == "__main__":
    sys.exit(main())
