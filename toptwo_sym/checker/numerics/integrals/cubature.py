"""Rigorous Gauss cubature on the unit square, for a formula that may be singular at u = 0, v = 0.

With I an integral and Q a rule, IᵤIᵥ − QᵤQᵥ = (Iᵤ − Qᵤ)Iᵥ + Qᵤ(Iᵥ − Qᵥ), and the weights of Q are
positive. So the error on a cell is at most the sum of two errors in one variable (see `gauss`),
each for all real values of the other. A cell on which no rule is valid is enclosed by its range,
or by `edges`. The worst cell is halved until the error is small or the effort is spent.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import acb, arb

from ..evaluator import Evaluator
from .complex_bounds import AnalyticEvaluator
from .edges import EdgeBounds
from .gauss import legendre_node

Side = tuple[arb, arb]
Sides = tuple[Side, ...]

_ELLIPSES = (2, 4, 12)  # the sums of their semi-axes
_MAX_DEGREE = 40
_MAX_HALVINGS = 250
_MAX_POINTS = 20_000
_HOPELESS = 40  # halvings in a row that leave some cell without a bound
_NO_BOUND = arb("inf")


class _Bound(NamedTuple):
    """The n-point rule in one variable errs on the cell by at most factor/ρ²ⁿ."""

    factor: arb
    rho: int

    def error(self, degree: int) -> arb:
        return (self.factor / self.rho ** (2 * degree)).upper()

    def degree(self, goal: arb) -> int:
        if self.factor <= goal or not goal > 0:
            return 2 if self.factor <= goal else _MAX_DEGREE
        needed = float((self.factor / goal).log().mid()) / (2 * math.log(self.rho))
        return max(2, math.ceil(min(needed, _MAX_DEGREE)))


class _Cell(NamedTuple):
    sides: Sides
    rough: arb
    """The integral, as far as it is known without a rule."""
    bounds: list[list[_Bound]]
    """For each variable, or empty."""
    size: arb
    """An estimate of the integral's size."""

    @property
    def error(self) -> arb:
        """What a rule of high degree would leave."""
        rough = self.rough.rad() if self.rough.is_finite() else _NO_BOUND
        errors = [min(bound.error(_MAX_DEGREE) for bound in bounds) for bounds in self.bounds]
        return min(rough, sum(errors, arb(0)).upper()) if errors else rough

    def degrees(self, goal: arb) -> list[int]:
        """Of the rule that meets the goal; none if the rough enclosure is to be used."""
        if not self.bounds or (self.rough.is_finite() and self.rough.rad() <= goal.max(self.error)):
            return []
        return [min(bound.degree(goal) for bound in bounds) for bounds in self.bounds]


