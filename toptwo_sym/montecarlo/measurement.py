"""A Monte Carlo value, and the rule that holds a formula against it."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from ..display import entry_table
from ..errors import InputError

FALSE_ALARM_RATE = 1e-3
"""The chance that any right formula fails, over a suite of up to `COMPARISONS` numbers."""
COMPARISONS = 1000
GROUPS = 100
"""Standard errors come from this many independent groups of replications."""
Z = float(-stdtrit(GROUPS - 1, FALSE_ALARM_RATE / COMPARISONS / 2))
POWER = 0.99
NEXT_ORDER = 10
"""Allowances take the first neglected term to be at most this many times its order, as in 10/k."""


@dataclass(frozen=True, eq=False)
class Measurement:
    """A simulated value with its random error and a bound on its systematic error.

    Args:
        value: the simulated value.
        standard_error: the Monte Carlo standard error.
        allowance: the bound on the systematic error.
    """

    value: np.ndarray
    standard_error: np.ndarray
    allowance: np.ndarray
    """For finite block size and a finite number of blocks."""

    def __post_init__(self) -> None:
        for field in fields(self):  # read-only, since measurements are cached and shared
            array = np.broadcast_to(getattr(self, field.name), np.shape(self.value))
            object.__setattr__(self, field.name, array)

    @property
    def tolerance(self) -> np.ndarray:
        return Z * self.standard_error + self.allowance

    @property
    def detectable(self) -> np.ndarray:
        """The smallest error in a formula that `agrees` catches with probability `POWER`."""
        return self.tolerance + ndtri(POWER) * self.standard_error + self.allowance

    def agrees(self, expected: ArrayLike) -> bool:
        """Whether every entry of `expected` is within the tolerance."""
        expected = np.asarray(expected, dtype=float)
        if expected.shape != self.value.shape:
            raise InputError(f"expected the shape {self.value.shape}, not {expected.shape}")
        return bool(np.all(np.abs(expected - self.value) <= self.tolerance))

    def times(self, factor: float) -> "Measurement":
        """The measurement of a positive multiple."""
        return Measurement(*(factor * getattr(self, field.name) for field in fields(self)))

    def __getitem__(self, index: object) -> "Measurement":
        return Measurement(*(getattr(self, field.name)[index] for field in fields(self)))

    def columns(self) -> dict[str, np.ndarray]:
        """The numbers that a table shows, by heading."""
        names = ("value", "standard_error", "allowance", "tolerance")
        return {name.replace("_", " "): getattr(self, name) for name in names}

    def _repr_html_(self) -> str:
        return entry_table(self.columns())


def mean_and_error(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean along the first axis, and its standard error."""
    return samples.mean(axis=0), samples.std(axis=0, ddof=1) / np.sqrt(len(samples))


def jackknife(
    statistic: Callable[[np.ndarray], np.ndarray], replications: int
) -> tuple[np.ndarray, np.ndarray]:
    """A statistic of the replications with the given indices, and its standard error."""
    everything = np.arange(replications)
    left_out = np.array([statistic(everything[everything % GROUPS != g]) for g in range(GROUPS)])
    return statistic(everything), left_out.std(axis=0) * np.sqrt(GROUPS - 1)
