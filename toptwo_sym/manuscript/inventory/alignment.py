"""Aligns two versions of a sequence of hashes.

Hashes that are unique in both versions are anchors, wherever they have moved. What lies between
two anchors is compared in order, and what is left over is an edit, known by its neighbours.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise
from typing import NamedTuple

_LONGEST_GAP = 500  # comparing a gap is quadratic


class Gap(NamedTuple):
    """The indices `old` gave way to `new`. They stand after the old index `after`, or first: −1."""

    old: list[int]
    new: list[int]
    after: int


class Alignment:
    """`same` maps each old index that is still there to its new one, one to one."""

    def __init__(self, old: Sequence[str], new: Sequence[str]) -> None:
        self.old, self.new = old, new
        self.same = _matches(old, new)
        self.gaps = self._gaps()

    def _gaps(self) -> list[Gap]:
        added = _runs(len(self.new), set(self.same.values()))
        by_start, by_end = {run[0]: run for run in added}, {run[-1]: run for run in added}
        gaps = []
        for run in _runs(len(self.old), set(self.same)):
            before = self.same.get(run[0] - 1, -1)
            following = self.same.get(run[-1] + 1, len(self.new))
            # Where a passage has moved, the new text may have stayed with either neighbour.
            successor = by_start.get(before + 1) or by_end.get(following - 1) or []
            if successor:
                del by_start[successor[0]], by_end[successor[-1]]
            gaps.append(Gap(run, successor, run[0] - 1))
        former = {new: old for old, new in self.same.items()}
        return gaps + [Gap([], run, former.get(run[0] - 1, -1)) for run in by_start.values()]

    def edited(self, kind_length: int = 0) -> dict[int, int]:
        """Old and new indices in order, wherever a gap has as many of a kind as before.

        The kind of a hash is its first `kind_length` characters.
        """
        pairs: dict[int, int] = {}
        for gap in self.gaps:
            for kind in {self.old[index][:kind_length] for index in gap.old}:
                old = [index for index in gap.old if self.old[index].startswith(kind)]
                new = [index for index in gap.new if self.new[index].startswith(kind)]
                if len(old) == len(new):
                    pairs.update(zip(old, new, strict=True))
        return pairs

    def moved(self) -> list[list[int]]:
        """The runs of old indices that left the order, as few indices as can explain it."""
        order = sorted(self.same, key=self.same.__getitem__)
        in_order = _longest_rise(order)
        return [list(run) for stays, run in groupby(order, in_order.__contains__) if not stays]


def _matches(old_keys: Sequence[str], new_keys: Sequence[str]) -> dict[int, int]:
    old, new = ["start", *old_keys, "end"], ["start", *new_keys, "end"]
    once = {key for key, count in Counter(old).items() if count == 1}
    once &= {key for key, count in Counter(new).items() if count == 1}
    where = {key: index for index, key in enumerate(new) if key in once}
    anchors = [index for index, key in enumerate(old) if key in once]
    after = dict(pairwise(sorted(where.values())))
    before = {right: left for left, right in after.items()}
    found = {index: where[old[index]] for index in anchors}
    taken = set(found.values())
    gaps = [(start, end) for start, end in pairwise(anchors) if end > start + 1]
    # Gaps that still lie between the same two anchors have the first choice.
    for start, end in sorted(gaps, key=lambda gap: after[found[gap[0]]] != found[gap[1]]):
        left, right = found[start], found[end]
        for low, high in dict.fromkeys(((left, after[left]), (before[right], right))):
            olds = [index for index in range(start + 1, end) if index not in found]
            news = [index for index in range(low + 1, high) if index not in taken]
            for a, b in _common([old[index] for index in olds], [new[index] for index in news]):
                found[olds[a]] = news[b]
                taken.add(news[b])
    return {a - 1: b - 1 for a, b in found.items() if 0 < a < len(old) - 1}


def _common(old: list[str], new: list[str]) -> list[tuple[int, int]]:
    if old == new:
        return [(index, index) for index in range(len(old))]
    if max(len(old), len(new)) > _LONGEST_GAP:
        return []
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return [(a + step, b + step) for a, b, size in blocks for step in range(size)]


def _runs(length: int, matched: set[int]) -> list[list[int]]:
    runs = groupby(range(length), matched.__contains__)
    return [list(run) for is_matched, run in runs if not is_matched]


def _longest_rise(values: list[int]) -> set[int]:
    """A longest increasing subsequence, by patience sorting."""
    tops: list[int] = []
    previous: dict[int, int | None] = {}
    for value in values:
        pile = bisect_left(tops, value)
        previous[value] = tops[pile - 1] if pile else None
        tops[pile : pile + 1] = [value]
    rise, last = set(), tops[-1] if tops else None
    while last is not None:
        rise.add(last)
        last = previous[last]
    return rise
