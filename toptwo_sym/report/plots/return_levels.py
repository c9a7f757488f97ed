"""Return levels against the period, with their band and the observed extremes."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ...analysis import Analysis, GevLevels
from ...analysis.formatting import number, p_value
from ...analysis.trend import TrendLevels
from ...arrays import Floats
from ...errors import InputError
from .style import BLACK, BLUE, GREEN, PURPLE, VERMILION, axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Limits = dict[float, tuple[float, float]]  # by period

BAND_STEP = 3  # among the periods of the curve, since each limit costs a search
HEAVY_XI = 0.5  # above it, a linear axis flattens all but the longest periods


def plot_gev_levels(
    result: Analysis,
    period: float = 100,
    event: float | None = None,
    level: float = 0.95,
    ax: "Axes | None" = None,
) -> "Axes":
    """The GEV answer, with the observed extremes at their empirical periods.

    Args:
        result: a result of `analyse`.
        period: the return period: years, or blocks without dates.
        event: a value whose return period is marked.
        level: the confidence level of the intervals.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    gev, ax = leading_fit(result, period), axes_or_new(ax)
    rarity = 0 if event is None else gev.return_period(event)
    periods, answer = _periods(result, period, rarity), gev.return_level(period)
    ax.plot(periods, gev.return_level(periods), color=GREEN, label=f"GEV, ξ = {gev.xi:.2f}")
    _observed(ax, result, periods, event, rarity, gev)
    compress_heavy_tail(ax, gev.xi, gev.scale)
    like, name = max(abs(answer), gev.scale), level_name(result, period)
    title = f"{name}: {number(answer, like)} {result.record.unit}".strip()
    knots = np.union1d(periods[::BAND_STEP], [period])
    limits = _limits(gev, knots, level) if result.interval else {}
    if period in limits:  # otherwise the summary says why there is no interval
        _band(ax, limits, period, f"{100 * level:g}% interval")
        title += f" ({' to '.join(number(limit, like) for limit in limits[period])})"
    ax.plot(period, answer, "D", color=GREEN, markeredgecolor=BLACK, markersize=5, label=name)
    _finish(ax, result)
    return titled(ax, f"{title}, by a GEV fit with m = {gev.top}", result, "large")


def plot_return_levels(
    result: Analysis,
    period: float = 100,
    event: float | None = None,
    level: float = 0.95,
    ax: "Axes | None" = None,
) -> "Axes":
    """The right panel of Figure 7.1, with the observed maxima at their empirical periods.

    Args:
        result: a result of `analyse`.
        period: the return period: years, or blocks without dates.
        event: a value whose return period is marked.
        level: the confidence level of the intervals.
        ax: the Matplotlib axes to draw on; a new figure by default.
    """
    ax, rarity = axes_or_new(ax), result.return_period(event) if event else 0
    periods = _periods(result, period, rarity)
    ax.plot(periods, result.return_level(periods), color=PURPLE, label="botw")
    _observed(ax, result, periods, event, rarity)
    law = result.frechet_fit("botw")
    compress_heavy_tail(ax, 1 / law.shape, law.scale)
    if result.bootstraps:
        band, label = result.band(periods, level=level), f"{100 * level:g}% bootstrap region"
        ax.fill_between(periods, *band, color=PURPLE, alpha=0.2, linewidth=0, label=label)
    _finish(ax, result)
    return marked(titled(ax, "Return levels of botw", result), result)


def leading_fit(result: Analysis, period: float) -> GevLevels:
    if not result.gev:
        raise InputError(f"the GEV law cannot be fitted: {result.gev_failure}")
    return result.gev.aimed_at(period)


def level_name(result: Analysis, period: float) -> str:
    name = f"{period:g}-{result.period_unit[:-1]} {'low' if result.minima else 'level'}"
    name += f" of {result.duration_name}" if result.duration_name else ""
    return f"{name} in {result.gev.when}" if isinstance(result.gev, TrendLevels) else name


def ordered_extremes(result: Analysis, gev: GevLevels | None) -> tuple[Floats, str]:
    """The blocks' extremes, mildest first, and their name. A trend moves them to its year."""
    sign, name = result.samples.sign, "minima" if result.minima else "maxima"
    largest = result.samples.observed.largest
    if isinstance(gev, TrendLevels):
        return sign * np.sort(largest - sign * gev.line), f"{name}, moved to {gev.when}"
    return sign * np.sort(largest), f"observed {name}"


