"""Measure limits, linearisations and covariances of the estimators from repeated fits.

Each replication records the real fits, the means of some functions, and the covariance of those
functions from block to block. Regressing the fits on the means gives M. The covariance of the fits
is then M Σ Mᵀ plus that of the residuals: the means serve as control variates, so precision grows
with the number of blocks in all, not only with the number of replications.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ..estimate import Runs, disjoint_top_two, fit_all_block_maxima, sliding_top_two
from ..model import Rho, parse_rho
from ..processes import Frechet, frechet_welsch
from . import observables
from .engine import gather
from .measurement import GROUPS, NEXT_ORDER, Measurement, jackknife, mean_and_error

CELLS = 32
"""A block of the limit process has this many cells, and sliding windows advance by one cell."""
SEED = 2024

Record = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True, eq=False)
class Fluctuations:
    """Replications of `blocks` blocks each. Methods take indices into `fits` and `means`."""

    fits: np.ndarray
    means: np.ndarray
    sigmas: np.ndarray
    blocks: int
    grid_error: float
    """The relative error of a covariance that is due to the finite block size."""

    def limit(self) -> Measurement:
        value, error = mean_and_error(self.fits)
        return Measurement(value, error, NEXT_ORDER / self.blocks * np.abs(value))

    def moments(self) -> Measurement:
        """The pairs follow the limit law exactly, so there is no allowance."""
        return Measurement(*mean_and_error(self.means), np.zeros(1))

    def sigma(self) -> Measurement:
        value, error = mean_and_error(self.sigmas)
        return Measurement(value, error, self.grid_error * _entry_sizes(value))

    def linearisation(self, fits: Sequence[int], functions: Sequence[int]) -> Measurement:
        responses, means = self.fits[:, fits], self.means[:, functions]
        value, error = jackknife(lambda use: _regress(responses[use], means[use])[0], len(means))
        row_sizes = np.abs(value).max(axis=1, keepdims=True)
        return Measurement(value, error, NEXT_ORDER / self.blocks * row_sizes)

    def covariance(self, fits: Sequence[int]) -> Measurement:
        def statistic(use: np.ndarray) -> np.ndarray:
            slopes, residual = _regress(self.fits[use][:, fits], self.means[use])
            return slopes @ self.sigmas[use].mean(axis=0) @ slopes.T + self.blocks * residual

        value, error = jackknife(statistic, len(self.means))
        relative = NEXT_ORDER / self.blocks + self.grid_error
        return Measurement(value, error, relative * _entry_sizes(value))


@cache
def limit_fluctuations(rho: Rho, thorough: bool) -> dict[str, Fluctuations]:
    """For disjoint and for sliding blocks of the same series from the limit cluster process."""
    replications, blocks = (2000, 20_000) if thorough else (300, 2000)
    return simulate_limit(rho, replications, blocks, CELLS, None if thorough else 1)


@cache
def all_block_maxima_fluctuations(thorough: bool) -> Fluctuations:
    replications, blocks, size = (400, 2000, 400) if thorough else (100, 1000, 200)
    [fields] = repeat(
        partial(_all_block_maxima_record, blocks, size), replications, None if thorough else 1
    )
    # A subset that holds a given value has r − 1 others: a change of order 1/r, squared here.
    return Fluctuations(*fields, blocks, 2 / size)


def simulate_limit(
    rho: Rho, replications: int, blocks: int, cells: int, workers: int | None
) -> dict[str, Fluctuations]:
    records = partial(_limit_records, rho.name, blocks, cells)
    disjoint, sliding = repeat(records, replications, workers)
    return {
        "disjoint": Fluctuations(*disjoint, blocks, 0),
        # Whole cells replace the integral over the shift ζ by its trapezoid rule.
        "sliding": Fluctuations(*sliding, blocks, cells**-2),
    }


def _limit_records(rho: str, blocks: int, cells: int, random: np.random.Generator) -> list[Record]:
    """Each cell holds its own exact top two, so a window of whole cells is exactly W(ρ, α, 1)."""
    rho0, size = float(parse_rho(rho).rho0), 2 * cells
    series = np.column_stack(frechet_welsch((blocks + 1) * cells - 1, rho, 1, random)).ravel()
    series /= cells
    whole_cells = np.tile([True, False], blocks * cells)[:-1]
    disjoint = disjoint_top_two(series, size)
    sliding = sliding_top_two(series, size, keep=whole_cells, parallel=False)
    return [_record(disjoint, blocks, rho0, 0), _record(sliding, blocks, rho0, 1)]


def _record(runs: Runs, blocks: int, rho0: float, lag: int) -> Record:
    runs = observables.at_measured_alpha(runs)
    windows = np.r_[0, runs.weight.cumsum()]
    edges = np.linspace(0, windows[-1], blocks + 1)
    totals = (np.r_[0, np.cumsum(f * runs.weight)] for f in observables.functions(runs, rho0))
    by_block = np.diff([np.interp(edges, windows, total) for total in totals]) / edges[1]
    return observables.fits(runs, rho0), by_block.mean(axis=1), long_run_covariance(by_block, lag)


def _all_block_maxima_record(blocks: int, size: int, random: np.random.Generator) -> list[Record]:
    """The control variates are block sums of smooth functions of the large values."""
    series = Frechet().sample(blocks * size, random) / size
    law = fit_all_block_maxima(series ** (1 / observables.MEASURED_ALPHA), size)
    large = np.flatnonzero(series > 1 / 20)
    u = 1 / series[large]
    controls = [np.exp(-u) * u**power * log for power in range(3) for log in (1, np.log(u))]
    by_block = np.array([np.bincount(large // size, each, blocks) for each in controls])
    fit = np.array([law.shape, law.scale])
    return [(fit, by_block.mean(axis=1), long_run_covariance(by_block, 0))]


def long_run_covariance(by_block: np.ndarray, lag: int) -> np.ndarray:
    """Of rows that are independent beyond `lag`, which is 0 or 1."""
    centred = by_block - by_block.mean(axis=1, keepdims=True)
    total = centred @ centred.T
    if lag:
        neighbours = centred[:, 1:] @ centred[:, :-1].T
        total += neighbours + neighbours.T
    return total / (centred.shape[1] - 1 - 2 * lag)


def repeat(
    records: Callable[[np.random.Generator], list[Record]], replications: int, workers: int | None
) -> list[Record]:
    """Stack each field of each kind of record over the replications."""
    tasks = [partial(_group, records, group, replications // GROUPS) for group in range(GROUPS)]
    runs = [run for group in gather(tasks, workers) for run in group]
    stacked = (map(np.array, zip(*kind, strict=True)) for kind in zip(*runs, strict=True))
    return [(fits, means, sigmas) for fits, means, sigmas in stacked]


def _group(
    records: Callable[[np.random.Generator], list[Record]], group: int, size: int
) -> list[list[Record]]:
    random = np.random.default_rng([SEED, group])
    return [records(random) for _ in range(size)]


def _regress(responses: np.ndarray, regressors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Least-squares slopes, and the covariance of the residuals."""
    responses, regressors = (each - each.mean(axis=0) for each in (responses, regressors))
    slopes = np.linalg.lstsq(regressors, responses, rcond=1e-9)[0]
    residuals = responses - regressors @ slopes
    return slopes.T, residuals.T @ residuals / (len(residuals) - 1)


def _entry_sizes(covariance: np.ndarray) -> np.ndarray:
    """√(Σᵢᵢ Σⱼⱼ), against which an error in entry (i, j) is measured."""
    return np.sqrt(np.outer(covariance.diagonal(), covariance.diagonal()))
