"""Places: where each claim stands in the source, as data. docs/architecture.md has the fields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ..checker.claims.files import Claim, needed_definitions
from ..errors import InputError
from ..verify.paper_claims import load_claims
from ..verify.tables import Table, paper_tables


@dataclass(frozen=True)
class Place:
    """A `pattern` with holes, or some `number`s of a sentence, and the templates that they fill.

    `line` and `watch` are lines of the version that we transcribed, and serve only to pin it.
    """

    key: str
    line: int = 0
    pattern: tuple[str, ...] = ()
    holding: str = ""
    number: tuple[str, ...] = ()
    printed: str = "#1"
    subject: str = ""
    start: int = 0
    member: int | None = None
    nth: int = 0
    range: str = ""
    where: dict[str, str] = field(default_factory=dict)
    cell: tuple[int, ...] = ()
    case: int = 0
    watch: tuple[int | str, ...] = ()
    differs: str = ""
    in_part: bool = False
    remedies: Sequence[dict[str, Any]] = ()
    names: dict[str, str] = field(default_factory=dict)
    symbols: tuple[str, ...] = ()  # those that the claim declares
    let: dict[str, "Place"] = field(default_factory=dict)

    @property
    def is_read(self) -> bool:
        return bool(self.pattern or self.number)


def _place(key: str, table: dict[str, Any], line: int, names: dict[str, str]) -> Place:
    fields = {"line": line, **table, "names": names | table.get("names", {})}
    if "range" in table or "where" in table:
        fields.setdefault("printed", "")
    if "range" in table and "#1" not in table.get("pattern", ""):
        symbol = table.get("pattern", table["range"])
        fields["pattern"] = [f"{symbol} {it} #1" for it in (r"\in", ">", r"\ge")]
    for name in ("pattern", "number", "cell", "watch"):
        value = fields.get(name, [])
        fields[name] = tuple(value if isinstance(value, list) else [value])
    fields["let"] = {
        name: _place(f"{key} {name}", it, fields["line"], fields["names"])
        for name, it in table.get("let", {}).items()
    }
    try:
        return Place(key, **fields)
    except TypeError as error:
        raise InputError(f"the place of {key}: {error}") from None


def _place_of(claim: Claim, table: Table) -> Place:
    shared = table.context.get("place", {})
    names = table.context.get("names", {}) | shared.get("names", {})
    own_names = names | table.own.get("names", {})
    place = _place(claim.id, table.own.get("place", {}), claim.line, own_names)
    used_in = f"{claim.subject} {claim.printed} {place.subject} {place.printed}"
    needed = {name for name, *_ in needed_definitions(claim.let, used_in)}
    let = {
        name: _place(f"{table.file} {name}", fields, 0, names)
        for name, fields in shared.get("let", {}).items()
        if name in needed
    }
    symbols = tuple(name for name in claim.where if name not in ("rho", "model"))
    let |= {name: replace(part, symbols=symbols) for name, part in place.let.items()}
    let = {name: _with_parameters(part, head_of(claim, name)) for name, part in let.items()}
    return replace(place, let=let, symbols=symbols)


def head_of(claim: Claim, name: str) -> str:
    """The key of a definition under the claim's `let`, such as `T(w)` for `T`."""
    return next((it for it in claim.let if it.partition("(")[0].strip() == name), name)


def _with_parameters(place: Place, head: str) -> Place:
    parameters = re.findall(r"\w+", head.partition("(")[2])
    return replace(place, symbols=(*place.symbols, *parameters))


@cache
def load_places() -> dict[str, Place]:
    """The place of every claim of the paper. One that has no entry is watched at its line."""
    return {claim.id: _place_of(claim, paper_tables()[claim.id]) for claim in load_claims()}


def matched_claims() -> frozenset[str]:
    """The claims whose transcription a test holds against what is read from the source."""
    return frozenset(key for key, it in load_places().items() if it.is_read and not it.differs)
