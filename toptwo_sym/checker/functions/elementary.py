"""Exponentials, logarithms, trigonometric functions, and those that choose among values."""

from __future__ import annotations

import math
from functools import reduce

from .complex_balls import not_analytic
from .libraries import acb, arb, np, sp
from .record import MAX_ELEMENTARY_ARGUMENT, RISING, Function, everywhere, last_is

EXP = Function(
    "exp",
    mathematica="Exp",
    latex="exp",
    bracketless=True,
    grows_exponentially=True,
    arb=lambda x: x.exp(),  # Arb's own is tight on wide balls
    acb="exp",
    series="exp",
    mpmath="exp",
    numpy="exp",
    floats="exp",
    analytic=everywhere,
    monotone=RISING,
    bounds=(0, math.inf),
)
SQRT = Function("sqrt", mathematica="Sqrt", bracketless=True)  # read as a power
LOG = Function(
    "log",
    aliases=("ln",),
    mathematica="Log",
    latex="log",
    bracketless=True,
    domain=last_is("positive"),
    arb="log",
    acb=lambda z: z.log(analytic=True),
    series="log",
    mpmath="log",
    numpy="log",
    floats="log",
    simpler_derivative=True,
    analytic=last_is("positive"),
    monotone=RISING,
)
SIN = Function(
    "sin",
    mathematica="Sin",
    latex="sin",
    bracketless=True,
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    arb="sin",
    acb="sin",
    series="sin",
    mpmath="sin",
    numpy="sin",
    floats="sin",
    analytic=everywhere,
    bounds=(-1, 1),
    turns_at_zeros_of="cos",
)
COS = Function(
    "cos",
    mathematica="Cos",
    latex="cos",
    bracketless=True,
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    arb="cos",
    acb="cos",
    series="cos",
    mpmath="cos",
    numpy="cos",
    floats="cos",
    analytic=everywhere,
    bounds=(-1, 1),
    turns_at_zeros_of="sin",
)
TAN = Function(
    "tan",
    mathematica="Tan",
    latex="tan",
    bracketless=True,
    domain=lambda x: [("nonzero", sp.cos(x))],
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    arb="tan",
    acb="tan",
    series="tan",
    mpmath="tan",
    numpy="tan",
    floats="tan",
    analytic=lambda x: [("nonzero", sp.cos(x))],
    meromorphic=True,
    definition=lambda x: sp.sin(x) / sp.cos(x),
)
COT = Function(
    "cot",
    internal=True,
    domain=lambda x: [("nonzero", sp.sin(x))],
    arb="cot",
    acb="cot",
    mpmath="cot",
    numpy=lambda x: 1 / np.tan(x),
    analytic=lambda x: [("nonzero", sp.sin(x))],
    meromorphic=True,
    definition=lambda x: sp.cos(x) / sp.sin(x),
)


def _complex_atan(z: acb) -> acb:
    """Its cuts run along the imaginary axis, from ±i outwards."""
    return z.atan() if abs(z.imag) < 1 or z.real != 0 else not_analytic()


ATAN = Function(
    "atan",
    mathematica="ArcTan",
    latex="arctan",
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    arb="atan",
    acb=_complex_atan,
    series="atan",
    mpmath="atan",
    numpy="arctan",
    floats="atan",
    simpler_derivative=True,
    analytic=everywhere,
    monotone=RISING,
    odd=True,
    at_infinity=lambda approach, x: approach.side * sp.pi / 2 - sp.atan(1 / x),
)
SINH = Function("sinh", internal=True, arb="sinh", acb="sinh", mpmath="sinh", numpy="sinh")
COSH = Function("cosh", internal=True, arb="cosh", acb="cosh", mpmath="cosh", numpy="cosh")

RE = Function("re", internal=True, arb=lambda x: x, mpmath="re", numpy="real")
IM = Function("im", internal=True, arb=lambda _: arb(0), mpmath="im", numpy="imag")
SIGN = Function("sign", internal=True, arb="sgn", mpmath="sign", numpy="sign")
ABS = Function(
    "Abs",
    aliases=("abs",),
    arb=lambda x: arb(0).union(x.abs_upper()) if x.contains(0) else abs(x),
    mpmath=abs,
    numpy="abs",
)
MIN = Function(
    "Min",
    aliases=("min",),
    latex="min",
    arity=2,
    max_arity=8,
    arb=lambda *values: reduce(arb.min, values),
    mpmath=min,
    numpy=lambda *values: reduce(np.minimum, values),
)
MAX = Function(
    "Max",
    aliases=("max",),
    latex="max",
    arity=2,
    max_arity=8,
    arb=lambda *values: reduce(arb.max, values),
    mpmath=max,
    numpy=lambda *values: reduce(np.maximum, values),
)
