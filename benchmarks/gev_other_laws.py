"""The default GEV fit beyond its 60 cells: `python benchmarks/gev_other_laws.py [RUNS]`.

Most of these laws near their limit slowly, so they show what bias costs. It sets no target.
"""

import sys
import warnings

import numpy as np
from cells import BLOCK_SIZE, BLOCKS, PERIOD
from gev_cells import measure, summarize
from scipy.signal import lfilter
from scipy.special import log_ndtr, ndtri

SEED = 2026
LAWS = {  # from a standard normal series: its lag-one correlation, and an increasing map
    "normal": (0, lambda z: z),
    "Gaussian AR(0.5)": (0.5, lambda z: z),
    "lognormal": (0, np.exp),
    "Fréchet(3)": (0, lambda z: (-log_ndtr(z)) ** (-1 / 3)),
    "Weibull rain, 120 wet days": (0, lambda z: _rain(z, 120)),
    "Weibull rain, 15 wet days": (0, lambda z: _rain(z, 15)),
}
# Exact without dependence. The AR series' level is lower by under 0.01, a tenth of the error.
NORMAL_LEVEL = ndtri((1 - 1 / PERIOD) ** (1 / BLOCK_SIZE))


def _rain(normal: np.ndarray, wet_days: int) -> np.ndarray:
    return np.maximum(np.log(wet_days / BLOCK_SIZE) - log_ndtr(-normal), 0) ** 1.3


def normal_series(correlation: float, number: int) -> np.ndarray:
    noise = np.random.default_rng([SEED, number]).standard_normal(BLOCK_SIZE * max(BLOCKS))
    noise[1:] *= np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], noise)


def main(runs: int) -> None:
    warnings.simplefilter("ignore", UserWarning)
    for name, (correlation, shape) in LAWS.items():
        drawn = (shape(normal_series(correlation, number)) for number in range(runs))
        numbers = np.array([[measure(x[: BLOCK_SIZE * k]) for k in BLOCKS] for x in drawn])
        for column, blocks in enumerate(BLOCKS):
            found = summarize(numbers[:, column], shape(NORMAL_LEVEL))
            print(
                f"{name}, k = {blocks}: MSE ratio {found.ratio:.2f} ± {found.ratio_error:.2f}, "
                f"mean m {found.mean_top:.1f}, covered {found.covered:.1f}% (truth below "
                f"{found.truth_below:.1f}, above {found.truth_above:.1f}), failed {found.failures}"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
