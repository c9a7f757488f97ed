"""The estimators in float64: samples of blocks, fits to them, and their bootstrap."""

from .all_blocks import fit_all_block_maxima
from .blocks import circular_top_two, disjoint_top_two, sliding_top_two, window_top_two
from .clusters import pi_hat, weighted_pi_hat
from .correction import correct_bias, varpi
from .fitting import BLOCKS, ESTIMATORS, AllFits, Fit, fit, fit_all, fit_runs
from .frechet import Frechet
from .likelihood import fit_max, fit_top_two
from .resampling import INTERVALS, Bootstrap, Stretches, bootstrap, resample
from .runs import Runs

__all__ = [
    "BLOCKS",
    "ESTIMATORS",
    "INTERVALS",
    "AllFits",
    "Bootstrap",
    "Fit",
    "Frechet",
    "Runs",
    "Stretches",
    "bootstrap",
    "circular_top_two",
    "correct_bias",
    "disjoint_top_two",
    "fit",
    "fit_all",
    "fit_all_block_maxima",
    "fit_max",
    "fit_runs",
    "fit_top_two",
    "pi_hat",
    "resample",
    "sliding_top_two",
    "varpi",
    "weighted_pi_hat",
    "window_top_two",
]
__dir__ = __all__.copy
