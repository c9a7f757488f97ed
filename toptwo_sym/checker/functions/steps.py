"""Functions with jumps. Each is read as a Piecewise, which nothing takes to be continuous."""

from __future__ import annotations

from collections.abc import Callable

from .complex_balls import not_analytic
from .libraries import acb, arb, sp
from .record import Function


def by_cases(*branches: tuple[Callable[[], sp.Expr], sp.Basic]) -> sp.Expr:
    """A Piecewise whose last condition is true. A branch that is ruled out is never built."""
    possible = []
    for value, condition in branches:
        if condition != sp.false:
            possible.append((value(), condition))
        if condition == sp.true:
            break
    return possible[0][0] if len(possible) == 1 else sp.Piecewise(*possible, evaluate=False)


def above_zero(x: sp.Expr) -> sp.Basic:
    """The condition x > 0, decided only where that is plain."""
    return sp.Gt(x, 0, evaluate=bool(x.is_Rational))


def at_least_zero(x: sp.Expr) -> sp.Basic:
    return sp.Ge(x, 0, evaluate=bool(x.is_Rational))


def _build_sign(x: sp.Expr) -> sp.Expr:
    return by_cases(
        (lambda: sp.S.One, above_zero(x)),
        (lambda: sp.S.NegativeOne, above_zero(-x)),
        (lambda: sp.S.Zero, sp.true),
    )


SIGN = Function(
    "sign",
    mathematica="Sign",
    latex_forms=(r"\mathrm{sgn}(#1)", r"\mathrm{sign}(#1)"),
    build=_build_sign,
    arb="sgn",
    mpmath="sign",
    numpy="sign",
)


def _real_plateau(x: arb) -> arb:
    return arb.nan() if x.contains_integer() else x.mid().floor()


def _complex_plateau(z: acb) -> acb:
    return acb(_real_plateau(z.real)) if z.is_finite() else not_analytic()


PLATEAU = Function(  # ⌊x⌋ between its jumps, at which it is undefined as tan is at its poles
    "plateau",
    internal=True,
    own_node=True,
    whole_valued=True,
    domain=lambda x: [("nonzero", sp.sin(sp.pi * x))],
    closed_form=lambda x: sp.floor(x) if x.is_Rational and not x.is_Integer else None,
    arb=_real_plateau,
    acb=_complex_plateau,
    mpmath="floor",
    numpy="floor",
    floats="floor",
    # Zero, but undefined at a jump, so that no bound on the slope reaches across one.
    derivative=lambda x: sp.Piecewise((0, above_zero(sp.sin(sp.pi * x) ** 2)), evaluate=False),
    analytic=lambda x: [("nonzero", sp.sin(sp.pi * x))],
    at_infinity=lambda approach, x: x - approach.fraction,
)


def _build_floor(x: sp.Expr) -> sp.Expr:
    """⌊x⌋ is even where sin πx > 0, odd where sin πx < 0, and x where sin πx = 0.

    So its jumps are the zeros of an analytic function, as those of any Piecewise are. Each branch
    stays constant for half a unit beyond its ends, and so has a value on a ball around a jump.
    """
    if x.is_Rational:
        return sp.floor(x)
    if x.is_integer and x.is_polynomial():
        return x
    wave, quarter = sp.sin(sp.pi * x), sp.Rational(1, 4)
    return by_cases(
        (lambda: 2 * PLATEAU(x / 2 + quarter), above_zero(wave)),
        (lambda: 2 * PLATEAU(x / 2 - quarter) + 1, above_zero(-wave)),
        (lambda: PLATEAU(x + sp.S.Half), sp.true),
    )


def floor_argument(node: sp.Expr) -> sp.Expr | None:
    """The x of a node that was built as ⌊x⌋."""
    if not isinstance(node, sp.Piecewise) or node.args[-1].expr.func.__name__ != PLATEAU.name:
        return None
    x = node.args[-1].expr.args[0] - sp.S.Half
    built = _build_floor(x)
    if not isinstance(built, sp.Piecewise):
        return None
    return x if node in (built, sp.Piecewise(*built.args)) else None  # SymPy may have tidied it


FLOOR = Function("floor", mathematica="Floor", build=_build_floor)
CEILING = Function(
    "ceiling", aliases=("ceil",), mathematica="Ceiling", build=lambda x: -_build_floor(-x)
)
