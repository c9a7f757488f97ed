"""The text of a review file: TOML with one row a line, each of which stands by itself.

So a merge only has to keep the lines of both sides, and a file in conflict is read as just that.
"""

import json
import os
import re
import tomllib
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...files import marked_encoding, read_bytes, write_text

Row = dict[str, str]

FORMAT = 2
_TABLES = ("entries", "removed", "added", "rearranged", "claims")  # format 1 has the last four
_MAX_BYTES = 20_000_000
_HEAD = (
    "# Changes that a person has reviewed, written by `toptwo audit --accept`. "
    "None of them is proved.",
    "# Keep this file under version control. Delete a line to see its change again.",
    "# In a merge, keep the lines of both sides. Git does so by itself if .gitattributes has",
    "# the line `*.reviewed.toml merge=union`.",
)
_CONFLICT = re.compile(r"^<{7}.*\n((?s:.*?))(?:^\|{7}(?s:.*?))?^={7}\n((?s:.*?))^>{7}.*\n?", re.M)
_CODE = re.compile(r"""(?:[^#"']|"(?:\\.|[^"\\])*"|'[^']*')*""")
_BRACKET = re.compile(r"(\w+ *= *\[)? *\]?")


def read_rows(path: Path) -> tuple[list[tuple[str, Any]], bool]:
    """Each row with the name of its table, and whether a merge has left the file invalid."""
    text = _text(path)
    try:
        content, is_invalid = tomllib.loads(text), False
    except (ValueError, RecursionError) as error:
        content, is_invalid = _line_by_line(text), True
        if not content:
            advice = "after a merge, keep the lines of both sides and delete the markers"
            raise InputError(f"{path} is not valid TOML: {error}; {advice}") from None
    if (version := content.pop("format", None)) not in (1, FORMAT):
        found = "no format" if version is None else f"format {version!r}"
        raise InputError(f"{path} has {found}; this release reads review files of formats 1 and 2")
    if unknown := content.keys() - _TABLES:
        raise InputError(f"{path} has the unknown key {min(unknown)!r}")
    tables = {name: rows if isinstance(rows, list) else [None] for name, rows in content.items()}
    return [(name, row) for name, rows in tables.items() for row in rows], is_invalid


def write_rows(path: Path, rows: list[Row], identity: Callable[[Row], Hashable]) -> None:
    """Each comment stays with the row of the same `identity`, or else goes to the end."""
    head: list[str] = []
    above: dict[Hashable, list[str]] = {}
    beside: dict[Hashable, str] = {}
    waiting: list[str] = []
    for code, comment in _lines(_text(path) if path.exists() else ""):
        if row := _row_in(code):
            above.setdefault(key := identity(row), []).extend(waiting)
            waiting = []
            if comment and beside.setdefault(key, comment) != comment:
                above[key].append(comment)
        elif comment and comment not in _HEAD:
            waiting.append(comment)
        if code.startswith("format"):
            head, waiting = head + waiting, []
    lines: list[str] = []
    for row in rows:
        lines += above.pop(key := identity(row), ())
        lines.append(f"{_spelled(row)}  {beside.pop(key, '')}".rstrip())
    lines += (*(line for own in above.values() for line in own), *beside.values(), *waiting)
    start = (*_HEAD, *head, f"format = {FORMAT}", "", "entries = [")
    text = "\n".join((*start, *(f"  {line}" for line in lines), "]\n"))
    write_text(os.path.realpath(path), text)


def _text(path: Path) -> str:
    data = read_bytes(path, _MAX_BYTES)
    try:
        return re.sub(r"\r\n?", "\n", data.decode(marked_encoding(data)))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text; save it as UTF-8") from None


def _lines(text: str) -> Iterator[tuple[str, str]]:
    """The code and the comment of each line, with both sides of any conflict."""
    for line in _CONFLICT.sub(r"\1\2", text).split("\n"):
        code = _CODE.match(line)
        end = code.end() if code and line.startswith("#", code.end()) else len(line)
        yield line[:end].strip(), line[end:].strip()


def _line_by_line(text: str) -> dict[str, Any]:
    """The content of lines that were merged, or nothing if one of them is damaged."""
    content: dict[str, Any] = {"entries": []}
    for code, _ in _lines(text):
        if row := _row_in(code):
            content["entries"].append(row)
        elif version := re.fullmatch(r"format *= *(\d{1,9})", code):
            content["format"] = max(int(version[1]), content.get("format", 0))
        elif not _BRACKET.fullmatch(code):
            return {}
    return content


def _row_in(code: str) -> Row | None:
    if code.startswith("{"):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"row = {code.removesuffix(',')}")["row"]
    return None


def _spelled(row: Row) -> str:
    printable = {name: "".join(filter(str.isprintable, text)) for name, text in row.items()}
    pairs = (f"{name} = {json.dumps(text, ensure_ascii=False)}" for name, text in printable.items())
    return f"{{ {', '.join(pairs)} }},"
