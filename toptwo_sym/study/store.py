"""A study on disk: `study.json`, and one NumPy file for each finished chunk.

The manifest spells out every setting, the chunks and the axes of their arrays, so reading a study
never depends on how a release would plan it.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..errors import InputError
from ..files import read_bytes, replacing, write_text
from .design import BOOTSTRAPPED, ESTIMATORS, Experiment, Setting
from .plan import MAX_STORED_NUMBERS, Part

STUDY_FORMAT = 1
MANIFEST = "study.json"
MAX_MANIFEST_BYTES = 20_000_000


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

    @classmethod
    def open(cls, directory: str | Path) -> "Store":
        path = Path(directory) / MANIFEST
        data = read_bytes(path, MAX_MANIFEST_BYTES)
        try:
            content = json.loads(data)
            if content["format"] != STUDY_FORMAT:
                raise InputError(f"its format is not {STUDY_FORMAT}; a later release may read it")
            return cls(
                Path(directory),
                content["seed"],
                [Experiment(**_with_settings(entry)) for entry in content["experiments"]],
                [_part(entry) for entry in content["parts"]],
                str(content["version"]),
                list(map(str, content["estimators"])),
                list(map(str, content["bootstrapped"])),
            )
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            cause = error if isinstance(error, InputError) else "it is damaged"
            raise InputError(f"cannot use {path}: {cause}") from None

    def claim(self) -> "Store":
        """Create this study's directory, or return the same study as it was stored before."""
        if (self.directory / MANIFEST).exists():
            stored = Store.open(self.directory)
            if difference := stored._difference(self):
                raise InputError(
                    f"{self.directory} holds a study with {difference}; choose another directory"
                )
            return stored
        if self.directory.is_dir() and any(self.directory.glob("[!.]*")):
            raise InputError(f"{self.directory} is not empty and holds no study; choose another")
        content = {"format": STUDY_FORMAT, **asdict(self)}
        del content["directory"]
        write_text(self.directory / MANIFEST, json.dumps(content, indent=1) + "\n")
        return self

    def names(self, part: Part) -> list[str]:
        """The estimators along the last axis but one of a chunk."""
        return self.bootstrapped if part.resamples else self.estimators

    def read(self, part: Part, chunk: range) -> np.ndarray | None:
        """A chunk, or None if it is missing or damaged."""
        resampled = (1 + part.resamples,) if part.resamples else ()
        shape = (len(chunk), len(part.settings), *resampled, len(self.names(part)), 2)
        try:  # mapped first, so that a false header allocates nothing
            array = np.lib.format.open_memmap(self._path(part, chunk), mode="r")
        except (OSError, ValueError):
            return None
        return np.array(array) if array.shape == shape and array.dtype == "<f8" else None

    def write(self, part: Part, chunk: range, array: np.ndarray) -> None:
        with replacing(self._path(part, chunk)) as scratch:
            np.save(scratch, np.ascontiguousarray(array, "<f8"), allow_pickle=False)

    def _path(self, part: Part, chunk: range) -> Path:
        return self.directory / "chunks" / f"{self.parts.index(part)}-{chunk.start}.npy"

    def _difference(self, other: "Store") -> str:
        if self.seed != other.seed:
            return f"seed {self.seed}, not {other.seed}"
        if [each.name for each in self.experiments] != [each.name for each in other.experiments]:
            return "other experiments"
        for ours, theirs in zip(self.experiments, other.experiments, strict=True):
            if ours.replications != theirs.replications:
                return f"{ours.replications:,} replications, not {theirs.replications:,}"
        return "" if self.experiments == other.experiments else "other settings"


def _with_settings(entry: dict[str, Any]) -> dict[str, Any]:
    return {**entry, "settings": tuple(Setting(**setting) for setting in entry["settings"])}


def _part(entry: dict[str, Any]) -> Part:
    part = Part(**_with_settings(entry))
    sizes = part.replications, part.chunk_size, part.resamples + 1
    if not all(isinstance(size, int) and 1 <= size <= MAX_STORED_NUMBERS for size in sizes):
        raise ValueError("a size is out of range")
    return part
