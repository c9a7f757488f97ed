"""The *pins*: hashes of the version that we transcribed, and where each claim stands in it.

`tools/matching.py` generates pins.json, which is never edited.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cache, cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ...files import write_text
from ..inventory.pieces import FORMULA

ORIGINAL, EDITED, CORRECTED = "original", "edited", "corrected"  # a version of a unit
FILE = Path(__file__).parent / "pins.json"


class Sense(NamedTuple):
    """Hashes of what a place says: the formula under test, its subject and domain, its symbols."""

    printed: str = ""
    setting: str = ""
    spellings: Sequence[str] = []


class Pin(NamedTuple):
    """One place: a unit, and in it a formula with the members that fit, or some numbers.

    `size` counts the members or numbers. `rivals` are the other formulas of the region that fit.
    The rest are hashes of its `tokens`, its watched `context` and, if it can be read, its
    `reading` and `sense`.
    """

    unit: int
    part: int
    positions: list[int]
    size: int
    labels: list[str]
    rivals: list[str]
    tokens: str = ""
    context: str = ""
    reading: str = ""
    sense: Sense = Sense()


@dataclass(frozen=True)
class Pins:
    """`units` has each unit's key and those of its formulas, and `pieces` its inventory's keys.

    `lines` and `unread` go by a piece's index: the sums of its lines, and the exact and the loose
    hash of what no place reads in it. `gaps` has the units of a gap, with meanings.

    The rest is what our patch and our other remedies make of the paper:

    - `corrections`: by place, each new sense.
    - `versions`: by claim, a unit on which it rests, a meaning of that, and whether this is the
      original, edited for another reason, or corrected.
    - `corrected_lines`: by error, a piece whose edit no claim reads, with its original meaning and
      the hashes of its corrections.
    - `edits`: by change, the IDs that cause it.
    """

    units: list[list[str]]
    regions: list[str]
    pieces: list[list[str]]
    lines: dict[str, str] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=dict)
    places: dict[str, Pin] = field(default_factory=dict)
    watches: dict[str, list[tuple[int, str, str]]] = field(default_factory=dict)
    corrections: dict[str, list[Sense]] = field(default_factory=dict)
    versions: dict[str, list[tuple[int, str, str]]] = field(default_factory=dict)
    corrected_lines: dict[str, list[tuple[int, str, list[str]]]] = field(default_factory=dict)
    gaps: dict[str, dict[str, list[tuple[int, str]]]] = field(default_factory=dict)
    edits: dict[str, list[str]] = field(default_factory=dict)
    wordings: dict[str, str] = field(default_factory=dict)  # of the sentences, by index too

    @cached_property
    def piece_keys(self) -> list[str]:
        return [key for keys in self.pieces for key in keys]

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self.pieces))]

    def is_display(self, unit: int) -> bool:
        return self.pieces[unit][0].startswith(FORMULA)

    def mathematics_of(self, unit: int) -> range:
        """The indices of a unit's formulas and numbers among all pieces."""
        return range(self._starts[unit] + (not self.is_display(unit)), self._starts[unit + 1])

    def save(self, path: Path = FILE) -> None:
        lines = (
            f'"{entry.name}": {json.dumps(getattr(self, entry.name), separators=(",", ":"))}'
            for entry in fields(self)
        )
        write_text(path, "{\n" + ",\n".join(lines).replace('],"', '],\n"') + "\n}\n")


@cache
def load_pins() -> Pins:
    content = json.loads(FILE.read_text(encoding="utf-8"))
    for key, (*values, sense) in content["places"].items():
        content["places"][key] = Pin._make((*values, Sense(*sense)))
    for senses in content["corrections"].values():
        senses[:] = (Sense(*sense) for sense in senses)
    return Pins(**content)
