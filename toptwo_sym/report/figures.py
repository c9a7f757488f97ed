"""The paper's figures, redrawn from our own derivations and simulations."""

from .plots.figures.catalogue import FIGURES, PaperFigure, drawable_figures, figure_panels
from .plots.figures.page import Drawing, draw_figure, write_figures
from .plots.figures.panel_plots import plot_panel
from .plots.figures.panels import Curve, CurvePanel, HeatMap

__all__ = [
    "FIGURES",
    "Curve",
    "CurvePanel",
    "Drawing",
    "HeatMap",
    "PaperFigure",
    "draw_figure",
    "drawable_figures",
    "figure_panels",
    "plot_panel",
    "write_figures",
]
__dir__ = __all__.copy
