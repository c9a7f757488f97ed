"""Judges a formula that an author has added or changed, under the conditions that the text states.

Each link of a chain becomes a claim. Where the text is not fully understood, a failure is no
refutation, and no condition is assumed that the text does not surely grant.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ...checker.claims import files
from ...checker.claims.verdicts import Verdict, Verification
from ...checker.syntax.latex.notation import spelling
from ...checker.syntax.latex.tokens import Origin
from ...checker.syntax.tree import Number, Sum
from ...checker.syntax.writing import written
from ...errors import abridge
from ...verify.notation import paper_notation
from ...verify.paper_claims import Claim
from ..inventory.chains import chain_of
from ..inventory.units import Formula, Unit
from .conditions import (
    EVERY_RHO,
    INDEPENDENCE,
    MODEL_RANGES,
    TIED,
    Condition,
    is_in_model,
    parts_of,
    with_both_ends,
)
from .hypotheses import Context, context_of
from .links import CHOSEN, OF_TRUE_SHAPE, Link, has_decimal, links_of
from .sentences import Fragment, fragments_of, is_setting

Judge = Callable[[Sequence[files.Claim]], Verification]

_SPECIAL_CASES = (INDEPENDENCE, Condition("rho0", ("0",)))
_WITHOUT_DEFAULT = frozenset(("t", "w", "gamma"))
_USUAL_RANGE = {"from": "7/10", "to": "5/2"}  # that of x
_MAX_PARTS = 16  # of one domain
_ALPHA, _ALPHA0 = r"\alpha", r"\alpha_{0}"
_APART = {"alpha": (_ALPHA, _ALPHA0), "r": ("r", "r_{n}")}  # the judge has one symbol for both
_FUNCTION_OF_LETTER = {"Gamma": "gamma", "gamma": "lowergamma", "psi": "digamma"}
_ELEMENTARY = frozenset(("exp", "log", "sqrt", "Abs", "Min", "Max"))


class Examination(NamedTuple):
    """`unread` is empty only if the verdicts consumed every token. Otherwise it says why not."""

    verdicts: list[tuple[Verdict, Origin]]
    unread: str


def examine(formula: Formula, index: int, units: list[Unit], judge: Judge) -> Examination:
    """Judge one of the formulas of `units[index]`, as far as it states something that we can."""
    fragments = [item.tokens for item in fragments_of(formula) if isinstance(item, Fragment)]
    stated = [tokens for tokens in fragments if chain_of(tokens).relations]
    if all(map(is_setting, stated)):
        return Examination([], "a condition or definition" if stated else "it states no relation")
    notation = paper_notation()
    asserted = [tokens for tokens in stated if not is_setting(tokens)]
    found = [readings for tokens in asserted for readings in links_of(tokens, notation)]
    legible = [link for readings in found if not isinstance(readings, str) for link in readings]
    if not legible:
        return Examination([], str(found[0]))
    symbols = {symbol for link in legible for symbol in link.parameters}
    if any(r"\gamma" in link.written for link in legible):
        symbols.add("gamma")
    context = context_of(formula, index, units, symbols)
    if not context.assertion:
        return Examination([], context.doubt)
    if any(binding.variable == "gamma" for binding in context.bound):
        notation = notation.declaring(["gamma"])
    verdicts, reasons = [], []
    for readings in links_of(context.assertion, notation):
        if isinstance(readings, str):
            reasons.append(readings)
        elif isinstance(outcome := _best(readings, context, judge), str):
            reasons.append(outcome)
        else:
            verdicts.append((outcome, readings[0].origin))
    if len(fragments) > 1 and context.doubt:  # its own conditions may not have been read
        reasons.append(context.doubt)
    return Examination(verdicts, reasons[0] if reasons else "")


def _best(readings: list[Link], context: Context, judge: Judge) -> Verdict | str:
    """The outcome of the first reading that holds, or else of the first that is refuted."""
    outcomes = []
    for link in readings:
        outcomes.append(outcome := _decided(link, context, judge))
        if not isinstance(outcome, str) and outcome.holds:
            return outcome
    return min(outcomes, key=lambda outcome: isinstance(outcome, str))


def _claim(link: Link) -> Claim | None:
    """None for an approximation of no stated accuracy."""
    subject, printed = link.left, link.right
    title = f"a new statement on {abridge(written(subject), 60)}"
    if link.relation not in "=≈":
        comparison = f"{written(subject)} {link.relation} {written(printed)}"
        return Claim("new", comparison, kind="inequality", title=title)
    if has_decimal(subject) and not has_decimal(printed):
        subject, printed = printed, subject
    if link.relation == "≈" and not has_decimal(printed):
        return None
    is_short = isinstance(printed, Number) and len(printed.digits.strip("0.")) < 2  # as 0.5 is
    is_sum = any(isinstance(node, Sum) for node in printed.walk())
    is_exact = link.relation == "=" and (is_sum or (is_short and link.is_of_model))
    kind = "decimal" if has_decimal(printed) and not is_exact else "identity"
    return Claim("new", written(printed), written(subject), kind, title=title)


def _decided(link: Link, context: Context, judge: Judge) -> Verdict | str:
    """A verdict, or the reason for none."""
    if (claim := _claim(link)) is None:
        return "an approximation of no stated accuracy"
    if reason := _rebound(link, context) or _merged(link, context):
        return reason
    if link.may_have_index and context.doubt:
        return f"γ may not be Euler's constant, and {context.doubt}"
    doubt = "" if link.is_arithmetic else context.doubt
    stated = context.conditions
    conditions, rangeless = _domain(link, context)
    objection = doubt or _objection(link, context)
    is_condition = not (link.may_be_identity or (stated and link.symbols <= stated.keys()))
    if objection and (is_condition or (rangeless and not link.is_analytic)):
        return objection
    verdict = _judged(claim, conditions, link, judge)
    if verdict.holds:
        is_continued = link.is_analytic and verdict.verdict == "proved"
        return verdict if is_continued or not rangeless else f"no range is sure for {rangeless[0]}"
    if verdict.verdict != "refuted":
        return f"it could not be decided: {verdict.reason}"
    if verdict.witness and "rho" in verdict.witness.parameters and not {"rho", "rho0"} & {*stated}:
        others = [condition for condition in conditions if condition.symbol != "rho0"]
        for case in _SPECIAL_CASES:
            special = _judged(claim, [*others, case], link, judge)
            if special.holds:
                return f"it holds {case}, but not {EVERY_RHO}"
            if special.verdict != "refuted" and case == INDEPENDENCE:
                return f"it does not hold {EVERY_RHO}, and is undecided {case}"
    return f"it fails in general, but {objection}" if objection else verdict


def _rebound(link: Link, context: Context) -> str:
    """Why a symbol of the link may not mean what the notation takes it for."""
    for name in sorted(link.dummies):
        if name in TIED or _FUNCTION_OF_LETTER.get(name, name) in link.functions:
            return f"{spelling(name)} is a variable of its own here"
    free = link.written - {*map(spelling, link.dummies - link.symbols)}
    parameters = link.parameters | ({"rho"} if link.is_of_model else set())
    for symbol, variable, condition, _ in context.bound:
        if condition is None:
            is_through_varpi = symbol == r"\varpi" and link.names & {"varpi", "s1"}
            is_lost = symbol in free or variable in parameters or is_through_varpi
        else:
            function = _FUNCTION_OF_LETTER.get(condition.symbol, condition.symbol)
            is_lost = function in link.functions - {"rho"}
        if is_lost:
            return f"the text gives {symbol} a meaning or a condition that is not understood"
    return ""


def _merged(link: Link, context: Context) -> str:
    """Two symbols that the notation merges differ where a text has both."""
    bound = {binding.symbol for binding in context.bound} | {*map(spelling, link.dummies)}
    symbols = {*link.written, *context.written, *bound}
    is_of_true_shape = _ALPHA in bound and link.names & OF_TRUE_SHAPE
    if is_of_true_shape or link.written & {r"\alpha_{1}", "s_{1}"}:
        symbols.add(_ALPHA0)
    for name, (plain, indexed) in _APART.items():
        if {plain, indexed} <= symbols and name in link.parameters | link.dummies:
            return f"{plain} and {indexed} may differ here"
    return ""


def _domain(link: Link, context: Context) -> tuple[list[Condition], list[str]]:
    """The conditions that bear on a link, and the symbols whose default range proves too little.

    A symbol that the text binds has the model's range only if the text or a quantity implies it.
    """
    stated = context.conditions
    conditions = [stated["rho"]] if "rho" in stated and link.is_of_model else []
    rangeless = []
    for symbol in sorted(link.parameters):
        if symbol in stated and not stated[symbol].is_bare:
            conditions.append(stated[symbol] if link.of_paper else with_both_ends(stated[symbol]))
        elif not _has_model_range(symbol, link, context):
            rangeless.append(symbol)
        elif symbol != "rho0":  # whose default range is the whole one
            conditions.append(MODEL_RANGES[symbol])
    return conditions, rangeless


def _has_model_range(symbol: str, link: Link, context: Context) -> bool:
    ranges = [binding.condition for binding in context.bound if binding.variable == symbol]
    return symbol in MODEL_RANGES and all(
        found and (is_in_model(found) or (found.is_bare and link.of_paper)) for found in ranges
    )


def _objection(link: Link, context: Context) -> str:
    """Why a counterexample might lie outside what the authors mean, though the text is clear."""
    stated = context.conditions
    if context.is_indirect:
        return "its proof may argue by contradiction"
    for _, variable, condition, _ in context.bound:
        is_relevant = variable in link.parameters or (variable == "rho" and link.is_of_model)
        if condition and is_relevant and variable not in stated and not condition.is_whole:
            return f'"{condition}" may apply to it'
    for symbol in sorted(link.symbols & MODEL_RANGES.keys() & stated.keys()):
        condition = stated[symbol]
        is_one_sided = bool(condition.low) != bool(condition.high)
        if is_one_sided and not (link.of_paper or is_in_model(condition)):
            return f"{symbol} may be meant to lie in the model's range"
    if "gamma" in link.symbols:
        values = stated["gamma"].values if "gamma" in stated else ()
        is_rounded = any(value.startswith(("0.57", "0.58")) for value in values)
        if is_rounded or link.of_paper or link.functions - _ELEMENTARY:
            return "γ may be Euler's constant"
    unquantified = link.symbols - stated.keys() - ({"rho0"} if "rho" in stated else set())
    counts = sorted(link.parameters & {"n", "r"})
    if any(symbol not in stated or not stated[symbol].values for symbol in counts):
        return f"{counts[0]} may be meant as a whole number"
    if link.names & {"H", "K"}:
        return "it may be meant for a part of the domain"
    if link.quantities:
        unquantified = set() if link.is_analytic else unquantified - MODEL_RANGES.keys()
    elif link.names & CHOSEN and "rho" not in stated:
        return "it may be a definition"
    return f"it may be a condition on {min(unquantified)}" if unquantified else ""


def _judged(claim: Claim, conditions: list[Condition], link: Link, judge: Judge) -> Verdict:
    """The worst verdict on the parts of the domain."""
    bounded = [condition for condition in conditions if not condition.is_bare]
    parts = list(product(*(parts_of(condition) for condition in bounded)))
    claim = replace(claim, title=", ".join((claim.title, *map(str, conditions))))
    if len(parts) > _MAX_PARTS:
        return Verdict(claim, "undecided", reason="its domain has too many parts")
    verdicts = []
    for part in parts:
        where = {symbol: value for entry in part for symbol, value in entry.items()}
        where |= dict.fromkeys(link.symbols & _WITHOUT_DEFAULT - {*where}, _USUAL_RANGE)
        [verdict] = judge([replace(claim, where=where)]).verdicts
        if verdict.verdict == "refuted":
            return verdict
        verdicts.append(verdict)
    return min(
        verdicts, key=lambda found: ("undecided", "confirmed", "proved").index(found.verdict)
    )
