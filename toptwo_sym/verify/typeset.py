"""LaTeX for a formula's text, in the paper's notation."""

from collections.abc import Container

from ..checker.syntax.latex.typesetting import Setter
from ..checker.syntax.plain import read_comparisons, read_formula
from ..errors import InputError
from .notation import paper_notation


def typeset(text: str, declared: Container[str] = ()) -> str:
    """The LaTeX of a formula or comparison that the parser has accepted.

    >>> print(typeset("(4*log(2) - 2)/α^2"))
    \\frac{4 \\log\\left(2\\right) - 2}{\\alpha^{2}}
    """
    setter = Setter(paper_notation(), declared)
    try:
        return setter.formula(read_formula(text, declared))
    except InputError:
        return setter.chains(read_comparisons(text, declared))
