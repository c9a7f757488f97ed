"""`toptwo derive`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, PrecisionError, choose
from .evaluate import Rho
from .output import FormulaFormat, print_json


def derive(
    file: Annotated[Path, typer.Argument(help="A TOML file of estimating equations.")],
    rho: Rho = "iid",
    alpha: Annotated[str, typer.Option(help="The shape α, from 0.1 to 100.")] = "1",
    blocks: Annotated[
        str | None, typer.Option(help="disjoint or sliding.", show_default="both")
    ] = None,
    digits: Annotated[int, typer.Option(help="Significant digits, at most 40.")] = 10,
    exact: Annotated[bool, typer.Option("--exact", help="Add formulas in a general α.")] = False,
    simulate: Annotated[bool, typer.Option(help="Check each result by Monte Carlo.")] = True,
    seed: Annotated[int, typer.Option(help="Of the simulation.")] = 0,
    output: FormulaFormat = "text",
) -> None:
    """The limit, covariance, bias and AMSE of your own estimators, checked by simulation.

    Exits 1 if the simulation disagrees, and 2 if an estimator has no such theory.
    """
    from .. import derive as own
    from ..derive.derivation import checked_setting
    from ..derive.equations import BLOCKS
    from ..derive.writing import as_json

    checked_setting(rho, alpha, digits, seed)
    main_blocks = choose("kind of blocks", "sliding" if blocks is None else blocks, BLOCKS)
    results, failures = {}, {}
    kind: type[Exception] = InputError
    for name, estimator in own.read_estimators(file).items():
        try:
            result = own.derive(
                estimator, rho, alpha, blocks=blocks, digits=digits, simulate=simulate, seed=seed
            )
            results[name] = result, own.exact_formulas(result) if exact else []
        except InputError as error:
            failures[name] = str(error)
        except PrecisionError as error:
            failures[name], kind = f"estimator {name}: {error}", PrecisionError
    if results and output == "json":
        content = {name: as_json(*each, main_blocks) for name, each in results.items()}
        print_json({"rho": rho, "alpha": alpha, "estimators": content, "failures": failures})
    elif results:
        write = own.as_latex if output == "latex" else own.as_text
        print(*(write(*each) for each in results.values()), sep="\n\n")
    if failures:
        raise kind("; ".join(failures.values()))
    if any(check.verdict == "disagrees" for each, _ in results.values() for check in each.checks):
        raise typer.Exit(1)
