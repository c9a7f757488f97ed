"""The AMSE plot of the GEV fit."""

from .plots.amse import plot_gev_amse

__all__ = ["plot_gev_amse"]
__dir__ = __all__.copy
