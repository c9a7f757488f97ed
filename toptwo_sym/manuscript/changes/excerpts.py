"""Quotes the author's own source, on one line."""

import re
from collections import defaultdict
from collections.abc import Mapping

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.tokens import SPACE, Origin, spelled
from ..inventory.chains import Tokens
from ..inventory.prose import after_pointer
from ..inventory.units import Unit
from ..source.files import SourceFile

_BETWEEN_SENTENCES = {
    *(SPACE, r"\[", r"\]", "\\\\", *tex.LAYOUT, *tex.SPACING),
    *tex.commands("item caption section subsection"),
}
_COMMENT = re.compile(r"(\\.)|%[^\r\n]*\s*")
_BRACE = re.compile(r"\\.|([{}])")


def excerpt(tokens: Tokens, files: Mapping[str, SourceFile]) -> str:
    """All from the first token to the last, without comments. Lacking the files, the tokens."""
    origins: dict[str, list[Origin]] = defaultdict(list)
    for token in tokens:
        origins[token.origin.file].append(token.origin)
    if not origins.keys() <= files.keys():
        return spelled(tokens)
    text = " … ".join(_span(files[name].text, own) for name, own in origins.items())
    return "".join(filter(str.isprintable, " ".join(text.split())))


def sentence_excerpt(unit: Unit, files: Mapping[str, SourceFile]) -> str:
    """The whole sentence, with its formulas."""
    prose, index = unit.prose, 0
    printed: list[int] = []
    while index < len(prose):
        start, text, index = index, prose[index].text, after_pointer(prose, index)
        is_left_over = text in "{}" or (not printed and text in ".,;")
        if not (is_left_over or text in _BETWEEN_SENTENCES or tex.environment(text)[0]):
            printed += range(start, index)
    return excerpt([*(prose[at] for at in printed), *unit.tokens], files)


def _span(source: str, origins: list[Origin]) -> str:
    """With the braces that close right after it."""
    start, end = min(at.start for at in origins), max(at.end for at in origins)
    text = _COMMENT.sub(lambda match: match[1] or "", source[start:end])
    braces = _BRACE.findall(text)
    following = source[end : end + max(braces.count("{") - braces.count("}"), 0)]
    return text + following[: len(following) - len(following.lstrip("}"))]
