"""Gaps in proofs and slips that a language model found by reading the paper. They carry no
verdict, since nothing was computed."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Finding:
    id: str  # permanent; it starts with the kind
    lines: tuple[int, ...]  # of the LaTeX source
    location: str  # what the printed paper shows
    wrong: str = ""  # as printed; empty if no short edit mends it
    read: str = ""  # as meant
    note: str = ""
    erratum: str = ""  # the claim that computes a gap, if one does
    edits: list[dict[str, Any]] = field(default_factory=list, compare=False, repr=False)

    @property
    def kind(self) -> str:
        """A gap leaves a step of a proof unjustified. A slip is mended where it stands."""
        return self.id.partition("/")[0]


@cache
def load_findings() -> tuple[Finding, ...]:
    """The gaps, weightiest first, and then the slips in the order of the paper."""
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    records = tomllib.loads(text)["finding"]
    return tuple(Finding(**record | {"lines": tuple(record["lines"])}) for record in records)
