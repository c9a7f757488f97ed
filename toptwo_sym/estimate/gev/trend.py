"""The GEV fit whose location is linear in covariates, such as the year, on disjoint blocks.

Given the slopes, every block can be moved to one value of the covariates, and what is left is the
stationary fit. At the covariates' mean, that fit's error is uncorrelated with the slopes'. So an
interval adds the two in squares, side by side, which keeps the skewness of the stationary one.
"""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, as_floats
from ...errors import InputError
from .choice import deepest_top
from .diagnosis import FitWarning
from .fitting import GevFit, fit_gev_sample
from .likelihood import compress, log_likelihood
from .newton import FOUND, maximise
from .sample import TopSample

SPARE_BLOCKS = 9  # needed beside one for each slope
_ROUNDS = 3  # of estimating π and the slopes in turn, once m is chosen
_SHORTEST, _LONGEST = 1e-6, 1e14  # a period less 1, beyond which a limit is 1 or infinite


@dataclass(frozen=True, kw_only=True)
class TrendFit(GevFit):
    """The law of a block maximum where the covariates equal `at`; `sample` is moved there.

    The location rises by `slopes` for each unit of the covariates.

    Args:
        location: the location of the GEV law.
        scale: the scale of the block maximum's law.
        xi: the GEV shape ξ.
        top: m, how many of a block's largest values entered.
        blocks: `disjoint` or `sliding`.
        cluster_sizes: π(1), …, π(m − 1).
        cluster_sizes_estimated: whether they were estimated, not given.
        log_likelihood: its value at the estimate.
        reason: why this m.
        warnings: what may make the result unreliable.
        sample: the largest values of the blocks.
        weights: the cluster weights of the likelihood.
        terms: the likelihood's terms.
        candidates: the numbers behind the choice of m.
        fewest: where m was chosen, the fit whose intervals are used.
        slopes: the rise of the location for each unit of each covariate.
        at: the covariates at which the law is stated.
        covariates: their values in each block.
        slope_covariance: the covariance matrix of the slopes.
    """

    slopes: tuple[float, ...]
    at: tuple[float, ...]
    covariates: Floats = field(repr=False, compare=False)
    slope_covariance: Floats = field(repr=False, compare=False)

    @property
    def covariance(self) -> Floats:
        return super().covariance + np.diag([self._shift_variance, 0, 0])

    @property
    def inverse_information(self) -> Floats:
        """As in a stationary fit, with the slopes' share added to the location's variance."""
        return super().inverse_information + np.diag([self._shift_variance, 0, 0])

    def slope_conf_int(self, level: float = 0.95) -> Floats:
        """A row of limits for each slope."""
        half = self._quantile(level) * np.sqrt(self.slope_covariance.diagonal())
        return np.column_stack([np.subtract(self.slopes, half), np.add(self.slopes, half)])

    def conf_int(self, period: ArrayLike = 100, level: float = 0.95) -> tuple[Any, Any]:
        if np.ndim(period):
            return super().conf_int(period, level)
        middle = self.return_level(period)
        if self.fewest is not None:
            low, high = self.fewest.conf_int(period, level)
            return min(low, middle), max(high, middle)
        low, high = super().conf_int(period, level)
        shift = self._quantile(level) * math.sqrt(self._shift_variance)
        return middle - math.hypot(middle - low, shift), middle + math.hypot(high - middle, shift)

    def period_conf_int(self, value: float, level: float = 0.95) -> tuple[float, float]:
        from scipy.optimize import brentq

        def crossing(side: int) -> float:
            def excess(log_period: float) -> float:
                limit = self.conf_int(1 + math.exp(log_period), level)[side]
                return math.atan((limit - value) / self.scale)

            near = math.log(np.clip(self.return_period(value), 1.1, 1e4) - 1)
            step = -2.0 if excess(near) > 0 else 2.0
            while math.log(_SHORTEST) < near + step < math.log(_LONGEST):
                if excess(near + step) * step >= 0:
                    return 1 + math.exp(brentq(excess, near, near + step, xtol=1e-6))
                near += step
            return 1.0 if step < 0 else math.inf

        if np.ndim(value) or not np.isfinite(as_floats("the value", value)):
            raise InputError("the value must be one finite number")
        return crossing(1), crossing(0)

    def summary(self) -> str:
        slopes, at = (", ".join(f"{x:.6g}" for x in row) for row in (self.slopes, self.at))
        return f"{super().summary()}\nat a covariate of {at}; the location's slope is {slopes}"

    @property
    def _shift_variance(self) -> float:
        distance = self.at - self.covariates.mean(axis=0)
        return float(distance @ self.slope_covariance @ distance)

    def _quantile(self, level: float) -> float:
        from scipy.special import stdtrit

        if np.ndim(level) or not 0 < as_floats("the confidence level", level) < 1:
            raise InputError("the confidence level must be one number between 0 and 1")
        return float(stdtrit(len(self.covariates) - len(self.slopes) - 3, (1 + level) / 2))


