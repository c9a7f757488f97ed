"""`toptwo amse`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError, choose
from .evaluate import Alpha, Rho, SecondOrder, TauBar
from .output import Format, print_json

_RANGE = " A number, a list 10,20,50 or a range 10:200."


def amse(
    n: Annotated[str | None, typer.Option("--n", help="Series length." + _RANGE)] = None,
    r: Annotated[str | None, typer.Option("--r", help="Block size." + _RANGE)] = None,
    k: Annotated[str | None, typer.Option("--k", help="Number of blocks." + _RANGE)] = None,
    model: Annotated[
        str | None, typer.Option(help="iid or mori. A rho other than iid implies mori.")
    ] = None,
    rho: Rho = "iid",
    alpha: Alpha = "1",
    c: SecondOrder = "-0.5",
    tau_bar: TauBar = "1",
    target: Annotated[str, typer.Option(help="shape or scale.")] = "shape",
    out: Annotated[
        list[Path] | None, typer.Option(help="A .png, .pdf, .svg or .csv file; may be repeated.")
    ] = None,
    output: Format = "text",
) -> None:
    """Asymptotic mean squared error of each estimator, as a plot and as numbers.

    Give one or two of n, r and k. One of them, or alpha, c or tau-bar, may be a range.
    """
    from .. import theory
    from ..model import parse_rho
    from ..report.amse import plot_amse
    from ..report.style import IMAGE_FORMATS, check_suffix, save_figure, save_rows

    kinds = {path: check_suffix(path, (*IMAGE_FORMATS, "csv")) for path in out or ()}
    independent = parse_rho(rho).rho0 == 1
    shape = _numbers("alpha", alpha)
    chosen: theory.IidModel | theory.MoriModel
    if choose("model", model or ("iid" if independent else "mori"), ("iid", "mori")) == "mori":
        if (c, tau_bar) != ("-0.5", "1"):
            raise InputError("--c and --tau-bar belong to the iid model, not to Mori's")
        chosen = theory.MoriModel(rho, shape)
    elif independent:
        chosen = theory.IidModel(shape, _numbers("c", c), _numbers("tau_bar", tau_bar))
    else:
        raise InputError("the iid model takes no other rho; use --model mori")
    sizes = {name: _numbers(name, text) for name, text in (("n", n), ("r", r), ("k", k)) if text}
    curves = theory.amse_curves(chosen, target=target, **sizes)
    for path, kind in kinds.items():
        if kind == "csv":
            save_rows(curves.rows(), path)
        else:
            save_figure(plot_amse(curves).figure, path)
    if output == "json":
        print_json({"axis": curves.axis, "rows": curves.rows()})
    else:
        _print_minima(curves)
        print(*(f"wrote {path}" for path in kinds), sep="\n", end="\n" * bool(kinds))


def _numbers(name: str, text: str) -> Any:
    import numpy as np

    from ..formula.parser import exact_number
    from ..theory.curves import whole_range

    parts = [float(exact_number(part, name)) for part in text.replace(":", ",").split(",")]
    if ":" not in text:
        if name in "nrk" and any(not part.is_integer() for part in parts):
            raise InputError(f"{name} must be a whole number, not {text}")
        return np.array(parts) if len(parts) > 1 else parts[0]
    if len(parts) != 2 or not parts[0] < parts[1] or (name in "nrk" and parts[0] < 1):
        raise InputError(f"a range for {name} is LOW:HIGH with LOW < HIGH, and sizes start at 1")
    return (
        whole_range(parts[0], parts[1]) if name in "nrk" else np.linspace(parts[0], parts[1], 201)
    )


def _print_minima(curves: Any) -> None:
    along = curves.design[curves.axis]
    heading = "least AMSE" if len(along) > 1 else "AMSE"
    print(f"{'estimator':<18}{heading:>13}{'bias':>13}{'variance':>13}  at {curves.axis}")
    for name, curve in curves.curves.items():
        best = curve.amse.argmin()
        numbers = (f"{column[best]:>13.6g}" for column in (curve.amse, curve.bias, curve.variance))
        print(f"{name:<18}{''.join(numbers)}  {along[best]:g}")
