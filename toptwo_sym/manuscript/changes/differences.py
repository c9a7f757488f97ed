"""How a manuscript's inventory differs from the reviewed one. Nothing is judged here."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...checker.syntax.latex.tokens import Origin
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
from ..inventory.units import digest, fingerprint
from ..inventory.wording import Wording, has_references, joined, word_count, wording
from ..locating.reading import Reader
from .excerpts import excerpt, sentence_excerpt
from .reviews import REMOVED, Entry, cuts_among

_NOUNS = {FORMULA: "formula", NUMBER: "number", STATEMENT: "sentence", PROSE: "sentence"}
_MOST_JOINED = 6  # sentences that punctuation may make one, or be made of one
_MOST_PAIRS = 10_000  # of old and new sentences that are compared by their words


@dataclass(frozen=True, eq=False)
class Difference:
    """One piece that is new or edited, or a run of `old` ones that are gone.

    `after` is the entry that the new piece would follow, and None at the very start.
    A new sentence has its `wording`.
    """

    old: tuple[Entry, ...]
    new: Piece | None
    after: Entry | None
    origin: Origin
    description: str
    wording: str = ""

    @property
    def is_prose(self) -> bool:
        """Whether only sentences differ, and no formula or number."""
        return _is_sentence(self.new) if self.new else all(map(_is_sentence, self.old))


class Rearrangement(NamedTuple):
    """A move or a renaming. `key` tells it from any other."""

    key: str
    origin: Origin
    description: str


class Comparison(NamedTuple):
    """`accepted` are the reviewed changes that still stand."""

    differences: list[Difference]
    rearrangements: list[Rearrangement]
    accepted: list[tuple[Origin, str]]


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
        self.units, self.new = reader.locator.units, reader.locator.inventory
        self.old = _present(entries, self.new)
        self.alignment = Alignment(
            [entry.key for entry in self.old], [piece.key for piece in self.new]
        )

    def run(self) -> Comparison:
        found = [difference for gap in self._gaps() for difference in self._differences(gap)]
        moves = [*map(self._move, self.alignment.moved())]
        moves += (Rearrangement(digest(line), at, line) for at, line in self.reader.unfollowed)
        renamings = map(_rearrangement, self.reader.renamings)
        return Comparison([*found, *self._overlooked()], [*renamings, *moves], [*self._accepted()])

    def _wording(self, index: int) -> Wording:
        return wording(self.units[self.new[index].unit].prose)

    def _gaps(self) -> Iterator[Gap]:
        """Without the sentences that are only punctuated, split or joined in another way."""
        kept = set(self.alignment.same.values())
        bounds = [
            index
            for index, piece in enumerate(self.new)
            if index in kept and (_is_sentence(piece) or self.units[piece.unit].is_display)
        ]
        stretches: dict[int, list[Gap]] = defaultdict(list)
        for gap in self.alignment.gaps:
            stretches[bisect_left(bounds, self._position(gap))].append(gap)
        for gaps in stretches.values():
            olds = [at for gap in gaps for at in gap.old if _is_sentence(self.old[at])]
            news = sorted(at for gap in gaps for at in gap.new if _is_sentence(self.new[at]))
            old_alike, new_alike = self._alike(olds, news)
            for old, new, after in gaps:
                yield Gap(
                    [at for at in old if at not in old_alike],
                    [at for at in new if at not in new_alike],
                    after,
                )

    def _alike(self, olds: list[int], news: list[int]) -> tuple[set[int], set[int]]:
        """The old and new sentences that, in order and a few at a time, have the same words."""
        old_alike: set[int] = set()
        new_alike: set[int] = set()
        if len(olds) * len(news) > _MOST_PAIRS:
            return old_alike, new_alike
        old_runs = defaultdict(list)
        for run in _runs(olds):
            old_runs[sum(word_count(self.old[at].wording) for at in run)].append(run)
        wordings = {at: self._wording(at) for at in news} if olds else {}
        for new in _runs(list(wordings)):
            said = joined([wordings[at] for at in new])
            for old in old_runs.get(len(said.words), ()):
                keys = [self.old[at].key for at in old] + [self.new[at].key for at in new]
                if (
                    old[0] > max(old_alike, default=-1)
                    and new[0] not in new_alike
                    and len({key[0] for key in keys}) == 1
                    and said.says([self.old[at].wording for at in old])
                ):
                    old_alike.update(old)
                    new_alike.update(new)
        return old_alike, new_alike

    def _overlooked(self) -> Iterator[Difference]:
        """The sentences that have kept their key, though a word at a reference has changed."""
        for old, new in self.alignment.same.items():
            entry, piece = self.old[old], self.new[new]
            if has_references(entry.wording):
                said = self._wording(new)
                if not said.says([entry.wording]):
                    places = (said.misnamed([entry.wording]), *(at for at, _ in said.kinds))
                    difference = self._edit((entry,), new, entry)
                    origin = next(filter(None, places), piece.tokens[0].origin)
                    yield replace(difference, origin=origin)

    def _differences(self, gap: Gap) -> Iterator[Difference]:
        """A new piece follows the one that it replaces, whatever else has changed nearby."""
        former = self._paired(gap)
        if gone := tuple(self.old[index] for index in gap.old if index not in former.values()):
            origin = self._origin(self._position(gap))
            yield Difference(gone, None, gone[-1], origin, REMOVED + self._counted(gone))
        last = gap.after
        for index in gap.new:
            last = max(last, former.get(index, last))
            old = (self.old[former[index]],) if index in former else ()
            yield self._edit(old, index, self.old[last] if last >= 0 else None)

    def _edit(self, old: tuple[Entry, ...], index: int, after: Entry | None) -> Difference:
        piece = self.new[index]
        sums = self.pins.lines.get(str(old[0].index), "") if old else ""
        start = first_difference(piece.tokens, sums)
        if _is_sentence(piece):
            text = sentence_excerpt(self.units[piece.unit], self.reader.files)
            said = str(self._wording(index))
        else:
            text, said = excerpt(piece.tokens[start:], self.reader.files), ""
            text = f"… {text}" if start else text
        description = f"{'changed' if old else 'added'} {_NOUNS[piece.key[0]]}: {text}"
        return Difference(old, piece, after, piece.tokens[start].origin, description, said)

    def _position(self, gap: Gap) -> int:
        """The index of the new piece at which a gap starts."""
        return gap.new[0] if gap.new else self._following(gap.after)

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
        present, live, position, previous = set(self.old), -1, 0, ""
        for entry in self.entries:
            if entry not in present:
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


def _is_sentence(piece: Piece | Entry) -> bool:
    return piece.key[0] in (STATEMENT, PROSE)


def _runs(indices: list[int]) -> Iterator[list[int]]:
    for start in range(len(indices)):
        ends = range(start + 1, min(start + _MOST_JOINED, len(indices)) + 1)
        yield from (indices[start:end] for end in ends)


def _present(entries: list[Entry], pieces: list[Piece]) -> list[Entry]:
    """The entries that were not removed, and those of a cut of which most is back."""
    kept = {entry.key for entry in entries if not entry.removal}
    keys, void = {piece.key for piece in pieces}, {""}
    for cut in cuts_among(entry.removal for entry in entries if entry.name):
        own = {entry.key for entry in entries if entry.removal == cut} - kept
        if len(own & keys) > len(own) / 2:
            void.add(cut)
    return [entry for entry in entries if entry.removal in void]


def with_accepted(entries: list[Entry], accepted: list[Difference]) -> list[Entry]:
    """The reviewed text once these differences are a part of it."""
    gone = {entry: difference.description for difference in accepted for entry in difference.old}
    following: dict[Entry | None, list[Entry]] = {}
    for difference in accepted:
        if difference.new:
            added = Entry(
                difference.new.key, note=difference.description, wording=difference.wording
            )
            following.setdefault(difference.after, []).append(added)
    result = following.get(None, [])
    cuts = cuts_among(note for entry, note in gone.items() if entry.name)
    for entry in entries:
        if entry not in gone:
            result.append(entry)
        elif entry.name or gone[entry] in cuts:
            result.append(replace(entry, removal=gone[entry]))
        result += following.get(entry, ())
    return result
