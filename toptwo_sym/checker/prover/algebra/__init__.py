"""A zero test for formulas, which are read as rational functions of a few atoms.

A zero numerator proves that the formula vanishes wherever it is defined. Anything else proves
nothing.
"""

import sympy as sp

from .field import TooLarge
from .identities import RENAMED, as_quotient, standard
from .incomplete import Upper
from .normal import Algebra

__all__ = ["RENAMED", "Algebra", "TooLarge", "Upper", "as_quotient", "standard", "vanishes"]


def vanishes(expression: sp.Expr) -> bool:
    """Whether the expression is shown to be zero, with signs from SymPy's assumptions alone.

    >>> x = sp.Symbol("x", positive=True)
    >>> vanishes(sp.gamma(x + 1) - x * sp.gamma(x)), vanishes(sp.gamma(x + 1) - sp.gamma(x))
    (True, False)
    """
    return Algebra().vanishes(expression)
