"""Encloses a function of one variable on a cell, more tightly than a wide ball alone would.

On a cell each Min, Max, Abs and Piecewise is narrowed to the branches that can hold there. The
derivatives of those branches show monotonicity, or give a mean-value form. Other symbols may be
bound to wide balls; every statement then holds for all their values.
"""

from collections.abc import Hashable
from functools import partial, reduce

import sympy as sp
from flint import arb

from ....errors import PrecisionError
from ...expressions.branches import branches_of, possible_values
from ...expressions.nodes import Root
from ...expressions.walks import find, symbols_of
from ..evaluator import Evaluator
from .slopes import moving, outermost_switch, slope_of

_MAX_BRANCHES = 16
_LONG = 250  # distinct parts of a derivative that is too expensive to differentiate again
_CELLS_BEFORE_ORDER = (0, 24, 200)  # higher derivatives are expensive to build, so they come late


def sign(value: arb) -> int:
    """±1 where that is certain, and otherwise 0."""
    return int(value > 0) - int(value < 0) if value.is_finite() else 0


def _value(evaluator: Evaluator, expression: sp.Expr) -> arb:
    try:
        value = evaluator.value(expression)
    except PrecisionError:
        return arb.nan()
    return value if value.is_finite() else arb.nan()


class Curve:
    """Formulas in `variable`, with all else bound by `evaluator`. Use it inside its precision."""

    def __init__(self, evaluator: Evaluator, variable: sp.Symbol) -> None:
        self.evaluator, self.variable = evaluator, variable
        self.cells = 0
        self._points: dict[Hashable, Evaluator] = {}

    def at(self, expression: sp.Expr, point: arb) -> arb:
        if not point.is_finite():
            return arb.nan()
        key = point.mid().man_exp(), point.rad().man_exp()
        if key not in self._points:
            if len(self._points) > 200:
                self._points.clear()
            self._points[key] = self.evaluator.bind(self.variable, lambda _: point)
        return _value(self._points[key], expression)

    def cell(self, low: arb, high: arb) -> "Cell":
        self.cells += 1
        return Cell(self, low, high, sum(self.cells > cells for cells in _CELLS_BEFORE_ORDER))


