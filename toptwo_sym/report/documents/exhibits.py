"""The report's plots and tables: the paper's figures redrawn, and results of our own."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...study import Results
from ...theory import IidModel, amse_curves
from ..plots.figures import catalogue, page
from ..plots.style import save_figure, save_rows
from . import own_results
from .amse_page import write_amse_page

FOLDER = "figures"
AMSE_PAGE = f"{FOLDER}/amse.html"


@dataclass(frozen=True)
class Exhibit:
    """`image` and `numbers` are paths within the report, and empty where there is no such file."""

    name: str
    title: str
    image: str = ""
    numbers: str = ""
    paragraphs: list[str] = field(default_factory=list)
    formulas: list[str] = field(default_factory=list)
    table: list[dict[str, str]] = field(default_factory=list)
    verdicts: list[dict[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Exhibits:
    """`missing` has the numbers of the figures that need simulation results."""

    figures: list[Exhibit] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    own: list[Exhibit] = field(default_factory=list)
    amse_page: str = ""


def write_exhibits(
    directory: Path, study: Results | None, progress: Callable[[int, int], None]
) -> Exhibits:
    """Write each plot as SVG and its numbers as CSV, and the AMSE page with its sliders."""
    numbers = catalogue.drawable_figures(study)
    drawn, own = [], []
    for done, number in enumerate(numbers):
        progress(done, len(numbers) + 1)
        drawing = page.draw_figure(number, study)
        files = _save(directory, f"figure-{number}", drawing.figure, drawing.rows)
        drawn.append(Exhibit(number, catalogue.FIGURES[number].title, *files))
    progress(len(numbers), len(numbers) + 1)
    for part in own_results.sections():
        image, table = _save(directory, f"ours-{part.name}", part.figure, part.table)
        content = part.text.split("\n\n"), part.formulas, part.table, part.verdicts
        own.append(Exhibit(part.name, part.title, image, table, *content))
    write_amse_page(amse_curves(IidModel(), n=1000), directory / AMSE_PAGE)
    missing = [number for number in catalogue.FIGURES if number not in numbers]
    return Exhibits(drawn, missing, own, AMSE_PAGE)


def _save(directory: Path, stem: str, figure: Any, rows: list[dict[str, Any]]) -> tuple[str, str]:
    image = f"{FOLDER}/{stem}.svg" if figure else ""
    numbers = f"{FOLDER}/{stem}.csv" if rows else ""
    if image:
        save_figure(figure, directory / image)
    if numbers:
        save_rows(rows, directory / numbers)
    return image, numbers
