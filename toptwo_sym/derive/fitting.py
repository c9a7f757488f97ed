"""The same equations, solved on data."""

from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError, choose
from ..model import Rho, parse_rho
from ..model.symbols import alpha, rho0, sigma
from .equations import BLOCKS, F_X, F_Y, Estimator, X, Y
from .roots import find_roots, grid_around

if TYPE_CHECKING:
    from ..estimate import Runs

_REACH, _STARTS = 3, 3  # around the fit by the moments of log X


def fit_equations(
    estimator: Estimator,
    series: ArrayLike,
    block_size: int,
    blocks: str = "sliding",
    rho: "str | Rho" = "iid",
) -> dict[str, float]:
    """The estimates from a series, without any correction. `rho` gives the value of `rho0`.

    Args:
        estimator: the estimating equations.
        series: the values, in time order.
        block_size: r, the number of values in a block.
        blocks: `disjoint` or `sliding`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.

    >>> from toptwo_sym.processes import Frechet
    >>> series = Frechet(alpha=3).sample(20_000, seed=1)
    >>> spacing = Estimator("spacing", {"a": "alpha"}, ["log(X/Y) - 1/a"])
    >>> round(fit_equations(spacing, series, 50)["a"])
    3
    """
    from ..estimate import disjoint_top_two, sliding_top_two

    sliding = choose("kind of blocks", blocks, BLOCKS) == "sliding"
    runs = (sliding_top_two if sliding else disjoint_top_two)(series, block_size)
    used = runs.second_largest if estimator.statistics_have(Y, F_Y) else runs.largest
    if min(used.min(), runs.largest.min()) <= 0:
        raise InputError(
            "the equations need positive top values in every block; take larger blocks"
        )
    if np.ptp(runs.largest) == 0:
        raise InputError("all blocks have the same maximum")
    starts = grid_around(_log_moment_fit(estimator, runs), _REACH, _STARTS)
    roots = solve_sample(estimator, runs, float(parse_rho(rho).rho0), starts)
    if len(roots) != 1:
        found = "; ".join(map(estimator.describe, roots))
        problem = f"several roots: {found}" if roots else "no root that could be found"
        raise InputError(f"on these data the equations of {estimator.name} have {problem}")
    return dict(zip(map(str, estimator.parameters), roots[0].tolist(), strict=True))


def _log_moment_fit(estimator: Estimator, runs: "Runs") -> np.ndarray:
    logs = np.log(runs.largest)
    mean = np.average(logs, weights=runs.weight)
    shape = np.pi / np.sqrt(6 * np.average((logs - mean) ** 2, weights=runs.weight))
    guess = {alpha: shape, sigma: np.exp(mean - np.euler_gamma / shape)}
    return np.array([guess[target] for target in estimator.targets])


def solve_sample(
    estimator: Estimator, runs: "Runs", at_zero: float, starts: np.ndarray
) -> list[np.ndarray]:
    """The roots of the equations' means over these blocks; `at_zero` is ρ₀."""
    data: dict[sp.Symbol, Any] = {X: runs.largest, Y: runs.second_largest, rho0: at_zero}
    for law, statistic in ((F_X, X), (F_Y, Y)):
        if estimator.statistics_have(law):
            data[law] = empirical_law(data[statistic], runs.weight)
    weights = runs.weight / runs.weight.sum()

    def means(points: np.ndarray) -> np.ndarray:
        candidate = dict(zip(estimator.parameters, points[..., None], strict=True))
        evaluate = ArrayEvaluator(data | candidate)
        sums = [(evaluate(equation) * weights).sum(axis=-1) for equation in estimator.equations]
        return np.array([np.broadcast_to(each, points.shape[1:]) for each in sums])

    return find_roots(means, starts)


def empirical_law(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The share of blocks below each value, with ties counted half: (i − 1/2)/k without ties.

    >>> empirical_law(np.array([3.0, 1.0, 3.0]), np.array([1.0, 2.0, 1.0]))
    array([0.75, 0.25, 0.75])
    """
    position = np.unique(values, return_inverse=True)[1]
    shares = np.bincount(position, weights) / weights.sum()
    return (shares.cumsum() - shares / 2)[position]
