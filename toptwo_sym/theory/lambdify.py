"""What `sympy.lambdify` lacks for our formulas with NumPy alone. Our own nodes print themselves.

SymPy has no NumPy code for polygamma, ζ or an integral, and its Γ takes no arrays. Importing this
module lends them SciPy's. The code for every other module, SciPy too, stays as it is.
"""

from typing import Any

import sympy as sp


def _special_function(call: sp.Expr, printer: Any) -> str:
    function = printer._module_format(f"scipy.special.{type(call).__name__}")
    return f"{function}({', '.join(map(printer._print, call.args))})"


def _integral(integral: sp.Integral, printer: Any) -> str:
    from sympy.printing.numpy import SciPyPrinter

    return SciPyPrinter._print_Integral(printer, integral)


for _function in (sp.gamma, sp.polygamma, sp.zeta):
    _function._numpycode = _special_function
sp.Integral._numpycode = _integral
