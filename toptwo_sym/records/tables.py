"""Where the table lies in a text: its separator, its column names and its first row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice, pairwise

import pandas as pd

from ..errors import InputError, shorten
from .dates import is_date
from .numbers import BLANKS, is_number, is_trace, split_unit, tidy

HEAD_LINES = 300  # the table must start within these
SAMPLE_LINES = 200  # spread over the whole file, to tell what each column holds
MAX_COLUMNS = 1000

_WHITESPACE, _NO_SEPARATOR = " ", "\x1f"
# A comment or a code fence, but not a spreadsheet's error such as #N/A or #DIV/0!.
_COMMENT = re.compile(rb"^(#(?!N/A|NV\b|[A-Z/0]+[!?])|```).*", re.MULTILINE)
_UNIT = re.compile(
    r"|-+|\d+[sdn]|[\[(].*[\])]|units?|[mc]?m|in|cfs|°?[cf]|%|\S+/[sdh]|[ymd]{2,4}\W[ymd\W]+"
    r"|(0[.,]0?1|1/100?) ?[^\d\s]+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Table:
    """A table's layout and a sample of each column. Columns are read in full only on demand."""

    text: bytes
    separator: str
    start: int  # the number of lines above the first row
    preamble: str
    names: list[str]  # empty where a column has none
    samples: list[list[str]]
    units: list[str]  # from a row of units; likewise
    skipped: int = 0  # lines of the file above `text`

    def label(self, column: int) -> str:
        return self.names[column] or str(column + 1)

    def read(self, columns: list[int]) -> pd.DataFrame:
        """The text of some columns, indexed by line number."""
        width, stream = len(self.names), io.BytesIO(self.text)
        offset = sum(map(len, islice(stream, self.start)))
        rows: bytes | memoryview = memoryview(self.text)[offset:]
        if max(self.text.find(mark, offset) for mark in b"#`") >= 0:
            rows = _COMMENT.sub(b"", rows)
        # A header with a spare column lets short rows pass, and shows rows that are too long.
        header = self.separator.join(map(str, range(width + 1))).encode() + b"\n"
        spaced = self.separator == _WHITESPACE
        try:
            cells = pd.read_csv(
                io.BytesIO(header + rows),
                sep=r"\s+" if spaced else self.separator,
                usecols={*columns, width, *[width - 1] * spaced},
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            ).rename(columns=int)
        except ValueError as error:
            raise InputError(f"the table is malformed: {shorten(error, 100)}") from None
        cells.index += self.skipped + self.start + 1
        uneven = cells[width].to_numpy() != ""
        if spaced:  # an empty cell would shift its neighbours
            uneven |= (cells[width - 1] == "") & (cells[columns[-1]] != "")
        for line in cells.index[uneven]:
            if spaced or cells.at[line, width].strip():
                raise InputError(
                    f"line {line} does not have {width} fields like the header; "
                    "numbers with a comma need quotes or another separator"
                )
        return cells[columns]


def find_table(text: bytes, decimal: str | None = None, skipped: int = 0) -> Table:
    head = [line.rstrip(b"\n") for line in islice(io.BytesIO(text), HEAD_LINES)]
    lines = {number: line.decode() for number, line in enumerate(head) if has_content(line)}
    spread = [line.decode() for line in _spread(text) if has_content(line)]
    spread = [line for line in spread if re.search(r"\d", line)]
    if not spread:
        raise InputError("the file holds no values")
    separator = _separator(spread, next(iter(lines.values()), ""), decimal)
    rows = {number: _split(line, separator) for number, line in lines.items()}
    sample = [_split(line, separator) for line in spread]
    if 4 * sum(any(split_unit(cell)[1] for cell in row) for row in sample) > len(sample) + 4:
        rows = {number: _without_units(row) for number, row in rows.items()}
        sample = list(map(_without_units, sample))
    width = Counter(map(len, sample)).most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise InputError(f"the table has more than {MAX_COLUMNS} columns; put values in a column")

    start = _first_row(rows, _columns(sample, width))
    above = [row for number, row in rows.items() if number < start]
    headers = [row for row in above if len(row) >= width - 1 and not _is_units(row)]
    names = headers[-1] if headers else []
    commented = _commented_header(head[:start], separator)
    if len(commented) == width and (not above or _is_terse(commented) > _is_terse(names)):
        names = [] if _is_units(commented) else commented
    body = [row for number, row in rows.items() if number >= start]
    if len(names) == width - 1 and _has_row_names(body):
        names = ["", *names]  # R gives its row names no header
    if len(names) < min(width, 2) or (separator == _WHITESPACE and len(names) != width):
        names = [""] * width  # a title, or no header at all
    sample = body + [row for row in sample if row not in above]
    preamble = b"\n".join(head[:start]).decode()
    units = [row for row in above[-2:] if len(row) == len(names) and _is_units(row)]
    units.append([""] * len(names))
    samples = _columns(sample, len(names))
    return Table(text, separator, start, preamble, names, samples, units[0], skipped)


def _without_units(row: list[str]) -> list[str]:
    return [split_unit(cell)[0] for cell in row]


def _has_row_names(rows: list[list[str]]) -> bool:
    """Whether rows start with a count, or with what is left of one after sorting or filtering."""
    labels = [row[0] for row in rows]
    numbered = all(re.fullmatch(r"\d{1,3}", label) for label in labels[:12])
    distinct = len(set(labels)) == len(labels) > 12
    return any(row[-1] for row in rows) and (is_counter(labels) or (numbered and distinct))


