"""A verification arranged for readers. The HTML, LaTeX and Markdown all show these entries."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...checker.claims.files import Claim
from ...checker.claims.verdicts import describe, describe_domain
from ...manuscript import Audit
from ...manuscript.locating.reading import Reading
from ...verify import Verdict, Verification, find_claim
from ...verify.forms import forms_of
from ...verify.paper_claims import printed_label
from ...verify.paper_theory import RHO_CLASSES
from ...verify.typeset import typeset
from .edition import edition
from .printed_places import printed_place
from .revision import SOURCES, Listing, listings, trust
from .summary import BY_READING, KINDS, Observation, Summary, observations

PAPER = "Extreme Value Analysis based on Blockwise Top-Two Order Statistics"
AUTHORS = "Bücher and Haufs"

_RELATIONS = ("inequality", "simulation")
_SYMBOLS = {
    **{"alpha": "α", "beta": "β", "delta": "δ", "zeta": "ζ", "eta": "η", "sigma": "σ"},
    **{"rho": "ρ", "rho0": "ρ₀", "rho1": "ρ₁", "varpi": "ϖ", "tau_bar": "τ̄"},
}


class Route(NamedTuple):
    name: str
    outcome: str
    detail: str


@dataclass(frozen=True)
class Entry:
    """A verdict with its statement as LaTeX. `corrected` is empty unless there is an erratum."""

    verdict: Verdict
    printed: str
    corrected: str
    definitions: tuple[str, ...]
    group: str = ""
    """The kind of finding, which is empty for a claim that holds."""
    lead: Claim | None = None
    """The claim that leads the same error, if that is another one."""
    subject: str = ""
    """What `printed` is held against, if that is our construction and so no part of it."""
    label: str = "Printed"
    reading: Reading | None = None

    @property
    def claim(self) -> Claim:
        return self.verdict.claim

    @property
    def heading(self) -> str:
        parts = printed_place(self.claim), self.claim.title
        return ": ".join(filter(None, parts)) or self.claim.id

    @property
    def origin(self) -> str:
        """Where an audited manuscript has the claim, and whether it was parsed there."""
        return f"{self.reading.origin}, {SOURCES[self.reading.source]}" if self.reading else ""

    @property
    def domain(self) -> str:
        return _with_symbols(self.verdict.domain_in_words)

    @property
    def corrected_domain(self) -> str:
        changed = self.claim.erratum.where if self.claim.erratum else {}
        settled = set(changed)
        if "rho" in changed and changed["rho"] not in RHO_CLASSES:  # one ρ has one ρ₀
            settled.add("rho0")
        defaults = self.verdict.defaults
        left = {name: span for name, span in defaults.items() if name not in settled}
        return _with_symbols(describe_domain(self.claim.where | changed, left))

    @property
    def unexamined(self) -> list[str]:
        return [_with_symbols(line) for line in self.verdict.unexamined]

    @property
    def correction_holds(self) -> bool:
        erratum = self.verdict.erratum
        return erratum is not None and erratum.verdict in ("proved", "confirmed")

    @property
    def correction_label(self) -> str:
        assert self.verdict.erratum is not None
        name = "Corrected" if self.correction_holds else "Proposed"
        return f"{name} ({self.verdict.erratum.verdict})"

    @property
    def witness(self) -> str:
        witness = self.verdict.witness
        if witness is None:
            return ""
        opening = f"At {_with_symbols(witness.place)}, the" if witness.place else "The"
        if witness.is_tie:
            return f"{opening} inequality is strict, but both sides equal {witness.true}."
        if self.claim.kind in _RELATIONS:
            values = f"side that should be smaller is {witness.printed} and the other is"
        else:
            values = f"printed value is {witness.printed} and the true value is"
        certificate = " Rigorous enclosures certify the gap." * self.verdict.certified
        return f"{opening} {values} {witness.true}.{certificate}"

    @property
    def brief_witness(self) -> str:
        """The printed against the true value, or the two sides of a comparison."""
        witness = self.verdict.witness
        if witness is None:
            return ""
        place = f" at {_with_symbols(witness.place)}" * bool(witness.place)
        if witness.is_tie:
            return f"{witness.failed_comparison}{place}."
        return f"{witness.printed} against {witness.true}{place}."

    @property
    def routes(self) -> list[Route]:
        outcomes = {True: "bears it out", False: "contradicts it", None: "too coarse to tell"}
        return [
            Route(name, outcomes[found.agrees], _with_symbols(found.detail))
            for name, found in self.verdict.routes.items()
        ]

    @property
    def changes(self) -> list[str]:
        """How far the erratum moves later results, a sentence for each."""
        return [
            f"{change.on}: {change.printed} becomes {change.corrected}"
            + f" at {_with_symbols(describe(change.parameters))}" * bool(change.parameters)
            + "."
            for change in (self.verdict.erratum.changes if self.verdict.erratum else ())
        ]


@dataclass(frozen=True)
class Group:
    name: str
    title: str
    meaning: str
    entries: list[Entry]

    @property
    def count(self) -> int:
        """Of distinct errors."""
        return sum(entry.lead is None for entry in self.entries)


@dataclass(frozen=True)
class Findings:
    """`source` names a claim file or an audited manuscript, and `pattern` the selection, if any."""

    verification: Verification
    entries: tuple[Entry, ...]
    source: str = ""
    pattern: str = ""
    audit: Audit | None = None
    checksums: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file behind `source`."""

    @classmethod
    def of(
        cls,
        verification: Verification,
        source: str = "",
        pattern: str = "",
        audit: Audit | None = None,
    ) -> "Findings":
        readings = audit.readings if audit else {}
        entries = {
            it.claim.id: _entry(it, readings.get(it.claim.id)) for it in verification.verdicts
        }
        for error in verification.errors:
            for verdict in error.verdicts:
                lead = None if verdict is error.lead else error.lead.claim
                key = verdict.claim.id
                entries[key] = replace(entries[key], group=error.kind, lead=lead)
        return cls(verification, tuple(entries.values()), source, pattern, audit)

    def sharing_error(self, lead_id: str) -> list[Entry]:
        """The entry of a claim, then those that fail for the same cause."""
        entries = (it for it in self.entries if (it.lead or it.claim).id == lead_id)
        return sorted(entries, key=lambda entry: entry.lead is not None)

    @property
    def listings(self) -> list[Listing]:
        return listings(self.audit) if self.audit else []

    @property
    def is_paper(self) -> bool:
        """Whether the claims are the paper's, in any version, and not a user's own."""
        return self.audit is not None or not self.source

    @property
    def edition(self) -> list[str]:
        return edition(self.checksums, self.is_paper)

    @property
    def gaps(self) -> list[Observation]:
        return observations("gap") if self.is_paper and not self.pattern else []

    @property
    def slips(self) -> list[Observation]:
        return observations("slip") if self.is_paper and not self.pattern else []

    @property
    def reading_caveat(self) -> str:
        """How far the gaps and the slips can be trusted."""
        if self.audit is None:
            return BY_READING
        return (
            f"{BY_READING} They and their lines are those of the version that we transcribed. "
            "We have not looked for them in this one, which may have mended them."
        )

    @property
    def trust(self) -> str:
        """Empty for a user's claim file, of whose source we know nothing."""
        return trust(self.verification, self.audit) if self.is_paper else ""

    @property
    def page(self) -> Summary:
        return Summary.of(self.verification, whole_paper=not (self.source or self.pattern))

    @property
    def groups(self) -> list[Group]:
        """The claims that do not hold, the gravest first."""
        order = [it.claim.id for error in self.verification.errors for it in error.verdicts]
        ranks = {key: rank for rank, key in enumerate(order)}
        entries = sorted(self.entries, key=lambda entry: ranks.get(entry.claim.id, 0))
        groups = (
            Group(name, *words, [entry for entry in entries if entry.group == name])
            for name, words in KINDS.items()
        )
        return [group for group in groups if group.entries]

    @property
    def title(self) -> str:
        return f"A machine check of {self.source or AUTHORS}"

    @property
    def summary(self) -> str:
        """What was checked, and with what outcome."""
        matching = f", as far as it matches “{self.pattern}”" * bool(self.pattern)
        source = f"the file {self.source}" if self.source else f"{AUTHORS}, “{PAPER}”"
        return f"From {source}{matching}, we checked {self.page.headline}"


