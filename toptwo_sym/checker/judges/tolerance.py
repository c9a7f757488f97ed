"""The values that a formula with rounded numbers stands for."""

from collections.abc import Iterator
from itertools import islice, product

import sympy as sp
from flint import arb, ctx

from ...errors import PrecisionError
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..expressions.substitution import filled
from ..expressions.walks import differentiate
from ..numerics.balls import BallEvaluator
from ..prover import signs
from ..prover.algebra import vanishes
from . import routes

_MAX_CORNERS = 64


def span(side: Side, point: Point, bits: int) -> tuple[arb, arb]:
    """Balls around the least and the greatest value of the side."""
    if ends := extremes(side, point):
        least, greatest = (routes.by_balls(end, point, bits) for end in ends)
        return least, greatest
    # Each lies between the best value found and the bound that ball arithmetic gives.
    whole = _on_allowances(side, side.expression, point, bits)
    choices = ((span.low, span.high, span.written) for span in side.allowances.values())
    values = [
        routes.by_balls(
            side.expression.xreplace(dict(zip(side.allowances, corner, strict=True))), point, bits
        )
        for corner in islice(product(*choices), _MAX_CORNERS)
    ]
    with ctx.workprec(bits):
        least, greatest = (pick(values, key=arb.mid) for pick in (min, max))
        return least.union(whole.lower()), greatest.union(whole.upper())


def extremes(side: Side, point: Point) -> tuple[sp.Expr, sp.Expr] | None:
    """The least and the greatest value as formulas, if the side is monotone in each number."""
    if (trends := _trends(side, point)) is None:
        return None
    least, greatest = (
        side.expression.xreplace(
            {end: side.allowances[end][(trends[end] < 0) != up] for end in trends}
        )
        for up in (False, True)
    )
    return least, greatest


def reaches(side: Side, point: Point, upper: bool) -> bool:
    """Whether the side stands for that end of its span: 0.1 does for 0.05, but not for 0.2."""
    trends = _trends(side, point) or {}
    rising = (number for number, trend in trends.items() if trend and (trend > 0) == upper)
    return not any(side.allowances[number].open_above for number in rising)


def _trends(side: Side, point: Point) -> dict[sp.Symbol, int] | None:
    trends = {}
    for number in side.allowances:
        slope = differentiate(point.theory.derived(side.expression, point.member), number)
        trend = _on_allowances(side, slope, point, 128)
        if not (trend >= 0 or trend <= 0):
            return None
        trends[number] = int(not trend <= 0) - int(not trend >= 0)
    if side.allowances and not _on_allowances(side, side.expression, point, 128).is_finite():
        return None
    return trends


def _on_allowances(side: Side, formula: sp.Expr, point: Point, bits: int) -> arb:
    evaluate = routes.evaluator_at(point, bits, False)
    with ctx.workprec(bits):
        hulls = {
            number: evaluate(low).union(evaluate(high))
            for number, (low, high, *_) in side.allowances.items()
        }
    try:
        return BallEvaluator({**evaluate.bindings, **hulls}, bits)(routes.prepared(formula, point))
    except PrecisionError:
        return arb.nan()


def meet_at_ends(first: Side, second: Side, point: Point) -> bool | None:
    """Where one span ends exactly where the other starts, whether both stand for that number."""
    values = point.coordinates
    for lower, upper in ((first, second), (second, first)):
        below, above = extremes(lower, point), extremes(upper, point)
        gap = (
            point.theory.derived(above[0] - below[1], point.member) if below and above else sp.S.One
        )
        if vanishes(gap) or vanishes(filled(filled(gap, values), values)):
            return reaches(lower, point, True) and reaches(upper, point, False)
    return None


def excursions(statement: Statement) -> Iterator[Point]:
    """Points at which bisection finds the subject outside the printed range."""
    subject, printed = statement.sides
    for region in statement.domain.regions(statement.formulas):
        first = region.point({})
        ours, theirs = extremes(subject, first), extremes(printed, first)
        if region.ranges and ours and theirs:
            for margin in (theirs[1] - ours[0], ours[1] - theirs[0]):
                if point := signs.counterexample(margin, region):
                    yield point
