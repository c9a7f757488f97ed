"""Kernels that maximise the likelihood, by Newton's method in two parameters.

Map the values onto x in [0, 1], which makes the fit equivariant. Every GEV law whose support holds
them has Λ = C e^(−αy), with y = log(1 + κx)/κ, κ > −1 and ξ = κ/α. The best C is Σa / Σ b e^(−αy),
which leaves

    f = log α − (α + κ) Σ a y / Σa − log Σ b e^(−αy).

In log α and the bend log(1 + κ) there is no constraint, and f is concave in α. It is unbounded at
both ends of the bend, where an end of the law meets a value, so the estimate is a local maximum.
"""

import math

import numpy as np

from ..compiling import Floats, kernel
from .likelihood import gumbel_variate

FOUND, CONSTANT, UPPER_END, LOWER_END = range(4)
_LEAST_BEND, _MOST_BEND = -25.0, 100.0


@kernel()
def _evaluate(
    x: Floats, a: Floats, b: Floats, log_alpha: float, bend: float
) -> tuple[float, float, float, float, float, float]:
    """f; Newton's step in log α and its change with the bend; the slope and curvature in the bend
    that remain after that step; and C."""
    alpha, kappa, stretch = math.exp(log_alpha), math.expm1(bend), math.exp(bend)
    mass = a0 = a1 = a2 = total = e0 = e1 = e2 = e00 = e01 = e11 = 0.0
    for i in range(len(x)):
        y0, y1, y2 = gumbel_variate(x[i], kappa)
        tail = b[i] * math.exp(-alpha * y0)
        mass, a0, a1, a2 = mass + a[i], a0 + a[i] * y0, a1 + a[i] * y1, a2 + a[i] * y2
        total, e0, e1, e2 = total + tail, e0 + tail * y0, e1 + tail * y1, e2 + tail * y2
        e00, e01, e11 = e00 + tail * y0 * y0, e01 + tail * y0 * y1, e11 + tail * y1 * y1
    a0, a1, a2, e0, e1, e2 = a0 / mass, a1 / mass, a2 / mass, e0 / total, e1 / total, e2 / total
    f_a = 1 + alpha * (e0 - a0)
    f_aa = -1 - alpha**2 * (e00 / total - e0 * e0)
    f_ab = stretch * alpha * (e1 - a1 - alpha * (e01 / total - e0 * e1))
    f_b = stretch * (alpha * e1 - a0 - (alpha + kappa) * a1)
    f_bb = stretch**2 * (
        alpha * e2 - 2 * a1 - (alpha + kappa) * a2 - alpha**2 * (e11 / total - e1 * e1)
    )
    step, drift = -f_a / f_aa, -f_ab / f_aa
    slope = f_b + f_ab * step
    value = log_alpha - (alpha + kappa) * a0 - math.log(total / mass)
    return value, step, drift, slope, f_bb + f_ab * drift + slope, mass / total


@kernel()
def _climb(
    x: Floats, a: Floats, b: Floats, log_alpha: float, bend: float
) -> tuple[int, float, float, float, float]:
    """Go uphill from a start. Returns the status, log α, the bend, f and C."""
    here = _evaluate(x, a, b, log_alpha, bend)
    for _ in range(200):
        value, step, drift, slope, curvature, factor = here
        turn = slope / max(-curvature, abs(slope) / 2)
        if curvature < 0 and max(abs(step), abs(turn)) < 1e-10:
            return FOUND, log_alpha, bend, value, factor
        step += drift * turn
        for _ in range(40):
            here = _evaluate(x, a, b, log_alpha + step, bend + turn)
            if here[0] >= value - 1e-12:
                break
            step, turn = step / 2, turn / 2
        log_alpha, bend = log_alpha + step, bend + turn
        if not _LEAST_BEND < bend < _MOST_BEND:
            break
    return (UPPER_END if bend < 0 else LOWER_END), log_alpha, bend, np.nan, np.nan


@kernel()
def maximise(
    values: Floats, a: Floats, b: Floats, location: float, scale: float, xi: float
) -> tuple[int, float, float, float, float]:
    """The status, location, scale, ξ and ℓ at the maximum. The start may be NaN, or infeasible."""
    least = values.min()
    width = values.max() - least
    if not width > 0:
        return CONSTANT, np.nan, np.nan, np.nan, np.nan
    x = (values - least) / width
    alpha = width / (scale + xi * (least - location))
    if not (0 < alpha < np.inf and alpha * xi > -1):
        alpha, xi = 2 * a.sum() / (a * x).sum(), 0.0
    status, log_alpha, bend, value, factor = _climb(
        x, a, b, math.log(alpha), math.log1p(alpha * xi)
    )
    xi, unit = math.expm1(bend) / math.exp(log_alpha), width / math.exp(log_alpha)
    shift = math.expm1(xi * math.log(factor)) / xi if xi else math.log(factor)
    total = a.sum() * (value - 1 - math.log(width))
    return status, least + unit * shift, unit * factor**xi, xi, total
