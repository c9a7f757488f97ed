"""A manuscript cut into parts that can be found again: displayed statements and sentences.

A *unit* is one displayed statement or one sentence. Its key is a hash that ignores spelling. A
sentence's key also ignores its numbers and its inline formulas, so it is found again after one of
them was mended.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2s
from math import inf

from ...checker.syntax.latex.tokens import PAR, SPACE, Origin, Token, argument, spelled
from ..source.document import Manuscript
from ..source.passages import DISPLAY, Passage
from ..source.statements import ASIDES, Statement
from .chains import Chain, Tokens, chain_of, contracted, folded
from .patterns import Fit, fits, pattern_of
from .prose import CAPITALISED_REFERENCES, FORMULA, after_pointer, wording_of

NUMBER = re.compile(r"\d+(?:\.\d+)?")
_SIGNED_NUMBER = re.compile(rf"((?<![\w-])[-+<>=])?{NUMBER.pattern}%?")
_BREAKS = frozenset((PAR, "\\\\", r"\item", r"\caption", r"\section", r"\subsection"))
_LENGTH = re.compile(r"\d*\.?\d+(pt\b|em\b|ex\b|\\\w*(width|height|skip))")
_LONGEST_CONDITION = 40  # tokens
_KEPT = frozenset((SPACE, ".", "-", "&", "/", r"\%", "<", ">", "=", "+"))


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
    """`region` is the label of the theorem or section around it, or `proof of` such a label.

    A sentence's `tokens` are its letters, digits and formulas, and `prose` is all that was typed
    outside the formulas.
    """

    tokens: Tokens
    formulas: tuple[Formula, ...]
    region: str
    is_display: bool
    passage: Passage | None = None  # the innermost section or environment around it
    prose: Tokens = ()

    @property
    def origin(self) -> Origin:
        return self.tokens[0].origin

    @cached_property
    def key(self) -> str:
        if self.is_display:
            return self.formulas[0].key
        words = "".join(token.text for token in wording_of(self.prose))
        return digest(f"{len(self.formulas)} {NUMBER.sub('#', words)}")

    @cached_property
    def fingerprint(self) -> str:
        """Of the mathematics alone, so that rewording a sentence does not change it."""
        return digest(" ".join(map(fingerprint, self.mathematics)))

    @cached_property
    def mathematics(self) -> list[Tokens]:
        """The formulas, and the numbers that stand outside them, in order."""
        formulas = {id(formula.tokens[0]): formula.tokens for formula in self.formulas}
        found: list[Tokens] = []
        start = index = 0
        while index < len(self.tokens):
            if formula := formulas.get(id(self.tokens[index])):
                found += (*_found(_SIGNED_NUMBER, self.tokens[start:index]), formula)
                start = index = index + len(formula)
            else:
                index += 1
        return found + _found(_SIGNED_NUMBER, self.tokens[start:])

    @cached_property
    def numbers(self) -> list[Tokens]:
        """All numbers, in the formulas too."""
        return [number for tokens in self.mathematics for number in _found(NUMBER, tokens)]


def _found(pattern: re.Pattern[str], tokens: Tokens) -> list[Tokens]:
    line = "".join(text[-1] if len(text) == 1 or text == r"\%" else "?" for text, _ in tokens)
    return [tokens[slice(*match.span())] for match in pattern.finditer(line)]


def digest(text: str) -> str:
    return blake2s(text.encode(), digest_size=5).hexdigest()


def fingerprint(tokens: Tokens, masked: Collection[int] = ()) -> str:
    """A hash of the tokens. Each run of those whose `id` is in `masked` counts as one hole."""
    tokens = [token for token in tokens if token.text != SPACE]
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
    passages = [passage for passage in manuscript.environments if passage.kind != DISPLAY]
    region_at = _innermost([passage for passage in passages if passage.labels or passage.proves])
    passage_at = _innermost(passages)
    return [
        Unit(tokens, formulas, _name(region_at(start)), not prose, passage_at(start), prose)
        for start, tokens, formulas, prose in _cut(manuscript)
    ]


def _cut(manuscript: Manuscript) -> Iterator[tuple[int, Tokens, tuple[Formula, ...], Tokens]]:
    """Each unit's index, tokens, formulas and prose. Prose without a letter joins the next."""
    words: list[Token] = []
    prose: list[Token] = []
    inline: list[Formula] = []
    for index, piece, is_display in _pieces(manuscript):
        if isinstance(piece, list):
            prose += piece
            if len(piece) == 1 and (piece[0].text.isalnum() or piece[0].text in _KEPT):
                words += piece
        elif piece and not is_display:
            words += (*piece.tokens, Token(SPACE, piece.tokens[-1].origin))
            prose.append(Token(FORMULA, piece.tokens[0].origin))
            inline.append(piece)
        else:
            if kept := [
                at for at, token in enumerate(words) if token.text not in (SPACE, ".", "&")
            ]:
                yield index - 1, words[kept[0] : kept[-1] + 1], tuple(inline), prose
                prose = []
            words, inline = [], []
            if piece:
                yield index, piece.tokens, (piece,), ()


def _pieces(manuscript: Manuscript) -> Iterator[tuple[int, list[Token] | Formula | None, bool]]:
    """The prose, token by token or a whole reference; the formulas; None at a sentence's end."""
    tokens, index = manuscript.tokens, 0
    statements = manuscript.statements
    for number, statement in enumerate((*statements, None), 1):
        stop = statement.start if statement else len(tokens)
        while index < stop:
            start, text = index, tokens[index].text
            if text.isdigit() and (length := _LENGTH.match(spelled(tokens[index : index + 9]))):
                index += len(length[0].partition("\\")[0])
                continue
            index = min(after_pointer(tokens, index), stop)
            yield index, tokens[start:index], False
            is_stop = text == "." and _starts_sentence(tokens[index : index + 2])
            if is_stop or text in _BREAKS or text.startswith(("\\begin{", "\\end{")):
                yield start, None, False
        if statement and statement.tokens:
            conditions = _conditions(statement, statements[number : number + 3])
            formula = Formula(statement.tokens, tuple(statement.formula.labels), conditions)
            yield statement.start, formula, statement.display
            index = max(index, statement.end)
            for aside in _asides(tokens[statement.start : statement.end]):
                yield from ((index, [token], False) for token in aside)
    yield len(tokens), None, False


def _asides(tokens: Tokens) -> Iterator[Tokens]:
    r"""Each `\intertext` with its words, which a statement that runs on past it leaves out."""
    for index, token in enumerate(tokens):
        if token.text in ASIDES:
            yield tokens[index : argument(tokens, index + 1)[1]]


def _conditions(statement: Statement, following: list[Statement]) -> Tokens:
    """The short statements after it in its display that define nothing, such as `x > 0`."""
    if not statement.display:
        return []
    found: list[Token] = []
    for other in following:
        if other.formula is not statement.formula or len(other.tokens) > _LONGEST_CONDITION:
            break
        if "=" in chain_of(other.tokens).relations:
            break
        found += other.tokens
    return found


def _starts_sentence(following: Tokens) -> bool:
    if len(following) < 2 or following[0].text != SPACE:
        return False
    return following[1].text.isupper() or following[1].text in CAPITALISED_REFERENCES


def _innermost(passages: list[Passage]) -> Callable[[int], Passage | None]:
    """A look-up of the innermost of these passages around a token's index."""
    starts: list[float] = [-inf]
    found: list[Passage | None] = [None]
    around: list[Passage] = []
    for passage in (*sorted(passages, key=lambda passage: (passage.start, -passage.end)), None):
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
