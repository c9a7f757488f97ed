"""A claim's formulas for display, as text or as LaTeX."""

from typing import NamedTuple

import sympy as sp

from ..checker.claims.files import Claim, needed_definitions
from ..checker.claims.statement import read_statement
from ..checker.syntax.characters import in_latin
from ..model import Rho
from ..theory.primitives import derived, placeholders_in
from ..theory.printing import to_latex, to_text
from ..theory.values import specialise
from .typeset import typeset

MAX_DERIVED_OPERATIONS = 150


class Forms(NamedTuple):
    """Each is empty where the claim has none, and `derived` also where it is too long to read."""

    subject: str
    printed: str
    corrected: str
    derived: str
    definitions: tuple[str, ...]
    """Equations for the names under `let` that the others use."""


def forms_of(claim: Claim, *, latex: bool = False, derive: bool = True) -> Forms:
    """The forms of a valid claim. Their LaTeX holds no markup of a user's own."""
    texts = claim.subject, claim.printed, claim.erratum.correction if claim.erratum else ""
    declared = {in_latin(name) for name in (*claim.where, *claim.let)}
    # Where the paper's own symbol stands for the subject, its definitions are not needed.
    shown = texts[1:] if latex and claim.appearance.left else texts

    def write(text: str) -> str:
        return typeset(text, declared) if latex and text else " ".join(text.split())

    definitions = tuple(
        f"{write(_head(name, parameters))} = {write(body)}"
        for name, parameters, body in needed_definitions(claim.let, " ".join(shown))
    )
    closed = _derived_form(claim) if derive and claim.kind in ("identity", "decimal") else None
    derived_form = "" if closed is None else (to_latex if latex else to_text)(closed)
    subject = (latex and claim.appearance.left) or write(texts[0])
    return Forms(subject, write(texts[1]), write(texts[2]), derived_form, definitions)


def _head(name: str, parameters: tuple[str, ...]) -> str:
    return f"{name}({', '.join(parameters)})" if parameters else name


def _derived_form(claim: Claim) -> sp.Expr | None:
    statement = read_statement(claim)
    assert statement.subject_side is not None
    subject, rho = statement.subject_side.central, statement.domain.member
    if derived(subject) == subject or placeholders_in(derived(subject)):
        return None
    if sp.count_ops(derived(subject)) > 100 * MAX_DERIVED_OPERATIONS:
        return None
    fixed = {
        s: spec
        for s, spec in statement.domain.specs.items()
        if isinstance(spec, sp.Integer) and abs(spec) < 10
    }
    closed = specialise(subject, rho if isinstance(rho, Rho) else None, fixed)
    return closed if sp.count_ops(closed) <= MAX_DERIVED_OPERATIONS else None
