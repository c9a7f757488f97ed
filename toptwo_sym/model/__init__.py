"""The definitions from which every route starts."""

from .rho import Rho, parse_rho

__all__ = ["Rho", "parse_rho"]
