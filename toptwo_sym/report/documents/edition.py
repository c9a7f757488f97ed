"""Names the version of the paper, or of a user's files, that a report is about."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from ...manuscript.source.document import read_manuscript

ARXIV = "2502.15036"
TRANSCRIBED_SHA256 = "a9cc13ec75e4018198a71e733207e663c60016d096568b143163c6fc59a39b75"


def checksums(
    claims: str | Path | None, manuscript: str | Path | Sequence[str | Path] | None
) -> dict[str, str]:
    """The SHA-256 of a claim file, or of every file of a manuscript, by its name within it."""
    if manuscript is not None:
        source = read_manuscript(manuscript)
        files = source.files.values()
        paths = {file.path.relative_to(source.folder).as_posix(): file.path for file in files}
    else:
        paths = {} if claims is None else {Path(claims).name: Path(claims)}
    return {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in paths.items()}


def edition(files: dict[str, str], is_paper: bool) -> list[str]:
    """A sentence on each of the checked `files`, and one on the source that we transcribed."""
    sentences = [f"Checked: {name}, with SHA-256 {checksum}." for name, checksum in files.items()]
    if is_paper:
        sentences.append(
            f"We transcribed arXiv {ARXIV}, from the LaTeX source with SHA-256 "
            f"{TRANSCRIBED_SHA256}. Numbers of statements and equations are those of that version."
        )
    return sentences
