"""Size and power of the test of the Fréchet model: `python benchmarks/frechet_model.py [RECORDS]`.

Prints the figures of docs/validation-estimators.md, in about a minute. With `--calibrate` it fits
the constants of `normal_score` instead, to exact draws from the limit model with another seed.
"""

import sys
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtri

from toptwo_sym.analysis.frechet_test import frechet_test, normal_score, spacing_trend
from toptwo_sym.estimate import Runs, disjoint_top_two
from toptwo_sym.processes import frechet_welsch, parse_process

SEED, CALIBRATION_SEED = 2026, 1
SIZE, COUNTS = 365, (10, 20, 50, 100, 150)
Margin = Callable[[np.ndarray], np.ndarray]

# Rising functions of a standard Pareto value, which can therefore be applied to the top two.
MARGINS: dict[str, Margin] = {
    "Pareto, any α": lambda x: x,
    "Pareto(3) in whole numbers, σ = 7": lambda x: np.round(x ** (1 / 3)),
    "Pareto(5) in whole numbers, σ = 33": lambda x: np.round(10 * x ** (1 / 5)),
    "Pareto(8) in whole numbers, σ = 21": lambda x: np.round(10 * x ** (1 / 8)),
    "exponential": np.log,
    "bounded, ξ = −1/4": lambda x: 1 - x**-0.25,
    "Pareto(3) − 1": lambda x: x ** (1 / 3) - 1,
    "Pareto(3) + 20": lambda x: x ** (1 / 3) + 20,
}
CASES = {
    "pareto": list(MARGINS),
    "frechet": ["Pareto, any α"],
    "armax:0.2": ["Pareto, any α"],
    "armax:0.5": ["Pareto, any α", "exponential", "bounded, ξ = −1/4"],
    "armax:0.8": ["Pareto, any α"],
    "ar:0.5": ["Pareto, any α"],
    "mori:linear:0.5": ["Pareto, any α"],
}


def blocks(largest: np.ndarray, second: np.ndarray) -> Runs:
    return Runs(largest, second, np.ones(len(largest)))


def measure(records: int) -> None:
    print("Rejections in %, as lighter + heavier; shorter records begin the longest\n")
    print(f"| model | margin | {' | '.join(f'k = {k}' for k in COUNTS)} |\n{'|---' * 7}|")
    for index, (model, margins) in enumerate(CASES.items()):
        process, random = parse_process(model), np.random.default_rng([SEED, index])
        length = max(COUNTS) * SIZE
        tops = [disjoint_top_two(process.sample(length, random), SIZE) for _ in range(records)]
        for name in margins:
            cells = [_rejections(tops, MARGINS[name], count) for count in COUNTS]
            label = "its own" if model == "frechet" else name
            print(f"| {model} | {label} | {' | '.join(cells)} |", flush=True)


def _rejections(tops: list[Runs], margin: Margin, count: int) -> str:
    samples = [blocks(margin(it.largest[:count]), margin(it.second_largest[:count])) for it in tops]
    tests = [frechet_test(sample) for sample in samples if np.ptp(sample.largest)]
    found = [test.direction for test in tests if test.rejected]
    shares = [100 * found.count(side) / len(tests) for side in ("lighter", "heavier")]
    return " + ".join(f"{share:.1f}" for share in shares)


def calibrate(records: int = 5000) -> None:
    """Bring the quantiles of the score to those of the normal law, in every cell at once."""
    random, cells = np.random.default_rng(CALIBRATION_SEED), []
    levels = np.array([0.005, 0.025, 0.05, 0.25, 0.75, 0.95, 0.975, 0.995])
    rhos = ("iid", "kink:0.8", "kink:0.5", "kink:0.2", "linear:0.5", "linear:0")
    for count, rho in product((10, 20, 50, 150, 500), rhos):
        draws = np.reshape(frechet_welsch(records * count, rho, seed=random), (2, records, count))
        trends = [spacing_trend(blocks(*pair)) for pair in zip(*draws, strict=True)]
        cells.append((*np.transpose(trends), count))

    def misses(fitted: np.ndarray) -> np.ndarray:
        quantiles = [np.quantile(normal_score(*cell, fitted), levels) for cell in cells]
        return np.ravel(quantiles - ndtri(levels))

    best = least_squares(misses, [0, 0, 1, 0, 0, 0, 0.1], diff_step=1e-3)
    print(f"CALIBRATION = {tuple(best.x.round(2).tolist())}; misses {best.fun.std():.3f} rms")


if __name__ == "__main__":
    if "--calibrate" in sys.argv:
        calibrate()
    else:
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
