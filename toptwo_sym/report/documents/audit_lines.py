"""An audit as text: `file:line: verdict: …`, as editors and CI expect, and then a summary."""

from collections import Counter
from collections.abc import Iterator

from ...checker.claims.verdicts import Verdict
from ...manuscript import Audit, Change
from .revision import SOURCES
from .terminal import witness_line

_REWORDED = " (its words have changed, and were not read)"
_MAX_NAMED = 3  # claims on the line of a change


def audit_lines(audit: Audit) -> Iterator[str]:
    for verdict in audit.verification.verdicts:
        reading = audit.readings[verdict.claim.id]
        caveat = _REWORDED if reading.reworded and verdict.verdict != "undecided" else ""
        yield f"{reading.origin}: {verdict.verdict}: {verdict.claim.id}: {_detail(verdict)}{caveat}"
    for line in dict.fromkeys(audit.open_lines):
        yield f"{line.origin}: {line.kind}: {line.id}: {line.reason}"
    for change in audit.not_checked:
        yield f"{change.origin}: unreviewed: {change.reason}{_bearing(change)}"
    if audit.verification.verdicts or audit.open_lines or audit.not_checked:
        yield ""
    yield from _summary(audit)
    yield from audit.verification.cautions


def _bearing(change: Change) -> str:
    named, others = change.claims[:_MAX_NAMED], change.claims[_MAX_NAMED:]
    more = f" and {len(others)} more" if others else ""
    return f" (bears on {', '.join(named)}{more})" if named else ""


def _detail(verdict: Verdict) -> str:
    is_mended = verdict.holds and verdict.claim.erratum  # its title would state the error
    parts = [
        f"{verdict.claim.location}, as corrected" if is_mended else verdict.claim.title,
        verdict.reason or (witness_line(verdict) if verdict.witness else ""),
    ]
    if verdict.holds and verdict.claim.id.startswith("new/"):
        parts += [f"not examined: {passed_over}" for passed_over in verdict.unexamined]
    if verdict.erratum and (erratum := verdict.claim.erratum):
        parts.append(f"for {erratum.wrong} read {erratum.read}" if erratum.read else "")
        parts.append(f"the same error as {erratum.cause}" if erratum.cause else "")
    return " ".join("; ".join(filter(None, parts)).split())


def _summary(audit: Audit) -> Iterator[str]:
    def listed(heading: str, ids: list[str]) -> str:
        return f"{heading}: {len(ids)} ({', '.join(ids)})" if ids else f"{heading}: 0"

    def errata(state: str) -> list[str]:
        return [lead for lead, it in audit.errata.items() if it == state]

    yield listed("Errata mended", audit.mended)
    yield listed("Errata still there", errata("remaining"))
    if errata("skipped"):
        yield f"Errata in unchanged passages, not judged again: {len(errata('skipped'))}"
    if errata("undecided"):
        yield listed("Errata changed or gone, but not seen to be mended", errata("undecided"))
    if errata("accepted"):
        yield listed("Errata accepted, but not seen to be mended", errata("accepted"))
    yield listed("New errors", [it.lead.claim.id for it in audit.new_errors])
    if audit.sought_findings:
        yield listed("Gaps still open", audit.still_there("gap"))
        yield f"Slips still there: {len(audit.still_there('slip'))}"
    if audit.still_there("gap") or errata("undecided"):
        yield "Once you have settled a gap or an erratum in your own way, give --accept-id ID."
    counts = audit.verification.counts
    sources = Counter(it.source for it in audit.readings.values())
    judged, unreviewed, accepted = audit.change_counts.values()
    needs = "needs" if unreviewed == 1 else "need"
    yield f"Changes: {judged} judged, {unreviewed} {needs} a person, {accepted} accepted"
    yield f"Not checked: {', '.join(_unchecked(audit))}"
    yield (
        f"{_many(len(audit.readings), 'claim')}: "
        + ", ".join(f"{count} {name}" for name, count in counts.items())
        + "; "
        + ", ".join(f"{sources[it]} {it}" for it in SOURCES if sources[it] or it != "patched")
    )


def _unchecked(audit: Audit) -> Iterator[str]:
    yield _many(audit.verification.counts["undecided"], "undecided claim")
    yield _many(len(audit.not_checked), "unreviewed change")
    if audit.withheld:
        yield f"{_many(len(audit.withheld), 'claim')} withheld until an edit is accepted"
    if audit.set_aside:
        yield f"{_many(len(audit.set_aside), 'claim')} set aside in changed passages"
    if audit.skipped:
        yield f"{_many(len(audit.skipped), 'unchanged claim')} and the gaps and slips (--changed)"
    yield "and never the arguments of proofs, the title, links, verbatim text or pictures"


def _many(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