def fit_gev_trend(
    values: ArrayLike,
    covariate: ArrayLike,
    block_size: int | None = None,
    top: int | str = "auto",
    cluster_sizes: ArrayLike | None = None,
    *,
    at: ArrayLike | None = None,
    period: float = 100,
) -> TrendFit:
    """`fit_gev` on disjoint blocks, with a location that is linear in the covariate.

    `covariate` has a number for each block, or a row of several. The result is the law where it
    equals `at`, which by default is the last block's.

    Args:
        values: a series, a list of maxima, or a table with a row of largest values for each block.
        covariate: a number for each block, or a row of several.
        block_size: r, the number of values in a block of a series.
        top: m, how many of a block's largest values enter, or `auto`.
        cluster_sizes: π(1), π(2), …, zero after its end. `[1]` is independence; `None` estimates
            it.
        at: the covariate at which to state the law.
        period: the return period, in blocks, of the level for which m is chosen.
    """
    if block_size is None:
        sample = TopSample.of_table(values)
    else:
        sample = TopSample.of_series(values, block_size, "disjoint")
    fit = fit_trend_sample(sample, covariate, at, top, cluster_sizes, period)
    for doubt in fit.warnings:
        warnings.warn(doubt, FitWarning, stacklevel=2)
    return fit


def fit_trend_sample(
    sample: TopSample,
    covariate: ArrayLike,
    at: ArrayLike | None,
    top: int | str,
    cluster_sizes: ArrayLike | None = None,
    period: float = 100,
) -> TrendFit:
    """`fit_gev_trend` on disjoint blocks that are already cut."""
    covariates = _as_covariates(covariate, len(sample.table))
    target = covariates[-1] if at is None else np.atleast_1d(as_floats("`at`", at))
    if target.shape != covariates[-1].shape or not np.isfinite(target).all():
        raise InputError("`at` must hold one finite number for each covariate")
    spread = covariates.std(axis=0)
    design = (covariates - covariates.mean(axis=0)) / spread

    def stationary(slopes: Floats, top: int | str, place: Floats) -> GevFit:
        table = sample.table - ((covariates - place) @ (slopes / spread))[:, None]
        moved = replace(sample, table=table, values=table)
        return fit_gev_sample(moved, top, cluster_sizes, period)

    maxima, centre = sample.table[:, 0], covariates.mean(axis=0)
    slopes = np.linalg.lstsq(design, maxima.clip(*np.quantile(maxima, [0.05, 0.85])), None)[0]
    slopes = _best_slopes(sample.table, design, stationary(slopes, top, centre).weights, slopes)
    chosen = stationary(slopes, top, centre)
    deepest, limit = deepest_top(sample)  # moving the blocks would hide ties, as at a dry day's 0
    if top == "auto" and chosen.top > deepest:
        chosen = replace(stationary(slopes, deepest, centre), reason=f"m = {deepest}: {limit}")
    for _ in range(_ROUNDS):
        weights = stationary(slopes, chosen.top, centre).weights
        slopes = _best_slopes(sample.table, design, weights, slopes)

    fit, shift = stationary(slopes, chosen.top, target), (target - centre) @ (slopes / spread)
    candidates = tuple(each._replace(level=each.level + shift) for each in chosen.candidates)
    fewest = None
    if top == "auto" and fit.top > 1:
        with suppress(InputError):
            fewest = fit_trend_sample(sample, covariates, target, 1)
    if fewest and candidates and candidates[0].top == 1:  # with its own slopes, not this fit's
        candidates = (candidates[0]._replace(level=fewest.return_level(period)), *candidates[1:])
    fit = replace(fit, reason=chosen.reason, candidates=candidates, fewest=fewest)
    law = (fit.location, fit.scale, fit.xi)
    scores, information = _slope_derivatives(fit.sample.table, design, fit.weights, law)
    if np.linalg.eigvalsh(information)[0] <= 0:
        raise _no_maximum(len(design))
    inverse, noise = np.linalg.inv(information), scores @ scores / (len(scores) - len(slopes) - 3)
    return TrendFit(
        **{part.name: getattr(fit, part.name) for part in fields(fit) if part.init},
        slopes=tuple((slopes / spread).tolist()),
        at=tuple(target.tolist()),
        covariates=covariates,
        slope_covariance=noise * inverse @ design.T @ design @ inverse / np.outer(spread, spread),
    )


