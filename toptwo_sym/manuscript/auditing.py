"""Judges a manuscript: each claim as it stands there, and every change to its mathematics."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from ..checker.claims.files import Claim
from ..checker.claims.verdicts import Error, Verdict, Verification
from ..checker.running.pool import Progress
from ..checker.running.runner import judge_claims
from ..checker.syntax.latex.tokens import Origin
from ..errors import InputError
from ..verify.paper_claims import load_claims
from .changes.assessment import ACCEPTED, STATUSES, UNREVIEWED, Assessment, Assessor, Change
from .changes.differences import Difference, differences, with_accepted
from .changes.review_roots import find_review
from .changes.reviews import Review
from .inventory.units import Formula
from .locating.reading import Reader, Reading, reader_of
from .new_statements.examination import Examination, Judge, examine
from .source.document import FileName, read_manuscript

_MAX_ACCEPTANCES = 3  # accepting a change can show that a neighbouring piece has moved


@dataclass(frozen=True)
class Audit:
    """`readings` has the source and origin of every verdict, by its claim's ID.

    `skipped` are the claims that stand as we transcribed them, if only changes were judged.
    `set_aside` are those that have no verdict since their passage was changed and accepted, and
    `withheld` those that hold in a formula whose unread part has changed. `prose` counts the
    sentences that differ but were not examined.

    Args:
        verification: the verdicts.
        readings: the source and origin of every verdict.
        changes: what differs from the version that we transcribed.
        skipped: the claims that were not judged, since they have not changed.
        set_aside: the IDs of the claims whose passage was changed and accepted.
        withheld: the IDs of those whose formula has changed in an unread part.
        prose: how many changed sentences were not examined.
    """

    verification: Verification
    readings: dict[str, Reading]
    changes: tuple[Change, ...] = ()
    skipped: tuple[Claim, ...] = ()
    set_aside: tuple[str, ...] = ()
    withheld: tuple[str, ...] = ()
    prose: int = 0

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

        An error may show in several claims. It has the first of these states that any of them has:
        `remaining`, `skipped`, `undecided`, `accepted`, `mended`.
        """
        by_claim = {verdict.claim.id: _state(verdict) for verdict in self.verification.verdicts}
        by_claim |= {claim.id: "skipped" for claim in self.skipped}
        by_claim |= dict.fromkeys(self.withheld, "undecided")
        by_claim |= dict.fromkeys(self.set_aside, "accepted")
        states: dict[str, set[str]] = {}
        for claim in load_claims():
            if claim.erratum and claim.id in by_claim:
                states.setdefault(claim.erratum.cause or claim.id, set()).add(by_claim[claim.id])
        order = ("remaining", "skipped", "undecided", "accepted", "mended")
        return {cause: min(found, key=order.index) for cause, found in states.items()}

    @property
    def mended(self) -> list[str]:
        return [cause for cause, state in self.errata.items() if state == "mended"]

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
        }


def _state(verdict: Verdict) -> str:
    if verdict.holds:
        return "mended"
    return "remaining" if verdict.verdict == "refuted" and verdict.claim.erratum else "undecided"


def audit(
    path: FileName | Sequence[FileName],
    pattern: str | None = None,
    *,
    changed: bool = False,
    accept: bool = False,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
) -> Audit:
    """Judge the claims that match `pattern` as the LaTeX source has them.

    `path` is the root file, or a list of them. With `changed`, only what differs from the version
    that we transcribed is judged, and without the second opinion of the Monte Carlo route. Without
    a pattern, every change is judged or listed. `accept` records those that need a person as
    reviewed, in a file beside the first root, from which later audits start.

    Args:
        path: the main LaTeX file, or a list of it and its supplements.
        pattern: part of a claim's ID, a glob or a label. By default all claims are taken.
        changed: whether to judge only what has changed.
        accept: whether to record the unreviewed changes as reviewed.
        thorough: whether to simulate much more.
        progress: called as `progress(done, total)` while the work goes on.
        budget: the seconds of CPU time after which a claim is undecided.
    """
    if accept and pattern is not None:
        raise InputError("accept needs the whole manuscript; leave out the pattern")
    record, roots, review = find_review(path)
    reader = reader_of(read_manuscript(roots))
    judge = partial(judge_claims, thorough=thorough, budget=budget, simulate=False)
    auditor = _Auditor(reader, pattern, changed, judge)
    auditor.judge_claims(partial(judge, progress=progress, simulate=not changed))
    if accept:
        for _ in range(_MAX_ACCEPTANCES):
            review, former = review.followed_by(auditor.accepted(review)), review
            if review == former:
                break
        review.save(record)
    return auditor.result(review)


