"""The bias and the variance of one estimator along one axis."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .design import Design, complete_design, is_whole_range
from .minimum import Minimum, Moments, find_minimum


class Curve(NamedTuple):
    bias: np.ndarray
    variance: np.ndarray
    finite_bias: np.ndarray | None = None
    """The exact bias at this block size, where it was asked for."""
    optimum: tuple[float, float] | None = None
    """The best usable block size and its AMSE, on a curve over r at fixed n."""
    optimum_bound: str | None = None
    """`lower` or `upper` if that is the smallest or the largest usable size."""
    least: Minimum | None = None
    """The lowest point within the range: of all its whole values, for a range of sizes."""
    finite_least: Minimum | None = None
    """The same with the exact bias."""
    bias_se: np.ndarray | None = None
    """The standard error of a bias that is simulated."""

    @property
    def amse(self) -> np.ndarray:
        return self.bias**2 + self.variance

    @property
    def finite_amse(self) -> np.ndarray | None:
        return None if self.finite_bias is None else self.finite_bias**2 + self.variance

    @property
    def band(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The least and the greatest AMSE with a simulated bias within two standard errors."""
        if self.bias_se is None:
            return None
        size, margin = abs(self.bias), 2 * self.bias_se
        low, high = np.maximum(size - margin, 0), size + margin
        return low**2 + self.variance, high**2 + self.variance


def trace(moments: Callable[[Design], Moments], given: Design, axis: str) -> Curve:
    """The curve, with its minimum, of the bias and the variance that `moments` gives.

    >>> from toptwo_sym.theory.mse.design import whole_range
    >>> given = {"n": np.array(2e9), "r": whole_range(2, 10**6)}
    >>> trace(lambda design: (1 / design["r"], 1 / design["k"]), given, "r").least.at
    1587.0
    """

    def at_sizes(sizes: np.ndarray) -> Moments:
        return moments(complete_design(given | {axis: sizes}))

    design = complete_design(given)
    along, drawn = design[axis], moments(design)
    between = at_sizes if is_whole_range(axis, along) else None
    return Curve(*drawn, least=find_minimum(along, drawn, between))


def point_rows(labels: dict[str, Any], columns: dict[str, np.ndarray]) -> list[dict[str, Any]]:
    """A row for each point: the labels, then the columns, with None for what is not finite."""
    rows = []
    for numbers in zip(*(column.tolist() for column in columns.values()), strict=True):
        cells = (number if math.isfinite(number) else None for number in numbers)
        rows.append(labels | dict(zip(columns, cells, strict=True)))
    return rows
