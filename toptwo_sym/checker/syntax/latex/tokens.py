r"""LaTeX as a list of tokens, each of which knows where it stands in its file.

A token is a command (`\alpha`, `\,`), a hole (`#1`) or one character. A run of white space is
SPACE and a blank line is PAR. As in TeX, comments and the space after a command word leave no
token. Neither does verbatim text, where braces and percent signs mean nothing.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

from ....errors import InputError

SPACE = " "
PAR = r"\par"

_BREAK = r"(?:\r\n|\r(?!\n)|\n)"
_BLANK = r"[^\S\r\n]*+"
_PLAIN = r"[^\\%\#\s]"
_SKIPPED = r"comment|[vV]erbatim\*?|lstlisting|minted|filecontents\*?"
_TOKEN = re.compile(
    rf"""
    (?P<run>{_PLAIN}(?:[ ]?{_PLAIN}){{5,}}+)
    | (?P<character>{_PLAIN})
    | (?P<space>\s+)
    | (?P<comment>%[^\r\n]*+(?:{_BREAK}{_BLANK}(?![\r\n]))?)
    | (?P<skipped>\\begin\s*\{{(?P<name>{_SKIPPED})\}}(?:.*?(?P<end>\\end\s*\{{(?P=name)\}})|.*))
    | (?P<verbatim>\\verb(?![a-zA-Z])\*?(?P<mark>\S)[^\r\n]{{0,1000}}?(?P=mark)
        | \\(?:url|href)\s*\{{[^{{}}\r\n]{{0,1000}}\}})
    | (?P<word>\\[a-zA-Z]+)
    | (?P<symbol>\\\S|\#[1-9\#]?)
    | (?P<gap>\\)
    """,
    re.VERBOSE | re.DOTALL,
)
_BREAKS = re.compile(_BREAK)


class Origin(NamedTuple):
    """A span of a file's decoded text, line ends as they are on disk, and its first line."""

    file: str
    line: int
    start: int
    end: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"

    def is_on_line_of(self, other: "Origin") -> bool:
        return (self.file, self.line) == (other.file, other.line)


class Token(NamedTuple):
    text: str
    origin: Origin


class PlacedError(InputError):
    """An error at a place in a file. `cause` is its message without the place."""

    def __init__(self, origin: Origin, cause: str) -> None:
        super().__init__(origin, cause)
        self.origin, self.cause = origin, cause

    def __str__(self) -> str:
        return f"{self.origin}: {self.cause}"


def fault(token: Token, cause: str) -> InputError:
    """The error for `cause`, at the token's place if it is in a file."""
    return PlacedError(token.origin, cause) if token.origin.file else InputError(cause)


def tokenize(text: str, file: str = "") -> list[Token]:
    r"""The tokens of `text`.

    >>> texts(tokenize(r"\alpha x_{12} % a comment"))
    ('\\alpha', 'x', '_', '{', '1', '2', '}', ' ')
    """
    tokens: list[Token] = []
    line, word_end = 1, -1
    new = tuple.__new__  # half the cost of the classes' own constructors
    for match in _TOKEN.finditer(text):
        kind, found = match.lastgroup, match.group()
        start, end = match.span()
        if kind == "run":  # as its characters one by one, only faster
            spans = zip(repeat(file), repeat(line), range(start, end), range(start + 1, end + 1))
            origins = map(new, repeat(Origin), spans)
            tokens += map(new, repeat(Token), zip(found, origins, strict=True))
            continue
        origin = new(Origin, (file, line, start, end))
        if kind in ("character", "word", "symbol"):
            tokens.append(new(Token, (found, origin)))
            word_end = end if kind == "word" else -1
            continue
        breaks = 0 if found == SPACE else len(_BREAKS.findall(found))
        line += breaks
        if kind == "space" and breaks > 1:
            tokens.append(Token(PAR, origin))
        elif kind == "space" and start != word_end:
            tokens.append(new(Token, (SPACE, origin)))
        elif kind == "gap":
            tokens.append(Token("\\ ", origin))
        elif kind == "comment" and start == word_end:
            word_end = end
        elif kind == "skipped" and not match["end"]:
            raise fault(Token(found, origin), rf"\begin{{{match['name']}}} is never ended")
    return tokens


def texts(tokens: Iterable[Token]) -> tuple[str, ...]:
    return tuple([token.text for token in tokens])


def is_word(text: str) -> bool:
    """Whether a token is a command of letters, which a following letter would lengthen."""
    return text[0] == "\\" and text[1:].isalpha()


def spelled(tokens: Iterable[Token]) -> str:
    """LaTeX that has these tokens."""
    parts: list[str] = []
    for text, _ in tokens:
        if parts and text[0].isalpha() and is_word(parts[-1]):
            parts.append(SPACE)
        parts.append(text)
    return "".join(parts)


def closing(tokens: Sequence[Token], start: int) -> int:
    """The index of the brace that closes the one at `start`."""
    depth = 0
    for index in range(start, len(tokens)):
        text = tokens[index].text
        if text == "{":
            depth += 1
        elif text == "}":
            depth -= 1
            if not depth:
                return index
    raise fault(tokens[start], "this { is never closed")


def argument(tokens: Sequence[Token], start: int) -> tuple[Sequence[Token], int]:
    """The argument at `start`, a group without its braces or one token, and the index after it."""
    while start < len(tokens) and tokens[start].text == SPACE:
        start += 1
    if start >= len(tokens) or tokens[start].text == "}":
        return [], start
    if tokens[start].text != "{":
        return tokens[start : start + 1], start + 1
    end = closing(tokens, start)
    return tokens[start + 1 : end], end + 1


def braced(tokens: Sequence[Token]) -> list[Token]:
    """Some tokens in braces that the source lacks, and which therefore span nothing."""
    first, last = tokens[0].origin, tokens[-1].origin
    opening, end = first._replace(end=first.start), last._replace(start=last.end)
    return [Token("{", opening), *tokens, Token("}", end)]
