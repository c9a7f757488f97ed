"""Validates a claim, hands it to the judge of its kind, and works out a refuted one's erratum."""

from dataclasses import replace

import sympy as sp

from ...errors import InputError, abridge
from ..claims.domain import Point
from ..claims.files import Claim, Effect
from ..claims.pasted_formulas import respelled
from ..claims.statement import in_field, in_scope, read_statement
from ..claims.theory import load_theory
from ..claims.verdicts import Change, Correction, Verdict
from . import routes
from .asymptotics import judge_identity
from .crossings import Crossing
from .inequalities import Inequality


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
        for effect in _effects(claim):
            in_field("an effect", _read_effect, claim, effect)


def readable(claim: Claim) -> Claim:
    """The claim, valid and in the plain spelling. If it is both as it stands, nothing changes."""
    try:
        validate(claim)
    except InputError:
        if (plain := respelled(claim)) == claim:
            raise
    else:
        return claim
    try:
        validate(plain)
    except InputError as error:
        if not plain.pasted:
            raise
        raise InputError(
            f"{error}; the formula was read as {abridge(plain.printed, 200)}"
        ) from None
    return plain


def judge(claim: Claim, *, monte_carlo: bool = True, thorough: bool = False) -> Verdict:
    if claim.kind == "simulation":
        verdict = load_theory(claim.theory).judge_simulation(claim, thorough)
    elif claim.kind == "inequality":
        verdict = Inequality(read_statement(claim)).verdict()
    elif claim.kind == "crossing":
        verdict = Crossing(read_statement(claim)).verdict()
    else:
        verdict = judge_identity(read_statement(claim), monte_carlo, thorough)
    erratum = claim.erratum
    if verdict.verdict != "refuted" or erratum is None:
        return verdict
    outcome = judge(corrected(claim), monte_carlo=False, thorough=thorough)
    changes = tuple(_change(claim, effect) for effect in _effects(claim))
    texts = erratum.severity, erratum.note, erratum.depends
    return replace(
        verdict,
        erratum=Correction(
            erratum.correction, outcome.verdict, *texts, changes, erratum.cause or claim.id
        ),
    )


def _effects(claim: Claim) -> tuple[Effect, ...]:
    return claim.erratum.effect if claim.erratum and claim.kind != "simulation" else ()


def _read_effect(claim: Claim, effect: Effect) -> tuple[tuple[sp.Expr, ...], Point]:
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
    printed, true = (
        routes.format_ball(routes.by_balls(formula, point, 100), 6) for formula in formulas
    )
    return Change(effect.on, point.describe(), printed, true)
