"""The hyperbolic functions and their inverses, read as exponentials and logarithms.

A quotient is written with one exponential, which keeps its bounds on an interval sharp.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .complex_balls import not_analytic
from .libraries import acb, sp
from .record import MAX_GAMMA_ARGUMENT, RISING, Approach, Function, everywhere, last_is


def _hyperbolic(name: str, formula: Callable[[sp.Expr], sp.Expr], **fields: Any) -> Function:
    return Function(
        name,
        mathematica=name.title(),
        bracketless=True,
        max_argument=MAX_GAMMA_ARGUMENT,  # as for an exponent
        build=formula,
        **fields,
    )


def _sinh(x: sp.Expr) -> sp.Expr:
    return (sp.exp(x) - sp.exp(-x)) / 2


def _cosh(x: sp.Expr) -> sp.Expr:
    return (sp.exp(x) + sp.exp(-x)) / 2


def _with_values(name: str, formula: Callable[[sp.Expr], sp.Expr]) -> Function:
    """SymPy's own rewriting brings in the nodes sinh and cosh."""
    values = dict.fromkeys(("arb", "acb", "mpmath", "numpy"), name)
    return _hyperbolic(name, formula, latex=name, definition=formula, **values)


SINH, COSH = _with_values("sinh", _sinh), _with_values("cosh", _cosh)
TANH = _hyperbolic("tanh", lambda x: 1 - 2 / (sp.exp(2 * x) + 1), latex="tanh")
COTH = _hyperbolic(
    "coth", lambda x: 1 + 2 / (sp.exp(2 * x) - 1), latex="coth", domain=last_is("nonzero")
)
SECH = _hyperbolic("sech", lambda x: 1 / _cosh(x))
CSCH = _hyperbolic("csch", lambda x: 1 / _sinh(x), domain=last_is("nonzero"))


def _inverse(of: str, **fields: Any) -> Function:
    return Function(
        f"a{of}", aliases=(f"ar{of}", f"arc{of}"), mathematica=f"Arc{of.title()}", **fields
    )


def _complex_asinh(z: acb) -> acb:
    """Its cuts run along the imaginary axis, from ±i outwards."""
    return z.asinh() if abs(z.imag) < 1 or z.real != 0 else not_analytic()


def _asinh_at_infinity(approach: Approach, x: sp.Expr) -> sp.Expr:
    return approach.side * (sp.log(approach.side * x) + sp.log(1 + sp.sqrt(1 + x**-2)))


def _acosh(x: sp.Expr) -> sp.Expr:
    return sp.log(x + sp.sqrt(x**2 - 1))


ASINH = _inverse(
    "sinh",
    arb="asinh",
    acb=_complex_asinh,
    mpmath="asinh",
    numpy="arcsinh",
    floats="asinh",
    simpler_derivative=True,
    analytic=everywhere,
    monotone=RISING,
    definition=lambda x: sp.log(x + sp.sqrt(x**2 + 1)),
    at_infinity=_asinh_at_infinity,
)
ACOSH = _inverse("cosh", domain=lambda x: [("nonnegative", x - 1)], build=_acosh)
ATANH = _inverse(
    "tanh",
    domain=lambda x: [("positive", 1 - x), ("positive", 1 + x)],
    build=lambda x: (sp.log(1 + x) - sp.log(1 - x)) / 2,
)
ACOTH = _inverse(
    "coth",
    domain=lambda x: [("positive", x**2 - 1)],
    build=lambda x: sp.log((x + 1) / (x - 1)) / 2,
)
ASECH = _inverse(
    "sech",
    domain=lambda x: [("positive", x), ("nonnegative", 1 - x)],
    build=lambda x: _acosh(1 / x),
)
ACSCH = _inverse("csch", domain=last_is("nonzero"), build=lambda x: sp.asinh(1 / x))