def compress_heavy_tail(ax: "Axes", xi: float, scale: float, axes: str = "y") -> None:
    """For ξ above 1/2, a logarithmic axis; linear near zero if the values drawn reach it."""
    if xi <= HEAVY_XI:
        return
    for name in axes:
        axis, set_scale = getattr(ax, f"{name}axis"), getattr(ax, f"set_{name}scale")
        low, high = axis.get_data_interval()
        if low > 0:
            set_scale("log", subs=[2, 5])
        else:
            set_scale("symlog", linthresh=10 ** np.ceil(np.log10(scale)), subs=[2, 5])
        axis.set_major_formatter("{x:,.8g}")
        roomy = 0 < high < low * (300 if name == "y" else 20)
        axis.set_minor_formatter("{x:,.8g}" if roomy else "")


def titled(ax: "Axes", title: str, result: Analysis | None = None, size: str = "medium") -> "Axes":
    ax.set_title(title, fontsize=size, parse_math=False)
    if result:
        name = "".join(filter(str.isprintable, result.record.name[:30])) or "value"
        unit = result.record.unit
        ax.set_ylabel(f"{name} ({unit})" if unit else name, parse_math=False)
    return ax


def marked(ax: "Axes", result: Analysis) -> "Axes":
    """Say on a panel of the Fréchet model if the record rejects it."""
    if (test := result.frechet_test) and test.rejected:
        title = f"{ax.get_title()}\nFréchet model rejected, {p_value(test.p_value)}"
        ax.set_title(title, fontsize="medium", color=VERMILION)
    return ax


def _empirical_periods(result: Analysis) -> Floats:
    count = int(result.samples.kept.sum())
    below = np.arange(1, count + 1) / (count + 1)
    return 1 / (1 - below ** (result.samples.blocks.per_year or 1))


def _periods(result: Analysis, period: float, rarity: float) -> Floats:
    reach = min(2 * rarity, 1e5) if np.isfinite(rarity) else 0
    longest = max(500, 2 * period, _empirical_periods(result)[-1], reach)
    return 1 + np.geomspace(min(1.1, period) - 1, min(longest, 1e9) - 1, 27 * BAND_STEP + 1)


def _observed(
    ax: "Axes",
    result: Analysis,
    periods: Floats,
    event: float | None,
    rarity: float,
    gev: GevLevels | None = None,
) -> None:
    observed, (extremes, label) = _empirical_periods(result), ordered_extremes(result, gev)
    shown = observed >= periods[0]
    ax.plot(observed[shown], extremes[shown], "o", color=BLUE, markersize=3, label=label)
    if event is not None and periods[0] <= rarity <= periods[-1]:
        label = f"{event:g}: once in {rarity:,.{int(rarity < 10)}f} {result.period_unit}"
        ax.plot(rarity, event, "*", color=BLACK, markersize=9, label=label)


def _limits(gev: GevLevels, periods: Floats, level: float) -> Limits:
    limits = {}
    for period in periods.tolist():
        with suppress(InputError):
            limits[period] = gev.conf_int(period, level)
    return limits


def _band(ax: "Axes", limits: Limits, period: float, label: str) -> None:
    """A band that flares at long periods may leave the frame, but not at the period asked for."""
    periods, band = list(limits), np.transpose(list(limits.values()))
    scale = ax.yaxis.get_transform()
    least = 0 if ax.get_yscale() == "log" else -np.inf
    low, high = scale.transform(ax.get_ylim())
    ends = [low, high, *scale.transform([it for it in limits[period] if least < it < np.inf])]
    reach = 0.6 * (high - low)
    widest = [min(ends) - reach, max(ends) + reach]
    band = band.clip(*scale.inverted().transform(np.add(widest, [-reach, reach])))
    ax.fill_between(periods, *band, color=GREEN, alpha=0.2, linewidth=0, label=label)
    ax.set_ylim(*np.clip(ax.get_ylim(), *scale.inverted().transform(widest)))


def _finish(ax: "Axes", result: Analysis) -> None:
    ax.set(xscale="log", xlabel=f"return period ({result.period_unit})")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.legend(frameon=False, fontsize="small", loc="upper right" if result.minima else "upper left")
