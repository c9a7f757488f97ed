"""What has become of each known error, gap and slip in a manuscript."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..checker.claims.files import Claim
from ..checker.syntax.latex.tokens import Origin
from ..errors import choose
from ..verify.findings import Finding, load_findings
from ..verify.paper_claims import load_claims
from .changes.differences import unread_hashes
from .changes.reviews import Review
from .inventory.pieces import Piece
from .inventory.units import digest
from .locating.locator import meaning_of
from .locating.meaning import formula_hash
from .locating.reading import Reader
from .places import Place

KINDS = ("gap/", "slip/")
IN_A_GAP = Place("gap", symbols=("delta", "nu", "omega", "varepsilon"))
STATES = ("remaining", "skipped", "undecided", "accepted", "mended")
REMAINING, SKIPPED, UNDECIDED, ACCEPTED, MENDED = STATES


@dataclass(frozen=True)
class OpenLine:
    """A line of a known error, gap or slip that is not seen to be mended.

    `state` is `remaining` if the line is still wrong, and `undecided` if it says something else.
    """

    id: str
    kind: str
    origin: Origin
    state: str
    reason: str

    def as_dict(self) -> dict[str, Any]:
        place = {"file": self.origin.file, "line": self.origin.line}
        said = {"state": self.state, "reason": self.reason}
        return {"id": self.id, "kind": self.kind} | place | said


@cache
def claims_by_error() -> dict[str, list[Claim]]:
    """The claims in which each known error shows, by the ID of the one that causes it."""
    groups = defaultdict(list)
    for claim in load_claims():
        if claim.erratum:
            groups[claim.erratum.cause or claim.id].append(claim)
    return dict(groups)


def line_hashes(piece: Piece, place: Place, reader: Reader) -> list[str]:
    """Of what a piece says, and then of what no claim reads in it, if one reads any of it."""
    meaning = formula_hash(piece.tokens, place) if piece.formula else piece.key
    return [meaning, *unread_hashes(piece, reader)[:1]]


def is_touched(cause: str, reader: Reader) -> bool:
    """Whether a line that our correction of this error changes differs from the original."""
    return any(
        (piece := reader.locator.successor(index)) is None
        or piece.key != reader.pins.piece_keys[index]
        for index, *_ in reader.pins.corrected_lines.get(cause, ())
    )


def unmended_lines(cause: str, reader: Reader) -> Iterator[OpenLine]:
    """Those that our correction changes. What a claim reads in them is left to that claim."""
    for index, original, corrected in reader.pins.corrected_lines.get(cause, ()):
        piece = reader.locator.successor(index)
        hashes = line_hashes(piece, reader.places[cause], reader) if piece else [""]
        if not {*hashes} & {*corrected}:
            origin = piece.tokens[0].origin if piece else reader.origin_near(index)
            if hashes[0] == original:
                yield OpenLine(cause, "erratum", origin, REMAINING, "this line is not mended yet")
            else:
                reason = "this line is gone, or is neither the original nor our correction"
                yield OpenLine(cause, "erratum", origin, UNDECIDED, reason)


def open_findings(reader: Reader, errata: Mapping[str, str]) -> Iterator[OpenLine]:
    """Where each gap and slip still stands. Mending the erratum that computes a gap closes it."""
    from .patch.slips import SlipFinder, load_slips
    from .patch.splices import Splicer

    assert reader.manuscript is not None
    finder = SlipFinder(reader.manuscript, Splicer(reader.manuscript))
    for finding in load_findings():
        slips = load_slips().get(finding.id, ())
        is_closed = errata.get(finding.erratum) == MENDED
        for number, slip in enumerate(slips):
            if is_closed and not slip.say:  # a line with a remark of its own follows from the gap
                continue
            pinned = reader.pins.gaps.get(finding.id, {}).get(str(number), ())
            reason = slip.say or _said(finding)
            for origin in finder.every_origin(slip) or _unchanged(pinned, reader):
                yield OpenLine(finding.id, finding.kind, origin, REMAINING, reason)


def _unchanged(pinned: Iterable[tuple[int, str]], reader: Reader) -> list[Origin]:
    """Of the units of a gap that say what they did, however they are spelled."""
    units = ((reader.locator.counterpart(index), meaning) for index, meaning in pinned)
    return [unit.origin for unit, said in units if unit and meaning_of(unit, IN_A_GAP) == said]


def _said(finding: Finding) -> str:
    edit = f"for {finding.wrong} read {finding.read}" if finding.wrong else finding.note
    return f"{finding.location}: {edit}"


def named(ids: Iterable[str]) -> list[str]:
    """The errors and findings with these IDs. A gap takes along the erratum that computes it."""
    known = {claim.id: [cause] for cause, claims in claims_by_error().items() for claim in claims}
    ids = list(ids)
    for finding in load_findings() if ids else ():
        known[finding.id] = [finding.id, *filter(None, [finding.erratum])]
    return [name for key in ids for name in known[choose("erratum, gap or slip", key, known)]]


def accepted_names(review: Review, reader: Reader) -> tuple[str, ...]:
    """The errors and findings that were accepted by their IDs, and stand as they did then."""
    names = (key for key in review.claims if key in claims_by_error() or key.startswith(KINDS))
    return tuple(name for name in names if review.covers(name, state_hash(name, reader)))


def state_hash(name: str, reader: Reader) -> str:
    """Of all the words and mathematics that an error or a gap rests on, as they stand now."""
    pins, locator = reader.pins, reader.locator
    groups = [reader.pinned_units(claim.id) for claim in claims_by_error().get(name, ())]
    groups += ([index for index, _ in line] for line in pins.gaps.get(name, {}).values())
    units = (locator.counterpart(index) for group in groups for index in group)
    pieces = (locator.successor(index) for index, *_ in pins.corrected_lines.get(name, ()))
    keys = [unit.key + unit.fingerprint if unit else "" for unit in units]
    return digest(" ".join((name, *keys, *(piece.key if piece else "" for piece in pieces))))