class Cell:
    """A closed interval of a curve's variable, on which formulas are enclosed.

    Only the ends of the whole range may be inexact. `order` is the number of derivatives to use.
    """

    def __init__(self, curve: Curve, low: arb, high: arb, order: int) -> None:
        self.curve, self.low, self.high, self.order = curve, low, high, order
        self.ball = low.union(high)
        self._inside = self._bind()
        self._options: dict[sp.Expr, list[sp.Expr]] = {}

    def _bind(self) -> Evaluator:
        ball = self.ball
        return self.curve.evaluator.bind(self.curve.variable, lambda _: ball)

    def _between_ends(self, expression: sp.Expr) -> arb:
        return self.curve.at(expression, self.low).union(self.curve.at(expression, self.high))

    def cuts(self) -> list[arb]:
        """Exact inner points at which to halve the cell, the best first."""
        low, high = self.low.upper(), self.high.lower()
        if low * high > 0 and not 1 / 16 < low / high < 16:
            scale = sign(low) * (low * high).sqrt()
            points = [scale, scale * 9 / 8]
        else:
            points = [(low + high) / 2, (7 * low + 9 * high) / 16]
        return [point.mid() for point in points if low < point.mid() < high]

    def plain(self, expression: sp.Expr) -> arb:
        """An enclosure by ball arithmetic alone. It is finite only if the formula is defined."""
        for root in self._free(expression, Root):
            self._inside.remember(root, partial(self._root, root))
        value = _value(self._inside, expression)
        return value if value.is_finite() else self._with_vanishing_base(expression)

    def _free(self, expression: sp.Expr, kind: type) -> list[sp.Expr]:
        """The nodes of a kind that move with the variable, and hold no bound symbol."""
        nodes = moving(expression, (kind,), self.curve.variable)
        return [node for node in nodes if symbols_of(node) <= symbols_of(expression)]

    def _root(self, root: Root) -> arb:
        """A wide ball overstates how far a root moves, so its derivative narrows it."""
        loose, slope = self._bind(), slope_of(root, self.curve.variable)
        value = _value(loose, root)
        if slope is None or not value.is_finite():
            return value
        speed = _value(loose, slope)
        form = self._from_slope(root, speed) if speed.is_finite() else value
        return form if form.is_finite() and form.rad() < value.rad() else value

    def _with_vanishing_base(self, expression: sp.Expr) -> arb:
        """Powers of a base that is 0 at an end, where any ball reaches over into the negative."""
        curve, inside = self.curve, None
        for power in self._free(expression, sp.Pow):
            if power.exp.is_Integer or power.exp.has(curve.variable):
                continue
            bases = (curve.at(power.base, end) for end in (self.low, self.high))
            if any(base.is_zero() for base in bases) and sign(self.slope(power.base, 1)):
                inside = inside or self._bind()
                inside.remember(power, partial(self._between_ends, power))
        return _value(inside, expression) if inside else arb.nan()

    def _from_slope(self, expression: sp.Expr, slope: arb) -> arb:
        """A monotone formula lies between its ends; any other in f(m) + slope · (x − m)."""
        if slope >= 0 or slope <= 0:
            return self._between_ends(expression)
        middle = next(iter(self.cuts()), self.low)
        return self.curve.at(expression, middle) + slope * (self.ball - middle)

    def enclose(self, expression: sp.Expr, order: int | None = None) -> arb:
        """The values on the cell, using up to `order` derivatives."""
        order = self.order if order is None else order
        value = self.plain(expression)
        if not order or not (slope := self.slope(expression, order)).is_finite():
            return value
        form = self._from_slope(expression, slope)
        return value.intersection(form) if form.is_finite() and form.overlaps(value) else value

    def slope(self, expression: sp.Expr, order: int | None = None) -> arb:
        """Encloses the formula's difference quotients on the cell; not finite where it may jump.

        A continuous formula that changes between branches has them in the hull of their
        derivatives.
        """
        order = self.order if order is None else order
        if not self.plain(expression).is_finite():
            return arb.nan()
        slopes = [slope_of(branch, self.curve.variable) for branch in self.branches(expression)]
        if not slopes or any(slope is None for slope in slopes):
            return arb.nan()
        values = [self.plain(slope) for slope in slopes]
        is_short = all(len(find(slope, sp.Basic)) < _LONG for slope in slopes)
        if order > 1 and is_short and not all(map(sign, values)):
            values = [self.enclose(slope, order - 1) for slope in slopes]
        return reduce(arb.union, values)

    def branches(self, expression: sp.Expr) -> list[sp.Expr]:
        """The smooth formulas that this one may equal on the cell; none if it may jump there."""
        done, pending = [], [expression]
        while pending:
            formula = pending.pop()
            switch = outermost_switch(formula, self.curve.variable)
            if switch is None:
                done.append(formula)
                continue
            if switch not in self._options:
                self._options[switch] = self._possible(switch)
            options = self._options[switch]
            if not options or len(done) + len(pending) + len(options) > _MAX_BRANCHES:
                return []
            pending += [formula.xreplace({switch: option}) for option in options]
        return done

    def _possible(self, switch: sp.Expr) -> list[sp.Expr]:
        """The branches of one switch that can hold on the cell; none if it may jump there."""
        in_doubt = []

        def signs(gap: sp.Expr) -> tuple[int, ...]:
            value = self.plain(gap)
            if not sign(value) and not find(gap, sp.Piecewise):
                value = self.enclose(gap, 1)
            if sign(value) or value.is_zero():
                return (sign(value),)
            in_doubt.append(gap)
            return 1, 0, -1

        values = possible_values(branches_of(switch), signs)
        changes = len(values) > 1 and any(self.curve.variable in symbols_of(g) for g in in_doubt)
        may_jump = changes and isinstance(switch, sp.Piecewise)
        return [] if may_jump or sp.nan in values else values
