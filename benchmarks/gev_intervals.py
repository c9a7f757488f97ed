"""GEV intervals outside the cells of gev_cells.py: `python benchmarks/gev_intervals.py [RUNS]`.

Prints the percent of runs with the truth below and above the interval. The tables are exact draws
from a limit process, and the series have blocks of 200 and an m of the fit's own choice.
"""

import sys
import warnings
from collections.abc import Callable

import numpy as np
from scipy.special import boxcox

from toptwo_sym.errors import InputError
from toptwo_sym.estimate.gev import GevFit, fit_gev
from toptwo_sym.processes import Margin, parse_process

SEED, BLOCK_SIZE = 2027, 200
TARGETS = ((2, 0.95), (10, 0.95), (100, 0.95), (1000, 0.95), (100, 0.9))
Case = tuple[Callable[[np.random.Generator], GevFit], Callable[[float], float], float]


def table(xi: float, blocks: int, top: int, ties: float = 0.0) -> Case:
    """Each value repeats with the chance `ties`: clusters most unlike the ideal sample's."""

    def fit(random: np.random.Generator) -> GevFit:
        fresh = random.random((blocks, top)) >= ties
        fresh[:, 0] = True
        gaps = np.where(fresh, random.exponential(size=fresh.shape), 1e-9)
        return fit_gev(boxcox(1 / gaps.cumsum(axis=1), xi), top=top)

    return fit, lambda period: boxcox(-1 / np.log1p(-1 / period), xi), xi


def series(xi: float, blocks: int, model: str, kind: str) -> Case:
    process, margin = parse_process(model), Margin(xi)

    def fit(random: np.random.Generator) -> GevFit:
        values = margin.apply(process.sample(blocks * BLOCK_SIZE, random), BLOCK_SIZE)
        return fit_gev(values, BLOCK_SIZE, blocks=kind)

    return fit, lambda period: margin.return_level(process, period, BLOCK_SIZE), xi


CASES = {
    "25 maxima, ξ = 0.1": table(0.1, 25, 1),
    "50 maxima, ξ = −0.4": table(-0.4, 50, 1),
    "50 maxima, ξ = 1": table(1, 50, 1),
    "50 rows of 5, ξ = 0.1": table(0.1, 50, 5),
    "the same, clusters of ties": table(0.1, 50, 5, 0.3),
    "ARMAX 0.2, 25 sliding": series(0.1, 25, "armax:0.2", "sliding"),
    "ARMAX 0.2, 50 disjoint": series(0.1, 50, "armax:0.2", "disjoint"),
    "ARMAX 0.5, 400 sliding": series(0.1, 400, "armax:0.5", "sliding"),
    "30 maxima, ξ = −0.5": table(-0.5, 30, 1),
    "60 maxima, ξ = −0.7": table(-0.7, 60, 1),
    "ARMAX 0.8, 50 sliding, ξ = −0.5": series(-0.5, 50, "armax:0.8", "sliding"),
    "ARMAX 0.8, 50 sliding, ξ = −0.7": series(-0.7, 50, "armax:0.8", "sliding"),
}


def misses(case: Case, runs: int) -> tuple[np.ndarray, int]:
    """The percent below and above for each target and for ξ, and the number of refusals."""
    fit_one, level_of, xi = case
    truths = np.array([*(level_of(period) for period, _ in TARGETS), xi])
    random, limits = np.random.default_rng(SEED), []
    for _ in range(runs):
        try:
            fit = fit_one(random)
            limits.append([*(fit.conf_int(*target) for target in TARGETS), fit.xi_conf_int()])
        except InputError:
            continue
    low, high = np.moveaxis(limits, 2, 0)
    return 100 * np.mean([truths < low, truths > high], axis=1).T, runs - len(limits)


def main(runs: int) -> None:
    warnings.simplefilter("ignore")
    heads = [f"T = {period}, {level:.0%}" for period, level in TARGETS]
    print("| record |", " | ".join(heads), "| ξ, 95% | refused |")
    for name, case in CASES.items():
        missed, refused = misses(case, runs)
        cells = " | ".join(f"{below:.1f}, {above:.1f}" for below, above in missed)
        print(f"| {name} | {cells} | {refused} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
