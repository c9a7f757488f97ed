"""AMSE curves of all estimators along one axis, with the numbers behind them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, choose
from .amse import IidModel, MoriModel
from .parameters import checked_array

TARGETS = ("shape", "scale")
MAX_POINTS = 5000


class Curve(NamedTuple):
    bias: np.ndarray
    variance: np.ndarray

    @property
    def amse(self) -> np.ndarray:
        return self.bias**2 + self.variance


@dataclass(frozen=True, eq=False)
class AmseCurves:
    """A curve for each estimator over `axis`, which is one of n, r, k, alpha, c and tau_bar."""

    model: IidModel | MoriModel
    target: str
    axis: str
    design: dict[str, np.ndarray]
    """n, r, k and the axis, each with a value for every point."""
    curves: dict[str, Curve]

    def rows(self) -> list[dict[str, Any]]:
        """One row for each estimator and point."""
        return [
            {"estimator": name, "target": self.target}
            | {key: float(values[point]) for key, values in self.design.items()}
            | {key: float(getattr(curve, key)[point]) for key in ("bias", "variance", "amse")}
            for name, curve in self.curves.items()
            for point in range(len(curve.bias))
        ]


def _variants(model: IidModel | MoriModel) -> dict[str, tuple[str, str]]:
    variants = {
        f"{estimator}-{blocks}": (estimator, blocks)
        for estimator in ("max", "top-two")
        for blocks in ("disjoint", "sliding")
    }
    if "all-block-maxima" in model.estimators:
        variants["all-block-maxima"] = ("all-block-maxima", "sliding")
    return variants


def _design(n: Any, r: Any, k: Any, has_axis: bool) -> dict[str, np.ndarray]:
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
            given["r"] = whole_range(2, max(3, min(float(given.get("n", np.inf)) / 5, 1000)))
    if sum(value.ndim for value in given.values()) > 1:
        raise InputError("only one setting can run over a range")
    if "n" in given and any(np.any(value > given["n"]) for value in given.values()):
        raise InputError("neither r nor k can exceed n")
    return given


def whole_range(low: float, high: float, count: int = 200) -> np.ndarray:
    """Up to `count` whole numbers, evenly spread on a logarithmic scale."""
    return np.unique(np.round(np.geomspace(low, high, count)))


def amse_curves(
    model: IidModel | MoriModel,
    *,
    n: Any = None,
    r: Any = None,
    k: Any = None,
    target: str = "shape",
) -> AmseCurves:
    """The curves for a series length n, block size r or number of blocks k.

    One of these, or one of the model's numbers, may be an array and is then the axis. Given n or k
    alone the axis is r, and given r alone it is k.

    >>> amse_curves(IidModel(alpha=5, c=-1), n=1000).axis
    'r'
    """
    column = TARGETS.index(choose("target", target, TARGETS))
    varied = {key: np.asarray(it, float) for key, it in vars(model).items() if np.ndim(it)}
    given = _design(n, r, k, bool(varied))
    ranges = {key: it for key, it in (given | varied).items() if it.ndim}
    if len(ranges) > 1 or any(
        it.ndim > 1 or not 0 < it.size <= MAX_POINTS for it in ranges.values()
    ):
        raise InputError(f"only one setting can run over a range, of 1 to {MAX_POINTS} points")
    r = given["r"] if "r" in given else given["n"] / given["k"]
    k = given["k"] if "k" in given else given["n"] / r
    design = {"n": r * k, "r": r, "k": k} | given | varied
    design = dict(
        zip(design, np.broadcast_arrays(*map(np.atleast_1d, design.values())), strict=True)
    )
    numbers: dict[str, Any] = vars(model) | varied
    model = type(model)(**numbers)
    curves = {
        name: Curve(
            model.bias(design["r"], estimator)[..., column],
            model.covariance(estimator, blocks)[..., column, column] / design["k"],
        )
        for name, (estimator, blocks) in _variants(model).items()
    }
    return AmseCurves(model, target, next(iter(ranges), "r"), design, curves)
