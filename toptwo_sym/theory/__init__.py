"""The public formulas: exact, to N digits, and as float64 arrays."""

from .amse import IidModel, MoriModel, amse, return_level_gradient
from .arrays import floats
from .as_computed import ComputedCurve, computed_curves
from .curves import AmseCurves, amse_curves
from .finite_curves import finite_bias
from .gev_curves import GevCurves, gev_amse_curves
from .quantities import GEV_QUANTITIES, QUANTITIES
from .tails import Tail, read_tail
from .values import evaluate, exact

__all__ = [
    "GEV_QUANTITIES",
    "QUANTITIES",
    "AmseCurves",
    "ComputedCurve",
    "GevCurves",
    "IidModel",
    "MoriModel",
    "Tail",
    "amse",
    "amse_curves",
    "computed_curves",
    "evaluate",
    "exact",
    "finite_bias",
    "floats",
    "gev_amse_curves",
    "read_tail",
    "return_level_gradient",
]
__dir__ = __all__.copy
