"""Judges any claim, and works out the erratum of a refuted one."""

from dataclasses import replace

from ..claims.files import Claim, Effect
from ..claims.statement import in_field, in_scope, read_statement
from ..claims.theory import load_theory
from ..claims.verdicts import Change, Correction, Verdict
from . import routes
from .crossings import judge_crossing
from .identities import judge_value
from .inequalities import judge_inequality


def corrected(claim: Claim) -> Claim:
    """The claim with its erratum applied."""
    assert claim.erratum is not None
    where = {**claim.where, **claim.erratum.where}
    return replace(claim, printed=claim.erratum.correction, where=where, erratum=None)


def validate(claim: Claim) -> None:
    """Raise `InputError` if any formula of the claim cannot be read."""
    if claim.kind == "simulation":
        load_theory(claim.theory).read_simulation(claim)
    else:
        read_statement(claim)
    if claim.erratum:
        in_field("the correction", validate, corrected(claim))
        for effect in claim.erratum.effect if claim.kind != "simulation" else ():
            in_field("an effect", _read_effect, claim, effect)


def judge(claim: Claim, *, monte_carlo: bool = True, thorough: bool = False) -> Verdict:
    if claim.kind == "simulation":
        verdict = load_theory(claim.theory).judge_simulation(claim, thorough)
    elif claim.kind == "inequality":
        verdict = judge_inequality(read_statement(claim))
    elif claim.kind == "crossing":
        verdict = judge_crossing(read_statement(claim))
    else:
        verdict = judge_value(read_statement(claim), monte_carlo, thorough)
    erratum = claim.erratum
    if verdict.verdict != "refuted" or erratum is None:
        return verdict
    outcome = judge(corrected(claim), monte_carlo=False, thorough=thorough)
    effects = () if claim.kind == "simulation" else erratum.effect
    changes = tuple(_change(claim, effect) for effect in effects)
    texts = erratum.severity, erratum.note, erratum.depends
    return replace(
        verdict,
        erratum=Correction(
            erratum.correction, outcome.verdict, *texts, changes, erratum.cause or claim.id
        ),
    )


def _read_effect(claim: Claim, effect: Effect) -> tuple:
    """In an effect, `error` is the printed formula minus the subject."""
    error = {"error": f"({claim.printed}) - ({claim.subject})"} if claim.subject else {}
    claim = replace(claim, let=claim.let | error)
    texts = effect.printed, effect.corrected
    blank = in_scope(claim, {**claim.where, **effect.where}, " ".join(texts))
    formulas = tuple(blank.side("effect", blank.tree(text)).central for text in texts)
    blank.domain.check_covers(formulas)
    return formulas, blank.domain.points(formulas, 0, edges=False)[0]


def _change(claim: Claim, effect: Effect) -> Change:
    formulas, point = _read_effect(claim, effect)
    printed, true = (routes.spell(routes.by_balls(it, point, 100), 6) for it in formulas)
    return Change(effect.on, point.describe(), printed, true)
