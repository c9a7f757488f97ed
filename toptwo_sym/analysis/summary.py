"""An analysis as text."""

from collections.abc import Callable
from functools import partial

from .asymptotics import describe_rho
from .blocking import is_annual
from .formatting import (
    Figures,
    aligned,
    amount,
    excludes,
    labelled,
    level_name,
    listing,
    number,
    p_value,
    period,
)
from .trend import describe_trend


class Summary(str):
    """Text that a prompt or a notebook shows as it is printed."""

    def __repr__(self) -> str:
        return str(self)


def summarise(figures: Figures, reword: Callable[[str], str] = str) -> Summary:
    """Lay out the result of `Analysis.to_dict`: the answer, the record, then the paper's table.

    `reword` is applied to what names an argument, before its lines are broken.
    """
    facts = {label: reword(text) for label, text in _facts(figures).items()}
    parts = [_answer(figures, reword), labelled(facts), *paper_table(figures)]
    parts += [labelled({"Warning": warning}) for warning in figures["warnings"]]
    return Summary("\n\n".join(parts))


def _answer(figures: Figures, reword: Callable[[str], str]) -> str:
    if not (gev := figures["gev"]):
        return labelled({"No GEV fit": figures["gev_failure"]})
    unit, limits = figures["record"]["unit"], gev.get("intervals", {})
    like = max(abs(gev["return_level"] or 0), gev["scale"])

    def interval(key: str, spell: Callable[[float], str]) -> str:
        if key not in limits or (key == "return_period" and limits[key][0] is None):
            return ""
        ends = zip(limits[key], ("∞" if key == "return_period" else "−∞", "∞"), strict=True)
        span = " to ".join(endless if it is None else spell(it) for it, endless in ends)
        return f" ({100 * figures['level']:g}% interval {span})"

    spelled, rank = partial(number, like=like), "smallest" if figures["minima"] else "largest"
    level = f"{spelled(gev['return_level'])} {unit}".strip() + interval("return_level", spelled)
    values = f"{gev['top']} {rank} values" if gev["top"] > 1 else f"{rank} value"
    rarity = f"once in {period(gev['return_period'])} {figures['period_unit']}"
    if gev["return_period"] is None:
        rarity = "beyond the end of the fitted law"
    lines = {
        "Plain fit": _plain(figures, spelled),
        "Choice": gev["top_reason"] + reword(_alone(gev, spelled)),
        "Model": f"GEV, fitted to the {values} of each {gev['blocks']} block",
        "Law": f"ξ = {gev['xi']:.2f}{interval('xi', '{:.2f}'.format)}, "
        f"location {spelled(gev['location'])}, scale {spelled(gev['scale'])}",
        "Event": f"{amount(figures['event'], unit)} or {'less' if figures['minima'] else 'more'}: "
        f"{rarity}{interval('return_period', period)}",
        "Trend": describe_trend(figures) if figures.get("trend") else "",
    }
    headline = f"{level_name(figures)}: {level}, m = {gev['top']}"
    table = [_gev_table(figures, spelled)] if len(figures["periods"]) > 1 else []
    return "\n\n".join([headline, *table, labelled(lines)])


def _plain(figures: Figures, spelled: Callable[[float], str]) -> str:
    gev, blocks = figures["gev"], figures["blocks"]
    if gev["plain_failure"]:
        return f"none: {gev['plain_failure']}"
    level = f"{spelled(gev['plain_return_level'])} {figures['record']['unit']}".strip()
    kind = "annual" if is_annual(blocks["description"]) else "block"
    extremes = "minima" if figures["minima"] else "maxima"
    line = ", with a trend" if "slope" in figures.get("trend", {}) else ""
    return f"{level}, from a GEV fit to the {blocks['used']:,} {kind} {extremes} alone{line}"


