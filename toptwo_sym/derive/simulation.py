"""The Monte Carlo route: the equations are fitted to simulated series, and no formula enters.

The series come from the limit cluster process, as in `montecarlo.fluctuations`, which also explains
the control variates. The limit at a finite block size is measured on Mori's series.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from ..checker.numerics.arrays import ArrayEvaluator
from ..errors import InputError
from ..estimate import Runs, disjoint_top_two, sliding_top_two
from ..model.symbols import alpha, rho0
from ..montecarlo.fluctuations import Fluctuations, long_run_covariance
from ..montecarlo.measurement import GROUPS, NEXT_ORDER, Measurement, mean_and_error
from ..processes import Mori, frechet_welsch
from .equations import F_X, F_Y, X, Y, ranks_of
from .fitting import solve_sample
from .limit import Limit
from .statistics import at_limit_law

REPLICATIONS, BLOCKS, CELLS = 2 * GROUPS, 2000, 16
FINITE_BLOCKS = 5000


def fluctuations(limit: Limit, blocks: str, seed: int) -> Fluctuations:
    """Repeated fits to `BLOCKS` blocks of the limit process."""
    random, size = np.random.default_rng([seed, 0]), 2 * CELLS
    whole_cells = np.tile([True, False], BLOCKS * CELLS)[:-1]
    controls, records = _controls(limit), []
    for _ in range(REPLICATIONS):
        if blocks == "sliding":
            cells = frechet_welsch((BLOCKS + 1) * CELLS - 1, limit.rho, 1, random)
            series = np.column_stack(cells).ravel() / CELLS
            runs = sliding_top_two(series, size, keep=whole_cells, parallel=False)
        else:
            runs = Runs(*frechet_welsch(BLOCKS, limit.rho, 1, random), np.ones(BLOCKS))
        records.append(_record(limit, _at_shape(limit, runs), controls, blocks))
    fits, means, sigmas = map(np.array, zip(*records, strict=True))
    return Fluctuations(fits, means, sigmas, BLOCKS, CELLS**-2 if blocks == "sliding" else 0)


def finite_limit(limit: Limit, size: int, seed: int) -> Measurement:
    """The mean estimate from disjoint blocks of `size` values of Mori's series."""
    random, process = np.random.default_rng([seed, 1]), Mori(limit.rho)
    samples = (process.sample(FINITE_BLOCKS * size, random) / size for _ in range(GROUPS))
    fits = [_fit(limit, _at_shape(limit, disjoint_top_two(each, size))) for each in samples]
    value, error = mean_and_error(np.array(fits))
    return Measurement(value, error, NEXT_ORDER / FINITE_BLOCKS * value)


def _at_shape(limit: Limit, runs: Runs) -> Runs:
    power = 1 / limit.truth[alpha]
    return Runs(runs.largest**power, runs.second_largest**power, runs.weight)


def _fit(limit: Limit, runs: Runs) -> np.ndarray:
    roots = solve_sample(limit.estimator, runs, float(limit.rho.rho0), limit.floats[:, None])
    if not roots:
        raise InputError("the equations had no root in one of the simulated samples")
    return roots[0]


def _controls(limit: Limit) -> list[sp.Expr]:
    """Any functions would do. The closer they follow the estimate, the smaller the error."""

    def candidates() -> Iterator[sp.Expr]:
        for statistic in limit.estimator.statistics:
            yield statistic
            if statistic.has(F_X, F_Y):
                value, law = (X, F_X) if ranks_of(statistic) == (1,) else (Y, F_Y)
                yield from (law, law**2, sp.log(value), statistic.xreplace({law: sp.S.Half}))

    return [at_limit_law(each) for each in dict.fromkeys(candidates()) if each.has(X, Y, F_X, F_Y)]


def _record(limit: Limit, runs: Runs, controls: list[sp.Expr], blocks: str) -> tuple[Any, ...]:
    known = dict(zip(limit.estimator.parameters, limit.floats, strict=True)) | limit.truth
    evaluate = ArrayEvaluator(
        known | {X: runs.largest, Y: runs.second_largest, rho0: limit.rho.rho0}
    )
    windows = np.r_[0, runs.weight.cumsum()]
    edges = np.linspace(0, windows[-1], BLOCKS + 1)
    totals = (np.r_[0, np.cumsum(evaluate(control) * runs.weight)] for control in controls)
    by_block = np.diff(list(map(partial(np.interp, edges, windows), totals))) / edges[1]
    lag = 1 if blocks == "sliding" else 0
    return _fit(limit, runs), by_block.mean(axis=1), long_run_covariance(by_block, lag)
