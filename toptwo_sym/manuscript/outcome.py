"""What an audit returns."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from ..checker.claims.files import Claim
from ..checker.claims.verdicts import Error, Verdict, Verification
from ..checker.syntax.latex.tokens import Origin
from .changes.assessment import STATUSES, UNREVIEWED, Change
from .errata import (
    ACCEPTED,
    MENDED,
    REMAINING,
    SKIPPED,
    STATES,
    UNDECIDED,
    OpenLine,
    claims_by_error,
)
from .locating.reading import Reading


@dataclass(frozen=True)
class Audit:
    """The verdicts on a manuscript, its changes, and what is still open.

    Args:
        verification: the verdicts.
        readings: the source and origin of every verdict, by its claim's ID.
        changes: what differs from the version that we transcribed.
        skipped: the claims that were not judged, since they have not changed.
        set_aside: the IDs of the claims that have no verdict since their passage was accepted, or
            since they are mere copies of a passage that has changed.
        withheld: the IDs of those that hold, but do not vouch for an edit that awaits review.
        prose: always 0, since every changed sentence is among the changes.
        open_lines: the lines of errata, gaps and slips that are not seen to be mended.
        accepted: the errata, gaps and slips that were accepted by their IDs.
        sought_findings: whether gaps and slips were looked for, as in a whole audit.
    """

    verification: Verification
    readings: dict[str, Reading]
    changes: tuple[Change, ...] = ()
    skipped: tuple[Claim, ...] = ()
    set_aside: tuple[str, ...] = ()
    withheld: tuple[str, ...] = ()
    prose: int = 0
    open_lines: tuple[OpenLine, ...] = ()
    accepted: tuple[str, ...] = ()
    sought_findings: bool = False

    @property
    def not_checked(self) -> tuple[Change, ...]:
        """The changes that need a person."""
        return tuple(change for change in self.changes if change.status == UNREVIEWED)

    @property
    def change_counts(self) -> dict[str, int]:
        counts = Counter(change.status for change in self.changes)
        return {status: counts[status] for status in STATUSES}

    @property
    def errata(self) -> dict[str, str]:
        """The state of each known error, by the ID of the claim that causes it.

        An error may show in several claims and lines. It has the first of these states that any of
        them has: `remaining`, `skipped`, `undecided`, `accepted`, `mended`.
        """
        by_claim = {verdict.claim.id: _state(verdict) for verdict in self.verification.verdicts}
        by_claim |= {claim.id: SKIPPED for claim in self.skipped}
        by_claim |= dict.fromkeys(self.withheld, UNDECIDED) | dict.fromkeys(
            self.set_aside, ACCEPTED
        )
        states = {}
        for cause, claims in claims_by_error().items():
            if found := [by_claim[claim.id] for claim in claims if claim.id in by_claim]:
                found += [line.state for line in self.open_lines if line.id == cause]
                found += [ACCEPTED] if cause in self.accepted else []
                states[cause] = min(found, key=STATES.index)
        return states

    def still_there(self, kind: str) -> list[str]:
        """The IDs of the open findings of a kind: `gap` or `slip`."""
        return list({line.id: None for line in self.open_lines if line.kind == kind})

    def status(self, strict: bool) -> int:
        """The exit status of `toptwo audit`: 1 if something is wrong, and 3 if it is open."""
        states = self.errata.values()
        if strict and (self.verification.errors or REMAINING in states):
            return 1
        is_open = (
            self.not_checked or self.withheld or self.still_there("gap") or UNDECIDED in states
        )
        return 3 if not self.verification.decided or (strict and is_open) else 0

    @property
    def mended(self) -> list[str]:
        return [cause for cause, state in self.errata.items() if state == MENDED]

    @property
    def remaining(self) -> list[Error]:
        return [
            error
            for error in self.verification.errors
            if any(v.claim.erratum for v in error.verdicts)
        ]

    @property
    def new_errors(self) -> list[Error]:
        """Claims that fail through one changed definition are one error."""
        groups: dict[Origin, list[Verdict]] = {}
        for verdict in self.verification.verdicts:
            if verdict.verdict == "refuted" and not verdict.claim.erratum:
                groups.setdefault(self.readings[verdict.claim.id].origin, []).append(verdict)
        return [Error(tuple(group)) for group in groups.values()]

    def as_dict(self) -> dict[str, Any]:
        content = self.verification.as_dict()
        for claim in content["claims"]:
            reading = self.readings[claim["id"]]
            claim |= {"source": reading.source, "file": reading.origin.file}
            claim["reworded"] = reading.reworded
        return content | {
            "errata": self.errata,
            "new_errors": [error.as_dict() for error in self.new_errors],
            "not_checked": [
                {"file": change.origin.file, "line": change.origin.line, "reason": change.reason}
                for change in self.not_checked
            ],
            "skipped": [claim.id for claim in self.skipped],
            "changes": [change.as_dict() for change in self.changes],
            "change_counts": self.change_counts,
            "set_aside": list(self.set_aside),
            "withheld": list(self.withheld),
            "unexamined_prose": self.prose,
            "open_lines": [line.as_dict() for line in self.open_lines],
            "accepted": list(self.accepted),
        }


def _state(verdict: Verdict) -> str:
    if verdict.holds:
        return MENDED
    return REMAINING if verdict.verdict == "refuted" and verdict.claim.erratum else UNDECIDED
