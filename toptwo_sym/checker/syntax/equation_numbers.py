"""The number of an equation, which is often copied along with it and looks like a factor."""

import re

from .characters import AmbiguityError

_NUMBER = r"[1-9]\d{0,2}[ab]?|(?:[1-9]\d?|[A-Z])(?:\.\d{1,3})+[a-d]?"
_LABEL = rf"\((?:{_NUMBER})\)"
_WIDE = r"\\(?:q?quad|hfill|eqno|hspace\*?\{[^{}]*\})"
_SPACING = r"(?:\s|\\[,;: ]|[~&])*+"
_SET_LABEL = rf"(?:{_LABEL}|\\(?:text|textrm|mathrm|mbox)\{{{_LABEL}\}})"
_LAST = re.compile(rf"(?:[,.;]|{_WIDE}){_SPACING}{_SET_LABEL}[\s.,]*\Z")
_FIRST = re.compile(rf"\A\s*{_SET_LABEL}{_SPACING}{_WIDE}")
_AWAITS_OPERAND = re.compile(rf"(?:[-+*/=]|\\times|\\cdot)(?:{_WIDE}|\s|\\[,;: \\]|[~&])*+\Z")


def without_number(text: str) -> str:
    r"""Drops a number that punctuation or a wide space sets off from the formula.

    >>> without_number(r"x^2 \qquad (3.19)"), without_number("x^2, (A.1)")
    ('x^2 ', 'x^2')
    """
    last = _LAST.search(text)
    is_thin_space = last and text[: last.start()].endswith("\\") and last[0][0] in ",;"
    if last and not is_thin_space and not _AWAITS_OPERAND.search(text[: last.start()]):
        text = text[: last.start()]
    text = _FIRST.sub("", text)
    if first := re.match(rf"\s*({_LABEL})(?:\s|\\[,;: ]|~)++(?![*/^+]|\\cdot|\\times|\Z)", text):
        raise ambiguous_number(first[1])
    return text


def is_number(text: str) -> bool:
    """Whether the text, such as `(3.19)` or `[7]`, may be the number of an equation or a source."""
    return bool(re.fullmatch(rf"{_LABEL}|\[\d{{1,3}}\]", text))


def ambiguous_number(label: str) -> AmbiguityError:
    return AmbiguityError(
        f"{label} is ambiguous: it may be the equation's number or a factor; "
        "remove it, or write the product with *"
    )
