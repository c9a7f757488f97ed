"""Judges an identity that holds limits or series: as any other, with words on what diverges."""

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
from ..numerics.extended import DIVERGENT
from ..numerics.integrals.growth import UnsettledError
from . import routes
from .identities import Identity
from .objections import Undefined
from .paths import in_words, one_side_only
from .trials import Trial

_BITS = 192


class LimitIdentity(Identity):
    def refutation(self, found: Trial) -> Verdict:
        for side, value in ((self.subject, found.true), (self.printed, found.printed)):
            if value is DIVERGENT and find(side.expression, (InfiniteSum, InfiniteProduct)):
                place = routes.at(found.point)
                raise Undefined(f"the {side.name} is undefined{place}: it diverges")
        verdict = super().refutation(found)
        assert verdict.witness is not None
        printed = _why_none(self.printed, found.point) or verdict.witness.printed
        true = _why_none(self.subject, found.point) or verdict.witness.true
        return replace(verdict, witness=replace(verdict.witness, printed=printed, true=true))

    def confirmation(self) -> Verdict:
        verdict = super().confirmation()
        sides = _sides_left_out(self.statement, self.first_trial.point)
        return replace(verdict, unexamined=(*verdict.unexamined, *sides))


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
