"""The page that an author can act on: each error once, the worst first, as "for … read …"."""

import re
from collections import Counter
from itertools import cycle
from typing import NamedTuple

from ...checker.claims.verdicts import Error
from ...errors import abridge
from ...verify import Verification
from ...verify.findings import Finding, load_findings
from .printed_places import printed_place, with_lines

# In the order in which they are shown: a title and a meaning for each kind of finding.
KINDS = {
    "result": ("Errors that change a result", "A stated formula, number or ranking is wrong."),
    "uncorrected": ("Refuted, with no correction", "We know no correction, nor what rests on it."),
    "undecided": ("Undecided", "These claims count neither as right nor as wrong."),
    "typo": ("Typos", "A line is wrong as printed, but the results stand."),
    "rounding": ("Rounding", "A printed decimal is off in its last digits."),
    "unprinted": ("Only our reading fails", "No statement fails as printed, so none counts."),
}
GAPS, SLIPS = "Gaps in proofs", "Slips that no formula can test"
BY_READING = (
    "Found by a language model’s reading, and not computed, except where a claim is named. "
    "None counts as an error."
)
_OTHER_STANDINGS = {
    "ours": "test our own results",
    "repeat": "repeat a test",
    "definition": "check only a definition",
    "reading": "test our own reading",
    "copy": "only detect a change",
}
_LONGEST = 90
_SCRIPT = re.compile(r"\^(?:(\([a-z]b\))|\(([^()]+)\)|(\w))|_(TT|max|[^\W_]\u0303?)(?![a-z])")

REMARKS = (
    "A limit of Example 4.12: it describes an estimator that knows ρ₀. In its model π̂(1) has a "
    "bias of order 1/r′, so for ρ₀ < 1, λ₁ > 0 and r′ = o(r) the premise of Corollary 4.10 fails, "
    "though the corollary stands. With r′ = r/2 the advantage of top-two in the shape's bias "
    "reverses for ρ₀ below 0.41; that in variance stays.",
    "An outside check: the disjoint scale variances in the authors' notebooks equal ours to 3e-15. "
    "Their sliding tables follow when s₁₁ to s₁₄ each lack one factor ϖ, which explains both wrong "
    "intervals of Remark 4.11. Their disjoint shape variances lack the bias correction, so Figure "
    "4.1, which we have not seen, would be up to about 10% too low if drawn from them.",
)
"""What else the authors should know, for a run over the whole paper."""


class Item(NamedTuple):
    """One error. `read` is empty where no correction is offered."""

    id: str
    place: str
    wrong: str
    read: str

    @property
    def instruction(self) -> str:
        return f"for {self.wrong} read {self.read}" if self.read else f"{self.wrong} is refuted"


class Observation(NamedTuple):
    """A gap or a slip, found by reading. `read` is empty where no short edit mends it."""

    id: str
    place: str
    wrong: str
    read: str
    note: str

    @classmethod
    def of(cls, finding: Finding) -> "Observation":
        place = with_lines(finding.location, finding.lines)
        return cls(finding.id, place, finding.wrong, finding.read, finding.note)

    @property
    def text(self) -> str:
        return f"for {self.wrong} read {self.read}. {self.note}".strip() if self.read else self.note


def observations(kind: str) -> list[Observation]:
    return [Observation.of(finding) for finding in load_findings() if finding.kind == kind]


class Part(NamedTuple):
    name: str
    title: str
    items: list[Item]


class Summary(NamedTuple):
    headline: str
    parts: list[Part]
    remarks: tuple[str, ...]

    @classmethod
    def of(cls, result: Verification, whole_paper: bool = False) -> "Summary":
        parts = (
            Part(name, title, [_item(it) for it in result.errors if it.kind == name])
            for name, (title, _) in KINDS.items()
        )
        return cls(headline(result), [it for it in parts if it.items], REMARKS * whole_paper)


def headline(result: Verification) -> str:
    """Counts printed statements and distinct errors, and says what else was run."""
    counts, errors = result.headline, [it for it in result.errors if it.is_printed]
    outcomes = ", ".join(f"{count} {name}" for name, count in counts.items())
    text = f"{_count(sum(counts.values()), 'printed statement')}: {outcomes}."
    if errors:
        text += f" That is {_count(len(errors), 'error')}, {_weight(errors)}."
    standings = Counter(verdict.claim.standing for verdict in result.verdicts)
    others = [f"{what} ({standings[it]})" for it, what in _OTHER_STANDINGS.items() if standings[it]]
    listed = " or ".join(filter(None, (", ".join(others[:-1]), *others[-1:])))
    return text + f" Not counted are claims that {listed}." * bool(others)


def _weight(errors: list[Error]) -> str:
    """Of an error without a correction we cannot say whether it changes a result."""
    kinds = Counter(it.kind for it in errors)
    grave, unknown = kinds["result"], kinds["uncorrected"]
    if unknown == len(errors):
        return "of unknown effect"
    known = f"of which {grave} {'changes' if grave == 1 else 'change'} a result"
    return known + f"; the effect of {unknown} is unknown" * bool(unknown)


def scripted(text: str) -> list[tuple[str, str]]:
    """The text in runs, each marked as "sup", "sub" or neither.

    >>> scripted("F_α^(−1)")
    [('', 'F'), ('sub', 'α'), ('sup', '−1')]
    """
    runs = zip(cycle(("", "sup", "sup", "sup", "sub")), _SCRIPT.split(text))
    return [(level, run) for level, run in runs if run]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _item(error: Error) -> Item:
    claim, erratum = error.lead.claim, error.lead.claim.erratum
    wrong = (erratum and erratum.wrong) or abridge(claim.printed, _LONGEST)
    read = erratum.read or abridge(erratum.correction, _LONGEST) if erratum else ""
    return Item(claim.id, _places(error), wrong, read)


def _places(error: Error) -> str:
    """Each printed place of the error with its lines, that of the leading claim first."""
    lead = error.lead.claim
    lines: dict[str, set[int]] = {}
    for claim in (verdict.claim for verdict in error.verdicts):
        place = printed_place(claim) or printed_place(lead) or lead.id
        lines.setdefault(place, set()).update([claim.line] if claim.line else [])
    return "; ".join(with_lines(place, sorted(found)) for place, found in lines.items())
