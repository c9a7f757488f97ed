"""Lays out a figure's panels with its title, legend and note, and writes the files."""

import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....errors import choose
from ....study import Results
from ..style import IMAGE_FORMATS, new_figure, save_figure, save_rows
from .catalogue import FIGURES, checked_number, drawable_figures, figure_panels
from .panel_plots import add_colour_bar, legend_handles, plot_panel
from .panels import CurvePanel, Grid

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# In inches. A panel's size depends on the number of columns.
_PANEL_SIZES = {1: (6.0, 3.8), 2: (4.4, 3.2), 3: (3.6, 3.2), 4: (3.2, 3.1)}
_TITLE_HEIGHT, _LEGEND_ROW, _NOTE_LINE, _MARGIN = 0.4, 0.24, 0.16, 0.1
_NOTE_CHARACTERS_PER_INCH, _LEGEND_COLUMN = 15, 1.75


@dataclass(frozen=True, eq=False)
class Drawing:
    """A Matplotlib figure, and its numbers with a row for each point.

    Args:
        figure: the figure.
        rows: its numbers.
    """

    figure: "Figure"
    rows: list[dict[str, Any]]


def draw_figure(number: str, study: Results | None = None) -> Drawing:
    """One of `FIGURES`. A simulated one needs the results of `study.load_study`.

    Args:
        number: a key of `FIGURES`, such as `4.1`.
        study: the results of `study.load_study`, for the simulated figures.

    >>> len(draw_figure("3.1").figure.axes)
    2
    """
    number = checked_number(number, study)
    entry, grid = FIGURES[number], figure_panels(number, study)
    notes = [entry.note]
    if study and entry.simulated:
        runs = study.experiments[f"fig-{number}"].replications
        notes.append(f"{runs:,} replications, seed {study.seed}.")
        if isinstance(grid[0][0], CurvePanel):
            notes[-1] += " Bands are pointwise 95% Monte Carlo intervals."
    rows = [
        {"figure": number, "panel_row": i, "panel_column": j} | point
        for i, panels in enumerate(grid, 1)
        for j, panel in enumerate(panels, 1)
        for point in panel.rows()
    ]
    return Drawing(_lay_out(grid, f"Figure {number}, redrawn. {entry.title}", notes), rows)


def _lay_out(grid: Grid, title: str, notes: list[str]) -> "Figure":
    columns = max(map(len, grid))
    figure, axes = new_figure(len(grid), columns, _PANEL_SIZES[columns])
    for panels, row in zip(grid, axes, strict=True):
        for panel, ax in zip(panels, row, strict=False):
            plot_panel(panel, ax, legend=False)
        for unused in row[len(panels) :]:
            unused.remove()
    curve_panels = [it for panels in grid for it in panels if isinstance(it, CurvePanel)]
    if not curve_panels:
        add_colour_bar(axes[0, 0], cax=figure.add_axes((0.88, 0.55, 0.02, 0.35)))
    _frame(figure, title, legend_handles(curve_panels), notes)
    return figure


def _frame(figure: "Figure", title: str, handles: list[Any], notes: list[str]) -> None:
    """Make the figure taller, for the title above the panels and the legend and note below."""
    width, panels_height = figure.get_size_inches()
    room = int(width * _NOTE_CHARACTERS_PER_INCH)
    lines = [line for note in notes for line in textwrap.wrap(note, room, break_on_hyphens=False)]
    legend_rows = ceil(len(handles) / max(4, int(width / _LEGEND_COLUMN)))
    note_top = _MARGIN + _NOTE_LINE * len(lines)
    bottom = note_top + _LEGEND_ROW * legend_rows + _MARGIN
    height = bottom + panels_height + _TITLE_HEIGHT
    figure.set_size_inches(width, height)
    panels = (0, bottom / height, 1, panels_height / height)
    figure.set_layout_engine("constrained", rect=panels, h_pad=0.08, w_pad=0.08)
    figure.text(0.5, 1 - _MARGIN / height, title, ha="center", va="top", size="large")
    figure.text(0.5, note_top / height, "\n".join(lines), ha="center", va="top", size="small")
    if handles:
        figure.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, bottom / height),
            ncols=ceil(len(handles) / legend_rows),
            frameon=False,
            fontsize=9,
            handlelength=3.5,
        )


def write_figures(
    directory: str | Path,
    numbers: Iterable[str] = (),
    study: Results | None = None,
    image_formats: Iterable[str] = ("pdf",),
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> dict[str, list[Path]]:
    """Write each figure and its CSV, and return the files by number. The default is all we can.

    Args:
        directory: where the files go.
        numbers: keys of `FIGURES`.
        study: the results of `study.load_study`, for the simulated figures.
        image_formats: any of `pdf`, `svg` and `png`.
        progress: called as `progress(done, total)` while the work goes on.
    """
    kinds = [choose("image format", kind.lower(), IMAGE_FORMATS) for kind in image_formats]
    wanted = dict.fromkeys(checked_number(it, study) for it in numbers) or drawable_figures(study)
    written: dict[str, list[Path]] = {}
    for number in wanted:
        progress(len(written), len(wanted))
        drawing = draw_figure(number, study)
        *images, table = written[number] = [
            Path(directory) / f"figure-{number}.{kind}" for kind in dict.fromkeys((*kinds, "csv"))
        ]
        for image in images:
            save_figure(drawing.figure, image)
        save_rows(drawing.rows, table)
    return written
