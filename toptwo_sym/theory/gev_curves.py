"""AMSE curves of the top-m GEV fit over r and m, for independent data. None is in the paper.

The bias is b·A(r) + c/r, by `symbolic.gev_bias`. As τ̄ tends to 0, b·A(r) only moves the shape to
the local ξ + A(r), whatever m. So we write it as that move plus a multiple of r·A′(r) = −τ̄·A(r).
That is the same for τ̄ > 0, and at τ̄ = 0 it keeps the first term by which m matters. There A(r)
falls so slowly that all coefficients are taken at the local shape.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx
from numpy.polynomial import chebyshev

from .. import symbolic
from ..errors import InputError, choose
from ..formula.balls import BallEvaluator
from ..model.gev import MAX_TOP
from ..model.second_order import departure, gev_value
from ..model.symbols import tau_bar, v, xi
from .arrays import floats
from .curves import MAX_POINTS, Curve, complete_design, read_design, trace
from .gev_tails import GevTail, read_gev_tail
from .least import Least, Moments
from .optimum import TARGETS
from .parameters import PARAMETERS

BLOCKS = ("disjoint", "sliding")
VALUES_PER_RANK = 5
"""The expansion in m/r is used from r = 5m on."""
_BITS, _NUDGE = 700, 2.0**-60
_DEGREE = 11


@dataclass(frozen=True, eq=False)
class GevCurves:
    """A curve for each m and kind of blocks over `axis`, which is n, r or k. NaN where r < 5m."""

    tail: GevTail
    target: str
    axis: str
    design: dict[str, np.ndarray]
    curves: dict[tuple[int, str], Curve]
    period: float | None = None

    def best(self, blocks: str) -> tuple[int, Least]:
        """The m with the least AMSE, and its lowest point."""
        own = [
            (m, it.least) for (m, kind), it in self.curves.items() if kind == blocks and it.least
        ]
        return min(own, key=lambda pair: pair[1].amse)

    def rows(self) -> list[dict[str, Any]]:
        """One row for each m, kind of blocks and point."""
        rows = []
        for (top, blocks), curve in self.curves.items():
            name = {"estimator": f"top-{top}-{blocks}", "top": top, "blocks": blocks}
            columns = self.design | {k: getattr(curve, k) for k in ("bias", "variance", "amse")}
            table = np.column_stack(list(columns.values()))[np.isfinite(curve.amse)].tolist()
            name["target"] = self.target
            rows += [name | dict(zip(columns, values, strict=True)) for values in table]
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
) -> GevCurves:
    """Like `amse_curves`, for the GEV fit to the m largest values, for each m in `tops`.

    The errors of the scale and of the `period`-block return level are in units of the true scale.

    >>> top, point = gev_amse_curves("exponential", [1, 2], n=10_000).best("disjoint")
    >>> top, point.at
    (2, 21.0)
    """
    tail, tops = read_gev_tail(distribution), list(tops)
    choose("target", target, TARGETS)
    if not tops or any(top not in range(1, MAX_TOP + 1) for top in tops):
        raise InputError(f"each top must be a whole number from 1 to {MAX_TOP}")
    if np.ndim(period):
        raise InputError("the period is one number")
    period = float(PARAMETERS["period"].array("period", period))
    given = read_design(n, r, k, False)
    axis = next((key for key, it in given.items() if it.ndim), "r")
    if any(it.ndim > 1 or not 0 < it.size <= MAX_POINTS for it in given.values()):
        raise InputError(f"a range has 1 to {MAX_POINTS} points")
    design, curves = complete_design(given), {}
    if design["r"].max() < VALUES_PER_RANK * min(tops):
        raise InputError(f"the expansion in m/r needs r >= {VALUES_PER_RANK}m")
    for top in sorted(set(map(int, tops))):
        for blocks in BLOCKS:
            drawn, lowest = trace(partial(_moments, tail, top, blocks, target, period), given, axis)
            curves[top, blocks] = Curve(*drawn, least=lowest)
    return GevCurves(tail, target, axis, design, curves, period if target == TARGETS[2] else None)


def _moments(
    tail: GevTail, top: int, blocks: str, target: str, period: float, design: dict
) -> Moments:
    size = np.maximum(design["r"], VALUES_PER_RANK)
    rate, slope = tail.rates(size)

    def factors(shape: float) -> list[float]:
        variance = _direction(target, shape, period) @ _covariance(top, blocks, shape)
        bias = _bias_factors(top, target, shape, float(tail.tau_bar), period)
        return [*bias, variance @ _direction(target, shape, period)]

    if tail.tau_bar:
        per_slope, per_size, variance = factors(float(tail.xi))
    else:  # smooth in the local shape, which lies between ξ and its value in the smallest block
        reach = float(tail.rates(np.array(float(VALUES_PER_RANK)))[0])
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        values = [factors(float(tail.xi) + reach * (node + 1) / 2) for node in nodes]
        series = chebyshev.chebfit(nodes, values, _DEGREE)
        per_slope, per_size, variance = chebyshev.chebval(2 * rate / reach - 1, series)
    bias = rate * (target == "shape") + per_slope * slope + per_size / size
    usable = np.where(design["r"] >= VALUES_PER_RANK * top, 1, np.nan)
    return bias * usable, variance / design["k"] * usable


@lru_cache(maxsize=1024)
def _covariance(top: int, blocks: str, shape: float) -> np.ndarray:
    return floats("covariance", family="gev", xi=shape, top=top, blocks=blocks)


@cache
def _gradient(target: str) -> sp.Matrix:
    """Of the target in location, scale and ξ; v is the level −log(1 − 1/T)."""
    level = [1, gev_value(xi), gev_value(xi).diff(xi)]
    return sp.Matrix([{"shape": [0, 0, 1], "scale": [0, 1, 0]}.get(target, level)])


def _direction(target: str, shape: float, period: float) -> np.ndarray:
    return np.array(_at(_gradient(target), shape, 1, period))


@lru_cache(maxsize=1024)
def _bias_factors(top: int, target: str, shape: float, decay: float, period: float) -> list[float]:
    """Of r·A′(r) and of 1/r. The true return level itself departs from the GEV by A(r)·H."""
    per_rate, per_size = _gradient(target) * symbolic.gev_bias(top)
    beyond_move = per_rate - {"shape": 1, "scale": 0}.get(target, departure())
    return _at([-beyond_move / tau_bar, per_size], shape, decay, period)


def _at(formulas: Iterable[sp.Expr], shape: float, decay: float, period: float) -> list[float]:
    """In balls, a hair beside the point, since ξ = 0, τ̄ = 0 and ξ = τ̄ are removable poles."""
    with ctx.workprec(_BITS):
        point = {xi: arb(shape) + arb.pi() * _NUDGE, tau_bar: arb(decay) + _NUDGE}
        evaluate = BallEvaluator(point | {v: -(1 - 1 / arb(period)).log()}, _BITS)
    balls = [evaluate(it) for it in formulas]
    return [0.0 if ball.contains(0) else float(ball) for ball in balls]
