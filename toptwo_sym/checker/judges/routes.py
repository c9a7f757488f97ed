"""The value of a side at a point by each reader, and whether the two agree."""

import math
from functools import lru_cache

import sympy as sp
from flint import arb, ctx

from ...errors import PrecisionError, shorten
from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.theory import Theory
from ..claims.verdicts import OUR_FAULT, describe
from ..expressions.nodes import Minimum, Operator, Root, Slope
from ..expressions.walks import find
from ..numerics.balls import BallEvaluator, to_mpmath
from ..numerics.evaluator import Evaluator
from ..numerics.integrals.improper import DivergenceError
from .critical_points import integrand_critical_points
from .second_opinion import read_again


@lru_cache(maxsize=24)
def evaluator_at(point: Point, bits: int, rigorous: bool = False) -> Evaluator:
    evaluator = point.theory.evaluator(point.member, dict(point.values), bits)
    return BallEvaluator(evaluator.bindings, bits, rigorous=True) if rigorous else evaluator


def prepared(formula: sp.Expr, point: Point) -> sp.Expr:
    """The formula with all filled in that cannot wait for its evaluation."""
    if find(formula, (Operator, sp.Integral)) or point.theory.unknown.appears_in(formula):
        return point.theory.derived(formula, point.member)
    return formula


def by_balls(formula: sp.Expr, point: Point, bits: int, rigorous: bool = False) -> arb:
    """From the symbolic route's results: +∞ if shown to diverge, and else not finite if unknown."""
    try:
        value = evaluator_at(point._replace(edge=False), bits, rigorous)(prepared(formula, point))
    except DivergenceError:
        return arb.pos_inf()
    except PrecisionError:
        return arb.nan()
    return value if value.is_finite() else arb.nan()


def enclosure(formula: sp.Expr, point: Point, bits: int) -> arb:
    """Like `by_balls`, but a finite ball is a proof and never an estimate."""
    return by_balls(formula, point, bits, rigorous=True)


def is_closed(formula: sp.Expr, point: Point) -> bool:
    """Whether the formula has no integral and no search of its own, and so is cheap and exact."""
    expression = point.theory.derived(formula, point.member)
    tied = point.theory.unknown.tied_formulas(point.member, parameter_varies=False)
    expression += sum(value for symbol, value in tied.items() if expression.has(symbol))
    return not find(expression, (sp.Integral, Minimum, Root, Slope))


def is_slow(theory: Theory, formula: sp.Expr) -> bool:
    """Whether the second reader takes a good part of a second at each new point."""
    return bool(find(formula, sp.Integral)) or theory.is_slow(formula)


def route_names(statement: Statement, *formulas: sp.Expr) -> tuple[str, str]:
    """What the two readers amount to for these formulas of the statement."""
    if any(formula.has(sp.Integral) for formula in formulas):
        return "ball-quadrature", "quadrature"
    integrates = statement.theory.has_quantities(*formulas) or statement.calls_integrator
    return "symbolic", "quadrature" if integrates else "mpmath"


def second_value(statement: Statement, side: Side, point: Point, digits: int) -> arb:
    """The side as the second reader has it, with each rounded number as it is written."""
    hints = integrand_critical_points(
        point.theory, prepared(side.central, point), evaluator_at(point, 64, False)
    )
    return read_again(statement, side.tree, point, digits, hints)


def readers_differ(statement: Statement, side: Side, point: Point, value: arb, digits: int) -> str:
    """Nothing if the second reader finds `value` too, to `digits` digits, and else the reason.

    Fixed rules can fall short of their aim, so a miss is run again at a higher precision.
    """
    diverges = value == arb.pos_inf()
    for aim in (6,) if diverges else (digits + 2, 3 * digits // 2 + 4):
        try:
            second = second_value(statement, side, point, aim)
        except (second_reader.Undefined, second_reader.Unsettled) as error:
            if diverges:  # a numerical rule can do no more than fail on such an integral
                return ""
            unsettled = isinstance(error, second_reader.Unsettled)
            fault = "cannot be evaluated by the second reader" if unsettled else "is undefined"
            return f"the {side.name} {fault}{at(point)}, in {shorten(error.part)}"
        with ctx.workprec(64):
            vanishes = value.contains(0) or second.is_zero()
            allowed = (1 if vanishes else abs(value).mid()) * arb(10) ** -digits + value.rad()
            if value.is_finite() and abs(value.mid() - second) <= allowed:
                return ""
    return (
        f"{OUR_FAULT}: our routes disagree on the {side.name}{at(point)}: "
        f"{format_ball(value, digits)} and {format_ball(second, digits)}"
    )


def at(point: Point) -> str:
    return f" at {describe(point.describe())}" if point.describe() else ""


def format_ball(value: arb, digits: int = 15) -> str:
    """The digits of a ball that are certain, up to `digits`."""
    import mpmath

    if not value.is_finite():
        return "divergent" if value == arb.pos_inf() else "undefined"
    if value.contains(0):
        return "0"
    known = max(2, int(value.rel_accuracy_bits() * math.log10(2)))
    return mpmath.nstr(to_mpmath(value), min(digits, known))
