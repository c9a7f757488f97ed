"""The AMSE with ρ₀ estimated, added to the AMSE plot."""

from .plots.amse import add_computed

__all__ = ["add_computed"]
__dir__ = __all__.copy
