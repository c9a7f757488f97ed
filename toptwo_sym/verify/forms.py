"""A claim's formulas for display, as text or as LaTeX."""

from typing import NamedTuple

import sympy as sp

from ..model import Rho
from ..theory.primitives import derived, placeholders_in
from ..theory.printing import to_latex, to_text
from ..theory.values import specialise
from .errata import corrected
from .loading import Claim
from .simulations import read_simulation
from .statement import read_statement

MAX_DERIVED_OPERATIONS = 400


class Forms(NamedTuple):
    """Each is empty where the claim has none, and `derived` also where it is too long to read."""

    subject: str
    printed: str
    corrected: str
    derived: str


def forms_of(claim: Claim, *, latex: bool = False, derive: bool = True) -> Forms:
    """The LaTeX is generated from parsed formulas, so it holds none of a user's own text."""
    write = to_latex if latex else to_text

    def printed(claim: Claim) -> str:
        if not latex:
            return " ".join(claim.printed.split())
        if claim.kind == "simulation":
            return r",\quad ".join(map(write, read_simulation(claim).relations))
        statement = read_statement(claim, for_display=True)
        return r",\quad ".join(map(write, statement.relations or [statement.printed]))

    correction = printed(corrected(claim)) if claim.erratum else ""
    if not claim.subject or claim.kind in ("simulation", "inequality"):
        return Forms("", printed(claim), correction, "")
    subject = write(read_statement(claim, for_display=True).subject) if latex else claim.subject
    closed = _derived_form(claim) if derive else None
    return Forms(subject, printed(claim), correction, "" if closed is None else write(closed))


def _derived_form(claim: Claim) -> sp.Expr | None:
    statement = read_statement(claim)
    subject, rho = statement.subject, statement.domain.rho
    assert subject is not None
    if claim.over or (derived(subject) == subject and not placeholders_in(subject)):
        return None
    if sp.count_ops(derived(subject)) > 40 * MAX_DERIVED_OPERATIONS:
        return None
    fixed = {
        s: it
        for s, it in statement.domain.specs.items()
        if isinstance(it, sp.Integer) and abs(it) < 10
    }
    closed = specialise(subject, rho if isinstance(rho, Rho) else None, fixed)
    return closed if sp.count_ops(closed) <= MAX_DERIVED_OPERATIONS else None
