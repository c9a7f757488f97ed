"""What `sympy.lambdify` lacks for our formulas with NumPy alone. Our own nodes print themselves.

SymPy has no NumPy code for polygamma, ζ or an integral, and its Γ takes no arrays. A printer asks
only the class of a node, and a subclass would not equal what a user types. So SymPy's own classes
borrow SciPy's code, but not before a formula that needs it is handed out.
"""

from typing import Any

import sympy as sp

from ..checker.expressions.walks import find

_SPECIAL = (sp.gamma, sp.polygamma, sp.zeta)


def lend_numpy_code(formula: sp.Basic) -> None:
    """Have `lambdify(..., "numpy")` take a formula that goes to the user, and its derivatives."""
    entries = sp.Tuple(*formula) if formula.is_Matrix else formula
    if find(entries, (*_SPECIAL, sp.Integral)):
        for function in _SPECIAL:
            function._numpycode = _special_function
        sp.Integral._numpycode = _integral


def _special_function(call: sp.Expr, printer: Any) -> str:
    name = type(call).__name__
    own = printer._settings["user_functions"]
    function = own.get(name) or printer._module_format(f"scipy.special.{name}")
    return f"{function}({', '.join(map(printer._print, call.args))})"


def _integral(integral: sp.Integral, printer: Any) -> str:
    from sympy.printing.numpy import SciPyPrinter

    return SciPyPrinter._print_Integral(printer, integral)
