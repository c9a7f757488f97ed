"""The definitions from which every route starts."""

from .likelihood import MomentFunction
from .rho import Rho, parse_rho

__all__ = ["MomentFunction", "Rho", "parse_rho"]
__dir__ = __all__.copy
