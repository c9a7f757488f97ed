"""The AMSE plot, and the page with sliders."""

from .documents.amse_page import write_amse_page
from .plots.amse import plot_amse

__all__ = ["plot_amse", "write_amse_page"]
__dir__ = __all__.copy
