"""Cuts the domain where a side condition changes its sign, so that each part and each cut is tried.

The conditions are recorded at a generic point of a part. Where one vanishes inside it, the part is
cut, and the pieces are treated alike. With several parameters that is done for one after another,
and the later ones hand back what their parts and cuts need of the earlier.
"""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp

from ...errors import PrecisionError, shorten
from ..claims.domain import Point, Range, Region, SymbolicTheory
from ..claims.statement import Statement
from ..expressions.nodes import (
    Approaching,
    Germ,
    InfiniteProduct,
    InfiniteSum,
    Limit,
    Operator,
    OverIndices,
)
from ..expressions.substitution import replace
from ..expressions.walks import differentiate, find, put, symbols_of, text_of
from ..numerics import limits
from ..numerics.balls import BallEvaluator
from ..numerics.integrals.growth import UnsettledError
from ..numerics.recording import Recorder
from ..prover import signs
from . import routes
from .critical_points import integrand_critical_points
from .cuts import factors, inner_interval, zeros_between
from .objections import UnsettledPart

MAX_POINTS = 400
_TERMS = 12  # the first of a series, in which a pole is sought
_SHORT = 1000  # the denominator of a place that does not move with the parameters
_BITS = 256
_ENDLESS = (Approaching, InfiniteSum, InfiniteProduct, sp.Integral)

Place = dict[sp.Symbol, sp.Expr]
"""A value for each parameter. On a cut that is a formula in the earlier ones."""
Conditions = frozenset[sp.Expr]
Record = Callable[[Recorder, Point], None]


def record_sides(statement: Statement, recorder: Recorder, point: Point) -> None:
    """Work out each limit of the claim, and how its series and integrals behave at their ends."""
    for node in find(_as_typed(statement), OverIndices):
        if (first := node.args[1]).is_Integer and not node.args[2].is_Integer:
            for index in range(first, first + _TERMS):
                recorder.note_value(put(node.body, node.variable, sp.Integer(index)))
    for node in find(_as_typed(statement), (Operator, sp.Integral)):
        if symbols_of(node) <= recorder.bindings.keys() and not isinstance(node, Germ):
            with suppress(UnsettledError, PrecisionError):
                _record(routes.prepared(node, point), recorder, point.theory)


def _as_typed(statement: Statement) -> sp.Tuple:
    """With the parts that SymPy has cancelled."""
    return sp.Tuple(*statement.formulas, *(need.expression for need in statement.requirements))


def _record(node: sp.Expr, recorder: Recorder, theory: SymbolicTheory) -> None:
    if isinstance(node, Limit):
        limits.tendencies(recorder, node)
    elif isinstance(node, InfiniteSum | InfiniteProduct):
        term = node.body if isinstance(node, InfiniteSum) else node.body - 1
        for frequency in _frequencies(term, node.variable):
            recorder.note_sign(sp.sin(frequency))
        limits.record_convergence(recorder, term, node.variable, sp.oo, -1)
    elif isinstance(node, sp.Integral) and len(node.limits) == 1:
        variable, low, high = node.limits[0]
        for frequency in _frequencies(node.function, variable) if node.has(sp.oo, -sp.oo) else ():
            recorder.note_sign(frequency)
        _record_inner_poles(node, recorder, theory)
        for end, side in ((low, 1), (high, -1)):
            with suppress(UnsettledError):
                limits.record_convergence(recorder, node.function, variable, end, side)
    elif find(node, Limit) and not isinstance(node, sp.Integral):
        recorder.value(node)


def _frequencies(body: sp.Expr, variable: sp.Symbol) -> set[sp.Expr]:
    """Of its waves and their products. Where one vanishes, an oscillation stops."""
    slopes = (differentiate(wave.args[0], variable) for wave in find(body, (sp.sin, sp.cos)))
    own = {slope for slope in slopes if variable not in symbols_of(slope)}
    return own.union(*((a + b, a - b) for a, b in combinations(own, 2)))


def _record_inner_poles(integral: sp.Integral, recorder: Recorder, theory: SymbolicTheory) -> None:
    """A pole may arise where a divisor is least, and two that are harmless apart may meet."""
    variable = integral.limits[0][0]
    powers = (power for power in find(integral, sp.Pow) if not power.exp.is_nonnegative)
    divisors = {power.base for power in powers if variable in symbols_of(power.base)}
    if any(symbols_of(divisor) & recorder.parameters for divisor in divisors):
        plain = BallEvaluator(recorder.bindings, _BITS)
        for place in integrand_critical_points(theory, integral, plain):
            for divisor in divisors if place.denominator <= _SHORT else ():
                recorder.note_sign(put(divisor, variable, sp.Rational(place)))


class _Part(NamedTuple):
    """An open interval, and what was recorded at a value in it."""

    low: sp.Expr
    high: sp.Expr
    inside: sp.Expr | None = None
    conditions: Conditions = frozenset()


