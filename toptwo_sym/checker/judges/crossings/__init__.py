"""Judges crossings: for all other parameters the subject changes sign once, at the printed place.

With the other parameters fixed, the sign changes are counted by bisection. Bisection over those
parameters then settles the whole domain, or names values at which to look. Where it cannot, the
trial points stand in, and the evidence says so.
"""

from collections.abc import Iterator
from dataclasses import replace

from flint import arb

from ...claims.domain import Point
from ...claims.statement import Statement
from ...claims.verdicts import Evidence, Verdict, Witness
from ...numerics.searches.curves import sign
from .. import routes, tolerance
from ..inquiry import Inquiry
from ..objections import Objection, OurLimit
from ..trials import COARSE_DIGITS, make_witness, require_defined
from .outcomes import Outcome, examine
from .sections import Section
from .sweep import Sweep

__all__ = ["Crossing"]

_BACKING_DIGITS = 6


class Crossing(Inquiry[Outcome]):
    """Its points give values to the other parameters."""

    def __init__(self, statement: Statement) -> None:
        super().__init__(statement)
        self.sweep = Sweep(statement)
        self.outcomes: list[Outcome] = []

    def first_points(self) -> Iterator[Point]:
        statement, sweep = self.statement, self.sweep
        depends = set(statement.domain.needed([sweep.printed.expression]))
        if sweep.variable in depends or (
            sweep.moves_member and depends & statement.theory.unknown.tied
        ):
            raise Objection(f"the printed place itself depends on {statement.claim.over}")
        if sweep.subject.allowances:
            raise OurLimit("the subject of a crossing cannot hold within(…)")
        return sweep.points()

    def examine(self, point: Point) -> Outcome | None:
        objections = []
        for family in self.sweep.families:
            section = self.sweep.section(point, family)
            try:
                outcome = examine(self.statement, section, self.sweep.at(section))
            except Objection as objection:
                objections.append(objection)
                continue
            if not outcome.holds:
                return outcome
            self.outcomes.append(outcome)
        if objections:
            raise max(objections, key=lambda objection: self.blocks(point, objection))
        return None

    def search(self) -> None:
        """For a part that is undefined though SymPy has cancelled it, as in sqrt(x)^2."""
        statement = self.statement
        is_plain = not statement.theory.has_quantities(*statement.formulas)
        if statement.requirements and is_plain and not self.obstacle:
            for point in (point for point in self.points if not point.edge):
                require_defined(statement, point)

    def refutation(self, found: Outcome) -> Verdict:
        return _conclude(self.sweep, found, found.detail)

    def confirmation(self) -> Verdict:
        first, extent = self.outcomes[0], _extent(self.sweep, self.outcomes)
        verdict = _conclude(self.sweep, first, f"{first.detail}; {extent}")
        return replace(verdict, unexamined=tuple(self.skipped()))


def _extent(sweep: Sweep, outcomes: list[Outcome]) -> str:
    counted = not any(outcome.section.inner_doubts for outcome in outcomes)
    once = "only there, by bisection" if counted else "no other change at the points scanned"
    if sweep.settled:
        return f"{once}; for all values of the other parameters, by bisection"
    if len(outcomes) == 1:
        return once
    return f"{once}; for {len(outcomes)} trial values of the other parameters"


def _conclude(sweep: Sweep, outcome: Outcome, detail: str) -> Verdict:
    """Once the second reader finds the same values on both sides of each sign change."""
    section, statement, printed = outcome.section, sweep.statement, sweep.printed
    start, bits = section.start, section.bits + 32
    centre = routes.by_balls(printed.central, start, bits)
    edges = () if outcome.holds else tolerance.span(printed, start, bits)
    places = [place for change in section.changes for place in section.beside(change, edges)]
    places = places or [symbol for symbol, value in section.values.items() if sign(value)][:9:4]
    checks = [(sweep.subject, section.point(place), section.value(place)) for place in places]
    for side, point, value in (*checks, (printed, start, centre)):
        digits = COARSE_DIGITS if side is printed else _BACKING_DIGITS
        routes.insist_on(statement, side, point, value, digits)
    backing = "the sign changes there too, within one part in a million"
    if not section.changes:
        backing = f"the same values at {len(places)} points"
    names = routes.route_names(statement, sweep.subject.expression)
    found = (Evidence(outcome.holds, detail), Evidence(outcome.holds, backing))
    evidence = dict(zip(names, found, strict=True))
    if outcome.holds:
        return Verdict(statement.claim, "confirmed", evidence)
    certified = section.rigorous and routes.is_closed(printed.central, start)
    witness = _witness(sweep, section, centre)
    return Verdict(statement.claim, "refuted", evidence, witness=witness, certified=certified)


def _witness(sweep: Sweep, section: Section, centre: arb) -> Witness:
    parameters, changes = sweep.describe(section), section.changes
    if len(changes) == 1:
        witness = make_witness(section.start, centre, changes[0].place, side=sweep.printed)
        return Witness(parameters, witness.printed, witness.true)
    true = " and ".join(routes.format_ball(change.place) for change in changes) or "no crossing"
    return Witness(parameters, routes.format_ball(centre, 12), true)
