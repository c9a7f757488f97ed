"""The third route: the paper's quantities, measured on simulated series."""

from .gev import measure_gev
from .measurement import Measurement
from .observables import MEASURED_ALPHA
from .quantities import MEASURED, measure
from .windows import window_probability

__all__ = [
    "MEASURED",
    "MEASURED_ALPHA",
    "Measurement",
    "measure",
    "measure_gev",
    "window_probability",
]
__dir__ = __all__.copy
