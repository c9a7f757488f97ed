"""The AMSE plots: of the Fréchet fit, also with ρ₀ estimated, and of the GEV fit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...theory import AmseCurves, ComputedCurve
from ...theory.mse.estimated_rho0 import SMALLEST_TRUSTED
from ...theory.mse.gev import BLOCKS, GevCurves
from .style import (
    BLACK,
    BLUE,
    ESTIMATOR_STYLES,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    axes_or_new,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_SYMBOLS = {"n": "n", "r": "r", "k": "k", "alpha": "α", "c": "c", "tau_bar": r"$\bar\tau$"}
_AXES = {"n": "series length", "r": "block size", "k": "number of blocks", "alpha": "shape"}
_OPTIMUM, _FINITE = "optimal block size", "with the exact bias"
_BOUND = "optimal, on a bound of 2 ≤ r ≤ n/2"
_MARKS: dict[str, dict[str, Any]] = {
    _OPTIMUM: {
        "linestyle": "",
        "marker": "v",
        "markeredgecolor": "white",
        "markersize": 8,
        "zorder": 3,
    },
    _BOUND: {"linestyle": "", "marker": "D", "markeredgecolor": "white", "zorder": 3},
    _FINITE: {"linestyle": "", "marker": "o", "markerfacecolor": "none", "markersize": 4},
}
_LOOK: dict[str, Any] = {"linewidth": 0.9, "marker": "D", "markersize": 3.5}
_FAINT: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.3}
_TOP_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY, "#882255", "#999933")
_BLOCK_LINES = {"disjoint": (0, (2, 1.5)), "sliding": "-"}


def _axis_label(axis: str) -> str:
    return f"{_AXES.get(axis, '')} {_SYMBOLS[axis]}".strip()


def describe_setting(curves: AmseCurves) -> str:
    """The model, and all that stays fixed along the curves."""
    model = curves.model
    fixed = {key: it[0] for key, it in curves.design.items() if (it == it[0]).all()}
    fixed |= {
        key: it for key, it in model.settings.items() if key in _SYMBOLS and key != curves.axis
    }
    values = (
        f"{_SYMBOLS[key]} = {float(value):.{10 if key in curves.design else 4}g}"
        for key, value in fixed.items()
    )
    return ", ".join((model.name, *values))


def plot_amse(
    curves: AmseCurves, ax: "Axes | None" = None, noise: Sequence[dict[str, Any]] = ()
) -> "Axes":
    """Draw each estimator's AMSE, with its optimum and exact bias where `curves` has them.

    `noise` is from `study.noisy_amse`.
    """
    ax, along = axes_or_new(ax), curves.design[curves.axis]
    extras = set()
    for name, curve in curves.curves.items():
        style = ESTIMATOR_STYLES[name]
        ax.plot(along, curve.amse, marker="s" if len(along) < 8 else None, **style)
        if curve.finite_amse is not None:
            extras.add(_FINITE)
            ax.plot(
                along,
                curve.finite_amse,
                color=style["color"],
                markevery=0.05 if len(along) > 20 else 1,
                **_MARKS[_FINITE],
            )
        if curve.optimum and along.min() <= curve.optimum[0] <= along.max():
            extras.add(mark := _BOUND if curve.optimum_bound else _OPTIMUM)
            ax.plot(*curve.optimum, color=style["color"], **_MARKS[mark])
    for label in sorted(extras):
        ax.plot([], [], color=GREY, label=label, **_MARKS[label])
    if noise:
        place, values = ([row[key] for row in noise] for key in (curves.axis, "amse"))
        errors = [
            2 * row["variance"] * row["variance_ratio_se"] / row["variance_ratio"] for row in noise
        ]
        ax.errorbar(
            place,
            values,
            errors,
            fmt="x",
            color=BLACK,
            label="top-two, sliding, simulated noise of ρ̂₀",
            zorder=4,
        )
    target = f"log return level, T = {curves.period:g}" if curves.period else curves.target
    ax.set(
        xlabel=_axis_label(curves.axis),
        ylabel=f"AMSE of the {target}",
        xscale="log" if curves.axis in ("n", "r", "k") else "linear",
        yscale="log",
    )
    ax.set_title(describe_setting(curves), fontsize="medium")
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax


def add_computed(ax: "Axes", computed: Sequence[ComputedCurve]) -> "Axes":
    """Add the curves of `theory.computed_curves` to the axes of `plot_amse`."""
    for curve in computed:
        along, colour = curve.design[curve.axis], ESTIMATOR_STYLES[curve.estimator]["color"]
        trusted = curve.rho0_block_size >= SMALLEST_TRUSTED
        every = 0.06 if trusted.sum() > 20 else 1
        ax.plot(along[trusted], curve.amse[trusted], color=colour, markevery=every, **_LOOK)
        if not trusted.all():
            ax.plot(along, curve.amse, color=colour, **_FAINT)
    for curve in computed[:1]:
        ax.plot([], [], color=GREY, label=f"ρ₀ estimated, {curve.rule}", **_LOOK)
        if (curve.rho0_block_size < SMALLEST_TRUSTED).any():
            ax.plot([], [], color=GREY, label=f"r′ < {SMALLEST_TRUSTED}: a rough guide", **_FAINT)
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    return ax


def plot_gev_amse(curves: GevCurves, ax: "Axes | None" = None) -> "Axes":
    """Draw the AMSE for each m and kind of blocks, and mark the best point of each kind."""
    ax, along = axes_or_new(ax), curves.design[curves.axis]
    drawn = {key: curve for key, curve in curves.curves.items() if curve.least}
    colours = dict(zip(sorted({top for top, _ in drawn}), _TOP_COLOURS, strict=False))
    for (top, blocks), curve in drawn.items():
        style: dict[str, Any] = {"color": colours[top], "linestyle": _BLOCK_LINES[blocks]}
        style["marker"] = "s" if np.isfinite(curve.amse).sum() < 8 else ""
        style["label"] = f"m = {top}" if blocks == "sliding" else None
        ax.plot(np.sort(along), curve.amse[along.argsort()], **style)
    for blocks in BLOCKS:
        ax.plot([], [], color=GREY, linestyle=_BLOCK_LINES[blocks], label=blocks)
        top, point = curves.best(blocks)
        ax.plot(point.at, point.amse, color=colours[top], **_MARKS[_OPTIMUM])
    ax.plot([], [], color=GREY, label="least of its kind", **_MARKS[_OPTIMUM])
    ax.set(xlabel=_axis_label(curves.axis), ylabel=f"AMSE of {curves.target.label}")
    ax.set(xscale="log", yscale="log")
    fixed = (f"{key} = {it[0]:.10g}" for key, it in curves.design.items() if np.allclose(it, it[0]))
    ax.set_title(", ".join((f"GEV fit, iid {curves.tail.name[:30]}", *fixed)), fontsize="medium")
    ax.legend(frameon=False, fontsize="small", ncols=1 + (len(colours) > 5))
    return ax
