r"""Turn a change of normalised tokens into the smallest change of the source that makes it.

The tokens that differ are replaced, in the author's macros, and the formula is read again. If it
does not come out as wanted, as when `\alpha^2` would become `\alpha^-2` or the change lies inside
a macro, the replaced span grows until it does.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.macros import expanded
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.tokens import PAR, Token, is_word, texts, tokenize
from ...errors import InputError
from ..source.document import Manuscript
from ..source.passages import Passage

MAX_CONTEXT = 24  # tokens around a change that may be written again with it
_SIZE = "|".join(re.escape(size) for size in sorted(tex.SIZES))
_SIZE_BEFORE = re.compile(rf"(?:{_SIZE})\s*$")
_STRAY_SIZE = re.compile(rf"(?:{_SIZE})(?![a-zA-Z])\s*+(?![\\()\[\]|./<>])")
_WORD_BEFORE = re.compile(r"\\[a-zA-Z]+$")
_BLANK_REST = re.compile(r"[ \t]*(\r\n?|\n)")
_SHORT_SCRIPT = re.compile(r"([_^])\{(\w|\\[a-z]+(?=\}[^a-zA-Z]))\}(?!\d)")

Texts = tuple[str, ...]


class Splice(NamedTuple):
    """`text` takes the place of the characters from `start` to `end` of a file."""

    file: str
    start: int
    end: int
    text: str


def spliced(text: str, splices: Sequence[Splice], offset: int = 0) -> str:
    """`text`, which begins at `offset` in its file, after splices that do not overlap."""
    parts, done = [], 0
    for _, start, end, new in sorted(splices):
        parts += [text[done : start - offset], new]
        done = end - offset
    return "".join([*parts, text[done:]])


def difference(old: Texts, new: Texts) -> tuple[int, int, Texts]:
    """The start and end of the stretch of `old` that differs, and what stands for it in `new`."""
    start, end = 0, len(old)
    while start < end and new and old[start] == new[0]:
        start, new = start + 1, new[1:]
    while start < end and new and old[end - 1] == new[-1]:
        end, new = end - 1, new[:-1]
    return start, end, new


class Splicer:
    """Writes changes to the formulas of one manuscript."""

    def __init__(self, manuscript: Manuscript) -> None:
        self.manuscript = manuscript
        self.abbreviations = _abbreviations(manuscript)

    def splice(self, formula: Passage, start: int, end: int, new: Texts) -> Splice | None:
        """What makes `new` of the formula's normalised tokens from `start` to `end`."""
        tokens = self.manuscript.normal(formula)
        old = texts(tokens)
        wanted = self.manuscript.as_written((*old[:start], *new, *old[end:]))
        for extra in range(MAX_CONTEXT + 1):
            for first in range(start, max(start - extra - 1, 0), -1):
                last = end + extra - (start - first)
                if last >= len(tokens):
                    continue
                stretch = (*old[first:start], *new, *old[end:last])
                text = self.written(self.manuscript.as_written(stretch))
                for splice in self._candidates(tokens, first, last, text):
                    if self._reads_as(formula, splice, wanted):
                        return splice
        return None

    def written(self, normal: Texts) -> str:
        """Normalised tokens as the author would type them."""
        parts: list[str] = []
        at = 0
        while at < len(normal):
            part, size = normal[at], 1
            for run, name in self.abbreviations:
                if normal[at : at + len(run)] == run:
                    part, size = name, len(run)
                    break
            if parts and part[0].isalpha() and (is_word(parts[-1]) or parts[-1] == r"\\"):
                parts.append(" ")
            parts.append(part)
            at += size
        return _SHORT_SCRIPT.sub(r"\1\2", "".join(parts))

    def _candidates(
        self, tokens: list[Token], first: int, last: int, text: str
    ) -> Iterator[Splice]:
        origins = [token.origin for token in tokens[first:last]]
        before, after = tokens[first - 1].origin, tokens[last].origin
        spans = [(before.end, before.end), (after.start, after.start)]
        if origins:
            spans = [(min(o.start for o in origins), max(o.end for o in origins))]
        if before.file != after.file:
            return
        source = self.manuscript.files[before.file].text
        for start, end in spans:
            if size := _SIZE_BEFORE.search(source, max(start - 12, 0), start):
                start, end = size.start(), end if origins else size.start()
            if not text:
                start, end = _with_emptied_line(source, start, end)
            joins = _WORD_BEFORE.search(source, max(start - 40, 0), start)
            # A space keeps a letter from running into the command before it.
            following = source[end : end + 1]
            left = " " if joins and (text[:1] or following).isalpha() else ""
            right = " " if _WORD_BEFORE.search(text) and following.isalpha() else ""
            yield Splice(before.file, start, end, left + text + right)

    def _reads_as(self, formula: Passage, splice: Splice, wanted: Texts) -> bool:
        first, last = (self.manuscript.tokens[n].origin for n in (formula.start, formula.end - 1))
        if not (first.file == splice.file == last.file and first.start <= splice.start <= last.end):
            return False
        old = self.manuscript.files[splice.file].text[first.start : last.end]
        new = spliced(old, [splice], first.start)
        try:
            read = normalised(expanded(tokenize(new), self.manuscript.macros))
        except InputError:
            return False
        return texts(read) == wanted and _frame(new) == _frame(old)


def _with_emptied_line(source: str, start: int, end: int) -> tuple[int, int]:
    """A deletion takes along a line that it empties, since a blank line would end the formula."""
    line_start = max(source.rfind(line_end, 0, start) for line_end in "\r\n") + 1
    rest = _BLANK_REST.match(source, end)
    return (
        (line_start, rest.end()) if rest and not source[line_start:start].strip() else (start, end)
    )


def _frame(source: str) -> tuple[int, ...]:
    """What normalising drops, but an edit must leave in order for LaTeX."""
    count = Counter(texts(tokenize(source)))
    unpaired = count[r"\left"] - count[r"\right"]
    return unpaired, count[r"\label"], count[r"\tag"], count[PAR], len(_STRAY_SIZE.findall(source))


def _abbreviations(manuscript: Manuscript) -> list[tuple[Texts, str]]:
    """The macros without arguments that the text uses for symbols, longest meaning first."""
    sources = (file.text for file in manuscript.files.values())
    uses = Counter(word for text in sources for word in re.findall(r"\\[a-zA-Z]+", text))
    found = []
    for name, macro in manuscript.macros.items():
        if macro.arity or uses[name] < 2:
            continue
        try:
            meaning = texts(normalised(expanded(tokenize(name), manuscript.macros)))
        except InputError:
            continue
        is_preferred = len(meaning) == 1 and uses[name] > uses[meaning[0]]
        if is_preferred or len(meaning) > 1:
            found.append((meaning, name))
    symbols = [(run, name) for run, name in found if any(map(is_word, run))]
    return sorted(symbols, key=lambda pair: (-len(pair[0]), -uses[pair[1]]))
