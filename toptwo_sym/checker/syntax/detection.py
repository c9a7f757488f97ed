"""Tells which spelling a pasted formula is in, and cuts off what was copied along with it."""

import re
from typing import NamedTuple

from ...errors import InputError
from .characters import GREEK
from .equation_numbers import without_number
from .mathematica import is_mathematica

LATEX, MATHEMATICA, PDF, PLAIN = "LaTeX", "Mathematica", "PDF text", "plain"

_LATEX_MARK = re.compile(r"[\\$&]|[_^]\s*\{|\)_\+|\{\}_")
_DISPLAYS = r"(?:equation|align|aligned|gather|multline|split|eqnarray|displaymath|math)\*?"
_BESIDE = re.compile(
    rf"\\(?:begin|end)\s*\{{{_DISPLAYS}\}}|\\(?:label|tag\*?)\s*\{{[^{{}}]*\}}|\\no(?:number|tag)\b"
)
_COMMENT = re.compile(r"(?<!\\)%.*\n")
_COMMANDS = str.maketrans(
    {"−": "-", "ϖ": r"\varpi ", **{letter: rf"\{name} " for letter, name in GREEK.items()}}
)
_DELIMITERS = (("$$", "$$"), ("$", "$"), (r"\[", r"\]"), (r"\(", r"\)"))
_FILLERS = (r"\\", r"\,", r"\;", r"\!", "\\ ", r"\qquad", r"\quad", "&", "~", " ", "\n", "\r", "\t")
_PUNCTUATION = (",", ";", ".")
_PARTS = re.compile(r"\\(?:approx|coloneqq|doteq)(?![A-Za-z])|\\[A-Za-z]+|\\.|[<>!:=]=|.", re.S)
_EQUALS = ("=", "==", ":=", "≈", "≔", r"\approx", r"\coloneqq", r"\doteq")


class Pasted(NamedTuple):
    """`left` is what stood before an equals sign, if anything did."""

    spelling: str
    left: str
    right: str


def taken_apart(text: str) -> Pasted:
    r"""Text that is neither LaTeX nor Mathematica counts as from a PDF, though it may be plain.

    >>> taken_apart(r"\[ s_{44} &= \frac{1}{2}, \]")
    Pasted(spelling='LaTeX', left='s_{44}', right='\\frac{1}{2}')
    """
    if is_mathematica(text):
        return Pasted(MATHEMATICA, *_sides(text.strip().rstrip(",;")))
    if not _LATEX_MARK.search(text):
        return Pasted(PDF, *_sides(_trimmed(without_number(text))))
    if re.search(r"(?<!\\)%[^\n]*\Z", text) and "\n" not in text.strip():
        raise InputError(r"% starts a comment in LaTeX; remove it, or write /100")
    body = _trimmed(_BESIDE.sub(" ", _COMMENT.sub("", text + "\n"))).translate(_COMMANDS)
    body = _trimmed(without_number(body))
    for opening, closing in _DELIMITERS:
        if body.startswith(opening) and body[len(opening) :].endswith(closing):
            body = _trimmed(without_number(_trimmed(body[len(opening) : -len(closing)])))
    return Pasted(LATEX, *_sides(body))


def _trimmed(text: str, ends: tuple[str, ...] = (*_FILLERS, *_PUNCTUATION)) -> str:
    while start := next(filter(text.startswith, _FILLERS), ""):
        text = text[len(start) :]
    while not re.search(r"(\\right\s*|\.\.)\.$", text[-12:]):
        if not (end := next(filter(text.endswith, ends), "")):
            break
        text = text[: -len(end)]
    return text


def _sides(text: str) -> tuple[str, str]:
    """The text before and after its one equals sign outside all brackets."""
    depth, signs = 0, []
    for part in _PARTS.finditer(text):
        depth += part[0] in ("{", "(", "[", r"\{", r"\begin")
        depth -= part[0] in ("}", ")", "]", r"\}", r"\end")
        if part[0] in _EQUALS and not depth:
            signs.append(part)
    if len(signs) > 1:
        raise InputError("this is a chain of equations; paste one of its members")
    if not signs:
        return "", text
    left, right = text[: signs[0].start()], text[signs[0].end() :]
    return _trimmed(left, _FILLERS), _trimmed(right, _FILLERS)
