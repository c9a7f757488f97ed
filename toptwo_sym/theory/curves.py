"""AMSE curves of all estimators along one axis, with the numbers behind them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..display import table
from ..errors import InputError, choose
from .amse import IidModel, MoriModel
from .finite_curves import finite_bias
from .least import Least, Moments, least, whole_range
from .optimum import TARGETS, bound_of, has_usable_size
from .parameters import checked_array

MAX_POINTS = 5000


class Curve(NamedTuple):
    bias: np.ndarray
    variance: np.ndarray
    finite_bias: np.ndarray | None = None
    """The exact bias at this block size, where it was asked for."""
    optimum: tuple[float, float] | None = None
    """The best usable block size and its AMSE, on a curve over r at fixed n."""
    optimum_bound: str | None = None
    """`lower` or `upper` if that is the smallest or the largest usable size."""
    least: Least | None = None
    """The lowest point within the range: of all its whole values, for a range of sizes."""
    finite_least: Least | None = None
    """The same with the exact bias."""

    @property
    def amse(self) -> np.ndarray:
        return self.bias**2 + self.variance

    @property
    def finite_amse(self) -> np.ndarray | None:
        return None if self.finite_bias is None else self.finite_bias**2 + self.variance


@dataclass(frozen=True, eq=False)
class AmseCurves:
    """A curve for each estimator over `axis`, which is one of n, r, k, alpha, c and tau_bar."""

    model: IidModel | MoriModel
    target: str
    axis: str
    design: dict[str, np.ndarray]
    """n, r, k and the axis, each with a value for every point."""
    curves: dict[str, Curve]
    period: float | None = None

    def rows(self) -> list[dict[str, Any]]:
        """One row for each estimator and point."""
        rows = []
        for name, curve in self.curves.items():
            keys = ("bias", "variance", "amse", "finite_bias", "finite_amse")
            columns = self.design | {k: it for k in keys if (it := getattr(curve, k)) is not None}
            for values in zip(*columns.values(), strict=True):
                numbers = (float(value) if np.isfinite(value) else None for value in values)
                rows.append(
                    {
                        "estimator": name,
                        "target": self.target,
                        **dict(zip(columns, numbers, strict=True)),
                    }
                )
        return rows

    def _repr_html_(self) -> str:
        points = {name: curve.least for name, curve in self.curves.items() if curve.least}
        rows = [(name, it.at, it.bias, it.variance, it.amse) for name, it in points.items()]
        caption = f"The least AMSE of the {self.target} along {self.axis}"
        return table(("estimator", self.axis, "bias", "variance", "AMSE"), rows, caption)


def _variants(model: IidModel | MoriModel, target: str) -> dict[str, tuple[str, str]]:
    variants = {
        f"{estimator}-{blocks}": (estimator, blocks)
        for estimator in ("max", "top-two")
        for blocks in ("disjoint", "sliding")
    }
    if "all-block-maxima" in model.estimators:
        variants["all-block-maxima"] = ("all-block-maxima", "sliding")
    if target == "return-level":
        variants["botw"] = ("botw", "sliding")
    return variants


def read_design(n: Any, r: Any, k: Any, has_axis: bool) -> dict[str, np.ndarray]:
    """n, r and k = n/r from at most two of them. What is missing becomes the axis."""
    given = {
        name: checked_array(name, value, 1, 1e15, "from 1 to 1e15")
        for name, value in (("n", n), ("r", r), ("k", k))
        if value is not None
    }
    if len(given) == 3:
        raise InputError("give at most two of n, r and k, since n = r·k")
    has_axis = has_axis or any(value.ndim for value in given.values())
    if not given or (has_axis and list(given) == ["r"]):
        given["n"] = np.maximum(1000.0, given.get("r", np.array(0)).max() * 5)
    if len(given) == 1:
        if has_axis:
            given["r"] = np.array(30.0)
        elif "r" in given:
            given["k"] = whole_range(10, 10_000)
        else:
            length = float(given.get("n", 5000))
            given["r"] = whole_range(2, round(max(3, min(length / 5, max(1000, length**0.5)))))
    if sum(value.ndim for value in given.values()) > 1:
        raise InputError("only one setting can run over a range")
    if "n" in given and any(np.any(value > given["n"]) for value in given.values()):
        raise InputError("neither r nor k can exceed n")
    return given


def amse_curves(
    model: IidModel | MoriModel,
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
    model, axis = replace(model, **varied), next(iter(ranges), "r")  # type: ignore[arg-type]
    curves = {}
    for name, (estimator, blocks) in _variants(model, target).items():
        choice = {"estimator": estimator, "blocks": blocks, "period": period}
        moments = partial(_moments, model, target, choice)
        drawn, lowest = trace(moments, given | varied, axis)
        curve = Curve(*drawn, least=lowest)
        if finite:
            drawn, lowest = trace(partial(moments, finite=True), given | varied, axis)
            curve = curve._replace(finite_bias=drawn[0], finite_least=lowest)
        if axis == "r" and "n" in given and has_usable_size(length := float(given["n"])):
            best = model.floats("optimum-{}", target=target, sample_size=length, **choice)
            size, amse = map(float, best)
            curve = curve._replace(optimum=(size, amse), optimum_bound=bound_of(size, length))
        curves[name] = curve
    return AmseCurves(
        model, target, axis, design, curves, period if target == "return-level" else None
    )


def complete_design(given: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    r = given["r"] if "r" in given else given["n"] / given["k"]
    k = given["k"] if "k" in given else given["n"] / r
    design = {"n": r * k, "r": r, "k": k} | given
    return dict(zip(design, np.broadcast_arrays(*map(np.atleast_1d, design.values())), strict=True))


def trace(moments: Callable[..., Moments], given: dict, axis: str) -> tuple[Moments, Least | None]:
    """A curve and its lowest point. A `whole_range` stands for all that it spans; a list not."""
    design = complete_design(given)
    along, drawn = design[axis], moments(design)
    if axis in ("n", "r", "k") and np.array_equal(along, whole_range(along[0], along[-1])):
        return drawn, least(
            along, drawn, lambda sizes: moments(complete_design(given | {axis: sizes}))
        )
    return drawn, least(along, drawn)


def _moments(
    model: IidModel | MoriModel, target: str, choice: dict, design: dict, finite: bool = False
) -> Moments:
    if target == "return-level":
        bias = model.floats("return-level-abias-{}", block_size=design["r"], **choice)
        return bias, model.floats("return-level-variance", **choice) / design["k"]
    column, bias_at = TARGETS.index(target), partial(finite_bias, model) if finite else model.bias
    variance = model.floats("covariance", **choice)[..., column, column]
    return bias_at(design["r"], choice["estimator"])[..., column], variance / design["k"]
