"""`toptwo simulate`: run an experiment of the paper, or a user's grid."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .output import Format, print_json, progress_bar, warn

if TYPE_CHECKING:
    from ..study import Row

MAX_PRINTED_ROWS = 60


def simulate(
    experiment: Annotated[
        str | None,
        typer.Argument(help="A name such as fig-6.1, `all`, or a TOML grid. Omit it for the list."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Directory of the results.", show_default="study-NAME")
    ] = None,
    replications: Annotated[
        int | None, typer.Option(help="Replications N.", show_default="1000, or the grid's")
    ] = None,
    seed: Annotated[int, typer.Option(help="One seed gives one result on any workers.")] = 0,
    workers: Annotated[
        int | None, typer.Option(help="Local processes.", show_default="all cores")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    output_format: Format = "text",
) -> None:
    """Run a simulation study. Run it again to resume after an interruption."""
    from .. import study

    if experiment is None:
        if output_format == "json":
            print_json({"experiments": study.EXPERIMENTS})
        else:
            for name, title in {**study.EXPERIMENTS, "all": "All of these"}.items():
                print(f"{name:10}{title}")
        return

    experiments = study.find_experiments(experiment, replications)
    named = experiment in study.EXPERIMENTS
    out = out or Path(f"study-{experiment if named else Path(experiment).stem}")
    try:
        with progress_bar("Simulating") as advance:
            results = study.run_study(
                experiments,
                out,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                progress=advance,
                notify=warn,
            )
    except KeyboardInterrupt:
        print(f"toptwo: interrupted; the same command resumes from {out}", file=sys.stderr)
        raise typer.Exit(130) from None

    rows, table = results.rows(), out / "results.csv"
    if output_format == "json":
        print_json({"table": str(table), "seed": seed, "rows": [row._asdict() for row in rows]})
    else:
        _print_relative_mse(rows)
        print(f"{len(rows):,} rows of bias, variance and MSE are in {table}")


def _print_relative_mse(rows: list["Row"]) -> None:
    """A first look at a small study: the four rivals of the disjoint max-only shape estimator."""
    rivals = ("max-sliding", "top-two-disjoint", "top-two-sliding", "all-block-maxima")
    lines: dict[tuple[object, ...], list[str]] = {}
    for row in rows:
        if row.target == "shape" and row.estimator in rivals:
            key = row.model, f"{row.alpha:g}", row.block_size, row.blocks, row.rho0_block_size
            cell = f"{row.relative_mse:.3f} ({row.relative_mse_se:.3f})"
            lines.setdefault((*key, row.length, row.experiment), [*map(str, key)]).append(cell)
    if len(lines) <= MAX_PRINTED_ROWS:
        table = [["model", "alpha", "r", "k", "r'", *rivals], *lines.values()]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        print("MSE of the shape, relative to max-disjoint (and its standard error)")
        for line in table:
            print("  ".join(map(str.rjust, line, widths)))
