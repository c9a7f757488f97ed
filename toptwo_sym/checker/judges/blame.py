"""Says why a side has no value at a point: it is undefined there, or the limit is ours.

"Undefined" needs a requirement that fails, or both readers. Anything else is our limit, and names
the innermost part that we cannot handle.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp
from flint import arb

from ...errors import PrecisionError, shorten
from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..expressions import nodes
from ..expressions.branches import branches_of, possible_values
from ..expressions.walks import symbols_of
from ..numerics import limits
from ..numerics.evaluator import MAX_TERMS
from ..numerics.extended import DIVERGENT
from ..numerics.integrals.growth import UnsettledError
from . import routes
from .objections import NoValue, Objection, OurLimit, Undefined
from .paths import as_typed, motion
from .routes import at, format_ball
from .trials import DIGITS, is_sharp, undefined_part

_BITS, _SECOND_DIGITS = 150, 6
_CONSTRUCTS: dict[type, tuple[str, str]] = {
    sp.Integral: ("the integral", "we find no bound on the error of its quadrature"),
    nodes.InfiniteSum: ("the infinite sum", "we find no bound on its tail"),
    nodes.InfiniteProduct: ("the infinite product", "we find no bound on its tail"),
    nodes.Total: ("the sum", ""),
    nodes.FiniteProduct: ("the product", ""),
    nodes.Limit: ("the limit", ""),
    nodes.Slope: ("the derivative", "we cannot show that it exists"),
    nodes.Partial: ("the derivative", "we cannot show that it exists"),
    nodes.Root: ("the root", "we cannot show that there is exactly one"),
    nodes.Minimum: ("the minimum", "we find no bound on the function over the whole range"),
    sp.Piecewise: ("the formula", "we cannot tell on which side of a jump or a condition it lies"),
}
"""What each is called, and what it takes to evaluate one."""


def no_value(statement: Statement, side: Side, point: Point) -> Objection:
    """For a side of which the first reader finds no value, or too few digits."""
    return NoValue(partial(_cause, statement, side, point))


def no_expansion(statement: Statement, node: nodes.Approaching, point: Point) -> Objection:
    """For a claim about an order or an infinite limit."""
    task = f"decide the claim{at(point)}"
    return NoValue(lambda: OurLimit.of(f"{task}: {_why_no_limit(statement, node, point)}"))


def _cause(statement: Statement, side: Side, point: Point) -> Objection:
    if undefined := undefined_part(statement, point, [side]):
        return undefined
    is_undefined = f"the {side.name} is undefined{at(point)}"
    if form := routes.indeterminate_form(side.central, point):
        return Undefined(f"{is_undefined}: it is {form}")
    centre = point.having(side.centres)
    part, value = _culprit(side.expression, centre)
    is_named = part != side.expression and not point.theory.placeholders_in(part)
    text = _text(statement, part, "" if is_named else side.tree.text)
    if not (value.is_finite() or value.is_nan()):
        return Undefined(f"the {side.name} diverges{at(point)}, in {text}")
    if value.is_nan() and (typed := _undefined_to_second_reader(statement, side, point, part)):
        return Undefined(f"{is_undefined}, in {shorten(typed)}")
    try:
        name, why = _construct(statement, part, centre)
    except limits.UndefinedError:
        return Undefined(f"{is_undefined}, in {text}: its formula has no value near the point")
    if value.is_finite() and not part.is_Piecewise:
        digits = max(0, int(value.rel_accuracy_bits() * math.log10(2)))
        why = f"we get only {digits} of its digits"
    return OurLimit.of(": ".join(filter(None, (f"evaluate {name} {text}{at(point)}", why))))


def _undefined_to_second_reader(
    statement: Statement, side: Side, point: Point, culprit: sp.Expr
) -> str:
    """The typed part, if any. An integral takes it seconds, so its integrand must be in doubt."""
    kinds = {need.kind for need in side.requirements if need.bound} - {"nonzero", "off-poles"}
    if statement.theory.is_slow(side.central) or (isinstance(culprit, sp.Integral) and not kinds):
        return ""
    try:
        routes.second_value(statement, side, point, _SECOND_DIGITS)
    except (second_reader.Unsettled, second_reader.Divergent):  # a trend shows no divergence
        pass
    except second_reader.Undefined as error:
        return error.part or side.tree.text
    return ""


def _culprit(formula: sp.Expr, point: Point) -> tuple[sp.Expr, arb]:
    """The innermost part that is unknown; or else divergent; or else short of digits."""
    value = routes.by_balls(formula, point, _BITS)
    values = {part: routes.by_balls(part, point, _BITS) for part in _parts(formula, point)}
    faults: list[Callable[[arb], bool]] = [arb.is_nan, lambda ball: ball is DIVERGENT]
    if value.is_finite():
        faults = [lambda ball: ball.is_finite() and not is_sharp(ball, DIGITS)]
    for has_fault in faults:
        if parts := [part for part in values if has_fault(values[part])]:
            return _culprit(max(parts, key=lambda part: float(values[part].rad())), point)
    return formula, value


def _parts(formula: sp.Expr, point: Point) -> tuple[sp.Expr, ...]:
    """Those that have a value of their own, and that the formula needs at the point."""
    if isinstance(formula, sp.Piecewise):
        evaluator = routes.evaluator_at(point, _BITS, False)
        with suppress(PrecisionError), evaluator.precision():
            first, *others = possible_values(
                branches_of(formula), lambda gap: evaluator.signs(routes.prepared(gap, point))
            )
            return () if others or first is sp.nan else (first,)
    if formula in point.theory.placeholders_in(formula):
        return ()
    return _operands(formula)


def _operands(formula: sp.Expr) -> tuple[sp.Expr, ...]:
    is_plain = isinstance(formula, sp.Add | sp.Mul | sp.Pow | sp.Function | nodes.Held)
    return formula.args if is_plain and not formula.is_Piecewise else ()


def _construct(statement: Statement, part: sp.Expr, point: Point) -> tuple[str, str]:
    """What the part is called, and why it has no value, as far as that is known."""
    name, why = _CONSTRUCTS.get(type(part), ("the formula", ""))
    if isinstance(part, nodes.Limit):
        return name, _why_no_limit(statement, part, point)
    if isinstance(part, nodes.Total | nodes.FiniteProduct):
        low, high = (routes.by_balls(end, point, _BITS) for end in part.args[1:])
        return name, f"it has over {MAX_TERMS} terms" if high - low >= MAX_TERMS else ""
    if part in point.theory.placeholders_in(part):
        return "the quantity", _refusal(part, point)
    if operands := _operands(part) if part.is_Function or part.is_Pow else ():
        values = (format_ball(routes.by_balls(operand, point, _BITS), 6) for operand in operands)
        return "the function", f"we have no value for it at ({', '.join(values)})"
    return name, why


def _refusal(quantity: sp.Expr, point: Point) -> str:
    """What the theory says in place of a value, such as where its quadrature may miss a peak."""
    try:
        routes.evaluator_at(point._replace(edge=False), _BITS, False)(quantity)
    except PrecisionError as error:
        return str(error)
    return ""


def _why_no_limit(statement: Statement, node: nodes.Approaching, point: Point) -> str:
    """Raises `limits.UndefinedError` if the formula is shown to be undefined on the way."""
    evaluator, near = routes.evaluator_at(point, _BITS, True), routes.prepared(node, point)

    def is_settled(kind: str, formula: sp.Expr, paths: list[limits.Path]) -> bool:
        try:
            for path in paths:
                path.settled(lambda along: along.meets(kind, formula))
        except (UnsettledError, PrecisionError):
            return False
        return True

    def innermost(formula: sp.Expr) -> sp.Expr:
        moving = (part for part in _operands(formula) if near.variable in symbols_of(part))
        failing = (part for part in moving if not is_settled("exists", part, paths))
        return next(map(innermost, failing), formula)

    with evaluator.precision():
        paths = [limits.Path(evaluator, near, side) for side in near.sides]
        for kind, formula in near.needs:
            if not is_settled(kind, formula, paths):
                need = kind if kind in ("positive", "nonnegative", "nonzero") else "defined"
                return (
                    f"we cannot show that {_text(statement, formula)} is {need} as {motion(node)}"
                )
        paths = limits.defined_sides(evaluator, near)
        if is_settled("exists", near.body, paths):
            return f"the expansion as {motion(node)} does not settle it"
        return f"we find no expansion of {_text(statement, innermost(near.body))} as {motion(node)}"


def _text(statement: Statement, part: sp.Expr, whole: str = "") -> str:
    """As it was typed, if that is known."""
    needs = (need for need in statement.requirements if need.kind == "exists")
    typed = next((need.part for need in needs if need.expression == part), whole)
    return shorten(typed or re.sub(r"\b_", "", as_typed(part)))  # SymPy prints a dummy x as _x
