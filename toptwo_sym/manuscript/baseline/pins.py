"""The *pins*: hashes of the version that we transcribed, and where each claim stands in it.

`tools/matching.py` generates pins.json, which is never edited.
"""

import json
from dataclasses import dataclass, field, fields
from functools import cache, cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ...files import write_text
from ..inventory.pieces import FORMULA

FILE = Path(__file__).parent / "pins.json"


class Pin(NamedTuple):
    """One place: a unit, and in it a formula with the members that fit, or some numbers.

    `size` counts the members or numbers. `rivals` are the other formulas of the region that fit.
    The rest are hashes of its `tokens`, its watched `context` and, if it can be read, `reading`.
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


@dataclass(frozen=True)
class Pins:
    """`units` has each unit's key and those of its formulas, and `pieces` its inventory's keys.

    `lines` and `unread` go by a piece's index: the sums of its lines, and the exact and the loose
    hash of what no place reads in it. `patched` has a hash of the passage of each claim that cannot
    be read after our patch, and `edits` the IDs that cause each of the patch's changes.
    """

    units: list[list[str]]
    regions: list[str]
    pieces: list[list[str]]
    lines: dict[str, str] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=dict)
    places: dict[str, Pin] = field(default_factory=dict)
    watches: dict[str, list[tuple[int, str, str]]] = field(default_factory=dict)
    patched: dict[str, str] = field(default_factory=dict)
    edits: dict[str, list[str]] = field(default_factory=dict)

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
    content["places"] = {key: Pin(*values) for key, values in content["places"].items()}
    return Pins(**content)
