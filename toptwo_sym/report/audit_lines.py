"""An audit as text: `file:line: verdict: …`, as editors and CI expect, and then a summary."""

from collections import Counter
from collections.abc import Iterator

from ..manuscript import Audit
from ..verify.verdicts import Verdict
from .terminal import witness_line


def audit_lines(audit: Audit) -> Iterator[str]:
    for verdict in audit.verification.verdicts:
        origin = audit.readings[verdict.claim.id].origin
        yield f"{origin}: {verdict.verdict}: {verdict.claim.id}: {_detail(verdict)}"
    for note in audit.not_checked:
        yield f"{note.origin}: not checked: {note.reason}"
    if audit.verification.verdicts or audit.not_checked:
        yield ""
    yield from _summary(audit)
    yield from audit.verification.cautions


def _detail(verdict: Verdict) -> str:
    parts = [
        verdict.claim.title,
        verdict.reason or (witness_line(verdict) if verdict.witness else ""),
    ]
    if verdict.erratum and (erratum := verdict.claim.erratum):
        parts.append(f"for {erratum.wrong} read {erratum.read}" if erratum.read else "")
        parts.append(f"the same error as {erratum.cause}" if erratum.cause else "")
    return " ".join("; ".join(filter(None, parts)).split())


def _summary(audit: Audit) -> Iterator[str]:
    def listed(heading: str, ids: list[str]) -> str:
        return f"{heading}: {len(ids)}" + f" ({', '.join(ids)})" * bool(ids)

    def errata(state: str) -> list[str]:
        return [lead for lead, it in audit.errata.items() if it == state]

    yield listed("Errata mended", audit.mended)
    yield listed("Errata still there", errata("remaining"))
    if errata("skipped"):
        yield f"Errata in unchanged passages, not judged again: {len(errata('skipped'))}"
    if errata("undecided"):
        yield listed("Errata changed or gone, but not seen to be mended", errata("undecided"))
    yield listed("New errors", [it.lead.claim.id for it in audit.new_errors])
    counts = audit.verification.counts
    sources = Counter(it.source for it in audit.readings.values())
    yield (
        f"Not checked: {_many(counts['undecided'], 'undecided claim')}, "
        f"{_many(len(audit.not_checked), 'new or changed display')}"
        + f", {_many(len(audit.skipped), 'unchanged claim')} (--changed)"
        * bool(audit.skipped)
    )
    yield (
        f"{_many(len(audit.readings), 'claim')}: "
        + ", ".join(f"{count} {name}" for name, count in counts.items())
        + "; "
        + ", ".join(f"{sources[it]} {it}" for it in ("read", "unchanged", "changed", "missing"))
    )


def _many(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
