"""Gives each difference its status: `judged` only if claims consumed every token that changed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...checker.claims.verdicts import Verdict
from ...checker.syntax.latex.tokens import Origin
from ...errors import abridge
from ..baseline.pins import CORRECTED
from ..inventory.pieces import Piece
from ..inventory.units import Formula
from ..locating.reading import Reader, Reading
from ..new_statements.examination import Examination
from .differences import Difference, signature, unread_hashes

STATUSES = JUDGED, UNREVIEWED, ACCEPTED = "judged", "unreviewed", "accepted"


@dataclass(frozen=True)
class Change:
    """One change of a manuscript, `judged`, `unreviewed` or `accepted`.

    `claims` are the IDs of those that read the passage or rest on it.

    Args:
        origin: the file and line.
        status: `judged`, `unreviewed` or `accepted`.
        reason: what has changed, in words.
        claims: the IDs of the claims concerned.
    """

    origin: Origin
    status: str
    reason: str
    claims: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        place = {"file": self.origin.file, "line": self.origin.line}
        return place | {"status": self.status, "reason": self.reason, "claims": list(self.claims)}


@dataclass(frozen=True)
class Assessment:
    """What became of a difference.

    `new_verdicts` are on a statement that no claim of ours reads. The `withheld` claims hold, but
    the part of their formula that they do not read has changed.
    """

    change: Change
    is_refuted: bool = False
    new_verdicts: tuple[tuple[Verdict, Origin], ...] = ()
    withheld: tuple[str, ...] = ()


class Assessor:
    """`readings` and `verdicts` are of the claims that were judged, and `doubts` says why some
    that hold do not vouch for their text. `examine` judges a new formula in a unit."""

    def __init__(
        self,
        reader: Reader,
        readings: Mapping[str, Reading],
        verdicts: Mapping[str, Verdict],
        doubts: Mapping[str, str],
        examine: Callable[[Formula, int], Examination],
    ) -> None:
        self.reader, self.readings, self.verdicts = reader, readings, verdicts
        self.doubts, self.examine = doubts, examine
        self.resting: dict[int | None, list[str]] = defaultdict(list)
        for claim_id in reader.places:
            for unit in reader.pinned_units(claim_id):
                self.resting[unit].append(claim_id)
        self.gaps: dict[int | None, list[str]] = defaultdict(list)
        for gap, lines in reader.pins.gaps.items():
            for unit, _ in (pinned for line in lines.values() for pinned in line):
                self.gaps[unit].append(gap)

    def assess(self, difference: Difference) -> Assessment:
        piece, pins = difference.new, self.reader.pins
        causes = pins.edits.get(signature(difference), [])
        resting = {
            key: None for entry in difference.old for key in self.resting.get(entry.unit, ())
        }
        reading = self._claims_reading(piece, resting) if piece else []
        claims = tuple(reading or resting)
        now = unread_hashes(piece, self.reader) if piece else []
        before = pins.unread.get(str(difference.old[0].index)) if difference.old else None

        def assessed(status: str, remark: str = "", withheld: tuple[str, ...] = ()) -> Assessment:
            gaps = sorted(
                {gap for entry in difference.old for gap in self.gaps.get(entry.unit, ())}
            )
            warning = f"see that it closes {', '.join(gaps)}" if gaps and status != JUDGED else ""
            reason = "; ".join(filter(None, (difference.description, remark, warning)))
            is_refuted = any(self._verdict(claim_id) == "refuted" for claim_id in reading)
            change = Change(difference.origin, status, reason, claims)
            return Assessment(change, is_refuted, withheld=withheld)

        holding = tuple(filter(self._holds, reading))
        if doubtful := [claim_id for claim_id in reading if claim_id in self.doubts]:
            return assessed(UNREVIEWED, self._doubt(doubtful[0]), holding)
        is_rest_same = is_rest_alike = False  # of the tokens that no claim reads
        if now and before:
            (exact, loose), (pinned_exact, pinned_loose) = now, before
            is_rest_same, is_rest_alike = exact == pinned_exact, loose == pinned_loose
        if is_rest_same and all(map(self._is_settled, reading)):
            is_respelled = not any(map(self._differs, reading))
            return assessed(JUDGED, "it reads as before" if is_respelled else "")
        if causes:
            is_mended = all(claim_id in claims and self._holds(claim_id) for claim_id in causes)
            is_judged = is_mended and (piece is None or piece.formula is not None)
            remark = f"the patch's edit for {', '.join(causes)}"
            return assessed(JUDGED if is_judged else UNREVIEWED, remark)
        if piece and piece.formula and (mended := [*filter(self._is_corrected, claims)]):
            return assessed(JUDGED, f"equivalent to our remedy for {', '.join(mended)}")
        if reading and not is_rest_alike:
            return assessed(UNREVIEWED, "a part that no claim reads has changed", holding)
        if piece and piece.formula and not claims:
            return self._new_statement(difference, self.examine(piece.formula, piece.unit))
        return assessed(UNREVIEWED)

    def _doubt(self, claim_id: str) -> str:
        verdict = self.verdicts[claim_id]
        claim, domain = verdict.claim, verdict.domain_in_words
        statement = " = ".join(filter(None, (claim.subject, claim.printed)))
        found = f"{claim_id} finds only that {abridge(statement, 200)}"
        return f"{self.doubts[claim_id]}; {found}" + (f" for {domain}" if domain else "")

    def _is_corrected(self, claim_id: str) -> bool:
        return self._holds(claim_id) and CORRECTED in self.reader.our_versions(claim_id)

    def _claims_reading(self, piece: Piece, resting: Iterable[str]) -> list[str]:
        readers, places = self.reader.readers, self.reader.places
        found = [key for token in piece.tokens for key in readers.get(id(token), ())]
        in_part = [key for key in resting if piece.formula and places[key].in_part]
        return list(dict.fromkeys(found + in_part))

    def _new_statement(self, difference: Difference, found: Examination) -> Assessment:
        outcomes = {verdict.verdict for verdict, _ in found.verdicts}
        is_judged = bool(outcomes) and not found.unread and "undecided" not in outcomes
        reason = "; ".join(filter(None, (difference.description, found.unread)))
        change = Change(difference.origin, JUDGED if is_judged else UNREVIEWED, reason)
        return Assessment(change, "refuted" in outcomes, tuple(found.verdicts))

    def _verdict(self, claim_id: str) -> str:
        return self.verdicts[claim_id].verdict if claim_id in self.verdicts else ""

    def _holds(self, claim_id: str) -> bool:
        return claim_id in self.verdicts and self.verdicts[claim_id].holds

    def _differs(self, claim_id: str) -> bool:
        return claim_id in self.readings and self.readings[claim_id].differs

    def _is_settled(self, claim_id: str) -> bool:
        return not self._differs(claim_id) or self._verdict(claim_id) != "undecided"
