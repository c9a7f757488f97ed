"""Checks of the leading GEV fit: its quantiles, its level against m, and its levels over time."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...analysis import Analysis
from ...analysis.trend import TrendLevels
from ...errors import InputError
from ...estimate.gev.choice import deepest_top
from .return_levels import (
    HEAVY_XI,
    compress_heavy_tail,
    leading_fit,
    level_name,
    ordered_extremes,
    titled,
)
from .style import BLACK, BLUE, GREEN, GREY, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_gev_quantiles(result: Analysis, period: float = 100, ax: "Axes | None" = None) -> "Axes":
    """A Q-Q plot of the blocks' extremes against the GEV fit that leads for this period.

    Args:
        result: a result of `analyse`.
        period: the return period: years, or blocks without dates.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    gev, ax = leading_fit(result, period), axes_or_new(ax)
    observed, name = ordered_extremes(result, gev)
    shares = np.arange(1, len(observed) + 1) / (len(observed) + 1)
    fitted = result.samples.sign * gev.fit.quantile(shares)
    ax.plot(fitted, fitted, color=GREY, linewidth=0.8)
    ax.plot(fitted, observed, "o", color=BLUE, markersize=3)
    ax.set_xlabel("quantile of the GEV fit")
    ax.locator_params(nbins=6)
    compress_heavy_tail(ax, gev.xi, gev.scale, "xy")
    return titled(ax, f"Q-Q plot of the {name}", result)


def plot_levels_by_top(
    result: Analysis, period: float = 100, level: float = 0.95, ax: "Axes | None" = None
) -> "Axes":
    """The level and its interval for each m. A drift with m says that the larger m are biased.

    Args:
        result: a result of `analyse`.
        period: the return period: years, or blocks without dates.
        level: the confidence level of the intervals.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    gev, ax = leading_fit(result, period), axes_or_new(ax)
    levels, limits = {}, {}
    for top in range(1, max(deepest_top(gev.fit.sample)[0], gev.top) + 1):
        other = gev if top == gev.top else replace(gev, asked_top=top)
        with suppress(InputError):
            levels[top] = other.return_level(period)
            if result.interval:
                limits[top] = other.conf_int(period, level)
    ax.plot(list(levels), list(levels.values()), "o-", color=GREEN, markersize=3)
    chosen, label = levels[gev.top], f"m = {gev.top}"
    ax.plot(gev.top, chosen, "D", color=GREEN, markeredgecolor=BLACK, markersize=6, label=label)
    compress_heavy_tail(ax, gev.xi, gev.scale)
    if limits:
        ends = np.array(list(limits.values()))
        drawn = np.append(ends[np.isfinite(ends)], list(levels.values()))
        low, high = ends.clip(drawn.min(), drawn.max()).T
        ax.vlines(list(limits), low, high, GREEN, alpha=0.5, label=f"{100 * level:g}% interval")
        for side, marker in enumerate("v^"):  # a limit that the record does not bound
            endless = np.isinf(ends[:, side])
            ax.plot(np.array(list(limits))[endless], (low, high)[side][endless], marker, c=GREEN)
    ax.set(xticks=list(levels), xlabel="m, the values fitted of each block")
    ax.margins(y=0.18)
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="upper right")
    return titled(ax, f"{level_name(result, period)} against m", result)


def add_levels(ax: "Axes", result: Analysis, period: float) -> None:
    """To the extremes over time, add the fit's median and its level, with the trend if any."""
    gev, blocks = leading_fit(result, period), result.top_two.index
    line = gev.line if isinstance(gev, TrendLevels) else np.zeros(len(blocks))
    median = result.samples.sign * gev.fit.quantile(0.5)
    name = f"{period:g}-{result.period_unit[:-1]} {'low' if result.minima else 'level'}"
    for height, style, label in ((median, "-", "median"), (gev.return_level(period), "--", name)):
        ax.plot(blocks, np.maximum(height + line, gev.floor), style, color=GREEN, label=label)
    ax.margins(y=0.3)
    ax.autoscale(axis="y")
    compress_heavy_tail(ax, gev.xi, gev.scale)
    if gev.xi <= HEAVY_XI:
        ax.set_ylim(bottom=max(ax.get_ylim()[0], gev.floor))
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="upper left")
