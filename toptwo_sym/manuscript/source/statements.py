r"""Cut a formula into statements: equations and chains, each of which may run over several lines.

A display is first cut at every line break, wide space, column and phrase. A piece then continues
the statement before it unless something shows that it is new: punctuation, or a relation of its
own. Joining too much leaves a statement that cannot be read, whereas cutting too much would leave
a wrong one, so in doubt pieces are joined.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.tokens import SPACE, Origin, Token, argument, spelled, texts
from .passages import DISPLAY, Passage

_PUNCTUATION = (",", ".", ";")
_OPERATORS = {"+", "-", "/", *tex.commands("times cdot pm mp vee wedge cup cap")}
_LEADING = {*tex.RELATIONS, ":", *tex.commands("overset stackrel")}
_STEPS = dict.fromkeys((*tex.OPENING, "{"), 1) | dict.fromkeys((*tex.CLOSING, "}"), -1)
_SIDES = {"begin": 1, "end": -1}
_GAPS = tex.commands("quad qquad")
_PHRASES = tex.commands("text textrm mbox")
ASIDES = tex.commands("intertext shortintertext")
_LINE = r"\\"
_OUTDENT = re.compile(r"(\\\\)?[ &]*\\(hspace\*?\{ ?-|lefteqn|MoveEqLeft)")


@dataclass(frozen=True, eq=False)
class Statement:
    """Normalised tokens without final punctuation; `start` and `end` index the manuscript's."""

    tokens: list[Token]
    start: int
    end: int
    formula: Passage

    @property
    def display(self) -> bool:
        return self.formula.kind == DISPLAY

    @property
    def origin(self) -> Origin:
        return self.tokens[0].origin

    @property
    def within(self) -> list[Passage]:
        """The passages around it, innermost first."""
        return self.formula.within

    @property
    def labels(self) -> list[str]:
        """The labels of the passages around it and of what they prove, innermost first."""
        return [label for passage in self.within for label in (*passage.labels, *passage.proves)]


@dataclass
class _Piece:
    tokens: list[Token]
    start: int
    end: int
    new_line: bool = False
    phrase: bool = False  # it is words, such as "for all"
    own_left: bool = False  # it has something before an aligned relation
    outdented: bool = False  # it is pulled to the left, as a long left side is


def statements_of(formula: Passage, tokens: Sequence[Token]) -> list[Statement]:
    opening = tokens[formula.start].text
    width = 2 if formula.kind == DISPLAY and opening == "$" else 1
    start, end = formula.start + width + (opening == r"\ensuremath"), formula.end - width
    if tex.environment(opening)[1] in tex.COUNTED:
        start = argument(tokens, start)[1]
    pieces = list(_pieces(tokens, start, end))
    joined = _joined(pieces, "gather" in opening) if len(pieces) > 1 else pieces
    return [
        Statement(part, piece.start, piece.end, formula)
        for piece in joined
        for part in map(_bare, _listed(piece.tokens))
        if part
    ]


def _cuts(tokens: Sequence[Token], start: int, end: int) -> Iterator[tuple[int, int]]:
    """The spans of all that may separate statements, outside groups and matrices."""
    depth = column = 0
    for index in range(start, end):
        text = tokens[index].text
        if len(text) == 1 and text not in "{}&":
            continue
        side, name = tex.environment(text) if len(text) > 5 else ("", "")
        if text in ("{", "}") or (side and name not in tex.ALIGNMENTS):
            depth += 1 if text == "{" or side == "begin" else -1
        elif depth:
            continue
        elif text == _LINE or text in _GAPS:
            if text == _LINE:
                column = 0
            yield index, index
        elif text == "&":
            column += 1
            if column % 2 == 0:
                yield index, index
        elif text in ASIDES or text in _PHRASES:
            words, after = argument(tokens, index + 1)
            before = [t for t in texts(tokens[max(index - 2, 0) : index]) if t != SPACE]
            if text in ASIDES or SPACE in texts(words) or {"&", *_GAPS} & {*before[-1:]}:
                yield index, after


def _pieces(tokens: Sequence[Token], start: int, end: int) -> Iterator[_Piece]:
    new_line = False
    for cut, after in [*_cuts(tokens, start, end), (end, end)]:
        raw = tokens[start:cut]
        new_line = new_line or (bool(raw) and raw[0].text == _LINE)
        if normal := normalised(raw):
            outdented = bool(_OUTDENT.match(spelled(raw[:20])))
            yield _Piece(normal, start, cut, new_line, False, _has_own_left(raw), outdented)
            new_line = False
        if after > cut and tokens[cut].text in ASIDES:
            new_line = True
        elif after > cut and (words := normalised(tokens[cut:after])):
            yield _Piece(words, cut, after, new_line, phrase=True)
        start = after


