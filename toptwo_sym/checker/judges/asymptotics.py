"""Judges expansions with O and o, and limits that are infinite or do not exist.

At each point of the parameters a rigorous expansion decides. The second reader is asked for a
limit that the expansion predicts. It may stop a verdict; if it has no opinion, the verdict says so.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.verdicts import OUR_FAULT, Evidence, Verdict, Witness
from ..expressions.nodes import Approaching, Germ, Limit
from ..numerics import limits
from ..numerics.evaluator import Evaluator
from ..numerics.integrals.growth import UnsettledError, ball_of, compare, is_varying
from ..prover.calculus.limits import Approach
from ..prover.proof import proves_near
from ..syntax.tree import Call, Node, Number, Product, Side, Sum
from . import routes
from .identities import judge_value
from .routes import at, format_ball
from .second_opinion import read_again
from .trial_points import trial_points
from .trials import undefined_part

_BITS, _DEEP_BITS = 192, 1500  # the second for coefficients that cancel only numerically
_SECOND_DIGITS = 6


class _Finding(NamedTuple):
    """What an expansion shows at one point. `question` is a limit, and `answer` its value."""

    holds: bool
    printed: str
    true: str
    question: Node | None
    answer: arb
    is_exact: bool = True
    caveat: str = ""


_Examine = Callable[[Point, int], _Finding]


def judge_identity(statement: Statement, monte_carlo: bool, thorough: bool) -> Verdict:
    """Hands a claim with two sides to the judge that suits it."""
    if statement.order_terms:
        return _judge_expansion(statement)
    sides = statement.sides
    limit = next((side.expression for side in sides if isinstance(side.expression, Limit)), None)
    if limit is None:
        return judge_value(statement, monte_carlo, thorough)
    for side, other in zip(sides, reversed(sides), strict=True):
        if side.expression in (sp.oo, -sp.oo) and isinstance(other.expression, Limit):
            examine = partial(_examine_infinite, other.expression, other.tree, side.expression)
            test = partial(Approach.tends_to, infinity=side.expression)
            return _judge(statement, other.expression, examine, test)
    return judge_value(statement, monte_carlo, thorough)


def _judge(
    statement: Statement, node: Approaching, examine: _Examine, test: Callable[[Approach], bool]
) -> Verdict:
    """Try one point, then a proof, and without one all trial points."""
    findings: dict[Point, _Finding] = {}
    skipped: dict[Point, str] = {}
    points, is_proved = iter(trial_points(statement)), False
    for point in points:
        try:
            findings[point] = finding = _finding_at(statement, node, examine, point)
        except PrecisionError as obstacle:
            skipped[point] = str(obstacle)
            continue
        if not finding.holds:
            return _verdict(statement, "refuted", point, finding, finding.true + at(point))
        if len(findings) == 1 and (is_proved := proves_near(statement, node, test)):
            break
    obstacles = [reason for point, reason in skipped.items() if not (point.edge or is_proved)]
    if obstacles or not findings:
        return Verdict(statement.claim, "undecided", reason=(obstacles or [*skipped.values()])[0])
    regions = statement.domain.regions(statement.formulas)
    is_finite = not any(region.ranges or region.families for region in regions)
    is_exact = all(finding.is_exact for finding in findings.values())
    (point, first), *_ = findings.items()
    if is_proved or (is_finite and is_exact and not skipped):
        word, basis = "proved", "an exact expansion shows it"
    else:
        word, basis = "confirmed", f"an expansion shows it at {len(findings)} point(s)"
        basis += "" if is_exact else ", where larger terms cancel to over 300 places"
    caveats = [finding.caveat for finding in findings.values() if finding.caveat][:1]
    caveats += [] if is_proved else skipped.values()
    if statement.order_terms and any(region.ranges for region in regions):
        caveats.append("the order holds at each value of the parameters; uniformity is not judged")
    return _verdict(statement, word, point, first, f"{basis}: {first.true}{at(point)}", *caveats)


def _finding_at(
    statement: Statement, node: Approaching, examine: _Examine, point: Point
) -> _Finding:
    """Raises `PrecisionError`, with the reason, if nothing is shown at the point."""
    if undefined := undefined_part(statement, point):
        raise PrecisionError(undefined)
    try:
        finding = examine(point, _BITS)
        return finding if finding.is_exact else examine(point, _DEEP_BITS)
    except limits.UndefinedError:
        fault = "the formulas are undefined"
    except (UnsettledError, PrecisionError):
        fault = "no rigorous expansion was found that decides the claim"
    raise PrecisionError(f"{fault} as {_motion(node)}{at(point)}")


def _verdict(
    statement: Statement, word: str, point: Point, finding: _Finding, detail: str, *caveats: str
) -> Verdict:
    """The verdict, unless the second reader finds another limit than the expansion predicts."""
    found = {"symbolic": Evidence(finding.holds, detail)}
    second = _second_limit(statement, finding.question, point)
    if second is None:
        caveats = (*caveats, "the second reader could give no opinion")
    elif abs(second - finding.answer) <= abs(finding.answer) / 10**4 + _tolerance(finding.answer):
        assert finding.question is not None
        value = f"{finding.question.text} is {format_ball(second, _SECOND_DIGITS)}{at(point)}"
        found["mpmath"] = Evidence(finding.holds, value)
    else:
        values = f"{format_ball(finding.answer, 6)} and {format_ball(second, 6)}"
        reason = f"{OUR_FAULT}: our routes disagree on a limit{at(point)}: {values}"
        return Verdict(statement.claim, "undecided", reason=reason)
    found["symbolic"] = Evidence(finding.holds, "; ".join((detail, *caveats)))
    witness = None if finding.holds else Witness(point.describe(), finding.printed, finding.true)
    return Verdict(statement.claim, word, found, witness=witness, certified=bool(witness))


def _tolerance(value: arb) -> arb:
    """The second reader tells a limit from 0 to a number of places only."""
    return arb(10) ** -_SECOND_DIGITS if abs(value) < arb(10) ** -_SECOND_DIGITS else arb(0)


def _second_limit(statement: Statement, question: Node | None, point: Point) -> arb | None:
    try:
        return read_again(statement, question, point, _SECOND_DIGITS) if question else None
    except (second_reader.Undefined, second_reader.Unsettled):
        return None


def _at_point(node: Approaching, point: Point, bits: int) -> tuple[Evaluator, Approaching]:
    return routes.evaluator_at(point, bits, True), routes.prepared(node, point)


# Limits


def _examine_infinite(
    limit: Limit, tree: Node, infinity: sp.Expr, point: Point, bits: int
) -> _Finding:
    evaluator, node = _at_point(limit, point, bits)
    with evaluator.precision():
        first, *others = found = limits.tendencies(evaluator, node)
    question, answer = None, arb(0)
    if isinstance(tree, Call) and tree.name == "limit" and not others:
        body, *approach = tree.arguments
        if isinstance(first.value, arb):
            question, answer = tree, first.value
        else:
            inverse = _quotient(Number("1"), body)
            question = Call("limit", (inverse, *approach), text="the limit of the reciprocal")
    holds = not others and first.value is infinity
    return _Finding(holds, _shown(infinity), _in_words(found), question, answer)


def _in_words(found: list[limits.Tendency]) -> str:
    if len(found) == 1:
        return _shown(found[0].value)
    ways = (f"{_shown(value)} as {_along(path)}" for path, value in found)
    return f"no limit (it tends to {', and to '.join(ways)})"


def _shown(value: arb | sp.Expr) -> str:
    return format_ball(value, 12) if isinstance(value, arb) else "∞" if value > 0 else "-∞"


def _motion(node: Approaching) -> str:
    place = _shown(node.point) if node.point.is_infinite else node.point
    return f"{node.variable.name} → {place}{node.side_sign}"


def _along(path: limits.Path) -> str:
    node = path.node
    motion = _motion(node.func(node.args[0], node.point, sp.Integer(path.side), node.args[3]))
    if path.angle is None:
        return motion
    angle = path.angle.xreplace({node.variable: sp.Symbol(node.variable.name)})
    return f"{motion} with {_typed(angle)} = {path.phase} modulo 2*pi"


def _typed(formula: sp.Expr) -> str:
    return sp.sstr(formula, full_prec=False).replace("**", "^")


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
    return _judge(statement, remainder, examine, is_small)


def _examine_remainder(
    statement: Statement, germ: Germ, claimed: list[limits.Size], point: Point, bits: int
) -> _Finding:
    evaluator, node = _at_point(germ, point, bits)
    derived = partial(point.theory.derived, member=point.member)
    sizes = [size._replace(formula=derived(size.formula)) for size in claimed]
    with evaluator.precision():
        first, *_ = found = limits.remainders(evaluator, node, sizes)
        question, answer = _ratio(statement, first)
        true = f"remainder {_leading(first)} as {_along(first.path)}"
    typed = " + ".join(term.call.text for term in statement.order_terms)
    if first.scale and any(
        term.size.tree not in term.call.arguments for term in statement.order_terms
    ):
        typed += f", a term of order {_typed(first.path.rate(first.scale[0]))}"
    is_one_sided = first.holds and len(found) < len(node.sides)
    caveat = f"only {_along(first.path)} is judged, since a formula is undefined on the other side"
    is_exact = not first.holds or all(remainder.is_exact for remainder in found)
    printed = f"remainder {typed}"
    return _Finding(
        first.holds, printed, true, question, answer, is_exact, caveat if is_one_sided else ""
    )


def _leading(remainder: limits.Remainder) -> str:
    if remainder.leading is None:
        return "0" if remainder.is_exact else "0 to the working precision"
    monomial, coefficient = remainder.leading
    rate = remainder.path.rate(monomial)
    if is_varying(coefficient):
        bound = "at most " if ball_of(coefficient).contains(0) else ""
        return f"{bound}of order {_typed(rate)}"
    if ball_of(coefficient).contains(0):
        return f"at most of order {_typed(rate)}"
    return f"~ {_typed(limits.rounded(coefficient) * rate)}"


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
