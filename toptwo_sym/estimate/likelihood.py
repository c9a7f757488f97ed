"""Maximum likelihood on weighted samples."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers, as_floats
from ..errors import InputError
from .frechet import Frechet
from .newton import solve, solve_draws
from .runs import Runs


class LogSample(NamedTuple):
    """A checked sample, in logarithms relative to its smallest value."""

    lower: Floats  # log S, or log M for maxima alone
    middle: Floats  # (log M + log S)/2, or log M
    weight: Floats
    smallest: float
    statistics: int  # how many order statistics a block gives

    def fit(self) -> Frechet[float]:
        shape, log_mean = solve(self.lower, self.middle, self.weight)
        if not shape:
            raise InputError("the sample is degenerate: its block statistics do not vary")
        log_scale = log_mean + math.log(self.statistics) / shape
        return Frechet(shape, float(self._from_log(log_scale)))

    def refit(self, stretch: Integers, counts: Floats) -> Frechet[Floats]:
        """One fit for each row of `counts`, in which run i occurs `row[stretch[i]]` times."""
        out = np.empty((2, len(counts)))
        solve_draws(self.lower, self.middle, self.weight, stretch, counts, out)
        shape, log_mean = out
        if not shape.all():
            raise InputError("too few distinct blocks to resample: all blocks of a draw are equal")
        return Frechet(shape, self._from_log(log_mean + math.log(self.statistics) / shape))

    def _from_log(self, logarithm: float | Floats) -> Floats:
        root = np.exp(logarithm / 2)  # the whole factor may overflow where the scale does not
        return self.smallest * root * root


def fit_top_two(runs: Runs) -> Frechet[float]:
    """The uncorrected estimator (3.2), which maximises the Fréchet-Welsch likelihood (3.1).

    Args:
        runs: the top two of the blocks, as `sliding_top_two` or `disjoint_top_two` gives them.
    """
    return top_two_logs(runs).fit()


def fit_max(runs: Runs) -> Frechet[float]:
    """The Fréchet maximum likelihood estimator from the largest values alone.

    Args:
        runs: the top two of the blocks, as `sliding_top_two` or `disjoint_top_two` gives them.
    """
    return max_logs(runs).fit()


def top_two_logs(runs: Runs) -> LogSample:
    weight, largest, second = _columns(runs.weight, runs.largest, runs.second_largest)
    if not (second <= largest).all():
        raise InputError("a block's second largest value is above its largest, or is NaN")
    smallest, top = _extremes(second, largest, "second largest value")
    if largest[0] == top and second[0] == smallest and not (np.ptp(largest) or np.ptp(second)):
        raise _all_equal(weight, "top-two pairs")
    lower, middle = _log_ratio(second, smallest, top), _log_ratio(largest, smallest, top)
    middle += lower
    middle *= 0.5
    return LogSample(lower, middle, weight, smallest, 2)


def max_logs(runs: Runs) -> LogSample:
    weight, largest = _columns(runs.weight, runs.largest)
    smallest, top = _extremes(largest, largest, "maximum")
    if smallest == top:
        raise _all_equal(weight, "block maxima")
    logs = _log_ratio(largest, smallest, top)
    return LogSample(logs, logs, weight, smallest, 1)


def _columns(*columns: Floats) -> list[Floats]:
    """Weights and statistics as the kernels read them."""
    weight, *statistics = [as_floats("a sample", column) for column in columns]
    if weight.ndim != 1 or any(column.shape != weight.shape for column in statistics):
        raise InputError("the statistics and their weights must be lists of one length")
    if not len(weight):
        raise InputError("there are no blocks")
    if not 0 < weight.min() <= weight.max() < math.inf:
        raise InputError("weights must be positive and finite")
    return [weight if weight.flags.carray else weight.copy(), *statistics]


def _extremes(lower: Floats, upper: Floats, name: str) -> tuple[float, float]:
    smallest, top = float(lower.min()), float(upper.max())
    if not math.isfinite(smallest) or not math.isfinite(top):
        raise InputError("a block statistic is NaN or infinite")
    if smallest <= 0:
        raise InputError(
            f"a block's {name} is {smallest:g}, but must be positive; "
            "use larger blocks or set a truncation constant"
        )
    return smallest, top


def _all_equal(weight: Floats, name: str) -> InputError:
    if len(weight) == 1 and weight[0] == 1:
        return InputError("a fit needs at least two blocks, but there is one")
    return InputError(f"the sample is degenerate: all {name} are equal")


def _log_ratio(values: Floats, smallest: float, top: float) -> Floats:
    """log(values / smallest), to full relative accuracy at any scale and any spread."""
    if top / smallest == math.inf:
        return np.log(values) - np.log(smallest)
    excess = values - smallest
    excess /= smallest
    return np.log1p(excess, out=excess)
