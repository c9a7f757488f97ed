"""Judges a user's float function in place of a printed formula."""

from collections.abc import Callable

import sympy as sp
from flint import arb

from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.verdicts import Evidence, Verdict
from . import routes
from . import trial_points as search
from .trials import COARSE_DIGITS, make_witness


def judge_function(
    statement: Statement, function: Callable[..., float], arguments: list[sp.Expr], tolerance: float
) -> Verdict:
    """`tolerance` is relative. On the domain's edge it is also absolute, and the call may fail."""
    claim, subject = statement.claim, statement.subject_side
    assert subject is not None

    def call(point: Point) -> arb:
        try:
            value = float(function(*(float(routes.by_balls(it, point, 80)) for it in arguments)))
        except (ArithmeticError, ValueError):
            return arb.nan()
        return arb(value, tolerance * (max(1, abs(value)) if point.edge else abs(value)))

    dear = search.is_dear(statement)
    points = statement.domain.points(statement.formulas, 2 if dear else 6, edges=not dear)
    values = [(it, call(it), routes.by_balls(subject.central, it, 200)) for it in points]
    finite = [it for it in values if it[1].is_finite() and it[2].is_finite()]
    wrong = [it for it in finite if not it[1].overlaps(it[2])]
    unclear = [it for it in values if not ((it[1] + it[2]).is_finite() or it[0].edge)]
    if unclear and not wrong:
        point, _, true = unclear[0]
        side = "function" if true.is_finite() else subject.name
        return Verdict(claim, "undecided", reason=f"the {side} is undefined{routes.at(point)}")
    point, theirs, true = (wrong or finite)[0]
    if reason := routes.readers_differ(statement, subject, point, true, COARSE_DIGITS):
        return Verdict(claim, "undecided", reason=reason)
    first, second = routes.route_names(statement, subject.expression)
    value = Evidence(not wrong, f"{routes.spell(true, COARSE_DIGITS)}{routes.at(point)}")
    if wrong:
        found = {first: value, second: value}
        return Verdict(claim, "refuted", found, witness=make_witness(point, theirs, true))
    agreement = Evidence(True, f"agreement to the stated accuracy at {len(finite)} point(s)")
    return Verdict(claim, "confirmed", {first: agreement, second: value})
