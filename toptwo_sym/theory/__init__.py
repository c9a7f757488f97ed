"""The public formulas: exact, to N digits, and as float64 arrays."""

from .amse import IidModel, MoriModel, amse, return_level_gradient
from .curves import AmseCurves, amse_curves
from .quantities import QUANTITIES
from .values import evaluate, exact, floats

__all__ = [
    "QUANTITIES",
    "AmseCurves",
    "IidModel",
    "MoriModel",
    "amse",
    "amse_curves",
    "evaluate",
    "exact",
    "floats",
    "return_level_gradient",
]
