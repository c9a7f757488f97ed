"""What a fixed rule may miss between its nodes: a narrow peak, well or window of a user's function.

Two runs that both step over a peak agree, so their difference says nothing of it. But a smooth
formula is narrow only where one of its parts is quick, and each way to be so is a `_Condition`
that interval arithmetic can rule out on a whole cell. The cells are halved until the conditions
hold, or until they are far smaller than the distance of the nodes. What remains is unresolved, and
counts with its chance times the greatest size of the function there. No height enters a condition,
so a low peak on a large background is found like any other.

The coordinates are those in which the rules are about even: log V, and the log odds of Z = U/V.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import count, pairwise, product
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, ctx

from ..checker.expressions.nodes import RECORDS
from ..checker.expressions.walks import symbols_of
from ..checker.numerics.balls import from_mpmath
from ..checker.numerics.enclosures import Box, Span, intervals
from ..checker.numerics.enclosures.enclosures import Enclosure, parts, slope
from ..model import Rho, symbols
from ..model.symbols import eta, rho0
from ..model.top_two import X, Y, rays, slot
from .grid import level_spacing, odds_spacing

_R = sp.Dummy("R", positive=True)  # X/Y
_AXES = Y, _R
_LEVEL_CUTS = -700.0, -100.0, -20.0, -5.0, 0.0, 3.0, 10.0
_ODDS_CUTS = -700.0, -100.0, -10.0, 0.0, 10.0, 100.0, 700.0

_QUICK = 3.0
"""A part may change by this many times its size from one node to the next."""
_CANCELLING = 16.0
"""Terms that cancel towards an edge leave a power. Its exponent may be this large."""
_DOMINANT = 4
_STEEP_POWER = 10
_CELLS_PER_NODE = 8
_MAX_CELLS = 6000
_MAX_BITS = 8192
_MARGIN = 100  # for the constants that the chance of a cell leaves out

Ends = tuple[float, float]


class Unresolved(NamedTuple):
    """A bound on what the rule may miss, and the place of the largest part of it."""

    size: arb
    place: str


class _Cell:
    """A range of log V and one of the log odds of Z; on a ray, the latter is a point."""

    def __init__(self, ends: tuple[Ends, Ends], constants: Box, alpha: float, digits: int) -> None:
        self.ends, self.constants, self.alpha, self.digits = ends, constants, alpha, digits
        (low, high), (least, most) = ends
        self.logs = (-high / alpha, -low / alpha), (_excess(most) / alpha, _excess(least) / alpha)
        spans = {axis: Span(*map(_exp, logs)) for axis, logs in zip(_AXES, self.logs, strict=True)}
        depth = max(0, -low) + (max(-least, most) if math.isfinite(most) else 0)
        cancelled = 3 * depth * max(1, 1 / alpha)  # as in 1 − e^−v, or X/Y − 1
        bits = min(_MAX_BITS, 2 ** math.ceil(math.log2(64 + cancelled)))
        self.values = Enclosure(Box({**constants, **spans}), bits)
        self.spacings = level_spacing(low, digits), odds_spacing(max(-least, most), digits)
        self.stretches = 1 / alpha, math.exp(-_excess(-least)) / alpha

    def sizes(self, formula: sp.Expr) -> intervals.Interval:
        return intervals.absolute(self.values(formula))

    def speed(self, formula: sp.Expr, axis: int) -> arb:
        """The greatest slope along a coordinate."""
        return self.sizes(_log_slope(formula, _AXES[axis])).high * self.stretches[axis]

    def width(self, axis: int) -> float:
        low, high = self.ends[axis]
        return high - low if low < high else 0.0

    def finest(self, axis: int) -> float:
        return min(1.0, self.spacings[axis]) / _CELLS_PER_NODE

    def axes_of(self, formula: sp.Expr) -> list[int]:
        return [k for k, axis in enumerate(_AXES) if self.width(k) and axis in symbols_of(formula)]

    def halves(self, axis: int) -> Iterator["_Cell"]:
        low, high = self.ends[axis]
        for half in pairwise((low, (low + high) / 2, high)):
            ends = (self.ends[0], half) if axis else (half, self.ends[1])
            yield _Cell(ends, self.constants, self.alpha, self.digits)

    def chance(self, level_order: int) -> arb:
        """Up to a constant, a bound from P(Z ≤ z) ≤ z and the density of V."""
        (low, high), (least, most) = self.ends
        of_level = min(0, high) * level_order - math.exp(low) + 2 * max(0, high)
        of_ratio = max(_excess(most), _excess(-least)) if self.width(1) else 0
        return arb(of_level - of_ratio).exp()

    def centre(self) -> tuple[arb, arb]:
        """X and Y."""
        log_y, log_ratio = (sum(logs) / 2 for logs in self.logs)
        return arb(log_y + log_ratio).exp(), arb(log_y).exp()


def _excess(log_odds: float) -> float:
    """−log z, for the z with these log odds."""
    return max(0, -log_odds) + math.log1p(math.exp(-abs(log_odds)))


@lru_cache(maxsize=4096)
def _exp(logarithm: float) -> sp.Expr:
    return sp.exp(sp.Rational(logarithm), evaluate=False) if logarithm else sp.S.One


@lru_cache(maxsize=4096)
def _log_slope(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative in the logarithm of the variable. A factor such as R − 1 stays whole."""
    constant, rest = slope(formula, variable).as_independent(variable, as_Add=True)
    terms = (variable * term for term in (constant, *sp.Add.make_args(rest)))
    return sp.Add(*(sp.powsimp(term, combine="exp") for term in terms))


