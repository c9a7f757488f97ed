"""The GEV fit to the m largest values of blocks, by the cluster-weighted likelihood."""

from .cluster_sizes import cluster_weights, estimate_cluster_sizes
from .diagnosis import FitWarning
from .fitting import GevFit, fit_each_top, fit_gev, fit_gev_sample
from .law import Gev
from .sample import TopSample
from .trend import TrendFit, fit_gev_trend

__all__ = [
    "FitWarning",
    "Gev",
    "GevFit",
    "TopSample",
    "TrendFit",
    "cluster_weights",
    "estimate_cluster_sizes",
    "fit_each_top",
    "fit_gev",
    "fit_gev_sample",
    "fit_gev_trend",
]
__dir__ = __all__.copy
