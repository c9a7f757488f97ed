"""The plots of a station's analysis: Figure 7.1, and checks of the fit."""

from typing import TYPE_CHECKING

import numpy as np

from ..analysis import Analysis
from ..analysis.diagnostics import quantiles
from ..errors import choose
from .style import BLACK, BLUE, ESTIMATOR_STYLES, GREY, ORANGE, PURPLE, axes_or_new, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = [
    "plot_block_sizes",
    "plot_quantiles",
    "plot_return_levels",
    "plot_station",
    "plot_top_two",
]
__dir__ = __all__.copy

_STATISTICS = {"largest": (BLUE, "o"), "second_largest": (ORANGE, "v")}


def plot_station(
    result: Analysis, period: float = 100, event: float | None = None, level: float = 0.95
) -> "Figure":
    """All six panels."""
    figure, axes = new_figure(3, 2, size=(5.2, 3.5))
    plot_top_two(result, axes[0, 0])
    plot_return_levels(result, period, event, level, axes[0, 1])
    plot_quantiles(result, "largest", axes[1, 0])
    plot_quantiles(result, "second_largest", axes[1, 1])
    plot_block_sizes(result, "shape", period, axes[2, 0])
    plot_block_sizes(result, "return_level", period, axes[2, 1])
    return figure


def plot_top_two(result: Analysis, ax: "Axes | None" = None) -> "Axes":
    """The left panel of Figure 7.1."""
    ax, sample = axes_or_new(ax), result.top_two
    ax.vlines(sample.index, sample["second_largest"], sample["largest"], color=GREY, linewidth=0.5)
    for name, (colour, marker) in _STATISTICS.items():
        ax.plot(sample[name], marker, color=colour, markersize=3, label=name.replace("_", " "))
    ax.set_xlabel(sample.index.name)
    ax.locator_params("x", integer=True)
    ax.margins(y=0.2)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0))
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="upper left")
    return _titled(ax, f"Top two of {len(sample):,} {result.samples.blocks.description}", result)


def plot_return_levels(
    result: Analysis,
    period: float = 100,
    event: float | None = None,
    level: float = 0.95,
    ax: "Axes | None" = None,
) -> "Axes":
    """The right panel of Figure 7.1, with the observed maxima at their empirical periods."""
    ax, maxima = axes_or_new(ax), np.sort(result.top_two["largest"])
    below = np.arange(1, len(maxima) + 1) / (len(maxima) + 1)
    observed = 1 / (1 - below ** (result.samples.blocks.per_year or 1))
    rarity = result.return_period(event) if event else 0
    longest = max(500, 2 * period, observed[-1], min(2 * rarity, 1e5))
    periods = np.geomspace(1.1, min(longest, 1e9), 80)
    ax.plot(periods, result.return_level(periods), color=PURPLE, label="botw")
    if result.bootstraps:
        band, label = result.band(periods, level=level), f"{100 * level:g}% bootstrap region"
        ax.fill_between(periods, *band, color=PURPLE, alpha=0.2, linewidth=0, label=label)
    shown = observed >= periods[0]
    ax.plot(observed[shown], maxima[shown], "o", color=BLUE, markersize=3, label="observed maxima")
    if event and periods[0] <= rarity <= periods[-1]:
        label = f"{event:g}: once in {rarity:,.{int(rarity < 10)}f} {result.period_unit}"
        ax.plot(rarity, event, "*", color=BLACK, markersize=9, label=label)
    ax.set(xscale="log", xlabel=f"return period ({result.period_unit})")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.legend(frameon=False, fontsize="small", loc="upper left")
    return _titled(ax, "Return levels", result)


def plot_quantiles(
    result: Analysis, statistic: str = "largest", ax: "Axes | None" = None
) -> "Axes":
    """A Q-Q plot of the `largest` or the `second_largest` values against the botw fit."""
    colour, marker = _STATISTICS[choose("order statistic", statistic, _STATISTICS)]
    ax, observed = axes_or_new(ax), np.sort(result.top_two[statistic])
    rho0 = 0 if statistic == "largest" else result.rho0
    fitted = quantiles(result.fits["botw"], len(observed), rho0)
    ax.axline((fitted[0], fitted[0]), slope=1, color=GREY, linewidth=0.8)
    ax.plot(fitted, observed, marker, color=colour, markersize=3)
    ax.set_xlabel("quantile of the botw fit")
    ax.locator_params(nbins=6)
    return _titled(ax, f"Q-Q plot of the {statistic.replace('_', ' ')} values", result)


def plot_block_sizes(
    result: Analysis, statistic: str = "shape", period: float = 100, ax: "Axes | None" = None
) -> "Axes":
    """Each estimator's `shape` or `return_level` against the block size."""
    choose("statistic", statistic, ("shape", "return_level"))
    ax, table = axes_or_new(ax), result.by_block_size(period)
    for name, rows in table.groupby("estimator", sort=False):
        if name != "botw" or statistic != "shape":  # its shape is that of top-two, sliding
            ax.plot(rows["block_size"], rows[statistic], marker=".", **ESTIMATOR_STYLES[name])
    ax.axvline(result.samples.blocks.size, color=GREY, linewidth=0.8)
    ax.set(xscale="log", xlabel="block size (values)")
    sizes = table["block_size"].unique()
    ax.set_xticks(sizes, map(str, sizes))
    ax.xaxis.minorticks_off()
    ax.legend(frameon=False, fontsize="small", handlelength=3)
    if statistic == "shape":
        ax.set_ylabel("shape α = 1/ξ")
        return _titled(ax, "Shape against block size")
    if table[statistic].max() > 5 * table[statistic].min():
        ax.set_yscale("log", subs=[2, 5])
        for set_formatter in (ax.yaxis.set_major_formatter, ax.yaxis.set_minor_formatter):
            set_formatter("{x:.8g}")
    return _titled(ax, f"{period:g}-{result.period_unit[:-1]} level against block size", result)


def _titled(ax: "Axes", title: str, result: Analysis | None = None) -> "Axes":
    ax.set_title(title, fontsize="medium")
    if result:
        name = "".join(filter(str.isprintable, result.record.name[:30])) or "value"
        unit = result.record.unit
        ax.set_ylabel(f"{name} ({unit})" if unit else name, parse_math=False)
    return ax
