"""Judges crossings: for all other parameters the subject changes sign once, at the printed place.

With the other parameters fixed, the sign changes are counted by bisection. Bisection over those
parameters then settles the whole domain, or names values at which to look. Where it cannot, the
trial points stand in, and the evidence says so.
"""

from dataclasses import replace

from flint import arb

from ...claims.statement import Statement
from ...claims.verdicts import Evidence, Verdict, Witness
from ...numerics.searches.curves import sign
from .. import routes, tolerance
from ..coverage import skipped_points, with_domain
from ..trial_points import trial_points
from ..trials import COARSE_DIGITS, make_witness, undefined_part
from .outcomes import Outcome, examine
from .sections import Section
from .sweep import Sweep

__all__ = ["judge_crossing"]

_BACKING_DIGITS = 6


@with_domain
def judge_crossing(statement: Statement) -> Verdict:
    sweep = Sweep(statement)
    depends = set(statement.domain.needed([sweep.printed.expression]))
    if sweep.variable in depends or (
        sweep.moves_member and depends & statement.theory.unknown.tied
    ):
        return _undecided(statement, f"the printed place itself depends on {statement.claim.over}")
    if sweep.subject.allowances:
        return _undecided(statement, "the subject of a crossing cannot hold within(…)")
    outcomes: list[Outcome] = []
    skipped = {}
    for section in sweep.sections():
        outcome = examine(section, sweep.printed, sweep.at(section))
        if outcome.holds is False:
            return _conclude(sweep, outcome, outcome.detail)
        if outcome.is_defined or not section.start.edge:
            outcomes.append(outcome)
        else:
            skipped[section.start] = outcome.detail
    unclear = next((outcome.detail for outcome in outcomes if not outcome.holds), "")
    if reason := unclear or _undefined_as_typed(statement):
        return _undecided(statement, reason)
    verdict = _conclude(sweep, outcomes[0], f"{outcomes[0].detail}; {_extent(sweep, outcomes)}")
    return replace(verdict, unexamined=tuple(skipped_points(statement, skipped)))


def _undecided(statement: Statement, reason: str) -> Verdict:
    return Verdict(statement.claim, "undecided", reason=reason)


def _undefined_as_typed(statement: Statement) -> str:
    """SymPy may have cancelled the part that is undefined, as in sqrt(x)^2."""
    if not statement.requirements or statement.theory.has_quantities(*statement.formulas):
        return ""
    inner = (point for point in trial_points(statement) if not point.edge)
    return next(filter(None, (undefined_part(statement, point) for point in inner)), "")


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
        if objection := routes.readers_differ(statement, side, point, value, digits):
            return objection.verdict_on(statement.claim)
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
        witness = make_witness(section.start, centre, changes[0].place)
        return Witness(parameters, witness.printed, witness.true)
    true = " and ".join(routes.format_ball(change.place) for change in changes) or "no crossing"
    return Witness(parameters, routes.format_ball(centre, 12), true)
