"""The lowest points of the AMSE with ρ₀ estimated, between the points that are drawn too.

r′ is a whole number, so these curves are jagged, and a stretch around each dip is filled in.
"""

from typing import Any, NamedTuple

import numpy as np

from .as_computed import SMALLEST_TRUSTED, ComputedCurve, computed_curves, lowest
from .curves import AmseCurves, amse_curves
from .least import whole_range

_SIZES = ("n", "r", "k")
_REACH = 4  # points on each side of a dip


class ComputedMinima(NamedTuple):
    least: dict[str, Any]
    """The lowest point with r′ as it was chosen."""
    best: dict[str, Any]
    """The lowest point over r′ too."""


def computed_minima(curves: AmseCurves, rho0_block_size: Any = "r/2") -> dict[str, ComputedMinima]:
    """For each curve of `computed_curves`. As there, a range stands for all its whole values."""
    along, computed = curves.design[curves.axis], computed_curves(curves, rho0_block_size)
    if curves.axis in _SIZES and np.array_equal(along, whole_range(along[0], along[-1])):
        while (sizes := np.setdiff1d(_near_dips(computed), along)).size:
            along = np.union1d(along, sizes)
            computed = computed_curves(_redrawn(curves, along), rho0_block_size)
    return {it.estimator: ComputedMinima(_least(it), it.optimum()) for it in computed}


def _near_dips(computed: list[ComputedCurve]) -> np.ndarray:
    stretches = []
    for curve in computed:
        along = curve.design[curve.axis]
        for dip in (
            lowest(curve.amse, curve.rho0_block_size),
            lowest(curve.best_amse, curve.best_rho0_block_size),
        ):
            ends = along.take([dip - _REACH, dip + _REACH], mode="clip")
            stretches.append(np.linspace(ends[0], ends[1], 65).round())
    return np.concatenate(stretches)


def _redrawn(curves: AmseCurves, along: np.ndarray) -> AmseCurves:
    design = curves.design
    fixed = next(key for key in _SIZES if key != curves.axis and not np.ptp(design[key]))
    sizes: dict[str, Any] = {fixed: design[fixed][0], curves.axis: along}
    return amse_curves(curves.model, target=curves.target, period=curves.period or 100, **sizes)


def _least(curve: ComputedCurve) -> dict[str, Any]:
    along, at = curve.design[curve.axis], lowest(curve.amse, curve.rho0_block_size)
    trusted = curve.rho0_block_size >= SMALLEST_TRUSTED
    searched = along[trusted] if trusted.any() else along
    ends = {searched.min(): "lower", searched.max(): "upper"} if np.ptp(along) else {}
    columns = {"at": along, "amse": curve.amse, "bias": curve.bias, "variance": curve.variance}
    return {key: float(it[at]) for key, it in columns.items()} | {
        "end": ends.get(along[at]),
        "rho0_block_size": int(curve.rho0_block_size[at]),
    }
