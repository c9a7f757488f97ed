"""The sign of a formula on a region of a claim's domain.

A sign that is shown holds at each point of the region at which the formula is defined. False
means only that it was not shown.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..claims.domain import Point, Region
from ..expressions.branches import alternatives
from ..expressions.substitution import replace
from ..expressions.unknown_functions import UnknownFunction
from ..expressions.walks import find, symbols_of
from ..numerics.enclosures import Bisection, Box, Effort, Prover, Sign, Span
from ..numerics.enclosures.bisection import vanishes_at
from ..numerics.enclosures.enclosures import BITS, Enclosure, constant, cost, is_expensive, switches
from .algebra import vanishes
from .rules import Piece, rules_of

Bound = Iterable[tuple[sp.Symbol, sp.Expr, sp.Expr]]

# How hard to try: about how many boxes a side condition may take, and a claim.
CONDITION, CLAIM = 150, 3000
_COST_OF_BOX = 40  # operations for a box, beyond those of the formula
_MAX_COST = 500  # the cost of a formula beyond which it gets fewer boxes


class Finding(NamedTuple):
    """What bisection found. At `tie` the formula could not be told from 0, nor shown to be 0."""

    holds: bool
    witness: Point | None = None
    tie: Point | None = None


def is_positive(
    expression: sp.Expr, region: Region, given: Iterable[sp.Basic] = (), bound: Bound = ()
) -> bool:
    """Whether the expression is shown to be positive where the conditions `given` hold.

    Each (symbol, low, high) of `bound` runs over the open interval between its limits.
    """
    return holds(Sign(expression, True), region, given, bound)


def is_nonnegative(
    expression: sp.Expr, region: Region, given: Iterable[sp.Basic] = (), bound: Bound = ()
) -> bool:
    return holds(Sign(expression, False), region, given, bound)


def is_nonzero(
    expression: sp.Expr, region: Region, given: Iterable[sp.Basic] = (), bound: Bound = ()
) -> bool:
    given, bound = tuple(given), tuple(bound)
    if any(is_positive(side * expression, region, given, bound) for side in (1, -1)):
        return True
    factors = expression.args if expression.is_Mul else ()
    if expression.is_Pow:
        factors = (expression.base,)
    return bool(factors) and all(is_nonzero(factor, region, given, bound) for factor in factors)


def holds(
    sign: Sign,
    region: Region,
    given: Iterable[sp.Basic] = (),
    bound: Bound = (),
    effort: int = CONDITION,
) -> bool:
    """Whether the sign is shown on the region, with about `effort` boxes for each piece."""
    sign = Sign(sp.S.One * sign.gap, sign.strict)
    if sign.gap.is_Rational and (sign.gap.p > 0 or not (sign.gap.p or sign.strict)):
        return True
    frozen: tuple = (
        region.theory,
        region.member,
        tuple(region.ranges.items()),
        tuple(region.values.items()),
    )
    return _holds(sign, frozen, sp.And(*given), tuple(map(tuple, bound)), effort)


@lru_cache(maxsize=8192)
def _holds(sign: Sign, frozen: tuple, condition: sp.Basic, bound: tuple, effort: int) -> bool:
    theory, member, ranges, values = frozen
    region = Region(theory, member, dict(ranges), dict(values))
    for given in alternatives(condition):
        formulas, box = _with_bound_symbols(
            (sign.gap, *(premise.gap for premise in given)), box_of(region), bound
        )
        for piece in rules_of(region).pieces(formulas, region, box):
            plain = rules_of(region).bounded(piece, region, _holds_on_box)
            if plain is None or not _is_covered(plain.formulas[0], plain):
                return False
            gap, *gaps = plain.formulas
            signs = (Sign(new, old.strict) for new, old in zip(gaps, given, strict=True))
            usable = tuple(premise for premise in signs if _is_covered(premise.gap, plain))
            prover = Prover(vanishes, _effort(gap, effort))
            if not prover.proves(Sign(gap, sign.strict), plain.box, usable):
                return False
    return True


def _effort(gap: sp.Expr, boxes: int) -> Effort:
    """A budget of operations for about this many boxes, and a smaller one for slow functions."""
    operations = boxes * (_COST_OF_BOX + min(cost(gap), _MAX_COST))
    return Effort(operations // 2 if is_expensive(gap) else 3 * operations // 2)


def is_finite(expression: sp.Expr, region: Region) -> bool:
    """Whether the formula is constant on the region, and has a finite enclosure."""
    values = (piece.formulas[0] for piece in _pieces(expression, region))
    return all(
        not symbols_of(value)
        and not find(value, UnknownFunction)
        and constant(value, BITS).is_finite
        for value in values
    )


def is_zero_at(expression: sp.Expr, point: Point) -> bool:
    """Whether the formula is shown to be exactly 0 at the point."""
    values = dict(point.values)
    for _ in point.values:  # a value may be a formula in the others
        values = {x: replace(value, values) for x, value in values.items()}
    numbers = {x: value for x, value in values.items() if not symbols_of(value)}
    formulas = {x: value for x, value in values.items() if x not in numbers}
    tied = Region(point.theory, point.member, {}, formulas)
    gap = next(_pieces(expression, tied)).formulas[0]
    if not symbols_of(gap) <= numbers.keys():
        return False
    at = Enclosure(Box({x: Span(value, value) for x, value in numbers.items()}))
    gap = at.resolved(gap)
    if switches(gap):  # the point is on a kink, as only exact numbers can show
        gap = at.resolved(replace(gap, numbers))
    return vanishes_at(gap, numbers, vanishes)


def box_of(region: Region) -> Box:
    return Box(
        {x: Span(span.low, span.high, span.open, span.open) for x, span in region.ranges.items()}
    )


def _pieces(formula: sp.Expr, region: Region) -> Iterator[Piece]:
    return rules_of(region).pieces((formula,), region, box_of(region))


def _holds_on_box(sign: Sign, box: Box) -> bool:
    prover = Prover(vanishes, _effort(sign.gap, CONDITION))
    return symbols_of(sign.gap) <= box.keys() and prover.proves(sign, box)


def _is_covered(formula: sp.Expr, piece: Piece) -> bool:
    """Whether the box gives a range to everything on which the formula depends."""
    return symbols_of(formula) <= piece.box.keys() and not find(formula, UnknownFunction)


def _with_bound_symbols(formulas: tuple[sp.Expr, ...], box: Box, bound: tuple) -> tuple[tuple, Box]:
    """The formulas and the box, with a range for each bound symbol.

    One whose limits vary is written as (1 − s)·low + s·high, or as a finite limit ± s, in a new
    symbol s whose range is fixed.
    """
    changes = {}
    for x, *limits in bound:
        low, high = (sp.S.One * limit for limit in limits)
        if low == sp.oo or high == -sp.oo:
            low, high = high, low
        finite = [end for end in (low, high) if end not in (sp.oo, -sp.oo)]
        fixed = all(end.is_number and constant(end, BITS).is_finite for end in finite)
        if fixed and (len(finite) < 2 or constant(high - low, BITS).low > 0):
            box = box.having(x, Span(low, high, True, True))
            continue
        share = sp.Dummy(positive=True)
        box = box.having(
            share, Span(sp.S.Zero, sp.S.One if len(finite) == 2 else sp.oo, True, True)
        )
        if len(finite) == 2:
            changes[x] = (1 - share) * low + share * high
        else:
            changes[x] = low + share if high == sp.oo else high - share
    for _ in changes:  # a limit may hold another bound symbol
        formulas = tuple(replace(formula, changes) for formula in formulas)
    return formulas, box


def search(
    sign: Sign, region: Region, accepts: Callable[[Point], bool], effort: int = CONDITION
) -> Finding:
    """Bisect the region for a point at which the sign fails, and which the caller `accepts`."""
    members, settled = rules_of(region).searched_regions(sign.gap, region)
    found = [(member, piece) for member in members for piece in _pieces(sign.gap, member)]
    tie = None
    for member, piece in found:
        outcome = _search_piece(sign.strict, member, piece, accepts, effort // len(members))
        if outcome.witness:
            return outcome
        settled, tie = settled and outcome.holds, tie or outcome.tie
    return Finding(settled, tie=tie)


def _search_piece(
    strict: bool, region: Region, piece: Piece, accepts: Callable[[Point], bool], effort: int
) -> Finding:
    def point(place: dict[sp.Symbol, sp.Expr]) -> Point:
        return rules_of(region).point_in(piece, region, place)

    gap = piece.formulas[0]
    if not _is_covered(gap, piece) or 20 * cost(gap) > _effort(gap, effort).left:
        return Finding(False)
    bisection = Bisection(
        Sign(gap, strict), (), vanishes, _effort(gap, effort), lambda place: accepts(point(place))
    )
    settled, *places = bisection.settle(piece.box.of(gap))
    return Finding(settled, *(None if place is None else point(place) for place in places))


def counterexample(expression: sp.Expr, region: Region) -> Point | None:
    """A point of the region at which the formula is negative, if bisection finds one."""
    return search(Sign(expression), region, lambda _: True).witness
