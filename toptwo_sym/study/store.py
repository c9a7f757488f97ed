"""A study on disk: `study.json`, and one NumPy file for each finished chunk.

The manifest spells out every setting, the chunks and the axes of their arrays, so reading a study
never depends on how a release would plan it. Format 2 adds a checksum to the manifest and to each
chunk. A chunk added to a study of format 1 gets one too.

The manifest never changes, so the fingerprint of the code that last added chunks has its own file.
"""

import hashlib
import json
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..errors import InputError
from ..files import read_bytes, replacing, write_text
from . import chunks
from .design import BOOTSTRAPPED, ESTIMATORS, Experiment, GevSetting, Setting
from .plan import MAX_STORED_NUMBERS, Part

STUDY_FORMAT = 2
MANIFEST = "study.json"
TABLE = "results.csv"
FINGERPRINT = "fingerprint.txt"
MAX_MANIFEST_BYTES = 20_000_000

Place = tuple[Part, range]
"""A chunk, by its part and its replications."""


@dataclass(frozen=True)
class Store:
    """The directory of one study."""

    directory: Path
    seed: int
    experiments: list[Experiment]
    parts: list[Part]
    version: str = __version__
    estimators: list[str] = field(default_factory=lambda: list(ESTIMATORS))
    bootstrapped: list[str] = field(default_factory=lambda: list(BOOTSTRAPPED))
    format: int = STUDY_FORMAT
    checksum: str = ""
    """Of the manifest. It names the study in the checksum of each chunk."""

    @classmethod
    def open(cls, directory: str | Path) -> "Store":
        path = Path(directory) / MANIFEST
        data = read_bytes(path, MAX_MANIFEST_BYTES)
        try:
            content = json.loads(data)
            if content["format"] not in range(1, STUDY_FORMAT + 1):
                raise InputError("its format is unknown; a later release may read it")
            checksum = _checksum(content)
            if content.get("checksum", checksum if content["format"] == 1 else "") != checksum:
                raise ValueError("the checksum differs")
            return cls(
                Path(directory),
                content["seed"],
                [Experiment(**_with_settings(entry)) for entry in content["experiments"]],
                [_part(entry) for entry in content["parts"]],
                str(content["version"]),
                list(map(str, content["estimators"])),
                list(map(str, content["bootstrapped"])),
                content["format"],
                checksum,
            )
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            cause = error if isinstance(error, InputError) else "it is damaged"
            raise InputError(f"cannot use {path}: {cause}") from None

    def claim(self, notify: Callable[[str], None]) -> "Store":
        """Create this study's directory, or return the same study as it was stored before."""
        manifest = self.directory / MANIFEST
        content = {"format": self.format, **asdict(self)}
        del content["directory"]
        content["checksum"] = _checksum(content)
        ours = replace(self, checksum=content["checksum"])
        try:
            stored = Store.open(self.directory)
        except InputError as error:
            if any(ours.is_checked(part, chunk) for part, chunk in self.places):
                notify(f"{manifest} was damaged or missing, and is written again")
            elif manifest.exists():
                raise InputError(f"{error}; choose another directory") from None
            elif self.directory.is_dir() and any(self.directory.glob("[!.]*")):
                raise InputError(
                    f"{self.directory} is not empty and holds no study; choose another"
                ) from None
            write_text(manifest, json.dumps(content, indent=1) + "\n")
            return ours
        if difference := stored._difference(self):
            raise InputError(
                f"{self.directory} holds a study with {difference}; choose another directory"
            )
        return stored

    @property
    def places(self) -> list[Place]:
        return [(part, chunk) for part in self.parts for chunk in part.chunks]

    @property
    def fingerprint(self) -> str:
        """Of code that is known to give the stored numbers; empty if there is none."""
        try:
            data = read_bytes(self.directory / FINGERPRINT, MAX_MANIFEST_BYTES)
        except InputError:
            return ""
        return data.decode(errors="replace").strip()

    def write_fingerprint(self, fingerprint: str) -> None:
        write_text(self.directory / FINGERPRINT, fingerprint + "\n")

    def names(self, part: Part) -> list[str]:
        """The estimators along the last axis but one of a chunk."""
        return self.bootstrapped if part.resamples else self.estimators

    def read(self, part: Part, chunk: range) -> np.ndarray | None:
        """A chunk, or None if it is missing or damaged."""
        data, shape = self._bytes(part, chunk), self._shape(part, chunk)
        array = chunks.decode(data, shape, self._label(part, chunk))
        return chunks.decode_unchecked(data, shape) if array is None and self.format == 1 else array

    def is_checked(self, part: Part, chunk: range) -> bool:
        """Whether a chunk has a checksum, and it holds."""
        data, shape = self._bytes(part, chunk), self._shape(part, chunk)
        return chunks.decode(data, shape, self._label(part, chunk)) is not None

    def write(self, part: Part, chunk: range, array: np.ndarray) -> None:
        with replacing(self.path(part, chunk)) as scratch:
            scratch.write_bytes(chunks.encode(array, self._label(part, chunk)))

    def path(self, part: Part, chunk: range) -> Path:
        return self.directory / "chunks" / f"{self.parts.index(part)}-{chunk.start}.npy"

    def _label(self, part: Part, chunk: range) -> str:
        return f"{self.checksum}/{self.path(part, chunk).name}"

    def _shape(self, part: Part, chunk: range) -> tuple[int, ...]:
        resampled = (1 + part.resamples,) if part.resamples else ()
        return len(chunk), len(part.settings), *resampled, len(self.names(part)), part.numbers

    def _bytes(self, part: Part, chunk: range) -> bytes:
        numbers = min(math.prod(self._shape(part, chunk)), 2 * MAX_STORED_NUMBERS)
        try:
            return read_bytes(self.path(part, chunk), 8 * numbers + chunks.MAX_OVERHEAD)
        except InputError:
            return b""

    def _difference(self, other: "Store") -> str:
        if self.seed != other.seed:
            return f"seed {self.seed}, not {other.seed}"
        if [each.name for each in self.experiments] != [each.name for each in other.experiments]:
            return "other experiments"
        for ours, theirs in zip(self.experiments, other.experiments, strict=True):
            if ours.replications != theirs.replications:
                return f"{ours.replications:,} replications, not {theirs.replications:,}"
        return "" if self.experiments == other.experiments else "other settings"


def _checksum(content: dict[str, Any]) -> str:
    """Of what a manifest says, however its lines are laid out."""
    said = {key: value for key, value in content.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()


def _with_settings(entry: dict[str, Any]) -> dict[str, Any]:
    settings = ((GevSetting if "xi" in each else Setting)(**each) for each in entry["settings"])
    return {**entry, "settings": tuple(settings)}


def _part(entry: dict[str, Any]) -> Part:
    part = Part(**_with_settings(entry))
    sizes = part.replications, part.chunk_size, part.resamples + 1
    if not all(isinstance(size, int) and 1 <= size <= MAX_STORED_NUMBERS for size in sizes):
        raise ValueError("a size is out of range")
    return part
