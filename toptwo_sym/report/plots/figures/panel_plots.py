"""Draws one panel."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..style import BLACK, BLUE, ESTIMATOR_STYLES, GREEN, GREY, VERMILION, axes_or_new
from .panels import Curve, CurvePanel, HeatMap, Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

BAND = 1.96
"""The half-width of a band in standard errors: pointwise 95%."""

_STYLES: dict[str, dict[str, Any]] = {
    **ESTIMATOR_STYLES,
    "iid": {"label": "independence", "color": GREY, "linestyle": ":"},
    "linear": {"label": "linear", "color": BLUE, "linestyle": "-"},
    "power": {"label": "power", "color": GREEN, "linestyle": "-."},
    "kink": {"label": "kink", "color": VERMILION, "linestyle": "--"},
    "bootstrap": {"label": "circular bootstrap", "color": BLACK, "linestyle": (0, (2, 2))},
}
_PLAIN: dict[str, Any] = {"color": BLACK, "linestyle": "-"}
_POINTS = dict(zip(ESTIMATOR_STYLES, "sD^ovP<>", strict=False))
_FAMILY_MARKS = {"linear": "s", "power": "^", "kink": "D"}
_SOURCES: dict[str, dict[str, Any]] = {
    "printed": {"label": "following the printed formula", "marker": "x", "linewidth": 0.8},
    "crossing": {"label": "crossing, derived", "marker": "o", "ms": 9, "mfc": "none"},
    "printed-crossing": {"label": "crossing, as printed", "marker": "x", "ms": 7},
}
_AXES = {
    "eta": "η",
    "rho0": "ρ₀",
    "alpha": "α",
    "tau_bar": r"$\bar\tau$",
    "r": "block size r",
    "k": "number of blocks k",
}
_MOST_POINTS = 20  # beyond this a simulated curve is a line without markers


def plot_panel(panel: Panel, ax: "Axes | None" = None, legend: bool = True) -> "Axes":
    """Draw a panel of `figure_panels`, on `ax` or in a new figure.

    Args:
        panel: the panel.
        ax: the Matplotlib axes to draw on; a new figure by default.
        legend: whether to draw its legend.
    """
    ax = axes_or_new(ax)
    if isinstance(panel, HeatMap):
        _plot_heat_map(panel, ax)
        if legend:
            add_colour_bar(ax, ax=ax)
    else:
        _plot_curves(panel, ax)
        if legend and (handles := legend_handles([panel])):
            ax.legend(handles=handles, frameon=False, fontsize="small", handlelength=3.5)
    return ax


def _style(curve: Curve, panel: CurvePanel) -> dict[str, Any]:
    """The estimator sets colour and line; the source and the family of ρ set the markers."""
    style = {"linewidth": 1.6, "ms": 4.5, **_STYLES.get(curve.name, _PLAIN)}
    if curve.source.endswith("crossing"):
        return _SOURCES[curve.source] | {"color": BLACK, "linestyle": "none", "zorder": 3}
    if curve.source == "printed":
        return style | _SOURCES["printed"] | {"markevery": (0.04 * ("sliding" in curve.name), 0.08)}
    if curve.family:
        start = 4 + 4 * list(_FAMILY_MARKS).index(curve.family)
        return style | {"marker": _FAMILY_MARKS[curve.family], "markevery": (start, 12), "mfc": "w"}
    if curve.source == "simulated" and len(curve.x) <= _MOST_POINTS:
        beside_theory = any(other.source == "derived" for other in panel.curves)
        style |= {"marker": _POINTS[curve.name], "ms": 4}
        return style | ({"linestyle": "none"} if beside_theory else {})
    return style


def _plot_curves(panel: CurvePanel, ax: "Axes") -> None:
    for curve in panel.curves:
        style = _style(curve, panel)
        if curve.source == "histogram":
            ax.step(curve.x, curve.y, where="mid", color=style["color"], linewidth=0.7, alpha=0.7)
            continue
        ax.plot(curve.x, curve.y, **style)
        if curve.standard_error is not None:
            reach = BAND * curve.standard_error
            shade = {"color": style["color"], "alpha": 0.14, "linewidth": 0}
            ax.fill_between(curve.x, curve.y - reach, curve.y + reach, **shade)
    ax.set(xlabel=_AXES.get(panel.axis, panel.axis), ylabel=panel.quantity)
    ax.set_title(", ".join(map(_spell, panel.setting.items())), fontsize="medium")
    if panel.log_x:
        ax.set_xscale("log")
        _label_logarithmic(ax.xaxis, (1, 2.5, 5) if panel.axis == "k" else (1, 2, 5))
    if panel.log_y:
        ax.set_yscale("log")
        least = min(np.nanmin(curve.y) for curve in panel.curves)
        ax.set_ylim(bottom=max(ax.get_ylim()[0], least / 3))  # a band may reach zero
        _label_logarithmic(ax.yaxis, (1, 2, 5))
    _add_remarks(panel, ax)


def _add_remarks(panel: CurvePanel, ax: "Axes") -> None:
    """Write them in room that is made above the curves."""
    lines = panel.remark.splitlines()
    for curve in panel.off_scale:
        low, high = (_number(float(f"{end:.2g}")) for end in (curve.y.min(), curve.y.max()))
        lines += [f"{_STYLES[curve.name]['label']}, not drawn:", f"{low} to {high}"]
    if lines:
        scale = ax.yaxis.get_transform()
        bottom, top = scale.transform(ax.get_ylim())
        ax.set_ylim(*scale.inverted().transform([bottom, top + 0.09 * len(lines) * (top - bottom)]))
        ax.text(0.03, 0.99, "\n".join(lines), transform=ax.transAxes, va="top", size="small")


def _label_logarithmic(axis: Any, multiples: tuple[float, ...]) -> None:
    """Label the powers of ten, and these multiples of them where there is room."""
    from matplotlib import ticker

    low, high = axis.get_view_interval()
    axis.set_major_locator(ticker.LogLocator(subs=multiples if high < 300 * low else (1,)))
    axis.set_major_formatter(lambda value, _: _number(value))
    axis.set_minor_formatter(ticker.NullFormatter())


def _number(value: float) -> str:
    digits, _, power = f"{value:,g}".partition("e")
    if not power:
        return digits
    return "$" + ("" if digits == "1" else rf"{digits}{{\times}}") + f"10^{{{int(power)}}}$"


def _spell(setting: tuple[str, Any]) -> str:
    name, value = setting
    if name == "model":
        family, _, beta = value.partition(":")
        return f"{family.upper()}({beta})" if beta else "iid"
    if isinstance(value, str):
        return f"{value} blocks" if name == "blocks" else value
    return f"{name if len(name) == 1 else _AXES[name]} = {value:,g}"


def legend_handles(panels: Iterable[CurvePanel]) -> list["Line2D"]:
    """An entry for each estimator, then one for each kind of marker."""
    from matplotlib.lines import Line2D

    named: dict[str, dict[str, Any]] = {}
    marks: dict[str, dict[str, Any]] = {}
    for panel in panels:
        for curve in panel.curves:
            style = _style(curve, panel)
            style.pop("markevery", None)
            if curve.source in _SOURCES:
                line = "-" if curve.source == "printed" else "none"
                marks[curve.source] = style | {"color": BLACK, "linestyle": line}
            elif curve.family:
                mark = {"label": f"{curve.family} ρ", "color": BLACK, "linestyle": "none"}
                marks[curve.family] = style | mark
                named[curve.name] = _STYLES[curve.name]
            elif curve.name in _STYLES:
                named[curve.name] = named.get(curve.name, {}) | style
    return [Line2D([], [], **style) for style in (*named.values(), *marks.values())]


def _plot_heat_map(panel: HeatMap, ax: "Axes") -> None:
    from matplotlib.colors import LogNorm

    columns, rows = range(len(panel.blocks)), range(len(panel.block_sizes))
    ax.pcolormesh(columns, rows, panel.ratio, cmap="RdBu_r", norm=LogNorm(1 / 3, 3))
    unclear = np.nonzero(abs(panel.ratio - 1) <= BAND * panel.standard_error)
    ax.plot(*unclear[::-1], ".", color=BLACK, ms=4)
    ax.set_xticks(columns, map(str, panel.blocks), fontsize="small")
    ax.set_yticks(rows, map(str, panel.block_sizes), fontsize="small")
    ax.set(xlabel=_AXES["k"], ylabel=_AXES["r"])
    ax.grid(False)
    names = (_STYLES[name]["label"] for name in (panel.estimator, panel.against))
    ax.set_title("\n÷ ".join(names), fontsize="medium")


def add_colour_bar(heat_map: "Axes", **placement: Any) -> None:
    """The scale that all heat maps share."""
    bar = heat_map.figure.colorbar(
        heat_map.collections[0], extend="both", label="ratio of the MSEs", **placement
    )
    bar.set_ticks(
        [1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 3], labels=["1/3", "1/2", "2/3", "1", "1.5", "2", "3"]
    )
    bar.minorticks_off()
