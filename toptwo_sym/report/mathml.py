"""Formulas as MathML that can wrap."""

import html
import re
from difflib import SequenceMatcher
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from .breaking import pieces

_UPRIGHT = re.compile(r"\\mathrm\{((?:\w|\\_)+)\}")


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


@lru_cache(maxsize=4096)
def _row(piece: str) -> Element:
    # The converter would set an upright name letter by letter, and a single letter in italics.
    piece = _UPRIGHT.sub(lambda name: r"\text{" + name[1].replace("\\", "") + "}", piece)
    [row] = convert_to_element(piece)
    for node in row.iter():
        node.text = node.text and html.unescape(node.text)
        if node.tag == "mtext" and re.fullmatch(r"\w+", node.text or ""):
            node.tag, node.attrib = "mi", {"mathvariant": "normal"}
    for node in row.iter():
        _adjust(node)
    return row


def _adjust(node: Element) -> None:
    """Bring a browser's spacing and letter forms close to TeX's."""
    if node.tag == "mi" and re.fullmatch("[Γ-Ω]", node.text or ""):
        node.set("mathvariant", "normal")
    elif node.tag == "mi" and len(node.text or "") > 1:
        node.set("class", "name")
    elif node.tag == "msup" and node[1].text in ("′", "″"):  # the glyph is raised already
        node.tag = "mrow"
    tall = any(part.tag in ("mfrac", "mtable") or part.text == "∫" for part in node.iter())
    for child, following in zip(node, [*node[1:], None], strict=False):
        if child.tag == "mo" and child.text in ("(", ")", "[", "]"):
            child.attrib |= {"lspace": "0", "rspace": "0"}
            if not tall and "minsize" not in child.attrib:
                child.set("stretchy", "false")
            if child.text in "([" and following is not None and following.text == "−":
                following.set("form", "prefix")
        elif child.text == "±":
            child.tag = "mo"