class _Condition(NamedTuple):
    """That a part of the function is slow on a cell. If so, it is on each part of the cell."""

    part: sp.Expr
    holds: Callable[[_Cell], bool]


def _has_no_well(formula: sp.Expr, cell: _Cell) -> bool:
    """Whether no sum among the factors changes quickly for its size, as h² + (X − 5)² does."""
    if formula.is_Mul:
        return all(_has_no_well(factor, cell) for factor in formula.args)
    if formula.is_Pow:
        return _has_no_well(formula.base, cell)
    if not cell.axes_of(formula):
        return True
    if not formula.is_Add:
        return not cell.values(formula).low < 0 < cell.values(formula).high
    if isinstance(decay := 1 - formula, sp.exp):  # the tail of X, which vanishes with the exponent
        return _has_no_well(decay.args[0], cell)
    for term in formula.args:
        if cell.sizes(term).low > _DOMINANT * cell.sizes(formula - term).high:
            return _has_no_well(term, cell)
    terms = [cell.values(term) for term in formula.args]
    cancels = any(term.low > 0 for term in terms) and any(term.high < 0 for term in terms)
    return all(
        cell.speed(formula, axis)
        < cell.sizes(formula).low * max(_QUICK / cell.spacings[axis], _CANCELLING if cancels else 0)
        for axis in cell.axes_of(formula)
    )


def _is_slow_argument(argument: sp.Expr, cell: _Cell) -> bool:
    """A function does what it does while its argument is near 1 in size. That must take long."""
    least, greatest = cell.sizes(argument)
    if greatest * _DOMINANT < 1:
        return True
    if least > _DOMINANT:
        return _has_no_well(argument, cell)
    return all(
        cell.speed(argument, axis) * cell.spacings[axis] <= _QUICK * (1 + least)
        for axis in cell.axes_of(argument)
    )


def _has_no_sharp_turn(exponent: sp.Expr, cell: _Cell) -> bool:
    """Whether exp(exponent) is monotone or nearly flat. Steep factors may meet, as in X⁹⁰⁰e^−X."""
    return all(
        not cell.values(_log_slope(exponent, _AXES[axis])).has_zero
        or cell.speed(exponent, axis) * cell.spacings[axis] ** 2 <= _QUICK**2 * cell.finest(axis)
        for axis in cell.axes_of(exponent)
    )


