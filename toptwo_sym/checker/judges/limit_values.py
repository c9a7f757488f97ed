"""Judges an identity that holds limits, infinite sums or products, or double integrals.

It is compared as any other. But no numerical rule settles all of these, so where the second reader
has no opinion, the verdict stands and says so.
"""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...errors import PrecisionError
from ..claims.domain import Point
from ..claims.statement import Side, Statement
from ..claims.verdicts import Verdict
from ..expressions.nodes import InfiniteProduct, InfiniteSum, Limit
from ..expressions.walks import find
from ..numerics import limits
from ..numerics.integrals.growth import UnsettledError
from . import routes
from .identities import Identity
from .objections import Objection, OurLimit, Undefined
from .paths import NO_OPINION, in_words, one_side_only
from .trials import COARSE_DIGITS, Trial

_BITS = 192


def is_hard_to_estimate(side: Side) -> bool:
    """Whether a side as typed has a limit, an infinite sum or product, or a double integral."""
    typed = sp.Tuple(side.expression, *(need.expression for need in side.requirements))
    return bool(find(typed, (Limit, InfiniteSum, InfiniteProduct))) or any(
        len(integral.limits) > 1 or find(integral.function, sp.Integral)
        for integral in find(typed, sp.Integral)
    )


class LimitIdentity(Identity):
    has_second_opinion = False

    def reread_trial(self, trial: Trial, digits: int) -> None:
        is_whole = True
        for side, value in ((self.subject, trial.true), (self.printed, trial.printed)):
            is_hard = is_hard_to_estimate(side)
            try:
                self.reread(
                    side, trial.point, value, min(digits, COARSE_DIGITS) if is_hard else digits
                )
            except Objection as objection:
                if not (is_hard and _is_silence(objection, side)) or _has_cancelled(side):
                    raise
                is_whole = False
            # Of a value that diverges, the second reader can say only that it finds none.
            is_whole = is_whole and value.is_finite()
        self.has_second_opinion = self.has_second_opinion or is_whole

    def refutation(self, found: Trial) -> Verdict:
        for side, value in ((self.subject, found.true), (self.printed, found.printed)):
            if not value.is_finite() and find(side.expression, (InfiniteSum, InfiniteProduct)):
                place = routes.at(found.point)
                raise Undefined(f"the {side.name} is undefined{place}: it diverges")
        self.has_second_opinion = False
        verdict = self._honest(super().refutation(found))
        assert verdict.witness is not None
        printed = _why_none(self.printed, found.point) or verdict.witness.printed
        true = _why_none(self.subject, found.point) or verdict.witness.true
        return replace(verdict, witness=replace(verdict.witness, printed=printed, true=true))

    def confirmation(self) -> Verdict:
        verdict = self._honest(super().confirmation())
        sides = _sides_left_out(self.statement, self.first_trial.point)
        return replace(verdict, unexamined=(*verdict.unexamined, *sides))

    def _honest(self, verdict: Verdict) -> Verdict:
        """Without the second route, if that had nothing to say."""
        if self.has_second_opinion:
            return verdict
        _, second = self.routes
        found = {name: evidence for name, evidence in verdict.routes.items() if name != second}
        return replace(verdict, routes=found, unexamined=(*verdict.unexamined, NO_OPINION))


def _is_silence(objection: Objection, side: Side) -> bool:
    """Whether the second reader merely found no value.

    In a sum or an integral it alone sees an undefined part that SymPy has cancelled, so its
    "undefined" counts there. A limit carries its own requirements.
    """
    is_undefined = isinstance(objection, Undefined)
    return isinstance(objection, OurLimit) or (is_undefined and side.expression.has(Limit))


def _has_cancelled(side: Side) -> bool:
    """Whether SymPy dropped a part that may diverge, so that the first reader never met it."""
    return any(
        need.kind == "exists"
        and not (need.bound and isinstance(need.expression, sp.Integral))  # merged with the outer
        and not side.expression.has(need.expression)
        for need in side.requirements
    )


def _why_none(side: Side, point: Point) -> str:
    """For a side that is one limit, and has no finite value: what happens instead."""
    if isinstance(side.expression, Limit):
        evaluator = routes.evaluator_at(point, _BITS, True)
        with suppress(UnsettledError, PrecisionError), evaluator.precision():
            found = limits.tendencies(evaluator, routes.prepared(side.expression, point))
            if len(found) > 1 or isinstance(found[0].value, sp.Expr):
                return in_words(found)
    return ""


def _sides_left_out(statement: Statement, point: Point) -> list[str]:
    evaluator, lines = routes.evaluator_at(point, _BITS, True), set()
    for node in find(sp.Tuple(*statement.formulas), Limit):
        with suppress(UnsettledError, PrecisionError), evaluator.precision():
            paths = limits.defined_sides(evaluator, routes.prepared(node, point))
            if len(paths) < len(node.sides):
                lines.add(one_side_only(paths[0]))
    return sorted(lines)
