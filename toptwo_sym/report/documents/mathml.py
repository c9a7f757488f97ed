"""A formula of the report as MathML, with the terms in which two forms differ marked."""

from difflib import SequenceMatcher
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from markupsafe import Markup

from ...mathml import to_row
from .line_breaks import pieces

_row = lru_cache(maxsize=4096)(to_row)


def mathml(latex: str, against: str = "") -> Markup:
    """One row for each piece. Pieces that the formula `against` lacks have the class `differs`."""
    own = pieces(latex)
    blocks = SequenceMatcher(None, own, pieces(against or latex), False).get_matching_blocks()
    shared = {block.a + offset for block in blocks for offset in range(block.size)}
    math = Element("math", displaystyle="true")
    for index, piece in enumerate(own):
        row = Element("mrow", {} if index in shared else {"class": "differs"})
        row.extend(_row(piece))
        math.append(row)
    return Markup(tostring(math, encoding="unicode", method="html"))
