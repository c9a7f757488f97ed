"""What a verdict covers: its domain, less the points that were passed over."""

from collections.abc import Iterable, Mapping

from ..claims.domain import Point, format_number
from ..claims.statement import Statement
from ..claims.verdicts import describe
from .objections import Objection
from .trials import undefined_part

MAX_NAMED = 3  # points inside the domain; every end is named


def undefined_ends(statement: Statement) -> dict[Point, Objection]:
    """The ends of ranges at which a side is undefined, as a proof allows it to be."""
    if all(requirement.kind == "exists" for requirement in statement.requirements):
        return {}
    ends = (
        region.point({symbol: end})._replace(edge=True)
        for region in statement.domain.regions(statement.formulas)
        for symbol, span in region.ranges.items()
        if not span.open
        for end in span.ends
    )
    return {point: reason for point in ends if (reason := undefined_part(statement, point))}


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
