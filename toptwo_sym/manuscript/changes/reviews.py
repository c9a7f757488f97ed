"""The record of what a person has reviewed, kept in a file beside the manuscript.

It holds a difference to the pinned inventory, by hashes. No line number is stored, so the file
changes only when more is accepted.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ..baseline.pins import Pins
from .review_rows import Row, read_rows, write_rows

START = "start"  # the name of the place before the first piece
REMOVED = "removed: "  # starts the note of pieces that nothing replaces
_LEAST_CUT = 100  # pieces, some two pages
SUFFIX = ".reviewed.toml"
_FIELDS = {  # a row is of the first kind that it has as a field
    "root": (),
    "replaced": (),
    "id": ("state",),
    "change": ("note",),
    "instead_of": ("piece", "note"),
    "after": ("piece", "note"),
    "piece": ("note",),
}


@dataclass(frozen=True, eq=False)
class Entry:
    """A piece of the reviewed text. One that was pinned has its `index` and `unit` there.

    `removal` is the note with which it was removed, and `note` that with which it was added.
    A sentence has its `wording`, unless it comes from a file of format 1.
    """

    key: str
    name: str = ""
    index: int | None = None
    unit: int | None = None
    removal: str = ""
    note: str = ""
    wording: str = ""


class Addition(NamedTuple):
    piece: str
    note: str
    wording: str = ""
    removal: str = ""


@dataclass(frozen=True)
class Review:
    """`removed` has pinned pieces by name, and `added` the new ones after such a name.

    `rearranged` has moves and renamings. Each comes with a note for the reader of the file.
    `claims` have no verdict for as long as their passage is in the state that was reviewed, or in
    one of the `earlier` ones. `replaced` names the additions that later ones have replaced, so that
    no merge brings them back. `roots` are relative to the review file.
    """

    removed: dict[str, str] = field(default_factory=dict)
    added: dict[str, list[Addition]] = field(default_factory=dict)
    rearranged: dict[str, str] = field(default_factory=dict)
    claims: dict[str, str] = field(default_factory=dict)
    earlier: frozenset[tuple[str, str]] = frozenset()
    replaced: frozenset[str] = frozenset()
    roots: tuple[str, ...] = ()

    @property
    def cuts(self) -> set[str]:
        """The notes of the large removals."""
        return cuts_among(self.removed.values())

    def covers(self, claim_id: str, state: str) -> bool:
        return self.claims.get(claim_id) == state or (claim_id, state) in self.earlier

    def entries(self, pins: Pins) -> list[Entry]:
        """The pinned inventory with the reviewed changes made. What was removed stays, marked."""
        entries, seen = self._following(START), Counter[str]()
        pinned = ((unit, key) for unit, keys in enumerate(pins.pieces) for key in keys)
        for index, (unit, key) in enumerate(pinned):
            seen[key] += 1
            name = f"{key}.{seen[key]}"
            removal, wording = self.removed.get(name, ""), pins.wordings.get(str(index), "")
            entries.append(Entry(key, name, index, unit, removal, wording=wording))
            entries += self._following(name)
        return entries

    def _following(self, name: str) -> list[Entry]:
        return [
            Entry(key, removal=removal, note=note, wording=wording)
            for key, note, wording, removal in self.added.get(name, ())
        ]

    @classmethod
    def of(
        cls, entries: list[Entry], rearranged: dict[str, str], claims: dict[str, str]
    ) -> "Review":
        review, after = cls({}, {}, rearranged, claims), START
        for entry in entries:
            after = entry.name or after
            if not entry.name:
                addition = Addition(entry.key, entry.note, entry.wording, entry.removal)
                review.added.setdefault(after, []).append(addition)
            elif entry.removal:
                review.removed[entry.name] = entry.removal
        return review

    def followed_by(self, later: "Review") -> "Review":
        """This review with a later one, which was made `of` its entries."""
        claims = self.claims | {
            key: state for key, state in later.claims.items() if not self.covers(key, state)
        }
        return Review(
            self.removed | later.removed,
            later.added,
            later.rearranged | self.rearranged,
            claims,
            self.earlier.union(self.claims.items()).difference(claims.items()),
            self.replaced.union(map(_name, self._additions())) - {*map(_name, later._additions())},
            self.roots,
        )

    def save(self, path: Path) -> None:
        """A file that has nothing new is left alone, or not made."""
        stored, is_invalid = _load(path)
        if is_invalid or self != replace(stored, roots=stored.roots or self.roots):
            write_rows(path, list(self._rows()), _identity)

    def _rows(self) -> Iterator[Row]:
        yield from ({"root": root} for root in self.roots)
        yield from ({"piece": name, "note": note} for name, note in self.removed.items())
        yield from self._additions()
        yield from ({"replaced": name} for name in sorted(self.replaced))
        yield from ({"change": key, "note": note} for key, note in self.rearranged.items())
        states = (*sorted(self.earlier), *self.claims.items())
        yield from ({"id": key, "state": state} for key, state in states)

    def _additions(self) -> Iterator[Row]:
        for name, added in self.added.items():
            place, seen = "instead_of" if name in self.removed else "after", Counter[str]()
            for addition in added:
                seen[key := addition.piece] += 1
                row = {place: name, **addition._asdict(), "piece": f"{key}.{seen[key]}"}
                yield {label: text for label, text in row.items() if text}


def cuts_among(removals: Iterable[str]) -> set[str]:
    """Of the notes of removed pieces, those of a *cut*: so much that a file may be forgotten.

    A cut keeps the reviews within it, and is void while its text is back.
    """
    counts = Counter(note for note in removals if note.startswith(REMOVED))
    return {note for note, count in counts.items() if count >= _LEAST_CUT}


def _place(row: Row) -> str:
    return row.get("instead_of") or row.get("after", "")


def _name(addition: Row) -> str:
    return f"{addition['piece']} at {_place(addition)}"


def _identity(row: Row) -> tuple[str, ...]:
    """What tells a row from most others, in either format."""
    others = (row.get(name, "") for name in ("root", "replaced", "id", "change"))
    return _place(row), row.get("piece", "").removesuffix(".1"), *others


def review_path(manuscript: Path) -> Path:
    return manuscript.with_suffix(SUFFIX)


def load_review(path: Path) -> Review:
    """The review in a file, or an empty one if there is no such file."""
    return _load(path)[0]


def _load(path: Path) -> tuple[Review, bool]:
    found, is_invalid = read_rows(path) if path.exists() else ([], False)
    rows: dict[str, list[Row]] = {kind: [] for kind in _FIELDS}
    for table, row in found:
        rows[_kind(row, table, path)].append(row)
    replaced = frozenset(row["replaced"] for row in rows["replaced"])
    states = [(row["id"], row["state"]) for row in rows["id"]]
    review = Review(
        {row["piece"]: row["note"] for row in rows["piece"]},
        _added(rows["instead_of"] + rows["after"], replaced),
        {row["change"]: row["note"] for row in rows["change"]},
        dict(states),
        frozenset(states).difference(dict(states).items()),
        replaced,
        tuple({row["root"]: None for row in rows["root"]}),
    )
    return review, is_invalid


def _kind(row: object, table: str, path: Path) -> str:
    if not isinstance(row, dict) or not (kind := next(filter(row.__contains__, _FIELDS), "")):
        raise InputError(f"{path}: each entry of {table!r} needs a root, piece, change or id")
    names = (kind, *_FIELDS[kind], *row.keys() & {*Addition._fields, *_FIELDS})
    if lacking := [name for name in names if not (row.get(name) and isinstance(row[name], str))]:
        raise InputError(f"{path}: an entry of {table!r} needs a text for {lacking[0]!r}")
    return kind


def _added(rows: list[Row], replaced: frozenset[str]) -> dict[str, list[Addition]]:
    """A row that a merge has doubled counts once. Format 1 does not number equal pieces."""
    added: dict[str, list[Addition]] = {}
    known, seen = set(replaced), Counter[str]()
    for row in rows:
        key, _, number = row["piece"].partition(".")
        seen[_name(row)] += 1
        name = _name(row | {"piece": f"{key}.{number or seen[_name(row)]}"})
        if name not in known:
            known.add(name)
            addition = Addition(key, row["note"], row.get("wording", ""), row.get("removal", ""))
            added.setdefault(_place(row), []).append(addition)
    return added
