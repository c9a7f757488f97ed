"""What a verification returns."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from .loading import Claim

VERDICTS = ("proved", "confirmed", "refuted", "undecided")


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


@dataclass(frozen=True)
class Change:
    """How far an erratum moves a later result."""

    on: str
    parameters: dict[str, str]
    printed: str
    corrected: str


@dataclass(frozen=True)
class Correction:
    """An erratum's correction, with its own verdict."""

    formula: str
    verdict: str
    severity: str
    note: str
    depends: str
    changes: tuple[Change, ...]


@dataclass(frozen=True)
class Verdict:
    """The outcome for one claim. `certified` marks a refutation by disjoint rigorous balls."""

    claim: Claim
    verdict: str
    routes: dict[str, Evidence] = field(default_factory=dict)
    reason: str = ""
    witness: Witness | None = None
    certified: bool = False
    erratum: Correction | None = None

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "confirmed")

    def as_dict(self) -> dict[str, Any]:
        shown = ("id", "label", "location", "line", "title", "kind", "subject", "printed", "where")
        content = asdict(self)
        claim = content.pop("claim")
        return {key: claim[key] for key in shown} | content

    def _repr_html_(self) -> str:
        from .display import verdict_html

        return verdict_html(self)


@dataclass(frozen=True)
class CrossCheckResult:
    """A whole Monte Carlo measurement against our own formula, whatever the paper prints."""

    name: str
    agrees: bool
    resolution: float


@dataclass(frozen=True)
class Verification:
    """The verdicts of one run, in the order of the claims."""

    verdicts: tuple[Verdict, ...]
    cross_checks: tuple[CrossCheckResult, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(verdict.verdict for verdict in self.verdicts)
        return {name: found[name] for name in VERDICTS}

    @property
    def decided(self) -> bool:
        """Whether every claim is decided and no two routes disagree."""
        return not self.counts["undecided"] and all(check.agrees for check in self.cross_checks)

    def as_dict(self) -> dict[str, Any]:
        return {
            "counts": self.counts,
            "claims": [verdict.as_dict() for verdict in self.verdicts],
            "cross_checks": [asdict(check) for check in self.cross_checks],
        }

    def _repr_html_(self) -> str:
        from .display import verification_html

        return verification_html(self)


def describe(parameters: dict[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())


def describe_domain(where: dict[str, Any]) -> str:
    """A claim's `where` table in words."""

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
