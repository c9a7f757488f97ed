"""The values of a crossing's other parameters at which it is examined."""

from collections.abc import Iterator
from itertools import chain

import sympy as sp

from ...claims.domain import Point, Range, Region
from ...claims.statement import Statement
from ...claims.verdicts import describe
from ...expressions.requirements import Requirement
from ...expressions.substitution import filled
from ...expressions.walks import symbols_of
from ...numerics.enclosures import Sign
from ...numerics.searches.curves import sign
from ...numerics.searches.slopes import slope_of
from ...prover import signs
from ...syntax.characters import in_latin
from .. import routes, tolerance
from ..trial_points import trial_points
from .sections import Section

_SECTIONS, _SECTIONS_IF_SLOW, _SECTIONS_IF_SETTLED = 200, 24, 8
_TESTS = {
    "positive": signs.is_positive,
    "nonnegative": signs.is_nonnegative,
    "nonzero": signs.is_nonzero,
}


class Sweep:
    """Once `points` has run, `settled` tells whether bisection covered all those values."""

    def __init__(self, statement: Statement) -> None:
        assert statement.subject_side and statement.printed_side
        self.statement, self.settled = statement, False
        self.subject, self.printed = statement.subject_side, statement.printed_side
        self.variable = statement.names[in_latin(statement.claim.over)]
        self.span = statement.domain.bounds(self.variable)
        self.regions = statement.domain.regions((*statement.formulas, self.variable))
        self.theory, self.unknown = statement.theory, statement.theory.unknown
        self.moves_member = self.variable == self.unknown.parameter
        families = self.regions[0].families
        both = sp.Tuple(*(self.theory.derived(side.expression) for side in statement.sides))
        self.family_matters = bool(families) and self.unknown.shapes(both)
        self.sections: dict[tuple, Section] = {}
        self.families: tuple[str, ...] = ("",)  # along which the member moves, if it does
        if self.moves_member:
            self.families = families if self.family_matters else families[-1:]

    def describe(self, section: Section) -> dict[str, str]:
        if not self.moves_member:
            return section.start.describe()
        family = {self.unknown.name: section.family} if len(self.families) > 1 else {}
        return family | section.start._replace(shows_member=False).describe()

    def at(self, section: Section) -> str:
        return f", for {describe(values)}" if (values := self.describe(section)) else ""

    def points(self) -> Iterator[Point]:
        """One for each position of the lists, then those that bisection or the search suggests."""
        points: Iterator[Point] = (region.point({}) for region in self.regions)
        if any(symbol != self.variable for region in self.regions for symbol in region.ranges) or (
            self.family_matters and not self.moves_member
        ):
            points = chain(points, self._suspects(), trial_points(self.statement))
        for point in map(self._without_variable, points):
            if (key := (point.position, self.families[0])) not in self.sections:
                yield point
            limit = _SECTIONS if self.sections[key].is_plain else _SECTIONS_IF_SLOW
            extra = len(self.sections) - len(self.regions) * len(self.families)
            if extra >= (_SECTIONS_IF_SETTLED if self.settled else limit):
                return

    def section(self, point: Point, family: str) -> Section:
        section = Section(self.subject.central, self.variable, self.span, point, family)
        self.sections[point.position, family] = section
        return section

    def _without_variable(self, point: Point) -> Point:
        if self.moves_member:
            return point._replace(member=self.unknown.default)
        return point._replace(
            values=tuple(value for value in point.values if value[0] != self.variable)
        )

    def _suspects(self) -> Iterator[Point]:
        """Parameters at which the subject does not behave as it does in the first section."""
        subject, first = self.subject.central, next(iter(self.sections.values()))
        is_tied = self.theory.has_quantities(subject) or self.unknown.appears_in(subject)
        if (
            (self.moves_member and is_tied)
            or routes.is_slow(self.theory, subject)
            or not first.changes
        ):
            return
        ends = tolerance.extremes(self.printed, first.start)
        rising = sign(first.value(first.beside(first.changes[0])[1]))
        if ends is None or not rising:
            return
        settled = not is_tied
        for region in self.regions:
            others, conditions = self._conditions(rising * subject, ends, region)
            for condition in conditions:
                finding = signs.search(condition, others, lambda _: True)
                settled = settled and finding.holds
                for point in filter(None, (finding.witness, finding.tie)):
                    place = {
                        symbol: value for symbol, value in point.values if symbol in region.ranges
                    }
                    yield region.point(place, None if self.moves_member else point.member)
            settled = settled and all(
                _is_met(requirement, region) for requirement in self.statement.requirements
            )
        self.settled = settled

    def _conditions(
        self, subject: sp.Expr, ends: tuple[sp.Expr, sp.Expr], region: Region
    ) -> tuple[Region, list[Sign]]:
        """Signs which together say that a smooth subject rises through 0 just once, in place."""
        share = sp.Dummy("share", nonnegative=True)
        ranges = {symbol: span for symbol, span in region.ranges.items() if symbol != self.variable}
        others = region._replace(
            member=self.unknown.default if self.moves_member else region.member,
            ranges=ranges | {share: Range(sp.S.Zero, sp.S.One)},
            values={
                symbol: value for symbol, value in region.values.items() if not symbols_of(value)
            },
            written={},
        )
        subject = filled(self.theory.derived(subject), region.values)
        first, last = (filled(end, region.values) for end in ends)
        low, high = self.span.ends

        def along(formula: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
            return filled(formula, {self.variable: start + share * (end - start)})

        slope = slope_of(subject, self.variable)
        return others, [
            Sign(-along(subject, first, first)),
            Sign(along(subject, last, last)),
            Sign(-along(subject, low, low), True),
            Sign(along(subject, high, high), True),
            Sign(-along(subject, low, first)),
            Sign(along(subject, last, high)),
            Sign(sp.S.Zero if slope is None else along(slope, first, last), True),
        ]


def _is_met(requirement: Requirement, region: Region) -> bool:
    """Everywhere, so that the subject has no pole."""
    test = _TESTS.get(requirement.kind)
    return test is not None and test(requirement.expression, region)
