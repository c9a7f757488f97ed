"""Says so if a claim fails only where a symbol with a real range is no whole number."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import sympy as sp

from ...errors import InputError
from ..claims.domain import Point, Range
from ..claims.statement import Statement, read_statement
from .trials import undefined_part

_REACH = 2  # whole numbers on either side of the value at which the claim fails
_FEWEST = 3  # a false claim often holds at 0 and 1, or at both ends of its range


def whole_number_caveat(
    statement: Statement, failure: Point, holds_at: Callable[[Point], bool]
) -> tuple[str, ...]:
    """Tries whole numbers for each symbol alone, for each pair, and for all together."""
    ranges, start = (
        statement.domain.regions(statement.formulas)[0].ranges,
        failure._replace(edge=False),
    )
    choices = {
        symbol: numbers
        for symbol, value in failure.values
        if symbol in ranges and not value.is_Integer
        if len(numbers := _whole_numbers(ranges[symbol], value)) >= _FEWEST
    }
    sizes = sorted({1, 2, len(choices)} - {0})
    for group in (group for size in sizes for group in combinations(choices, size)):
        rows = sorted(zip(*map(choices.__getitem__, group), strict=False))
        points = [start.having(dict(zip(group, row, strict=True))) for row in rows]
        lists = {symbol.name: [int(row[i]) for row in rows] for i, symbol in enumerate(group)}
        if all(map(holds_at, points)) and _is_defined(statement, lists, points):
            entries = " and ".join(f"{name} = {numbers}" for name, numbers in lists.items())
            return (
                f"whether only whole values of {' and '.join(lists)} are meant. A range holds all "
                "real numbers, and the failure goes away at each whole one tried. To judge those "
                f"alone, list them under where, as in {entries}",
            )
    return ()


def _is_defined(statement: Statement, lists: dict[str, list[int]], points: list[Point]) -> bool:
    """As it is read with these lists, under which (-1)^n has a value."""
    try:
        listed = read_statement(replace(statement.claim, where=statement.claim.where | lists))
    except InputError:
        return False
    symbols = {symbol: listed.names[name] for name, symbol in statement.names.items()}
    return not any(
        undefined_part(
            listed, point._replace(values=tuple(sp.Tuple(*point.values).xreplace(symbols)))
        )
        for point in points
    )


def _whole_numbers(span: Range, value: sp.Expr) -> list[sp.Integer]:
    """Those next to the value, and the least, as far as the range holds them."""
    below, least = sp.floor(value), sp.ceiling(span.low)
    near = sp.Range(below + 1 - _REACH, below + 1 + _REACH)
    return [
        number
        for number in dict.fromkeys((*near, *sp.Range(least, least + _FEWEST)))
        if span.low < number < span.high or (number in span.ends and not span.open)
    ]
