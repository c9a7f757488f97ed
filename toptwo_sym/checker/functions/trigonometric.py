"""The trigonometric functions and their inverses, with the principal values of DLMF §4.23."""

from __future__ import annotations

from .complex_balls import not_analytic
from .libraries import acb, np, sp
from .record import MAX_ELEMENTARY_ARGUMENT, RISING, Function, Need, everywhere
from .steps import above_zero, by_cases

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
    mathematica="Cot",
    latex="cot",
    bracketless=True,
    domain=lambda x: [("nonzero", sp.sin(x))],
    max_argument=MAX_ELEMENTARY_ARGUMENT,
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
    aliases=("arctan",),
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
SEC = Function(
    "sec",
    mathematica="Sec",
    latex="sec",
    bracketless=True,
    domain=TAN.domain,
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    build=lambda x: 1 / sp.cos(x),
)
CSC = Function(
    "csc",
    mathematica="Csc",
    latex="csc",
    bracketless=True,
    domain=COT.domain,
    max_argument=MAX_ELEMENTARY_ARGUMENT,
    build=lambda x: 1 / sp.sin(x),
)


def _within_one(x: sp.Expr) -> list[Need]:
    return [("nonnegative", 1 - x), ("nonnegative", 1 + x)]


def _beyond_one(x: sp.Expr) -> list[Need]:
    return [("nonnegative", x**2 - 1)]


def _complex_asin(z: acb) -> acb:
    """Its cuts run along the real axis, from ±1 outwards."""
    return z.asin() if abs(z.real) < 1 or z.imag != 0 else not_analytic()


ASIN = Function(
    "asin",
    aliases=("arcsin",),
    mathematica="ArcSin",
    latex="arcsin",
    domain=_within_one,
    arb="asin",
    acb=_complex_asin,
    series="asin",
    mpmath="asin",
    numpy="arcsin",
    floats="asin",
    simpler_derivative=True,
    analytic=lambda x: [("positive", 1 - x), ("positive", 1 + x)],
    monotone=RISING,
    definition=lambda x: 2 * sp.atan(x / (1 + sp.sqrt(1 - x**2))),
)
ACOS = Function(
    "acos",
    aliases=("arccos",),
    mathematica="ArcCos",
    latex="arccos",
    domain=_within_one,
    build=lambda x: sp.pi / 2 - sp.asin(x),
)
ASEC = Function(
    "asec",
    aliases=("arcsec",),
    mathematica="ArcSec",
    domain=_beyond_one,
    build=lambda x: sp.pi / 2 - sp.asin(1 / x),
)
ACSC = Function(
    "acsc",
    aliases=("arccsc",),
    mathematica="ArcCsc",
    domain=_beyond_one,
    build=lambda x: sp.asin(1 / x),
)


def _build_acot(x: sp.Expr) -> sp.Expr:
    """atan(1/x), and π/2 at 0, where it jumps. Some textbooks add π for x < 0."""
    if x.is_positive:
        return sp.atan(1 / x)
    return by_cases(
        (lambda: -sp.pi / 2 - sp.atan(x), above_zero(-x)), (lambda: sp.pi / 2 - sp.atan(x), sp.true)
    )


ACOT = Function("acot", aliases=("arccot",), mathematica="ArcCot", build=_build_acot)


def _build_atan2(y: sp.Expr, x: sp.Expr) -> sp.Expr:
    """The angle of the point (x, y), in (−π, π]."""
    if x.is_positive:
        return sp.atan(y / x)
    if y.is_positive or y.is_negative:
        return (1 if y.is_positive else -1) * sp.pi / 2 - sp.atan(x / y)
    return by_cases(
        (lambda: sp.atan(y / x), above_zero(x)),
        (lambda: sp.pi / 2 - sp.atan(x / y), above_zero(y)),
        (lambda: -sp.pi / 2 - sp.atan(x / y), above_zero(-y)),
        (lambda: sp.pi, sp.true),
    )


ATAN2 = Function(
    "atan2", arity=2, domain=lambda y, x: [("nonzero", x**2 + y**2)], build=_build_atan2
)
