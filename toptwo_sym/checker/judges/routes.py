"""The value of a side at a point by each reader, and whether the two agree."""

import math
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx

from ...errors import PeakError, PrecisionError, shorten
from .. import second_reader
from ..claims.domain import Point, SymbolicTheory
from ..claims.statement import Side, Statement
from ..claims.verdicts import OUR_FAULT, describe
from ..expressions import substitution
from ..expressions.nodes import Minimum, Operator, Root, Slope
from ..expressions.walks import find
from ..numerics.balls import BallEvaluator, to_mpmath
from ..numerics.evaluator import Evaluator
from ..numerics.extended import DIVERGENT, INFINITY, IndeterminateError, direction, extended_value
from ..syntax.tree import Comparison, Node, Number, Sum
from .critical_points import integrand_critical_points
from .objections import Disagreement, OurLimit, Undefined
from .second_opinion import read_again

_NO_VALUE = (second_reader.Undefined, second_reader.Unsettled)
_MAX_PLACES = 1400
_TINY_DIGITS = 6  # asked of the second reader, for a value that cancellation hides
_TIE_PLACES = 60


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
    """From the symbolic route's results: an `extended_value`, which is nan if unknown."""
    evaluate = evaluator_at(point._replace(edge=False), bits, rigorous)
    formula = prepared(formula, point)
    value = _evaluated(evaluate, formula)
    if value.is_nan() and point.edge:
        plain = _without_vanishing_integrals(formula, point)
        return value if plain == formula else _evaluated(evaluate, plain)
    return value


def _evaluated(evaluate: Evaluator, formula: sp.Expr) -> arb:
    try:
        return extended_value(evaluate, formula)
    except PrecisionError:
        return arb.nan()


def indeterminate_form(formula: sp.Expr, point: Point) -> str:
    """Such as ∞ − ∞, if the formula is shown to come to one."""
    try:
        extended_value(evaluator_at(point._replace(edge=False), 64), prepared(formula, point))
    except PrecisionError as error:
        return str(error) if isinstance(error, IndeterminateError) else ""
    return ""


def _without_vanishing_integrals(formula: sp.Expr, point: Point) -> sp.Expr:
    """At an end an integrand may vanish, as sin(a t)/t does at a = 0, where no rule expects it."""
    numbers = {symbol: value for symbol, value in point.values if value.is_number}
    vanishing = {
        integral: sp.S.Zero
        for integral in find(formula, sp.Integral)
        if substitution.replace(integral.function, numbers) == 0
    }
    return substitution.replace(formula, vanishing)


def enclosure(formula: sp.Expr, point: Point, bits: int) -> arb:
    """Like `by_balls`, but a finite ball is a proof and never an estimate."""
    return by_balls(formula, point, bits, rigorous=True)


def is_closed(formula: sp.Expr, point: Point) -> bool:
    """Whether the formula has no integral and no search of its own, and so is cheap and exact."""
    expression = point.theory.derived(formula, point.member)
    tied = point.theory.unknown.tied_formulas(point.member, parameter_varies=False)
    expression += sum(value for symbol, value in tied.items() if expression.has(symbol))
    return not find(expression, (sp.Integral, Minimum, Root, Slope))


def is_slow(theory: SymbolicTheory, formula: sp.Expr) -> bool:
    """Whether the second reader takes a good part of a second at each new point."""
    return bool(find(formula, sp.Integral)) or theory.is_slow(formula)


def route_names(statement: Statement, *formulas: sp.Expr) -> tuple[str, str]:
    """What the two readers amount to for these formulas of the statement."""
    if any(map(statement.theory.has_one_route, formulas)):
        return "quadrature", "quadrature"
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


def insist_on(statement: Statement, side: Side, point: Point, value: arb, digits: int) -> None:
    """As `second_check`, but a caveat is an objection too."""
    if caveat := second_check(statement, side, point, value, digits):
        raise OurLimit(caveat)


