"""The points at which a claim is tried, chosen to find a counterexample if there is one."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice, pairwise, product

import sympy as sp

from ... import symbolic
from ...model import Rho, symbols
from ...model.rho import OUTSIDERS, family_member, outsider
from ...model.symbols import rho0
from ...theory.primitives import derived, derived_for, placeholders_in, symbolic_bindings
from ..claims.domain import RHO_SETS, Point, Range, Region
from ..claims.statement import Statement
from ..expressions.nodes import Minimum, Root
from ..expressions.walks import find
from . import routes
from .critical_points import gauges, kink_gauges, landmarks, simplest

GENERIC, GENERIC_IF_DEAR = 6, 2
MAX_LANDMARKS, MAX_LANDMARKS_IF_DEAR = 400, 60
_BESIDE = sp.Rational(1, 10**9)

Place = dict[sp.Symbol, sp.Expr]
Member = Callable[[sp.Expr], Rho]


def is_dear(statement: Statement) -> bool:
    """Whether each point takes an integral or a search."""
    return any(routes.is_dear(it) or find(it, (Root, Minimum)) for it in statement.formulas)


def generic_points(statement: Statement) -> list[Point]:
    """A round point and a few generic ones, with every position of the lists among them."""
    count = GENERIC_IF_DEAR if is_dear(statement) else GENERIC
    return statement.domain.points(statement.formulas, count, edges=False)


def corner_points(statement: Statement) -> Iterator[Point]:
    """Two points just inside the domain: all symbols near their upper ends, and near the lower."""
    region = statement.domain.regions(statement.formulas)[-1]
    for end in (1, 0) if region.ranges else ():
        yield region.point({it: span.near_ends()[end] for it, span in region.ranges.items()})


def trial_points(statement: Statement) -> Iterator[Point]:
    """The generic points, then the ends, other members of the class, and each side of each kink."""
    seen = set()
    for point in chain(generic_points(statement), _Search(statement).points()):
        if point[:2] not in seen:
            seen.add(point[:2])
            yield point


class _Search:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.dear = statement, is_dear(statement)
        self.regions = statement.domain.regions(statement.formulas)
        sides = (it.central for it in statement.sides)
        self.typed = sp.Tuple(*sides, *(it.expression for it in statement.requirements))
        self.poles = {
            sp.sin(sp.pi * it.expression) if it.kind == "off-poles" else it.expression
            for it in statement.requirements
            if it.kind != "exists" and not find(it.expression, sp.Integral)
        }

    def points(self) -> Iterator[Point]:
        for region in self.regions:
            members = self._members(region)
            for member in members[-1:] if self.dear else members:
                yield from self._at(region, member, self._ends(region))
        for region in self.regions:
            for member in self._members(region):
                yield from self._at(region, member, [({}, False)])
        share = (MAX_LANDMARKS_IF_DEAR if self.dear else MAX_LANDMARKS) // len(self.regions) + 6
        for region in self.regions:
            for member in self._members(region):
                places = self._around_landmarks(region, member)
                yield from self._at(region, member, islice(places, share))

    def _members(self, region: Region) -> list[Member]:
        """How ρ follows from ρ₀: one way if only ρ₀ matters, else in and outside the families."""
        if isinstance(region.rho, Rho):
            return [partial(_same, region.rho)]
        families: list[Member] = [partial(family_member, it) for it in RHO_SETS[region.rho]]
        general = sp.Tuple(*map(derived, self.statement.formulas))
        if placeholders_in(general):  # ρ₀ moves, which it can along a family only
            return families
        if not general.has(symbols.rho, symbols.rho1):
            return families[-1:]
        others = OUTSIDERS.get(region.rho, ())[: 2 if self.dear else None]
        return [*(partial(outsider, it) for it in others), *families]

    def _at(self, region: Region, member: Member, places: Iterator | list) -> Iterator[Point]:
        for place, edge in places:
            yield _point(region, member, place)._replace(edge=edge)

    def _ends(self, region: Region) -> Iterator[tuple[Place, bool]]:
        """Both ends of each range, alone and together; exactly, and a little inside."""
        variables = list(region.ranges)
        corners = [dict.fromkeys(variables, end) for end in (1, 0)]
        if not self.dear or not routes.has_quantities(self.typed):
            corners += [{it: end} for it in variables for end in (1, 0)]
            mixed = islice(product((0, 1), repeat=len(variables)), 8 if self.dear else 64)
            corners += [dict(zip(variables, ends, strict=True)) for ends in mixed]
        for corner in filter(None, corners):
            spans = [(it, region.ranges[it], end) for it, end in corner.items()]
            if not all(span.open for _, span, _ in spans):
                yield (
                    {it: (span.near_ends() if span.open else span)[end] for it, span, end in spans},
                    True,
                )
            yield {it: span.near_ends()[end] for it, span, end in spans}, False

    def _around_landmarks(self, region: Region, member: Member) -> Iterator[tuple[Place, bool]]:
        """Along each axis through the first point, then along later axes from what is found."""
        pending: list[tuple[Place, list[sp.Symbol]]] = [({}, list(region.ranges))]
        for start, variables in islice(pending, 40):
            for position, variable in enumerate(variables):
                span = region.ranges[variable]
                marks = self._marks(region, member, start, variable)
                inside = _between(span, marks) if marks else []
                yield from (({**start, variable: it}, True) for it in marks)
                yield from (
                    ({**start, variable: it}, False) for it in inside + _beside(span, marks)
                )
                later = variables[position + 1 :]
                pending += [({**start, variable: it}, later) for it in marks + inside if later]

    def _marks(self, region: Region, member: Member, start: Place, variable: sp.Symbol) -> list:
        point = _point(region, member, start)
        tied = {symbols.rho1: symbolic_bindings(point.rho)[symbols.rho1]}
        tied |= {symbols.varpi: symbolic.shape_ratio(rho0)} if variable == rho0 else {}
        kinks = (kink_gauges(derived_for(it.central, point.rho)) for it in self.statement.sides)
        gauged = self.poles.union(gauges(self.typed))
        if variable == rho0:  # ϖ is dear, and smooth: only a kink or a peak in it is sought
            peaks = {it.args[0] for it in find(self.typed, sp.exp)}
            gauged = {it for it in gauged if it in peaks or not routes.has_quantities(it)}
        among = {
            derived_for(it, point.rho).xreplace(region.values).xreplace(tied)
            for it in gauged.union(*kinks)
            if not routes.is_dear(it)
        }
        evaluator = routes.evaluator_at(point, 200, True)
        return landmarks(evaluator, among, variable, *region.ranges[variable][:2])


def _same(rho: Rho, _: sp.Expr) -> Rho:
    return rho


def _point(region: Region, member: Member, place: Place) -> Point:
    at_zero = place.get(rho0, region.point({}).rho.rho0)
    return region.point(place, member(at_zero))


def _cells(span: Range, marks: list[sp.Rational]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    low, high = (it if it.is_Rational else sp.Rational(str(it.evalf(50))) for it in span[:2])
    return pairwise([low, *marks, high])


def _between(span: Range, marks: list[sp.Rational]) -> list[sp.Rational]:
    return [simplest((2 * a + b) / 3, (a + 2 * b) / 3) for a, b in _cells(span, marks)]


def _beside(span: Range, marks: list[sp.Rational]) -> list[sp.Rational]:
    steps = [(a, b, (b - a) * _BESIDE) for a, b in _cells(span, marks)]
    above = [simplest(a + step, a + 9 * step) for a, _, step in steps[1:]]
    return above + [simplest(b - 9 * step, b - step) for _, b, step in steps[:-1]]
