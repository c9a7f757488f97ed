"""The GEV fits in a study: what is fitted to each series, and the table of their errors.

A fit that fails is stored as NaN, and its row counts it.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import boxcox

from ..errors import InputError, choose, shorten
from ..estimate.gev import TopSample, fit_gev_sample
from ..montecarlo.measurement import mean_and_error
from ..processes import Margin
from .design import GEV_BASELINE, GEV_ESTIMATORS, Experiment, GevSetting
from .estimates import Estimates, Target

_PARAMETERS = ("location", "scale", "shape")


def fit_each(series: np.ndarray, block_size: int) -> list[tuple[float, ...]]:
    """Location, scale, ξ and m, for each of `GEV_ESTIMATORS`."""
    samples = {
        blocks: TopSample.of_series(series, block_size, blocks, min(10, block_size))
        for blocks in ("disjoint", "sliding")
    }
    fits: list[tuple[float, ...]] = []
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for blocks, top, cluster_sizes in GEV_ESTIMATORS.values():
            try:
                fit = fit_gev_sample(samples[blocks], top, cluster_sizes)
                fits.append((fit.location, fit.scale, fit.xi, fit.top))
            except InputError:
                fits.append((math.nan,) * 4)
    return fits


@dataclass(frozen=True, eq=False)
class GevEstimates(Estimates):
    """`shape` is ξ and `top` is m. The targets are `location`, `scale`, `shape` and periods.

    Args:
        setting: the model, block size and length of the series.
        shape: the estimates of the shape, by estimator.
        scale: those of the scale.
        location: those of the location.
        top: the m of each fit.
    """

    setting: GevSetting
    location: dict[str, np.ndarray]
    top: dict[str, np.ndarray]

    @classmethod
    def of(cls, setting: GevSetting, names: Sequence[str], array: np.ndarray) -> "GevEstimates":
        """From an array by replication, estimator and the four numbers of `fit_each`."""
        location, scale, shape, top = (dict(zip(names, each, strict=True)) for each in array.T)
        return cls(setting, shape, scale, location, top)

    def values(self, estimator: str, target: Target = "shape") -> np.ndarray:
        choose("estimator", estimator, self.shape)
        self.truth(target)  # refuses a bad target
        if isinstance(target, str):
            return getattr(self, target)[estimator]
        reduced = boxcox(-1 / math.log1p(-1 / target), self.shape[estimator])
        return self.location[estimator] + self.scale[estimator] * reduced

    def truth(self, target: Target = "shape") -> float:
        law = self.setting.margin, self.setting.process
        if not isinstance(target, str):
            return _return_level(*law, target, self.setting.block_size)
        if target not in _PARAMETERS:
            names = ", ".join(map(repr, _PARAMETERS))
            raise InputError(f"a target is {names} or a period, not {shorten(target)}")
        return _gev(*law, self.setting.block_size)[_PARAMETERS.index(target)]

    def relative_mse(
        self, estimator: str, target: Target = "shape", against: str = GEV_BASELINE
    ) -> tuple[float, float]:
        """The ratio and its standard error, over the replications in which both fits succeeded."""
        squares = np.array([self.errors(name, target) ** 2 for name in (estimator, against)])
        ours, theirs = squares[:, ~np.isnan(squares).any(axis=0)]
        if len(ours) < 2:
            return math.nan, math.nan
        ratio = ours.mean() / theirs.mean()
        return float(ratio), float(mean_and_error((ours - ratio * theirs) / theirs.mean())[1])


class GevRow(NamedTuple):
    """None marks a value that overflows float64, or that too few fits are left to give.

    Args:
        experiment: the experiment's name.
        model: the process, such as `armax:0.5`.
        xi: the GEV shape ξ.
        season: the amplitude of the seasonal factor; 0 for none.
        block_size: r, the number of values in a block.
        blocks: k, the number of disjoint blocks.
        length: n, the length of the series.
        replications: the number of simulated series.
        estimator: the estimator's name.
        failures: the replications in which the fit failed.
        target: what is estimated: a parameter or a return level.
        period: the return period of a level, in blocks.
        truth: the true value.
        mean_top: the mean of m over the fits.
        bias: the simulated bias.
        bias_se: its standard error.
        variance: the simulated variance.
        variance_se: its standard error.
        mse: the simulated mean squared error.
        mse_se: its standard error.
        relative_mse: the MSE over that of the fit to the maxima of disjoint blocks.
        relative_mse_se: its standard error.
    """

    experiment: str
    model: str
    xi: float
    season: float
    block_size: int
    blocks: int
    length: int
    replications: int
    estimator: str
    failures: int
    target: str
    period: float | None
    truth: float
    mean_top: float | None
    bias: float | None
    bias_se: float | None
    variance: float | None
    variance_se: float | None
    mse: float | None
    mse_se: float | None
    relative_mse: float | None
    relative_mse_se: float | None


def summarize_gev(experiment: Experiment, estimates: GevEstimates) -> Iterator[GevRow]:
    setting = estimates.setting
    targets: list[Target] = ["location", "scale", "shape", *experiment.periods]
    for target in targets:
        for estimator, top in estimates.top.items():
            with np.errstate(over="ignore", invalid="ignore"):
                statistics = _statistics(estimates, estimator, target)
            yield GevRow(
                experiment.name,
                setting.model,
                setting.xi,
                setting.season,
                setting.block_size,
                setting.blocks,
                setting.length,
                experiment.replications,
                estimator,
                int(np.isnan(top).sum()),
                target if isinstance(target, str) else "return-level",
                None if isinstance(target, str) else target,
                estimates.truth(target),
                *(float(value) if math.isfinite(value) else None for value in statistics),
            )


def _statistics(estimates: GevEstimates, estimator: str, target: Target) -> list[float]:
    fitted = ~np.isnan(estimates.top[estimator])
    errors = estimates.errors(estimator, target)[fitted]
    if len(errors) < 2:
        return [math.nan] * 9
    deviations = (errors - errors.mean()) ** 2 * len(errors) / (len(errors) - 1)
    return [
        estimates.top[estimator][fitted].mean(),
        *(float(it) for each in (errors, deviations, errors**2) for it in mean_and_error(each)),
        *estimates.relative_mse(estimator, target),
    ]


_return_level = lru_cache(maxsize=4096)(Margin.return_level)
_gev = lru_cache(maxsize=4096)(Margin.gev)
