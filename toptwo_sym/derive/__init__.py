"""The theory of an estimator of your own, from its estimating equations."""

from .curves import user_curves
from .derivation import Derivation, derive
from .equations import Estimator, read_estimators
from .fitting import fit_equations
from .formulas import exact_formulas
from .writing import as_latex, as_text

__all__ = [
    "Derivation",
    "Estimator",
    "as_latex",
    "as_text",
    "derive",
    "exact_formulas",
    "fit_equations",
    "read_estimators",
    "user_curves",
]
__dir__ = __all__.copy
