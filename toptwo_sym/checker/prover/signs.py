"""The sign of a formula on a region of a claim's domain.

A sign that is shown holds at each point of the region at which the formula is defined. False
means only that it was not shown.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp

from ..claims.domain import Point, Region
from ..expressions.unknown_functions import UnknownFunction
from ..expressions.walks import find, symbols_of
from ..numerics.enclosures import Bisection, Box, Effort, Prover, Sign, Span
from ..numerics.enclosures.enclosures import BITS, Enclosure, constant, cost, is_dear
from ..numerics.enclosures.terms import alternatives, replace, switches, vanishes_at
from .algebra import vanishes
from .rules import Piece

Bound = Iterable[tuple[sp.Symbol, sp.Expr, sp.Expr]]

# How hard to try: about how many boxes a side condition may take, and a claim.
CONDITION, CLAIM = 150, 3000
_BOX = 40  # operations for a box, beyond those of the formula
_MOST = 500  # the cost of a formula beyond which it gets fewer boxes


class Finding(NamedTuple):
    """What bisection found. At `tie` the formula could not be told from 0, nor shown to be 0."""

    holds: bool
    witness: Point | None = None
    tie: Point | None = None


def is_positive(
    expression: sp.Expr, region: Region, given: Iterable[Any] = (), bound: Bound = ()
) -> bool:
    """Whether it is shown to be positive where the conditions `given` hold.

    Each (symbol, low, high) of `bound` runs over the open interval between its limits.
    """
    return holds(Sign(expression, True), region, given, bound)


def is_nonnegative(
    expression: sp.Expr, region: Region, given: Iterable[Any] = (), bound: Bound = ()
) -> bool:
    return holds(Sign(expression, False), region, given, bound)


def is_nonzero(
    expression: sp.Expr, region: Region, given: Iterable[Any] = (), bound: Bound = ()
) -> bool:
    given, bound = tuple(given), tuple(bound)
    if any(is_positive(side * expression, region, given, bound) for side in (1, -1)):
        return True
    factors = expression.args if expression.is_Mul else ()
    if expression.is_Pow:
        factors = (expression.base,)
    return bool(factors) and all(is_nonzero(it, region, given, bound) for it in factors)


def holds(
    sign: Sign,
    region: Region,
    given: Iterable[Any] = (),
    bound: Bound = (),
    effort: int = CONDITION,
) -> bool:
    sign = Sign(sp.S.One * sign.gap, sign.strict)
    if sign.gap.is_Rational and (sign.gap.p > 0 or not (sign.gap.p or sign.strict)):
        return True
    frozen = (
        region.theory,
        region.member,
        tuple(region.ranges.items()),
        tuple(region.values.items()),
    )
    return _holds(sign, frozen, sp.And(*given), tuple(map(tuple, bound)), effort)


@lru_cache(maxsize=8192)
def _holds(sign: Sign, frozen: tuple, condition: Any, bound: tuple, effort: int) -> bool:
    region = Region(frozen[0], frozen[1], dict(frozen[2]), dict(frozen[3]))
    for given in alternatives(condition):
        formulas, box = _unbound((sign.gap, *(it.gap for it in given)), box_of(region), bound)
        for piece in region.theory.rules.pieces(formulas, region, box):
            plain = region.theory.rules.bounded(piece, region, _holds_on_box)
            if plain is None or not _is_covered(plain.formulas[0], plain):
                return False
            gap, *gaps = plain.formulas
            signs = (Sign(new, old.strict) for new, old in zip(gaps, given, strict=True))
            usable = tuple(it for it in signs if _is_covered(it.gap, plain))
            prover = Prover(vanishes, _effort(gap, effort))
            if not prover.proves(Sign(gap, sign.strict), plain.box, usable):
                return False
    return True


def _effort(gap: sp.Expr, boxes: int) -> Effort:
    return Effort(boxes * (_BOX + min(cost(gap), _MOST)) * (1 if is_dear(gap) else 3) // 2)


def is_finite(expression: sp.Expr, region: Region) -> bool:
    """Whether the formula is constant on the region, and has a finite enclosure."""
    values = (it.formulas[0] for it in _pieces(expression, region))
    return all(
        not symbols_of(it) and not find(it, UnknownFunction) and constant(it, BITS).is_finite
        for it in values
    )


def is_zero_at(expression: sp.Expr, point: Point) -> bool:
    """Whether the formula is shown to be exactly 0 at the point."""
    values = dict(point.values)
    for _ in point.values:  # a value may be a formula in the others
        values = {x: replace(value, values) for x, value in values.items()}
    numbers = {x: value for x, value in values.items() if not symbols_of(value)}
    tied = Region(
        point.theory, point.member, {}, {x: it for x, it in values.items() if x not in numbers}
    )
    gap = next(_pieces(expression, tied)).formulas[0]
    if not symbols_of(gap) <= numbers.keys():
        return False
    at = Enclosure(Box({x: Span(value, value) for x, value in numbers.items()}))
    gap = at.resolved(gap)
    if switches(gap):  # the point is on a kink, as only exact numbers can show
        gap = at.resolved(replace(gap, numbers))
    return vanishes_at(gap, numbers, vanishes)


def box_of(region: Region) -> Box:
    return Box({x: Span(it.low, it.high, it.open, it.open) for x, it in region.ranges.items()})


def _pieces(formula: sp.Expr, region: Region) -> Iterator[Piece]:
    return region.theory.rules.pieces((formula,), region, box_of(region))


def _holds_on_box(sign: Sign, box: Box) -> bool:
    prover = Prover(vanishes, _effort(sign.gap, CONDITION))
    return symbols_of(sign.gap) <= box.keys() and prover.proves(sign, box)


def _is_covered(formula: sp.Expr, piece: Piece) -> bool:
    return symbols_of(formula) <= piece.box.keys() and not find(formula, UnknownFunction)


def _unbound(formulas: tuple[sp.Expr, ...], box: Box, bound: tuple) -> tuple[tuple, Box]:
    """Give each bound symbol a span, or put in its share of the way between its limits."""
    changes = {}
    for x, *limits in bound:
        low, high = (sp.S.One * it for it in limits)
        if low == sp.oo or high == -sp.oo:
            low, high = high, low
        finite = [it for it in (low, high) if it not in (sp.oo, -sp.oo)]
        fixed = all(it.is_number and constant(it, BITS).is_finite for it in finite)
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
        formulas = tuple(replace(it, changes) for it in formulas)
    return formulas, box


def search(
    sign: Sign, region: Region, accepts: Callable[[Point], bool], effort: int = CONDITION
) -> Finding:
    """Bisect the region for a point at which the sign fails, and which the caller `accepts`."""
    members, settled = region.theory.rules.searched_regions(sign.gap, region)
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
        return region.theory.rules.point_in(piece, region, place)

    gap = piece.formulas[0]
    if not _is_covered(gap, piece) or 20 * cost(gap) > _effort(gap, effort).left:
        return Finding(False)
    bisection = Bisection(
        Sign(gap, strict), (), vanishes, _effort(gap, effort), lambda place: accepts(point(place))
    )
    settled, *places = bisection.settle(piece.box.of(gap))
    return Finding(settled, *(None if it is None else point(it) for it in places))


def counterexample(expression: sp.Expr, region: Region) -> Point | None:
    """A point of the region at which the formula is negative, if bisection finds one."""
    return search(Sign(expression), region, lambda _: True).witness
