"""The global minimum of a function on an interval, by branch and bound in ball arithmetic.

The least value seen bounds the minimum from above. The cell with the lowest enclosure is halved
until the bounds meet. A monotone cell has its least value at an end, and a convex one at the zero
of the derivative, which a secant search finds to full precision. A kink is found in the same way.
"""

import heapq
import math
from functools import partial
from itertools import count

import sympy as sp
from flint import arb

from ...expressions.nodes import Minimum
from ..evaluator import Evaluator
from .curves import Cell, Curve, sign
from .slopes import slope_of
from .zeros import effort_for, tighten


def enclose_minimum(evaluator: Evaluator, node: Minimum) -> arb:
    """Always an enclosure; wide if the effort ran out, and not finite near a pole."""
    low, high = map(evaluator.value, node.args[1:])
    low, high = (high, low) if high < low else (low, high)
    if not (high - low).is_finite():
        return arb.nan()
    curve, body = Curve(evaluator, node.variable), node.body
    if not low < high:
        return curve.cell(low, high).plain(body)
    effort = effort_for(body, node.variable) * max(2, evaluator.bits // 128)
    finest = abs(low).max(abs(high)) * arb(2) ** (4 - evaluator.bits)
    best = curve.at(body, low).min(curve.at(body, high))  # the least of the values found
    open_cells: list[tuple[arb, int, Cell]] = []
    order, fresh = count(), [curve.cell(low, high)]
    while best.is_finite():
        for cell in fresh:
            value, is_least = _bound(cell, body, best)
            if is_least:
                best = best.min(value)
            else:
                floor = value.lower() if value.is_finite() else arb.neg_inf()
                heapq.heappush(open_cells, (floor, next(order), cell))
        if not open_cells:
            return best
        floor, _, cell = heapq.heappop(open_cells)
        if floor >= best.lower():
            return best
        noise = best.rad() + abs(best.mid()) * arb(2) ** (4 - evaluator.bits)
        exhausted = curve.cells > effort or not cell.high - cell.low > finest or not cell.cuts()
        if exhausted or floor >= best.lower() - noise:
            return floor.union(best.upper()) if floor.is_finite() else arb.nan()
        cut = cell.cuts()[0]
        best = best.min(curve.at(body, cut))
        fresh = [curve.cell(cell.low, cut), curve.cell(cut, cell.high)]
    return arb.nan()


def _bound(cell: Cell, body: sp.Expr, best: arb) -> tuple[arb, bool]:
    """An enclosure on the cell, and whether it is that of the least value there."""
    value = cell.plain(body)
    if not value.is_finite() or value > best:
        return value, False
    slope = cell.slope(body)
    if not slope.is_finite():
        return value, False
    at_ends = cell.curve.at(body, cell.low).min(cell.curve.at(body, cell.high))
    if slope >= 0 or slope <= 0:
        return at_ends, True
    if (equation := _turning_equation(cell, cell.branches(body))) is not None:
        function = partial(cell.curve.at, equation)
        product = function(cell.low) * function(cell.high)
        if product >= 0:
            return at_ends, True
        if product < 0:
            bracket = tighten(function, cell.low, cell.high, cell.curve.evaluator.bits)
            if (turn := cell.curve.cell(*bracket).enclose(body, 1)).is_finite():
                return at_ends.min(turn), True
    return cell.enclose(body), False


def _turning_equation(cell: Cell, branches: list[sp.Expr]) -> sp.Expr | None:
    """A strictly monotone formula whose zero is the only place where the function can turn.

    That is the derivative of a single branch, or the difference of a rising and a falling one.
    """
    if len(branches) == 1:
        slope = slope_of(branches[0], cell.curve.variable)
        return slope if sign(cell.slope(slope, 1)) else None
    if len(branches) == 2 and math.prod(sign(cell.slope(branch, 1)) for branch in branches) < 0:
        return branches[0] - branches[1]
    return None
