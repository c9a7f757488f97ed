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
from .blame import no_value
from .dispatch import readable
from .inquiry import Inquiry
from .objections import Undefined
from .trial_points import is_slow
from .trials import (
    COARSE_DIGITS,
    NEGLIGIBLE,
    is_sharp,
    make_witness,
    sharp_value,
)

_FLOAT_BITS = 53


class _Sample(NamedTuple):
    point: Point
    given: arb
    true: arb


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
        verdict = _Calls(statement, as_the_user_set, symbols, tolerance).verdict()
    return replace(verdict, claim=replace(verdict.claim, printed=f"{name}({', '.join(arguments)})"))


class _Calls(Inquiry[_Sample]):
    """`tolerance` is relative. On the domain's edge it is also absolute, and the call may fail."""

    def __init__(
        self,
        statement: Statement,
        function: Callable[..., float],
        arguments: list[sp.Expr],
        tolerance: float,
    ) -> None:
        super().__init__(statement)
        assert statement.subject_side is not None
        self.subject = statement.subject_side
        self.function, self.arguments, self.tolerance = function, arguments, tolerance
        self.routes = routes.route_names(statement, self.subject.expression)
        self.samples: list[_Sample] = []

    def first_points(self) -> list[Point]:
        statement, slow = self.statement, is_slow(self.statement)
        return statement.domain.points(statement.formulas, 2 if slow else 6, edges=not slow)

    def search(self) -> None:
        """None, since floats lose their digits beside the kinks and poles that it seeks out."""

    def examine(self, point: Point) -> _Sample | None:
        given = self._call(point)
        true = sharp_value(self.subject.central, point, 200, COARSE_DIGITS)
        if not (is_sharp(true, COARSE_DIGITS) or abs(true) < NEGLIGIBLE):
            raise no_value(self.statement, self.subject, point)
        if not given.is_finite():
            raise Undefined(f"the function gives no finite number{routes.at(point)}")
        self.samples.append(sample := _Sample(point, given, true))
        return None if given.overlaps(true) else sample

    def _call(self, point: Point) -> arb:
        arguments = (float(routes.by_balls(argument, point, 80)) for argument in self.arguments)
        try:
            value = float(self.function(*arguments))
        except (ArithmeticError, ValueError):
            return arb.nan()
        return arb(value, self.tolerance * (max(1, abs(value)) if point.edge else abs(value)))

    def _backing(self, sample: _Sample, agrees: bool) -> Evidence:
        point, _, true = sample
        routes.insist_on(self.statement, self.subject, point, true, COARSE_DIGITS)
        return Evidence(agrees, f"{routes.format_ball(true, COARSE_DIGITS)}{routes.at(point)}")

    def refutation(self, found: _Sample) -> Verdict:
        evidence = dict.fromkeys(self.routes, self._backing(found, False))
        return Verdict(self.statement.claim, "refuted", evidence, witness=make_witness(*found))

    def confirmation(self) -> Verdict:
        first, second = self.routes
        agreement = f"agreement to the stated accuracy at {len(self.samples)} point(s)"
        evidence = {first: Evidence(True, agreement), second: self._backing(self.samples[0], True)}
        return Verdict(self.statement.claim, "confirmed", evidence, unexamined=(*self.skipped(),))
