"""`toptwo fit`: return levels from a station file."""

import warnings
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ..errors import InputError, shorten
from .flags import all_with_flags, with_flags
from .output import Format, print_json, warn


def _reading(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Reading the file")


def _paper(text: str, default: str | bool = True) -> Any:
    return typer.Option(help=text, show_default=default, rich_help_panel="The Fréchet fits")


def _periods(texts: list[str]) -> list[float]:
    """The numbers in lists such as 2,10,100."""
    periods = []
    for text in texts:
        for part in text.split(","):
            try:
                periods.append(float(part))
            except ValueError:
                message = f"--period takes numbers as in 2,10,100, not {shorten(text)}"
                raise InputError(message) from None
    return periods


def fit(
    file: Annotated[
        Path, typer.Argument(help="A weather service's file, CSV, xlsx, netCDF or numbers.")
    ],
    block_size: Annotated[
        str | None,
        typer.Option(
            metavar="N|year|MONTHS",
            help="N values, calendar years, water years as in oct-sep, or a season as in jun-aug. "
            "1 says that the values are the maxima of blocks.",
            show_default="year",
        ),
    ] = None,
    top: Annotated[
        str,
        typer.Option(metavar="auto|1..10", help="m: how many of a block's largest values to fit."),
    ] = "auto",
    minima: Annotated[bool, typer.Option("--minima", help="Study the smallest values.")] = False,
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
        list[str] | None,
        typer.Option(
            metavar="T",
            help="Return period: years, or blocks without dates. 2,10,100 gives a table.",
            show_default="100",
        ),
    ] = None,
    duration: Annotated[
        int, typer.Option(metavar="N", help="Fit running means of N values, as 7 for 7 days.")
    ] = 1,
    trend: Annotated[bool, typer.Option("--trend", help="Fit a line in the location.")] = False,
    year: Annotated[
        float | None,
        typer.Option(help="With --trend, give the levels of this year.", show_default="the last"),
    ] = None,
    event: Annotated[
        float | None,
        typer.Option(help="Give this value's return period.", show_default="the record value"),
    ] = None,
    level: Annotated[float, typer.Option(help="Confidence level of the intervals.")] = 0.95,
    rho0: Annotated[float | None, _paper("ρ₀ of the bias correction.", "estimated")] = None,
    rho0_block_size: Annotated[
        int | None, _paper("r′ for estimating ρ₀.", "N/2, or the calendar block")
    ] = None,
    truncation: Annotated[
        float | None, _paper("Raise smaller block statistics to this value.")
    ] = None,
    interval: Annotated[
        Literal["pivotal", "basic"], _paper("The paper's intervals are basic.")
    ] = "pivotal",
    bootstrap: Annotated[int, _paper("Bootstrap draws; 0 for no intervals at all.")] = 1000,
    seed: Annotated[int, _paper("Seed of the bootstrap.")] = 0,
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
    """Estimate return levels from a record: a GEV fit, then the paper's Fréchet fits."""
    from ..analysis import RecordWarning, analyse, read_station
    from ..analysis.summary import summarise
    from ..report.plots.style import check_suffix, save_figure

    periods = _periods(period or ["100"])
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
            top=top,
            minima=minima,
            interval=interval,
            duration=duration,
            trend=trend,
            year=year,
        )
    figures = all_with_flags(result.to_dict(periods, event, level))
    if plot:
        from ..report.plots.station import plot_station

        save_figure(plot_station(result, figures["period"], figures["event"], level), plot)
    if output_format == "json":
        print_json({**figures, "seed": seed})
    else:
        text = summarise(figures | {"warnings": []}, with_flags)
        print(text + (f"\n\nwrote {plot}" if plot else ""), flush=True)
    for warning in figures["warnings"]:
        warn(warning)
