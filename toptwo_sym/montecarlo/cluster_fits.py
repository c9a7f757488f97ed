"""The weighted and the unweighted top-m fit, measured on draws from the limit law (ours).

Clusters arrive at the levels of a unit Poisson process, and each repeats its level as often as its
size. Their count is then compound Poisson, which is all that the limits of the fits depend on.
`sizes` holds π(1), π(2), …, and what is missing to 1 is the chance of a very large cluster.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import boxcox

from ..estimate.gev import fit_gev
from ..estimate.gev.cluster_sizes import exceedance_shares, raw_weights
from ..model.compound_poisson import MAX_TOP
from .measurement import GROUPS, NEXT_ORDER, Measurement, mean_and_error

BLOCKS = 1000
Sizes = tuple[float, ...]


def draw_levels(sizes: Sizes, blocks: int, random: np.random.Generator) -> np.ndarray:
    """−log G of the ten largest values of each block."""
    arrivals = random.standard_exponential((blocks, MAX_TOP)).cumsum(axis=1)
    drawn = 1 + np.cumsum(sizes).searchsorted(random.random((blocks, MAX_TOP)))
    counts = np.where(drawn > len(sizes), MAX_TOP, drawn).cumsum(axis=1)
    cluster = (counts[:, None, :] <= np.arange(MAX_TOP)[:, None]).sum(axis=2)
    return np.take_along_axis(arrivals, cluster, axis=1)


@cache
def _samples(sizes: Sizes) -> list[np.ndarray]:
    random = np.random.default_rng(0)
    return [draw_levels(sizes, BLOCKS, random) for _ in range(GROUPS)]


def _measure(statistic: Callable, sizes: Sizes, unbiased: bool = False) -> Measurement:
    value, error = mean_and_error(np.array([statistic(it) for it in _samples(sizes)]))
    return Measurement(value, error, np.array(0 if unbiased else NEXT_ORDER / BLOCKS))


@cache
def rank_moment(rank: int, power: float, logs: int, sizes: Sizes) -> Measurement:
    """E[T^power log(T)^logs] for the level T of this rank."""

    def mean(levels: np.ndarray) -> float:
        return np.mean(levels[:, rank - 1] ** power * np.log(levels[:, rank - 1]) ** logs)

    return _measure(mean, sizes, unbiased=True)


@cache
def pair_shares(sizes: Sizes) -> Measurement:
    """p(0) to p(9), as the estimator counts them."""
    return _measure(lambda it: -np.diff(exceedance_shares(-it), prepend=1), sizes, unbiased=True)


@cache
def estimated_weights(sizes: Sizes) -> Measurement:
    """u₀ to u₉, as the estimator gets them from those shares."""
    return _measure(lambda levels: raw_weights(exceedance_shares(-levels)), sizes)


@cache
def gev_limit(top: int, xi: float, sizes: Sizes, weighted: bool) -> Measurement:
    """Where `fit_gev` converges for the location 0 and the scale 1, with π estimated or ignored."""

    def fitted(levels: np.ndarray) -> tuple[float, float, float]:
        table = boxcox(1 / levels[:, :top], xi)
        fit = fit_gev(table, top=top, cluster_sizes=None if weighted else [1])
        return fit.location, fit.scale, fit.xi

    return _measure(fitted, sizes)


@cache
def unweighted_limit(top: int, alpha: float, sizes: Sizes) -> Measurement:
    """The shape over α, and the scale, of the usual Fréchet fit to the `top` largest values."""

    def fitted(levels: np.ndarray) -> tuple[float, float]:
        logs = -np.log(levels[:, :top]) / alpha
        last, mean = logs[:, -1], logs.mean()

        def score(shape: float) -> float:
            return 1 / shape - mean + np.average(last, weights=np.exp(-shape * last))

        shape = brentq(score, alpha / 10, alpha * 10)
        return shape / alpha, (top / np.exp(-shape * last).mean()) ** (1 / shape)

    return _measure(fitted, sizes)
