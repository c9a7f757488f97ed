"""The value of a formula at a point, by each of the three routes."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx

from ..errors import InputError, PrecisionError
from ..formula.balls import BallEvaluator, from_mpmath, is_rigorous, to_mpmath
from ..formula.evaluator import Evaluator
from ..formula.integration import DivergenceError
from ..formula.nodes import Operator, Slope
from ..formula.trees import find, symbols_of
from ..model import symbols
from ..theory.assembly import Variant
from ..theory.primitives import (
    ball_evaluator,
    derived_for,
    placeholders_in,
    quadrature_evaluator,
    split_call,
    symbolic_bindings,
)
from ..theory.quantities import assemble
from .domain import DEFAULTS, Point

_FAILURES = (ArithmeticError, ValueError, TypeError, NotImplementedError)
_MEASURED_RHOS = ("iid", "kink:0.6")


@lru_cache(maxsize=12)
def _balls(point: Point, bits: int) -> Evaluator:
    return ball_evaluator(point.rho, dict(point.values), bits)


def by_balls(formula: sp.Expr, point: Point, bits: int) -> arb:
    """From the symbolic route's results. Not finite where the formula is undefined."""
    try:
        plain = not find(formula, (Slope, symbols.rho, sp.Integral))
        return _balls(point, bits)(formula if plain else derived_for(formula, point.rho))
    except DivergenceError:
        return arb.pos_inf()
    except PrecisionError:
        return arb.nan()


def is_closed(formula: sp.Expr, point: Point) -> bool:
    """Whether `by_balls` gives a rigorous enclosure."""
    expression = derived_for(formula, point.rho)
    tied = symbolic_bindings(point.rho)[symbols.rho1]
    return is_rigorous(expression) and (
        is_rigorous(tied) or symbols.rho1 not in symbols_of(expression)
    )


def is_dear(formula: sp.Expr) -> bool:
    """Whether `by_quadrature` takes a good part of a second at each new point."""
    names = {call.func.__name__ for call in placeholders_in(formula)}
    return bool(find(formula, sp.Integral) or names & {"sigma_sliding", "sliding_part"})


def route_names(*formulas: sp.Expr) -> tuple[str, str]:
    """What `by_balls` and `by_quadrature` amount to for these formulas."""
    integrates = any(formula.has(sp.Integral) for formula in formulas)
    derives = any(placeholders_in(f) or f.has(symbols.varpi, symbols.rho1) for f in formulas)
    return (
        "ball-quadrature" if integrates else "symbolic",
        "quadrature" if integrates or derives else "mpmath",
    )


def second_opinion(formula: sp.Expr, point: Point, value: arb, digits: int) -> tuple[arb, bool]:
    """The value by quadrature, and whether it agrees with `value` to `digits` digits.

    Fixed rules can fall short of their aim, so a miss is run again at a higher precision.
    """
    for aim in (digits + 2, 3 * digits // 2 + 4):
        second = by_quadrature(formula, point, aim)
        with ctx.workprec(64):
            scale = 1 if value.contains(0) else abs(value).mid()
            if abs(value.mid() - second) <= scale * arb(10) ** -digits + value.rad():
                return second, True
    return second, False


def by_quadrature(formula: sp.Expr, point: Point, digits: int) -> arb:
    """From the definitions alone, in mpmath; as an exact ball, to compare it."""
    try:
        evaluator = quadrature_evaluator(point.rho, dict(point.values), digits)
        return from_mpmath(evaluator(point.rho.insert(formula)))
    except _FAILURES:
        return arb.nan()


@cache
def _measurable() -> dict[sp.Expr, tuple[str, Variant, tuple[int, ...]]]:
    """Each expression that the Monte Carlo route measures, with its quantity and position."""
    choices = [(name, Variant()) for name in ("s1", "M", "M-bc")] + [("M", Variant("max"))]
    choices += [
        (name, Variant("both"))
        for name in ("moments", "lambda1", "lambda2", "lambda3", "mori-bias")
    ]
    for blocks in ("disjoint", "sliding"):
        choices += [("sigma", Variant("both", blocks))]
        choices += [("covariance", Variant(name, blocks)) for name in ("top-two", "max")]
    choices += [("covariance", Variant("all-block-maxima"))]
    table: dict[sp.Expr, tuple[str, Variant, tuple[int, ...]]] = {}
    for name, variant in choices:
        formula = assemble(name, variant)
        for (i, j), entry in formula.todok().items() if formula.is_Matrix else [((0, 0), formula)]:
            position = () if not formula.is_Matrix else (i,) if formula.cols == 1 else (i, j)
            table[entry] = name, variant, position
    return table


def _measure(entry: sp.Expr, point: Point, thorough: bool) -> Any:
    from .. import study

    values = dict(point.values)
    if entry not in _measurable():
        _, (first_rank, second_rank, *levels), (shift, _) = split_call(entry)
        first, second, zeta = (float(by_balls(level, point, 64)) for level in (*levels, shift))
        bounds = [math.inf] * 4
        bounds[first_rank - 1], bounds[second_rank + 1] = 1 / first, 1 / second
        return study.window_probability(bounds, zeta, point.rho)
    name, variant, position = _measurable()[entry]
    estimator = "top-two" if variant.estimator == "both" else variant.estimator
    tau_bar = float(values.get(symbols.tau_bar, 1))
    options: dict[str, Any] = {"blocks": variant.blocks, "estimator": estimator, "tau_bar": tau_bar}
    return study.measure(name, point.rho, thorough=thorough, **options)[position]


def by_monte_carlo(formula: sp.Expr, point: Point, thorough: bool) -> Callable[[str], arb] | None:
    """Where simulation covers the formula: its value as a ball whose radius is a measure of error.

    The measures are the attributes `tolerance` and `detectable` of a `Measurement`.
    """
    shape = dict(point.values).get(symbols.alpha)
    if shape != DEFAULTS[symbols.alpha].first or point.rho.name not in _MEASURED_RHOS:
        return None
    if formula.has(sp.Integral, Operator, symbols.rho) or not placeholders_in(formula):
        return None
    windows = [call for call in placeholders_in(formula) if call.func.__name__ == "window"]
    stand_ins = {entry: sp.Dummy() for entry in (*_measurable(), *windows)}
    measured = formula.xreplace(stand_ins)
    if placeholders_in(measured):
        return None
    try:
        used = {
            s: _measure(e, point, thorough)
            for e, s in stand_ins.items()
            if s in symbols_of(measured)
        }
    except InputError:
        return None

    def ball(error: str) -> arb:
        balls = {s: arb(float(it.value), float(getattr(it, error))) for s, it in used.items()}
        return BallEvaluator({**_balls(point, 64).bindings, **balls}, 64)(measured)

    return ball


def spell(value: arb, digits: int = 15) -> str:
    """The digits of a ball that are certain, up to `digits`."""
    import mpmath

    if not value.is_finite():
        return "divergent" if value == arb.pos_inf() else "undefined"
    if value.contains(0):
        return "0"
    known = max(2, int(value.rel_accuracy_bits() * math.log10(2)))
    return mpmath.nstr(to_mpmath(value), min(digits, known))