def _as_covariates(covariate: ArrayLike, blocks: int) -> Floats:
    covariates = np.atleast_1d(as_floats("the covariate", covariate))
    if covariates.ndim > 2 or len(covariates) != blocks or not covariates.size:
        raise InputError(
            f"the covariate needs a number or a row for each of the {blocks} blocks that hold a "
            f"value, but its shape is {covariates.shape}"
        )
    covariates = covariates.reshape(blocks, -1).copy()
    if not np.isfinite(covariates).all():
        raise InputError("the covariate must be finite; leave out the blocks that lack it")
    count = covariates.shape[1]
    if blocks < count + SPARE_BLOCKS:
        raise InputError(f"this trend needs at least {count + SPARE_BLOCKS} blocks, not {blocks}")
    spread, centred = np.ptp(covariates, axis=0), covariates - covariates.mean(axis=0)
    if not spread.all() or np.linalg.matrix_rank(centred / spread, 1e-7) < count:
        raise InputError("a covariate is constant, or follows from the others")
    return covariates


def _best_slopes(table: Floats, design: Floats, weights: Floats, slopes: Floats) -> Floats:
    """Newton's method on the likelihood, maximised over the law at each step."""

    def profile(
        slopes: Floats, start: tuple[float, ...]
    ) -> tuple[float, tuple[float, ...], Floats]:
        moved = table - (design @ slopes)[:, None]
        status, *law, total = maximise(*compress(moved, np.ones(len(moved)), weights), *start)
        return (total if status == FOUND else -np.inf), tuple(law), moved

    total, law, moved = profile(slopes, (np.nan,) * 3)
    if total == -np.inf:
        raise _no_maximum(len(table))
    for _ in range(100):
        scores, information = _slope_derivatives(moved, design, weights, law)
        curvatures, axes = np.linalg.eigh(information)
        step = axes @ (scores @ design @ axes / np.abs(curvatures))  # uphill, also where convex
        if step @ (scores @ design) < 1e-9:
            return slopes + step
        for _ in range(30):
            if (trial := profile(slopes + step, law))[0] > total:
                break
            step /= 2
        else:
            break
        slopes, (total, law, moved) = slopes + step, trial
    raise _no_maximum(len(table))


def _slope_derivatives(
    table: Floats, design: Floats, weights: Floats, law: tuple[float, ...]
) -> tuple[Floats, Floats]:
    """Each block's score for its location, and the slopes' information with the law profiled."""
    blocks = [log_likelihood(*compress(row[None], np.ones(1), weights), *law) for row in table]
    _, gradients, hessians = map(np.array, zip(*blocks, strict=True))
    own, mixed = design.T * hessians[:, 0, 0] @ design, design.T @ hessians[:, 0]
    return gradients[:, 0], mixed @ np.linalg.solve(hessians.sum(axis=0), mixed.T) - own


def _no_maximum(blocks: int) -> InputError:
    return InputError(f"with a trend, the GEV likelihood of these {blocks} blocks has no maximum")
