r"""Revision markup, read as the final text: what is added stays, and what is struck out goes.

`\cancel` is no markup, since it shows a step of a calculation.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .commands import FONT_SWITCHES, INFIX, commands
from .definitions import READERS, Stream
from .tokens import SPACE, Token, braced, closing, fault, spelled, texts


class Markup(NamedTuple):
    """After its options a command takes `arity` arguments, of which at most one is `kept`."""

    arity: int
    kept: int | None = None


MARKUP = {
    # changes, also with its prefix for names that are taken
    **dict.fromkeys(commands("added chadded highlight chhighlight"), Markup(1, 0)),
    **dict.fromkeys(commands("deleted chdeleted comment chcomment"), Markup(1)),
    **dict.fromkeys(commands("replaced chreplaced"), Markup(2, 0)),
    # ulem and soul
    **dict.fromkeys(commands("uline uuline uwave dashuline dotuline ul hl texthl"), Markup(1, 0)),
    **dict.fromkeys(commands("sout xout st textst"), Markup(1)),
    # todonotes, and other notes in the margin
    **dict.fromkeys(commands("todo missingfigure marginpar marginnote pdfcomment"), Markup(1)),
    # xcolor
    **dict.fromkeys(commands("textcolor mathcolor"), Markup(2, 1)),
    r"\color": Markup(1),
    r"\colorbox": Markup(2, 1),
    r"\fcolorbox": Markup(3, 2),
    r"\texorpdfstring": Markup(2, 0),
}
_DECLARATIONS = {*FONT_SWITCHES, *INFIX}
_RAISED_RULE = re.compile(r"\\rule\[ ?[\d.]*[1-9]")

_ADDED, _DELETED = commands("DIFadd DIFaddFL"), commands("DIFdel DIFdelFL")
_DELETION_STARTS = commands("DIFdelbegin DIFdelbeginFL")
_DELETION_ENDS = commands("DIFdelend DIFdelendFL")
_LATEXDIFF = (_ADDED | _DELETED | _DELETION_STARTS | _DELETION_ENDS) | commands(
    "DIFaddbegin DIFaddend DIFaddbeginFL DIFaddendFL DIFmodbegin DIFmodend"
)
_CITATION_GLUE = (r"\hskip", "0", "p", "t")  # latexdiff puts it after a boxed citation


def final_text(command: Token, stream: Stream, is_script: bool) -> list[Token]:
    """Take the command's arguments off the stream, and give what stands for them."""
    arity, kept = MARKUP[command.text]
    while stream.optional() is not None:
        pass
    arguments = [stream.argument(command) for _ in range(arity)]
    if kept is None or not (text := arguments[kept]):
        return []
    if command.text.endswith("box"):
        return [Token(r"\mbox", command.origin), *braced(text)]
    return braced(text) if is_script or not _DECLARATIONS.isdisjoint(texts(text)) else text


def own_ulem_style(command: Token, stream: Stream) -> Token:
    r"""What `\markoverwith{mark}\ULon` amounts to: a rule above the baseline strikes out."""
    mark = spelled(stream.argument(command))
    stream.take(r"\ULon")
    return Token(r"\sout" if _RAISED_RULE.search(mark) else r"\uline", command.origin)


def without_latexdiff(tokens: Sequence[Token]) -> list[Token]:
    r"""The newer of the two texts that latexdiff has merged.

    This comes before macros are expanded, since the marks may stand between a macro and its
    arguments, and a deletion holds environments that latexdiff has made up.

    >>> from toptwo_sym.checker.syntax.latex.tokens import tokenize
    >>> spelled(without_latexdiff(tokenize(r"2\DIFdelbegin \DIFdel{^a}\DIFdelend \DIFadd{^b}")))
    '2^b'
    """
    marks = [n for n, token in enumerate(tokens) if token.text in _LATEXDIFF]
    if not marks:
        return list(tokens)
    dropped: set[int] = set()
    deletion = None
    for index in marks:
        text = tokens[index].text
        if _is_being_defined(tokens, index):
            continue
        dropped.add(index)
        if text in _DELETION_STARTS and deletion is None:
            deletion = index
        elif text in _DELETION_ENDS and deletion is not None:
            dropped.update(range(deletion, index))
            deletion = None
        elif deletion is None and texts(tokens[index + 1 : index + 2]) == ("{",):
            if text in _ADDED:
                dropped.update((index + 1, closing(tokens, index + 1)))
            elif text in _DELETED:
                dropped.update(range(index, closing(tokens, index + 1) + 1))
    if deletion is not None:
        raise fault(tokens[deletion], rf"this {tokens[deletion].text} has no \DIFdelend")
    kept: list[Token] = []
    for index, token in enumerate(tokens):
        if token.text == r"\hskip" and texts(tokens[index : index + 4]) == _CITATION_GLUE:
            dropped.update(range(index, index + 4))
        if index not in dropped and not (token.text == SPACE and texts(kept[-1:]) == (SPACE,)):
            kept.append(token)
    return kept


def _is_being_defined(tokens: Sequence[Token], index: int) -> bool:
    around = texts(tokens[max(index - 1, 0) : index + 2])
    return around[0] in READERS or (around[0], around[-1]) == ("{", "}")
