"""The asymptotic bias and variance of the top-m GEV fit to independent data, in float64 (ours).

The bias is b·A(r) + c/r, by `symbolic.gev_bias`. As τ̄ tends to 0, b·A(r) only moves the shape to
the local ξ + A(r), whatever m. So we write it as that move plus a multiple of r·A′(r) = −τ̄·A(r).
That is the same for τ̄ > 0, and at τ̄ = 0 it keeps the first term by which m matters. There A(r)
falls so slowly that all coefficients are taken at the local shape.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb, ctx
from numpy.polynomial import chebyshev

from ... import symbolic
from ...checker.numerics.balls import BallEvaluator
from ...model.second_order import departure, gev_value
from ...model.symbols import tau_bar, v, xi
from ..arrays import floats
from ..gev_tails import GevTail
from .minimum import Moments

VALUES_PER_RANK = 5
"""The expansion in m/r is used from r = 5m on."""
_BITS, _NUDGE = 700, 2.0**-60
_NODES = chebyshev.chebpts1(6)

# The gradient of the level in scale and ξ, and how far the true level departs, per r·A′(r).
_LEVEL = gev_value(xi), gev_value(xi).diff(xi), (gev_value(xi).diff(xi) - departure()) / tau_bar


class Target(NamedTuple):
    """`shape`, `scale`, or the `return-level` of `period` blocks, or years of so many values."""

    name: str
    period: float = 100
    year: float | None = None

    @property
    def label(self) -> str:
        if self.name == "return-level":
            return f"the {self.period:g}-{'year' if self.year else 'block'} level, in scale units"
        return "ξ" if self.name == "shape" else "the relative scale"


def bias_and_variance(
    tail: GevTail, top: int, blocks: str, target: Target, design: dict
) -> Moments:
    """At each r and k of the design; NaN where r is too small for the expansion."""
    size = np.maximum(design["r"], VALUES_PER_RANK)
    rate, slope = tail.rates(size)
    factors = _along(tail, size, partial(_bias_factors, top, float(tail.tau_bar)))
    errors = factors[..., 0] * slope[:, None] + factors[..., 1] / size[:, None]
    covariance = _along(tail, size, partial(_covariance, top, blocks))
    if target.name == "return-level":
        gradient, offset = _level_gradient(tail, size, target)
    else:
        gradient = np.tile([0, 0, 1] if target.name == "shape" else [0, 1, 0], (len(size), 1))
        offset = rate * (target.name == "shape")
    bias = (gradient * errors).sum(axis=1) + offset
    variance = np.einsum("pi,pij,pj->p", gradient, covariance, gradient) / design["k"]
    usable = np.where(design["r"] >= VALUES_PER_RANK * top, 1, np.nan)
    return bias * usable, variance * usable


def _shapes(tail: GevTail, size: np.ndarray) -> np.ndarray:
    """Where the coefficients are taken."""
    return float(tail.xi) + tail.rates(size)[0] * (tail.tau_bar == 0)


def _along(tail: GevTail, size: np.ndarray, matrix_at: Callable[[float], np.ndarray]) -> np.ndarray:
    """A matrix for each size. A local shape lies between ξ and its value in the smallest block."""
    limit = float(tail.xi)
    if tail.tau_bar:
        return np.tile(matrix_at(limit), (len(size), 1, 1))
    reach = float(_shapes(tail, np.array(float(VALUES_PER_RANK)))) - limit
    values = [matrix_at(limit + reach * (node + 1) / 2).ravel() for node in _NODES]
    series = chebyshev.chebfit(_NODES, values, len(_NODES) - 1)
    places = 2 * (_shapes(tail, size) - limit) / reach - 1
    return chebyshev.chebval(places, series).T.reshape(len(size), 3, -1)


def _level_gradient(tail: GevTail, size: np.ndarray, target: Target) -> Moments:
    """The gradient of the level, and the bias that it has even at the true local parameters."""
    year = size if target.year is None else np.array(target.year)
    points = zip(_shapes(tail, size), -np.log1p(-1 / target.period) * (size / year), strict=True)
    terms = np.array([_level_terms(shape, float(tail.tau_bar), level) for shape, level in points])
    terms *= (tail.scale(size) / tail.scale(year))[:, None]
    return terms[:, :3], -terms[:, 3] * tail.rates(size)[1]


@lru_cache(maxsize=8192)
def _level_terms(shape: float, decay: float, level: float) -> list[float]:
    return [1, *_beside(_LEVEL, shape, decay, level)]


@lru_cache(maxsize=1024)
def _covariance(top: int, blocks: str, shape: float) -> np.ndarray:
    return floats("covariance", family="gev", xi=shape, top=top, blocks=blocks)


@lru_cache(maxsize=1024)
def _bias_factors(top: int, decay: float, shape: float) -> np.ndarray:
    """For location, scale and ξ, the factors of r·A′(r) and of 1/r."""
    bias = symbolic.gev_bias(top)
    per_slope = (sp.Matrix([0, 0, 1]) - bias[:, 0]) / tau_bar
    return np.reshape(_beside(per_slope.row_join(bias[:, 1]), shape, decay), (3, 2))


def _beside(formulas: Iterable, shape: float, decay: float, level: float = 1) -> list[float]:
    """In balls, a hair beside the point, since ξ = 0, τ̄ = 0 and ξ = τ̄ are removable poles."""
    with ctx.workprec(_BITS):
        point = {xi: arb(shape) + arb.pi() * _NUDGE, tau_bar: arb(decay) + _NUDGE, v: arb(level)}
    return list(map(float, map(BallEvaluator(point, _BITS), formulas)))
