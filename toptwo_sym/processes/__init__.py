"""Simulated series with known return levels, and exact draws from the top two's limit law."""

from .autoregressive import Armax, CauchyAr, XtremesAr
from .independent import Frechet, Pareto
from .limit import cluster_ratios, frechet_welsch
from .margins import Margin
from .mori import Mori, mori_series
from .parsing import parse_process
from .process import Process

__all__ = [
    "Armax",
    "CauchyAr",
    "Frechet",
    "Margin",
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
