"""Judges a manuscript: each claim as it stands there, and the displays that are new."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..formula.tex.tokens import Origin
from ..verify.loading import Claim, load_claims
from ..verify.pool import Progress
from ..verify.runner import judge_claims
from ..verify.verdicts import Error, Verdict, Verification
from .novelties import Note, Novelty, novelties_of
from .reading import Reading, read_and_locate

Judge = Callable[[Sequence[Claim]], Verification]

_READINGS: dict[str, dict[str, Any]] = {
    "for every ρ": {},
    "under independence": {"rho": "iid"},
    "for ρ₀ = 0": {"rho0": 0},
}


@dataclass(frozen=True)
class Audit:
    """`readings` has the source and origin of every verdict, by its claim's ID.

    `skipped` are the claims that stand as we transcribed them, if only changes were judged.
    """

    verification: Verification
    readings: dict[str, Reading]
    not_checked: tuple[Note, ...] = ()
    skipped: tuple[Claim, ...] = ()

    @property
    def errata(self) -> dict[str, str]:
        """Each known error by its lead: `mended`, `remaining`, `skipped` or `undecided`."""
        states: dict[str, set[str]] = {}
        verdicts = {it.claim.id: it for it in self.verification.verdicts}
        skipped = {it.id for it in self.skipped}
        for claim in load_claims():
            if claim.erratum and (claim.id in verdicts or claim.id in skipped):
                state = _state(verdicts[claim.id]) if claim.id in verdicts else "skipped"
                states.setdefault(claim.erratum.cause or claim.id, set()).add(state)
        order = ("remaining", "skipped", "undecided", "mended")
        return {lead: min(found, key=order.index) for lead, found in states.items()}

    @property
    def mended(self) -> list[str]:
        return [lead for lead, state in self.errata.items() if state == "mended"]

    @property
    def remaining(self) -> list[Error]:
        return [it for it in self.verification.errors if any(v.claim.erratum for v in it.verdicts)]

    @property
    def new_errors(self) -> list[Error]:
        """Claims that fail through one changed definition are one error."""
        groups: dict[Any, list[Verdict]] = {}
        for verdict in self.verification.verdicts:
            if verdict.verdict == "refuted" and not verdict.claim.erratum:
                groups.setdefault(self.readings[verdict.claim.id].origin, []).append(verdict)
        return [Error(tuple(it)) for it in groups.values()]

    def as_dict(self) -> dict[str, Any]:
        content = self.verification.as_dict()
        for claim in content["claims"]:
            reading = self.readings[claim["id"]]
            claim |= {"source": reading.source, "file": reading.origin.file}
        return content | {
            "errata": self.errata,
            "new_errors": [it.as_dict() for it in self.new_errors],
            "not_checked": [
                {"file": it.origin.file, "line": it.origin.line, "reason": it.reason}
                for it in self.not_checked
            ],
            "skipped": [it.id for it in self.skipped],
        }


def _state(verdict: Verdict) -> str:
    if verdict.holds:
        return "mended"
    return "remaining" if verdict.verdict == "refuted" and verdict.claim.erratum else "undecided"


def audit(
    path: str | Path,
    pattern: str | None = None,
    *,
    changed: bool = False,
    thorough: bool = False,
    progress: Progress | None = None,
    budget: float | None = None,
) -> Audit:
    """Judge the claims that match `pattern` as the LaTeX file `path` has them.

    With `changed`, only what differs from the version that we transcribed is judged, and without
    the second opinion of the Monte Carlo route. Without a pattern, new displays are judged too.
    """
    reader = read_and_locate(path)
    claims = load_claims(None, pattern)
    found = {it.id: reader.read(it) for it in claims if not (changed and reader.is_untouched(it))}
    readings = {key: it for key, it in found.items() if it.differs or not changed}
    judge = partial(judge_claims, thorough=thorough, budget=budget, simulate=False)
    legible = [it.claim for it in readings.values() if not it.reason]
    verdicts = {
        it.claim.id: it for it in judge(legible, progress=progress, simulate=not changed).verdicts
    }
    for claim in (it for it in claims if it.id in readings):
        reading = readings[claim.id]
        if reading.reason:
            verdicts[claim.id] = Verdict(reading.claim, "undecided", reason=reading.reason)
        elif reading.differs and verdicts[claim.id].erratum:
            verdicts[claim.id] = _old_or_new(verdicts[claim.id], claim, judge)
    novelties, notes = novelties_of(reader) if pattern is None else ([], [])
    for claim, novelty in zip(_named(novelties), novelties, strict=True):
        verdicts[claim.id] = verdict = _best_reading(claim, novelty.doubt, judge)
        readings[claim.id] = Reading(verdict.claim, "read", novelty.origin, differs=True)
    skipped = tuple(it for it in claims if it.id not in readings)
    placed = (_with_file(verdicts[key], it.origin, reader.start) for key, it in readings.items())
    return Audit(Verification(tuple(placed)), readings, (*notes,), skipped)


def _with_file(verdict: Verdict, origin: Origin, main: Origin) -> Verdict:
    """A line number means nothing without its file, unless that is the main one."""
    if origin.file == main.file:
        return verdict
    location = f"{verdict.claim.location} in {origin.file}"
    return replace(verdict, claim=replace(verdict.claim, location=location))


def _old_or_new(verdict: Verdict, transcribed: Claim, judge: Judge) -> Verdict:
    """A rewritten formula has our erratum still if it fails at the same point by the same value."""
    [before] = judge([replace(transcribed, erratum=None)]).verdicts
    if before.witness == verdict.witness:
        return verdict
    return replace(verdict, claim=replace(verdict.claim, erratum=None), erratum=None)


def _named(novelties: list[Novelty]) -> list[Claim]:
    counts, claims = Counter[int](), []
    for claim, (_, line, *_), _ in novelties:
        counts[line] += 1
        name = f"new/{line}" + f".{counts[line]}" * (counts[line] > 1)
        claims.append(replace(claim, id=name, line=line, location=f"line {line}"))
    return claims


def _best_reading(claim: Claim, doubt: str, judge: Judge) -> Verdict:
    """A display does not say for which ρ it is meant, so it is refuted only if every reading is."""
    readings = {"as its context has it": {}} if "rho0" in claim.where else _READINGS
    failures: list[Verdict] = []
    for words, where in readings.items():
        title = f"{claim.title}, {words}" + ", not for every ρ" * bool(failures)
        [verdict] = judge([replace(claim, where=claim.where | where, title=title)]).verdicts
        if verdict.verdict != "refuted" and (verdict.holds or len(failures) < 2):
            return verdict
        failures.append(verdict)
    if doubt:
        return Verdict(claim, "undecided", reason=f"it fails on the default domain, but {doubt}")
    title = f"{claim.title}, tried {', '.join(readings)}"
    return replace(failures[0], claim=replace(failures[0].claim, title=title))
