"""The public formulas: exact, to N digits, and as float64 arrays."""

from .arrays import floats
from .expectations import NeedsSimulation, NoMoment
from .mse.estimated_rho0 import ComputedCurve, computed_curves
from .mse.finite_bias import block_cdf, finite_bias
from .mse.frechet import AmseCurves, amse_curves
from .mse.gev import GevCurves, gev_amse_curves
from .mse.models import ArmaxModel, IidModel, MoriModel, amse, return_level_gradient
from .mse.parsing import parse_model
from .mse.simulated import ArModel
from .own_functions import cov_disjoint, cov_sliding, expectation
from .quantities import GEV_QUANTITIES, QUANTITIES
from .tails import Tail, read_tail
from .values import evaluate, exact

__all__ = [
    "GEV_QUANTITIES",
    "QUANTITIES",
    "AmseCurves",
    "ArModel",
    "ArmaxModel",
    "ComputedCurve",
    "GevCurves",
    "IidModel",
    "MoriModel",
    "NeedsSimulation",
    "NoMoment",
    "Tail",
    "amse",
    "amse_curves",
    "block_cdf",
    "computed_curves",
    "cov_disjoint",
    "cov_sliding",
    "evaluate",
    "exact",
    "expectation",
    "finite_bias",
    "floats",
    "gev_amse_curves",
    "parse_model",
    "read_tail",
    "return_level_gradient",
]
__dir__ = __all__.copy
