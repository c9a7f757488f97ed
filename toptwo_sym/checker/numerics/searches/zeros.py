"""Isolates the sign changes of a function by bisection in ball arithmetic.

A cell is settled when the function has one sign on it, or is continuous and monotone there. What
is not settled within the effort is reported as a doubt: poles, jumps, and zeros too flat to tell.
"""

from collections import deque
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...expressions.nodes import Operator, Root, Slope
from ...expressions.walks import find, symbols_of
from ..evaluator import Evaluator
from ..exactness import to_rational
from .curves import Cell, Curve, sign
from .slopes import moving, odd_part, slope_of

EFFORT = 1000  # cells
NESTED_EFFORT = 80  # where each cell takes an integral or a search
_BOXES = 32
_SCAN_DEPTH = 5  # halvings before a stretch is given up for being undefined, or zero

Bracket = tuple[sp.Rational, sp.Rational]


class Isolation(NamedTuple):
    """Brackets of the sign changes, and of the places left in doubt, each in rising order.

    The function has opposite signs at the ends of each of `changes`. One that is not also among the
    `doubts` holds exactly one sign change, and that at a zero.
    """

    changes: tuple[Bracket, ...]
    doubts: tuple[Bracket, ...]

    @property
    def complete(self) -> bool:
        return not self.doubts


class Stretch(NamedTuple):
    """A part of the range on which the function is not shown to keep its sign.

    `signs` are those at its ends, 0 where unknown. `trend` is ±1 if the function is continuous and
    strictly monotone there, and 0 in doubt.
    """

    low: arb
    high: arb
    signs: tuple[int, int]
    trend: int

    @property
    def changes(self) -> bool:
        return self.signs[0] * self.signs[1] < 0


class SignSurvey:
    """The stretches of an interval that hold a sign change or a doubt."""

    def __init__(self, curve: Curve, body: sp.Expr, low: arb, high: arb, effort: int) -> None:
        self.curve, self.body, self.odd_part = curve, body, odd_part(body, curve.variable)
        if self.odd_part != body and not sign(curve.at(body, (low + (high - low) * 0.382).mid())):
            self.odd_part = body
        self.finest = abs(low).max(abs(high)) * arb(2) ** (8 - curve.evaluator.bits)
        joined = _join(
            sorted(self._bisect(low, high, effort), key=lambda stretch: stretch.low.mid())
        )
        self.stretches = [
            stretch
            for stretch in map(self._doubting_ends, joined)
            if stretch.changes or not stretch.trend
        ]

    def value(self, point: arb) -> arb:
        """A value with the function's sign."""
        return self.curve.at(self.odd_part, point)

    def _bisect(self, low: arb, high: arb, effort: int) -> list[Stretch]:
        found, pending = [], deque([(low, high, 0)])
        while pending:
            low, high, depth = pending.popleft()
            effort, trend, cut = effort - 1, 0, None
            if effort >= 0:
                cell = self.curve.cell(low, high)
                has_one_sign, trend = self._examine(cell)
                if has_one_sign:
                    continue
                cut = None if trend else self._cut(cell, depth)
            if cut is None:
                signs = sign(self.value(low)), sign(self.value(high))
                found.append(Stretch(low, high, signs, trend))
            else:
                pending += [(low, cut, depth + 1), (cut, high, depth + 1)]
        return found

    def _examine(self, cell: Cell) -> tuple[bool, int]:
        """Whether the function has one sign on the cell, and else its trend."""
        if not cell.plain(self.body).is_finite():
            return False, 0
        if sign(cell.plain(self.odd_part)):
            return True, 0
        trend = sign(cell.slope(self.odd_part))
        return not trend and bool(sign(cell.enclose(self.odd_part))), trend

    def _cut(self, cell: Cell, depth: int) -> arb | None:
        """Where to halve: at a point of known sign if possible, and nowhere if it is no use."""
        cuts = cell.cuts()
        if not cuts or not cell.high - cell.low > self.finest:
            return None
        signed = next((cut for cut in cuts if sign(self.value(cut))), None)
        if signed is not None:
            return signed
        if depth < _SCAN_DEPTH or sign(self.value(cell.low)) or sign(self.value(cell.high)):
            return cuts[0]
        steep = sign(self.curve.cell(cuts[0], cuts[0]).slope(self.odd_part, 1))
        return cuts[0] if steep else None

    def _doubting_ends(self, stretch: Stretch) -> Stretch:
        """An unknown sign at an end may hide a change, unless the function moves away from 0."""
        low, high, (left, right), trend = stretch
        leaves = left or right == -trend or trend * self.value(low) >= 0
        arrives = right or left == trend or trend * self.value(high) <= 0
        return stretch if leaves and arrives else stretch._replace(trend=0)


