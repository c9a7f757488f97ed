"""One look for every figure, without touching Matplotlib's global state."""

import csv
import re
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError, shorten
from ...files import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


IMAGE_FORMATS = ("png", "pdf", "svg")

# The Okabe-Ito palette, which stays distinct under colour blindness.
BLUE, SKY, VERMILION, ORANGE = "#0072B2", "#56B4E9", "#D55E00", "#E69F00"
GREEN, PURPLE, BLACK, GREY = "#009E73", "#CC79A7", "#000000", "#777777"

ESTIMATOR_STYLES: dict[str, dict[str, Any]] = {
    "max-disjoint": {"label": "max, disjoint", "color": SKY, "linestyle": (0, (1, 1))},
    "max-sliding": {"label": "max, sliding", "color": BLUE, "linestyle": "-."},
    "top-two-disjoint": {"label": "top-two, disjoint", "color": ORANGE, "linestyle": "--"},
    "top-two-sliding": {"label": "top-two, sliding", "color": VERMILION, "linestyle": "-"},
    "all-block-maxima": {
        "label": "all block maxima",
        "color": GREEN,
        "linestyle": (0, (3, 1, 1, 1, 1, 1)),
    },
    "botw": {"label": "botw", "color": PURPLE, "linestyle": (0, (7, 1))},
    "top-two-disjoint-oracle": {
        "label": "top-two, disjoint, true ρ₀",
        "color": GREY,
        "linestyle": (0, (2, 2)),
    },
    "top-two-sliding-oracle": {
        "label": "top-two, sliding, true ρ₀",
        "color": BLACK,
        "linestyle": (0, (5, 1, 2, 1)),
    },
}
"""Matplotlib's line settings for each estimator."""
_OTHER_COLOURS = (BLACK, "#882255", "#999933", "#332288", "#44AA99", GREY)
SIDE_INCHES = (3, 40)


def curve_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The label, colour and line of each curve. A user's estimators get colours of their own."""
    colours = cycle(_OTHER_COLOURS)
    return {
        # Matplotlib leaves out of a legend what starts with an underscore.
        name: ESTIMATOR_STYLES.get(name)
        or {"label": f" {name}" if name[0] == "_" else name, "color": next(colours)}
        for name in names
    }


def checked_size(size: Any) -> tuple[float, float]:
    """A figure's width and height in inches, from a pair or from text.

    >>> checked_size("8x4.5")
    (8.0, 4.5)
    """
    low, high = SIDE_INCHES
    parts = re.split("[x×,]", size.lower()) if isinstance(size, str) else size
    with suppress(TypeError, ValueError):
        width, height = map(float, parts)
        if low <= width <= high and low <= height <= high:
            return width, height
    raise InputError(
        f"a size is a width and a height of {low} to {high} inches, such as 8x5, "
        f"not {shorten(str(size))}"
    )


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (4.2, 3.3), **options: Any
) -> tuple["Figure", Any]:
    """A figure with a 2-d array of axes; `size` is that of one panel, in inches."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def axes_or_new(ax: "Axes | None", size: tuple[float, float] | None = None) -> "Axes":
    if ax and size is not None:
        raise InputError("a size is for a new figure, so give either that or the axes")
    ax = ax or new_figure(size=(6.4, 4.2) if size is None else checked_size(size))[1][0, 0]
    ax.grid(alpha=0.25, linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def wrapped_title(ax: "Axes", setting: str, title: str | None = None) -> None:
    """Plain text above the axes, in lines that fit them. A line never breaks at an equals sign."""
    columns = int(14 * ax.bbox.width / ax.figure.dpi)
    paragraphs = [*(title or "").splitlines(), setting.replace(" = ", "\0=\0")]
    lines = (line for text in paragraphs for line in textwrap.wrap(text, columns))
    ax.set_title("\n".join(lines).replace("\0", " "), fontsize="medium", parse_math=False)


def plain_log_ticks(ax: "Axes") -> None:
    """Label logarithmic axes 0.2, 0.5, 1 and so on, which reads and draws faster than powers."""
    from matplotlib.ticker import FuncFormatter

    def label(axis: Any, value: float, _: Any) -> str:
        decades = np.ptp(np.log10(axis.get_view_interval()))
        first_digit = int(f"{value:e}"[0])
        if decades > 0.7 and first_digit not in ((1,) if decades > 3 else (1, 2, 5)):
            return ""
        return f"{value:,.10g}" if 1e-5 < value < 1e7 else f"{value:.4g}"

    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "log":
            axis.set_major_formatter(FuncFormatter(partial(label, axis)))
            axis.set_minor_formatter(FuncFormatter(partial(label, axis)))
            axis.set_tick_params(which="minor", pad=5)  # in line with the labels of longer ticks


def check_suffix(path: Path, allowed: Iterable[str] = IMAGE_FORMATS) -> str:
    suffix, allowed = path.suffix.lower().lstrip("."), list(allowed)
    if suffix not in allowed:
        raise InputError(f"cannot write {path}: its name must end in .{', .'.join(allowed)}")
    return suffix


def save_figure(figure: Any, path: str | Path) -> None:
    """Write PNG, PDF or SVG atomically, as the name says."""
    kind = check_suffix(Path(path))
    undated = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}[kind]
    with replacing(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=150, metadata=undated)


def save_rows(rows: list[Mapping[str, Any]] | list[dict[str, Any]], path: str | Path) -> None:
    """Write a figure's numbers as CSV, atomically."""
    columns = list(dict.fromkeys(key for row in rows for key in row))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
