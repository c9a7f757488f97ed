"""What the audit of one version of the manuscript adds to a report."""

from collections import Counter
from typing import NamedTuple

from ...checker.claims.verdicts import Error
from ...manuscript import Audit
from ...manuscript.places import matched_claims
from ...verify import Verification, find_claim

SOURCES = {
    "read": "parsed from the manuscript, and judged as printed there",
    "unchanged": "not parsed, but the passage is the one that we transcribed",
    "patched": "not parsed, but the passage is equivalent to one that we propose",
    "changed": "not parsed, and different from what we transcribed",
    "missing": "not found in the manuscript",
}


class Listing(NamedTuple):
    title: str
    lines: list[str]


def listings(audit: Audit) -> list[Listing]:
    """The errata mended and still there, the new errors, and what was not checked."""

    def named(claim_id: str) -> str:
        reading = audit.readings.get(claim_id)
        claim = reading.claim if reading else find_claim(claim_id)
        heading = ": ".join(filter(None, (claim.location, claim.title)))
        return f"{reading.origin}, {heading}" if reading else heading

    def leads(errors: list[Error]) -> list[str]:
        return [named(it.lead.claim.id) for it in errors]

    def lines_of(kind: str) -> list[str]:
        lines = (line for line in audit.open_lines if line.kind == kind)
        return [f"{line.origin}, {line.id}: {line.reason}" for line in lines]

    undecided = (it for it in audit.verification.verdicts if it.verdict == "undecided")
    return [
        Listing("Errata mended", list(map(named, audit.mended))),
        Listing("Errata still there", leads(audit.remaining) + lines_of("erratum")),
        Listing("New errors", leads(audit.new_errors)),
        *([Listing("Gaps still open", lines_of("gap"))] if audit.sought_findings else []),
        Listing(
            "Not checked",
            [f"{named(it.claim.id)}: {it.reason}" for it in undecided]
            + [f"{it.origin}: {it.reason}" for it in audit.not_checked]
            + [f"{named(it)}: it holds, but an edit awaits review" for it in audit.withheld]
            + [f"{named(it)}: it is set aside in a changed passage" for it in audit.set_aside],
        ),
    ]


def matched_count(verification: Verification) -> int:
    return sum(it.claim.id in matched_claims() for it in verification.verdicts)


def trust(verification: Verification, audit: Audit | None) -> str:
    """How far the formulas under test are known to be those of the source."""
    total = len(verification.verdicts)
    if audit is None:
        matched = matched_count(verification)
        rest = f"; the other {total - matched} rest on the transcription" * (matched < total)
        return (
            f"The claims were transcribed by a language model. Of all {total}, {matched} were "
            f"matched against the paper’s LaTeX source by machine{rest}."
        )
    counts = Counter(it.source for it in audit.readings.values())
    parts = (f"{counts[name]} {meaning}" for name, meaning in SOURCES.items() if counts[name])
    return f"The {total} claims are: {'; '.join(parts)}."
