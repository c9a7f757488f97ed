"""What a verification returns."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import singledispatch
from typing import Any, Literal

from .files import Claim

VERDICTS = ("proved", "confirmed", "refuted", "undecided")
_KINDS = ("result", "uncorrected", "typo", "rounding", "unprinted")
OUR_FAULT = "the fault is ours"


@singledispatch
def as_html(result: object) -> str | None:
    """What Jupyter shows. `display` registers the layouts, since they need the judge's modules."""
    return None


@dataclass(frozen=True)
class Evidence:
    """What one route found. `agrees` is whether it bears out the printed statement.

    It is None where the route backs the true value but is too coarse to see the error.
    """

    agrees: bool | None
    detail: str


@dataclass(frozen=True)
class Witness:
    """A point at which the statement fails. For a relation, the values are its two sides."""

    parameters: dict[str, str]
    printed: str
    true: str

    @property
    def place(self) -> str:
        return describe(self.parameters)

    @property
    def is_tie(self) -> bool:
        """Whether a strict inequality fails because its sides are exactly equal."""
        return self.printed == self.true

    @property
    def failed_comparison(self) -> str:
        if self.is_tie:
            return f"the inequality is strict, but both sides equal {self.true}"
        return f"{self.printed} is not below {self.true}"


@dataclass(frozen=True)
class Change:
    """How far an erratum moves a later result."""

    on: str
    parameters: dict[str, str]
    printed: str
    corrected: str


@dataclass(frozen=True)
class Correction:
    """An erratum's correction, with its own verdict. `cause` is the ID that names the error."""

    formula: str
    verdict: str
    severity: str
    note: str
    depends: str
    changes: tuple[Change, ...]
    cause: str = ""


@dataclass(frozen=True)
class Verdict:
    """The outcome for one claim. `certified` marks a refutation by disjoint rigorous balls.

    `interrupted` is "budget" or "crash" if the judge did not come to an end. `defaults` adds to
    the claim's `where` what it left unsaid, and `unexamined` names what the verdict passed over.

    Args:
        claim: the claim that was judged.
        verdict: the outcome, such as `proved`, `refuted` or `undecided`.
        routes: the evidence of each route.
        reason: why, in words.
        witness: a point at which the claim fails, with the values there.
        certified: whether disjoint rigorous balls refute it.
        erratum: the proposed correction, with the verdict on it.
        interrupted: `budget` or `crash`, if the judge did not come to an end.
        defaults: what the claim's `where` left unsaid.
        unexamined: what the verdict passed over.
        fault: `ours` if the formula is not to blame for being undecided, `input` if it was refused.
    """

    claim: Claim
    verdict: str
    routes: dict[str, Evidence] = field(default_factory=dict)
    reason: str = ""
    witness: Witness | None = None
    certified: bool = False
    erratum: Correction | None = None
    interrupted: str = ""
    defaults: dict[str, Any] = field(default_factory=dict)
    unexamined: tuple[str, ...] = ()
    fault: Literal["ours", "input"] | None = None

    @property
    def domain(self) -> dict[str, Any]:
        """Where the claim was judged, in the form of a `where` table."""
        return self.claim.where | self.defaults

    @property
    def domain_in_words(self) -> str:
        return describe_domain(self.claim.where, self.defaults)

    @property
    def is_our_fault(self) -> bool:
        return self.fault == "ours"

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "confirmed")

    def as_dict(self) -> dict[str, Any]:
        shown = ("id", "label", "location", "line", "title", "kind", "subject", "printed", "where")
        content = asdict(self)
        claim = content.pop("claim")
        del content["fault"]  # no key of the JSON format
        content |= {"domain": self.domain, "defaults": list(self.defaults)}
        appearance = self.claim.appearance
        reading = {
            "input": self.claim.pasted or self.claim.printed,
            "spelling": self.claim.spelling,
            "read_as": self.claim.printed,
            "left": appearance.left,
            "constructed": appearance.is_ours,
        }
        return {key: claim[key] for key in (*shown, "standing", "repeats")} | reading | content

    def _repr_html_(self) -> str | None:
        return as_html(self)


