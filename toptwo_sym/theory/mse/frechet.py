"""AMSE curves of the paper's Fréchet estimators along one axis."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...display import table
from ...errors import InputError, choose
from ..optimum import TARGETS, bound_of, has_usable_size
from .curve import Curve, point_rows, trace
from .design import MAX_POINTS, Design, complete_design, read_design
from .finite_bias import finite_bias
from .minimum import Moments
from .models import Estimator, Model


@dataclass(frozen=True, eq=False)
class AmseCurves:
    """A curve for each estimator over `axis`, which is one of n, r, k, alpha, c and tau_bar."""

    model: Model
    target: str
    axis: str
    design: Design
    """n, r, k and the axis, each with a value for every point."""
    curves: dict[str, Curve]
    period: float | None = None

    def rows(self) -> list[dict[str, Any]]:
        """One row for each estimator and point."""
        rows = []
        for name, curve in self.curves.items():
            keys = ("bias", "variance", "amse", "finite_bias", "finite_amse")
            columns = self.design | {k: it for k in keys if (it := getattr(curve, k)) is not None}
            rows += point_rows({"estimator": name, "target": self.target}, columns)
        return rows

    def _repr_html_(self) -> str:
        points = {name: curve.least for name, curve in self.curves.items() if curve.least}
        rows = [(name, it.at, it.bias, it.variance, it.amse) for name, it in points.items()]
        caption = f"The least AMSE of the {self.target} along {self.axis}"
        return table(("estimator", self.axis, "bias", "variance", "AMSE"), rows, caption)


def amse_curves(
    model: Model,
    *,
    n: Any = None,
    r: Any = None,
    k: Any = None,
    target: str = "shape",
    period: float = 100,
    finite: bool = False,
) -> AmseCurves:
    """The curves for a series length n, block size r or number of blocks k.

    One of these, or one of the model's numbers, may be an array and is then the axis. Given n or k
    alone the axis is r, and given r alone it is k. The target `return-level` is the logarithm of
    RL(`period`, r). `finite` adds the exact bias of shape or scale at each block size.

    >>> from toptwo_sym.theory import IidModel
    >>> amse_curves(IidModel(alpha=5, c=-1), n=1000).axis
    'r'
    """
    if np.ndim(period):
        raise InputError("the period is one number")
    if choose("target", target, TARGETS) == "return-level" and finite:
        raise InputError("the exact bias is available for the shape and the scale only")
    varied = {key: np.asarray(it, float) for key, it in model.settings.items() if np.ndim(it)}
    given = read_design(n, r, k, bool(varied))
    ranges = {key: it for key, it in (given | varied).items() if it.ndim}
    if len(ranges) > 1 or any(
        it.ndim > 1 or not 0 < it.size <= MAX_POINTS for it in ranges.values()
    ):
        raise InputError(f"only one setting can run over a range, of 1 to {MAX_POINTS} points")
    design = complete_design(given | varied)
    model, axis = replace(model, **varied), next(iter(ranges), "r")  # type: ignore[type-var]
    curves = {}
    for name, estimator in model.estimators_of(target).items():
        moments = partial(model.moments, estimator, target, period)
        curve = trace(moments, given | varied, axis)
        if finite:
            exact = trace(partial(_finite_moments, model, estimator, target), given | varied, axis)
            curve = curve._replace(finite_bias=exact.bias, finite_least=exact.least)
        if axis == "r" and "n" in given and has_usable_size(length := float(given["n"])):
            size, amse = model.optimum(estimator, target, period, length)
            curve = curve._replace(optimum=(size, amse), optimum_bound=bound_of(size, length))
        curves[name] = curve
    return AmseCurves(
        model, target, axis, design, curves, period if target == "return-level" else None
    )


def _finite_moments(model: Model, estimator: Estimator, target: str, design: Design) -> Moments:
    bias = finite_bias(model, design["r"], estimator.kind)[..., TARGETS.index(target)]
    return bias, model.variance(estimator, target) / design["k"]