def _steep_logarithm(term: sp.Expr, is_steep: Callable[[sp.Expr], bool]) -> sp.Expr:
    """The logarithm of the product of the exponentials and high powers among the factors."""
    total = sp.S.Zero
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        record = RECORDS.get(base.func)
        if base == sp.E or is_steep(exponent) or (record and record.grows_exponentially):
            total += exponent * (1 if base == sp.E else sp.log(base, evaluate=False))
    return total


def _conditions(function: sp.Expr, constants: Box) -> list[_Condition]:
    def varies(part: sp.Expr) -> bool:
        return not symbols_of(part).isdisjoint(_AXES)

    def is_steep(exponent: sp.Expr) -> bool:
        if varies(exponent):
            return True
        return bool(intervals.absolute(Enclosure(constants)(exponent)).high > _STEEP_POWER)

    density = -(Y**-symbols.alpha)
    exponents = [_steep_logarithm(term, is_steep) + density for term in sp.Add.make_args(function)]
    bases, arguments = [], []
    for node in filter(varies, parts(function)):
        exponents.append(_steep_logarithm(node, is_steep))
        if node.is_Pow:
            bases += [] if node.exp.is_Integer and node.exp > 0 else [node.base]
            arguments += [node.exp * sp.log(node.base)] if varies(node.exp) else []
        elif not (node.is_Add or node.is_Mul):
            record = RECORDS.get(node.func)
            needs = record.analytic(*node.args) if record and record.analytic else ()
            bases += [formula for _, formula in needs]
            arguments += [] if isinstance(node, sp.log) else node.args
    kinds = (_is_slow_argument, arguments), (_has_no_well, bases), (_has_no_sharp_turn, exponents)
    return [
        _Condition(part, partial(holds, part))
        for holds, found in kinds
        for part in dict.fromkeys(filter(varies, found))
    ]


@lru_cache(maxsize=256)
def _in_ratio(function: sp.Expr, ratio: sp.Expr) -> sp.Expr:
    """With X = ratio·Y, and Y taken out of each sum: an interval for X − Y would lose its sign."""
    opened = function.xreplace({X: ratio * Y})
    opened = opened.replace(lambda node: node.is_Pow, partial(sp.expand_power_base, deep=False))
    opened = opened.replace(sp.log, lambda of: sp.expand_log(sp.log(of), deep=False))
    return opened.replace(lambda node: node.is_Add, _collected)


def _collected(total: sp.Expr) -> sp.Expr:
    """Terms with the same factors in Y, as one."""
    coefficients: dict[sp.Expr, sp.Expr] = {}
    for term in total.args:
        coefficient, in_y = term.as_independent(Y, as_Add=False)
        coefficients[in_y] = coefficients.get(in_y, 0) + coefficient
    return sp.Add(*(in_y * coefficient for in_y, coefficient in coefficients.items()))


def _bodies(rho: Rho) -> list[sp.Expr]:
    return [piece.body.xreplace({rho0: rho.rho0}) for piece in rho.pieces]


def _odds_ranges(rho: Rho) -> Iterator[Ends]:
    """Where Z has mass: on the rays, and between them unless ρ is constant there."""
    if any(body.has(eta) for body in _bodies(rho)):
        yield from pairwise(_ODDS_CUTS)
    for ratio, _ in rays(rho):
        log_odds = math.inf if ratio == 1 else math.log(ratio / (1 - ratio))
        yield log_odds, log_odds


def _exactly(number: Any) -> sp.Rational:
    mantissa, exponent = from_mpmath(number).man_exp()
    return int(mantissa) * sp.Integer(2) ** int(exponent)


