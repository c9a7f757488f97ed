"""The covariance of the GEV fit and of its return level, measured with the real estimator.

The series are those of `fluctuations`, with GEV margins. The control variates are functions of
the largest values that need no weight and no derived formula: a poor choice would only add noise.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.special import exprel

from ..errors import InputError, choose
from ..estimate.gev import Gev, TopSample, fit_gev_sample
from ..model import Rho, parse_rho
from ..model.gev import MAX_TOP
from ..processes import frechet_welsch
from ..processes.checks import real_number, whole_number
from .fluctuations import CELLS, Fluctuations, Record, long_run_covariance, repeat
from .measurement import Measurement

SHAPES = (-0.2, 0.5)
"""Below, the score's square has too heavy a tail; above, the level is too far from linear."""
MAX_PERIOD = 1000


def measure_gev(
    name: str,
    rho: Rho | str = "iid",
    *,
    xi: float,
    blocks: str = "sliding",
    top: int = 2,
    period: float = 100,
    thorough: bool = False,
) -> Measurement:
    """Simulate `covariance` or `return-level-variance` at scale 1, with π known.

    Results are seeded and cached.

    Args:
        name: `covariance` or `return-level-variance`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        xi: the GEV shape ξ.
        blocks: `disjoint` or `sliding`.
        top: m, how many of a block's largest values enter.
        period: the return period T, in blocks.
        thorough: whether to simulate much more.
    """
    choose("quantity", name, ("covariance", "return-level-variance"))
    choose("kind of blocks", blocks, ("disjoint", "sliding"))
    rho, top = parse_rho(rho), whole_number("top", top, 1, MAX_TOP)
    if top > 2 and rho.rho0 != 1:
        raise InputError("top > 2 is measured for rho = iid only")
    sample = _fluctuations(rho, real_number("xi", xi, *SHAPES), top, thorough)[blocks]
    if name == "covariance":
        return sample.covariance([0, 1, 2])
    period = real_number("period", period, 2, MAX_PERIOD)
    levels = np.array([[Gev(*fit).return_level(period)] for fit in sample.fits])
    return replace(sample, fits=levels).covariance([0])[0, 0]


@cache
def _fluctuations(rho: Rho, xi: float, top: int, thorough: bool) -> dict[str, Fluctuations]:
    replications, blocks, cells = (1000, 10_000, CELLS) if thorough else (200, 2000, CELLS // 2)
    records = partial(_records, rho.name, xi, top, blocks, cells)
    disjoint, sliding = repeat(records, replications, None if thorough else 1)
    return {
        "disjoint": Fluctuations(*disjoint, blocks, 0),
        # The trapezoid rule over the shift, whose integrand bends more with each rank.
        "sliding": Fluctuations(*sliding, blocks, np.sqrt(top) / cells**2),
    }


def _cells(rho: str, top: int, count: int, random: np.random.Generator) -> np.ndarray:
    """Λ of the exact largest values of each cell, as if a cell were a block."""
    if top > 2:
        return random.standard_exponential((count, top)).cumsum(axis=1)
    return 1 / np.column_stack(frechet_welsch(count, rho, 1, random))


def _records(
    rho: str, xi: float, top: int, blocks: int, cells: int, random: np.random.Generator
) -> list[Record]:
    gumbel = -np.log(cells * _cells(rho, top, (blocks + 1) * cells - 1, random))
    series, width = (gumbel * exprel(xi * gumbel)).ravel(), gumbel.shape[1]
    size, rho0 = cells * width, float(parse_rho(rho).rho0)
    edges = size * np.arange(blocks + 1)
    whole_cells = np.arange(len(series) - size + 1) % width == 0
    samples = (
        TopSample.of_windows(series, edges[:-1], edges[1:], size, keep, top)
        for keep in (None, whole_cells)
    )
    return [_record(sample, xi, [rho0, 1 - rho0], blocks) for sample in samples]


def _record(sample: TopSample, xi: float, cluster_sizes: list[float], blocks: int) -> Record:
    fit = fit_gev_sample(sample, sample.depth, cluster_sizes)
    windows = np.r_[0, sample.weight.cumsum()]
    edges = np.linspace(0, windows[-1], blocks + 1)
    totals = (np.r_[0, np.cumsum(f * sample.weight)] for f in _controls(sample.values, xi))
    by_block = np.diff([np.interp(edges, windows, total) for total in totals]) / edges[1]
    covariance = long_run_covariance(by_block, lag=int(sample.blocks == "sliding"))
    return np.array([fit.location, fit.scale, fit.xi]), by_block.mean(axis=1), covariance


def _controls(rows: np.ndarray, xi: float) -> list[np.ndarray]:
    """Divided differences of Λᵖ at p = 0, 0 and ξ: of the last rank, and summed over the rest."""
    logs = -np.log1p(xi * rows) / xi if xi else -rows
    first = logs * exprel(xi * logs)
    second = (first - logs) / xi if abs(xi) > 1e-6 else logs**2 / 2
    last = np.exp(logs[:, -1])
    controls = [last]
    for function in (first, second):
        controls += [function[:, :-1].sum(axis=1), function[:, -1], last * function[:, -1]]
    return controls
