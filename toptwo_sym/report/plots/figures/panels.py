"""The numbers of a panel, apart from how they are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

Source = Literal["derived", "printed", "simulated", "histogram", "crossing", "printed-crossing"]


@dataclass(frozen=True, eq=False)
class Curve:
    """The values of an estimator, or of something else with a name, along a panel's axis.

    Args:
        name: the estimator's name, or another.
        x: the points on the axis.
        y: the values there.
        source: where they come from, such as `derived`, `printed` or `simulated`.
        standard_error: the Monte Carlo standard error.
        family: the family of ρ, where a panel holds several.
    """

    name: str
    x: np.ndarray
    y: np.ndarray
    source: Source = "derived"
    standard_error: np.ndarray | None = None
    family: str = ""
    """The family of ρ, where a panel holds several."""


@dataclass(frozen=True, eq=False)
class CurvePanel:
    """Curves of `quantity` against `axis`, with all that stays fixed in `setting`.

    Args:
        quantity: what is plotted.
        axis: the name of the setting that varies.
        curves: the curves.
        setting: what stays fixed.
        log_x: whether the horizontal axis is logarithmic.
        log_y: whether the vertical one is.
        remark: text to show in the panel.
        off_scale: curves that would flatten the others, of which the plot gives only the range.
    """

    quantity: str
    axis: str
    curves: Sequence[Curve]
    setting: dict[str, Any] = field(default_factory=dict)
    log_x: bool = False
    log_y: bool = False
    remark: str = ""
    off_scale: Sequence[Curve] = ()
    """Curves that would flatten the others. The plot gives their range, and `rows` all of them."""

    def without_printed(self) -> "CurvePanel":
        curves = [curve for curve in self.curves if curve.source != "printed"]
        return replace(self, curves=curves, setting=self.setting | {"view": "no printed curves"})

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for curve in (*self.curves, *self.off_scale):
            shared = {"quantity": self.quantity, "curve": curve.name, "source": curve.source}
            shared |= self.setting | ({"family": curve.family} if curve.family else {})
            columns = {self.axis: curve.x, "value": curve.y}
            if curve.standard_error is not None:
                columns["standard_error"] = curve.standard_error
            for point in zip(*(column.tolist() for column in columns.values()), strict=True):
                rows.append(shared | dict(zip(columns, point, strict=True)))
        return rows


@dataclass(frozen=True, eq=False)
class HeatMap:
    """MSE(estimator)/MSE(against) of the shape, with a row for each r and a column for each k.

    Args:
        estimator: the estimator in the numerator.
        against: that in the denominator.
        block_sizes: the r of each row.
        blocks: the k of each column.
        ratio: the ratio in each cell.
        standard_error: the Monte Carlo standard error.
    """

    estimator: str
    against: str
    block_sizes: Sequence[int]
    blocks: Sequence[int]
    ratio: np.ndarray
    standard_error: np.ndarray

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "quantity": "relative MSE of the shape",
                "estimator": self.estimator,
                "against": self.against,
                "r": self.block_sizes[row],
                "k": self.blocks[column],
                "value": float(ratio),
                "standard_error": float(self.standard_error[row, column]),
            }
            for (row, column), ratio in np.ndenumerate(self.ratio)
        ]


Panel = CurvePanel | HeatMap
Grid = Sequence[Sequence[Panel]]
"""The panels of a figure, row by row."""
