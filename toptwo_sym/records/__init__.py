"""Station files and arrays, as a series on an even time grid."""

from .reading import read_station

__all__ = ["read_station"]
__dir__ = __all__.copy