def _join(stretches: list[Stretch]) -> list[Stretch]:
    """Join neighbours across each point whose sign is unknown."""
    joined: list[Stretch] = []
    for stretch in stretches:
        if joined and not stretch.signs[0] and joined[-1].high is stretch.low:
            last = joined.pop()
            trend = stretch.trend if stretch.trend == last.trend else 0
            stretch = Stretch(last.low, stretch.high, (last.signs[0], stretch.signs[1]), trend)
        joined.append(stretch)
    return joined


def effort_for(body: sp.Expr, variable: sp.Symbol) -> int:
    return NESTED_EFFORT if moving(body, (sp.Integral, Operator), variable) else EFFORT


def isolate(
    evaluator: Evaluator,
    body: sp.Expr,
    variable: sp.Symbol,
    low: sp.Expr | arb,
    high: sp.Expr | arb,
    effort: int = EFFORT,
    narrow: bool = False,
) -> Isolation:
    """The sign changes between finite ends, examining at most `effort` cells.

    With `narrow`, the brackets of the zeros are as tight as the precision allows.
    """
    with evaluator.precision():
        ends = [
            end if isinstance(end, arb) else evaluator.value(sp.S.One * end) for end in (low, high)
        ]
        if not (ends[0] < ends[1] and (ends[1] - ends[0]).is_finite()):
            raise ValueError("the ends must be finite, and in rising order")
        survey = SignSurvey(Curve(evaluator, variable), body, ends[0], ends[1], effort)

        def bracket(stretch: Stretch) -> Bracket:
            low, high = stretch.low, stretch.high
            if narrow and stretch.trend:
                low, high = tighten(survey.value, low, high, evaluator.bits)
            return to_rational(low.lower()), to_rational(high.upper())

        return Isolation(
            tuple(bracket(stretch) for stretch in survey.stretches if stretch.changes),
            tuple(bracket(stretch) for stretch in survey.stretches if not stretch.trend),
        )


def enclose_root(evaluator: Evaluator, node: Root) -> arb:
    """The one sign change, at a zero. Not finite unless it is shown to be the only one."""
    low, high = map(evaluator.value, node.args[1:])
    low, high = (high, low) if high < low else (low, high)
    if not (low < high and (high - low).is_finite()):
        return arb.nan()
    curve = Curve(evaluator, node.variable)
    function: Callable[[arb], arb] = partial(curve.at, node.body)
    if not (_is_monotone_nearby(evaluator, node) and function(low) * function(high) < 0):
        effort = effort_for(node.body, node.variable)
        if all(
            sign(value) and value.rel_accuracy_bits() < 16 for value in map(function, (low, high))
        ):
            effort //= 16  # a parameter is wide, and the caller can halve that
        survey = SignSurvey(curve, node.body, low, high, effort)
        found = survey.stretches
        if not getattr(evaluator, "rigorous", False):
            found = _without_minor_doubts(survey, low, high)
        if len(found) != 1 or not (found[0].changes and found[0].trend):
            return arb.nan()
        function, low, high = survey.value, found[0].low, found[0].high
    left, right = tighten(function, low, high, evaluator.bits)
    return left if left is right else left.union(right)


def _is_monotone_nearby(evaluator: Evaluator, node: Root) -> bool:
    """Whether the body is strictly monotone, for all parameters in a box around the present ones.

    The boxes lie on a coarse grid, since one root may be wanted at thousands of nearby points. A
    box reaches 0.625 steps from its centre, and so holds any ball of radius 0.1 centred in its
    step.
    """
    if find(node.body, (sp.Integral, Operator)) or slope_of(node.body, node.variable) is None:
        return False
    if any(call.func in evaluator.bindings for call in find(node, sp.Function)):
        return False
    boxes = []
    for symbol in symbols_of(node):
        value = evaluator.value(symbol) * _BOXES
        if not (abs(value) < 10**6 and value.rad() < 0.1):
            return False
        boxes.append((symbol, int(value.mid().floor().unique_fmpz())))
    kind: type = type(evaluator)
    return _is_monotone(kind, node, frozenset(boxes))