class _Auditor:
    """Judges once, and says what that amounts to under any review."""

    def __init__(self, reader: Reader, pattern: str | None, changed: bool, judge: Judge) -> None:
        self.reader, self.judge, self.is_whole = reader, judge, pattern is None
        self.claims = {claim.id: claim for claim in load_claims(None, pattern)}
        touched = (
            claim for claim in self.claims.values() if not (changed and reader.is_untouched(claim))
        )
        found = {claim.id: reader.read(claim) for claim in touched}
        self.readings = {
            key: reading for key, reading in found.items() if reading.differs or not changed
        }
        self.verdicts: dict[str, Verdict] = {}
        self.assessor = Assessor(reader, self.readings, self.verdicts, cache(self._examine))

    def judge_claims(self, judge: Callable[[Sequence[Claim]], Verification]) -> None:
        legible = [reading.claim for reading in self.readings.values() if not reading.reason]
        verdicts = {verdict.claim.id: verdict for verdict in judge(legible).verdicts}
        for key, reading in self.readings.items():
            verdict = verdicts.get(key) or Verdict(
                reading.claim, "undecided", reason=reading.reason
            )
            if reading.differs and verdict.erratum:
                verdict = _old_or_new(verdict, self.claims[key], self.judge)
            self.verdicts[key] = verdict

    def _examine(self, formula: Formula, unit: int) -> Examination:
        return examine(formula, unit, self.reader.locator.units, self.judge)

    def _needing_review(self) -> dict[str, str]:
        """The claims that only a person can settle, each with the state of its passage.

        They are those that a change left undecided, and errata in prose that was reworded.
        """
        undecided = (
            key
            for key, verdict in self.verdicts.items()
            if verdict.verdict == "undecided"
            and not verdict.interrupted
            and self.readings[key].differs
        )
        errata = (claim for claim in self.claims.values() if claim.erratum)
        reworded = (claim.id for claim in errata if self.reader.is_reworded_prose(claim))
        return {key: self.reader.passage_hash(key) for key in (*undecided, *reworded)}

    def accepted(self, review: Review) -> Review:
        entries = review.entries(self.reader.pins)
        comparison = differences(self.reader, entries)
        acceptable = [
            difference for difference in comparison.differences if self._is_acceptable(difference)
        ]
        rearranged = {
            rearrangement.key: rearrangement.description
            for rearrangement in comparison.rearrangements
        }
        return Review.of(with_accepted(entries, acceptable), rearranged, self._needing_review())

    def _is_acceptable(self, difference: Difference) -> bool:
        assessment = self.assessor.assess(difference)
        return assessment.change.status == UNREVIEWED and not assessment.is_refuted

    def _changes(self, review: Review) -> tuple[list[Assessment], int]:
        if not self.is_whole:
            return [], 0
        comparison = differences(self.reader, review.entries(self.reader.pins))
        others = [Change(origin, ACCEPTED, note) for origin, note in comparison.accepted]
        for key, origin, description in comparison.rearrangements:
            status = ACCEPTED if key in review.rearranged else UNREVIEWED
            others.append(Change(origin, status, description))
        found = [*map(self.assessor.assess, comparison.differences), *map(Assessment, others)]
        found.sort(
            key=lambda assessment: (assessment.change.origin.file, assessment.change.origin.start)
        )
        return found, 0

    def result(self, review: Review) -> Audit:
        assessments, prose = self._changes(review)
        reviewed = [pair for pair in self._needing_review().items() if review.covers(*pair)]
        set_aside = tuple(key for key in self.claims if key in dict(reviewed))
        withheld = tuple({key: None for assessment in assessments for key in assessment.withheld})
        readings = {
            key: reading
            for key, reading in self.readings.items()
            if key not in (*set_aside, *withheld)
        }
        verdicts = dict(self.verdicts)
        for verdict, origin in _named(
            [new for assessment in assessments for new in assessment.new_verdicts]
        ):
            verdicts[verdict.claim.id] = verdict
            readings[verdict.claim.id] = Reading(verdict.claim, "read", origin, differs=True)
        start = self.reader.start
        placed = tuple(
            _with_file(verdicts[key], reading.origin, start) for key, reading in readings.items()
        )
        unjudged = (claim for key, claim in self.claims.items() if key not in self.readings)
        skipped = tuple(claim for claim in unjudged if claim.id not in set_aside)
        changes = tuple(assessment.change for assessment in assessments)
        return Audit(Verification(placed), readings, changes, skipped, set_aside, withheld, prose)


def _with_file(verdict: Verdict, origin: Origin, main: Origin) -> Verdict:
    """A line number means nothing without its file, unless that is the main one."""
    if origin.file == main.file:
        return verdict
    location = f"{verdict.claim.location} in {origin.file}"
    return replace(verdict, claim=replace(verdict.claim, location=location))


def _old_or_new(verdict: Verdict, transcribed: Claim, judge: Judge) -> Verdict:
    """A rewritten formula has our erratum still if it fails with the same two values."""
    [before] = judge([replace(transcribed, erratum=None)]).verdicts
    old, new = before.witness, verdict.witness
    if old and new and (old.printed, old.true) == (new.printed, new.true):
        return verdict
    return replace(verdict, claim=replace(verdict.claim, erratum=None), erratum=None)


def _named(new: list[tuple[Verdict, Origin]]) -> list[tuple[Verdict, Origin]]:
    """The verdicts on new statements, with IDs after their lines."""
    counts, named = Counter[int](), []
    for verdict, origin in new:
        line = origin.line
        counts[line] += 1
        name = f"new/{line}" if counts[line] == 1 else f"new/{line}.{counts[line]}"
        claim = replace(verdict.claim, id=name, line=line, location=f"line {line}")
        named.append((replace(verdict, claim=claim), origin))
    return named
