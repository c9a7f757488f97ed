"""A unified diff of a manuscript's files as they are on disk, in their encodings and line ends."""

import os
import re
from collections.abc import Mapping
from difflib import diff_bytes, unified_diff

from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.source import Manuscript
from toptwo_sym.manuscript.sources import SourceFile


def unified(manuscript: Manuscript, edited: Mapping[str, str]) -> bytes:
    """Names start with `./`, so `patch -p0`, `patch -p1` and `git apply` all work in the folder."""
    parts = []
    for name, text in edited.items():
        file = manuscript.files[name]
        label = b"./" + os.fsencode(file.path.relative_to(manuscript.folder).as_posix())
        label += b"\t" * (b" " in label)  # ends a name that has spaces
        old, new = _lines(file, file.text), _lines(file, text)
        for line in diff_bytes(unified_diff, old, new, label, label):
            parts.append(
                line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
            )
    return b"".join(parts)


def _lines(file: SourceFile, text: str) -> list[bytes]:
    if file.encoding.startswith(("utf-16", "utf-32")):
        raise InputError(
            f"{file.name} is in {file.encoding}, which no patch fits; save it as UTF-8"
        )
    return re.findall(rb"[^\n]*\n|[^\n]+", (file.mark + text).encode(file.encoding))
