"""`toptwo figures`: redraw the paper's figures by number."""

from pathlib import Path
from typing import Annotated

import typer

from .output import Format, print_json, progress_bar


def figures(
    numbers: Annotated[
        list[str] | None,
        typer.Argument(help="Numbers such as 4.1 or G.6.", show_default="all that can be drawn"),
    ] = None,
    study: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The results of `toptwo simulate`.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")] = Path("figures"),
    image: Annotated[
        list[str] | None,
        typer.Option(metavar="pdf|svg|png", help="Image format; may repeat.", show_default="pdf"),
    ] = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the figures.")] = False,
    output_format: Format = "text",
) -> None:
    """Redraw the paper's figures, each with its numbers as CSV."""
    from ..report.figures import FIGURES, write_figures
    from ..study import load_study

    if list_only:
        _print_list(output_format)
        return

    results = None if study is None else load_study(study)
    with progress_bar("Drawing") as advance:
        written = write_figures(out, numbers or (), results, image or ["pdf"], advance)
    skipped = [] if numbers else [number for number in FIGURES if number not in written]
    files = {number: list(map(str, paths)) for number, paths in written.items()}
    if output_format == "json":
        drawn = [{"number": number, "files": paths} for number, paths in files.items()]
        print_json({"figures": drawn, "skipped": skipped})
        return
    for number, paths in files.items():
        print(f"{number:6}{'  '.join(paths)}")
    if skipped:
        print(f"Not drawn, for lack of simulation results: {', '.join(skipped)}.")
        print("Run `toptwo simulate all`, then `toptwo figures --study study-all`.")


def _print_list(output_format: str) -> None:
    from ..report.figures import FIGURES

    if output_format == "json":
        listed = [
            {"number": number, "title": figure.title, "simulated": figure.simulated}
            for number, figure in FIGURES.items()
        ]
        print_json({"figures": listed})
    else:
        for number, figure in FIGURES.items():
            print(f"{number:6}{'simulation' if figure.simulated else 'theory':12}{figure.title}")