@dataclass(frozen=True)
class Square:
    """The integral of `body` over 0 < u, v < 1. `outer` binds all other symbols."""

    outer: Evaluator
    body: sp.Expr
    variables: tuple[sp.Symbol, sp.Symbol]

    def integral(self) -> arb:
        """Not finite if no enclosure is found."""
        cells = self._partition()
        if not (goal := max(cell.error for cell in cells)).is_finite():
            return arb.nan()
        goal = goal.max(sum(cell.size for cell in cells) * self._accuracy / len(cells)).mid()
        allowed = _MAX_POINTS * max(1, self.outer.bits // 128)
        while goal > 0 and sum(math.prod(cell.degrees(goal)) for cell in cells) > allowed:
            goal *= 16
        return sum((self._on_cell(cell, goal) for cell in cells), arb(0))

    @property
    def _accuracy(self) -> arb:
        return arb(2) ** (20 - self.outer.bits)

    def _partition(self) -> list[_Cell]:
        arrivals = count()
        whole = self._cell(((arb(0), arb(1)),) * 2)
        queue, size, failures = [(-whole.error, next(arrivals), whole)], whole.size, 0
        for _ in range(_MAX_HALVINGS):
            error = -queue[0][0]
            failures = 0 if error.is_finite() else failures + 1
            if error <= size * self._accuracy or failures > _HOPELESS:
                break
            *_, worst = heapq.heappop(queue)
            halves = min(self._halvings(worst.sides), key=_badness)
            size += sum(half.size for half in halves) - worst.size
            for half in halves:
                heapq.heappush(queue, (-half.error, next(arrivals), half))
        return [cell for *_, cell in queue]

    def _halvings(self, sides: Sides) -> Iterator[list[_Cell]]:
        """The two ways to halve a cell, that across the longer side first."""
        for axis in sorted((0, 1), key=lambda axis: sides[axis][0] - sides[axis][1]):
            low, high = sides[axis]
            middle = ((low + high) / 2).mid()
            halves = (low, middle), (middle, high)
            yield [self._cell((*sides[:axis], half, *sides[axis + 1 :])) for half in halves]

    def _at(self, first: arb, second: arb) -> Evaluator:
        u, v = self.variables
        return self.outer.bind(u, lambda _: first).bind(v, lambda _: second)

    def _cell(self, sides: Sides) -> _Cell:
        balls = [low.union(high) for low, high in sides]
        area = math.prod(high - low for low, high in sides)
        inside = self._at(*balls)
        rough = inside.value(self.body) * area
        bounds = [list(self._bounds(sides, axis, area)) for axis in (0, 1)]
        if not all(bounds) and any(low.is_zero() for low, _ in sides):
            largest = EdgeBounds(inside, self.variables, sides).integral(self.body)
            if largest.is_finite() and not (rough.is_finite() and rough.rad() < largest):
                rough = arb(0, largest.upper())
        sample = self._at(*(ball.mid() for ball in balls)).value(self.body) * area
        size = abs(sample).mid() if sample.is_finite() else arb(0)
        return _Cell(sides, rough, bounds if all(bounds) else [], size)

    def _bounds(self, sides: Sides, axis: int, area: arb) -> Iterator[_Bound]:
        """From |f| on rectangles around ever larger ellipses, as long as f is analytic there."""
        (low, high), (first, last) = sides[axis], sides[1 - axis]
        fixed = self.outer.bind(self.variables[1 - axis], lambda _: first.union(last))
        for rho in _ELLIPSES:
            across, up = ((high - low) * (rho + sign / arb(rho)) / 4 for sign in (1, -1))
            box = acb((low + high) / 2 + arb(0, across.upper()), arb(0, up.upper()))
            size = abs(AnalyticEvaluator.around(fixed, self.variables[axis], box).value(self.body))
            if not size.is_finite():
                return
            yield _Bound(32 * area * size.upper() * rho / (15 * (rho - 1)), rho)

    def _on_cell(self, cell: _Cell, goal: arb) -> arb:
        if not (degrees := cell.degrees(goal)):
            return cell.rough
        pairs = zip(cell.bounds, degrees, strict=True)
        errors = (min(bound.error(degree) for bound in bounds) for bounds, degree in pairs)
        across, up = map(self._rule, cell.sides, degrees)
        (u, v), total = self.variables, arb(0, sum(errors, arb(0)).upper())
        for point, weight in across:
            line = self.outer.bind(u, lambda _, point=point: point)  # type: ignore[misc]
            total += weight * sum(w * line.at(self.body, v, height) for height, w in up)
        return total

    def _rule(self, side: Side, degree: int) -> list[tuple[arb, arb]]:
        low, high = side
        nodes = (legendre_node(degree, index, self.outer.bits) for index in range(degree))
        return [((low + high + (high - low) * x) / 2, w * (high - low) / 2) for x, w in nodes]


def _badness(halves: list[_Cell]) -> tuple[int, arb]:
    errors = [half.error for half in halves]
    finite = [error for error in errors if error.is_finite()]
    return len(errors) - len(finite), sum(finite, arb(0)).mid()
