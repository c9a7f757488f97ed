"""Cuts a LaTeX formula into pieces between which a line may break.

Neither TeX nor MathML breaks a line inside stretchy brackets, so long ones get a fixed size.
"""

import re
from collections.abc import Iterator

PIECE_WIDTH = 16
"""Brackets wider than this many symbols are opened. A piece of this width fits a phone."""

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
    atoms = list(_atoms(_TOKEN.findall(latex)))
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


def _atoms(tokens: list[str]) -> Iterator[str]:
    """Tokens and whole groups, with each long bracket replaced by its contents."""
    depth = start = 0
    for index, token in enumerate(tokens):
        depth += bool(_OPENS.match(token)) - bool(_CLOSES.match(token))
        if depth == 0:
            group, start = tokens[start : index + 1], index + 1
            if group[0].startswith(r"\left") and width("".join(group)) > PIECE_WIDTH:
                yield group[0].replace(r"\left", r"\bigl")
                yield from _atoms(group[1:-1])
                yield group[-1].replace(r"\right", r"\bigr")
            else:
                yield "".join(group)
