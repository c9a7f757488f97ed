"""Stationary heavy-tailed series, and exact draws from the limit law of their top two."""

from .autoregressive import Armax, CauchyAr, XtremesAr
from .independent import Frechet, Pareto
from .limit import cluster_ratios, frechet_welsch
from .mori import Mori, mori_series
from .names import parse_process
from .process import Process

__all__ = [
    "Armax",
    "CauchyAr",
    "Frechet",
    "Mori",
    "Pareto",
    "Process",
    "XtremesAr",
    "cluster_ratios",
    "frechet_welsch",
    "mori_series",
    "parse_process",
]
__dir__ = __all__.copy
