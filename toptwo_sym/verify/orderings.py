"""Judges inequalities, and the points at which two curves cross."""

from collections.abc import Callable
from functools import partial

import sympy as sp
from flint import arb, ctx

from ..errors import PrecisionError
from ..formula.balls import BallEvaluator, to_rational
from ..formula.nodes import Root
from . import routes
from .domain import Point
from .routes import at
from .statement import Statement
from .trials import COARSE_DIGITS, DIGITS, is_sharp, make_witness, try_point
from .verdicts import Evidence, Verdict

SWEEP = 45
_CROSSING_BITS = 30
_CROSSING_SCAN = 8


def _sides(relation: sp.Rel, point: Point) -> tuple[arb, arb, bool | None]:
    """The sides that should be smaller and larger, and whether they are."""
    strict = relation.rel_op in "<>"
    for bits in (64, 150, 400):
        small, large = (routes.by_balls(it, point, bits) for it in (relation.lts, relation.gts))
        if small < large or small > large:
            return small, large, bool(small < large)
        if bits > 64 and is_sharp(small, DIGITS) and is_sharp(large, DIGITS):
            return small, large, not strict  # equal to 30 digits
    return small, large, None


def judge_inequality(statement: Statement) -> Verdict:
    claim = statement.claim
    first_route, second_route = routes.route_names(*statement.formulas)
    points = statement.domain.points(statement.formulas, SWEEP)
    unclear = ""
    for point in points:
        for relation in statement.relations:
            small, large, holds = _sides(relation, point)
            if holds is None and not (point.edge and not (small + large).is_finite()):
                unclear = unclear or f"the sides cannot be compared{at(point)}"
            if holds is False or (holds and point is points[0]):
                both = (relation.lts, relation.gts)
                opinion = partial(routes.second_opinion, point=point, digits=COARSE_DIGITS)
                again, agree = zip(
                    opinion(both[0], value=small), opinion(both[1], value=large), strict=True
                )
                if not all(agree):
                    return Verdict(claim, "undecided", reason=f"our routes disagree{at(point)}")
                values = (
                    f"{routes.spell(again[0], 10)} against {routes.spell(again[1], 10)}{at(point)}"
                )
            if holds is False:
                witness = make_witness(point, small, large)
                found = f"{witness.printed} is not below {witness.true}{at(point)}"
                evidence = {
                    first_route: Evidence(False, found),
                    second_route: Evidence(False, values),
                }
                certified = not small.overlaps(large) and all(
                    routes.is_closed(it, point) for it in both
                )
                return Verdict(claim, "refuted", evidence, witness=witness, certified=certified)
    if unclear:
        return Verdict(claim, "undecided", reason=unclear)
    swept = f"holds at {len(points)} point{'s' * (len(points) > 1)}"
    return Verdict(
        claim,
        "confirmed",
        {first_route: Evidence(True, swept), second_route: Evidence(True, values)},
    )


def judge_crossing(statement: Statement) -> Verdict:
    """The subject must change sign once over the range, at the printed place."""
    claim, subject, printed, domain = (
        statement.claim,
        statement.subject,
        statement.printed,
        statement.domain,
    )
    assert subject is not None and printed is not None
    variable = statement.names[claim.over]
    low, high = domain.bounds(variable)[:2]
    start = domain.points(statement.formulas, 0, edges=False)[0]
    family = domain.rho[0] if isinstance(domain.rho, tuple) else ""

    def moved(place: sp.Expr) -> Point:
        return start.moved(variable, place, family)

    def gap(place: sp.Expr) -> arb:
        return routes.by_balls(subject, moved(place), 72)

    scan = [gap(low + (high - low) * k / _CROSSING_SCAN) for k in range(_CROSSING_SCAN + 1)]
    changes = [k for k in range(_CROSSING_SCAN) if not scan[k] * scan[k + 1] > 0]
    if len(changes) != 1:
        return Verdict(
            claim,
            "undecided",
            reason=f"the subject changes sign {len(changes)} times over the range",
        )
    crossing = _find_zero(
        gap, *(low + (high - low) * (changes[0] + k) / _CROSSING_SCAN for k in (0, 1))
    )
    with ctx.workprec(64):
        bracket = [
            to_rational(crossing.mid() + sign * abs(crossing.mid()) * arb(10) ** -6)
            for sign in (-1, 1)
        ]
    if not crossing.is_finite() or not (
        routes.by_quadrature(subject, moved(bracket[0]), 10)
        * routes.by_quadrature(subject, moved(bracket[1]), 10)
        < 0
    ):
        return Verdict(claim, "undecided", reason="our routes disagree on the crossing")

    fixed = start._replace(values=tuple(it for it in start.values if it[0] != variable))
    fixed = fixed._replace(shows_rho=start.shows_rho and claim.over != "rho0")
    trial = try_point(side(printed), lambda *_: crossing, fixed, closed=True, rounded=True)
    if trial.agrees is None:
        return Verdict(claim, "undecided", reason="the printed formula is undefined")
    first_route, second_route = routes.route_names(subject)
    place = f"{claim.over} = {routes.spell(crossing, 7)}"
    evidence = {
        first_route: Evidence(trial.agrees, f"the sign changes at {place}"),
        second_route: Evidence(
            trial.agrees, "the sign changes there too, within one part in a million"
        ),
    }
    if trial.agrees:
        return Verdict(claim, "confirmed", evidence)
    witness = make_witness(fixed, trial.printed, crossing)
    return Verdict(
        claim, "refuted", evidence, witness=witness, certified=routes.is_closed(subject, start)
    )


def _find_zero(function: Callable[[sp.Expr], arb], low: sp.Expr, high: sp.Expr) -> arb:
    name, place = sp.Function("gap"), sp.Dummy()
    bindings = {name: lambda evaluator, call: function(to_rational(evaluator.value(call.args[0])))}
    try:
        return BallEvaluator(bindings, _CROSSING_BITS + 4)(Root.of(name(place), place, low, high))
    except PrecisionError:
        return arb.nan()
