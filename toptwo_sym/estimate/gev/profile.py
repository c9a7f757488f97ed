"""Kernels that walk along a profile likelihood, from its maximum to a given signed root.

The values come standardised, so that the fit is (0, 1, ξ̂). A point holds the profiled coordinate
and then two free ones. For ξ it is (ξ, location, scale). For the level z whose Gumbel variate is
`variate`, it is (asinh z, location, ξ), and the scale follows: the ridge is then nearly straight,
however far the level lies. The likelihood is unbounded below ξ = −1, so ξ stays above `LEAST_XI`.
"""

import math

import numpy as np

from ...arrays import Floats
from ...kernels import kernel
from .likelihood import log_likelihood

SHAPE = 0.0  # in place of a variate: profile ξ
LEAST_XI = -0.99

_Terms = tuple[Floats, Floats, Floats]
_Local = tuple[float, Floats, Floats]


@kernel()
def _local(terms: _Terms, variate: float, point: Floats) -> _Local:
    """ℓ, its gradient and its Hessian in the coordinates of the point."""
    jacobian, bend = np.zeros((3, 3)), np.zeros((3, 3))  # bend: the scale's second derivatives
    if variate == SHAPE:
        xi, location, scale = point[0], point[1], point[2]
        jacobian[2, 0] = jacobian[0, 1] = jacobian[1, 2] = 1.0
    else:
        level, location, xi = math.sinh(point[0]), point[1], point[2]
        z, growth, curl = reduced_level(variate, xi)
        scale, rise = (level - location) / z, math.cosh(point[0]) / z
        jacobian[0, 1] = jacobian[2, 2] = 1.0
        jacobian[1, 0], jacobian[1, 1], jacobian[1, 2] = rise, -1 / z, -scale * growth
        bend[0, 0], bend[2, 2] = level / z, scale * (growth**2 - curl)
        bend[0, 2] = bend[2, 0] = -rise * growth
        bend[1, 2] = bend[2, 1] = growth / z
    total, first, second = log_likelihood(*terms, location, scale, xi)
    gradient, hessian = np.zeros(3), np.zeros((3, 3))
    for i in range(3):
        for j in range(3):
            gradient[i] += first[j] * jacobian[j, i]
            hessian[i, j] += first[1] * bend[i, j]
            for k in range(3):
                for n in range(3):
                    hessian[i, j] += jacobian[k, i] * second[k, n] * jacobian[n, j]
    return total, gradient, hessian


@kernel()
def reduced_level(variate: float, xi: float) -> tuple[float, float, float]:
    """z = (e^(ξy) − 1)/ξ, and the first two derivatives of log z in ξ."""
    t = xi * variate
    z = math.expm1(t) / xi if t else variate
    if abs(t) < 0.01:
        return z, variate * (1 / 2 + t / 12 - t**3 / 720), variate**2 * (1 / 12 - t**2 / 240)
    return z, -variate / math.expm1(-t) - 1 / xi, xi**-2 - (variate / 2 / math.sinh(t / 2)) ** 2


@kernel()
def _solve(hessian: Floats, first: float, second: float, pinned: bool) -> tuple[float, float]:
    """Newton's step in the free coordinates for these slopes, turned uphill where ℓ is convex."""
    pivot = abs(hessian[1, 1])
    if pinned:
        return first / pivot, 0.0
    drift = hessian[1, 2] / pivot
    turn = (second + drift * first) / abs(hessian[2, 2] + drift * hessian[1, 2])
    return first / pivot + drift * turn, turn


@kernel()
def _moved(point: Floats, held: float, step: tuple[float, float], share: float) -> Floats:
    last = max(point[2] + share * step[1], LEAST_XI)
    return np.array([point[0] + share * held, point[1] + share * step[0], last])


@kernel()
def _climb(
    terms: _Terms, variate: float, point: Floats, here: _Local
) -> tuple[Floats, _Local, bool]:
    """Maximise over the free coordinates. Says last whether that succeeded."""
    for _ in range(100):
        total, gradient, hessian = here
        step = _solve(hessian, gradient[1], gradient[2], False)
        if point[2] == LEAST_XI and step[1] < 0:
            step = _solve(hessian, gradient[1], gradient[2], True)
        if step[0] * gradient[1] + step[1] * gradient[2] < 1e-8:
            return point, here, True
        share = 1.0
        while True:
            trial = _moved(point, 0.0, step, share)
            there = _local(terms, variate, trial)
            if there[0] > total:
                break
            share /= 2
            if share < 1e-12:
                return point, here, False
        point, here = trial, there
    return point, here, False


@kernel()
def _advance(
    terms: _Terms, variate: float, point: Floats, here: _Local, move: float, floor: float
) -> tuple[Floats, _Local, bool]:
    """Go along the ridge's tangent, no further than ℓ stays above the floor, and climb back."""
    hessian = here[2]
    tangent = _solve(hessian, hessian[0, 1], hessian[0, 2], point[2] == LEAST_XI)
    for _ in range(60):
        trial = _moved(point, 1.0, tangent, move)
        there = _local(terms, variate, trial)
        if there[0] > floor:
            return _climb(terms, variate, trial, there)
        move /= 2
    return point, here, False


@kernel()
def walk(terms: _Terms, xi: float, variate: float, root: float, end: float) -> tuple[float, float]:
    """Go towards the coordinate `end` until ℓ has fallen by root²/2, by Newton's method.

    Returns the coordinate and the root there, which is less at `end`. It is NaN if the ridge ends
    first: few values leave no local maximum, and ℓ grows without bound as ξ rises.
    """
    point = np.array([xi, 0.0, 1.0])
    if variate != SHAPE:
        point = np.array([math.asinh(reduced_level(variate, xi)[0]), 0.0, xi])
    here, side = _local(terms, variate, point), np.sign(end - point[0])
    peak, hessian = here[0], here[2]
    tangent = _solve(hessian, hessian[0, 1], hessian[0, 2], False)
    slope = math.sqrt(abs(hessian[0, 0] + hessian[0, 1] * tangent[0] + hessian[0, 2] * tangent[1]))
    inside, outside, reached, reach = point[0], np.nan, 0.0, 1.0
    for _ in range(300):
        ahead = (root - reached) / slope if 0 < slope < np.inf else 1.0
        if abs(root - reached) < 1e-4 and abs(ahead) < 1e-3:
            return point[0] + side * ahead, root
        if abs(outside - inside) < 1e-9:
            return point[0], root
        move = side * min(ahead, reach, side * (end - point[0]))
        if (point[0] + move - inside) * (point[0] + move - outside) >= 0:
            move = reach * ((inside + outside) / 2 - point[0])
        trial, there, found = _advance(terms, variate, point, here, move, peak - root**2 - 10)
        if not found:
            reach = min(reach, abs(move)) / 4
            if reach < 1e-3:
                break
            continue
        point, here, reach = trial, there, min(2 * reach, 1.0)
        reached = math.sqrt(2 * max(peak - here[0], 0.0))
        slope = -side * here[1][0] / reached
        if reached >= root:
            outside = point[0]
        elif side * (end - point[0]) < 1e-12:
            return end, reached
        else:
            inside = point[0]
    return point[0], np.nan
