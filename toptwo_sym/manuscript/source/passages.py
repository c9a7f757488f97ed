"""The outline of a manuscript: sections, environments and formulas, and the labels of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...checker.syntax.latex import commands as tex
from ...checker.syntax.latex.tokens import PAR, Origin, Token, argument, closing, fault, spelled

INLINE, DISPLAY, PROOF = "inline", "display", "proof"
NEXT_DOCUMENT = r"\end{document}"  # the token between the texts of two root files
_LAYOUTS = {
    *("center", "minipage", "itemize", "enumerate", "description", "compactenum", "compactitem"),
    *("sloppypar", "linenumbers", "spacing", "singlespace", "onehalfspace", "doublespace"),
    *("small", "footnotesize", "flushleft", "landscape", "appendices", "refsection"),
    *tex.GRIDS,
    *tex.ALIGNMENTS,
}
_REFERENCES = tex.commands("ref eqref cref Cref autoref")
_FLOATS = ("figure", "figure*", "table", "table*", "subequations")
_DELIMITERS = {r"\(": r"\)", r"\[": r"\]", r"\begin{math}": r"\end{math}", "$": "$"}


@dataclass(eq=False)
class Passage:
    """Tokens `start` to `end`. `kind` is INLINE, DISPLAY, "section" or an environment's name."""

    kind: str
    start: int
    end: int
    origin: Origin
    parent: "Passage | None" = field(default=None, repr=False)
    labels: list[str] = field(default_factory=list)
    proves: list[str] = field(default_factory=list)  # of a proof: the labels of its theorem

    @property
    def within(self) -> list["Passage"]:
        """This passage and those around it, innermost first."""
        return [self, *self.parent.within] if self.parent else [self]


class Outline:
    """One pass over tokens whose groups are known to be closed."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self.passages: list[Passage] = []  # all but inline formulas
        self.formulas: list[Passage] = []
        self.labels: dict[str, Passage] = {}
        self._open: list[Passage] = []
        self._theorem: list[str] = []  # the labels of the last one
        done = 0
        for index in [n for n, (text, _) in enumerate(tokens) if text[0] in "\\$"]:
            if index >= done:
                done = self._step(index)

    def _step(self, index: int) -> int:
        text = self.tokens[index].text
        side, name = tex.environment(text)
        if (
            text in _DELIMITERS
            or text == r"\ensuremath"
            or (side == "begin" and name in tex.DISPLAYS)
        ):
            return self._formula(index)
        if text in (r"\)", r"\]"):
            raise fault(self.tokens[index], f"this {text} closes no formula")
        if text == r"\label":
            self._label(index, self._open[-1] if self._open else None)
        elif text == NEXT_DOCUMENT:
            while self._open:
                self._open.pop().end = index
        elif text in tex.SECTIONS:
            self._section(index)
        elif side == "begin" and name not in _LAYOUTS:
            self._begin(name, index)
        elif side == "end" and name not in _LAYOUTS:
            self._end(name, index)
        return index + 1

    def _passage(self, kind: str, start: int, end: int) -> Passage:
        parent = self._open[-1] if self._open else None
        passage = Passage(kind, start, end, self.tokens[start].origin, parent)
        if kind != INLINE:
            self.passages.append(passage)
        return passage

    def _label(self, index: int, passage: Passage | None) -> None:
        name = spelled(argument(self.tokens, index + 1)[0]).strip()
        if passage:
            passage.labels.append(name)
            self.labels.setdefault(name, passage)

    def _section(self, index: int) -> None:
        command = self.tokens[index].text
        ended = tex.SECTIONS[tex.SECTIONS.index(command) :]
        while self._open and "\\" + self._open[-1].kind in ended:
            self._open.pop().end = index
        self._open.append(self._passage(command[1:], index, len(self.tokens)))

    def _begin(self, name: str, index: int) -> None:
        passage = self._passage(name, index, len(self.tokens))
        self._open.append(passage)
        if name == PROOF:
            passage.proves = self._named_in_title(index + 1) or self._theorem

    def _named_in_title(self, start: int) -> list[str]:
        title = self.tokens[start : start + 200]
        marks = [token.text for token in title]
        if "[" not in marks[:2] or "]" not in marks:
            return []
        references = [n for n in range(marks.index("]")) if marks[n] in _REFERENCES]
        return [spelled(argument(self.tokens, start + n + 1)[0]) for n in references]

    def _end(self, name: str, index: int) -> None:
        while self._open:
            passage = self._open.pop()
            passage.end = index + 1
            if passage.kind == name:
                break
        else:
            raise fault(self.tokens[index], rf"this \end{{{name}}} begins inside a formula")
        if name != PROOF and name not in _FLOATS:
            self._theorem = passage.labels

    def _formula(self, start: int) -> int:
        """Record the formula that opens at `start`, and give the index after it."""
        tokens, text = self.tokens, self.tokens[start].text
        width = 2 if spelled(tokens[start : start + 2]) == "$$" else 1
        if text == r"\ensuremath":
            if spelled(tokens[start + 1 : start + 2]) != "{":
                return start + 1
            end = closing(tokens, start + 1) + 1
        else:
            end = self._closer(start, width) + width
        inline = width == 1 and text in ("$", r"\(", r"\begin{math}", r"\ensuremath")
        passage = self._passage(INLINE if inline else DISPLAY, start, end)
        self.formulas.append(passage)
        for index in range(start, end):
            if tokens[index].text == r"\label":
                self._label(index, passage.parent if inline else passage)
        return end

    def _closer(self, start: int, width: int) -> int:
        opening = self.tokens[start]
        wanted = _DELIMITERS.get(opening.text) or opening.text.replace("begin", "end", 1)
        depth = 0
        for index in range(start + width, len(self.tokens)):
            text = self.tokens[index].text
            if len(text) == 1 and text not in "{}$":
                continue
            if text == wanted and not depth:
                if width == 1 or spelled(self.tokens[index : index + 2]) == "$$":
                    return index
                break
            depth += text == "{" or text.startswith(r"\begin{")
            depth -= text == "}" or text.startswith(r"\end{")
            if depth < 0 or (text == PAR and opening.text in _DELIMITERS and not depth):
                break
        raise fault(opening, f"this {opening.text * width} is never closed")
