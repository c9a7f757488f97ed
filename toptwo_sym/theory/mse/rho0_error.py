"""What the error of ρ̂₀ = min(π̂(1), 1) adds to the bias and the variance of an estimator.

π̂(1) is taken as normal, jointly with the fit, about its exact mean. The cap censors that law.
The correction (3.20) is then linearised at the mean of ρ̂₀, not at ρ₀: the shape's response
changes sign near ρ₀ = 0.43, where a tangent at ρ₀ would make any r′ look harmless.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ... import symbolic
from ...checker.numerics.arrays import ArrayEvaluator
from ...model import Rho, symbols
from ...model.clusters import overlap, share
from ...model.likelihood import FUNCTIONS_OF
from ..arrays import floats


class Capped(NamedTuple):
    mean: Any
    variance: Any
    free: Any
    """The chance that the cap does not bind. By Stein's lemma it scales every covariance."""


def capped(mean: Any, variance: Any) -> Capped:
    """The moments of min(X, 1) for a normal X."""
    from scipy.special import ndtr

    spread = np.sqrt(np.maximum(variance, 1e-200))
    gap = np.clip((1 - mean) / spread, -30, 30)
    free, bound, density = ndtr(gap), ndtr(-gap), np.exp(-(gap**2) / 2) / np.sqrt(2 * np.pi)
    cut = density - gap * bound  # E (Z − gap)⁺
    kept = np.maximum(free - cut * (cut + gap), 0)
    return Capped(np.where(gap > -30, mean - spread * cut, 1), variance * kept, free)


def block_covariances(rho: Rho, shares: Any, overlaps: Any) -> np.ndarray:
    """Cov(f₁ … f₆ of one block, what a shorter one adds to π̂(1)) at α = 1, along the last axis."""
    values = {share: shares, overlap: overlaps, symbols.rho0: np.array(float(rho.rho0))}
    evaluate = ArrayEvaluator(values | {symbols.varpi: floats("varpi", rho)})
    entries = (rho.insert(symbolic.pi_hat_covariance(i)) for i in FUNCTIONS_OF["both"])
    return np.stack([evaluate(entry) for entry in entries], axis=-1)


@lru_cache(maxsize=16)
def _covariance_splines(rho: Rho) -> tuple[Any, Any]:
    """k·Cov(fit, π̂(1))/c over c = r′/r, for blocks that nest and for blocks at every offset.

    Offsets of total length 1 − c have the short block inside. Each smaller overlap occurs twice.
    """
    from scipy.interpolate import CubicSpline

    shares = np.sin(np.linspace(0.05, np.pi / 2, 20)) ** 2
    nodes, weights = np.polynomial.legendre.leggauss(6)
    column = shares[:, None]
    moments = block_covariances(rho, column, column * np.r_[1, (nodes + 1) / 2])
    top_two, maximum = (
        moments[..., np.array(FUNCTIONS_OF[name]) - 1] @ floats("M-bc", rho, estimator=name).T
        for name in ("top-two", "max")
    )
    fits = np.concatenate([top_two, maximum], axis=-1)
    nested = fits[:, 0]
    shifted = (1 - column) * nested + column * (weights @ fits[:, 1:])
    return CubicSpline(shares, nested / column), CubicSpline(shares, shifted / column)


def fit_covariance(rho: Rho, size: Any, inner: Any, blocks: str) -> np.ndarray:
    """k·Cov(π̂(1), ·) for the top-two shape and log scale, then the max-only ones, at α = 1.

    `size` is r and `inner` is r′ ≤ r. Disjoint blocks meet at N = r′/gcd(r, r′) offsets only, which
    makes the mean over offsets a trapezoid rule. Its error is taken to fall as 1/N².
    """
    shares = np.asarray(inner / size)
    nested, shifted = (spline(shares) * shares[..., None] for spline in _covariance_splines(rho))
    if blocks == "sliding":
        return shifted
    offsets = inner / np.gcd(np.rint(size).astype(np.int64), np.asarray(inner, np.int64))
    return shifted + (nested - shifted) / offsets[..., None] ** 2


@cache
def _correction() -> Any:
    """ϖ and log s₁^ϖ at α = 1, as a spline in ρ₀."""
    from scipy.interpolate import CubicSpline

    grid = np.linspace(0, 1, 201)
    ratio, scale = (floats(name, "linear", rho0=grid) for name in ("varpi", "s1"))
    return CubicSpline(grid, np.stack([ratio, ratio * np.log(scale)], axis=-1))


def _miscorrection(rho0: float, estimate: Any) -> tuple[np.ndarray, np.ndarray]:
    """The error of shape and log scale at α = 1 when corrected for `estimate`, and its slope."""
    true_ratio, true_power = _correction()(rho0)
    (ratio, power), (ratio_slope, power_slope) = (
        np.moveaxis(_correction()(estimate, order), -1, 0) for order in (0, 1)
    )
    error = true_ratio / ratio - 1, (true_power - power) / true_ratio
    slope = -true_ratio * ratio_slope / ratio**2, -power_slope / true_ratio
    return np.stack(error, axis=-1), np.stack(slope, axis=-1)


def added_error(
    rho: Rho, weights: np.ndarray, length: Any, size: Any, inner: Any, blocks: str
) -> tuple[np.ndarray, np.ndarray]:
    """The added bias and variance of a combination of the four estimates of `fit_covariance`."""
    rho0 = float(rho.rho0)
    at = ArrayEvaluator({symbols.rho0: np.array(rho0), symbols.block_size: inner.astype(float)})
    mean = rho0 + at(symbolic.finite_pi_hat_bias())
    estimate = capped(mean, floats("pi-hat-variance", rho) / (length // inner))
    bias, slope = (np.vecdot(it, weights[..., :2]) for it in _miscorrection(rho0, estimate.mean))
    with_fit = np.vecdot(fit_covariance(rho, size, inner, blocks), weights) * size / length
    return bias, slope**2 * estimate.variance + 2 * slope * estimate.free * with_fit
