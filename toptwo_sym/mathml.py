"""LaTeX as MathML that a browser sets as TeX would, and whose long lines can break."""

import re
from collections.abc import Iterator
from html import unescape
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

__all__ = ["to_mathml", "to_row"]

_UPRIGHT = re.compile(r"\\mathrm\{((?:\w|\\_)+)\}")
_BREAK_BEFORE = ("+", "−", "=", "<", "≤", ">", "≥")
_BEFORE_A_SIGN = (*_BREAK_BEFORE, "≈", "(", "[", ",")
_BRACKETS = ("(", ")", "[", "]")
_TALL = ("mfrac", "mtable", "munderover")
_LONGEST_GROUP = 60  # elements; a longer bracket gives up its height so that it can break


def to_row(latex: str) -> Element:
    """The formula as one `<mrow>`."""
    from latex2mathml.converter import convert_to_element

    # The converter would set an upright name letter by letter, and a single letter in italics.
    latex = _UPRIGHT.sub(lambda name: r"\text{" + name[1].replace("\\", "") + "}", latex)
    row = convert_to_element(latex)[0]
    for node in reversed(list(row.iter())):
        node.text = unescape(node.text or "")
        _set_token(node)
        _set_group(node)
    return row


def to_mathml(latex: str, *, display: bool = True) -> str:
    """One `<math>` element for each stretch between possible line breaks. All text is escaped."""
    pieces = [""]
    for node in _opened(to_row(latex)):
        if display and node.text in _BREAK_BEFORE and node.get("form") != "prefix":
            node.set("form", "infix")
            pieces.append("")
        pieces[-1] += tostring(node, encoding="unicode")
    style = ' displaystyle="true" style="margin:.2em 0"' * display
    return "<wbr>".join(f"<math{style}><mrow>{it}</mrow></math>" for it in pieces if it)


def _set_token(node: Element) -> None:
    text = node.text or ""
    if node.tag == "mi" and len(text) == 1 and "Α" <= text <= "Ω":
        node.set("mathvariant", "normal")
    elif node.tag == "mtext" and re.fullmatch(r"\w+", text):
        node.tag, node.attrib = "mi", {"mathvariant": "normal"}
    elif text == "±":
        node.tag = "mo"
    elif text in ("log", "exp", "lim", "max", "min"):
        node.tag = "mo"
        node.attrib.update(lspace="0.15em", rspace="0.15em")
    elif text == "/":
        node.attrib.update(lspace="0", rspace="0")
    elif text == "¯":
        node.set("stretchy", "false")
    elif text in _BRACKETS:
        node.attrib.setdefault("stretchy", "true" if "minsize" in node.attrib else "false")
        node.attrib.update(lspace="0", rspace="0")
    elif node.tag == "mtable":
        node.set("displaystyle", "true")
    elif node.tag == "mtd":
        node.set("style", "padding:.3em .5em")


def _set_group(node: Element) -> None:
    if node.tag == "msup" and node[1].text in ("′", "″", "‴"):  # these glyphs are raised already
        node.tag, node[1].tag = "mrow", "mi"
    elif node.tag == "msup" and node[0].tag == "mi":  # clear of an italic letter's overhang
        node[1].set("style", "padding-left:.12em")
    elif _is_bracketed(node) and not any(
        part.tag in _TALL or part.text == "∫" for part in node.iter()
    ):
        _unstretch(node)
    for before, after in pairwise((Element("mo"), *node)):
        if after.text == "−" and before.text in (None, *_BEFORE_A_SIGN):
            after.attrib.update(form="prefix", lspace="0", rspace="0")
        for bracket, inside in ((before, after), (after, before)):
            if bracket.text in _BRACKETS and inside.tag == "mtable":
                bracket.set("stretchy", "true")


def _is_bracketed(node: Element) -> bool:
    return len(node) > 1 and node[0].get("fence") == node[-1].get("fence") == "true"


def _unstretch(node: Element) -> None:
    for bracket in (node[0], node[-1]):
        bracket.set("stretchy", "false")


def _opened(row: Element) -> Iterator[Element]:
    """The parts of a row, with long groups replaced by their own parts."""
    for node in row:
        parts = list(node.iter())
        is_long = len(parts) > _LONGEST_GROUP and all(part.tag != "mtable" for part in parts)
        if node.tag == "mrow" and is_long:
            if _is_bracketed(node):
                _unstretch(node)
            yield from _opened(node)
        else:
            yield node