def _gev_table(figures: Figures, spelled: Callable[[float], str]) -> str:
    """A column without any figure is left out."""
    rows = figures["gev"]["return_levels"]

    def span(limits: list[float | None]) -> str:
        ends = zip(limits, ("−∞", "∞"), strict=True)
        return " to ".join(endless if end is None else spelled(end) for end, endless in ends)

    columns = {
        figures["period_unit"]: [f"{row['period']:g}" for row in rows],
        "low" if figures["minima"] else "level": [spelled(row["return_level"]) for row in rows],
    }
    if any(row["interval"] for row in rows):
        spans = [span(row["interval"]) if row["interval"] else "none" for row in rows]
        columns[f"{100 * figures['level']:g}% interval"] = spans
    if not figures["gev"]["plain_failure"]:
        columns["plain fit"] = [spelled(row["plain_return_level"]) for row in rows]
    return aligned([list(columns), *map(list, zip(*columns.values(), strict=True))])


def _alone(gev: Figures, spelled: Callable[[float], str]) -> str:
    """A larger m assumes that its further values belong to the tail, so m = 1 is set beside it."""
    if gev["top"] == 1 or (alone := gev["levels_by_top"].get("1")) is None:
        return ""
    outside = excludes(gev.get("intervals", {}).get("return_level"), alone)
    doubt = ", outside the interval; `top=1` assumes less" if outside else ""
    return f". With m = 1 the level is {spelled(alone)}{doubt}"


def _facts(figures: Figures) -> dict[str, str]:
    record, blocks = figures["record"], figures["blocks"]
    facts = {
        "Record": _record(record, figures["minima"]),
        "Read": "; ".join(note.rstrip(".") for note in record.get("notes", ())),
    }
    if not (depth := record["extremes_per_block"]):
        return facts | {"Blocks": _blocks(blocks), "Left out": _left_out(blocks)}
    one, rank = ("minimum", "smallest") if figures["minima"] else ("maximum", "largest")
    held = f"a table of the {depth} {rank} values" if depth > 1 else f"the {one}"
    absent = [block["block"] for block in blocks["left_out"]]
    asked = "`leave_out` or " if blocks["leave_out"] else ""
    return facts | {
        "Blocks": f"the record was taken as {held} of each of {blocks['used']:,} "
        f"{blocks['description']}",
        "Left out": f"{listing(absent)}, for {asked}lack of a value" if absent else "",
    }


def _record(record: Figures, minima: bool) -> str:
    name = "".join(filter(str.isprintable, record["name"][:60]))
    key, rank = ("minimum", "smallest") if minima else ("maximum", "largest")
    return (
        f"{name + ': ' if name else ''}{record['values']:,} values from {record['first']} to "
        f"{record['last']}, {record['missing']:,} missing; the {rank} is "
        f"{amount(record[key], record['unit'])} ({record[f'{key}_at']})"
    )


def _blocks(blocks: Figures) -> str:
    return (
        f"{blocks['used']:,} {blocks['description']}, {blocks['complete']:,} of them complete; "
        f"{blocks['windows_used']:,} sliding windows of {blocks['size']:,} values"
    )


def _left_out(blocks: Figures) -> str:
    labels, parts = [block["block"] for block in blocks["left_out"]], []
    if labels:
        parts.append(f"{len(labels):,} of the blocks ({listing(labels)})")
    if blocks["windows_left_out"]:
        parts.append(f"{blocks['windows_left_out']:,} of the windows")
    asked = f'`leave_out="{listing(blocks["leave_out"])}"` or ' if blocks.get("leave_out") else ""
    reason = f"{asked}a coverage below {100 * blocks['coverage']:g}%"
    text = f"{' and '.join(parts) or 'none'} for {reason}"
    rest = blocks["values_after_last_block"]
    text += f"; the disjoint fits omit the last {rest:,} of the values" if rest else ""
    partial_blocks = rest or any(block["coverage"] for block in blocks["left_out"])
    return text + ("; the leading fit still counts their values" if partial_blocks else "")


