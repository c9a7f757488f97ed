"""Simulate series and apply every estimator to them."""

import numpy as np

from ..estimate import Frechet, bootstrap, correct_bias, fit_all
from .design import BOOTSTRAPPED, ESTIMATORS, GevSetting, Setting
from .gev import fit_each
from .plan import Part

BATCH_VALUES = 2**21
"""Each setting is fitted to a batch of series in a row, so that its cached weights are reused."""


def simulate_chunk(part: Part, chunk: range, seed: int) -> np.ndarray:
    """Estimates by replication, setting, (resample,) estimator and parameter.

    A replication's series depends only on the seed and its number, and each setting takes the
    start of it. So a result depends neither on the other settings nor on how work is shared out.
    """
    process, length = part.settings[0].process, max(setting.length for setting in part.settings)
    size, results = max(1, BATCH_VALUES // length), []
    for start in range(0, len(chunk), size):
        batch = {run: process.sample(length, _stream(seed, run, 0)) for run in chunk[start:][:size]}
        by_setting = [
            [
                _resample(series[: setting.length], setting, part.resamples, _stream(seed, run, 1))
                if part.resamples
                else _estimate(series[: setting.length], setting)
                for run, series in batch.items()
            ]
            for setting in part.settings
        ]
        results.append(np.array(by_setting).swapaxes(0, 1))
    return np.concatenate(results)


def _stream(seed: int, replication: int, purpose: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed, spawn_key=(replication, purpose))


def _estimate(series: np.ndarray, setting: Setting) -> list[tuple[float, ...]]:
    if isinstance(setting, GevSetting):
        return fit_each(setting.margin.apply(series, setting.block_size), setting.block_size)
    process = setting.process
    fits = fit_all(
        series,
        setting.block_size,
        rho0_block_size=setting.rho0_block_size,
        extremal_index=process.extremal_index,
    )
    laws: dict[str, Frechet[float]] = {
        "max-disjoint": fits.max_disjoint,
        "max-sliding": fits.max_sliding,
        "top-two-disjoint": fits.top_two_disjoint,
        "top-two-sliding": fits.top_two_sliding,
        "all-block-maxima": fits.all_block_maxima,
        "botw": fits.botw,
        "top-two-disjoint-oracle": correct_bias(fits.raw_disjoint, process.rho0),
        "top-two-sliding-oracle": correct_bias(fits.raw_sliding, process.rho0),
        "top-two-disjoint-uncorrected": fits.raw_disjoint,
        "top-two-sliding-uncorrected": fits.raw_sliding,
    }
    return [(laws[name].shape, laws[name].scale) for name in ESTIMATORS]


def _resample(
    series: np.ndarray, setting: Setting, resamples: int, seed: np.random.SeedSequence
) -> np.ndarray:
    """The centre of the circular bootstrap, then its draws."""
    fits = []
    for name in BOOTSTRAPPED:
        estimator = name.removesuffix("-sliding")
        result = bootstrap(
            series,
            setting.block_size,
            estimator,
            draws=resamples,
            seed=np.random.default_rng(seed),
            rho0_block_size=None if estimator == "max" else setting.rho0_block_size,
        )
        centre, draws = result.centre, result.draws
        fits.append([np.r_[centre.shape, draws.shape], np.r_[centre.scale, draws.scale]])
    return np.moveaxis(np.array(fits), -1, 0)
