"""The AMSE plot."""

from .plots.amse import plot_amse

__all__ = ["plot_amse"]
__dir__ = __all__.copy
