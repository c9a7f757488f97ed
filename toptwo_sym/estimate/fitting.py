"""The estimators of Section 6, from a series."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError, choose
from .all_blocks import fit_all_block_maxima
from .blocks import disjoint_top_two, sliding_top_two
from .checks import as_block_size, as_rho0, as_series
from .clusters import pi_hat
from .correction import correct_bias
from .frechet import Frechet
from .likelihood import fit_max, fit_top_two
from .runs import Runs

ESTIMATORS = ("top-two", "max", "all-block-maxima", "botw")
"""The estimators that `fit` takes."""
BLOCKS = ("disjoint", "sliding")
"""The kinds of blocks that `fit` takes."""
CORRECTED = ("top-two", "botw")


@dataclass(frozen=True)
class Fit(Frechet[float]):
    """An estimate of the block maximum's law. `rho0` is that of the bias correction, if any.

    Args:
        shape: the Fréchet shape α.
        scale: the scale of the block maximum's law.
        rho0: the ρ₀ of the bias correction, if there is one.
        estimator: `top-two`, `max`, `all-block-maxima` or `botw`.
    """

    rho0: float | None
    estimator: str


def fit(
    series: ArrayLike,
    block_size: int,
    estimator: str = "top-two",
    blocks: str = "sliding",
    rho0: float | None = None,
    *,
    truncation: float | None = None,
    rho0_block_size: int | None = None,
    extremal_index: float | None = None,
) -> Fit:
    """Estimate the Fréchet law of the maximum of `block_size` consecutive values.

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
        estimator: `top-two` (4.12), `max`, `all-block-maxima`, or `botw` (6.1), which takes the
            shape from `top-two` and the scale from `max`.
        blocks: `sliding` or `disjoint`; `all-block-maxima` uses neither.
        rho0: ρ₀ for the bias correction. `None` estimates it by (4.11); 1 gives the uncorrected
            fit.
        truncation: the constant c to which smaller block statistics are raised. Without it, a
            statistic that is not positive is an error.
        rho0_block_size: r′ of (4.11); half the block size by default.
        extremal_index: θ for `all-block-maxima`; 1 by default.

    >>> from toptwo_sym.processes import Pareto
    >>> series = Pareto(alpha=3).sample(20_000, seed=1)
    >>> law = fit(series, block_size=100)
    >>> round(law.shape), round(law.return_level(100))  # the truth is 3 and 21.5
    (3, 20)
    """
    choose("estimator", estimator, ESTIMATORS)
    choose("kind of blocks", blocks, BLOCKS)
    series = as_series(series)
    block_size = as_block_size(block_size, len(series))
    if rho0_block_size is not None and (rho0 is not None or estimator not in CORRECTED):
        raise InputError("rho0_block_size applies only where rho0 is estimated")
    if estimator == "all-block-maxima":
        _refuse_rho0(estimator, rho0)
        theta = 1.0 if extremal_index is None else extremal_index
        law = fit_all_block_maxima(series, block_size, extremal_index=theta, truncation=truncation)
        return Fit(law.shape, law.scale, None, estimator)
    if extremal_index is not None:
        raise InputError("extremal_index applies only to the all-block-maxima estimator")
    runs = (sliding_top_two if blocks == "sliding" else disjoint_top_two)(series, block_size)
    if rho0 is None and estimator in CORRECTED:
        rho0 = _estimate_rho0(series, block_size, rho0_block_size)
    return fit_runs(runs.truncated(truncation), estimator, rho0)


def fit_runs(runs: Runs, estimator: str = "top-two", rho0: float | None = None) -> Fit:
    """`top-two`, `max` or `botw` on any weighted sample; all but `max` need `rho0`.

    Args:
        runs: the top two of the blocks, as `sliding_top_two` or `disjoint_top_two` gives them.
        estimator: `top-two`, `max` or `botw`.
        rho0: ρ₀ = ρ(0), the chance that a cluster of extremes has one value.
    """
    choose("estimator for a sample of blocks", estimator, ("max", *CORRECTED))
    if estimator == "max":
        _refuse_rho0(estimator, rho0)
        law = fit_max(runs)
        return Fit(law.shape, law.scale, None, estimator)
    if rho0 is None or not isinstance(rho0 := as_rho0(rho0), float):
        raise InputError(f"the {estimator} estimator needs one number for rho0")
    law = correct_bias(fit_top_two(runs), rho0)
    scale = fit_max(runs).scale if estimator == "botw" else law.scale
    return Fit(law.shape, scale, rho0, estimator)


class AllFits(NamedTuple):
    """Every estimator on one series. `correct_bias(raw_sliding, rho0)` applies another ρ₀.

    Args:
        raw_disjoint: the uncorrected top-two fit to disjoint blocks.
        raw_sliding: the same for sliding blocks.
        top_two_disjoint: the corrected top-two fit to disjoint blocks.
        top_two_sliding: the same for sliding blocks.
        max_disjoint: the fit to the maxima of disjoint blocks.
        max_sliding: the same for sliding blocks.
        all_block_maxima: the fit to the maxima of all subsets of r values.
        rho0: the estimate of ρ₀ that the corrections used.
    """

    raw_disjoint: Frechet[float]
    raw_sliding: Frechet[float]
    top_two_disjoint: Frechet[float]
    top_two_sliding: Frechet[float]
    max_disjoint: Frechet[float]
    max_sliding: Frechet[float]
    all_block_maxima: Frechet[float]
    rho0: float

    @property
    def botw(self) -> Frechet[float]:
        return Frechet(self.top_two_sliding.shape, self.max_sliding.scale)


def fit_all(
    series: ArrayLike,
    block_size: int,
    *,
    truncation: float | None = None,
    rho0_block_size: int | None = None,
    extremal_index: float = 1.0,
) -> AllFits:
    """One replication of a study, on one thread, with the same numbers as `fit`.

    Args:
        series: the values, in time order.
        block_size: r, the number of values in a block.
        truncation: the constant to which smaller block statistics are raised.
        rho0_block_size: r′, the size of the blocks from which ρ₀ is estimated.
        extremal_index: θ, for the all-block-maxima estimator.
    """
    series = as_series(series)
    block_size = as_block_size(block_size, len(series))
    disjoint = disjoint_top_two(series, block_size).truncated(truncation)
    sliding = sliding_top_two(series, block_size, parallel=False).truncated(truncation)
    raw_disjoint, raw_sliding = fit_top_two(disjoint), fit_top_two(sliding)
    rho0 = _estimate_rho0(series, block_size, rho0_block_size)
    return AllFits(
        raw_disjoint,
        raw_sliding,
        correct_bias(raw_disjoint, rho0),
        correct_bias(raw_sliding, rho0),
        fit_max(disjoint),
        fit_max(sliding),
        fit_all_block_maxima(
            series, block_size, extremal_index=extremal_index, truncation=truncation
        ),
        rho0,
    )


def rho0_block_size_for(block_size: int, chosen: int | None, length: int) -> int:
    """r′ of (4.11): the user's choice, or half the block size."""
    if chosen is None:
        return max(block_size // 2, 2)
    return as_block_size(chosen, length, "rho0_block_size")


def _estimate_rho0(series: Floats, block_size: int, chosen: int | None) -> float:
    return min(pi_hat(series, rho0_block_size_for(block_size, chosen, len(series))), 1.0)


def _refuse_rho0(estimator: str, rho0: Any) -> None:
    if rho0 is not None:
        raise InputError(f"the {estimator} estimator has no bias correction, so it takes no rho0")
