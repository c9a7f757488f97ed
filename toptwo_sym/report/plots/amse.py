"""The AMSE plots: of the Fréchet fit, also with ρ₀ estimated, and of the GEV fit."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...errors import shorten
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
    curve_styles,
    plain_log_ticks,
    wrapped_title,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_SYMBOLS = {"n": "n", "r": "r", "k": "k", "alpha": "α", "c": "c", "tau_bar": "τ̄"}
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
_BAND: dict[str, Any] = {"linewidth": 0, "alpha": 0.25}
_FAINT: dict[str, Any] = {"linewidth": 0.9, "alpha": 0.3}
TOP_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY, "#882255", "#999933")
_BLOCK_LINES = {"disjoint": (0, (2, 1.5)), "sliding": "-"}
_ROW_POINTS = 9
_LAWS = {
    "pareto": ("Pareto", ("α",)),
    "frechet": ("Fréchet", ("α",)),
    "burr": ("Burr", ("c", "k")),
    "gpd": ("generalised Pareto", ("ξ",)),
    "student": ("Student t", ("ν",)),
    "gumbel": ("Gumbel", ()),
    **{name: (name, ()) for name in ("exponential", "normal", "lognormal")},
}


class _Optimum(NamedTuple):
    at: float
    amse: float
    colour: str
    mark: str


def _axis_label(axis: str) -> str:
    return f"{_AXES.get(axis, '')} {_SYMBOLS[axis]}".strip()


def describe_setting(curves: AmseCurves) -> str:
    """The model, and all that stays fixed along the curves."""
    fixed = (f"{key} = {it[0]:.10g}" for key, it in curves.design.items() if (it == it[0]).all())
    return f"{textwrap.shorten(curves.model.description, 200)}; {', '.join(fixed)}".rstrip("; ")


def describe_gev_fit(curves: GevCurves) -> str:
    """The fit and its data, in words."""
    name, _, text = curves.tail.name.partition(":")
    law, symbols = _LAWS.get(name.strip().lower(), (None, ()))
    if law is None:
        return f"GEV fit to independent data with F(x) = {shorten(curves.tail.name)}"
    numbers = zip(symbols, text.split(","), strict=False)
    values = (f"{symbol} = {number.strip()}" for symbol, number in numbers)
    return ", ".join((f"GEV fit to independent {law} data", *values))


def plot_amse(
    curves: AmseCurves,
    ax: "Axes | None" = None,
    noise: Sequence[dict[str, Any]] = (),
    *,
    title: str | None = None,
    size: tuple[float, float] | None = None,
) -> "Axes":
    """Draw each estimator's AMSE, with its optimum and exact bias where `curves` has them.

    `noise` is from `study.noisy_amse`. `title` is plain text, and stands above the model. `size`
    is the width and height of a new figure, in inches.

    Args:
        curves: a result of `amse_curves`.
        ax: the Matplotlib axes to draw on; a new figure by default.
        noise: simulated points to add.
        title: a title, as plain text.
        size: the width and height of a new figure, in inches.

    >>> from toptwo_sym.theory import IidModel, amse_curves
    >>> ax = plot_amse(amse_curves(IidModel(), n=1000))
    >>> ax.get_yscale()
    'log'
    """
    ax, along = axes_or_new(ax, size), curves.design[curves.axis]
    extras, optima, styles = set(), [], curve_styles(curves.curves)
    for name, curve in curves.curves.items():
        style = styles[name]
        ax.plot(along, curve.amse, marker="s" if len(along) < 8 else None, **style)
        if curve.band:
            ax.fill_between(along, *curve.band, color=style["color"], **_BAND)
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
            optima.append(_Optimum(*curve.optimum, style["color"], mark))
    for label in sorted(extras):
        ax.plot([], [], color=GREY, label=label, **_MARKS[label])
    if any(curve.band for curve in curves.curves.values()):
        ax.fill_between([], [], color=GREY, label="simulated bias ± 2 s.e.", **_BAND)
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
    if curves.year:
        target = f"log return level,\nT = {curves.period:g} years of {curves.year:g} values"
    ax.set(
        xlabel=_axis_label(curves.axis),
        ylabel=f"AMSE of the {target}",
        xscale="log" if curves.axis in ("n", "r", "k") else "linear",
        yscale="log",
    )
    plain_log_ticks(ax)
    _mark_optima(ax, optima)
    wrapped_title(ax, describe_setting(curves), title)
    _legend(ax, handlelength=3)
    return ax


def _mark_optima(ax: "Axes", optima: Sequence[_Optimum]) -> None:
    """Optima often all but coincide, so each gets a row of its own below the curves."""
    from matplotlib.transforms import offset_copy

    if not optima:
        return
    figure, (low, high) = ax.get_figure(), ax.get_ylim()
    height = 72 * ax.bbox.height / ax.figure.dpi
    share = min(_ROW_POINTS * (len(optima) + 0.5) / height, 0.5)
    ax.set_ylim(low * (low / high) ** (share / (1 - share)), high)
    left, right = ax.get_xlim()
    # Rows rise with r, so that no label on the right crosses the line down to another marker.
    for row, optimum in enumerate(sorted(optima), 1):
        rise = _ROW_POINTS * (row - 0.3)
        on_row = offset_copy(ax.get_xaxis_transform(), figure, y=rise, units="points")  # type: ignore[arg-type]
        ax.plot(optimum.at, 0, transform=on_row, color=optimum.colour, **_MARKS[optimum.mark])
        ax.plot(optimum.at, optimum.amse, ".", color=optimum.colour)
        line = {"arrowstyle": "-", "color": optimum.colour, "linewidth": 0.6, "shrinkB": 0}
        foot = {"xytext": (optimum.at, 0), "textcoords": on_row, "arrowprops": line}
        ax.annotate("", (optimum.at, optimum.amse), **foot)  # type: ignore[arg-type]
        side = -1 if optimum.at > left**0.1 * right**0.9 else 1
        ax.annotate(
            f"{optimum.at:,.0f}",
            (optimum.at, 0),
            (6 * side, 0),
            xycoords=on_row,
            textcoords="offset points",
            fontsize="x-small",
            horizontalalignment="left" if side > 0 else "right",
            verticalalignment="center",
        )


def _legend(ax: "Axes", **options: Any) -> None:
    for label in ax.legend(frameon=False, fontsize="small", **options).get_texts():
        label.set_parse_math(False)


def add_computed(ax: "Axes", computed: Sequence[ComputedCurve]) -> "Axes":
    """Add the curves of `theory.computed_curves` to the axes of `plot_amse`.

    Args:
        ax: the axes that `plot_amse` returned.
        computed: the curves to add.
    """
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
    _legend(ax, handlelength=3)
    return ax


def plot_gev_amse(
    curves: GevCurves,
    ax: "Axes | None" = None,
    *,
    title: str | None = None,
    size: tuple[float, float] | None = None,
) -> "Axes":
    """Draw the AMSE for each m and kind of blocks, and mark the best point of each kind.

    Args:
        curves: a result of `gev_amse_curves`.
        ax: the Matplotlib axes to draw on; a new figure by default.
        title: a title, as plain text.
        size: the width and height of a new figure, in inches.
    """
    ax, along = axes_or_new(ax, size), curves.design[curves.axis]
    drawn = {key: curve for key, curve in curves.curves.items() if curve.least}
    colours = dict(zip(sorted({top for top, _ in drawn}), TOP_COLOURS, strict=False))
    for (top, blocks), curve in drawn.items():
        style: dict[str, Any] = {"color": colours[top], "linestyle": _BLOCK_LINES[blocks]}
        style["marker"] = "s" if np.isfinite(curve.amse).sum() < 8 else ""
        style["label"] = f"m = {top}" if blocks == "sliding" else None
        ax.plot(np.sort(along), curve.amse[along.argsort()], **style)
    optima = []
    for blocks in BLOCKS:
        ax.plot([], [], color=GREY, linestyle=_BLOCK_LINES[blocks], label=blocks)
        top, point = curves.best(blocks)
        optima.append(_Optimum(point.at, point.amse, colours[top], _OPTIMUM))
    ax.plot([], [], color=GREY, label="least of its kind", **_MARKS[_OPTIMUM])
    ax.set(xlabel=_axis_label(curves.axis), ylabel=f"AMSE of {curves.target.label}")
    ax.set(xscale="log", yscale="log")
    fixed = (f"{key} = {it[0]:.10g}" for key, it in curves.design.items() if np.allclose(it, it[0]))
    plain_log_ticks(ax)
    _mark_optima(ax, optima)
    wrapped_title(ax, f"{describe_gev_fit(curves)}; {', '.join(fixed)}".rstrip("; "), title)
    _legend(ax, ncols=1 + (len(colours) > 5))
    return ax