@dataclass(frozen=True)
class Error:
    """The refuted claims that share one cause. The first of them leads."""

    verdicts: tuple[Verdict, ...]

    @property
    def lead(self) -> Verdict:
        return self.verdicts[0]

    @property
    def is_printed(self) -> bool:
        return any(verdict.claim.standing == "printed" for verdict in self.verdicts)

    @property
    def kind(self) -> str:
        """The severity; or `uncorrected`; or `unprinted` if no statement fails as printed."""
        if not self.is_printed:
            return "unprinted"
        return self.lead.erratum.severity if self.lead.erratum else "uncorrected"

    @property
    def gravity(self) -> tuple[int, int]:
        """The worst error has the least."""
        erratum = self.lead.claim.erratum
        return _KINDS.index(self.kind), erratum.rank if erratum else 0

    def as_dict(self) -> dict[str, Any]:
        erratum = self.lead.claim.erratum
        return {
            "id": self.lead.claim.id,
            "severity": self.kind,
            "claims": [verdict.claim.id for verdict in self.verdicts],
            "for": (erratum and erratum.wrong) or self.lead.claim.printed,
            "read": erratum and (erratum.read or erratum.correction),
        }


@dataclass(frozen=True)
class CrossCheckResult:
    """A whole Monte Carlo measurement against our own formula, whatever the paper prints."""

    name: str
    agrees: bool
    resolution: float


@dataclass(frozen=True)
class Verification:
    """The verdicts of one run, in the order of the claims. `crash` is one outside any claim.

    Args:
        verdicts: one for each claim.
        cross_checks: the Monte Carlo cross-checks of a thorough run.
        crash: a crash outside any claim, if there was one.
    """

    verdicts: tuple[Verdict, ...]
    cross_checks: tuple[CrossCheckResult, ...] = ()
    crash: str = ""

    @property
    def crashes(self) -> list[str]:
        crashed = (verdict for verdict in self.verdicts if verdict.interrupted == "crash")
        return [
            *(f"{verdict.claim.id}: {verdict.reason}" for verdict in crashed),
            *filter(None, [self.crash]),
        ]

    @property
    def cautions(self) -> list[str]:
        """What the counts do not tell: which claims are undecided through no fault of theirs."""
        groups = {
            f"undecided, and {OUR_FAULT}": [
                verdict for verdict in self.verdicts if verdict.is_our_fault
            ],
            "out of time; raise --budget": [
                verdict for verdict in self.verdicts if verdict.interrupted == "budget"
            ],
        }
        return [f"{len(found)} {what}: {_some(found)}" for what, found in groups.items() if found]

    @property
    def counts(self) -> dict[str, int]:
        """Of all claims, whatever their standing."""
        return _counted(self.verdicts)

    @property
    def headline(self) -> dict[str, int]:
        """The counts of the claims that test a statement as it is printed."""
        return _counted(verdict for verdict in self.verdicts if verdict.claim.standing == "printed")

    @property
    def errors(self) -> list[Error]:
        """Each error once, the worst first."""
        groups: dict[str, list[Verdict]] = {}
        for verdict in (verdict for verdict in self.verdicts if verdict.verdict == "refuted"):
            claim = verdict.claim
            cause = (claim.erratum and claim.erratum.cause) or claim.id
            group = groups.setdefault(cause, [])
            group.insert(0 if cause == claim.id else len(group), verdict)
        return sorted((Error(tuple(value)) for value in groups.values()), key=lambda it: it.gravity)

    @property
    def decided(self) -> bool:
        """Whether every claim is decided and no two routes disagree."""
        agree = all(check.agrees for check in self.cross_checks)
        return agree and not self.counts["undecided"] and not self.crash

    def as_dict(self) -> dict[str, Any]:
        return {
            "counts": self.counts,
            "headline": self.headline,
            "errors": [error.as_dict() for error in self.errors],
            "claims": [verdict.as_dict() for verdict in self.verdicts],
            "cross_checks": [asdict(check) for check in self.cross_checks],
        }

    def _repr_html_(self) -> str | None:
        return as_html(self)


def _counted(verdicts: Iterable[Verdict]) -> dict[str, int]:
    found = Counter(verdict.verdict for verdict in verdicts)
    return {name: found[name] for name in VERDICTS}


def _some(verdicts: list[Verdict]) -> str:
    ids = ", ".join(verdict.claim.id for verdict in verdicts[:5])
    return f"{ids}, …" if len(verdicts) > 5 else ids


def describe(parameters: dict[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())


def describe_domain(where: dict[str, Any], defaults: dict[str, Any] | None = None) -> str:
    """A claim's `where` table in words, and then the defaults that complete it."""
    if defaults:
        stated, unstated = describe_domain(where), f"{describe_domain(defaults)} (by default)"
        return f"{stated}; {unstated}" if stated else unstated

    def one(name: str, spec: Any) -> str:
        if isinstance(spec, dict):
            left, right = "()" if spec.get("open") else "[]"
            return f"{name} in {left}{spec['from']}, {spec['to']}{right}"
        return (
            f"{name} in {{{', '.join(map(str, spec))}}}"
            if isinstance(spec, list)
            else f"{name} = {spec}"
        )

    return ", ".join(one(name, spec) for name, spec in where.items())
