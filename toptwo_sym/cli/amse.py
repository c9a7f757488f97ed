"""`toptwo amse`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError, choose
from .evaluate import Alpha, Distribution, Period, Rho, SecondOrder, TauBar, given
from .output import Format, print_json, warn

_SIZES = ("n", "r", "k", "top")
_MODELS = ("iid", "pareto", "frechet", "armax", "ar", "ar-xtremes", "mori")
_RANGE = " A number, a list 10,20,50 or a range 10:200."


def amse(
    n: Annotated[str | None, typer.Option("--n", help="Series length." + _RANGE)] = None,
    r: Annotated[str | None, typer.Option("--r", help="Block size." + _RANGE)] = None,
    k: Annotated[str | None, typer.Option("--k", help="Number of blocks." + _RANGE)] = None,
    family: Annotated[
        str, typer.Option(help="frechet, or gev for our top-m fit to independent data.")
    ] = "frechet",
    top: Annotated[
        str | None, typer.Option(help="The m of the family gev." + _RANGE, show_default="1,2,5,10")
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(
            help="iid, mori, or a series that simulate takes: pareto, frechet, armax:BETA, "
            "ar:BETA, ar-xtremes:BETA, mori:RHO. A rho other than iid implies mori."
        ),
    ] = None,
    rho: Rho = "iid",
    alpha: Alpha = None,
    c: SecondOrder = None,
    tau_bar: TauBar = None,
    distribution: Distribution = None,
    target: Annotated[str, typer.Option(help="shape, scale or return-level.")] = "shape",
    period: Period = "100",
    year: Annotated[
        str | None,
        typer.Option(help="Count the period in years of so many values, whatever r."),
    ] = None,
    finite: Annotated[
        bool, typer.Option("--finite", help="Overlay the AMSE with the exact bias at each r.")
    ] = False,
    rho0_noise: Annotated[
        bool, typer.Option("--rho0-noise", help="Simulate what estimating rho0 does to it.")
    ] = False,
    rho0_block_size: Annotated[
        str | None,
        typer.Option(
            help="Add the AMSE with rho0 estimated from blocks of this size r′: "
            "a whole number, a fraction of r (0.5, r/2, r), or best."
        ),
    ] = None,
    estimators: Annotated[
        Path | None, typer.Option(help="Add the curves of the estimators in a file for derive.")
    ] = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            help="A .png, .pdf, .svg or .csv file, or .html with sliders; may be repeated."
        ),
    ] = None,
    title: Annotated[str | None, typer.Option(help="A title for the plot or the page.")] = None,
    size: Annotated[
        str | None, typer.Option(help="An image's width and height in inches, such as 8x5.")
    ] = None,
    output: Format = "text",
) -> None:
    """Asymptotic mean squared error of each estimator, as a plot and as numbers.

    Give one or two of n, r and k. One of them, or alpha, c or tau-bar, may be a range.
    """
    from .. import theory
    from ..report.documents.amse_tables import (
        computed_json,
        computed_text,
        minima_json,
        minima_text,
    )
    from ..report.plots.amse import add_computed, plot_amse
    from ..report.plots.style import IMAGE_FORMATS, check_suffix, checked_size
    from ..theory.mse.estimated_rho0 import computed_minima

    kinds = {path: check_suffix(path, (*IMAGE_FORMATS, "csv", "html")) for path in out or ()}
    look: dict[str, Any] = {"title": title, "size": None if size is None else checked_size(size)}
    if size is not None and not set(kinds.values()) & set(IMAGE_FORMATS):
        warn("--size has no effect without an image in --out")
    if title is not None and not set(kinds.values()) - {"csv"}:
        warn("--title has no effect without an image or a page in --out")
    numbers = {
        key: _numbers(key, it) for key, it in given(alpha=alpha, c=c, tau_bar=tau_bar).items()
    }
    sizes = given(n=n, r=r, k=k, period=period, year=year)
    design = {key: _numbers(key, it) for key, it in sizes.items()}
    if choose("family", family, ("frechet", "gev")) == "gev":
        foreign: dict[str, Any] = {"alpha": alpha, "c": c, "tau-bar": tau_bar}
        foreign |= {"rho0-block-size": rho0_block_size, "estimators": estimators}
        foreign |= {"finite": finite or None, "rho0-noise": rho0_noise or None}
        if unused := [name for name, value in foreign.items() if value is not None]:
            raise InputError(
                f"--{unused[0]} belongs to the family frechet; gev takes --distribution"
            )
        if model in ("pareto", "frechet"):
            raise InputError(f"the family gev takes --distribution {model}:ALPHA, not --model")
        if not isinstance(_model(model, rho, None, {}), theory.IidModel):
            raise InputError("the AMSE of the family gev is known for independent data only")
        _gev_amse(distribution, top, design | {"target": target}, kinds, look, output)
        return
    if top is not None:
        raise InputError("--top needs --family gev")
    chosen = _model(model, rho, distribution, numbers)
    curves = theory.amse_curves(chosen, target=target, finite=finite, **design)
    for warning in curves.warnings:
        warn(warning)
    computed, minima = [], {}
    if rho0_block_size is not None:
        computed = theory.computed_curves(curves, rho0_block_size)
        minima = computed_minima(curves, rho0_block_size)
    noise = []
    if rho0_noise:
        from ..study import noisy_amse

        noise = noisy_amse(curves)
    if estimators is not None:
        from ..derive import user_curves

        curves = user_curves(curves, estimators)
    rows = curves.rows() + [row for curve in computed for row in curve.rows()] + noise
    if "html" in kinds.values() and (finite or computed or noise):
        warn("the page leaves out the exact bias and the estimation of rho0; an image shows them")
    _save(
        kinds,
        curves,
        rows,
        lambda: add_computed(plot_amse(curves, noise=noise, **look), computed),
        title,
    )
    if output == "json":
        extra = {"as_computed": computed_json(minima, computed[0].rule)} if computed else {}
        print_json({"axis": curves.axis, **minima_json(curves), **extra, "rows": rows})
    else:
        print(minima_text(curves))
        if computed:
            print(computed_text(minima, computed[0].rule, curves.axis))
        for row in noise:
            print(
                f"r = {row['r']:g}: estimating rho0 multiplies the sliding top-two variance by "
                f"{row['variance_ratio']:.3f} ± {row['variance_ratio_se']:.3f}"
            )
        print(*(f"wrote {path}" for path in kinds), sep="\n", end="\n" * bool(kinds))


def _gev_amse(
    distribution: str | None,
    top: str | None,
    settings: dict,
    kinds: dict[Path, str],
    look: dict[str, Any],
    output: str,
) -> None:
    import numpy as np

    from ..report.documents.amse_tables import gev_minima_json, gev_minima_text
    from ..report.plots.amse import plot_gev_amse
    from ..theory import gev_amse_curves

    if distribution is None:
        raise InputError("the family gev needs --distribution, such as gpd:0.1 or normal")
    tops = np.atleast_1d(_numbers("top", "1,2,5,10" if top is None else top))
    curves = gev_amse_curves(distribution, tops, **settings)
    _save(kinds, curves, curves.rows(), lambda: plot_gev_amse(curves, **look), look["title"])
    if output == "json":
        print_json({"axis": curves.axis, **gev_minima_json(curves), "rows": curves.rows()})
    else:
        print(gev_minima_text(curves), *(f"wrote {path}" for path in kinds), sep="\n")


def _save(
    kinds: dict[Path, str],
    curves: Any,
    rows: list[dict],
    draw: Callable[[], Any],
    title: str | None,
) -> None:
    from ..report.plots.style import save_figure, save_rows

    for path, kind in kinds.items():
        if kind == "csv":
            save_rows(rows, path)
        elif kind == "html":
            from ..report.documents.amse_page import write_amse_page

            write_amse_page(curves, path, title=title)
        else:
            save_figure(draw().figure, path)


def _model(kind: str | None, rho: str, distribution: str | None, numbers: dict[str, Any]) -> Any:
    from ..model import parse_rho
    from ..theory import IidModel, MoriModel, parse_model

    independent = parse_rho(rho).rho0 == 1
    kind = kind or ("iid" if independent else "mori")
    if kind not in ("iid", "mori"):
        choose("model", kind.partition(":")[0].strip().lower(), _MODELS)
        if not independent or distribution or numbers.keys() - {"alpha"}:
            raise InputError(f"--model {kind} itself sets rho, c, tau-bar and the distribution")
        return parse_model(kind, **numbers)
    if kind == "mori":
        if distribution or numbers.keys() - {"alpha"}:
            raise InputError(
                "--c, --tau-bar and --distribution belong to the iid model, not to Mori's"
            )
        return MoriModel(rho, **numbers)
    if not independent:
        raise InputError("the iid model takes no other rho; use --model mori")
    if distribution is None:
        return IidModel(**numbers)
    if numbers:
        raise InputError("--distribution itself sets alpha, c and tau-bar")
    return IidModel.of(distribution)


def _numbers(name: str, text: str) -> Any:
    import numpy as np

    from ..checker.expressions.parsing import exact_number
    from ..theory.mse.design import whole_range

    parts = [float(exact_number(part, name)) for part in text.replace(":", ",").split(",")]
    if ":" not in text:
        if name in _SIZES and any(not part.is_integer() for part in parts):
            raise InputError(f"{name} must be a whole number, not {text}")
        return np.array(parts) if len(parts) > 1 else parts[0]
    if len(parts) != 2 or not parts[0] < parts[1] or (name in _SIZES and parts[0] < 1):
        raise InputError(f"a range for {name} is LOW:HIGH with LOW < HIGH, and sizes start at 1")
    return (
        whole_range(parts[0], parts[1]) if name in _SIZES else np.linspace(parts[0], parts[1], 201)
    )