def _with_symbols(text: str) -> str:
    return re.sub(r"\w+", lambda word: _SYMBOLS.get(word[0], word[0]), text)


def _entry(verdict: Verdict, reading: Reading | None) -> Entry:
    claim = verdict.claim
    if reading and not reading.differs:  # then our transcription says the same, with its setting
        claim = find_claim(claim.id)
    shown = claim if verdict.erratum else replace(claim, erratum=None)
    forms = forms_of(shown, latex=True, derive=False)
    subject = forms.subject * claim.appearance.is_ours
    opening = _opening(claim, "" if subject else forms.subject)
    if subject and claim.kind == "crossing":
        subject = rf"\text{{the sign change of }} {subject}"
    corrected = forms.corrected and opening + forms.corrected
    group = "undecided" * (verdict.verdict == "undecided")
    is_stale = reading is not None and reading.source in ("changed", "missing")
    label = "Earlier version" if is_stale else printed_label(claim)
    formulas = opening + forms.printed, corrected, forms.definitions
    return Entry(verdict, *formulas, group, subject=subject, label=label, reading=reading)


def _opening(claim: Claim, left: str) -> str:
    """What stands before the formula under test."""
    if claim.kind == "crossing":
        changes = rf"{left} \quad \text{{changes sign at }} " * bool(left)
        return rf"{changes}{typeset(claim.over)} \approx "
    return left and left + (" = " if claim.kind == "identity" else r" \approx ")
