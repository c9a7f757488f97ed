"""The disjoint and the circular block bootstrap of Section 6.3, and their intervals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers, as_floats
from ..errors import InputError, choose, shorten
from .blocks import circular_top_two, disjoint_top_two, window_top_two
from .checks import as_count, as_series
from .clusters import weighted_pi_hat
from .correction import correct_bias
from .fitting import CORRECTED, Fit, fit, rho0_block_size_for
from .frechet import Frechet
from .likelihood import max_logs, top_two_logs
from .pivots import central_range, pivotal_laws, widened_tail
from .runs import Runs

Seed = int | np.random.Generator | None
Statistic = str | Callable[[Any], Any]

INTERVALS = ("pivotal", "basic")
"""The kinds of bootstrap interval."""
BATCH = 2**15  # draws times blocks that are held at once


@dataclass(frozen=True, eq=False)
class Stretches:
    """Runs in `count` groups that are resampled whole; run i belongs to group `stretch[i]`.

    Args:
        runs: the top two of the blocks, as `sliding_top_two` or `disjoint_top_two` gives them.
        stretch: the group of each run.
        count: the number of groups.
    """

    runs: Runs
    stretch: Integers
    count: int

    @classmethod
    def of(cls, parts: Sequence[Runs]) -> "Stretches":
        """One stretch for each part."""
        stretch = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        return cls(Runs.join(parts), stretch, len(parts))

    def __post_init__(self) -> None:
        stretch = np.array(self.stretch)
        if stretch.shape != (len(self.runs),) or not np.isin(stretch, range(self.count)).all():
            raise InputError(f"each run needs a stretch from 0 to {self.count - 1}")
        object.__setattr__(self, "stretch", stretch.astype(np.int64))


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """An estimate with its bootstrap draws.

    Errors are measured from `centre`, the fit to the sample that was resampled. For sliding
    blocks that is the circular sample, so the centre differs a little from the estimate.

    Args:
        estimate: the fit to the series.
        centre: the fit to the sample that was resampled.
        draws: the shape and scale of each draw.
        rho0_draws: ρ₀ in each draw, where it is estimated.
        stretches: how many stretches were resampled. Few widen a pivotal interval.
    """

    estimate: Fit
    centre: Frechet[float]
    draws: Frechet[Floats]
    rho0_draws: Floats | None  # where ρ₀ is estimated
    stretches: int | None = None  # how many were resampled; few widen a pivotal interval

    def errors(self, statistic: Statistic = "shape") -> Floats:
        """Draws minus centre, of `shape`, `scale` or a function of a fitted law."""
        measure = _measure(statistic)
        return measure(self.draws) - measure(self.centre)

    def conf_int(
        self, statistic: Statistic = "shape", level: float = 0.95, method: str = "pivotal"
    ) -> tuple[float, float]:
        """An interval for any function of a law, as in `lambda law: law.return_level(100)`.

        method: `pivotal`, whose limits are values of the function, or the paper's `basic`, the
            estimate minus quantiles of `errors`, which covers a return level too rarely.
        """
        coverage = as_floats("the confidence level", level)
        if coverage.ndim or not 0 < coverage < 1:
            raise InputError(f"the confidence level must be in (0, 1), not {shorten(level)}")
        measure, tail = _measure(statistic), float(1 - coverage) / 2
        if choose("kind of interval", method, INTERVALS) == "pivotal":
            with np.errstate(over="ignore"):
                values = measure(pivotal_laws(self.estimate, self.centre, self.draws))
            return central_range(values, widened_tail(tail, self.stretches))
        errors = np.quantile(self.errors(statistic), [(1 + coverage) / 2, tail])
        low, high = measure(self.estimate) - errors
        return float(low), float(high)


def bootstrap(
    series: ArrayLike,
    block_size: int,
    estimator: str = "top-two",
    blocks: str = "sliding",
    rho0: float | None = None,
    *,
    draws: int = 1000,
    seed: Seed = None,
    truncation: float | None = None,
    rho0_block_size: int | None = None,
) -> Bootstrap:
    """`fit` with its bootstrap: circular for sliding blocks, and plain for disjoint blocks.

    The circular stretches have length 2r, and the last one also takes what is left over.

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
        estimator: `top-two`, `max` or `botw`.
        blocks: `disjoint` or `sliding`.
        rho0: ρ₀ for the bias correction; `None` estimates it.
        draws: the number of bootstrap draws.
        seed: the seed of the random numbers.
        truncation: the constant to which smaller block statistics are raised.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.

    >>> from toptwo_sym.processes import Pareto
    >>> series = Pareto(alpha=3).sample(20_000, seed=1)
    >>> low, high = bootstrap(series, 100, draws=200, seed=0).conf_int("shape")
    >>> bool(low < 3 < high)
    True
    """
    series = as_series(series)
    options: dict[str, Any] = {"truncation": truncation, "rho0_block_size": rho0_block_size}
    estimate = fit(series, block_size, estimator, blocks, rho0, **options)
    length = int(block_size) * (2 if blocks == "sliding" else 1)
    if len(series) < 2 * length:
        raise InputError(f"the bootstrap needs at least {2 * length} values, not {len(series)}")
    edges = np.arange(0, len(series) + 1, length)
    if blocks == "sliding":
        edges[-1] = len(series)
        pieces = np.split(series, edges[1:-1])
        sample = Stretches.of([circular_top_two(piece, block_size) for piece in pieces])
    else:
        runs = disjoint_top_two(series, block_size)
        sample = Stretches(runs, np.arange(len(runs)), len(runs))
    sample = Stretches(sample.runs.truncated(truncation), sample.stretch, sample.count)
    rho0_blocks = None
    if rho0 is None and estimator in CORRECTED:
        size = rho0_block_size_for(block_size, rho0_block_size, len(series))
        rho0_blocks = _blocks_within(series, edges, size)
    return resample(estimate, sample, rho0_blocks, draws=draws, seed=seed)


def resample(
    estimate: Fit,
    sample: Stretches,
    rho0_blocks: Stretches | None = None,
    *,
    draws: int = 1000,
    seed: Seed = None,
) -> Bootstrap:
    """Repeat the estimator of `estimate` on stretches of `sample`, drawn with replacement.

    `rho0_blocks` holds disjoint blocks of size r′ in the same stretches, from which every draw
    estimates ρ₀ anew. Without it, every draw uses `estimate.rho0`.

    Args:
        estimate: the fit to repeat.
        sample: the top two of the blocks, grouped in stretches.
        rho0_blocks: the blocks from which ρ₀ is estimated.
        draws: the number of bootstrap draws.
        seed: the seed of the random numbers.
    """
    estimator = estimate.estimator
    if estimator == "all-block-maxima":
        raise InputError("the all-block-maxima estimator has no blocks, so no block bootstrap")
    if sample.count < 2:
        raise InputError("the bootstrap needs at least two stretches")
    if rho0_blocks is not None and rho0_blocks.count != sample.count:
        raise InputError("the blocks for rho0 must lie in the same stretches as the sample")
    pairs = top_two_logs(sample.runs) if estimator in CORRECTED else None
    maxima = max_logs(sample.runs) if estimator != "top-two" else None
    if pairs is None:
        rho0_blocks = None
    batch = max(1, BATCH // max(sample.count, len(rho0_blocks.runs) if rho0_blocks else 0))

    results = []
    for counts in _counts(sample.count, as_count("draws", draws, 2), batch, as_generator(seed)):
        rho0: Any = estimate.rho0
        if rho0_blocks:
            copies = counts.take(rho0_blocks.stretch, axis=1) * rho0_blocks.runs.weight
            rho0 = np.minimum(weighted_pi_hat(rho0_blocks.runs, copies), 1)
        laws = [correct_bias(pairs.refit(sample.stretch, counts), rho0)] if pairs else []
        laws += [maxima.refit(sample.stretch, counts)] if maxima else []
        # botw takes the first law's shape and the second's scale; the others have one law.
        results.append([laws[0].shape, laws[-1].scale, *([rho0] if rho0_blocks else [])])
    shape, scale, *rho0s = np.concatenate(results, axis=1)
    centre = Frechet(float(shape[0]), float(scale[0]))
    rho0_draws = rho0s[0][1:] if rho0s else None
    return Bootstrap(estimate, centre, Frechet(shape[1:], scale[1:]), rho0_draws, sample.count)


def _counts(stretches: int, draws: int, batch: int, rng: np.random.Generator) -> Iterator[Floats]:
    """How often each stretch is drawn, a row a draw, after one row for the sample itself."""
    yield np.ones((1, stretches))
    for done in range(0, draws, batch):
        rows = min(batch, draws - done)
        cells = rng.integers(stretches, size=(rows, stretches))
        cells += stretches * np.arange(rows)[:, None]
        yield np.bincount(cells.ravel(), minlength=cells.size).reshape(cells.shape).astype(float)


def _blocks_within(series: Floats, edges: Integers, size: int) -> Stretches:
    """As many disjoint blocks of the given size as fit into each stretch."""
    fitting = np.diff(edges) // size
    if not fitting.all():
        raise InputError(
            f"rho0_block_size must not exceed a resampled stretch of {edges[1]} values"
        )
    stretch = np.repeat(np.arange(len(fitting)), fitting)
    place = np.arange(len(stretch)) - (np.cumsum(fitting) - fitting)[stretch]
    starts = edges[stretch] + size * place
    return Stretches(window_top_two(series, starts, starts + size), stretch, len(fitting))


def as_generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"the seed must be a non-negative integer or a Generator, not {shorten(seed)}"
        ) from None


def _measure(statistic: Statistic) -> Callable[[Any], Any]:
    if callable(statistic):
        return statistic
    return attrgetter(choose("statistic", str(statistic), ("shape", "scale")))
