"""A quantity over a range or a list of one setting."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ..checker.expressions.parsing import exact_number
from ..errors import InputError, PrecisionError
from ..model.rho import FAMILIES
from .parameters import PARAMETERS
from .values import evaluate

MAX_POINTS = 1000
_WHOLE = ("block_size", "sample_size", "top")
_LOGARITHMIC = ("block_size", "sample_size", "period")
_SHORT_NAMES = {"block_size": "r", "sample_size": "n"}
_COMMA = re.compile(r",(?![^(]*\))")  # not that between a function's arguments

_SHAPE_AND_SCALE = ("shape", "scale")
_PER_PARAMETER = ("covariance", "abias-", "amse-", "finite-bias", "unweighted-limit")


class Axis(NamedTuple):
    """The setting that varies. Its value at a point is `prefix` and then the point."""

    setting: str
    points: list[str]
    prefix: str = ""

    @property
    def name(self) -> str:
        if self.setting == "rho":
            return "power" if self.prefix == "power:" else "rho0"
        return self.prefix.rstrip(":") or _SHORT_NAMES.get(self.setting, self.setting)

    @property
    def numbers(self) -> list[float]:
        return [float(exact_number(point, self.name)) for point in self.points]


class Point(NamedTuple):
    """`value` is as `evaluate` gives it, or None, and then `reason` says why."""

    at: str
    value: Any
    reason: str | None = None


@dataclass(frozen=True)
class Sweep:
    quantity: str
    family: str
    axis: Axis
    points: list[Point]

    def entries(self, point: Point) -> dict[str, Decimal]:
        """A point's numbers by name. Of a symmetric matrix, the upper triangle."""
        value = point.value
        if not isinstance(value, list):
            return {} if value is None else {self.quantity: value}
        names = self._names(len(value))
        if not isinstance(value[0], list):
            return dict(zip(names, value, strict=True))
        symmetric = self.quantity.endswith(("covariance", "sigma", "information"))
        return {
            self._name_in_matrix(names, i, j): entry
            for i, row in enumerate(value)
            for j, entry in enumerate(row)
            if j >= i or not symmetric
        }

    def _names(self, count: int) -> tuple[str, ...]:
        if self.quantity.startswith("optimum-"):
            return ("best r", "least AMSE")
        if self.quantity.startswith(_PER_PARAMETER):
            return ("location", "scale", "shape") if self.family == "gev" else _SHAPE_AND_SCALE
        return tuple(f"[{index}]" for index in range(1, count + 1))

    def _name_in_matrix(self, names: tuple[str, ...], i: int, j: int) -> str:
        if self.quantity != "covariance":
            return f"[{i + 1},{j + 1}]"
        return f"var({names[i]})" if i == j else f"cov({names[i]},{names[j]})"

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for point in self.points for name in self.entries(point)))

    def rows(self) -> list[dict[str, Any]]:
        """For each point its place, its entries, and the reason if it has none."""
        blank = dict.fromkeys(self.columns)
        return [
            {self.axis.name: place} | blank | self.entries(point) | {"reason": point.reason}
            for place, point in zip(self.axis.numbers, self.points, strict=True)
        ]


def find_axis(settings: dict[str, Any], count: int) -> Axis | None:
    """The one setting that is a list or a range, which gets up to `count` points.

    >>> find_axis({"rho": "kink:0:1", "alpha": "2"}, 3)
    Axis(setting='rho', points=['0', '0.5', '1'], prefix='kink:')
    """
    axes = []
    for setting, value in settings.items():
        prefix, text = _split_family(setting, str(value))
        if ":" in text or _COMMA.search(text):
            axis = Axis(setting, [], prefix)
            read = _range if ":" in text else _list
            axes.append(axis._replace(points=read(axis, text, count)))
    if len(axes) > 1:
        raise InputError(f"only one setting can vary, not both {axes[0].name} and {axes[1].name}")
    return axes[0] if axes else None


def _split_family(setting: str, text: str) -> tuple[str, str]:
    """A family's name with its colon, and the part of the text that may vary."""
    if setting in PARAMETERS or setting == "top":
        return "", text
    family, _, parameter = (part.strip() for part in text.partition(":"))
    if (setting == "rho" and family in FAMILIES) or (
        setting == "model" and family in ("armax", "mori")
    ):
        return f"{family}:", parameter
    if setting == "rho" and re.fullmatch(r"[\d.\s]+([:,][\d.\s]+)+", text):
        raise InputError(f"name the family in which rho varies, as in kink:{text}")
    return "", ""


def _list(axis: Axis, text: str, _: int) -> list[str]:
    points = [point.strip() for point in _COMMA.split(text)]
    if any(re.fullmatch(r"0\d\d", point) for point in points):
        raise InputError(f"a comma makes a list: write {axis.name} without thousands separators")
    if len(points) > MAX_POINTS:
        raise InputError(f"a list has at most {MAX_POINTS} points")
    for point in points:
        exact_number(point, axis.name)
    return points


def _range(axis: Axis, text: str, count: int) -> list[str]:
    """Short decimals, so that the place that a table shows is exactly the one evaluated."""
    ends = [float(exact_number(end, axis.name)) for end in text.split(":")]
    if len(ends) != 2 or not -np.inf < ends[0] < ends[1] < np.inf:
        raise InputError(f"a range for {axis.name} is LOW:HIGH with LOW < HIGH")
    if not 2 <= count <= MAX_POINTS:
        raise InputError(f"a range has 2 to {MAX_POINTS} points, not {count}")
    low, high = ends
    if axis.setting in _WHOLE and not (low.is_integer() and high.is_integer()):
        raise InputError(f"a range for {axis.name} has whole numbers as its ends")
    logarithmic = axis.setting in _LOGARITHMIC and 0 < 10 * low < high
    grid = (np.geomspace if logarithmic else np.linspace)(low, high, count)
    if axis.setting in _WHOLE and high - low < count:
        grid = np.arange(low, high + 1)
    places = 0 if axis.setting in _WHOLE else 3 - int(np.floor(np.log10(np.diff(grid).min())))
    inner = (round(float(point), places) + 0.0 for point in grid[1:-1])  # + 0.0 turns -0 into 0
    return list(dict.fromkeys(f"{point:.15g}" for point in (low, *inner, high)))


def sweep(
    quantity: str,
    axis: Axis,
    settings: dict[str, Any],
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    """`evaluate` at each point. If no point has a value, the first one's error is raised."""
    points, errors = [], []
    for at in axis.points:
        here: Any = int(at) if axis.setting == "top" and at.isdecimal() else axis.prefix + at
        try:
            points.append(Point(at, evaluate(quantity, **settings | {axis.setting: here})))
        except (InputError, PrecisionError) as error:
            errors.append(error)
            points.append(Point(at, None, " ".join(str(error).split())))
        advance(len(points), len(axis.points))
    if len(errors) == len(points):
        raise errors[0]
    return Sweep(quantity, settings.get("family", "frechet"), axis, points)