class Partition:
    """The parts and cuts of a claim's domain. `cuts` has the positions of those met so far."""

    def __init__(self, statement: Statement, record: Record) -> None:
        self.statement, self.record = statement, record
        self.cuts: set[tuple[object, ...]] = set()
        self.doubt = ""
        self._count = 0

    def points(self) -> Iterator[Point]:
        """One of each. At the end it raises `UnsettledPart` if some condition was not resolved."""
        statement, unknown = self.statement, self.statement.theory.unknown
        nodes = find(_as_typed(statement), _ENDLESS)
        needed = statement.domain.needed(nodes)
        has_unknown = any(map(unknown.appears_in, nodes))
        if has_unknown or not unknown.tied.isdisjoint(needed):
            needed.append(unknown.parameter)
        for region in statement.domain.regions(statement.formulas):
            parameters = [symbol for symbol in region.ranges if symbol in needed]
            families = region.families if has_unknown else ()
            for member in (families or [region.member]) if parameters else ():
                self._count = 0
                yield from self._sweep(region._replace(member=member), {}, frozenset(), parameters)
        if self.doubt:
            raise UnsettledPart.of(self.doubt)

    def _sweep(
        self, region: Region, place: Place, varied: frozenset[sp.Symbol], later: Sequence[sp.Symbol]
    ) -> Generator[Point, None, Conditions]:
        """All parts and cuts over `place`. They stay alike while the result keeps its signs."""
        if not later:
            return (yield from self._visit(region, place, varied))
        variable, *rest = later
        span, around = region.ranges[variable], _numbers(place)
        handed_back: set[sp.Expr] = set()
        follows = dict.fromkeys(span.ends, True)  # whether a cut stays one as `place` moves
        parts, ends = [_Part(*span.ends)], [] if span.open else list(span.ends)
        for low, high, inside, conditions in parts:
            between = inner_interval(low, high, around)
            if inside is None or not between.low < inside < between.high:
                inside = between.generic(_generic_fraction(len(rest)), 7)
                conditions = yield from self._sweep(
                    region, place | {variable: inside}, varied | {variable}, rest
                )
                for condition, slope in _slopes(conditions, variable).items():
                    conditions |= slope
                    turns, _ = zeros_between(slope, variable, between, around)
                    if not (all(turns.values()) or _has_one_sign(condition, region)):
                        self._doubt(condition, variable, between)
            cuts, doubtful = zeros_between(conditions, variable, between, around)
            follows |= cuts
            if cuts:
                parts += [_Part(*pair, inside, conditions) for pair in pairwise([low, *cuts, high])]
            else:
                self._doubt(doubtful, variable, between)
                at_ends = {
                    end: {replace(condition, {variable: end}) for condition in conditions}
                    for end in (low, high)
                    if follows[end]
                }
                handed_back.update([high - low] if len(at_ends) == 2 else [], *at_ends.values())
                cuts = {end: True for end in ends if _has_zero(at_ends.get(end, ()), around)}
            for cut in cuts:
                moving = varied if follows[cut] else frozenset()
                handed_back |= yield from self._sweep(region, place | {variable: cut}, moving, rest)
        return factors(handed_back, varied)

    def _visit(
        self, region: Region, place: Place, varied: frozenset[sp.Symbol]
    ) -> Generator[Point, None, Conditions]:
        self._count += 1
        if self._count > MAX_POINTS:
            raise UnsettledPart.of(f"try over {MAX_POINTS} parts that the side conditions make")
        point = region.point(_numbers(place))._replace(edge=len(varied) < len(place))
        if point.edge:
            self.cuts.add(point.position)
        yield point
        if not varied:
            return frozenset()
        unknown = point.theory.unknown
        tied = unknown.tied_formulas(point.member, True) if unknown.parameter in varied else {}
        bindings = {**routes.evaluator_at(point, _BITS).bindings, **tied, **place}
        recorder = Recorder(bindings, _BITS, varied=varied)
        with suppress(UnsettledError, PrecisionError), recorder.precision():
            self.record(recorder, point)
        return factors(recorder.conditions, varied)

    def _doubt(self, condition: sp.Expr | None, variable: sp.Symbol, between: Range) -> None:
        if condition is not None and not self.doubt:
            low, high = map(float, between.ends)
            self.doubt = (
                f"settle the sign of {shorten(text_of(condition))}, on which the claim rests, "
                f"for {variable} between {low:.6g} and {high:.6g}"
            )


def _numbers(place: Place) -> Place:
    numbers: Place = {}
    for symbol, value in place.items():
        numbers[symbol] = replace(value, numbers)
    return numbers


def _generic_fraction(index: int) -> float:
    """Of the way through a part; one for each parameter, with no simple relation among them."""
    return 0.3 + 0.4 * (math.log(index + math.e / 2) % 1)


def _slopes(conditions: Conditions, variable: sp.Symbol) -> dict[sp.Expr, Conditions]:
    """As the earlier parameters move, a new pair of zeros starts from a turning point.

    Where that point cannot be followed, such a start could be missed.
    """
    return {
        condition: factors([differentiate(condition, variable)], symbols_of(condition))
        for condition in sorted(conditions, key=sp.default_sort_key)
        if len(symbols_of(condition)) > 1
    }


def _has_one_sign(condition: sp.Expr, region: Region) -> bool:
    return signs.is_positive(condition, region) or signs.is_positive(-condition, region)


def _has_zero(conditions: Iterable[sp.Expr], around: Place) -> bool:
    """Whether one of them may be 0 or undefined."""
    evaluator = BallEvaluator(around, _BITS)
    return not all(abs(evaluator(condition)) > 0 for condition in conditions)
