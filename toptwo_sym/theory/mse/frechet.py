"""AMSE curves of the paper's Fréchet estimators along one axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...display import table
from ...errors import InputError, choose
from ..optimum import MIN_BLOCK_SIZE, MIN_BLOCKS, TARGETS, bound_of, has_usable_size
from ..parameters import PARAMETERS, checked_array
from .curve import Curve, point_rows, trace
from .design import MAX_POINTS, SIZES, Design, complete_design, read_design, whole_range
from .finite_bias import finite_bias
from .minimum import Moments
from .models import Estimator, Model
from .targets import Aim

_BOTW = [0, 3]
"""The top-two shape and the max-only scale, in their joint covariance."""
_NOISY = 0.25


@dataclass(frozen=True, eq=False)
class AmseCurves:
    """A curve for each estimator over `axis`, which is one of n, r, k, alpha, c and tau_bar.

    Args:
        model: a model of the series, such as an `IidModel` or a result of `parse_model`.
        target: `shape`, `scale` or `return-level`.
        axis: the name of the setting that varies.
        design: n, r and k at each point.
        curves: the bias and variance of each estimator at each point.
        period: the return period T, in blocks.
        year: the number of values in a year, if the period counts years and not blocks.
    """

    model: Model
    target: str
    axis: str
    design: Design
    """n, r, k and the axis, each with a value for every point."""
    curves: dict[str, Curve]
    period: float | None = None
    year: float | None = None
    """The number of values in the unit of the period, if that is not a block."""

    @property
    def aim(self) -> Aim:
        return Aim(self.model, self.target, self.period or 100, self.year)

    @property
    def given(self) -> Design:
        """What determines the design: the axis, and the sizes that stay fixed along it."""
        along = {self.axis: self.design[self.axis]}
        fixed = [key for key in SIZES if key != self.axis and not np.ptp(self.design[key])]
        needed = 1 if self.axis in SIZES else 2
        return along | {key: self.design[key][0] for key in fixed[:needed]}

    @property
    def warnings(self) -> list[str]:
        """What keeps the lowest point of these curves from being taken at face value."""
        found = []
        if self.target == "return-level" and not self.year and np.ptp(self.design["r"]):
            found.append(
                "the period counts blocks, so each r has its own return level and the best r "
                "compares different levels; a year, such as --year 365, compares them on one"
            )
        if any(_is_noisy(curve) for curve in self.curves.values()):
            found.append(
                f"the simulated bias leaves the least AMSE uncertain by over {_NOISY:.0%}, so the "
                "best r is rough; the rows have the band from amse_low to amse_high"
            )
        return found

    def with_curve(self, name: str, moments: Callable[[Design], Moments]) -> "AmseCurves":
        """These curves and one more, of any estimator.

        `moments` gives the bias and the variance of the target at each point of a design, and
        `self.aim.moments` makes them from those of shape and scale.
        """
        if name in self.curves:
            raise InputError(f"there is already a curve named {name}")
        return replace(self, curves=self.curves | {name: trace(moments, self.given, self.axis)})

    def rows(self) -> list[dict[str, Any]]:
        """One row for each estimator and point."""
        rows = []
        for name, curve in self.curves.items():
            keys = ("bias", "variance", "amse", "finite_bias", "finite_amse", "bias_se")
            columns = self.design | {k: it for k in keys if (it := getattr(curve, k)) is not None}
            if curve.band:
                columns |= dict(zip(("amse_low", "amse_high"), curve.band, strict=True))
            rows += point_rows({"estimator": name, "target": self.target}, columns)
        return rows

    def _repr_html_(self) -> str:
        points = {name: curve.least for name, curve in self.curves.items() if curve.least}
        rows = [(name, it.at, it.bias, it.variance, it.amse) for name, it in points.items()]
        caption = f"The least AMSE of the {self.target} along {self.axis}: {self.model.description}"
        return table(("estimator", self.axis, "bias", "variance", "AMSE"), rows, caption)


def _is_noisy(curve: Curve) -> bool:
    if curve.band is None:
        return False
    lowest = curve.amse.argmin()
    return bool(curve.band[1][lowest] > (1 + _NOISY) * curve.amse[lowest])


def amse_curves(
    model: Model,
    *,
    n: Any = None,
    r: Any = None,
    k: Any = None,
    target: str = "shape",
    period: float = 100,
    finite: bool = False,
    year: float | None = None,
) -> AmseCurves:
    """The curves for a series length n, block size r or number of blocks k.

    One of these, or one of the model's numbers, may be an array and is then the axis. Given n or k
    alone the axis is r, and given r alone it is k. The target `return-level` is the logarithm of
    RL(`period`, r). With `year`, the period counts stretches of so many values, so that every r
    estimates the same level. `finite` adds the exact bias of shape or scale at each block size.

    Args:
        model: a model of the series, such as an `IidModel` or a result of `parse_model`.
        n: the length of the series; a number or an array.
        r: the block size, likewise.
        k: the number of blocks, likewise.
        target: `shape`, `scale` or `return-level`.
        period: the return period T, in blocks.
        finite: whether to add the exact bias.
        year: the number of values in a year, if the period counts years and not blocks.

    >>> from toptwo_sym.theory import IidModel
    >>> amse_curves(IidModel(alpha=5, c=-1), n=1000).axis
    'r'
    """
    if np.ndim(period) or (year is not None and np.ndim(year)):
        raise InputError("the period is one number, and so is the year")
    if choose("target", target, TARGETS) == "return-level" and finite:
        raise InputError("the exact bias is available for the shape and the scale only")
    if year is not None:
        if target != "return-level":
            raise InputError("a year belongs to the target return-level")
        year = float(checked_array("year", year, 5, 1e15, "from 5 to 1e15 values"))
    varied = {key: np.asarray(it, float) for key, it in model.settings.items() if np.ndim(it)}
    given = read_design(n, r, k, bool(varied))
    ranges = {key: it for key, it in (given | varied).items() if it.ndim}
    if len(ranges) > 1 or any(
        it.ndim > 1 or not 0 < it.size <= MAX_POINTS for it in ranges.values()
    ):
        raise InputError(f"only one setting can run over a range, of 1 to {MAX_POINTS} points")
    design = complete_design(given | varied)
    model, axis = replace(model, **varied), next(iter(ranges), "r")  # type: ignore[type-var]
    aim = Aim(model, target, float(PARAMETERS["period"].array("period", period)), year)
    curves = _trace_estimators(aim, given | varied, axis, finite)
    return AmseCurves(
        model, target, axis, design, curves, period if target == "return-level" else None, year
    )


def _trace_estimators(aim: Aim, given: Design, axis: str, finite: bool) -> dict[str, Curve]:
    model, design = aim.model, complete_design(given)
    curves = {}
    for name, estimator in model.estimators_of(aim.target).items():
        curve = trace(partial(estimator_moments, aim, estimator), given, axis)
        if model.is_simulated:  # its bias is the whole one already
            errors = of_parameters(model.bias_se, estimator, design)
            curve = curve._replace(bias_se=aim.bias_se(errors, design))
        elif finite:
            exact = trace(partial(_finite_moments, model, estimator, aim.target), given, axis)
            curve = curve._replace(finite_bias=exact.bias, finite_least=exact.least)
        if axis == "r" and "n" in given and has_usable_size(length := float(given["n"])):
            curve = _with_optimum(curve, aim, estimator, length)
        curves[name] = curve
    return curves


def estimator_moments(aim: Aim, estimator: Estimator, design: Design) -> Moments:
    """The bias and the variance of one of the paper's estimators, at each point of the design."""
    model = aim.model
    if not (aim.year or model.is_simulated):
        return model.moments(estimator, aim.target, aim.period, design)
    if estimator.kind == "botw":
        joint = model.floats("joint-covariance", blocks=estimator.blocks)
        covariance = joint[..., _BOTW, :][..., _BOTW]
    else:
        covariance = model.covariance(*estimator)
    return aim.moments(of_parameters(model.bias, estimator, design), covariance, design)


