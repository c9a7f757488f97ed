"""The record of what a person has reviewed: a TOML file beside the manuscript, one entry a line.

It holds a difference to the pinned inventory, by hashes. No line number is stored, so the file
changes only when more is accepted.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files import read_toml, write_text
from ..baseline.pins import Pins

FORMAT = 1
START = "start"  # the name of the place before the first piece
_HEAD = """\
# Changes that a person has reviewed, written by `toptwo audit --accept`. None of them is proved.
# Keep this file under version control. Delete a line to see its change again.
"""
_FIELDS = {
    "removed": ("piece", "note"),
    "added": ("after", "piece", "note"),
    "rearranged": ("change", "note"),
    "claims": ("id", "state"),
}


@dataclass(frozen=True, eq=False)
class Entry:
    """A piece of the reviewed text. One that was pinned has its `index` and `unit` there."""

    key: str
    name: str = ""
    index: int | None = None
    unit: int | None = None
    is_removed: bool = False
    note: str = ""


@dataclass(frozen=True)
class Review:
    """`removed` has pinned pieces by name, and `added` the keys of new ones after such a name.

    `rearranged` has moves and renamings. Each comes with a note for the reader of the file.
    `claims` have no verdict for as long as their passage is in the state that was reviewed.
    """

    removed: dict[str, str] = field(default_factory=dict)
    added: list[tuple[str, str, str]] = field(default_factory=list)
    rearranged: dict[str, str] = field(default_factory=dict)
    claims: dict[str, str] = field(default_factory=dict)

    def entries(self, pins: Pins) -> list[Entry]:
        """The pinned inventory with the reviewed changes made. What was removed stays, marked."""
        following = defaultdict(list)
        for after, key, note in self.added:
            following[after].append(Entry(key, note=note))
        entries, seen = following[START], Counter[str]()
        pinned = ((unit, key) for unit, keys in enumerate(pins.pieces) for key in keys)
        for index, (unit, key) in enumerate(pinned):
            seen[key] += 1
            name = f"{key}.{seen[key]}"
            note = self.removed.get(name, "")
            entries.append(Entry(key, name, index, unit, name in self.removed, note))
            entries += following.get(name, ())
        return entries

    @classmethod
    def of(
        cls, entries: list[Entry], rearranged: dict[str, str], claims: dict[str, str]
    ) -> "Review":
        review, after = cls({}, [], rearranged, claims), START
        for entry in entries:
            after = entry.name or after
            if not entry.name:
                review.added.append((after, entry.key, entry.note))
            elif entry.is_removed:
                review.removed[entry.name] = entry.note
        return review

    def save(self, path: Path) -> None:
        lines = [f"{_HEAD}format = {FORMAT}"]
        for table, names in _FIELDS.items():
            content = getattr(self, table)
            rows = content.items() if isinstance(content, dict) else content
            lines += (f"\n{table} = [", *(_row(names, row) for row in rows), "]")
        write_text(path, "\n".join(lines) + "\n")


def _row(names: tuple[str, ...], values: tuple[str, ...]) -> str:
    printable = ("".join(filter(str.isprintable, value)) for value in values)
    quoted = (json.dumps(text, ensure_ascii=False) for text in printable)
    return "  { " + ", ".join(f"{a} = {b}" for a, b in zip(names, quoted, strict=True)) + " },"


def review_path(manuscript: Path) -> Path:
    return manuscript.with_suffix(".reviewed.toml")


def load_review(path: Path) -> Review:
    """The review in a file, or an empty one if there is no such file."""
    if not path.exists():
        return Review()
    content = read_toml(path)
    if (version := content.pop("format", None)) != FORMAT:
        found = "no format" if version is None else f"format {version!r}"
        raise InputError(f"{path} has {found}; this release reads review files of format {FORMAT}")
    if unknown := content.keys() - _FIELDS:
        raise InputError(f"{path} has the unknown key {min(unknown)!r}")
    removed, added, rearranged, claims = (
        _rows(path, table, content.get(table, [])) for table in _FIELDS
    )
    return Review(dict(removed), added, dict(rearranged), dict(claims))


def _rows(path: Path, table: str, rows: object) -> list[Any]:
    names = _FIELDS[table]
    if not isinstance(rows, list) or not all(
        isinstance(row, dict)
        and all(row.get(name) and isinstance(row[name], str) for name in names)
        for row in rows
    ):
        raise InputError(f"{path}: each entry of {table!r} needs the texts {', '.join(names)}")
    return [tuple(row[name] for name in names) for row in rows]
