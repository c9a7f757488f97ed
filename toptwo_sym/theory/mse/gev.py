"""AMSE curves of the top-m GEV fit over r and m, for independent data. None is in the paper."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError, choose
from ...model.gev import MAX_TOP
from ..gev_tails import GevTail, read_gev_tail
from ..optimum import TARGETS
from ..parameters import PARAMETERS, checked_array
from .curve import Curve, point_rows, trace
from .design import MAX_POINTS, Design, complete_design, read_design
from .gev_moments import VALUES_PER_RANK, Target, bias_and_variance
from .minimum import Minimum

BLOCKS = ("disjoint", "sliding")


@dataclass(frozen=True, eq=False)
class GevCurves:
    """A curve for each m and kind of blocks over `axis`, which is n, r or k. NaN where r < 5m.

    Args:
        tail: the tail of the distribution.
        target: `shape`, `scale` or `return-level`.
        axis: the name of the setting that varies.
        design: n, r and k at each point.
        curves: the bias and variance at each point, by m and kind of blocks.
    """

    tail: GevTail
    target: Target
    axis: str
    design: Design
    curves: dict[tuple[int, str], Curve]

    def best(self, blocks: str) -> tuple[int, Minimum]:
        """The m with the least AMSE, and its lowest point."""
        own = [
            (m, it.least) for (m, kind), it in self.curves.items() if kind == blocks and it.least
        ]
        return min(own, key=lambda pair: pair[1].amse)

    def rows(self) -> list[dict[str, Any]]:
        """One row for each m, kind of blocks and point."""
        rows = []
        for (top, blocks), curve in self.curves.items():
            labels = {"estimator": f"top-{top}-{blocks}", "top": top, "blocks": blocks}
            columns = self.design | {k: getattr(curve, k) for k in ("bias", "variance", "amse")}
            points = point_rows(labels | {"target": self.target.name}, columns)
            rows += [row for row in points if row["amse"] is not None]
        return rows


def gev_amse_curves(
    distribution: str,
    tops: Iterable[int] = (1, 2, 5, 10),
    *,
    n: Any = None,
    r: Any = None,
    k: Any = None,
    target: str = "shape",
    period: float = 100,
    year: float | None = None,
) -> GevCurves:
    """Like `amse_curves`, for the GEV fit to the m largest values, for each m in `tops`.

    The return level is that of `period` blocks, so it changes with r. With `year`, it is that of
    `period` stretches of so many values, for every r. Its error and the scale's are in units of
    the true scale: that of a year's maximum, if there is one.

    Args:
        distribution: `pareto:ALPHA`, `frechet:ALPHA`, `burr:C,K`, `gpd:XI`, `student:NU`, or F in
            `x`.
        tops: the values of m.
        n: the length of the series; a number or an array.
        r: the block size, likewise.
        k: the number of blocks, likewise.
        target: `shape`, `scale` or `return-level`.
        period: the return period T, in blocks.
        year: the number of values in a year, if the period counts years and not blocks.

    >>> top, point = gev_amse_curves("exponential", [1, 2], n=10_000).best("disjoint")
    >>> top, point.at
    (2, 24.0)
    """
    tail, tops = read_gev_tail(distribution), list(tops)
    choose("target", target, TARGETS)
    if not tops or any(top not in range(1, MAX_TOP + 1) for top in tops):
        raise InputError(f"each top must be a whole number from 1 to {MAX_TOP}")
    if np.ndim(period) or (year is not None and np.ndim(year)):
        raise InputError("the period and the year are one number each")
    if year is not None and target != "return-level":
        raise InputError("a year belongs to the target return-level")
    if year is not None:
        year = float(checked_array("year", year, VALUES_PER_RANK, 1e15, "from 5 to 1e15 values"))
    aim = Target(target, float(PARAMETERS["period"].array("period", period)), year)
    given = read_design(n, r, k, False)
    axis = next((key for key, it in given.items() if it.ndim), "r")
    if any(it.ndim > 1 or not 0 < it.size <= MAX_POINTS for it in given.values()):
        raise InputError(f"a range has 1 to {MAX_POINTS} points")
    design, curves = complete_design(given), {}
    if design["r"].max() < VALUES_PER_RANK * min(tops):
        raise InputError(f"the expansion in m/r needs r >= {VALUES_PER_RANK}m")
    for top in sorted(set(map(int, tops))):
        for blocks in BLOCKS:
            moments = partial(bias_and_variance, tail, top, blocks, aim)
            curves[top, blocks] = trace(moments, given, axis)
    return GevCurves(tail, aim, axis, design, curves)
