"""The public formulas: exact, to N digits, and as float64 arrays."""

from .amse import IidModel, MoriModel, amse, return_level_gradient
from .quantities import QUANTITIES
from .values import evaluate, exact, floats

__all__ = [
    "QUANTITIES",
    "IidModel",
    "MoriModel",
    "amse",
    "evaluate",
    "exact",
    "floats",
    "return_level_gradient",
]
