"""The paper's claims and our own, and how the paper shows each. None of this needs SymPy.

`claims/` holds the paper's, and `ours/` our own.
"""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, ClassVar

from ..checker.claims import files
from ..checker.claims.files import Appearance, Workload, read_claims, select, theory_reference
from ..errors import InputError, choose
from ..files import read_toml
from .tables import PAPER, paper_tables, statements_in

OWN_RESULTS = Path(__file__).parent / "ours"
OURS = "our own construction; the paper does not print it"
COPY = (
    "a tautology or a retyped copy, which tests nothing about the paper and only detects a change"
)

_THEORY_MODULE = "toptwo_sym.verify.paper_theory"
WORKLOAD = Workload(
    modules=(_THEORY_MODULE,),
    simulators=("toptwo_sym.study", "numba"),
    measured=re.compile(
        r"\b(cluster_weight|pair_share|rank_moment|unweighted_\w+)\b|"
        r"\b(sigma_\w+|covariance|M|M_\w+|Lambda\d|\w+bias\w*|amse_\w+|moment|Upsilon|K|s1)\b"
        r"|\bgev_(covariance|level)_"
    ),
    slow_names=frozenset({"sigma_sliding", "sliding_part", "tt_sb"}),
)


@dataclass(frozen=True)
class Claim(files.Claim):
    """A statement in the paper's theory. docs/claims.md has the fields.

    Args:
        id: its permanent name.
        printed: the formula, decimal or comparison under test.
        subject: what it should equal.
        kind: `identity`, `decimal`, `inequality`, `crossing` or `simulation`.
        label: the LaTeX label.
        location: the printed number.
        line: the line of the source.
        title: a few words.
        over: the variable of a crossing.
        where: the domain.
        let: definitions for this claim alone.
        erratum: what to say if it is refuted.
        standing: what it tests; by default `printed`.
        repeats: the ID of the claim that it repeats.
        pasted: `printed` as it was given, if it had to be respelled.
        spelling: the notation in which it was given.
        theory: where a worker finds the theory.
    """

    theory: str = f"{_THEORY_MODULE}:THEORY"

    workload: ClassVar[Workload] = WORKLOAD

    @property
    def appearance(self) -> Appearance:
        """A claim with a subject of the user's own does not appear in the paper."""
        original = _claims_in(PAPER).get(self.id)
        if original and (original.subject, original.kind) == (self.subject, self.kind):
            table = paper_tables()[self.id]
            left, is_ours = table.own.get("left", ""), table.own.get("constructed", False)
            return Appearance(left, is_ours, table.names)
        return Appearance()


def claim_maker(theory: str | Path | None) -> Callable[..., files.Claim]:
    """Builds claims in this theory, or by default in the paper's."""
    return Claim if theory is None else partial(files.Claim, theory=theory_reference(theory))


def load_claims(
    path: str | Path | None = None, pattern: str | None = None, *, theory: str | Path | None = None
) -> list[files.Claim]:
    """The paper's claims in its order, or those of a file, which may be in another `theory`.

    `pattern` keeps the claims whose ID or label it matches, as a glob or as a part of the ID.
    One that starts with `ours/`, or is `ours`, selects among our own results instead.

    Args:
        path: a claim file.
        pattern: part of a claim's ID, a glob or a label. By default all claims are taken.
        theory: what the claims speak of, if not the paper: `none`, a module or a `.py` file.
    """
    if path is not None:
        known = _claims_in(PAPER) if theory is None else {}
        return select(read_claims(Path(path), claim_maker(theory), known, _statements), pattern)
    if theory is not None:
        raise InputError("a theory needs a file of claims")
    return select(list(_built_in(pattern).values()), pattern)


def find_claim(claim_id: str) -> files.Claim:
    """The claim with this ID: the paper's, or one of `ours/`.

    Args:
        claim_id: the ID of a claim, such as `lem-E.2/s44`.
    """
    claims = _built_in(claim_id)
    return claims[choose("claim", claim_id, claims)]


def printed_label(claim: files.Claim) -> str:
    """What to call the formula under test, so that nothing of ours passes for the authors'."""
    if claim.standing == "ours":
        return "Our result"
    if claim.standing == "copy":
        return "Our copy"
    is_ours = not claim.subject and claim.appearance.is_ours
    return "Our reading" if is_ours or _is_reading(claim) else "Printed"


def _is_reading(claim: files.Claim) -> bool:
    """A repeat or a definition is one too, if it narrows what is printed."""
    if claim.standing in ("repeat", "definition") and claim.id in paper_tables():
        return bool(paper_tables()[claim.id].own.get("place", {}).get("in_part"))
    return claim.standing == "reading"


def standing_in_words(claim: files.Claim) -> str:
    """Empty for a printed statement."""
    if claim.standing == "copy":
        return COPY
    if claim.repeats:
        return f"{claim.standing} of {claim.repeats}"
    return "" if claim.standing == "printed" else claim.standing


def copy_mark(claim: files.Claim) -> str:
    """What follows the verdict on a copy, so that it does not pass for one on the paper."""
    return " (only a copy)" if claim.standing == "copy" else ""


def _built_in(pattern: str | None) -> dict[str, files.Claim]:
    """Our own results are judged only when asked for, so they enter no count of the paper's."""
    return _claims_in(OWN_RESULTS if pattern and re.match(r"ours($|[/*])", pattern) else PAPER)


@cache
def _claims_in(folder: Path) -> dict[str, files.Claim]:
    paths = sorted(folder.glob("*.toml"))
    claims = [claim for path in paths for claim in read_claims(path, Claim, read=_statements)]
    return {claim.id: claim for claim in sorted(claims, key=lambda claim: claim.line)}


def _statements(path: Path) -> dict[str, Any]:
    """The paper's files hold more than the statements. Any other is read as it is."""
    own = PAPER / path.name
    is_own = os.path.realpath(path) == os.path.realpath(own)
    return statements_in(own) if is_own else read_toml(path)
