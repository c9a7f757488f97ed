"""Finds the review of some root files, and sees that none of those it was made of is missing."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ..source.document import FileName
from .reviews import SUFFIX, Review, load_review, review_path


class Record(NamedTuple):
    """The review file, the root files in its order, and its review, which names those roots."""

    path: Path
    roots: list[Path]
    review: Review

    def save(self, review: Review) -> None:
        """A file that takes the place of a root must hold that root's text."""
        gone = [root for root in load_review(self.path).roots if root not in review.roots]
        if gone and review.cuts - self.review.cuts:
            raise InputError(
                f"{self.path} is the review of a manuscript with the root file {gone[0]}, whose "
                "text is missing; give that too, or if it is gone, delete its `root` line there"
            )
        review.save(self.path)

    def news(self) -> list[str]:
        """What was accepted since this was read, in sentences."""
        now = load_review(self.path)
        if replace(now, roots=()) == replace(self.review, roots=()):
            return [f"There is nothing new to record in {self.path}."]
        warnings = (
            f"You have accepted that a large part of the paper is gone ({cut}). If you forgot a "
            "file, give it next time: its reviews are kept."
            for cut in sorted(now.cuts - self.review.cuts)
        )
        return [f"The reviewed changes are recorded in {self.path}.", *warnings]


def find_review(files: FileName | Sequence[FileName]) -> Record:
    """The review that is named after a root, or else one beside them that was made of them."""
    roots = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
    if not roots or not all(map(os.path.isfile, roots)):
        return Record(Path(), roots, Review())  # which the reader of the manuscript refuses
    named = filter(os.path.exists, map(review_path, roots))
    path = next(named, None) or _beside(roots) or review_path(roots[0])
    review = load_review(path)
    recorded = [path.parent / name for name in review.roots]
    missing, new = _without(recorded, roots), _without(roots, recorded)
    is_copy = all(review_path(root).name != path.name for root in recorded)
    if len(missing) > len(new) or (not is_copy and any(map(os.path.exists, missing))):
        name = os.path.normpath(next(filter(os.path.exists, missing), missing[-1]))
        raise InputError(
            f"{path} is the review of a manuscript with the root file {name}; give that too, or "
            "if it is gone or no longer a root, delete its `root` line there"
        )
    new.sort(key=lambda root: review_path(root) != path)
    given = {os.path.realpath(root): root for root in roots}
    ordered = [given.get(os.path.realpath(root)) or new.pop(0) for root in recorded] + new
    names = tuple(_relative(root, path.parent) for root in ordered)
    is_repeated = len(given) < len(roots)  # which the reader refuses too
    return Record(path, roots if is_repeated else ordered, replace(review, roots=names))


def _beside(roots: list[Path]) -> Path | None:
    """A review of these roots and more, or of files that are gone and may have become these."""
    for path in sorted({path for root in roots for path in root.parent.glob(f"*{SUFFIX}")}):
        with suppress(InputError):
            recorded = [path.parent / name for name in load_review(path).roots]
            missing, new = _without(recorded, roots), _without(roots, recorded)
            if recorded and not (new and any(map(os.path.exists, missing))):
                return path
    return None


def _without(paths: list[Path], others: list[Path]) -> list[Path]:
    known = set(map(os.path.realpath, others))
    return [path for path in paths if os.path.realpath(path) not in known]


def _relative(root: Path, folder: Path) -> str:
    path = root.parent.resolve() / root.name
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, folder.resolve()))
    return path.as_posix()
