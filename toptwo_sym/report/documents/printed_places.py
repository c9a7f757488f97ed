"""Where a reader of the printed paper finds a claim, since the print has no line numbers."""

from collections.abc import Sequence
from functools import cache

from ...checker.claims.files import Claim
from ...verify import load_claims

# The parts of each long passage that has an erratum, by the source line on which they start.
PARTS = {
    "Section 6": {1196: "before (6.1)", 1228: "after (6.1)"},
    "Section 7": {1296: "before the display of C(T)", 1301: "from the display of C(T) on"},
    "Section B.3": {
        2668: "up to (B.39)",
        2685: "the check of Conditions 4.1 to 4.3",
        2700: "the check of Condition 4.4",
        2709: "the check of Condition 4.5",
        2757: "the proofs of (B.37) to (B.39)",
    },
    "Proof of Theorem 5.2": {
        2979: "before (C.5)",
        3045: "between (C.5) and (C.6)",
        3156: "between (C.6) and (C.8)",
        3254: "after (C.8)",
    },
    "Proof of Lemma E.1": {
        3593: "before the first summand",
        3625: "the first summand",
        3702: "the second summand",
        3734: "the second summand for i = 3",
        3785: "the second summand for i = 2",
        3878: "the second summand for i = 1",
    },
    "Proof of Lemma E.2": {
        3986: "up to (E.13)",
        4080: "the term s₃₃",
        4099: "the term s₃₂",
        4126: "the term s₃₁",
        4142: "the term s₂₂",
        4173: "the term s₁₂",
        4224: "the term s₁₁",
        4262: "the entries sᵢ₄",
        4307: "the term s₃₄",
        4324: "the term s₂₄",
        4357: "the term s₁₄",
    },
}


def printed_place(claim: Claim) -> str:
    """The claim's location, with the part of it if that is a long passage of the paper.

    >>> from toptwo_sym.verify import find_claim
    >>> printed_place(find_claim("lem-E.2/J333"))
    'Proof of Lemma E.2, the term s₃₃'
    """
    line = _transcribed_lines().get((claim.id, claim.location), 0)
    begun = [part for start, part in PARTS.get(claim.location, {}).items() if start <= line]
    return f"{claim.location}, {begun[-1]}" if begun else claim.location


def with_lines(place: str, lines: Sequence[int]) -> str:
    if not lines:
        return place
    return f"{place}, {'lines' if len(lines) > 1 else 'line'} {', '.join(map(str, lines))}"


@cache
def _transcribed_lines() -> dict[tuple[str, str], int]:
    """`PARTS` goes by these, whatever line a revised manuscript has."""
    return {(claim.id, claim.location): claim.line for claim in load_claims()}
