"""Places: where each claim stands in the source, as data. docs/architecture.md has the fields."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ..checker.claims.files import Claim, needed_definitions
from ..errors import InputError
from ..files import read_toml
from ..verify.paper_claims import PAPER, load_claims

FOLDER = Path(__file__).parent / "places"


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


def _places_in(path: Path) -> dict[str, Place]:
    tables = read_toml(path)
    names = tables.pop("names", {})
    shared = {
        name: _place(f"{path.stem} {name}", it, 0, names)
        for name, it in tables.pop("let", {}).items()
    }
    ids = {it["id"] for it in read_toml(PAPER / path.name)["claim"]}
    if strangers := tables.keys() - ids:
        raise InputError(f"{path}: {min(strangers)} is not in the claim file of that name")
    places = {}
    for claim in (it for it in load_claims() if it.id in ids):
        place = _place(claim.id, tables.get(claim.id, {}), claim.line, names)
        used_in = f"{claim.subject} {claim.printed} {place.subject} {place.printed}"
        needed = {name for name, *_ in needed_definitions(claim.let, used_in)} if shared else set()
        let = {name: it for name, it in shared.items() if name in needed}
        symbols = tuple(it for it in claim.where if it not in ("rho", "model"))
        let |= {name: replace(it, symbols=symbols) for name, it in place.let.items()}
        let = {name: _with_parameters(it, head_of(claim, name)) for name, it in let.items()}
        places[claim.id] = replace(place, let=let, symbols=symbols)
    return places


def head_of(claim: Claim, name: str) -> str:
    """The key of a definition under the claim's `let`, such as `T(w)` for `T`."""
    return next((it for it in claim.let if it.partition("(")[0].strip() == name), name)


def _with_parameters(place: Place, head: str) -> Place:
    parameters = re.findall(r"\w+", head.partition("(")[2])
    return replace(place, symbols=(*place.symbols, *parameters))


@cache
def load_places() -> dict[str, Place]:
    """The place of every claim of the paper. One that has no entry is watched at its line."""
    found = {
        key: it for path in sorted(FOLDER.glob("*.toml")) for key, it in _places_in(path).items()
    }
    return {it.id: found.get(it.id) or Place(it.id, it.line) for it in load_claims()}


def matched_claims() -> frozenset[str]:
    """The claims whose transcription a test holds against what is read from the source."""
    return frozenset(key for key, it in load_places().items() if it.is_read and not it.differs)
