"""Judges any claim, and works out the erratum of a refuted one."""

from dataclasses import replace

from ..formula.parser import parse
from . import routes
from .domain import read_domain
from .judge import judge_value
from .loading import Claim, Effect
from .orderings import judge_crossing, judge_inequality
from .simulations import judge_simulation, read_simulation
from .statement import Statement, in_field, read_statement
from .verdicts import Change, Correction, Verdict


def corrected(claim: Claim) -> Claim:
    """The claim with its erratum applied."""
    assert claim.erratum is not None
    where = {**claim.where, **claim.erratum.where}
    return replace(claim, printed=claim.erratum.correction, where=where, erratum=None)


def validate(claim: Claim) -> None:
    """Raise `InputError` if any formula of the claim cannot be read."""
    (read_simulation if claim.kind == "simulation" else read_statement)(claim)
    if claim.erratum:
        in_field("the correction", validate, corrected(claim))
        for effect in claim.erratum.effect if claim.kind != "simulation" else ():
            in_field("an effect", _read_effect, read_statement(claim), effect)


def judge(claim: Claim, *, monte_carlo: bool = True, thorough: bool = False) -> Verdict:
    if claim.kind == "simulation":
        verdict, statement = judge_simulation(claim, thorough), None
    elif (statement := read_statement(claim)).relations:
        verdict = judge_inequality(statement)
    else:
        verdict = (
            judge_crossing(statement)
            if claim.over
            else judge_value(statement, monte_carlo, thorough)
        )
    erratum = claim.erratum
    if verdict.verdict != "refuted" or erratum is None:
        return verdict
    outcome = judge(corrected(claim), monte_carlo=False, thorough=thorough)
    changes = tuple(_change(statement, effect) for effect in erratum.effect) if statement else ()
    texts = erratum.severity, erratum.note, erratum.depends
    return replace(
        verdict, erratum=Correction(erratum.correction, outcome.verdict, *texts, changes)
    )


def _read_effect(statement: Statement, effect: Effect) -> tuple:
    names = dict(statement.names)
    if statement.subject is not None and statement.printed is not None:
        names["error"] = statement.printed - statement.subject
    domain = read_domain({**statement.claim.where, **effect.where}, names)
    names |= {symbol.name: symbol for symbol in domain.specs}
    formulas = parse(effect.printed, names), parse(effect.corrected, names)
    domain.check_covers(formulas)
    return formulas, domain.points(formulas, 0, edges=False)[0]


def _change(statement: Statement, effect: Effect) -> Change:
    formulas, point = _read_effect(statement, effect)
    printed, true = (routes.spell(routes.by_balls(it, point, 100), 6) for it in formulas)
    return Change(effect.on, point.describe(), printed, true)
