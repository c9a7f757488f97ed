"""`toptwo simulate`: run a named experiment, or a user's grid."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .output import Format, print_json, progress_bar, warn

if TYPE_CHECKING:
    from ..study import GevRow, Row

MAX_PRINTED_ROWS = 60


def simulate(
    experiment: Annotated[
        str | None,
        typer.Argument(help="fig-6.1, `all`, `gev`, ... or a TOML grid. Omit it for the list."),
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
    from ..study.experiments import OWN_EXPERIMENTS

    if experiment is None:
        if output_format == "json":
            print_json({"experiments": study.EXPERIMENTS, "own_experiments": OWN_EXPERIMENTS})
        else:
            for name, title in {
                **study.EXPERIMENTS,
                "all": "All of these",
                **OWN_EXPERIMENTS,
            }.items():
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
        (_print_gev if isinstance(rows[0], study.GevRow) else _print_relative_mse)(rows)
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
    title = "MSE of the shape, relative to max-disjoint"
    _print_table(title, [["model", "alpha", "r", "k", "r'", *rivals], *lines.values()])


def _print_gev(rows: list["GevRow"]) -> None:
    """The same for the sliding GEV fits: of the last return level, or else of the shape."""
    rivals = ("gev-max-sliding", "gev-top-5-sliding", "gev-auto-sliding")
    shown = [row for row in rows if (row.target, row.period) == (rows[-1].target, rows[-1].period)]
    lines: dict[tuple[object, ...], list[str]] = {}
    for row in shown:
        if row.estimator in rivals:
            key = row.model, f"{row.xi:.3g}", f"{row.season:g}", row.block_size, row.blocks
            pair = row.relative_mse, row.relative_mse_se
            cell = "-" if None in pair else "{:.3f} ({:.3f})".format(*pair)
            lines.setdefault((*key, row.xi, row.season, row.length), [*map(str, key)]).append(cell)
    target = f"{rows[-1].period:g}-block level" if rows[-1].period else "shape"
    title = f"MSE of the {target}, relative to gev-max-disjoint"
    _print_table(title, [["model", "xi", "season", "r", "k", *rivals], *lines.values()])
    if failures := sum(row.failures for row in shown):
        fits = sum(row.replications for row in shown)
        print(f"{failures:,} of {fits:,} fits failed and are left out; see the column failures")


def _print_table(title: str, table: list[list[str]]) -> None:
    if len(table) - 1 <= MAX_PRINTED_ROWS:
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        print(f"{title} (and its standard error)")
        for line in table:
            print("  ".join(map(str.rjust, line, widths)))
