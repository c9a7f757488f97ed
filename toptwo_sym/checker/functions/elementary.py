"""Exponentials, logarithms, and those that choose among values."""

from __future__ import annotations

import math
from functools import reduce

from .libraries import arb, np, sp
from .record import RISING, Function, Need, everywhere, last_is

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


def _log_domain(x: sp.Expr, *base: sp.Expr) -> list[Need]:
    return [*(("positive", value) for value in (x, *base)), *(("nonzero", b - 1) for b in base)]


def _to_base(x: sp.Expr, base: sp.Expr) -> sp.Expr:
    """SymPy finds the whole powers of a whole base, on which `floor` may turn."""
    is_plain = x.is_Rational and x > 0 and base.is_Integer and base > 1
    return sp.log(x, base) if is_plain else sp.log(x) / sp.log(base)


LOG = Function(
    "log",
    aliases=("ln",),
    mathematica="Log",
    latex="log",
    latex_forms=(r"\log_{#2}(#1)",),
    bracketless=True,
    max_arity=2,
    domain=_log_domain,
    build=lambda x, *base: _to_base(x, *base) if base else sp.log(x),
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
LOG2 = Function(
    "log2",
    mathematica="Log2",
    domain=last_is("positive"),
    build=lambda x: _to_base(x, sp.Integer(2)),
)
LOG10 = Function(
    "log10",
    mathematica="Log10",
    domain=last_is("positive"),
    build=lambda x: _to_base(x, sp.Integer(10)),
)

RE = Function("re", internal=True, arb=lambda x: x, mpmath="re", numpy="real")
IM = Function("im", internal=True, arb=lambda _: arb(0), mpmath="im", numpy="imag")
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
