"""The Cauchy AR series. No law of its blocks is known, so their bias is simulated with a seed.

The ARMAX series with the same innovations has nearly the same extremes, and an exact bias. So only
the difference between the two fits is simulated, whose error does not grow with the block size.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from ...cache import cached
from ...errors import choose
from ..arrays import floats
from ..finite_blocks import limit_bias, profile_score
from ..named_models import read_process
from ..parameters import PARAMETERS, checked_array
from .finite_bias import finite_bias
from .models import ArmaxModel, Autoregression

SEED, LENGTH, GROUPS = 0, 2**22, 32
MAX_BLOCKS = 2**12
"""Of each group. Short blocks need no more: their bias is large."""
MAX_BETA = 0.99
"""Beyond it, a group of short blocks holds too few independent values for a fit."""
MAX_YEAR = 10**6

_STEMS, _DOUBLINGS = (2, 3, 5, 7), 13
SIZES = np.array(sorted(s << d for s in _STEMS for d in range(_DOUBLINGS) if s << d <= 10_240))
"""The simulated block sizes. Between them, r times a result is interpolated in log r."""
_RANKS = {"max": 1, "top-two": 2}


@dataclass(frozen=True)
class ArModel(Autoregression):
    """The Cauchy AR series of Section 6, with Pareto margins.

    Its `bias` is no leading term, but the whole bias at block size r as k → ∞, simulated.

    Args:
        beta: β, the strength of the dependence.
        alpha: the Fréchet shape α.
    """

    kind: ClassVar = "ar"
    title: ClassVar = "Cauchy AR(1)"
    is_simulated: ClassVar = True
    largest_block: ClassVar = 10_000

    def has_bias(self, block_size: float) -> bool:
        return self.beta <= MAX_BETA and block_size <= self.largest_block

    def bias(self, block_size: Any, estimator: str = "top-two") -> np.ndarray:
        return self._at_alpha(self._unit_bias(block_size, estimator)[0])

    def bias_se(self, block_size: Any, estimator: str = "top-two") -> np.ndarray:
        bias, error = self._unit_bias(block_size, estimator)
        return self._at_alpha(bias + error) - self._at_alpha(bias)

    def level_shift(self, block_size: Any, level: Any) -> np.ndarray:
        """From the true quantiles that a study uses."""
        sizes = self._checked(block_size)
        above = np.searchsorted(SIZES, sizes)
        nodes = SIZES[np.union1d(above, np.maximum(above - 1, 0))]
        shifts = [_true_shift(self._process_name, int(size), float(level)) for size in nodes]
        return _interpolate(sizes, nodes, np.array(shifts)) / self._shape

    def year_shift(self, block_size: Any, level: Any, year: float) -> np.ndarray:
        checked_array("year", year, 5, MAX_YEAR, "at most 1e6 values where its level is simulated")
        return _true_shift(self._process_name, round(year), float(level)) / self._shape

    @property
    def _process_name(self) -> str:
        return f"{self.kind}:{self.beta!r}"

    @property
    def _shape(self) -> np.ndarray:
        return PARAMETERS["alpha"].array("alpha", self.alpha)

    def _checked(self, block_size: Any) -> np.ndarray:
        rule = f"from 2 to {self.largest_block:,} where the bias is simulated"
        return checked_array("r", block_size, 2, self.largest_block, rule)

    def _unit_bias(self, block_size: Any, estimator: str) -> np.ndarray:
        """The bias of shape and log scale at α = 1, and its standard error."""
        choose("estimator", estimator, self.estimators)
        checked_array("beta", self.beta, 0, MAX_BETA, f"at most {MAX_BETA} to simulate the bias")
        sizes, table = self._checked(block_size), _table(self._process_name)[_RANKS[estimator] - 1]
        rows = [[_interpolate(sizes, SIZES, column) for column in part.T] for part in table]
        return np.moveaxis(np.array(rows), 1, -1)

    def _at_alpha(self, unit: np.ndarray) -> np.ndarray:
        """Another α is a power of the series, which the fits follow."""
        shape, log_scale = np.moveaxis(unit, -1, 0)
        return np.stack([shape * self._shape, np.expm1(log_scale / self._shape)], axis=-1)


@dataclass(frozen=True)
class XtremesArModel(ArModel):
    """The same series under the margin of the package xtremes."""

    kind: ClassVar = "ar-xtremes"
    margins: ClassVar = "the margins of xtremes"


def _interpolate(sizes: np.ndarray, nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.interp(np.log(sizes), np.log(nodes), nodes * values) / sizes


@lru_cache(maxsize=4096)
def _true_shift(name: str, size: int, level: float) -> float:
    _, process = read_process(name)
    period = float(f"{-1 / np.expm1(-level):.12g}")  # rounding must not carry it out of range
    return float(np.log(process.return_level(period, size) * level / process.scale(size)))


@lru_cache(maxsize=128)
def _table(name: str) -> np.ndarray:
    """By rank, bias or standard error, block size, and shape or log scale."""
    return cached(f"bias-{name.replace(':', '-')}", (2, 2, len(SIZES), 2), lambda: simulate(name))


def simulate(name: str, seed: int = SEED) -> np.ndarray:
    """The table of an AR series. Each group of values gives one difference of the two fits."""
    _, process = read_process(name)
    twin = ArmaxModel(1 - process.rho0)
    series = process.sample(LENGTH, seed) / process.scale(1)
    control = _armax_series(np.random.default_rng(seed).random(LENGTH), twin.beta) / process.rho0
    differences = _fits(series, twin) - _fits(control, twin)
    exact = np.array([finite_bias(twin, SIZES, estimator) for estimator in _RANKS])
    exact[..., 1] = np.log1p(exact[..., 1])
    errors = differences.std(axis=-1, ddof=1) / np.sqrt(GROUPS)
    return np.stack([exact + differences.mean(axis=-1), errors], axis=1)


def _armax_series(uniform: np.ndarray, beta: float) -> np.ndarray:
    """With Pareto margins. The recursion is a running maximum once its decay is taken out."""
    sources = -np.log(-np.log(uniform))
    sources[1:] += np.log1p(-beta)
    decay = np.arange(len(uniform)) * np.log(max(beta, 1e-30))
    return -1 / np.expm1(-np.exp(-np.maximum.accumulate(sources - decay) - decay))


def _fits(series: np.ndarray, twin: ArmaxModel) -> np.ndarray:
    """The errors of the fits to a series with σ_r = r, by rank, size, parameter and group."""
    varpi = floats("varpi", twin.limit_rho)
    limits = {1: (1, 1), 2: (varpi, floats("upsilon", twin.limit_rho, at=varpi))}
    groups, errors = np.log(series).reshape(GROUPS, -1), {}
    for stem in _STEMS:
        size, count = stem, groups.shape[1] // stem
        blocks = groups[:, : count * stem].reshape(GROUPS, count, stem)
        first, second = np.moveaxis(np.sort(blocks)[..., [-1, -2]], -1, 0)
        while size in SIZES:
            logs = {1: first[:, :MAX_BLOCKS], 2: second[:, :MAX_BLOCKS]}
            logs = {rank: values - np.log(size) for rank, values in logs.items()}
            errors[size] = [_fit(rank, logs, limit) for rank, limit in limits.items()]
            size, (first, second) = 2 * size, _join_neighbours(first, second)
    return np.array([errors[size] for size in SIZES]).swapaxes(0, 1)


def _join_neighbours(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The top two of blocks of twice the size."""
    left, right = np.s_[:, :-1:2], np.s_[:, 1::2]
    seconds = np.maximum(second[left], second[right])
    lower = np.minimum(first[left], first[right])
    return np.maximum(first[left], first[right]), np.maximum(lower, seconds)


def _fit(rank: int, logs: dict[int, np.ndarray], limit: tuple[Any, Any]) -> list[np.ndarray]:
    """The errors of shape and log scale in each group."""
    from scipy.optimize import newton

    def moment(of_rank: int, power: Any, order: int) -> np.ndarray:
        values = logs[of_rank]
        weights = np.exp(-power[:, None] * values) if np.ndim(power) else 1
        return (weights * values if order else weights).mean(axis=-1)  # type: ignore[union-attr]

    start = np.log(1.2 / logs[1].std(axis=-1))
    ratio = np.exp(newton(lambda it: profile_score(rank, moment, np.exp(it), 1), start, tol=1e-7))
    shape, scale = limit_bias(rank, moment, ratio, 1, limit)
    return [shape, np.log1p(scale)]