def paper_table(figures: Figures) -> list[str]:
    if not figures["fits"]:
        return [labelled({"Fréchet": f"no table: {figures['frechet_failure']}"})]
    rho0, size = figures["rho0"], figures["rho0_block_size"]
    source = f"estimated from blocks of {size:,} values" if size else "as given"
    model = {
        "Fréchet": "the paper's model, exp(−(x/σ)^−α), with scale σ and shape α = 1/ξ",
        "Test": _test(figures["frechet_test"]),
        "ρ₀": f"{rho0:.3f}, {source}",
    }
    notes = {"s.e.": f"asymptotic, for {describe_rho(rho0)}, with ρ₀ taken as known"}
    if figures["draws"]:
        method = figures["interval_method"]
        anew = ", each with its own estimate of ρ₀" if size else ""
        notes["Intervals"] = (
            f"{method} bootstrap, circular for sliding blocks, from {figures['draws']:,} draws"
            f"{anew}; widths are relative to max-disjoint"
        )
        if method == "basic":
            notes["Intervals"] += (
                ". In simulations, the upper limit of a return level is too low more often than "
                "the confidence level says"
            )
    notes["botw"] = "the shape of top-two-sliding with the scale of max-sliding"
    by_period = [_levels_by_period(figures)] if len(figures["periods"]) > 1 else []
    return [labelled(model), _levels(figures), *by_period, _periods(figures), labelled(notes)]


def _test(test: Figures | None) -> str:
    if not test:
        return ""
    if not test["rejected"]:
        return f"not rejected at 5% ({p_value(test['p_value'])})"
    return (
        f"REJECTED at 5% ({p_value(test['p_value'])}): the record's tail is {test['direction']} "
        "than this model allows, so do not quote the figures below"
    )


def _mark(figures: Figures) -> str:
    return " (model REJECTED)" * bool((figures["frechet_test"] or {}).get("rejected"))


def _levels(figures: Figures) -> str:
    unit, interval = figures["record"]["unit"], f"{100 * figures['level']:g}% interval"
    level = f"{figures['period']:g}-{figures['period_unit'][:-1]} level"
    rows = [["", "shape (s.e.)", "scale (s.e.)", f"{level} (s.e.)"]]
    rows[0] += [interval, "rel. width"] if figures["draws"] else []
    for name, fit in figures["fits"].items():
        row = [name]
        for key in ("shape", "scale", "return_level"):
            like = figures["fits"]["botw"][key]
            row.append(f"{number(fit[key], like)} ({number(fit['standard_errors'][key], like)})")
        if figures["draws"]:
            row.append(" to ".join(number(it, like) for it in fit["intervals"]["return_level"]))
            row.append(number(fit["relative_width"], 10))
        rows.append(row)
    title = f"Fréchet fits and return levels{f' in {unit}' if unit else ''}{_mark(figures)}"
    return f"{title}\n{aligned(rows)}"


def _levels_by_period(figures: Figures) -> str:
    fits, rows = figures["fits"], [[figures["period_unit"], *figures["fits"]]]
    for index, length in enumerate(figures["periods"]):
        levels = [fit["return_levels"][index]["return_level"] for fit in fits.values()]
        like = fits["botw"]["return_level"]
        rows.append([f"{length:g}", *(number(level, like) for level in levels)])
    return f"Return levels by these fits{_mark(figures)}\n{aligned(rows)}"


def _periods(figures: Figures) -> str:
    rows = [["", figures["period_unit"]]]
    rows[0] += [f"{100 * figures['level']:g}% interval"] if figures["draws"] else []
    for name, fit in figures["fits"].items():
        rows.append([name, period(fit["return_period"])])
        if figures["draws"]:
            rows[-1].append(" to ".join(map(period, fit["intervals"]["return_period"])))
    event = amount(figures["event"], figures["record"]["unit"])
    return f"Return period of {event} by these fits{_mark(figures)}\n{aligned(rows)}"
