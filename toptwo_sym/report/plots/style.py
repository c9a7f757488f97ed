"""One look for every figure, without touching Matplotlib's global state."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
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


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (4.2, 3.3), **options: Any
) -> tuple["Figure", Any]:
    """A figure with a 2-d array of axes; `size` is that of one panel, in inches."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def axes_or_new(ax: "Axes | None") -> "Axes":
    ax = ax or new_figure(size=(6.4, 4.2))[1][0, 0]
    ax.grid(alpha=0.25, linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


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
