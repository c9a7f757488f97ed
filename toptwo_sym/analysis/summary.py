"""An analysis as text."""

import math
import textwrap
from itertools import groupby
from typing import Any

from .asymptotics import describe_rho

WIDTH = 92
MAX_LISTED = 12

Figures = dict[str, Any]


class Summary(str):
    """Text that a prompt or a notebook shows as it is printed."""

    def __repr__(self) -> str:
        return str(self)


def summarise(figures: Figures) -> Summary:
    """Lay out the result of `Analysis.to_dict`."""
    rho0, size = figures["rho0"], figures["rho0_block_size"]
    source = f"estimated from blocks of {size:,} values" if size else "as given"
    facts = {
        "Record": _record(figures["record"]),
        "Read": "; ".join(note.rstrip(".") for note in figures["record"].get("notes", ())),
        "Blocks": _blocks(figures["blocks"]),
        "Left out": _left_out(figures["blocks"]),
        "Model": "a block's maximum is Fréchet, exp(−(x/σ)^−α), with scale σ and shape α = 1/ξ",
        "ρ₀": f"{rho0:.3f}, {source}",
    }
    notes = {"s.e.": f"asymptotic, for {describe_rho(rho0)}, with ρ₀ taken as known"}
    if figures["draws"]:
        anew = ", each with its own estimate of ρ₀" if size else ""
        notes["Intervals"] = (
            f"basic bootstrap, circular for sliding blocks, from {figures['draws']:,} draws{anew}; "
            "widths are relative to max-disjoint. In simulations, the upper limit of a return "
            "level is too low more often than the confidence level says"
        )
    notes["botw"] = "the shape of top-two-sliding with the scale of max-sliding"
    parts = [_labelled(facts), _levels(figures), _periods(figures), _labelled(notes)]
    parts += [_labelled({"Warning": warning}) for warning in figures["warnings"]]
    return Summary("\n\n".join(parts))


def _record(record: Figures) -> str:
    name = "".join(filter(str.isprintable, record["name"][:60]))
    return (
        f"{name + ': ' if name else ''}{record['values']:,} values from {record['first']} to "
        f"{record['last']}, {record['missing']:,} missing; the largest is "
        f"{_amount(record['maximum'], record['unit'])} ({record['maximum_at']})"
    )


def _blocks(blocks: Figures) -> str:
    return (
        f"{blocks['used']:,} {blocks['description']}, {blocks['complete']:,} of them complete; "
        f"{blocks['windows_used']:,} sliding windows of {blocks['size']:,} values"
    )


def _left_out(blocks: Figures) -> str:
    labels, parts = [block["block"] for block in blocks["left_out"]], []
    if labels:
        parts.append(f"{len(labels):,} of the blocks ({_listing(labels)})")
    if blocks["windows_left_out"]:
        parts.append(f"{blocks['windows_left_out']:,} of the windows")
    asked = f"--leave-out {_listing(blocks['leave_out'])} or " if blocks.get("leave_out") else ""
    reason = f"{asked}a coverage below {100 * blocks['coverage']:g}%"
    text = f"{' and '.join(parts) or 'none'} for {reason}"
    rest = blocks["values_after_last_block"]
    return text + (f"; the disjoint fits omit the last {rest:,} of the values" if rest else "")


def as_ranges(labels: list[int], dash: str = "–") -> list[str]:
    """Rising whole numbers, with neighbours joined as in 1970–1972."""
    groups = groupby(enumerate(labels), key=lambda pair: pair[1] - pair[0])
    runs = [[label for _, label in group] for _, group in groups]
    return [f"{run[0]}{dash}{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def _listing(labels: list[int]) -> str:
    spans = as_ranges(labels)
    return ", ".join(spans[:MAX_LISTED] + ["…"] * (len(spans) > MAX_LISTED))


def _levels(figures: Figures) -> str:
    unit, interval = figures["record"]["unit"], f"{100 * figures['level']:g}% interval"
    level = f"{figures['period']:g}-{figures['period_unit'][:-1]} level"
    rows = [["", "shape (s.e.)", "scale (s.e.)", f"{level} (s.e.)"]]
    rows[0] += [interval, "rel. width"] if figures["draws"] else []
    for name, fit in figures["fits"].items():
        row = [name]
        for key in ("shape", "scale", "return_level"):
            like = figures["fits"]["botw"][key]
            row.append(f"{_number(fit[key], like)} ({_number(fit['standard_errors'][key], like)})")
        if figures["draws"]:
            row.append(" to ".join(_number(it, like) for it in fit["intervals"]["return_level"]))
            row.append(f"{fit['relative_width']:.2f}")
        rows.append(row)
    return f"Fits and return levels{f' in {unit}' if unit else ''}\n{_aligned(rows)}"


def _periods(figures: Figures) -> str:
    rows = [["", figures["period_unit"]]]
    rows[0] += [f"{100 * figures['level']:g}% interval"] if figures["draws"] else []
    for name, fit in figures["fits"].items():
        rows.append([name, _period(fit["return_period"])])
        if figures["draws"]:
            rows[-1].append(" to ".join(map(_period, fit["intervals"]["return_period"])))
    event = _amount(figures["event"], figures["record"]["unit"])
    return f"Return period of {event}\n{_aligned(rows)}"


def _amount(value: float, unit: str) -> str:
    return f"{value:g} {unit}".strip()


def _number(value: float, like: float) -> str:
    """With the decimals that give `like` four digits."""
    if not 1e-3 <= like < 1e9:
        return f"{value:.3e}"
    return f"{value:.{max(0, 3 - math.floor(math.log10(like)))}f}"


def _period(value: float | None) -> str:
    if value is None:
        return "∞"
    return f"{value:,.0f}" if 100 <= value < 1e7 else f"{value:.3g}"


def _aligned(rows: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def _labelled(lines: dict[str, str]) -> str:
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
