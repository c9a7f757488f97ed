"""Measure bias terms as difference quotients between coupled samples.

A coupling builds the top two of a block at a distance `step` from the limit law, and the limit
itself at step 0, from the same random numbers. The step can then be tiny at no cost in variance.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.special import exprel

from ..estimate import Runs, disjoint_top_two
from ..model import Rho, parse_rho
from ..processes import cluster_ratios, mori_series
from . import observables
from .engine import gather
from .measurement import GROUPS, NEXT_ORDER, Measurement, mean_and_error
from .observables import MEASURED_ALPHA

STEP = 1e-6
ROUNDING = 1e-12 / STEP  # of a root or a mean, in a difference quotient
SEED = 2025
FUNCTIONS = 6


@cache
def bias_slopes(coupling: str, rho: Rho, tau_bar: float, thorough: bool) -> Measurement:
    """The derivative in the step of E f₁, …, E f₆, followed by that of `observables.fits`."""
    size = 50_000 if thorough else 2000
    tasks = [partial(_quotients, coupling, rho.name, tau_bar, size, g) for g in range(GROUPS)]
    fine, coarse = np.swapaxes(gather(tasks, None if thorough else 1), 0, 1)
    value, error = mean_and_error(fine)
    # Doubling the step doubles its error, so the change estimates that error; allow twice as much.
    allowance = 2 * np.abs(coarse.mean(axis=0) - value) + ROUNDING
    allowance[FUNCTIONS:] += NEXT_ORDER / size * np.abs(value[FUNCTIONS:]).max()
    return Measurement(value, error, allowance)


def _quotients(coupling: str, rho: str, tau_bar: float, size: int, group: int) -> np.ndarray:
    random = np.random.default_rng([SEED, group])
    gaps, rho0 = random.standard_exponential((3, size)), float(parse_rho(rho).rho0)
    samples: dict[str, Callable[[float], Runs]] = {
        "frechet": lambda step: _pairs(1 / _smallest(gaps[:2], step)),
        "pareto": lambda step: _pairs(exprel(-step) * _pareto(_smallest(gaps[:2], step), step)),
        "second-order": partial(_second_order, gaps[:2].cumsum(axis=0), tau_bar),
        "rescaled": lambda step: _pairs((1 + step) / gaps[:2].cumsum(axis=0)),
        "mori": partial(_mori, gaps, cluster_ratios(rho, random.random(gaps.shape))),
    }
    limit, fine, coarse = (_observe(samples[coupling](n * STEP), rho0) for n in range(3))
    return np.array([(fine - limit) / STEP, (coarse - limit) / (2 * STEP)])


def _observe(runs: Runs, rho0: float) -> np.ndarray:
    runs = observables.at_measured_alpha(runs)
    means = np.average(observables.functions(runs, rho0), axis=1, weights=runs.weight)
    return np.r_[means, observables.fits(runs, rho0)]


def _pairs(top_two: np.ndarray) -> Runs:
    return Runs(top_two[0], top_two[1], np.ones(top_two.shape[1]))


def _smallest(gaps: np.ndarray, step: float, extra: int = 0) -> np.ndarray:
    """The smallest of r + `extra` values of −r log F(ξ), for r = 1/step, by Rényi's formula."""
    remaining = 1 + step * (extra - np.arange(len(gaps)))
    return np.cumsum(gaps / remaining[:, None], axis=0)


def _pareto(exponentials: np.ndarray, step: float) -> np.ndarray:
    """ξ/r for a standard Pareto ξ, from −r log F(ξ)."""
    return 1 / (exponentials * exprel(-step * exponentials))


def _second_order(exponentials: np.ndarray, tau_bar: float, step: float) -> Runs:
    """The quantile function of Condition 5.1, with A(a_r) = step."""
    log_x = -np.log(exponentials) / MEASURED_ALPHA
    h_tau = log_x * exprel(-tau_bar * MEASURED_ALPHA * log_x)
    return _pairs(np.exp(step * h_tau) / exponentials)


def _mori(gaps: np.ndarray, ratios: np.ndarray, step: float) -> Runs:
    """A block of the Mori series with r = 1/step, shortened to its three largest innovations.

    Each of the two largest is Z₀, or Z_r, with probability 1/(r + 1). These rare layouts are
    weighted instead of waited for. Any other layout that matters has probability O(1/r²).
    """
    innovations, rare = _pareto(_smallest(gaps, step, extra=1), step), step / (1 + step)
    layouts = {(1, 3, 5): 1 - 4 * rare}
    if step:
        layouts |= dict.fromkeys([(0, 3, 5), (6, 1, 3), (3, 0, 5), (1, 6, 3)], rare)
    parts = []
    for places, probability in layouts.items():
        placed = np.zeros((2, gaps.shape[1], 7))
        placed[..., places] = innovations.T, ratios.T
        runs = disjoint_top_two(mori_series(*placed).ravel(), 6)
        parts.append(Runs(runs.largest, runs.second_largest, runs.weight * probability))
    return Runs.join(parts)
