"""Whether the best combination of the two estimators keeps its gain in finite samples."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .. import theory
from ..estimate import correct_bias, fit_all
from ..montecarlo.engine import gather
from ..montecarlo.measurement import mean_and_error
from .design import Setting

_GRID = np.linspace(0.02, 1, 50)
_CHUNK = 250


class Mix(NamedTuple):
    """MSE of a mix's log return level over that of botw, with sliding blocks.

    Args:
        estimator: `blend` or `best`.
        rho0: `known` or `estimated`.
        relative_mse: the ratio.
        standard_error: the Monte Carlo standard error.
    """

    estimator: str
    rho0: str
    """`known` or `estimated`."""
    relative_mse: float
    standard_error: float


def _fits(setting: Setting, seed: int, indices: range) -> np.ndarray:
    """For each series: ρ̂₀, then shape and log scale of max-only, top-two and its oracle."""
    rows, process = [], setting.process
    for index in indices:
        series = process.sample(setting.length, np.random.default_rng([seed, index]))
        fits = fit_all(series, setting.block_size, rho0_block_size=setting.rho0_block_size)
        three = fits.max_sliding, fits.top_two_sliding, correct_bias(fits.raw_sliding, process.rho0)
        rows.append([fits.rho0, *(it for fit in three for it in (fit.shape, np.log(fit.scale)))])
    return np.array(rows)


def compare_mixes(
    setting: Setting, period: float = 100, replications: int = 2000, seed: int = 0
) -> list[Mix]:
    """With ρ₀ known the weights are those of the true ρ; estimated, those of the kink at ρ̂₀.

    Args:
        setting: the model, block size and length of the series.
        period: the return period T, in blocks.
        replications: the number of simulated series.
        seed: the seed of the random numbers.
    """
    chunks = [range(k, min(k + _CHUNK, replications)) for k in range(0, replications, _CHUNK)]
    table = np.concatenate(gather([partial(_fits, setting, seed, chunk) for chunk in chunks]))
    estimated_rho0, max_only = table[:, 0], table[:, 1:3]
    truth = np.log(setting.process.return_level(period, setting.block_size))

    def squared_errors(top_two: np.ndarray, weights: np.ndarray) -> np.ndarray:
        # Mixed in 1/α, in which the log return level is linear and a large weight stays finite.
        ours, theirs = (np.column_stack([1 / it[:, 0], it[:, 1]]) for it in (top_two, max_only))
        inverse_shape, log_scale = (theirs + weights * (ours - theirs)).T
        return (log_scale - np.log(-np.log1p(-1 / period)) * inverse_shape - truth) ** 2

    results = []
    for name in ("blend", "best"):
        options = {"estimator": name, "period": period}
        on_grid = theory.floats("best-weights", "kink", rho0=_GRID, **options)
        cases = {
            "known": (table[:, 5:], theory.floats("best-weights", setting.process.rho, **options)),
            "estimated": (
                table[:, 3:5],
                np.column_stack([np.interp(estimated_rho0, _GRID, it) for it in on_grid.T]),
            ),
        }
        for case, (top_two, weights) in cases.items():
            mix, botw = (squared_errors(top_two, it) for it in (weights, np.array([1, 0])))
            ratio = mix.mean() / botw.mean()
            error = mean_and_error((mix - ratio * botw) / botw.mean())[1]
            results.append(Mix(name, case, float(ratio), float(error)))
    return results
