"""Kernels that solve the score equation, for the top-two and the max-only likelihood alike.

With weighted logarithms u of the lower statistic and a centre c, both equations read

    1/α + Σ w (u − c) e^(−αu) / Σ w e^(−αu) = 0.

For the top two, u = log S and c is the mean of (log M + log S)/2, which gives (3.3).
For maxima, u = log M and c is its mean. The left side decreases in α.
"""

import math

import numpy as np

from ..arrays import Floats, Integers
from ..kernels import kernel

_VECTOR_SUMS = {"reassoc", "contract", "nsz", "nnan"}
_TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_LOG2 = math.log(2)


@kernel(inline="always")
def power_of_half(exponent: float) -> float:
    """2^−exponent for exponent ≥ 0. Unlike the C library's function, this vectorises."""
    exponent = min(exponent, 1023.0)  # where the bits below spell zero
    whole = np.int32(exponent + 0.5)
    rest = (whole - exponent) * _LOG2
    series = 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    return series * np.int64((1023 - whole) << 52).view(np.float64)


@kernel(fastmath=_VECTOR_SUMS)
def solve(lower: Floats, middle: Floats, weight: Floats) -> tuple[float, float]:
    """The root α and log of the power mean M₋α, or zeros if there is no root.

    `lower` holds u, with minimum 0, and the mean of `middle` is c. Weights are positive.
    """
    total = centre = mean = square = 0.0
    for i in range(len(weight)):
        total += weight[i]
        centre += weight[i] * middle[i]
        mean += weight[i] * lower[i]
        square += weight[i] * lower[i] * lower[i]
    centre, mean = centre / total, mean / total
    if centre <= 0:
        return 0.0, 0.0

    # Start near the root of the equation linearised in α, and keep Newton's steps in a bracket.
    gap, variance = centre - mean, max(square / total - mean * mean, 1e-16 * centre * centre)
    low, high = 1 / centre, 1e300
    shape = max(low, 2 / (gap + math.sqrt(gap * gap + 3 * variance)))
    for _ in range(200):
        rate = shape / _LOG2
        mass = tilted = spread = 0.0
        for i in range(len(weight)):
            term = weight[i] * power_of_half(rate * lower[i])
            deviation = lower[i] - centre
            mass += term
            tilted += term * deviation
            spread += term * deviation * deviation
        tilted /= mass
        score = 1 / shape + tilted
        step = score / (1 / (shape * shape) + spread / mass - tilted * tilted)
        if abs(step) < 1e-9 * shape:  # what is left after this step is of order step²
            log_mean = math.log(mass / total) - step * (tilted + centre)
            return shape + step, -log_mean / (shape + step)
        if score > 0:
            low = shape
        else:
            high = shape
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    return 0.0, 0.0


@kernel()
def solve_draws(
    lower: Floats, middle: Floats, weight: Floats, stretch: Integers, counts: Floats, out: Floats
) -> None:
    """`solve` for each row of `counts`, which says how often each stretch was drawn."""
    drawn = np.empty((3, len(weight)))
    for draw in range(len(counts)):
        size, least = 0, np.inf
        for i in range(len(weight)):
            copies = counts[draw, stretch[i]]
            drawn[0, size], drawn[1, size], drawn[2, size] = lower[i], middle[i], copies * weight[i]
            least = min(least, lower[i] if copies else np.inf)
            size += copies > 0
        for i in range(size):
            drawn[0, i] -= least
            drawn[1, i] -= least
        shape, log_mean = solve(drawn[0, :size], drawn[1, :size], drawn[2, :size])
        out[0, draw], out[1, draw] = shape, log_mean + least
