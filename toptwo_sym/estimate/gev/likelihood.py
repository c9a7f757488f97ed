"""The cluster-weighted likelihood and its derivatives in (location, scale, ξ).

A block's m largest values contribute Σⱼ uₘ₋ⱼ log λ(Xⱼ) − Λ(Xₘ). Summed over blocks, that is
Σ a log λ(v) − b Λ(v) over the values v, and sliding blocks share most of theirs. With
z = (v − location)/scale and the Gumbel variate y = log(1 + ξz)/ξ,

    Λ = e^−y,    log λ = −log scale − (1 + ξ) y.
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...kernels import kernel

SWITCH = 0.03  # below this |ξz|, a series replaces the differences that cancel
_SERIES = tuple((-1) ** n * (n + 1) * (n + 2) / (n + 3) for n in range(10, -1, -1))
_ARTANH = tuple(2 / power for power in range(21, 0, -2))
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_HASH = np.uint64(0x9E3779B97F4A7C15)


class Terms(NamedTuple):
    """A compressed sample: ℓ = Σ a log λ(values) − b Λ(values). A value may still repeat."""

    values: Floats
    a: Floats
    b: Floats


@kernel()
def compress(rows: Floats, weight: Floats, renewal: Floats) -> tuple[Floats, Floats, Floats]:
    """The `Terms` of weighted rows, for the m = len(renewal) weights u₀, u₁, ….

    A row with fewer values enters with its own m. Values without weight are left out.
    """
    top = min(len(renewal), rows.shape[1])
    size = len(rows) * top + 2
    values, a, b = np.empty(size), np.empty(size), np.empty(size)
    recent = np.zeros(1024, np.uint64)  # by hash, where a value was last put; place 0 holds none
    values[0], count = np.nan, np.uint64(1)
    for row in range(len(rows)):
        held = top
        while held and np.isnan(rows[row, held - 1]):
            held -= 1
        place, blocks = np.uint64(0), weight[row]
        for rank in range(held):
            value, share = rows[row, rank], blocks * renewal[np.uint64(held - 1 - rank)]
            if share > 0:
                key = (np.float64(value).view(np.uint64) * _HASH) >> np.uint64(54)
                new = values[recent[key]] != value
                values[count], a[count], b[count] = value, 0.0, 0.0  # in case; no branch to guess
                place = recent[key] = count if new else recent[key]
                count += np.uint64(new)
                a[place] += share
        b[place] += blocks
    return values[1:count], a[1:count], b[1:count]


@kernel(forceinline=True, fastmath={"arcp", "contract"})
def _log(number: float) -> float:
    """The logarithm of a positive number. Unlike the C library's function, this vectorises."""
    bits = np.float64(number).view(np.int64)
    power = (bits - _ROOT_HALF) >> 52
    rest = np.int64(bits - (power << 52)).view(np.float64)  # between √½ and √2
    ratio, series = (rest - 1) / (rest + 1), 0.0
    for coefficient in _ARTANH:
        series = series * (ratio * ratio) + coefficient
    return ratio * series + power * math.log(2) if number > 0 else np.nan


@kernel(forceinline=True, fastmath={"arcp", "contract"})
def gumbel_variate(z: float, xi: float) -> tuple[float, float, float]:
    """y = log(1 + ξz)/ξ and its first two derivatives in ξ, for 1 + ξz > 0."""
    product, series = xi * z, 0.0
    slope = z / (1 + product)
    if abs(product) < SWITCH:
        for coefficient in _SERIES:
            series = series * product + coefficient
        second = z * z * z * series
        first = -(slope * slope + xi * second) / 2
        y = slope - xi * first
    else:
        y = _log(1 + product) / xi
        first = (slope - y) / xi
        second = -(slope * slope + 2 * first) / xi
    return y, first, second


@kernel(forceinline=True)
def value_terms(
    value: float, location: float, scale: float, xi: float
) -> tuple[float, float, tuple[float, float, float], tuple[float, float, float]]:
    """log λ, Λ and their two gradients, at a value inside the support."""
    z = (value - location) / scale
    y, y_xi, _ = gumbel_variate(z, xi)
    y_location = -1 / (scale * (1 + xi * z))
    y_scale, tail = z * y_location, math.exp(-y)
    return (
        -math.log(scale) - (1 + xi) * y,
        tail,
        (-(1 + xi) * y_location, -1 / scale - (1 + xi) * y_scale, -y - (1 + xi) * y_xi),
        (-tail * y_location, -tail * y_scale, -tail * y_xi),
    )


@kernel()
def log_likelihood(
    values: Floats, a: Floats, b: Floats, location: float, scale: float, xi: float
) -> tuple[float, Floats, Floats]:
    """ℓ, its gradient and its Hessian. ℓ is −∞ if a value is outside the support."""
    total, gradient, hessian = 0.0, np.zeros(3), np.zeros((3, 3))
    for i in range(len(values)):
        z = (values[i] - location) / scale
        if not (scale > 0 and 1 + xi * z > 0):
            return -np.inf, gradient * np.nan, hessian * np.nan
        y, y_xi, y_xi_xi = gumbel_variate(z, xi)
        d, tail = 1 / (1 + xi * z), b[i] * math.exp(-y)
        first = (-d, -z * d, y_xi)  # the derivatives of y, in units of the scale
        second = (
            (-xi * d * d, d * d, z * d * d),
            (d * d, z * d * (1 + d), z * z * d * d),
            (z * d * d, z * z * d * d, y_xi_xi),
        )
        pull = tail - a[i] * (1 + xi)  # ∂ℓ/∂y
        total -= a[i] * (1 + xi) * y + tail
        gradient[2] -= a[i] * y
        for j in range(3):
            gradient[j] += pull * first[j]
            hessian[j, 2] -= a[i] * first[j]
            hessian[2, j] -= a[i] * first[j]
            for k in range(3):
                hessian[j, k] += pull * second[j][k] - tail * first[j] * first[k]
    mass, units = a.sum(), (scale, scale, 1.0)
    gradient[1] -= mass
    hessian[1, 1] += mass
    for j in range(3):
        gradient[j] /= units[j]
        for k in range(3):
            hessian[j, k] /= units[j] * units[k]
    return total - mass * math.log(scale), gradient, hessian