@lru_cache(maxsize=4096)
def _is_monotone(kind: type, node: Root, boxes: frozenset[tuple[sp.Symbol, int]]) -> bool:
    around = {symbol: arb((k + 0.5) / _BOXES, 0.625 / _BOXES) for symbol, k in boxes}
    evaluator = kind(around, 64, rigorous=True)
    with evaluator.precision():
        curve, (low, high) = Curve(evaluator, node.variable), map(evaluator, node.args[1:])
        points = [low + (high - low) * k / _BOXES for k in range(_BOXES + 1)]
        slopes = (Cell(curve, *ends, 1).slope(node.body) for ends in pairwise(points))
        first = sign(next(slopes))
        return bool(first) and all(sign(slope) == first for slope in slopes)


def _without_minor_doubts(survey: SignSurvey, low: arb, high: arb) -> list[Stretch]:
    """The stretches without two kinds of doubt, which an estimate may overlook.

    One is a last sliver before an end at which the function is undefined. The other is the sliver
    to which bisection confines the zero of a continuous function that has no derivative here.
    """
    curve, body = survey.curve, survey.body
    poles = [end for end in (low, high) if not curve.at(body, end).is_finite()]
    found = [
        stretch
        for stretch in survey.stretches
        if stretch.changes
        or not any(end is stretch.low or end is stretch.high for end in poles)
        or not stretch.high - stretch.low < 16 * survey.finest
    ]
    changes = [stretch for stretch in found if stretch.changes]
    if len(changes) == 1 and not moving(body, (sp.Piecewise, Slope), curve.variable):
        sliver = curve.cell(found[0].low, found[-1].high)
        is_opaque = any(
            slope_of(branch, curve.variable) is None for branch in sliver.branches(body)
        )
        is_small = sliver.high - sliver.low < (high - low) / 2**20
        if is_opaque and is_small and sliver.plain(body).is_finite():
            return [changes[0]._replace(trend=changes[0].signs[1])]
    return found


def tighten(function: Callable[[arb], arb], low: arb, high: arb, bits: int) -> tuple[arb, arb]:
    """A narrow bracket inside one at whose ends a continuous function has opposite signs."""
    rising = -sign(function(low))
    zero = arb(0)
    if low < 0 < high and function(zero).is_zero():
        return zero, zero
    guess, radius = _secant(function, low, high, bits)
    if function(guess).is_zero():
        return guess, guess
    radius = radius.max(abs(guess) * arb(2) ** (3 - bits)).upper()

    def end(direction: int, limit: arb) -> arb:
        for step in range(12):
            point = (guess + direction * radius * 2 ** (step * step // 2)).mid()
            if not low < point < high:
                break
            if sign(function(point)) == direction * rising:
                return point
        return limit

    return end(-1, low), end(1, high)


def _secant(function: Callable[[arb], arb], low: arb, high: arb, bits: int) -> tuple[arb, arb]:
    """A guess at the zero by safeguarded secant steps, and its likely error."""
    x_old, y_old, x, y = low.mid(), function(low).mid(), high.mid(), function(high).mid()
    low, high, sign_at_low = x_old, x, y_old
    for step in range(4 * bits):
        slope = (y - y_old) / (x - x_old)
        point = (x - y / slope).mid()
        if not low <= point <= high or (step > 30 and step % 2):
            point = ((low + high) / 2).mid()
        value = function(point)
        if not sign(value):
            break
        low, high = (point, high) if value.mid() * sign_at_low > 0 else (low, point)
        if high - low <= abs(point) * arb(2) ** (4 - bits):
            break
        if point == x and step < 30:
            break
        x_old, y_old, x, y = x, y, point, value.mid()
    error = value.abs_upper() / abs(slope) * 1.125
    return point, error.upper() if error.is_finite() else high - low
