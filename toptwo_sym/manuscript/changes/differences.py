"""How a manuscript's inventory differs from the reviewed one. Nothing is judged here."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...checker.syntax.latex.tokens import Origin, spelled, texts
from ...errors import abridge
from ..baseline.renamed_symbols import Renaming
from ..inventory.alignment import Alignment, Gap
from ..inventory.pieces import (
    FORMULA,
    NUMBER,
    PROSE,
    STATEMENT,
    Piece,
    exact_hash,
    first_difference,
)
from ..inventory.prose import shown
from ..inventory.units import digest, fingerprint
from ..locating.reading import Reader
from .reviews import Entry

_NOUNS = {FORMULA: "formula", NUMBER: "number", STATEMENT: "sentence", PROSE: "sentence"}


@dataclass(frozen=True, eq=False)
class Difference:
    """One piece that is new or edited, or a run of `old` ones that are gone.

    `after` is the entry that the new piece would follow, and None at the very start.
    """

    old: tuple[Entry, ...]
    new: Piece | None
    after: Entry | None
    origin: Origin
    description: str

    @property
    def is_prose(self) -> bool:
        """Whether only sentences differ, and no formula or number."""
        pieces = (self.new,) if self.new else self.old
        return all(piece.key[0] in (STATEMENT, PROSE) for piece in pieces)


class Rearrangement(NamedTuple):
    """A move or a renaming. `key` tells it from any other."""

    key: str
    origin: Origin
    description: str


class Comparison(NamedTuple):
    """`accepted` are the reviewed changes that still stand, and `prose` counts the sentences that
    differ but are no part of the inventory."""

    differences: list[Difference]
    rearrangements: list[Rearrangement]
    accepted: list[tuple[Origin, str]]
    prose: int


def differences(reader: Reader, entries: list[Entry]) -> Comparison:
    return _Comparer(reader, entries).run()


def unread_hashes(piece: Piece, reader: Reader) -> list[str]:
    """Two hashes of the tokens of a piece that no claim reads: exact, and with all brackets alike.

    Empty if no claim reads any of the piece.
    """
    if piece.key[0] in (FORMULA, NUMBER) and any(
        id(token) in reader.readers for token in piece.tokens
    ):
        return [hash_of(piece.tokens, reader.readers) for hash_of in (exact_hash, fingerprint)]
    return []


def signature(difference: Difference) -> str:
    old = " ".join(entry.name for entry in difference.old)
    return digest(f"{old} > {difference.new.key if difference.new else ''}")


class _Comparer:
    def __init__(self, reader: Reader, entries: list[Entry]) -> None:
        self.reader, self.pins, self.entries = reader, reader.pins, entries
        self.old, self.new = (
            [entry for entry in entries if not entry.removal],
            reader.locator.inventory,
        )
        self.alignment = Alignment(
            [entry.key for entry in self.old], [piece.key for piece in self.new]
        )
        self.with_claims = {unit for key in reader.places for unit in reader.pinned_units(key)}

    def run(self) -> Comparison:
        found, prose = [], 0
        for gap in self.alignment.gaps:
            for difference in self._differences(gap):
                if self._is_listed(difference):
                    found.append(difference)
                else:
                    prose += max(len(difference.old), 1)
        moves = [self._move(run) for run in self.alignment.moved() if self._has_listed(run)]
        renamings = map(_rearrangement, self.reader.renamings)
        moves += (Rearrangement(digest(line), at, line) for at, line in self.reader.unfollowed)
        return Comparison(found, [*renamings, *moves], list(self._accepted()), prose)

    def _counts(self, entry: Entry) -> bool:
        return entry.key[0] != PROSE or entry.unit is None or entry.unit in self.with_claims

    def _has_listed(self, run: list[int]) -> bool:
        return any(self._counts(self.old[index]) for index in run)

    def _is_listed(self, difference: Difference) -> bool:
        new = difference.new
        return any(map(self._counts, difference.old)) or bool(new and new.key[0] != PROSE)

    def _differences(self, gap: Gap) -> Iterator[Difference]:
        last = max(gap.old, default=gap.after)
        after = self.old[last] if last >= 0 else None
        former = self._paired(gap)
        if gone := tuple(self.old[index] for index in gap.old if index not in former.values()):
            origin = self._origin(gap.new[0] if gap.new else self._following(gap.after))
            yield Difference(gone, None, after, origin, f"removed: {self._counted(gone)}")
        for index in gap.new:
            piece, old = self.new[index], (self.old[former[index]],) if index in former else ()
            sums = self.pins.lines.get(str(old[0].index), "") if old else ""
            start = first_difference(piece.tokens, sums)
            verb = "changed" if old else "added"
            description = f"{verb} {_NOUNS[piece.key[0]]}: {_quoted(piece, start)}"
            yield Difference(old, piece, after, piece.tokens[start].origin, description)

    def _paired(self, gap: Gap) -> dict[int, int]:
        """The old piece that each new one replaces: one with the same unread part, or in order."""
        former: dict[int, int] = {}
        old = list(gap.old)
        for index in gap.new:
            if hashes := unread_hashes(self.new[index], self.reader):
                alike = (
                    old_index
                    for old_index in old
                    if self.pins.unread.get(str(self.old[old_index].index)) == hashes
                )
                if (match := next(alike, None)) is not None:
                    former[index] = match
                    old.remove(match)
        for kind, noun in _NOUNS.items():
            olds = [index for index in old if self.old[index].key[0] == kind]
            news = [
                index for index in gap.new if self.new[index].key[0] == kind and index not in former
            ]
            if len(olds) == len(news) or noun == "sentence":
                former.update(zip(news, olds, strict=False))
        return former

    def _following(self, old_index: int) -> int:
        return self.alignment.same.get(old_index, -1) + 1

    def _origin(self, index: int) -> Origin:
        """Of a new piece, or of the text's end if the index is past it."""
        if index < len(self.new):
            return self.new[index].tokens[0].origin
        return self.new[-1].tokens[-1].origin if self.new else self.reader.start

    def _counted(self, entries: tuple[Entry, ...]) -> str:
        counts = Counter(_NOUNS[entry.key[0]] for entry in entries)
        amounts = (f"{count} {noun}{'s' if count > 1 else ''}" for noun, count in counts.items())
        regions = {
            self.pins.regions[entry.unit]: None for entry in entries if entry.unit is not None
        }
        where = abridge(", ".join(filter(None, regions)), 80)
        return ", ".join(amounts) + (f" of {where}" if where else "")

    def _move(self, run: list[int]) -> Rearrangement:
        entries, start = tuple(self.old[index] for index in run), self.alignment.same[run[0]]
        earlier = [(new, old) for old, new in self.alignment.same.items() if new < start]
        anchor = self.old[max(earlier)[1]].key if earlier else ""
        key = digest(f"{entries[0].key} {entries[-1].key} after {anchor}")
        return Rearrangement(key, self._origin(start), f"moved here: {self._counted(entries)}")

    def _accepted(self) -> Iterator[tuple[Origin, str]]:
        """An edit is a removal and an addition with one note, and counts once."""
        notes = {entry.note for entry in self.old if not entry.name}
        live, position, previous = -1, 0, ""
        for entry in self.entries:
            if entry.removal:
                if entry.removal not in notes and entry.removal != previous:
                    yield self._origin(position), entry.removal
                previous = entry.removal
                continue
            live += 1
            if live in self.alignment.same:
                position, previous = self._following(live), ""
                if not entry.name:
                    yield self._origin(position - 1), entry.note


def _rearrangement(renaming: Renaming) -> Rearrangement:
    description = f"renamed {renaming.count} times: {renaming.old} to {renaming.new}"
    if renaming.was_in_use:
        description += ", which has another meaning elsewhere"
    return Rearrangement(digest(f"{renaming.old} > {renaming.new}"), renaming.origin, description)


def _quoted(piece: Piece, start: int) -> str:
    tokens, is_sentence = piece.tokens[start:], _NOUNS[piece.key[0]] == "sentence"
    text = abridge(shown(texts(tokens)) if is_sentence else spelled(tokens), 80)
    return f"… {text}" if start else text


def with_accepted(entries: list[Entry], accepted: list[Difference]) -> list[Entry]:
    """The reviewed text once these differences are a part of it."""
    gone = {entry: difference.description for difference in accepted for entry in difference.old}
    following: dict[Entry | None, list[Entry]] = {}
    for difference in accepted:
        if difference.new:
            added = Entry(difference.new.key, note=difference.description)
            following.setdefault(difference.after, []).append(added)
    result = following.get(None, [])
    for entry in entries:
        if entry not in gone:
            result.append(entry)
        elif entry.name:
            result.append(replace(entry, removal=gone[entry]))
        result += following.get(entry, ())
    return result
