"""The latest curves of each model and target, kept between runs.

Their derivation takes longer than all else, and a plot is often drawn again with another look.
"""

import sys
from collections.abc import Callable

import numpy as np

from ...cache import cached
from ..optimum import bound_of
from .curve import Curve
from .design import Design
from .minimum import Minimum
from .models import ArmaxModel, IidModel, MoriModel
from .targets import Aim

_KEPT_MODELS = (IidModel, MoriModel, ArmaxModel)  # not a subclass, whose code may change unseen
_ENDS = (None, "lower", "upper")
_OPTIMUM, _LEAST = 2, len(Minimum._fields)  # how many numbers each takes


def kept_curves(
    aim: Aim, given: Design, derive: Callable[[], dict[str, Curve]]
) -> dict[str, Curve]:
    """What `derive` gives for this aim and these sizes: curves with no exact bias and no band."""
    if type(aim.model) not in _KEPT_MODELS:
        return derive()
    with np.printoptions(threshold=sys.maxsize, floatmode="unique", legacy=False, formatter={}):
        settings = repr((aim.model.settings, aim.period, aim.year, given))
    names = aim.model.estimators_of(aim.target)
    points = max(values.size for values in given.values())
    rows = cached(
        f"amse-{aim.model.kind}-{aim.target}",
        (len(names), 2 * points + _OPTIMUM + _LEAST),
        lambda: np.array([_as_row(curve) for curve in derive().values()]),
        settings,
    )
    return {name: _from_row(row.copy(), given) for name, row in zip(names, rows, strict=True)}


def _as_row(curve: Curve) -> np.ndarray:
    least = [np.nan] * _LEAST
    if point := curve.least:
        least = [point.at, point.amse, point.bias, point.variance, _ENDS.index(point.end)]
    return np.hstack([curve.bias, curve.variance, curve.optimum or [np.nan] * _OPTIMUM, least])


def _from_row(row: np.ndarray, given: Design) -> Curve:
    moments, ending = np.split(row, [-_OPTIMUM - _LEAST])
    size, amse, *least, end = ending.tolist()
    bias, variance = np.split(moments, 2)
    curve = Curve(bias, variance)
    if not np.isnan(size):
        curve = curve._replace(optimum=(size, amse), optimum_bound=bound_of(size, given["n"]))
    if not np.isnan(end):
        curve = curve._replace(least=Minimum._make([*least, _ENDS[int(end)]]))
    return curve