def of_parameters(function: Callable[..., Any], estimator: Estimator, design: Design) -> Any:
    """A model's `bias` or `bias_se`. botw has the top-two shape and the max-only scale."""
    if estimator.kind != "botw":
        return function(design["r"], estimator.kind)
    shape, scale = function(design["r"], "top-two")[..., 0], function(design["r"], "max")[..., 1]
    return np.stack([shape, scale], axis=-1)


def _with_optimum(curve: Curve, aim: Aim, estimator: Estimator, length: float) -> Curve:
    """By formula where there is one, and else by search. A simulation may not reach it."""
    model, largest = aim.model, length // MIN_BLOCKS
    if not (aim.year or model.is_simulated):
        size, amse = model.optimum(estimator, aim.target, aim.period, length)
    else:
        sizes = whole_range(MIN_BLOCK_SIZE, min(largest, model.largest_block))
        moments = partial(estimator_moments, aim, estimator)
        point = trace(moments, {"n": np.array(length), "r": sizes}, "r").least
        if point is None or model.largest_block == point.at < largest:
            return curve
        size, amse = point.at, point.amse
    return curve._replace(optimum=(size, amse), optimum_bound=bound_of(size, length))


def _finite_moments(model: Model, estimator: Estimator, target: str, design: Design) -> Moments:
    bias = finite_bias(model, design["r"], estimator.kind)[..., TARGETS.index(target)]
    return bias, model.variance(estimator, target) / design["k"]
