"""Cuts a LaTeX formula into pieces between which a line may break.

Neither TeX nor MathML breaks a line inside stretchy brackets, so long ones get a fixed size.
"""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

PIECE_WIDTH = 16
"""Brackets wider than this many symbols are opened. A piece of this width fits a phone."""
FRACTION_WIDTH = 44
"""A wider fraction is written as a product."""

_TOKEN = re.compile(r"\\(?:left|right)(?![A-Za-z])\s*(?:\\[A-Za-z]+|\\?.)|\\[A-Za-z]+|\\.|.", re.S)
_OPENS = re.compile(r"\{|\\begin$|\\left(?![A-Za-z])")
_CLOSES = re.compile(r"\}|\\end$|\\right(?![A-Za-z])")
_OPERATORS = {"+", "-", "=", "<", ">", r"\le", r"\ge", r"\approx", r"\cdot", r"\pm"}
_SEPARATORS = {",", ";", r"\quad", r"\qquad"}


def width(latex: str) -> int:
    """Roughly the number of symbols that the formula shows."""
    shown = re.sub(r"\\(left|right|big[lr]|frac|mathrm|text)|[\s{}^_]", "", latex)
    return len(re.sub(r"\\[A-Za-z]+", "x", shown))


def pieces(latex: str) -> list[str]:
    r"""Formulas that, side by side, read as `latex`.

    >>> pieces(r"a = \frac{b + c}{2} - d")
    ['a', '{}= \\frac{b + c}{2}', '{}- d']
    """
    found, last = [""], ""  # `last` is the latest atom that is not a space
    atoms = list(_atoms(latex))
    for before, atom, after in zip(["", *atoms], atoms, [*atoms[1:], ""], strict=False):
        follows_operand = last not in {"", *_OPERATORS, *_SEPARATORS} and r"\bigl" not in last
        starts_factor = before == " " and atom not in {" ", *_SEPARATORS}
        too_wide = starts_factor and width(found[-1] + atom) > PIECE_WIDTH
        if atom in _OPERATORS and follows_operand and before == after == " ":
            found.append("{}")
        elif starts_factor and (last in _SEPARATORS or (follows_operand and too_wide)):
            found.append("")
        found[-1] += atom
        last = last if atom == " " else atom
    return [re.sub(r"(?<!\\) +$", "", piece) for piece in found]


def _groups(latex: str) -> Iterator[list[str]]:
    """The tokens of each outermost group or single symbol."""
    tokens, depth, start = _TOKEN.findall(latex), 0, 0
    for index, token in enumerate(tokens):
        depth += bool(_OPENS.match(token)) - bool(_CLOSES.match(token))
        if depth == 0:
            yield tokens[start : index + 1]
            start = index + 1


def _atoms(latex: str) -> Iterator[str]:
    """Symbols and whole groups, with long brackets opened and very long fractions unfolded."""
    groups = deque(_groups(latex))
    while groups:
        group = groups.popleft()
        if group == [r"\frac"] and (product := _unfolded(*map("".join, islice(groups, 3)))):
            del groups[0], groups[0]
            yield from _atoms(product)
        elif group[0].startswith(r"\left") and width("".join(group)) > PIECE_WIDTH:
            yield group[0].replace(r"\left", r"\bigl")
            yield from _atoms("".join(group[1:-1]))
            yield group[-1].replace(r"\right", r"\bigr")
        else:
            yield "".join(group)


def _unfolded(top: str = "", bottom: str = "", following: str = "") -> str:
    """A fraction as a product, if it is too wide to keep."""
    if following == "^" or max(width(top), width(bottom)) <= FRACTION_WIDTH:
        return ""
    if width(bottom) <= FRACTION_WIDTH:
        return rf"\frac{{1}}{bottom} \left({top[1:-1]}\right)"
    return rf"\left({top[1:-1]}\right) \left({bottom[1:-1]}\right)^{{-1}}"