def _commented_header(lines: list[bytes], separator: str) -> list[str]:
    """The last line above the table, if it is a comment: NumPy and KNMI put the names there."""
    last = next((line for line in reversed(lines) if line.strip(b"# \t,;")), b"")
    return _split(last.decode().lstrip("#`"), separator) if _COMMENT.match(last) else []


def _is_terse(row: list[str]) -> bool:
    """Whether a row reads like names of columns, and not like a sentence with commas."""
    return len(row) > 2 and all(re.fullmatch(r"\w*", cell) for cell in row)


def is_counter(cells: list[str]) -> bool:
    """Whether a column starts by counting its rows, up or down."""
    first = cells[:12]
    if len(first) < 3 or not all(re.fullmatch(r"\d{1,15}(\.0)?", cell) for cell in first):
        return False
    return {float(b) - float(a) for a, b in pairwise(dict.fromkeys(first))} in ({1}, {-1})


def mostly(cells: list[str], test: Callable[[str], bool]) -> bool:
    """Whether most cells that are not blank pass a test."""
    filled = [cell for cell in cells if cell.lower() not in BLANKS]
    filled = filled[:: 1 + len(filled) // 50]
    return 2 * sum(map(test, filled)) > len(filled)


def has_content(line: bytes) -> bool:
    return bool(line.strip(b" \t,;|")) and not _COMMENT.match(line)


def _spread(text: bytes) -> list[bytes]:
    starts = {text.rfind(b"\n", 0, len(text) * i // SAMPLE_LINES) + 1 for i in range(SAMPLE_LINES)}
    return [text[start : _line_end(text, start)] for start in sorted(starts)]


def _line_end(text: bytes, start: int) -> int:
    return end if (end := text.find(b"\n", start)) >= 0 else len(text)


def _split(line: str, separator: str) -> list[str]:
    if separator == _WHITESPACE:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        raise InputError("a line is too long for a table; put values in a column") from None
    return [tidy(cell) for cell in cells]


def _separator(lines: list[str], first_line: str, decimal: str | None) -> str:
    """The first separator that splits most lines. A comma may instead belong to the numbers."""
    cells = [split_unit(tidy(line))[0] for line in lines]
    if mostly(cells, is_number) and "\t" not in lines[-1]:
        named = not is_number(split_unit(tidy(first_line))[0])
        paired = "," in first_line if named else all("," in cell for cell in cells)
        if decimal == "," or not paired:
            return _NO_SEPARATOR if not mostly(cells, lambda it: " " in it) else _WHITESPACE
    for separator in ("\t", ";", "|", ",", _WHITESPACE):
        if 2 * sum(len(_split(line, separator)) > 1 for line in lines) > len(lines):
            spaced = separator == "," and mostly(lines, _has_spaced_figures)
            return _WHITESPACE if spaced else separator
    return _NO_SEPARATOR


def _has_spaced_figures(line: str) -> bool:
    """Whether a line reads like `2001-01-31 12,5`."""
    first, *rest = line.split()
    return is_date(first) and bool(rest) and all(is_number(cell) for cell in rest)


def _columns(rows: list[list[str]], width: int) -> list[list[str]]:
    return [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]


def _first_row(rows: dict[int, list[str]], columns: list[list[str]]) -> int:
    """The first line with a date where the dates are or, without dates, with numbers."""
    width = len(columns)
    dated = [i for i, cells in enumerate(columns) if mostly(cells, is_date)]
    numeric = [i for i, cells in enumerate(columns) if mostly(cells, is_number)]
    traces = [row for row in rows.values() if len(row) == 1 and is_trace(row[0])]

    def is_row(row: list[str]) -> bool:
        cells = row + [""] * width
        if dated:
            return is_date(cells[dated[0]])
        if 0 in numeric and not cells[0]:  # pandas heads an unnamed Series with `,0`
            return False
        if width == 1 and traces.count(row) > 1:  # a lone T is a header
            return True
        if width == 1:
            return is_number(cells[0]) or cells[0].lower() in BLANKS - {"-"}  # a dash is a unit
        return 2 * sum(is_number(cells[i]) for i in numeric) >= len(numeric) > 0

    starts = [number for number, row in rows.items() if is_row(row)]
    if not starts:
        raise InputError(f"the file holds no values in its first {HEAD_LINES} lines")
    # Details such as `Station,2290` may stand above the header, and a faulty row below it.
    headers = [number for number, row in rows.items() if _is_header(row, width)]
    headers = [number for number in headers if number < starts[min(10, len(starts) - 1)]]
    for number, row in rows.items():
        if headers and number > headers[-1] and len(row) >= width and any(map(is_number, row)):
            return min(number, next(start for start in starts if start > headers[-1]))
    return starts[0]


def _is_header(row: list[str], width: int) -> bool:
    words = [cell for cell in row if cell.lower() not in BLANKS]
    figures = any(is_number(word) or is_date(word) for word in words)
    return len(row) >= width - 1 and len(words) >= max(2, width - 1) and not figures


def _is_units(row: list[str]) -> bool:
    """Whether a row holds units, or the column types of a USGS file."""
    if {"mm", "dd"} <= {cell.lower() for cell in row}:  # month and day
        return False
    return BLANKS.issuperset(row) or mostly(row, lambda cell: bool(_UNIT.fullmatch(cell)))
