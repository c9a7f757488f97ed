"""The plots of a station's analysis."""

from .plots.gev_checks import plot_gev_quantiles, plot_levels_by_top
from .plots.return_levels import plot_gev_levels, plot_return_levels
from .plots.station import plot_block_sizes, plot_quantiles, plot_station, plot_top_two

__all__ = [
    "plot_block_sizes",
    "plot_gev_levels",
    "plot_gev_quantiles",
    "plot_levels_by_top",
    "plot_quantiles",
    "plot_return_levels",
    "plot_station",
    "plot_top_two",
]
__dir__ = __all__.copy
