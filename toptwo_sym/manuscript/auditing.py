"""Judges a manuscript: each claim as it stands there, and every change to it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from ..checker.claims.files import Claim
from ..checker.claims.verdicts import Verdict, Verification
from ..checker.running.pool import Progress
from ..checker.running.runner import judge_claims
from ..checker.syntax.latex.tokens import Origin
from ..errors import InputError
from ..verify.paper_claims import load_claims
from . import errata
from .changes.assessment import ACCEPTED, UNREVIEWED, Assessment, Assessor, Change
from .changes.differences import Difference, differences, with_accepted
from .changes.review_roots import find_review
from .changes.reviews import Review
from .changes.vouching import doubts
from .inventory.units import Formula
from .locating.reading import Reader, Reading, reader_of
from .new_statements.examination import Examination, Judge, examine
from .outcome import Audit
from .source.document import FileName, read_manuscript

_MAX_ACCEPTANCES = 3  # accepting a change can show that a neighbouring piece has moved


def audit(
    path: FileName | Sequence[FileName],
    pattern: str | None = None,
    *,
    changed: bool = False,
    accept: bool = False,
    accept_ids: Sequence[str] = (),
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
) -> Audit:
    """Judge the claims that match `pattern` as the LaTeX source has them.

    Without a pattern, every change is judged or listed. What is accepted is recorded in a file
    beside the first root, from which later audits start.

    Args:
        path: the main LaTeX file, or a list of it and its supplements.
        pattern: part of a claim's ID, a glob or a label. By default all claims are taken.
        changed: whether to judge only what has changed, and without the Monte Carlo route.
        accept: whether to record the unreviewed changes as reviewed.
        accept_ids: errata, gaps and slips to record as settled, though not seen to be mended.
        thorough: whether to simulate much more.
        progress: called as `progress(done, total)` while the work goes on.
        budget: the seconds of CPU time after which a claim is undecided.
    """
    if (accept or accept_ids) and pattern is not None:
        raise InputError("accept needs the whole manuscript; leave out the pattern")
    names = errata.named([accept_ids] if isinstance(accept_ids, str) else accept_ids)
    record = find_review(path)
    reader, review = reader_of(read_manuscript(record.roots)), record.review
    judge = partial(judge_claims, thorough=thorough, budget=budget, simulate=False)
    auditor = _Auditor(reader, pattern, changed, judge)
    auditor.judge_claims(partial(judge, progress=progress, simulate=not changed))
    if names:
        review = review.followed_by(auditor.accepted_by_name(review, names))
    for _ in range(_MAX_ACCEPTANCES if accept else 0):
        review, former = review.followed_by(auditor.accepted(review)), review
        if review == former:
            break
    if accept or names:
        record.save(review)
    return auditor.result(review)


class _Auditor:
    """Judges once, and says what that amounts to under any review."""

    def __init__(self, reader: Reader, pattern: str | None, changed: bool, judge: Judge) -> None:
        self.reader, self.judge, self.is_whole = reader, judge, pattern is None
        self.seeks_findings = self.is_whole and not changed
        self.claims = {claim.id: claim for claim in load_claims(None, pattern)}
        found = self._edited_readings() if changed else self.claims.keys()
        readings = {key: reader.read(claim) for key, claim in self.claims.items() if key in found}
        # A copy can tell only that its passage has changed, which is listed anyway.
        self.copies = [key for key, read in readings.items() if read.differs and _is_copy(read)]
        self.readings = {key: readings[key] for key in readings if key not in self.copies}
        self.verdicts: dict[str, Verdict] = {}
        self.doubts: dict[str, str] = {}
        self.assessor = Assessor(
            reader, self.readings, self.verdicts, self.doubts, cache(self._examine)
        )

    def _edited_readings(self) -> set[str]:
        """The claims that read otherwise, and all those of an error that an edit has touched."""
        reader = self.reader
        touched = (claim for claim in self.claims.values() if not reader.is_untouched(claim))
        found = {claim.id for claim in touched if reader.read(claim).differs}
        for cause, claims in errata.claims_by_error().items():
            ids = {claim.id for claim in claims}
            if ids & found or errata.is_touched(cause, reader):
                found |= ids
        return found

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
        self.doubts |= doubts(self.reader, self.claims, self.readings, self.verdicts)

    def _examine(self, formula: Formula, unit: int) -> Examination:
        return examine(formula, unit, self.reader.locator.units, self.judge)

    def _left_undecided(self) -> Iterator[str]:
        """The claims that a change has left undecided."""
        for key, verdict in self.verdicts.items():
            is_undecided = verdict.verdict == "undecided" and not verdict.interrupted
            if is_undecided and self.readings[key].differs:
                yield key

    def accepted(self, review: Review) -> Review:
        """All that awaits review, but for the errata, which take their IDs."""
        entries = review.entries(self.reader.pins)
        comparison = differences(self.reader, entries)
        acceptable = [*filter(self._is_acceptable, comparison.differences)]
        rearranged = {key: description for key, _, description in comparison.rearrangements}
        waiting = (*self._left_undecided(), *self.doubts)
        claims = {
            key: self.reader.passage_hash(key) for key in waiting if not self.claims[key].erratum
        }
        return Review.of(with_accepted(entries, acceptable), rearranged, claims)

    def _is_acceptable(self, difference: Difference) -> bool:
        assessment = self.assessor.assess(difference)
        return assessment.change.status == UNREVIEWED and not assessment.is_refuted

    def accepted_by_name(self, review: Review, names: Sequence[str]) -> Review:
        for claim in (claim for name in names for claim in errata.claims_by_error().get(name, ())):
            place, verdict = self.reader.places[claim.id], self.verdicts.get(claim.id)
            is_refuted = verdict is None or verdict.verdict == "refuted"
            if is_refuted and place.is_read and not place.in_part:
                raise InputError(
                    f"the formula of {claim.id} is refuted as it stands; mend it first"
                )
        states = {name: errata.state_hash(name, self.reader) for name in names}
        return Review.of(review.entries(self.reader.pins), {}, states)

    def _changes(self, review: Review) -> list[Assessment]:
        """The mathematics first, and then the sentences."""
        if not self.is_whole:
            return []
        comparison = differences(self.reader, review.entries(self.reader.pins))
        others = [Change(origin, ACCEPTED, note) for origin, note in comparison.accepted]
        for key, origin, description in comparison.rearrangements:
            status = ACCEPTED if key in review.rearranged else UNREVIEWED
            others.append(Change(origin, status, description))
        found = [
            (change.is_prose, self.assessor.assess(change)) for change in comparison.differences
        ]
        found += [(False, Assessment(change)) for change in others]
        found.sort(
            key=lambda pair: (pair[0], pair[1].change.origin.file, pair[1].change.origin.start)
        )
        return [assessment for _, assessment in found]

    def _set_aside(self, review: Review, named: Sequence[str]) -> tuple[str, ...]:
        """Review files of format 1 also name reworded errata by the state of their passage."""
        with_erratum = (claim for claim in self.claims.values() if claim.erratum)
        reworded = (claim.id for claim in with_erratum if self.reader.is_reworded_prose(claim))
        candidates = (*self._left_undecided(), *self.doubts, *reworded)
        found = {key for key in candidates if review.covers(key, self.reader.passage_hash(key))}
        for claim in (claim for name in named for claim in errata.claims_by_error().get(name, ())):
            verdict = self.verdicts.get(claim.id)
            if not (verdict and verdict.holds) or claim.id in self.doubts:
                found.add(claim.id)
        return tuple(key for key in self.claims if key in found or key in self.copies)

    def _unmended_lines(self, named: Sequence[str]) -> Iterator[errata.OpenLine]:
        """Of the errors that an edit has touched. The others show in their refuted claims."""
        for cause, claims in errata.claims_by_error().items():
            readings = [self.readings[claim.id] for claim in claims if claim.id in self.readings]
            is_edited = any(reading.differs and reading.source != "missing" for reading in readings)
            if is_edited and cause not in named:
                yield from errata.unmended_lines(cause, self.reader)

    def result(self, review: Review) -> Audit:
        assessments, named = self._changes(review), errata.accepted_names(review, self.reader)
        set_aside = self._set_aside(review, named)
        awaiting = (*self.doubts, *(key for found in assessments for key in found.withheld))
        withheld = tuple({key: None for key in awaiting if key not in set_aside})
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
        result = Audit(
            Verification(placed),
            readings,
            tuple(assessment.change for assessment in assessments),
            tuple(claim for claim in unjudged if claim.id not in set_aside),
            set_aside,
            withheld,
            open_lines=tuple(self._unmended_lines(named)),
            accepted=named,
        )
        if not self.seeks_findings:
            return result
        found = errata.open_findings(self.reader, result.errata)
        lines = (*result.open_lines, *(line for line in found if line.id not in named))
        return replace(result, open_lines=lines, sought_findings=True)


def _is_copy(reading: Reading) -> bool:
    return reading.claim.standing == "copy"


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
