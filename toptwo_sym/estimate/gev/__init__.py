"""The GEV fit to the m largest values of blocks, by the cluster-weighted likelihood."""

from .cluster_sizes import cluster_weights, estimate_cluster_sizes
from .diagnosis import FitWarning
from .fitting import GevFit, fit_each_top, fit_gev, fit_gev_sample
from .law import Gev
from .sample import TopSample

__all__ = [
    "FitWarning",
    "Gev",
    "GevFit",
    "TopSample",
    "cluster_weights",
    "estimate_cluster_sizes",
    "fit_each_top",
    "fit_gev",
    "fit_gev_sample",
]
__dir__ = __all__.copy
