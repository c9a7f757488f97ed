"""The paper's figures, redrawn from our own derivations and simulations."""

from .catalogue import FIGURES, PaperFigure, drawable_figures, figure_panels
from .page import Drawing, draw_figure, write_figures
from .panels import Curve, CurvePanel, HeatMap
from .plots import plot_panel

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
