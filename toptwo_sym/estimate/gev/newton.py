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

from ...arrays import Floats
from ...kernels import kernel
from ..newton import power_of_half
from .likelihood import gumbel_variate

FOUND, CONSTANT, TOO_WIDE, UPPER_END, LOWER_END = range(5)
_FEW = 25  # so few values can have several maxima
_MANY = 20_000  # with more, a fit to some of them is a cheaper start
_STRIDE = 2.0
_BENDS = np.sinh(np.arange(-3.9, 6.0, 0.06))  # from −25 to 200, closest together near ξ = 0


@kernel(fastmath={"reassoc", "contract", "nsz"})
def _evaluate(
    x: Floats, a: Floats, b: Floats, log_alpha: float, bend: float
) -> tuple[float, float, float, float, float, float]:
    """f; Newton's step in log α and its change with the bend; the slope and curvature in the bend
    that remain after that step; and C."""
    alpha, kappa, stretch = math.exp(log_alpha), math.expm1(bend), math.exp(bend)
    mass = a0 = a1 = a2 = total = e0 = e1 = e2 = e00 = e01 = e11 = 0.0
    for i in range(len(x)):
        y0, y1, y2 = gumbel_variate(x[i], kappa)
        tail = b[i] * power_of_half(alpha / math.log(2) * y0)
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
        value, step, drift, slope, curvature, _ = here
        turn = slope / max(-curvature, abs(slope) / _STRIDE)
        step += drift * turn
        near = curvature < 0 and abs(step) + abs(turn) < 1e-6  # the step squares this error
        share = min(1.0, 2 * _STRIDE / abs(step))
        for _ in range(40):
            here = _evaluate(x, a, b, log_alpha + share * step, bend + share * turn)
            if near or here[0] >= value - 1e-12:
                break
            share /= 2
        log_alpha, bend = log_alpha + share * step, bend + share * turn
        if near:
            return FOUND, log_alpha, bend, here[0], here[5]
        if not _BENDS[0] < bend < _BENDS[-1]:
            break
    return (UPPER_END if bend < 0 else LOWER_END), log_alpha, bend, -np.inf, np.nan


@kernel()
def _search(
    x: Floats, a: Floats, b: Floats, best: tuple[int, float, float, float, float]
) -> tuple[int, float, float, float, float]:
    """Walk along all bends, with the best α for each, and climb every hill on the way."""
    log_alpha, last_slope, last_curvature = 0.0, np.nan, np.nan
    for bend in _BENDS:
        for _ in range(200):
            _, step, _, slope, curvature, _ = _evaluate(x, a, b, log_alpha, bend)
            log_alpha += min(max(step, -_STRIDE), _STRIDE)
            if not abs(step) > 1e-4:
                break
        # Between two steps, a hill can also hide where the slope comes closest to zero.
        closest = last_curvature * slope < 0 < curvature * slope
        if last_slope > 0 >= slope or closest:
            hill = _climb(x, a, b, log_alpha, bend)
            if hill[3] > best[3]:
                best = hill
        last_slope, last_curvature = slope, curvature
    return best


@kernel(fastmath={"reassoc"})
def _standardise(
    values: Floats, a: Floats, least: float, width: float
) -> tuple[Floats, float, float]:
    """x, Σa and the mean of x."""
    x, mass, total = np.empty(len(values)), 0.0, 0.0
    for i in range(len(x)):
        x[i] = (values[i] - least) / width
        mass, total = mass + a[i], total + a[i] * x[i]
    return x, mass, total / mass


@kernel()
def maximise(
    values: Floats, a: Floats, b: Floats, location: float, scale: float, xi: float
) -> tuple[int, float, float, float, float]:
    """The status, location, scale, ξ and ℓ at the maximum. The start may be NaN, or infeasible."""
    least = most = values[0]
    for value in values:
        least, most = min(least, value), max(most, value)
    width = most - least
    if not 1e-300 < width < 1e300:
        return (TOO_WIDE if width else CONSTANT), np.nan, np.nan, np.nan, np.nan
    x, mass, mean = _standardise(values, a, least, width)
    alpha = width / (scale + xi * (least - location))
    if not (0 < alpha < np.inf and alpha * xi > -1):
        alpha, xi = 2 / mean, 0.0
    log_alpha, bend = math.log(alpha), math.log1p(alpha * xi)
    if len(x) > _MANY:
        rough = _climb(x[::37].copy(), a[::37].copy(), b[::37].copy(), log_alpha, bend)
        if rough[0] == FOUND:
            log_alpha, bend = rough[1:3]
    best = _climb(x, a, b, log_alpha, bend)
    if best[0] != FOUND or len(x) <= _FEW:
        best = _search(x, a, b, best)
    status, log_alpha, bend, value, factor = best
    xi, unit = math.expm1(bend) / math.exp(log_alpha), width / math.exp(log_alpha)
    shift = math.expm1(xi * math.log(factor)) / xi if xi else math.log(factor)
    total = mass * (value - 1 - math.log(width))
    return status, least + unit * shift, unit * factor**xi, xi, total
