"""Compares the sign changes of one section with the printed place."""

from typing import NamedTuple

import sympy as sp
from flint import arb

from ...claims.domain import Point
from ...claims.statement import Side, Statement
from ...expressions.substitution import filled
from ...numerics.exactness import to_rational
from ...numerics.searches.curves import sign
from ...prover.algebra import vanishes
from .. import routes, tolerance
from ..blame import no_value
from ..objections import UnsettledPart
from ..trials import DIGITS, is_sharp
from .sections import Section


class Outcome(NamedTuple):
    section: Section
    holds: bool
    detail: str

    @property
    def point(self) -> Point:
        return self.section.start


def examine(statement: Statement, section: Section, at: str) -> Outcome:
    """`at` names the other parameters."""
    subject, printed = statement.sides
    least, greatest = tolerance.span(printed, section.start, section.bits + 32)
    if not (least.is_finite() and greatest.is_finite()):
        raise no_value(statement, printed, section.start)
    if (gap := section.scan()) is not None:
        raise no_value(statement, subject, section.point(gap))

    def is_contradicted() -> bool:
        places = [change.place for change in section.changes]
        return len(places) > 1 or any(place < least or place > greatest for place in places)

    if not is_contradicted():
        section.bisect()
    if not section.changes:
        doubts = (map(section.ball, bracket) for bracket in section.doubts)
        if not all(high < least or low > greatest for low, high in doubts):
            raise UnsettledPart(f"no sign change is found, nor ruled out{at}")
        where = "near the printed place" if section.inner_doubts else "over the range"
        return Outcome(section, False, f"the sign does not change {where}{at}")
    places = " and at ".join(routes.format_ball(change.place, 7) for change in section.changes)
    found = f"the sign changes at {section.variable.name} = {places}{at}"
    if is_contradicted() or _at_edge(section, printed) is False:
        return Outcome(section, False, found)
    if reason := _obstacle(section, printed, least, greatest):
        raise UnsettledPart(reason + at)
    return Outcome(section, True, found)


def _obstacle(section: Section, printed: Side, least: arb, greatest: arb) -> str:
    """What keeps a lone sign change that may be in the printed range from passing."""
    (change,) = section.changes
    if not change.is_zero:
        return f"the sign changes at a pole or a jump, near {routes.format_ball(change.place, 7)}"
    if section.is_plain and section.inner_doubts:
        near = routes.format_ball(section.ball(sum(section.inner_doubts[0]) / 2), 7)
        return f"the sign changes cannot be counted near {section.variable.name} = {near}"
    if least < change.place < greatest or _at_edge(section, printed):
        return ""
    if printed.allowances:
        return "the crossing is too near the edge of the printed range"
    if is_sharp(change.place, DIGITS) or _agrees_finely(section, printed):
        return ""
    return f"the crossing cannot be placed to {DIGITS} digits"


def _at_edge(section: Section, printed: Side) -> bool | None:
    """If the subject is exactly 0 at an end of the printed range, whether that end counts."""
    if not (section.is_plain and printed.allowances):
        return None
    start = section.start
    values = {
        symbol: value for symbol, value in start.coordinates.items() if symbol != section.variable
    }
    subject = start.theory.derived(section.subject, start.member)
    for upper, end in enumerate(tolerance.extremes(printed, start) or ()):
        if section.ball(end).overlaps(section.changes[0].place):
            there = filled(filled(subject, values), {section.variable: end})
            if vanishes(filled(there, values)):
                return tolerance.reaches(printed, start, bool(upper))
    return None


def _agrees_finely(section: Section, printed: Side) -> bool:
    """Whether the sign changes within 30 digits of an exact printed place."""
    centre = to_rational(routes.by_balls(printed.expression, section.start, 200))
    step = (abs(centre) or 1) / sp.Integer(10) ** DIGITS
    points = (section.point(centre + side) for side in (-step, step))
    before, after = (routes.by_balls(section.subject, point, 200) for point in points)
    return sign(before) * sign(after) < 0
