"""What a verdict covers: its domain, less the points that were passed over."""

from collections.abc import Iterable, Mapping

import sympy as sp

from ..claims.domain import Point, Region, format_number
from ..claims.statement import Statement
from ..claims.verdicts import describe
from ..expressions.nodes import Min, Operator
from ..expressions.substitution import replace
from ..expressions.walks import find
from .cuts import factors, inner_interval, zeros_between
from .objections import Objection
from .trials import undefined_part

MAX_NAMED = 3  # points inside the domain; every end is named
_COSTLY = (sp.Integral, Operator)
_MAX_OPERATIONS = 25
_HALF = sp.S.Half  # Γ has no pole beyond


def undefined_points(statement: Statement) -> dict[Point, Objection]:
    """The ends of ranges, and the poles inside, at which a proof allows a side to be undefined."""
    if all(requirement.kind == "exists" for requirement in statement.requirements):
        return {}
    points = (
        region.point({symbol: value})._replace(edge=True)
        for region in statement.domain.regions(statement.formulas)
        for symbol, span in region.ranges.items()
        for value in (*(() if span.open else span.ends), *_poles(statement, region, symbol))
    )
    return {point: reason for point in points if (reason := undefined_part(statement, point))}


def _poles(statement: Statement, region: Region, variable: sp.Symbol) -> list[sp.Expr]:
    """Along one axis, where a short divisor without a quantity or an integral in it vanishes."""
    around = {symbol: region.generic_value(symbol, 0) for symbol in region.ranges}
    del around[variable]
    divisors = []
    for kind, expression, _, bound, _ in statement.requirements:
        if bound or kind not in ("nonzero", "off-poles"):
            continue
        formula = replace(replace(expression, region.values), around)
        is_plain = not (find(formula, _COSTLY) or region.theory.has_quantities(formula))
        if is_plain and sp.count_ops(formula) <= _MAX_OPERATIONS and not formula.is_positive:
            divisors.append(formula if kind == "nonzero" else sp.sin(sp.pi * Min(formula, _HALF)))
    between = inner_interval(*region.ranges[variable].ends, {})
    poles, _ = zeros_between(factors(divisors, frozenset([variable])), variable, between, {})
    return list(poles)


def representatives(statement: Statement, points: Iterable[Point]) -> dict[Point, dict[str, str]]:
    """One point for each end or corner, with the ends that it lies on; then those inside."""
    ranges = statement.domain.regions(statement.formulas)[0].ranges
    ends = {
        point: {
            symbol.name: format_number(value)
            for symbol, value in point.coordinates.items()
            if symbol in ranges and value in ranges[symbol].ends
        }
        for point in points
    }
    chosen: dict[Point, dict[str, str]] = {}
    for point in sorted(filter(ends.get, ends), key=lambda point: len(ends[point])):
        if not any(earlier.items() <= ends[point].items() for earlier in chosen.values()):
            chosen[point] = ends[point]
    return chosen | {point: {} for point in ends if not ends[point]}


def skipped_points(statement: Statement, reasons: Mapping[Point, Objection]) -> list[str]:
    """A line for each end that was passed over, and for the first few points inside."""
    chosen = representatives(statement, reasons).items()
    lines = [f"the end {describe(ends)}: {reasons[point]}" for point, ends in chosen if ends]
    inside = [str(reasons[point]) for point, ends in chosen if not ends]
    lines += inside[:MAX_NAMED]
    if len(inside) > MAX_NAMED:
        lines.append(f"{len(inside) - MAX_NAMED} more of such points inside the domain")
    return lines
