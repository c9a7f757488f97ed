"""The plots of a station's analysis: the GEV answer and its checks, then the Fréchet fits'."""

from typing import TYPE_CHECKING

import numpy as np

from ...analysis import Analysis
from ...analysis.diagnostics import quantiles
from ...errors import choose
from .gev_checks import add_levels, plot_gev_quantiles, plot_levels_by_top
from .return_levels import compress_heavy_tail, marked, plot_gev_levels, plot_return_levels, titled
from .style import BLUE, ESTIMATOR_STYLES, GREY, ORANGE, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_STATISTICS = {"largest": (BLUE, "o"), "second_largest": (ORANGE, "v")}


def plot_station(
    result: Analysis, period: float = 100, event: float | None = None, level: float = 0.95
) -> "Figure":
    """The GEV answer and its checks, above the Fréchet fits unless the record rejects them.

    Where they are all that could be fitted, they are drawn even then, and marked.

    Args:
        result: a result of `analyse`.
        period: the return period: years, or blocks without dates.
        event: a value whose return period is marked.
        level: the confidence level of the intervals.
    """
    from matplotlib.figure import Figure

    rejected = result.frechet_test and result.frechet_test.rejected
    frechet = bool(result.fits) and not (rejected and result.gev)
    leading = [1.4, 1] if result.gev else []
    heights = leading + [1] * (3 if frechet else 1)
    figure = Figure(figsize=(10.4, 3.3 * sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    row = len(leading)
    over_time = plot_top_two(result, figure.add_subplot(grid[row, 0] if frechet else grid[row, :]))
    if frechet:
        plot_return_levels(result, period, event, level, figure.add_subplot(grid[row, 1]))
        for column, statistic in enumerate(_STATISTICS):
            plot_quantiles(result, statistic, figure.add_subplot(grid[row + 1, column]))
        for column, statistic in enumerate(("shape", "return_level")):
            plot_block_sizes(result, statistic, period, figure.add_subplot(grid[row + 2, column]))
    if result.gev:
        add_levels(over_time, result, period)
        by_top = result.samples.blocks.size > 1
        plot_gev_quantiles(result, period, figure.add_subplot(grid[1, 0] if by_top else grid[1, :]))
        if by_top:
            plot_levels_by_top(result, period, level, figure.add_subplot(grid[1, 1]))
        plot_gev_levels(result, period, event, level, figure.add_subplot(grid[0, :]))
    return figure


def plot_top_two(result: Analysis, ax: "Axes | None" = None) -> "Axes":
    """The left panel of Figure 7.1.

    Args:
        result: a result of `analyse`.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    ax, sample = axes_or_new(ax), result.top_two.dropna(axis=1, how="all")
    ax.vlines(sample.index, sample.min(axis=1), sample.max(axis=1), color=GREY, linewidth=0.5)
    for name, (colour, marker) in zip(sample, _STATISTICS.values(), strict=False):
        ax.plot(sample[name], marker, color=colour, markersize=3, label=name.replace("_", " "))
    ax.set_xlabel(sample.index.name)
    ax.locator_params("x", integer=True)
    ax.margins(y=0.2)
    if sample.min(axis=None) >= 0:
        ax.set_ylim(bottom=max(ax.get_ylim()[0], 0))
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="upper left")
    names = ("Minima", "Lowest two") if result.minima else ("Maxima", "Top two")
    title = f"{names[sample.shape[1] - 1]} of {len(sample):,} {result.samples.blocks.description}"
    return titled(ax, title, result)


def plot_quantiles(
    result: Analysis, statistic: str = "largest", ax: "Axes | None" = None
) -> "Axes":
    """A Q-Q plot of the `largest` or the `second_largest` values against the botw fit.

    Args:
        result: a result of `analyse`.
        statistic: `largest` or `second_largest`.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    colour, marker = _STATISTICS[choose("order statistic", statistic, _STATISTICS)]
    law = result.frechet_fit("botw")
    ax, observed = axes_or_new(ax), np.sort(result.top_two[statistic])
    rho0 = 0 if statistic == "largest" else result.rho0
    fitted = quantiles(law, len(observed), rho0)
    ax.plot(fitted, fitted, color=GREY, linewidth=0.8)
    ax.plot(fitted, observed, marker, color=colour, markersize=3)
    ax.set_xlabel("quantile of the botw fit")
    ax.locator_params(nbins=6)
    compress_heavy_tail(ax, 1 / law.shape, law.scale, "xy")
    title = f"Q-Q plot of the {statistic.replace('_', ' ')} values"
    return marked(titled(ax, title, result), result)


def plot_block_sizes(
    result: Analysis, statistic: str = "shape", period: float = 100, ax: "Axes | None" = None
) -> "Axes":
    """Each estimator's `shape` or `return_level` against the block size.

    Args:
        result: a result of `analyse`.
        statistic: `shape` or `return_level`.
        period: the return period: years, or blocks without dates.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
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
        return marked(titled(ax, "Shape against block size"), result)
    if table[statistic].max() > 5 * table[statistic].min():
        ax.set_yscale("log", subs=[2, 5])
        for set_formatter in (ax.yaxis.set_major_formatter, ax.yaxis.set_minor_formatter):
            set_formatter("{x:.8g}")
    title = f"{period:g}-{result.period_unit[:-1]} level against block size"
    return marked(titled(ax, title, result), result)