def second_check(statement: Statement, side: Side, point: Point, value: arb, digits: int) -> str:
    """Object unless the second reader finds `digits` digits of `value`. Returns a caveat, if any.

    Fixed rules can fall short of their aim, so a miss is run again at a higher precision. Its 0
    means "not told from 0 to that many places", which neither backs nor contradicts a tiny value.
    """
    for aim in (6,) if not value.is_finite() else (digits + 2, 3 * digits // 2 + 4):
        try:
            second = second_value_with_ties(statement, side, point, aim)
        except _NO_VALUE as error:
            if isinstance(error, second_reader.Divergent) and error.direction:
                second = error.direction * INFINITY
                if value is DIVERGENT or value == second:
                    return ""
                break
            place = f"{at(point)}, in {shorten(error.part)}"
            is_blind = isinstance(error, second_reader.Divergent) and not value.is_finite()
            if isinstance(error, second_reader.Undefined) and not (is_blind or value is DIVERGENT):
                reason = f"the second reader alone finds that the {side.name} is undefined{place}"
                raise Undefined(reason) from None
            place += f": {error.__cause__}" if isinstance(error.__cause__, PeakError) else ""
            raise OurLimit.of(f"evaluate the {side.name} by the second reader{place}") from None
        if second.is_zero() and not value.contains(0) and abs(value) < arb(10) ** -digits:
            return _check_tiny(statement, side, point, value, digits)
        # Where a named quantity vanishes, its quadrature returns noise without knowing so.
        is_noisy = statement.theory.has_quantities(side.central) or statement.calls_integrator
        if _matches(value, second, digits, absolutely=is_noisy and value.contains(0)):
            return ""
    raise _disagreement(side, point, value, second, digits)


def _matches(value: arb, second: arb, digits: int, absolutely: bool = False) -> bool:
    with ctx.workprec(64):
        allowed = (1 if absolutely else abs(value.mid())) * arb(10) ** -digits + value.rad()
        return bool(value.is_finite() and abs(value.mid() - second) <= allowed)


def _disagreement(side: Side, point: Point, value: arb, second: arb, digits: int) -> Disagreement:
    return Disagreement(
        f"{OUR_FAULT}: our routes disagree on the {side.name}{at(point)}: "
        f"{format_ball(value, digits)} and {format_ball(second, digits)}"
    )


def _check_tiny(statement: Statement, side: Side, point: Point, value: arb, digits: int) -> str:
    """The significant digits of 1 + side are the decimal places of the side."""
    unchecked = (
        f"the second reader shows only that the {side.name} is below 1e-{digits} in size{at(point)}"
    )
    zeros = -float(abs(value).log()) / math.log(10)
    if not zeros < _MAX_PLACES:
        return unchecked
    shifted = replace(side, tree=Sum(((1, side.tree), (1, Number("1"))), text=side.tree.text))
    try:
        second = second_value_with_ties(statement, shifted, point, int(zeros) + _TINY_DIGITS + 3)
    except _NO_VALUE:
        return unchecked
    with ctx.workprec(64):
        second -= 1
    if _matches(value, second, _TINY_DIGITS):
        return ""
    raise _disagreement(side, point, value, second, _TINY_DIGITS)


def second_value_with_ties(statement: Statement, side: Side, point: Point, digits: int) -> arb:
    """At an irrational point, a condition that stays in doubt is tried as a tie."""
    try:
        return second_value(statement, side, point, digits)
    except second_reader.Unsettled:
        is_rational = all(value.is_Rational for value in point.coordinates.values())
        if is_rational or (tree := _with_ties(statement, side.tree, point)) == side.tree:
            raise
    return second_value(statement, replace(side, tree=tree), point, digits)


def _with_ties(statement: Statement, part: Any, point: Point) -> Any:
    """The tree with equal sides in each comparison whose sides the second reader cannot part."""
    if isinstance(part, tuple):
        return tuple(_with_ties(statement, entry, point) for entry in part)
    if isinstance(part, Comparison):
        gap = Sum(((1, part.large), (-1, part.small)))
        try:
            is_tie = read_again(statement, gap, point, _TIE_PLACES).is_zero()
        except (*_NO_VALUE, KeyError):  # it holds the variable of an integral, say
            is_tie = False
        return replace(part, large=part.small) if is_tie else part
    if not isinstance(part, Node):
        return part
    inner = {field.name: getattr(part, field.name) for field in fields(part)}
    return replace(part, **{name: _with_ties(statement, inner[name], point) for name in inner})


def at(point: Point, preposition: str = "at") -> str:
    return f" {preposition} {describe(point.describe())}" if point.describe() else ""


def format_bound(*values: arb) -> str:
    """A power of ten above the size of each value, of which one at least is not exactly 0."""
    largest = max(value.abs_upper() for value in values)
    exponent = (largest.log() / arb.const_log10()).upper().floor().unique_fmpz()
    return f"1e{exponent + 1}"


def format_ball(value: arb, digits: int = 15) -> str:
    """The digits of a ball that are certain, up to `digits`. "0" is exactly zero."""
    import mpmath

    if not value.is_finite():
        unsigned = "divergent" if value is DIVERGENT else "undefined"
        return {1: "∞", -1: "-∞"}.get(direction(value), unsigned)
    if value.is_zero():
        return "0"
    if value.contains(0):
        return f"0 ± {format_bound(value)}"
    known = max(2, int(value.rel_accuracy_bits() * math.log10(2)))
    return mpmath.nstr(to_mpmath(value), min(digits, known))
