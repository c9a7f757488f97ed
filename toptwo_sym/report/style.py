"""The colour and the line of each estimator."""

from .plots.style import ESTIMATOR_STYLES

__all__ = ["ESTIMATOR_STYLES"]
__dir__ = __all__.copy