def unresolved(
    functions: tuple[sp.Expr, ...], values: tuple, alpha: Any, rho: Rho, digits: int, goal: arb
) -> Unresolved:
    """What the rules for `digits` may miss of one function's mean, or of the covariance of two.

    Less than `goal` is not looked into further. In a covariance, each function is weighted with
    the size of the other at the same level and at a usual one.
    """
    numbers = {slot(k): _exactly(value) for k, value in enumerate(values)}
    numbers[symbols.alpha] = _exactly(alpha)
    constants = Box({name: Span(number, number) for name, number in numbers.items()})
    exponents = {node.exp for function in functions for node in function.atoms(sp.Pow)}
    wholes = {name: numbers[name] for name in exponents & numbers.keys()}
    wholes = {name: value for name, value in wholes.items() if value.is_Integer and 0 < value < 99}
    names = [symbol for symbol in (X, Y) if any(function.has(symbol) for function in functions)]
    is_joint = len(functions) == 1 and len(names) == 2
    level_order = 2 if rho.rho0 == 1 and all(function.has(Y) for function in functions) else 1
    formulas = [_in_ratio(f.xreplace(wholes), _R if is_joint else sp.S.One) for f in functions]
    cell_on = partial(_Cell, constants=constants, alpha=float(alpha), digits=digits)
    diagonal = math.inf, math.inf
    ranges = list(product(pairwise(_LEVEL_CUTS), _odds_ranges(rho) if is_joint else [diagonal]))
    usual = cell_on(((-0.5, 0.5), diagonal))

    def weight(own: int, cell: _Cell) -> arb:
        bound = _MARGIN * cell.chance(level_order) * cell.sizes(formulas[own]).high
        for other in formulas[:own] + formulas[own + 1 :]:
            bound *= cell.sizes(other).high + usual.sizes(other).high
        return bound.upper() if bound.is_finite() else arb.pos_inf()

    found = []
    with ctx.workprec(64):
        bodies = _bodies(rho) if is_joint and not rho.family else []  # a corner is a peak of ρ''
        in_ratio = (body.xreplace({eta: _R**-symbols.alpha}) for body in bodies)
        of_density = [each for body in in_ratio for each in _conditions(body, constants)]
        for own, formula in enumerate(formulas):
            conditions = _conditions(formula, constants) + of_density
            size, cell = _search(map(cell_on, ranges), conditions, partial(weight, own), goal)
            found.append(Unresolved(size, _place(cell, functions[own]) if cell else ""))
        size = sum((part.size for part in found), arb(0))
        return Unresolved(size, max(found, key=lambda part: part.size.mid()).place)


def _place(cell: _Cell, function: sp.Expr) -> str:
    values = zip((X, Y), cell.centre(), strict=True)
    return ", ".join(
        f"{name} = {value.str(2, radius=False)}" for name, value in values if function.has(name)
    )


def _search(
    cells: Iterator[_Cell], conditions: list[_Condition], weight: Callable[[_Cell], arb], goal: arb
) -> tuple[arb, _Cell | None]:
    """The weight of the cells on which a condition is not shown, and the heaviest of them."""
    queue: list[tuple[arb, int, _Cell, list[_Condition]]] = []
    arrivals = count()

    def examine(cell: _Cell, pending: list[_Condition]) -> None:
        if failing := [condition for condition in pending if not condition.holds(cell)]:
            heapq.heappush(queue, (-weight(cell), next(arrivals), cell, failing))

    for cell in cells:
        examine(cell, conditions)
    total, heaviest = arb(0), None
    for _ in range(_MAX_CELLS // 2):
        if not (queue and total.is_finite()) or -queue[0][0] * len(queue) <= goal.max(100 * total):
            break
        lightness, _, cell, failing = heapq.heappop(queue)
        if (axis := _axis_to_halve(cell, failing[0].part)) is None:
            total, heaviest = total - lightness, heaviest or cell
            continue
        for half in cell.halves(axis):
            examine(half, failing)
    rest = -sum((entry[0] for entry in queue), arb(0))
    return total + rest, heaviest or (queue[0][2] if queue else None)


def _axis_to_halve(cell: _Cell, part: sp.Expr) -> int | None:
    """First those on which the failing part depends; then any on which the weight is crude."""
    coarse = [axis for axis in cell.axes_of(part) if cell.width(axis) > cell.finest(axis)]
    wide = [axis for axis in (0, 1) if cell.width(axis) > 2]
    return max(coarse or wide, key=lambda axis: cell.width(axis) / cell.finest(axis), default=None)
