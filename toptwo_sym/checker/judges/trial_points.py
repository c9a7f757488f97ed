"""The points at which a claim is tried, chosen to find a counterexample if there is one."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice, pairwise, product

import sympy as sp

from ..claims.domain import Member, Point, Range, Region
from ..claims.statement import Statement
from ..expressions.nodes import Minimum, Root
from ..expressions.substitution import replace
from ..expressions.walks import find
from . import routes
from .branch_points import exact_zeros, extreme_places
from .critical_points import critical_points, indicators, jump_indicators, kink_indicators, simplest

GENERIC, GENERIC_IF_SLOW = 6, 2
MAX_CRITICAL, MAX_CRITICAL_IF_SLOW = 400, 60
_BESIDE = sp.Rational(1, 10**9)

Place = dict[sp.Symbol, sp.Expr]
Family = Callable[[sp.Expr], Member] | None
"""A member for each value of the parameter; None if the member is fixed."""


def is_slow(statement: Statement) -> bool:
    """Whether each point takes an integral or a search."""
    return any(
        routes.is_slow(statement.theory, formula) or find(formula, (Root, Minimum))
        for formula in statement.formulas
    )


def generic_points(statement: Statement) -> list[Point]:
    """A round point and a few generic ones, with every position of the lists among them."""
    count = GENERIC_IF_SLOW if is_slow(statement) else GENERIC
    return statement.domain.points(statement.formulas, count, edges=False)


def corner_points(statement: Statement) -> Iterator[Point]:
    """Two points just inside the domain: all symbols near their upper ends, and near the lower."""
    region = statement.domain.regions(statement.formulas)[-1]
    for end in (1, 0) if region.ranges else ():
        yield region.point(
            {symbol: span.near_ends()[end] for symbol, span in region.ranges.items()}
        )


def trial_points(statement: Statement) -> Iterator[Point]:
    """The generic points, then the ends, other members of the class, and each side of each kink."""
    seen = set()
    for point in chain(generic_points(statement), _Search(statement).points()):
        if point.position not in seen:
            seen.add(point.position)
            yield point


class _Search:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.slow = statement, is_slow(statement)
        self.theory, self.unknown = statement.theory, statement.theory.unknown
        self.regions = statement.domain.regions(statement.formulas)
        sides = (side.central for side in statement.sides)
        self.typed = sp.Tuple(
            *sides, *(requirement.expression for requirement in statement.requirements)
        )
        self.jumps = {
            part
            for side in statement.sides
            for gap in jump_indicators(side.central)
            for part in (gap, *indicators(gap))
            if not (find(part, sp.Integral) or self.theory.has_quantities(part))
        }
        self.poles = {
            sp.sin(sp.pi * requirement.expression)
            if requirement.kind == "off-poles"
            else requirement.expression
            for requirement in statement.requirements
            if requirement.kind != "exists" and not find(requirement.expression, sp.Integral)
        }

    def points(self) -> Iterator[Point]:
        for region in self.regions:
            families = self._families(region)
            if self.slow:
                families = families[-1:]
            for family in families:
                yield from self._at(region, family, self._ends(region))
        for region in self.regions:
            for family in self._families(region):
                yield from self._at(region, family, [({}, False)])
        yield from self._with_bent_members()
        share = (MAX_CRITICAL_IF_SLOW if self.slow else MAX_CRITICAL) // len(self.regions) + 6
        for region in self.regions:
            for family in self._families(region):
                places = self._around_critical_points(region, family)
                yield from self._at(region, family, islice(places, share))
                yield from self._at(region, family, self._in_wells(region, family))

    def _with_bent_members(self) -> Iterator[Point]:
        """The generic points, with members that have a kink at the claim's own arguments."""
        if isinstance(class_name := self.regions[0].member, str):
            for point in generic_points(self.statement):
                members = self.unknown.bent_at_arguments(class_name, self.typed, point)
                yield from (point._replace(member=member) for member in members)

    def _in_wells(self, region: Region, family: Family) -> Iterator[tuple[Place, bool]]:
        """Where what picks a branch is least or greatest in several variables at once."""
        member = _point(region, family, {}).member
        kinks = kink_indicators(self.typed)
        parts = (part for kink in kinks for part in (kink, *indicators(kink)))
        among = {
            replace(self.theory.derived(part, member), region.values)
            for part in parts
            if not (find(part, (sp.Integral, Root, Minimum)) or self.theory.has_quantities(part))
        }
        return ((place, True) for place in extreme_places(among, region.ranges))

    def _families(self, region: Region) -> list[Family]:
        """One family if only the parameter matters, and else all, and members outside them."""
        if not isinstance(region.member, str):
            return [None]
        families: list[Family] = [partial(self.unknown.member, name) for name in region.families]
        general = sp.Tuple(*map(self.theory.derived, self.statement.formulas))
        if self.theory.placeholders_in(general):  # the parameter moves, which needs a family
            return families
        if not self.unknown.shapes(general):
            return families[-1:]
        outsiders = self.unknown.outsiders(region.member)
        return [*(outsiders[:2] if self.slow else outsiders), *families]

    def _at(self, region: Region, family: Family, places: Iterator | list) -> Iterator[Point]:
        for place, edge in places:
            yield _point(region, family, place)._replace(edge=edge)

    def _ends(self, region: Region) -> Iterator[tuple[Place, bool]]:
        """Both ends of each range, alone and together; exactly, and a little inside."""
        variables = list(region.ranges)
        corners = [dict.fromkeys(variables, end) for end in (1, 0)]
        if not self.slow or not self.theory.has_quantities(self.typed):
            corners += [{symbol: end} for symbol in variables for end in (1, 0)]
            mixed = islice(product((0, 1), repeat=len(variables)), 8 if self.slow else 64)
            corners += [dict(zip(variables, ends, strict=True)) for ends in mixed]
        for corner in filter(None, corners):
            spans = [(symbol, region.ranges[symbol], end) for symbol, end in corner.items()]
            if not all(span.open for _, span, _ in spans):
                yield (
                    {
                        symbol: (span.near_ends() if span.open else span)[end]
                        for symbol, span, end in spans
                    },
                    True,
                )
            yield {symbol: span.near_ends()[end] for symbol, span, end in spans}, False

    def _around_critical_points(
        self, region: Region, family: Family
    ) -> Iterator[tuple[Place, bool]]:
        """Along each axis through the first point, then along later axes from what is found."""
        pending: list[tuple[Place, list[sp.Symbol]]] = [({}, list(region.ranges))]
        for start, variables in islice(pending, 40):
            for position, variable in enumerate(variables):
                span = region.ranges[variable]
                marks, exact = self._marks(region, family, start, variable)
                inside = _between(span, marks) if marks else []
                yield from (({**start, variable: mark}, True) for mark in exact + marks)
                yield from (
                    ({**start, variable: mark}, False) for mark in inside + _beside(span, marks)
                )
                later = variables[position + 1 :]
                pending += [({**start, variable: mark}, later) for mark in marks + inside if later]

    def _marks(
        self, region: Region, family: Family, start: Place, variable: sp.Symbol
    ) -> tuple[list[sp.Rational], list[sp.Expr]]:
        """The critical points as fractions, and exactly those at which a side may jump."""
        point = _point(region, family, start)
        parameter_varies = variable == self.unknown.parameter
        tied = self.unknown.tied_formulas(point.member, parameter_varies)
        kinks = (
            kink_indicators(self.theory.derived(side.central, point.member))
            for side in self.statement.sides
        )
        watched = self.poles.union(indicators(self.typed), region.written.values())
        if parameter_varies:  # quantities are slow and smooth in it: seek only kinks and peaks
            peaks = {node.args[0] for node in find(self.typed, sp.exp)}
            watched = {
                part for part in watched if part in peaks or not self.theory.has_quantities(part)
            }

        def on_axis(parts: Iterable[sp.Expr]) -> set[sp.Expr]:
            return {
                replace(replace(self.theory.derived(part, point.member), region.values), tied)
                for part in parts
                if not routes.is_slow(self.theory, part)
            }

        evaluator = routes.evaluator_at(point, 200, True)
        ends = region.ranges[variable].ends
        among = on_axis(watched.union(*kinks))
        marks = critical_points(self.theory, evaluator, among, variable, *ends)
        return marks, exact_zeros(evaluator, on_axis(self.jumps), variable, marks)


def _point(region: Region, family: Family, place: Place) -> Point:
    if family is None:
        return region.point(place)
    parameter = region.theory.unknown.parameter
    return region.point(
        place, family(place.get(parameter, region.point({}).coordinates[parameter]))
    )


def _cells(span: Range, marks: list[sp.Rational]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    low, high = (end if end.is_Rational else sp.Rational(str(end.evalf(50))) for end in span.ends)
    return pairwise([low, *marks, high])


def _between(span: Range, marks: list[sp.Rational]) -> list[sp.Rational]:
    return [simplest((2 * a + b) / 3, (a + 2 * b) / 3) for a, b in _cells(span, marks)]


def _beside(span: Range, marks: list[sp.Rational]) -> list[sp.Rational]:
    steps = [(a, b, (b - a) * _BESIDE) for a, b in _cells(span, marks)]
    above = [simplest(a + step, a + 9 * step) for a, _, step in steps[1:]]
    return above + [simplest(b - 9 * step, b - step) for _, b, step in steps[:-1]]
