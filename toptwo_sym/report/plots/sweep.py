"""A quantity against the setting that varies, with a panel for each entry."""

import math
import textwrap
from typing import TYPE_CHECKING

import numpy as np

from ...theory.sweep import Sweep
from .style import BLUE, VERMILION, axes_or_new, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LABELS = {
    "rho0": "ρ₀",
    "power": "C of ρ = power:C",
    "armax": "β of ARMAX",
    "alpha": "α",
    "xi": "ξ",
    "tau_bar": "τ̄",
    "r": "block size r",
    "n": "series length n",
    "period": "return period T, in blocks",
    "top": "values per block m",
}
_CHARACTERS_PER_INCH = 11


def plot_sweep(sweep: Sweep, title: str) -> "Figure":
    """A point with no value breaks the line and gets a cross; the first reason stands below."""
    names = sweep.columns
    columns = len(names) if len(names) <= 3 else math.ceil(math.sqrt(len(names)))
    size = (6.4, 4.2) if len(names) == 1 else (3.8, 3.2)
    figure, grid = new_figure(math.ceil(len(names) / columns), columns, size)
    rows = sorted(sweep.rows(), key=lambda row: row[sweep.axis.name])
    places = np.array([row[sweep.axis.name] for row in rows])
    missing = [row for row in rows if row["reason"]]
    for ax, name in zip(grid.flat, names, strict=False):
        values = np.array([np.nan if row[name] is None else float(row[name]) for row in rows])
        axes_or_new(ax).plot(places, values, color=BLUE, marker="o", markersize=2.5)
        gaps = places[np.isnan(values)]
        along_axis = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        if gaps.size:
            ax.plot(gaps, np.zeros_like(gaps), "x", color=VERMILION, **along_axis)
        ax.set_xlabel(_LABELS.get(sweep.axis.name, sweep.axis.name))
        ax.set_ylabel(name, parse_math=False)
        if sweep.axis.name in ("r", "n", "period") and _spans(places, 10):
            ax.set_xscale("log")
        if _spans(values[np.isfinite(values)], 100):
            ax.set_yscale("log")
    for ax in grid.flat[len(names) :]:
        ax.remove()
    width = int(figure.get_figwidth() * _CHARACTERS_PER_INCH)
    figure.suptitle(textwrap.fill(title, width), fontsize=11, parse_math=False)
    if missing:
        first = missing[0]
        note = f"× no value. At {first[sweep.axis.name]:g}: {first['reason']}"
        figure.supxlabel(textwrap.fill(note, width), fontsize=9, color=VERMILION, parse_math=False)
    return figure


def _spans(numbers: np.ndarray, factor: float) -> bool:
    """Whether they are positive, and the largest is over `factor` times the smallest."""
    return bool(numbers.size and 0 < factor * numbers.min() < numbers.max())
