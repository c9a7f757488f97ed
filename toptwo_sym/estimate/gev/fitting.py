"""The GEV fit to the m largest values of each block."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, as_floats, read_only
from ...errors import InputError, choose
from .calibration import BIAS_ROOM, Calibration, ideal_sample
from .choice import Candidate, choose_top, deepest_top
from .cluster_sizes import (
    as_cluster_sizes,
    estimate_cluster_sizes,
    exceedance_shares,
    raw_weights,
    renewal_sequence,
)
from .diagnosis import FitWarning, doubts, refusal
from .intervals import Profile, both_limits, level_slope, period_variate
from .law import Gev
from .likelihood import Terms, log_likelihood
from .newton import FOUND, maximise
from .sample import MOST_TOP, TopSample, as_top
from .sandwich import Sandwich, variance

LEAST_BLOCKS = 5


@dataclass(frozen=True)
class GevFit(Gev):
    """An estimate of the block maximum's law from the `top` largest values of each block.

    `cluster_sizes` is π(1), …, π(m − 1), which is all that the fit uses. `reason` says why this m,
    and `candidates` holds the numbers behind it. For sliding blocks, `log_likelihood` is divided by
    the block size.

    Where m was chosen, the intervals allow for its bias: they are those of `fewest`, the fit to the
    fewest values, stretched if need be to hold this estimate. A given m is taken to have no bias.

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
    """

    top: int
    blocks: str
    cluster_sizes: tuple[float, ...]
    cluster_sizes_estimated: bool
    log_likelihood: float
    reason: str
    warnings: tuple[str, ...]
    sample: TopSample = field(repr=False, compare=False)
    weights: Floats = field(repr=False, compare=False)
    terms: Terms = field(repr=False, compare=False)
    candidates: tuple[Candidate, ...] = field(default=(), repr=False, compare=False)
    fewest: "GevFit | None" = field(default=None, repr=False, compare=False)

    @property
    def inverse_information(self) -> Floats:
        """The usual covariance of (location, scale, ξ), right for disjoint blocks of iid data."""
        hessian = log_likelihood(*self.terms, self.location, self.scale, self.xi)[2]
        return np.linalg.inv(-hessian / self.sample.overlap)

    @property
    def covariance(self) -> Floats:
        """The sandwich covariance of (location, scale, ξ), with the noise of an estimated π."""
        units = np.array([self.scale, self.scale, 1.0])
        return variance(self._sandwich.influence, self._sandwich.sliding) * np.outer(units, units)

    def level_influence(self, period: float = 100) -> Floats:
        """Each stretch of time's share in a return level's error, alike for every m of a sample."""
        return self.scale * self._sandwich.influence @ level_slope(period_variate(period), self.xi)

    def conf_int(self, period: ArrayLike = 100, level: float = 0.95) -> tuple[Any, Any]:
        """The lower and the upper limit of a return level, each an array for several periods.

        An unbounded limit is infinite.
        """
        periods = as_floats("the return period", period)
        if periods.ndim:
            limits = np.reshape([self.conf_int(one, level) for one in periods.flat], (-1, 2))
            return limits[:, 0].reshape(periods.shape), limits[:, 1].reshape(periods.shape)
        low, high = both_limits(self._profile.level_limit, period_variate(float(periods)), level)
        return _holding(self.return_level(periods), low, high)

    def period_conf_int(self, value: float, level: float = 0.95) -> tuple[float, float]:
        """The return periods whose `conf_int` holds this value."""
        low, high = both_limits(self._profile.period_limit, value, level)
        return _holding(self.return_period(value), low, high)

    def xi_conf_int(self, level: float = 0.95) -> tuple[float, float]:
        """The confidence interval of ξ. One that would reach −1 has no lower limit."""
        return _holding(self.xi, *both_limits(self._profile.xi_limit, level))

    @cached_property
    def _sandwich(self) -> Sandwich:
        estimated = self.cluster_sizes_estimated
        return Sandwich.of(self, self.sample, self.weights, estimated, self.terms)

    @cached_property
    def _profile(self) -> Profile:
        if self.fewest is None:
            return self._own_profile(1.0)
        return self.fewest._own_profile(BIAS_ROOM if self.blocks == "sliding" else 1.0)

    def _own_profile(self, room: float) -> Profile:
        ideal = ideal_sample(self.xi, self.cluster_sizes)
        estimated = self.cluster_sizes_estimated
        of_ideal = Sandwich.of(Gev(0, 1, self.xi), ideal, self.weights, estimated, None)
        calibration = Calibration(self._sandwich, of_ideal, len(self.sample.table), self.top, room)
        return Profile(self, self.terms, self.sample.overlap, calibration)

    def summary(self) -> str:
        used = "maxima" if self.top == 1 else f"{self.top} largest values"
        count = len(self.sample.table)
        lines = [
            f"GEV fit to the {used} of {self.blocks} blocks, k = {count} ({self.reason})",
            f"location {self.location:.6g}, scale {self.scale:.6g}, ξ {self.xi:.4f}",
        ]
        return "\n".join(lines + [f"Warning: {warning}" for warning in self.warnings])


def fit_gev(
    values: ArrayLike,
    block_size: int | None = None,
    top: int | str = "auto",
    blocks: str = "sliding",
    cluster_sizes: ArrayLike | None = None,
    *,
    period: float = 100,
    join_ends: bool = True,
) -> GevFit:
    """Estimate the GEV law of a block maximum from the `top` largest values of each block.

    `values` is a series with a `block_size`. Without one it is a list of maxima, or a table with a
    row of largest values for each block, and the blocks are disjoint. `cluster_sizes` is π(1),
    π(2), …, zero after its end: `[1]` is independence, and `None` estimates it. `top="auto"`
    chooses m for the level of `period`. Where the likelihood has no maximum, an `InputError` says
    why; the fit's `warnings` are also issued.

    Sliding blocks run on from the end of the series to its start, so that every value counts alike.
    With `join_ends=False` they are the n − r + 1 blocks within the series.

    Args:
        values: a series, a list of maxima, or a table with a row of largest values for each block.
        block_size: r, the number of values in a block of a series.
        top: m, how many of a block's largest values enter, or `auto`.
        blocks: `disjoint` or `sliding`.
        cluster_sizes: π(1), π(2), …, zero after its end. `[1]` is independence; `None` estimates
            it.
        period: the return period, in blocks, of the level for which m is chosen.
        join_ends: whether sliding blocks run on from the end of the series to its start.

    >>> series = np.random.default_rng(1).exponential(size=20_000)
    >>> law = fit_gev(series, block_size=100, top=3)
    >>> round(law.location, 1), round(law.scale, 1)  # log 100 and 1
    (4.6, 1.0)
    """
    if block_size is None:
        choose("kind of blocks", blocks, ("disjoint", "sliding"))
        sample = TopSample.of_table(values)
    else:
        depth = MOST_TOP if top == "auto" else as_top(top)
        if cluster_sizes is None and depth > 1:
            depth = MOST_TOP  # π̂ looks further down to break ties
        sample = TopSample.of_series(values, block_size, blocks, depth)
        sample = sample.with_ends_joined() if join_ends else sample
    fit = fit_gev_sample(sample, top, cluster_sizes, period)
    for doubt in fit.warnings:
        warnings.warn(doubt, FitWarning, stacklevel=2)
    return fit


def fit_gev_sample(
    sample: TopSample, top: int | str, cluster_sizes: ArrayLike | None = None, period: float = 100
) -> GevFit:
    """`fit_gev` on blocks that are already cut.

    Args:
        sample: the largest values of the blocks.
        top: m, how many of a block's largest values enter, or `auto`.
        cluster_sizes: π(1), π(2), …, zero after its end. `[1]` is independence; `None` estimates
            it.
        period: the return period, in blocks, of the level for which m is chosen.
    """
    if top == "auto":
        period_variate(period)  # refuses a bad period
        if sample.depth == 1:  # nothing to choose from
            fit = _fit(sample, _sizes(sample, 1, cluster_sizes), cluster_sizes is None, None)
            extreme = sample.worded("maximum", "minimum")
            return replace(fit, reason=f"m = 1, since the blocks list only their {extreme}")
        deepest, limit = deepest_top(sample)
        fits = _fit_up_to(sample, deepest, cluster_sizes)
        theta = _extremal_index(fits[max(fits)])
        top, reason, candidates = choose_top(fits, len(sample.table), theta, float(period), limit)
        return replace(fits[top], reason=reason, candidates=candidates, fewest=fits[min(fits)])
    top = as_top(top)
    if top > sample.depth == 1 and sample.series is None:
        raise InputError(f"top is {top}, but these are only maxima; a series needs its block_size")
    if top > sample.depth:
        raise InputError(f"top is {top}, but no block has more than {sample.depth} values")
    return _fit(sample, _sizes(sample, top, cluster_sizes), cluster_sizes is None, None)


def fit_each_top(sample: TopSample, cluster_sizes: ArrayLike | None = None) -> dict[int, GevFit]:
    """The fit for each m up to the sample's depth that has one. Each starts from the last.

    Args:
        sample: the largest values of the blocks.
        cluster_sizes: π(1), π(2), …, zero after its end. `[1]` is independence; `None` estimates
            it.
    """
    return _fit_up_to(sample, sample.depth, cluster_sizes)


def _holding(estimate: float, low: float, high: float) -> tuple[float, float]:
    return min(low, estimate), max(high, estimate)


def _fit_up_to(sample: TopSample, most: int, cluster_sizes: ArrayLike | None) -> dict[int, GevFit]:
    sizes = _sizes(sample, most, cluster_sizes)
    fits: dict[int, GevFit] = {}
    last, refusals = None, []
    for top in range(1, most + 1):
        try:
            fits[top] = last = _fit(sample, sizes[: top - 1], cluster_sizes is None, last)
        except InputError as error:
            refusals.append(error)
    if not fits:
        raise refusals[0]
    return fits


def _extremal_index(fit: GevFit) -> float:
    """The mean of the weights u₁, u₂, …. Estimated ones are taken unclipped, which is unbiased."""
    weights = fit.weights
    if fit.top == 1:
        return 1.0
    if fit.cluster_sizes_estimated:
        weights = raw_weights(exceedance_shares(fit.sample.table))[: fit.top]
    return float(np.clip(weights[1:].mean(), 0, 1))


def _sizes(sample: TopSample, top: int, given: ArrayLike | None) -> Floats:
    """π(1), …, π(m − 1)."""
    if len(sample.table) < LEAST_BLOCKS:
        raise InputError(f"a GEV fit needs at least {LEAST_BLOCKS} blocks, not {len(sample.table)}")
    if given is not None:
        return np.concatenate((as_cluster_sizes(given), np.zeros(top)))[: top - 1]
    return estimate_cluster_sizes(sample.table)[: top - 1] if top > 1 else np.empty(0)


def _fit(sample: TopSample, sizes: Floats, estimated: bool, start: Gev | None) -> GevFit:
    weights = renewal_sequence(read_only(sizes), len(sizes) + 1)
    terms = sample.terms(weights)
    guess = (start.location, start.scale, start.xi) if start else (nan, nan, nan)
    status, location, scale, xi, total = maximise(*terms, *guess)
    if status != FOUND:
        raise refusal(status, terms, sample, len(weights))
    return GevFit(
        location,
        scale,
        xi,
        top=len(weights),
        blocks=sample.blocks,
        cluster_sizes=tuple(sizes.tolist()),
        cluster_sizes_estimated=estimated,
        log_likelihood=total / sample.overlap,
        reason="m as given",
        warnings=doubts(Gev(location, scale, xi), terms, sample, len(weights)),
        sample=sample,
        weights=weights,
        terms=terms,
    )
