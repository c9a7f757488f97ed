"""The errors of the top-m GEV fit on independent series, to hold against its AMSE (ours)."""

from collections.abc import Callable, Sequence

import numpy as np

from ..estimate.gev import TopSample, fit_gev_sample

Quantile = Callable[[np.ndarray], np.ndarray]
"""The value that is exceeded with a given chance, as SciPy's `isf`."""

ALLOWANCE, STANDARD_ERRORS = 0.1, 3
"""The simulated MSE may differ from the AMSE by this share of it, plus so many standard errors."""
PERIOD = 100
_STEP = 1e-3


def true_values(quantile: Quantile, block_size: int) -> tuple[float, float]:
    """The true scale a(r) = r·V′(r), and the true return level of the block maximum."""
    levels = np.array([np.exp(-_STEP), np.exp(_STEP), -np.log1p(-1 / PERIOD)])
    above, below, level = quantile(-np.expm1(-levels / block_size))
    return (above - below) / (2 * _STEP), level


def simulate_fits(
    quantile: Quantile, size: tuple[int, int], tops: Sequence[int], series: int, year: int = 0
) -> dict[tuple[int, str], np.ndarray]:
    """For each m and kind of blocks, a row for each series of `size` = (r, k).

    It has the fitted ξ, the scale's relative error, and the error of the 100-year level in units of
    a year's true scale. A year is a block, unless its length is given.
    """
    random, (block_size, count) = np.random.default_rng(0), size
    scale, _ = true_values(quantile, block_size)
    unit, level = true_values(quantile, year or block_size)
    period = -1 / np.expm1(np.log1p(-1 / PERIOD) * block_size / (year or block_size))
    fits: dict[tuple[int, str], list] = {}
    for _ in range(series):
        values = quantile(1 - random.random(block_size * count))
        for blocks in ("disjoint", "sliding"):
            sample = TopSample.of_series(values, block_size, blocks, max(tops))
            for top in tops:
                fit = fit_gev_sample(sample, top, [1])
                row = fit.xi, fit.scale / scale - 1, (fit.return_level(period) - level) / unit
                fits.setdefault((top, blocks), []).append(row)
    return {key: np.array(rows) for key, rows in fits.items()}


def within_allowance(errors: np.ndarray, amse: float) -> bool:
    noise = (errors**2).std(ddof=1) / np.sqrt(len(errors))
    return bool(abs((errors**2).mean() - amse) <= ALLOWANCE * amse + STANDARD_ERRORS * noise)
