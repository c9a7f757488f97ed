r"""What normalisation drops though it bears on the meaning: gaps between digits, and braces.

The normal spelling of `2\,3^x` is that of `23^x`. So the grammar is given a mark before each digit
that was set apart from the one before it.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from ....errors import InputError, abridge
from ...functions.table import FUNCTIONS
from . import commands as tex
from .normalisation import normalised
from .tokens import SPACE, Token, closing, spelled, texts

VISIBLE = "visible gap"
UNSEEN = "unseen gap"
"""A space or a brace, which TeX does not show; or a gap of which only the source's place tells."""
CUT = "cut"
r"""No gap at all, but a command took only the digit before, as in `\sqrt10`."""
MARKS = (VISIBLE, UNSEEN, CUT)

_VISIBLE_SPACING = tex.SPACING - {r"\!", r"\negthinspace"}
_TAKE_AN_OPERAND = {"/", r"\ln", *(rf"\{f.latex}" for f in FUNCTIONS if f.latex)}


def marked(source: Sequence[Token]) -> list[str]:
    r"""The normal spelling, with marks. The source may be in that spelling already.

    >>> from .tokens import tokenize
    >>> marked(tokenize(r"12\,3"))
    ['1', '2', 'visible gap', '3']
    """
    _check_braces(source)
    normal = normalised(source)
    gaps = _gaps(source)
    result = list(texts(normal[:1]))
    for index, (before, token) in enumerate(pairwise(normal), 1):
        if _is_numeral(token) and (token.text != "." or _starts_fraction(normal, index)):
            gap = gaps.get(id(token))
            if _is_numeral(before) and gap:
                result.append(gap)
            elif before.text == "}" and gap == "":
                result.append(CUT)
        result.append(token.text)
    return result


def _is_numeral(token: Token) -> bool:
    return len(token.text) == 1 and token.text in "0123456789."


def _starts_fraction(tokens: Sequence[Token], point: int) -> bool:
    return spelled(tokens[point + 1 : point + 2]).isdigit()


def _gaps(source: Sequence[Token]) -> dict[int, str]:
    """What parts each digit or point from the last one, by the token's identity."""
    places = [index for index, token in enumerate(source) if _is_numeral(token)]
    gaps = {}
    for first, second in pairwise(places):
        between = set(texts(source[first + 1 : second]))
        left, right = source[first].origin, source[second].origin
        if between & _VISIBLE_SPACING:
            gap = VISIBLE
        elif between or (left.file == right.file and left.end < right.start):
            gap = UNSEEN
        else:
            gap = ""
        gaps[id(source[second])] = gap
    return gaps


def _check_braces(source: Sequence[Token]) -> None:
    """Refuses braces that mean something to their author, though TeX does not show them."""
    tokens = [token for token in source if token.text != SPACE]
    text = spelled(tokens)
    if comma := re.search(r"(\d+)\{,\}(\d+)", text):
        raise InputError(
            f"{comma[0]} is ambiguous: it may mean {comma[1]}{comma[2]} or {comma[1]}.{comma[2]}"
        )
    if scaled := re.search(r"(\d[\d.]*)\\(?:mathrm|text)\{e\}\{([+-])\}?(\d+)", text):
        mantissa, sign, digits = scaled.groups()
        raise InputError(
            f"{mantissa} e {sign}{digits} is ambiguous: "
            f"it may mean {mantissa}e{sign}{digits} or {mantissa}*E {sign} {digits}"
        )
    for index, (command, brace) in enumerate(pairwise(tokens), 1):
        if command.text in _TAKE_AN_OPERAND and brace.text == "{":
            inside = tokens[index + 1 : closing(tokens, index)]
            if _is_sum(inside):
                name, operand = command.text, abridge(spelled(inside), 60)
                raise InputError(
                    f"{name}{{{operand}}} is ambiguous, as braces are not printed: "
                    f"it may mean {name}({operand}) or {name} {operand}"
                )


def _is_sum(tokens: Sequence[Token]) -> bool:
    depth, bars = 0, 0
    for before, text in pairwise(("", *texts(normalised(tokens)))):
        depth += (text in (*tex.OPENING, "{")) - (text in (*tex.CLOSING, "}"))
        bars += text == "|"
        if before and text in ("+", "-") and not depth and not bars % 2:
            return True
    return False
