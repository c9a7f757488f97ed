"""`toptwo fit`: the case study of Section 7 on a station file."""

import warnings
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..errors import InputError
from .garbage import collecting_rarely
from .output import Format, print_json, warn


def _reading(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Reading the file")


@collecting_rarely()
def fit(
    file: Annotated[
        Path, typer.Argument(help="A weather service's file, CSV, xlsx, netCDF or numbers.")
    ],
    block_size: Annotated[
        str | None,
        typer.Option(
            metavar="N|year|MONTHS",
            help="N values, calendar years, water years as in oct-sep, or a season as in jun-aug.",
            show_default="year",
        ),
    ] = None,
    coverage: Annotated[
        float, typer.Option(help="Leave out blocks and windows with a smaller share of values.")
    ] = 0.9,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="YEARS", help="Leave out years, or blocks without dates: 1990,2001-2003."
        ),
    ] = None,
    period: Annotated[
        float, typer.Option(help="T of the return level: years, or blocks without dates.")
    ] = 100,
    event: Annotated[
        float | None,
        typer.Option(help="Give this value's return period.", show_default="the record value"),
    ] = None,
    level: Annotated[float, typer.Option(help="Confidence level of the intervals.")] = 0.95,
    rho0: Annotated[
        float | None, typer.Option(help="ρ₀ of the bias correction.", show_default="estimated")
    ] = None,
    rho0_block_size: Annotated[
        int | None,
        typer.Option(help="r′ for estimating ρ₀.", show_default="N/2, or the calendar block"),
    ] = None,
    truncation: Annotated[
        float | None, typer.Option(help="Raise smaller block statistics to this value.")
    ] = None,
    bootstrap: Annotated[int, typer.Option(help="Bootstrap draws; 0 for no intervals.")] = 1000,
    seed: Annotated[int, typer.Option(help="Seed of the bootstrap.")] = 0,
    plot: Annotated[Path | None, typer.Option(help="Draw to this PNG, PDF or SVG file.")] = None,
    output_format: Format = "text",
    column: Annotated[str | None, _reading("Name or number of the values' column.", "NAME")] = None,
    station: Annotated[str | None, _reading("One of several stations.", "ID")] = None,
    element: Annotated[str | None, _reading("One of several elements, as TMAX.", "NAME")] = None,
    date_column: Annotated[str | None, _reading("The dates' column, or none.", "NAME")] = None,
    date_format: Annotated[str | None, _reading("As in %d/%m/%Y.", "FORMAT")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _reading("The decimal mark.")] = None,
    missing: Annotated[
        list[str] | None, _reading("A number that marks a missing value, or none.", "CODE")
    ] = None,
    keep_flagged: Annotated[bool, _reading("Keep values that are flagged as suspect.")] = False,
    encoding: Annotated[str | None, _reading("As in cp1251.", "NAME")] = None,
    sheet: Annotated[str | None, _reading("The sheet of a workbook.", "NAME")] = None,
) -> None:
    """Estimate return levels from a station record, as in Section 7 of the paper."""
    from ..analysis import RecordWarning, analyse, read_station
    from ..analysis.summary import summarise
    from ..report.style import check_suffix, save_figure

    if plot:
        check_suffix(plot)
        if plot.resolve() == file.resolve():
            raise InputError("the plot would overwrite the record")
    series = read_station(
        file,
        column,
        station=station,
        element=element,
        date_column=date_column,
        date_format=date_format,
        decimal=decimal,
        missing=missing or (),
        keep_flagged=keep_flagged,
        encoding=encoding,
        sheet=sheet,
    )
    with warnings.catch_warnings(action="ignore", category=RecordWarning):
        result = analyse(
            series,
            block_size,
            rho0=rho0,
            coverage=coverage,
            draws=bootstrap,
            seed=seed,
            truncation=truncation,
            rho0_block_size=rho0_block_size,
            leave_out=leave_out,
        )
    figures = result.to_dict(period, event, level)
    if plot:
        from ..report.station import plot_station

        save_figure(plot_station(result, period, figures["event"], level), plot)
    if output_format == "json":
        print_json({**figures, "seed": seed})
    else:
        print(
            summarise(figures | {"warnings": []}) + (f"\n\nwrote {plot}" if plot else ""),
            flush=True,
        )
    for warning in figures["warnings"]:
        warn(warning)
