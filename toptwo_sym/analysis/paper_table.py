"""The table of Section 7 as text, with the test of its model."""

from .asymptotics import describe_rho
from .formatting import Figures, aligned, amount, labelled, number, p_value, period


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
    return [labelled(model), _levels(figures), _periods(figures), labelled(notes)]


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


def _periods(figures: Figures) -> str:
    rows = [["", figures["period_unit"]]]
    rows[0] += [f"{100 * figures['level']:g}% interval"] if figures["draws"] else []
    for name, fit in figures["fits"].items():
        rows.append([name, period(fit["return_period"])])
        if figures["draws"]:
            rows[-1].append(" to ".join(map(period, fit["intervals"]["return_period"])))
    event = amount(figures["event"], figures["record"]["unit"])
    return f"Return period of {event} by these fits{_mark(figures)}\n{aligned(rows)}"
