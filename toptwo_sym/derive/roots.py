"""Roots of one or two equations in positive unknowns, in float64, from many starts at once."""

from collections.abc import Callable

import numpy as np

Equations = Callable[[np.ndarray], np.ndarray]
"""From points to the equations' values, each with the unknowns along the first axis."""

_STEPS = 60
_DIFFERENCE = 1e-6
_LONGEST_STEP = 0.5
_SETTLED = 1e-9
_SAME_ROOT = 1e-5


def find_roots(equations: Equations, starts: np.ndarray) -> list[np.ndarray]:
    """The distinct points at which Newton's method, in the logarithms, settles from `starts`.

    >>> starts = np.array([[0.5, 1.0, 4.0]])
    >>> [root.round(6) for root in find_roots(lambda x: (x - 2) * (x - 3), starts)]
    [array([2.]), array([3.])]
    """
    logs, roots = np.log(starts), []
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            step = _newton_step(equations, logs)
            length = np.abs(step).max(axis=0)
            logs = logs - step / np.maximum(1, length / _LONGEST_STEP)
            roots += list(logs[:, length < _SETTLED].T)
            logs = logs[:, length >= _SETTLED]  # without those that are not numbers
            if not logs.size:
                break
    distinct: list[np.ndarray] = []
    for root in sorted(roots, key=tuple):
        if all(np.abs(root - other).max() > _SAME_ROOT for other in distinct):
            distinct.append(root)
    return [np.exp(root) for root in distinct]


def _newton_step(equations: Equations, logs: np.ndarray) -> np.ndarray:
    values = equations(np.exp(logs))
    shifts = _DIFFERENCE * np.eye(len(logs))[..., None]
    slopes = np.array([equations(np.exp(logs + shift)) - values for shift in shifts]) / _DIFFERENCE
    jacobians = slopes.transpose(2, 1, 0)
    determinants = np.linalg.det(jacobians)
    regular = np.isfinite(determinants) & (determinants != 0)
    step = np.full(logs.shape, np.nan)
    step[:, regular] = np.linalg.solve(jacobians[regular], values.T[regular, :, None])[..., 0].T
    return step


def grid_around(centre: np.ndarray, reach: float, count: int) -> np.ndarray:
    """Starts from `centre`/`reach` to `centre`·`reach`, with `count` values for each unknown."""
    axes = np.meshgrid(*(value * np.geomspace(1 / reach, reach, count) for value in centre))
    return np.array([axis.ravel() for axis in axes])
