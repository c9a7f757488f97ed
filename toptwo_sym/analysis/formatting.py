"""Numbers, lists and tables as the summary writes them."""

import math
import textwrap
from itertools import groupby
from typing import Any

WIDTH = 92
MAX_LISTED = 12

Figures = dict[str, Any]


def as_ranges(labels: list[int], dash: str = "–") -> list[str]:
    """Rising whole numbers, with neighbours joined as in 1970–1972."""
    groups = groupby(enumerate(labels), key=lambda pair: pair[1] - pair[0])
    runs = [[label for _, label in group] for _, group in groups]
    return [f"{run[0]}{dash}{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def listing(labels: list[int]) -> str:
    spans = as_ranges(labels)
    return ", ".join(spans[:MAX_LISTED] + ["…"] * (len(spans) > MAX_LISTED))


def level_name(figures: Figures) -> str:
    kind = "low" if figures["minima"] else "level"
    means = f" of {figures['duration_name']}" if figures.get("duration_name") else ""
    when = figures.get("trend", {}).get("when")
    name = f"{figures['period']:g}-{figures['period_unit'][:-1]} {kind}{means}"
    return f"{name} in {when}" if when else name


def excludes(interval: list[float | None] | None, value: float | None) -> bool:
    """Whether a value lies outside an interval, in which None is no limit."""
    if interval is None or value is None:
        return False
    low, high = interval
    return (low is not None and value < low) or (high is not None and value > high)


def p_value(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.2g}"


def amount(value: float, unit: str) -> str:
    return f"{value:g} {unit}".strip()


def number(value: float | None, like: float) -> str:
    """With the decimals that give `like` four digits."""
    if value is None:
        return "∞"
    if not 1e-3 <= like < 1e9:
        return f"{value:.3e}"
    return f"{value:.{max(0, 3 - math.floor(math.log10(like)))}f}"


def period(value: float | None) -> str:
    if value is None:
        return "∞"
    return f"{value:,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"


def aligned(rows: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def labelled(lines: dict[str, str]) -> str:
    return "\n".join(
        textwrap.fill(
            text,
            WIDTH,
            initial_indent=f"{label:<11}",
            subsequent_indent=" " * 11,
            break_on_hyphens=False,
        )
        for label, text in lines.items()
        if text
    )
