"""`toptwo eval`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from .output import FormulaFormat, print_json, progress_bar

Rho = Annotated[str, typer.Option(help="iid, linear:C, power:C, kink:C, or a formula in eta.")]
Alpha = Annotated[str | None, typer.Option(help="The shape α.", show_default="1")]
TauBar = Annotated[str | None, typer.Option(help="τ̄ = |τ|/α of Condition 5.1.", show_default="1")]
SecondOrder = Annotated[
    str | None, typer.Option("--c", help="The c of A(a_r) = c α r^-τ̄.", show_default="-0.5, Pareto")
]
Distribution = Annotated[
    str | None,
    typer.Option(help="pareto:ALPHA, frechet:ALPHA, burr:C,K, gpd:XI, student:NU, or F in x."),
]
Period = Annotated[str, typer.Option(help="The return period T, in blocks.")]

DIGITS, DIGITS_IN_TABLE, POINTS = 30, 8, 41


def given(**options: str | None) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def evaluate(
    quantity: Annotated[str | None, typer.Argument(help="Leave it out to list them.")] = None,
    rho: Rho = "iid",
    alpha: Alpha = None,
    blocks: Annotated[str, typer.Option(help="disjoint or sliding.")] = "sliding",
    estimator: Annotated[
        str, typer.Option(help="top-two, max, all-block-maxima; botw, blend, best.")
    ] = "top-two",
    family: Annotated[
        str, typer.Option(help="frechet, or gev for our cluster-weighted fit.")
    ] = "frechet",
    xi: Annotated[str | None, typer.Option(help="The shape ξ > -1/2 of the family gev.")] = None,
    top: Annotated[
        str | None, typer.Option(help="How many of a block's values enter, 1 to 10.")
    ] = None,
    cluster_sizes: Annotated[
        str | None, typer.Option(help="π(1),π(2),… or armax:BETA.", show_default="from --rho")
    ] = None,
    tau_bar: TauBar = None,
    c: SecondOrder = None,
    sample_size: Annotated[str, typer.Option("--n", help="The length of the series.")] = "10000",
    block_size: Annotated[str, typer.Option("--r", help="The block size.")] = "100",
    period: Period = "100",
    target: Annotated[
        str, typer.Option(help="Of an optimum: shape, scale or return-level.")
    ] = "shape",
    distribution: Distribution = None,
    model: Annotated[
        str | None, typer.Option(help="Of finite-bias: a model as in simulate, such as armax:0.5.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(help="The argument of upsilon and pi.", show_default="1")
    ] = None,
    order: Annotated[int, typer.Option(help="The order of the derivative of upsilon.")] = 0,
    digits: Annotated[
        int | None,
        typer.Option(
            help="Up to 1000, or 100 with an integral.",
            show_default=f"{DIGITS}, or {DIGITS_IN_TABLE} in a table",
        ),
    ] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="An expression; allows --rho general, --alpha alpha.")
    ] = False,
    route: Annotated[str, typer.Option(help="symbolic or quadrature.")] = "symbolic",
    points: Annotated[int, typer.Option(help="How many points a range gets.")] = POINTS,
    out: Annotated[
        list[Path] | None,
        typer.Option(help="For a range: a .png, .pdf, .svg or .csv file; may be repeated."),
    ] = None,
    output: FormulaFormat = "text",
) -> None:
    """Evaluate a quantity of the paper, with every digit right.

    One setting may be a list 10,20 or a range 10:200; for rho, write kink:0:1.
    """
    from .. import theory
    from ..theory.printing import to_text
    from ..theory.sweep import find_axis

    if quantity is None:
        _list_quantities(family, output)
        return
    variant: dict[str, Any] = {
        "blocks": blocks,
        "estimator": estimator,
        "order": order,
        "target": target,
        "family": family,
        "top": int(top) if top and top.strip().isdecimal() else top,
        "cluster_sizes": cluster_sizes,
    }
    numbers = given(
        alpha=alpha, xi=xi, tau_bar=tau_bar, c=c, period=period, at=at, distribution=distribution
    )
    settings = variant | numbers | {"sample_size": sample_size, "block_size": block_size}
    settings |= given(model=model)
    if axis := find_axis(settings | {"rho": rho}, points):
        if exact:
            raise InputError(f"--exact takes one value of {axis.name}, or a symbol, and no range")
        precision = {"digits": DIGITS_IN_TABLE if digits is None else digits, "route": route}
        _tabulate(quantity, axis, {"rho": rho} | settings | precision, out or [], output)
        return
    if out:
        raise InputError("--out needs a setting that varies, such as --rho kink:0:1 or --r 10,20")
    notes: list[str] = []
    if exact:
        value, notes = _written_out(theory.exact(quantity, rho, **settings), output)
    else:
        digits = DIGITS if digits is None else digits
        value = _spell(
            theory.evaluate(quantity, rho, digits=digits, route=route, **settings), output
        )
    if quantity == "tail" and distribution:
        notes.append(f"A(u) = {to_text(theory.read_tail(distribution).rate)}")
    if family == "gev" and quantity in ("abias-iid", "amse-iid"):
        notes.append(_gev_rate(distribution, c, tau_bar))
    extra: dict[str, object] = {}
    if quantity.startswith("optimum-"):
        extra, remarks = _place_of_optimum(quantity, rho, settings)
        notes += remarks
    if output == "json":
        extra |= {"where": notes} if notes else {}
        print_json({"quantity": quantity, "value": value} | extra)
    elif output == "latex":
        print(_as_latex(value), *(f"% {note}" for note in notes), sep="\n")
    else:
        print(_as_text(value), *(f"where {note}" for note in notes), sep="\n")


def _written_out(formula: Any, output: str) -> tuple[Any, list[str]]:
    """An exact formula and its legend. For a reader, a long one comes in named parts."""
    from ..theory.parts import is_long
    from ..theory.printing import in_parts, legend, to_latex, to_text
    from ..theory.values import map_entries

    if output != "json" and is_long(formula):
        return in_parts(formula, latex=output == "latex"), legend(formula)
    return map_entries(formula, to_latex if output == "latex" else to_text), legend(formula)


def _tabulate(quantity: str, axis: Any, settings: dict, out: list[Path], output: str) -> None:
    from ..report.plots.style import IMAGE_FORMATS, check_suffix, save_figure, save_rows
    from ..report.plots.sweep import plot_sweep
    from ..theory.sweep import sweep

    kinds = {path: check_suffix(path, (*IMAGE_FORMATS, "csv")) for path in out}
    if output == "latex":
        raise InputError("a table comes as text, as JSON, or with --out as CSV; not as LaTeX")
    with progress_bar(quantity) as advance:
        table = sweep(quantity, axis, settings, advance)
    for path, kind in kinds.items():
        if kind == "csv":
            save_rows(table.rows(), path)
        else:
            save_figure(plot_sweep(table, _title(quantity, axis, settings)), path)
    if output == "json":
        rows = [
            {axis.name: place, "value": None if value is None else _spell(value, output)}
            | {"reason": reason}
            for place, (_, value, reason) in zip(axis.numbers, table.points, strict=True)
        ]
        print_json({"quantity": quantity, "axis": axis.name, "rows": rows})
    else:
        print(_as_table(table), *(f"wrote {path}" for path in kinds), sep="\n")


def _title(quantity: str, axis: Any, settings: dict) -> str:
    """The quantity and the fixed settings; those at their defaults only if they count."""
    from ..theory.assembly import Variant

    silent = Variant()._asdict() | {"sample_size": "10000", "block_size": "100", "period": "100"}
    counts = {
        "blocks": ("cov", "sigma", "variance", "amse", "optimum", "best"),
        "estimator": ("covariance", "sigma", "level", "abias", "amse", "optimum", "finite-bias"),
        "sample_size": ("amse", "optimum"),
        "block_size": ("abias", "amse", "finite"),
        "period": ("return-level", "best"),
    }
    names = {"sample_size": "n", "block_size": "r"}
    shown = [
        f"{names.get(key, key)} = {axis.prefix + 'C' if key == axis.setting else value}"
        for key, value in settings.items()
        if key not in ("digits", "route")
        and (key != axis.setting or axis.prefix)
        and (key != "rho" or "model" not in settings)
        and (value != silent.get(key) or any(word in quantity for word in counts.get(key, ())))
    ]
    return f"{quantity}: {', '.join(shown)}"


def _as_table(table: Any) -> str:
    columns = table.columns
    lines = [[table.axis.name, *columns]]
    for point in table.points:
        entries = table.entries(point)
        lines.append([point.at, *(_spell(entries.get(name, "-"), "text") for name in columns)])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    reasons = ["", *(f"  no value: {p.reason}" if p.reason else "" for p in table.points)]
    return "\n".join(
        "  ".join(map(str.rjust, line, widths)) + reason
        for line, reason in zip(lines, reasons, strict=True)
    )


def _gev_rate(distribution: str | None, c: str | None, tau_bar: str | None) -> str:
    from ..theory.gev import settings_of
    from ..theory.parameters import PARAMETERS

    tail = settings_of(distribution) if distribution else given(c=c, tau_bar=tau_bar)
    factor, decay = (tail.get(key, PARAMETERS[key].default) for key in ("c", "tau_bar"))
    return f"the rows are location, scale and ξ, and A(r) = c r^-τ̄ with c = {factor}, τ̄ = {decay}"


def _place_of_optimum(quantity: str, rho: str, settings: dict) -> tuple[dict, list[str]]:
    """The bound that an optimum lies on, for JSON and in words."""
    from ..checker.expressions.parsing import exact_number
    from ..theory.optimum import bound_of
    from ..theory.values import optimal_size

    size = optimal_size(quantity, rho, **settings)
    if not size.is_Integer:
        return {}, ["r is real here: the best usable size is a whole neighbour, within 2 to n/2"]
    bound = bound_of(size, exact_number(settings["sample_size"], "n"))
    remark = f"r = {size} lies on the {bound} bound of the usable sizes, 2 to n/2"
    return {"bound": bound}, [remark] if bound else []


def _list_quantities(family: str, output: str) -> None:
    from ..theory.quantities import quantities_of

    summaries = {name: quantity.summary for name, quantity in quantities_of(family).items()}
    if output == "latex":
        raise InputError("name a quantity to print as LaTeX")
    if output == "json":
        print_json({"quantities": summaries})
    else:
        print(*(f"{name:<25}{summary}" for name, summary in summaries.items()), sep="\n")


def _spell(value: Any, output: str) -> Any:
    if isinstance(value, list):
        return [_spell(entry, output) for entry in value]
    mantissa, _, exponent = str(value).partition("E")
    if not exponent:
        return mantissa
    return (
        rf"{mantissa} \cdot 10^{{{int(exponent)}}}"
        if output == "latex"
        else f"{mantissa}e{exponent}"
    )


def _rows(value: list) -> list[list[str]]:
    return [row if isinstance(row, list) else [row] for row in value]


def _as_latex(value: Any) -> str:
    if not isinstance(value, list):
        return value
    body = " \\\\\n".join(" & ".join(row) for row in _rows(value))
    return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"


def _as_text(value: Any) -> str:
    """A table where it fits a screen, and an entry a line otherwise."""
    if not isinstance(value, list):
        return value
    rows = _rows(value)
    width = max(len(entry) for row in rows for entry in row)
    if width <= 40:
        return "\n".join("  ".join(entry.rjust(width) for entry in row) for row in rows)
    return "\n".join(
        f"[{i}{f',{j}' if len(row) > 1 else ''}] {entry}"
        for i, row in enumerate(rows, 1)
        for j, entry in enumerate(row, 1)
    )