def _has_own_left(raw: Sequence[Token]) -> bool:
    marks = [token.text for token in raw if token.text != SPACE]
    if "&" not in marks or marks[0] == "&":
        return False
    at = marks.index("&")
    beside = {tex.SYNONYMS.get(text, text) for text in marks[at - 1 : at + 2]}
    return bool(beside & _LEADING) and any(text.isalnum() or text in "+-" for text in marks[:at])


def _outside(tokens: Sequence[Token], depth: int = 0) -> tuple[list[int], int]:
    """The indices of the tokens outside all brackets, and how many are open at the end."""
    found = []
    for index, (text, _) in enumerate(tokens):
        step = _STEPS.get(text, 0) if len(text) < 8 else _SIDES.get(tex.environment(text)[0], 0)
        if step:
            depth = max(depth + step, 0)
        elif not depth:
            found.append(index)
    return found, depth


def _relates(tokens: Sequence[Token]) -> bool:
    return any(tokens[index].text in tex.RELATIONS for index in _outside(tokens)[0])


def _joined(pieces: list[_Piece], gathered: bool) -> list[_Piece]:
    joined: list[_Piece] = []
    depth, related = 0, False  # of the last statement
    for piece, following in zip(pieces, [*pieces[1:], None], strict=False):
        last = joined[-1] if joined else None
        if last is None or last.phrase:
            new = True
        elif piece.phrase:
            new = not depth and (last.tokens[-1].text in _PUNCTUATION or _is_condition(following))
        elif piece.new_line and related and (piece.own_left or _heads(piece, last, following)):
            new = True
        else:
            new = not depth and _is_new(piece, last.tokens[-1].text, related, gathered)
        if new or last is None:
            joined.append(piece)
            depth, related = 0, False
        else:
            if piece.tokens[0].text in _LEADING and last.tokens[-1].text in _PUNCTUATION:
                last.tokens.pop()
            last.tokens += piece.tokens
            last.end = piece.end
        outside, depth = _outside(piece.tokens, depth)
        related = related or any(piece.tokens[n].text in tex.RELATIONS for n in outside)
    return joined


def _heads(piece: _Piece, last: _Piece, following: _Piece | None) -> bool:
    """Whether a line is a left side by itself, whose relation opens the next line."""
    if not following or following.tokens[0].text not in _LEADING or _relates(piece.tokens):
        return False
    ending = "".join(texts(last.tokens[-20:]))
    return piece.outdented or bool(re.search(r"=:[^=+-]+$", ending))  # a name ends a chain


def _is_condition(piece: _Piece | None) -> bool:
    """Whether a piece says something by itself, in brackets or not."""
    marks = texts(piece.tokens) if piece else ("",)
    return marks[0] == r"\forall" or not tex.RELATIONS.isdisjoint(marks)


def _is_new(piece: _Piece, before: str, related: bool, gathered: bool) -> bool:
    first = piece.tokens[0].text
    if first in _LEADING or first in _PUNCTUATION or before in _OPERATORS or before in _LEADING:
        return False
    if before in _PUNCTUATION:
        return True
    if first in _OPERATORS:
        return gathered and piece.new_line and related and _relates(piece.tokens)
    if piece.new_line:
        return related and _relates(piece.tokens)
    bracketed = first == "(" and _relates(piece.tokens[1:])
    return related and (first == r"\forall" or bracketed or _relates(piece.tokens))


def _listed(tokens: list[Token]) -> list[list[Token]]:
    """Cut `a = 1, b = 2` at its comma, but not `i = 1, 2` or `x, y > 0`."""
    if not any(text in ",;" for text, _ in tokens):
        return [tokens]
    cuts, comma, related = [-1], None, False
    for index in _outside(tokens)[0]:
        text = tokens[index].text
        if text in (",", ";") and related:
            comma = index
        elif text in tex.RELATIONS:
            cuts += [] if comma is None else [comma]
            comma, related = None, True
    return [tokens[a + 1 : b] for a, b in zip(cuts, [*cuts[1:], len(tokens)], strict=True)]


def _bare(tokens: list[Token]) -> list[Token]:
    end = len(tokens)
    while end and tokens[end - 1].text in _PUNCTUATION:
        end -= 1
    return tokens[:end]
