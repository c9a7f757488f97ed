"""Judges a user's float function in place of a printed formula."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from ...errors import InputError, choose
from ..claims.domain import Point
from ..claims.files import Claim
from ..claims.statement import Statement, read_statement
from ..claims.verdicts import Evidence, Verdict
from . import routes
from .coverage import skipped_points, with_domain
from .dispatch import readable
from .trial_points import is_slow
from .trials import COARSE_DIGITS, NEGLIGIBLE, is_sharp, make_witness, sharp_value

_FLOAT_BITS = 53


class _Sample(NamedTuple):
    point: Point
    given: arb
    true: arb

    @property
    def is_clear(self) -> bool:
        """Whether the values can be compared, which takes digits of the true one."""
        is_known = is_sharp(self.true, COARSE_DIGITS) or abs(self.true) < NEGLIGIBLE
        return bool(self.given.is_finite() and is_known)

    def obstacle(self) -> str:
        if self.true.is_finite() and self.given.is_finite():
            return f"the subject cannot be evaluated to all digits{routes.at(self.point)}"
        side = "function" if self.true.is_finite() else "subject"
        return f"the {side} is undefined{routes.at(self.point)}"


def judge_callable(
    function: Callable[..., float],
    claim: Claim,
    arguments: Sequence[str],
    tolerance: float,
) -> Verdict:
    """Hold a function of the symbols `arguments` against the subject of the claim."""
    if not 0 < tolerance < 1:
        raise InputError(f"the tolerance must be between 0 and 1, not {tolerance}")
    name = getattr(function, "__name__", "function")
    printed = " + ".join(arguments) or "0"
    as_the_user_set = ctx.workprec(ctx.prec)(function)
    with ctx.workprec(_FLOAT_BITS):  # as in a worker, which judges every other claim
        statement = read_statement(readable(replace(claim, printed=printed)))
        symbols = [
            statement.names[choose("symbol", argument, statement.names)] for argument in arguments
        ]
        verdict = _compare(statement, as_the_user_set, symbols, tolerance)
    return replace(verdict, claim=replace(verdict.claim, printed=f"{name}({', '.join(arguments)})"))


@with_domain
def _compare(
    statement: Statement, function: Callable[..., float], arguments: list[sp.Expr], tolerance: float
) -> Verdict:
    """`tolerance` is relative. On the domain's edge it is also absolute, and the call may fail."""
    claim, subject = statement.claim, statement.subject_side
    assert subject is not None

    def call(point: Point) -> arb:
        try:
            value = float(
                function(*(float(routes.by_balls(argument, point, 80)) for argument in arguments))
            )
        except (ArithmeticError, ValueError):
            return arb.nan()
        return arb(value, tolerance * (max(1, abs(value)) if point.edge else abs(value)))

    slow = is_slow(statement)
    points = statement.domain.points(statement.formulas, 2 if slow else 6, edges=not slow)
    samples = [
        _Sample(point, call(point), sharp_value(subject.central, point, 200, COARSE_DIGITS))
        for point in points
    ]
    finite = [sample for sample in samples if sample.is_clear]
    wrong = [sample for sample in finite if not sample.given.overlaps(sample.true)]
    unclear = [sample for sample in samples if not (sample.is_clear or sample.point.edge)]
    if unclear and not wrong:
        return Verdict(claim, "undecided", reason=unclear[0].obstacle())
    point, theirs, true = (wrong or finite)[0]
    if objection := routes.readers_differ(statement, subject, point, true, COARSE_DIGITS):
        return objection.verdict_on(claim)
    first, second = routes.route_names(statement, subject.expression)
    value = Evidence(not wrong, f"{routes.format_ball(true, COARSE_DIGITS)}{routes.at(point)}")
    if wrong:
        found = {first: value, second: value}
        return Verdict(claim, "refuted", found, witness=make_witness(point, theirs, true))
    agreement = Evidence(True, f"agreement to the stated accuracy at {len(finite)} point(s)")
    skipped = {sample.point: sample.obstacle() for sample in samples if not sample.is_clear}
    unexamined = tuple(skipped_points(statement, skipped))
    return Verdict(claim, "confirmed", {first: agreement, second: value}, unexamined=unexamined)
