"""A manuscript cut into parts that can be found again: displayed statements and sentences.

A unit's key is a hash that ignores spelling. A sentence's key also ignores its numbers and its
inline formulas, so it is found again after one of them was mended.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2s
from math import inf

from ..formula.tex.commands import commands
from ..formula.tex.tokens import PAR, SPACE, Origin, Token, argument
from .contractions import contracted
from .passages import DISPLAY, Passage
from .patterns import Chain, Fit, Tokens, chain_of, fits, folded, pattern_of
from .source import Manuscript
from .statements import Statement

NUMBER = re.compile(r"\d+(?:\.\d+)?")
_POINTERS = commands("label ref eqref cref Cref autoref cite citep citet includegraphics")
_POINTERS |= commands("hspace vspace")
_BREAKS = frozenset((PAR, "\\\\", r"\item", r"\caption", r"\section", r"\subsection"))
_LONGEST_CONDITION = 40  # tokens
_KEPT = frozenset((".", "-", "&", "/", r"\%", "<", ">", "=", "+"))


@dataclass(frozen=True, eq=False)
class Formula:
    """One statement, with the labels of its display and the side conditions that follow it."""

    tokens: Tokens
    labels: tuple[str, ...]
    conditions: Tokens
    _fits: dict[tuple, list[Fit]] = field(default_factory=dict, init=False, repr=False)

    def fits(self, pattern: str, start: int, member: int | None) -> list[Fit]:
        """Remembered, since all entries of a matrix ask for the same."""
        if (key := (pattern, start, member)) not in self._fits:
            self._fits[key] = fits(pattern_of(pattern), self.chain, start, member)
        return self._fits[key]

    @cached_property
    def chain(self) -> Chain:
        return chain_of(self.tokens)

    @cached_property
    def key(self) -> str:
        return fingerprint(self.tokens)


@dataclass(frozen=True, eq=False)
class Unit:
    """`region` is the label of the theorem or section around it, or `proof of` such a label."""

    tokens: Tokens
    formulas: tuple[Formula, ...]
    region: str
    is_display: bool
    passage: Passage | None = None  # the innermost section or environment around it

    @property
    def origin(self) -> Origin:
        return self.tokens[0].origin

    @cached_property
    def key(self) -> str:
        if self.is_display:
            return self.formulas[0].key
        inline = {id(token) for it in self.formulas for token in it.tokens}
        words = "".join(it.text for it in self.tokens if id(it) not in inline and it.text != SPACE)
        return digest(f"{len(self.formulas)} {NUMBER.sub('#', words)}")

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.tokens)

    @cached_property
    def numbers(self) -> list[Tokens]:
        line = "".join(text if len(text) == 1 else "?" for text, _ in self.tokens)
        return [self.tokens[slice(*it.span())] for it in NUMBER.finditer(line)]


def digest(text: str) -> str:
    return blake2s(text.encode(), digest_size=5).hexdigest()


def fingerprint(tokens: Tokens, masked: Collection[int] = ()) -> str:
    """A hash of the tokens. Each run of those whose `id` is in `masked` counts as one hole."""
    tokens = [it for it in tokens if it.text != SPACE]
    words = folded(tokens)
    if "," in words or r"\in" in words:  # the brackets of an interval have a meaning
        _keep_intervals(words, tokens)
    words, starts = contracted(words)
    if masked:
        pairs = zip(words, starts, strict=False)
        words = ["#" if id(tokens[at]) in masked else word for word, at in pairs]
    return digest(re.sub(r"#( #)+", "#", " ".join(words)))


def _keep_intervals(words: list[str], tokens: Tokens) -> None:
    opened: list[list[int]] = []
    for index, word in enumerate(words):
        if word == "(":
            opened.append([index])
        elif word == "," and opened:
            opened[-1].append(index)
        elif word == ")" and opened and len(inside := opened.pop()) > 1:
            words[inside[0]], words[index] = tokens[inside[0]].text, tokens[index].text


def units_of(manuscript: Manuscript) -> list[Unit]:
    passages = [it for it in manuscript.environments if it.kind != DISPLAY]
    region_at = _innermost([it for it in passages if it.labels or it.proves])
    passage_at = _innermost(passages)
    return [
        Unit(tokens, formulas, _name(region_at(start)), is_display, passage_at(start))
        for start, tokens, formulas, is_display in _cut(manuscript)
    ]


def _cut(manuscript: Manuscript) -> Iterator[tuple[int, Tokens, tuple[Formula, ...], bool]]:
    words: list[Token] = []
    inline: list[Formula] = []
    for index, piece, is_display in _pieces(manuscript):
        if isinstance(piece, Token):
            words.append(piece)
        elif piece and not is_display:
            words += (*piece.tokens, Token(SPACE, piece.tokens[-1].origin))
            inline.append(piece)
        else:
            if kept := [at for at, it in enumerate(words) if it.text not in (SPACE, ".", "&")]:
                yield index - 1, words[kept[0] : kept[-1] + 1], tuple(inline), False
            words, inline = [], []
            if piece:
                yield index, piece.tokens, (piece,), True


def _pieces(manuscript: Manuscript) -> Iterator[tuple[int, Token | Formula | None, bool]]:
    """The letters and digits of the prose, the formulas, and None at the end of a sentence."""
    tokens, index = manuscript.tokens, 0
    statements = manuscript.statements
    for number, statement in enumerate((*statements, None), 1):
        stop = statement.start if statement else len(tokens)
        while index < stop:
            token, index = tokens[index], index + 1
            text = token.text
            if text == SPACE or text.isalnum() or text in _KEPT:
                yield index, token, False
            is_stop = text == "." and _starts_sentence(tokens[index : index + 2])
            if is_stop or text in _BREAKS or text.startswith(("\\begin{", "\\end{")):
                yield index - 1, None, False
            if text in _POINTERS:
                index = min(argument(tokens, index)[1], stop)
        if statement and statement.tokens:
            conditions = _conditions(statement, statements[number : number + 3])
            formula = Formula(statement.tokens, tuple(statement.formula.labels), conditions)
            yield statement.start, formula, statement.display
            index = max(index, statement.end)
    yield len(tokens), None, False


def _conditions(statement: Statement, following: list[Statement]) -> Tokens:
    """The short statements after it in its display that define nothing, such as `x > 0`."""
    found: list[Token] = []
    for other in following if statement.display else ():
        if other.formula is not statement.formula or len(other.tokens) > _LONGEST_CONDITION:
            break
        if "=" in chain_of(other.tokens).relations:
            break
        found += other.tokens
    return found


def _starts_sentence(following: Tokens) -> bool:
    return len(following) == 2 and following[0].text == SPACE and following[1].text.isupper()


def _innermost(passages: list[Passage]) -> Callable[[int], Passage | None]:
    """A look-up of the innermost of these passages around a token's index."""
    starts: list[float] = [-inf]
    found: list[Passage | None] = [None]
    around: list[Passage] = []
    for passage in (*sorted(passages, key=lambda it: (it.start, -it.end)), None):
        while around and (passage is None or around[-1].end <= passage.start):
            starts.append(around.pop().end)
            found.append(around[-1] if around else None)
        if passage:
            around.append(passage)
            starts.append(passage.start)
            found.append(passage)
    return lambda index: found[bisect_right(starts, index) - 1]


def _name(region: Passage | None) -> str:
    if region is None:
        return ""
    return f"proof of {region.proves[0]}" if region.proves else region.labels[0]
