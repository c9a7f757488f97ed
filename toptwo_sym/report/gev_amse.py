"""The AMSE curves of the GEV fit, as a plot, as text and as JSON."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..theory.mse.gev import BLOCKS, GevCurves
from ..theory.mse.gev_moments import VALUES_PER_RANK
from ..theory.printing import to_text
from .minima import least_heading, least_line
from .style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_gev_amse"]
__dir__ = __all__.copy

_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY, "#882255", "#999933")
_LINES = {"disjoint": (0, (2, 1.5)), "sliding": "-"}
_AXES = {"n": "series length n", "r": "block size r", "k": "number of blocks k"}
_BEST: dict[str, Any] = {
    "linestyle": "",
    "marker": "v",
    "markersize": 8,
    "markeredgecolor": "white",
}


def _target(curves: GevCurves) -> str:
    name, period, year = curves.target
    if name == "return-level":
        return f"the {period:g}-{'year' if year else 'block'} level, in scale units"
    return "ξ" if name == "shape" else "the relative scale"


def plot_gev_amse(curves: GevCurves, ax: "Axes | None" = None) -> "Axes":
    """Draw the AMSE for each m and kind of blocks, and mark the best point of each kind."""
    ax, along = axes_or_new(ax), curves.design[curves.axis]
    drawn = {key: curve for key, curve in curves.curves.items() if curve.least}
    colours = dict(zip(sorted({top for top, _ in drawn}), _COLOURS, strict=False))
    for (top, blocks), curve in drawn.items():
        style: dict[str, Any] = {"color": colours[top], "linestyle": _LINES[blocks]}
        style["marker"] = "s" if np.isfinite(curve.amse).sum() < 8 else ""
        style["label"] = f"m = {top}" if blocks == "sliding" else None
        ax.plot(np.sort(along), curve.amse[along.argsort()], **style)
    for blocks in BLOCKS:
        ax.plot([], [], color=GREY, linestyle=_LINES[blocks], label=blocks)
        top, point = curves.best(blocks)
        ax.plot(point.at, point.amse, color=colours[top], zorder=3, **_BEST)
    ax.plot([], [], color=GREY, label="least of its kind", **_BEST)
    ax.set(xlabel=_AXES[curves.axis], ylabel=f"AMSE of {_target(curves)}")
    ax.set(xscale="log", yscale="log")
    fixed = (f"{key} = {it[0]:.10g}" for key, it in curves.design.items() if np.allclose(it, it[0]))
    ax.set_title(", ".join((f"GEV fit, iid {curves.tail.name[:30]}", *fixed)), fontsize="medium")
    ax.legend(frameon=False, fontsize="small", ncols=1 + (len(colours) > 5))
    return ax


def gev_minima_json(curves: GevCurves) -> dict[str, Any]:
    """The tail, the lowest point of each curve, and the best m for each kind of blocks."""
    tail, best = curves.tail, {blocks: curves.best(blocks) for blocks in BLOCKS}
    return {
        "family": "gev",
        "tail": {"name": tail.name, "xi": float(tail.xi), "tau_bar": float(tail.tau_bar)},
        "least": {
            f"top-{top}-{blocks}": it.least._asdict() if it.least else None
            for (top, blocks), it in curves.curves.items()
        },
        "best": {blocks: {"top": top, **it._asdict()} for blocks, (top, it) in best.items()},
    }


def gev_minima_text(curves: GevCurves) -> str:
    tail = curves.tail
    rate = f"A(r) = {to_text(tail.rate)}" if tail.tau_bar else "A(r) falls slower than any power"
    lines = [
        f"GEV fit to iid {tail.name}: ξ = {to_text(tail.xi)}, {rate}",
        f"AMSE of {_target(curves)}, where r >= {VALUES_PER_RANK}m",
        least_heading(curves.axis, len(curves.design[curves.axis])),
    ]
    for (top, blocks), curve in curves.curves.items():
        name = f"top-{top}-{blocks}"
        lines.append(
            least_line(name, curve.least) if curve.least else f"{name:<18}  r is too small"
        )
    for blocks in BLOCKS:
        top, point = curves.best(blocks)
        lines.append(f"best for {blocks} blocks: m = {top} at {curves.axis} = {point.at:.15g}")
    if (
        curves.target.name == "return-level"
        and not curves.target.year
        and np.ptp(curves.design["r"])
    ):
        lines.append("Each r has its own level here; --year 365 compares them on the same one.")
    if tail.tau_bar < 1:
        lines.append(
            "A(r) falls slowly, so in short blocks the true MSE can differ twofold or more."
        )
    return "\n".join(lines)
