"""Judges expansions with O and o, and limits that are infinite or do not exist.

At each point of the parameters a rigorous expansion decides. The second reader is asked for a
limit that the expansion predicts. It may stop a verdict; if it has no opinion, the verdict says so.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Side as Formula
from ..claims.statement import Statement
from ..claims.verdicts import OUR_FAULT, Evidence, Verdict, Witness
from ..expressions.nodes import Approaching, Germ, Limit
from ..expressions.walks import find
from ..numerics import limits
from ..numerics.evaluator import Evaluator
from ..numerics.integrals.growth import UnsettledError, ball_of, compare, is_varying
from ..numerics.recording import Recorder
from ..prover.calculus.limits import Approach
from ..prover.proof import closed_near, proves_near
from ..syntax.tree import Call, Node, Number, Product, Side, Sum
from . import routes
from .blame import no_expansion
from .identities import judge_value
from .inquiry import Inquiry
from .limit_values import LimitIdentity
from .objections import Disagreement, Undefined
from .paths import NO_OPINION, along, as_typed, in_words, motion, one_side_only, shown
from .routes import at, format_ball
from .second_opinion import read_again
from .silence import is_hard_to_estimate
from .trials import require_defined

_BITS, _DEEP_BITS = 192, 1500  # the second for coefficients that cancel only numerically
_SECOND_DIGITS = 6


class _Finding(NamedTuple):
    """What an expansion shows at one point. `question` is a limit, and `answer` its value."""

    point: Point
    holds: bool
    printed: str
    true: str
    question: Node | None
    answer: arb
    is_exact: bool = True
    caveat: str = ""


_Examine = Callable[[Point, Evaluator], _Finding]


def judge_identity(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    """Hands a claim with two sides to the judge that suits it."""
    statement = _with_closed_forms(statement)
    if statement.order_terms:
        return _judge_expansion(statement)
    for side, other in permutations(statement.sides):
        if side.expression in (sp.oo, -sp.oo) and isinstance(other.expression, Limit):
            examine = partial(_examine_infinite, other.expression, other.tree, side.expression)
            test = partial(Approach.tends_to, infinity=side.expression)
            return _Asymptotic(statement, other.expression, examine, test).verdict()
    if any(map(is_hard_to_estimate, statement.sides)):
        return LimitIdentity(statement).verdict()
    return judge_value(statement, monte_carlo, thorough)


def _with_closed_forms(statement: Statement) -> Statement:
    """An integral has no expansion in a distant end, but its closed form may have one."""

    def closed(side: Formula) -> Formula:
        nodes = [node for node in find(side.expression, Approaching) if find(node, sp.Integral)]
        if not nodes:
            return side
        regions = statement.domain.regions(statement.formulas)
        forms = {node: closed_near(node, regions) for node in nodes}
        requirements = tuple(need.substituted(forms) for need in side.requirements)
        return replace(side, expression=side.expression.xreplace(forms), requirements=requirements)

    assert statement.subject_side and statement.printed_side
    subject, printed = closed(statement.subject_side), closed(statement.printed_side)
    return replace(statement, subject_side=subject, printed_side=printed)


class _Asymptotic(Inquiry[_Finding]):
    """`expand` decides the claim at a point, and `test` on a region, for a proof."""

    def __init__(
        self,
        statement: Statement,
        node: Approaching,
        expand: _Examine,
        test: Callable[[Approach], bool],
    ) -> None:
        super().__init__(statement)
        self.node, self.expand, self.test = node, expand, test
        self.findings: list[_Finding] = []

    def first_points(self) -> Iterator[Point]:
        """Up to the first at which an expansion is found."""
        for point in self.points:
            yield point
            if self.findings:
                return

    def examine(self, point: Point) -> _Finding | None:
        require_defined(self.statement, point)
        place = f"as {motion(self.node)}{at(point)}"
        try:
            finding = self.expand(point, routes.evaluator_at(point, _BITS, True))
            if not finding.is_exact:
                finding = self.expand(point, routes.evaluator_at(point, _DEEP_BITS, True))
        except limits.UndefinedError:
            raise Undefined(f"the formulas are undefined {place}") from None
        except (UnsettledError, PrecisionError):
            raise no_expansion(self.statement, self.node, point) from None
        self.findings.append(finding)
        return None if finding.holds else finding

    def record(self, recorder: Recorder, point: Point) -> None:
        self.expand(point, recorder)

    def prove(self) -> None:
        self.is_proved = bool(self.findings) and proves_near(self.statement, self.node, self.test)

    def refutation(self, found: _Finding) -> Verdict:
        verdict = self._backed("refuted", found, found.true + at(found.point))
        witness = Witness(found.point.describe(), found.printed, found.true)
        return replace(verdict, witness=witness, certified=True)

    def confirmation(self) -> Verdict:
        first, *_ = findings = self.findings
        is_finite = not any(region.ranges or region.families for region in self.regions)
        is_exact = all(finding.is_exact for finding in findings)
        if self.is_proved or (is_finite and is_exact and not self.objections):
            word, basis = "proved", "an exact expansion shows it"
        else:
            word, basis = "confirmed", f"an expansion shows it at {len(findings)} point(s)"
            basis += "" if is_exact else ", where larger terms cancel to over 300 places"
        caveats = [finding.caveat for finding in findings if finding.caveat][:1] + self.skipped()
        if self.statement.order_terms and any(region.ranges for region in self.regions):
            caveats.append(
                "the order holds at each value of the parameters; uniformity is not judged"
            )
        return self._backed(word, first, f"{basis}: {first.true}{at(first.point)}", *caveats)

    def _backed(self, word: str, finding: _Finding, detail: str, *caveats: str) -> Verdict:
        """The verdict, unless the second reader finds another limit than the expansion predicts."""
        point, answer = finding.point, finding.answer
        found = {"symbolic": Evidence(finding.holds, detail)}
        second = _second_limit(self.statement, finding.question, point)
        if second is None:
            caveats = (*caveats, NO_OPINION)
        elif abs(second - answer) <= abs(answer) / 10**4 + _tolerance(answer):
            assert finding.question is not None
            value = f"{finding.question.text} is {format_ball(second, _SECOND_DIGITS)}{at(point)}"
            found["mpmath"] = Evidence(finding.holds, value)
        else:
            values = f"{format_ball(answer, 6)} and {format_ball(second, 6)}"
            raise Disagreement(f"{OUR_FAULT}: our routes disagree on a limit{at(point)}: {values}")
        return Verdict(self.statement.claim, word, found, unexamined=caveats)


def _tolerance(value: arb) -> arb:
    """The second reader tells a limit from 0 to a number of places only."""
    return arb(10) ** -_SECOND_DIGITS if abs(value) < arb(10) ** -_SECOND_DIGITS else arb(0)


def _second_limit(statement: Statement, question: Node | None, point: Point) -> arb | None:
    try:
        return read_again(statement, question, point, _SECOND_DIGITS) if question else None
    except (second_reader.Undefined, second_reader.Unsettled):
        return None


# Limits


def _examine_infinite(
    limit: Limit, tree: Node, infinity: sp.Expr, point: Point, evaluator: Evaluator
) -> _Finding:
    node = routes.prepared(limit, point)
    with evaluator.precision():
        first, *others = found = limits.tendencies(evaluator, node)
        paths = limits.defined_sides(evaluator, node)
    question, answer = None, arb(0)
    if isinstance(tree, Call) and tree.name == "limit" and not others:
        body, *approach = tree.arguments
        if isinstance(first.value, arb):
            question, answer = tree, first.value
        else:
            inverse = _quotient(Number("1"), body)
            question = Call("limit", (inverse, *approach), text="the limit of the reciprocal")
    holds = not others and first.value is infinity
    is_one_sided = holds and len(paths) < len(node.sides)
    caveat = one_side_only(first.path) if is_one_sided else ""
    return _Finding(point, holds, shown(infinity), in_words(found), question, answer, caveat=caveat)


def _quotient(numerator: Node, denominator: Node) -> Node:
    return Product(((1, numerator), (-1, denominator)))


# Expansions


def _judge_expansion(statement: Statement) -> Verdict:
    """The remainder is the subject less the printed terms, and needs all that any side needs."""
    assert statement.subject is not None
    variable = statement.subject.variable
    germs = [side.expression for side in statement.sides]
    subject, printed, *sizes = (germ.xreplace({germ.variable: variable}) for germ in germs)
    needs = dict.fromkeys(need for germ in (subject, printed, *sizes) for need in germ.args[3].expr)
    remainder = Germ(
        sp.Lambda(variable, subject.body - printed.body),
        *subject.args[1:3],
        sp.Lambda(variable, sp.Tuple(*needs)),
    )
    pairs = zip(sizes, statement.order_terms, strict=True)
    claimed = [limits.Size(size.body, term.is_little) for size, term in pairs]

    def is_small(approach: Approach) -> bool:
        return any(approach.is_of_order(*size) for size in claimed)

    examine = partial(_examine_remainder, statement, remainder, claimed)
    return _Asymptotic(statement, remainder, examine, is_small).verdict()


def _examine_remainder(
    statement: Statement, germ: Germ, claimed: list[limits.Size], point: Point, evaluator: Evaluator
) -> _Finding:
    node = routes.prepared(germ, point)
    derived = partial(point.theory.derived, member=point.member)
    sizes = [size._replace(formula=derived(size.formula)) for size in claimed]
    with evaluator.precision():
        first, *_ = found = limits.remainders(evaluator, node, sizes)
        question, answer = _ratio(statement, first)
        true = f"remainder {_leading(first)} as {along(first.path)}"
    typed = " + ".join(term.call.text for term in statement.order_terms)
    if first.scale is None:
        typed += ", a term that is 0 there"
    elif any(term.size.tree not in term.call.arguments for term in statement.order_terms):
        typed += f", a term of order {as_typed(first.path.rate(first.scale[0]))}"
    is_one_sided = first.holds and len(found) < len(node.sides)
    caveat = one_side_only(first.path) if is_one_sided else ""
    is_exact = not first.holds or all(remainder.is_exact for remainder in found)
    printed = f"remainder {typed}"
    return _Finding(point, first.holds, printed, true, question, answer, is_exact, caveat)


def _leading(remainder: limits.Remainder) -> str:
    if remainder.leading is None:
        return "0" if remainder.is_exact else "0 to the working precision"
    monomial, coefficient = remainder.leading
    rate = remainder.path.rate(monomial)
    if is_varying(coefficient):
        bound = "at most " if ball_of(coefficient).contains(0) else ""
        return f"{bound}of order {as_typed(rate)}"
    if ball_of(coefficient).contains(0):
        return f"at most of order {as_typed(rate)}"
    factor = limits.rounded(coefficient)
    return (
        f"~ {as_typed(factor)}*({as_typed(rate)})"
        if rate.is_Add
        else f"~ {as_typed(factor * rate)}"
    )


def _ratio(statement: Statement, found: limits.Remainder) -> tuple[Node | None, arb]:
    """The limit of the remainder over its size, or of the inverse, as typed; and its value."""
    assert statement.subject_side and statement.printed_side
    if found.path.angle is not None or found.largest is None or found.scale is None:
        return None, arb(0)
    term = statement.order_terms[found.largest]
    remainder = Sum(((1, statement.subject_side.tree), (-1, statement.printed_side.tree)))
    ratio, words, value = _quotient(remainder, term.size.tree), "remainder/size", arb(0)
    order = compare(found.leading[0], found.scale[0]) if found.leading else -1
    if order > 0:
        ratio, words = _quotient(term.size.tree, remainder), "size/remainder"
    elif order == 0 and found.leading:
        if is_varying(found.leading[1]) or is_varying(found.scale[1]):
            return None, value
        value = ball_of(found.leading[1]) / ball_of(found.scale[1])
    side = () if found.path.node.point.is_infinite else (Side("+" if found.path.side > 0 else "-"),)
    arguments = ratio, *term.call.arguments[1:], *side
    return Call("limit", arguments, text=f"the limit of {words}"), value
