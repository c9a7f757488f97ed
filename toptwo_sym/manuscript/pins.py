"""What we remember of the version that we transcribed: hashes only, generated and never edited."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..files import write_text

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


class Pins(NamedTuple):
    """`units` has each unit's key and those of its formulas. `members` are of displayed chains."""

    units: list[list[str]]
    regions: list[str]
    members: list[str]
    places: dict[str, Pin]
    watches: dict[str, list[tuple[int, str, str]]]

    def save(self, path: Path = FILE) -> None:
        lines = (
            f'"{name}": {json.dumps(it, separators=(",", ":"))}'
            for name, it in self._asdict().items()
        )
        write_text(path, "{\n" + ",\n".join(lines).replace('],"', '],\n"') + "\n}\n")


@cache
def load_pins() -> Pins:
    content = json.loads(FILE.read_text(encoding="utf-8"))
    content["places"] = {key: Pin(*it) for key, it in content["places"].items()}
    return Pins(**content)
