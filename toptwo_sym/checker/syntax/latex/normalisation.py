r"""One spelling for all the ways to set the same formula.

Spacing, sizes, labels, alignment and redundant braces go. Scripts and arguments are always in
braces, and a base has its primes first, then its subscript, then its superscript. `&` and `\\`
stay only where they separate cells. Each token keeps its origin. Nothing is refused here but
deep nesting: what is malformed stays malformed, for the grammar to refuse.
"""

import re
from collections.abc import Sequence

from . import commands as tex
from .tokens import SPACE, Token, argument, braced, fault, spelled, texts

MAX_NESTING = 100
_SCRIPTS = ("'", "_", "^")
_LENGTH = re.compile(r"\[[-+ .\d]*(pt|ex|em|mm|cm|in|mu|\\jot|\\baselineskip) ?\]")
_PRESCRIPT = re.compile(r" ?_ ?(\d|\{ ?\d ?\}) ?F")  # of a hypergeometric function
_STARRED = tex.commands("operatorname hspace vspace tag \\")
_SPLIT = {r"\coloneqq": ":=", r"\coloneq": ":=", r"\eqqcolon": "=:"}
_NO_BASE = {"+", "-", ",", "/", "&", r"\cdot", r"\times", *tex.RELATIONS, *tex.OPENING}
_NOTABLE = {
    *(SPACE, "&", r"\\", r"\begin", r"\end", *_SPLIT),
    *(*tex.SYNONYMS, *tex.SPACING, *tex.SIZES, *tex.LAYOUT, r"\substack", "{", "}"),
}


def normalised(tokens: Sequence[Token]) -> list[Token]:
    r"""The tokens in the normal spelling.

    >>> from toptwo_sym.checker.syntax.latex.tokens import tokenize
    >>> spelled(normalised(tokenize(r"\Big( \tfrac12 {x}^2_i \Big) \, _2F_1")))
    '(\\frac{1}{2}x_{i}^{2}){}_{2}F_{1}'
    """
    return _Shaper(_Filter(tokens).run()).sequence(inner=False)[0]


class _Filter:
    """Drop what only changes the look, and fold synonyms."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.at = tokens, 0
        self.kept: list[Token] = []
        self.cells = [False]  # for each open group, whether & and \\ separate cells in it

    def run(self) -> list[Token]:
        tokens = self.tokens
        while self.at < len(tokens):
            token = tokens[self.at]
            self.at += 1
            if token.text in _NOTABLE:
                self._notable(token)
            elif len(token.text) > 5 and token.text[-1] == "}":
                self._environment(token)
            else:
                self.kept.append(token)
        return self.kept

    def _ahead(self, count: int) -> str:
        return spelled(self.tokens[self.at : self.at + count])

    def _skip(self, text: str) -> None:
        while self._ahead(1) == SPACE:
            self.at += 1
        self.at += self._ahead(1) == text

    def _argument(self) -> Sequence[Token]:
        found, self.at = argument(self.tokens, self.at)
        return found

    def _notable(self, token: Token) -> None:
        text = token.text
        if text == SPACE:
            return
        if text in _STARRED:
            self._skip("*")
        if text in ("{", "}"):
            self._nest(text == "{", bool(self.kept) and self.kept[-1].text == r"\substack")
            self.kept.append(token)
        elif text in tex.SIZES:
            self._skip(".")
        elif text in tex.LAYOUT:
            for _ in range(tex.LAYOUT[text]):
                self._argument()
        elif text in tex.SPACING:
            if _PRESCRIPT.match(self._ahead(10)):
                self.kept += [Token("{", token.origin), Token("}", token.origin)]
        elif text in (r"\begin", r"\end"):
            self._environment(Token(f"{text}{{{spelled(self._argument())}}}", token.origin))
        elif text in _SPLIT:
            self.kept += [Token(part, token.origin) for part in _SPLIT[text]]
        else:
            self._folded(Token(tex.SYNONYMS.get(text, text), token.origin))

    def _folded(self, token: Token) -> None:
        if token.text == r"\\" and _LENGTH.match(self._ahead(12)):
            while self._ahead(1) != "]":
                self.at += 1
            self.at += 1
        if self.cells[-1] or token.text not in ("&", r"\\"):
            self.kept.append(token)

    def _nest(self, opens: bool, cells: bool) -> None:
        if opens:
            self.cells.append(cells)
        elif len(self.cells) > 1:
            self.cells.pop()

    def _environment(self, token: Token) -> None:
        side, name = tex.environment(token.text)
        opens = side == "begin"
        self._nest(opens, name in tex.GRIDS)
        if opens and name in tex.ALIGNMENTS and self._ahead(3) in ("[t]", "[b]", "[c]"):
            self.at += 3
        if opens and name in tex.COUNTED:
            self._argument()
        if not opens and self.kept and self.kept[-1].text == r"\\":
            self.kept.pop()
        if name in tex.DISPLAYS:
            self.kept.append(Token(r"\[" if opens else r"\]", token.origin))
        elif name in tex.CASES:
            self.kept.append(Token(rf"\{side}{{cases}}", token.origin))
        elif name not in tex.ALIGNMENTS:
            self.kept.append(token)


class _Shaper:
    """Put braces where they are needed and nowhere else, and scripts in order."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.texts = tokens, (*texts(tokens), "")
        self.at = self.depth = 0

    def sequence(self, inner: bool = True) -> tuple[list[Token], int]:
        """The tokens up to the closing brace or the end, and how many atoms they make."""
        shaped: list[Token] = []
        atoms = 0
        while (text := self.texts[self.at]) and not (inner and text == "}"):
            token = self.tokens[self.at]
            if text in _SCRIPTS:
                self._scripts(shaped)
            elif text == "{":
                group, count = self._group()
                shaped += group
                atoms += count
            elif text in tex.ARITY:
                shaped += _unboxed(self._atom())
                atoms += 1
            elif inner and (text in tex.INFIX or text in tex.FONT_SWITCHES):
                shaped, atoms = self._declaration(shaped), 1
            else:
                shaped.append(token)
                self.at += 1
                atoms += 1
        return shaped, atoms

    def _descend(self) -> Token:
        token = self.tokens[self.at]
        self.at += 1
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise fault(token, f"groups are nested more than {MAX_NESTING} deep")
        return token

    def _declaration(self, before: list[Token]) -> list[Token]:
        r"""`{a \over b}` and `{\rm d}`, which act on the rest of their group."""
        token = self._descend()
        after = self.sequence()[0]
        self.depth -= 1
        if after and token.text in tex.FONT_SWITCHES:
            return [*before, Token(tex.FONT_SWITCHES[token.text], token.origin), *braced(after)]
        if after and before:
            return [Token(tex.INFIX[token.text], token.origin), *braced(before), *braced(after)]
        return [*before, token, *after]

    def _braces(self) -> tuple[list[Token], int, bool]:
        """A group with its braces, the number of its atoms, and whether it is closed."""
        opening = self._descend()
        inside, atoms = self.sequence()
        self.depth -= 1
        end = self.tokens[self.at : self.at + 1]
        self.at += len(end)
        return [opening, *inside, *end], atoms, bool(end)

    def _group(self) -> tuple[list[Token], int]:
        """A group that is no argument keeps its braces only to say what a script belongs to."""
        group, atoms, closed = self._braces()
        script = self.texts[self.at]
        if closed and (script not in _SCRIPTS or _carries(texts(group[1:-1]), atoms, script)):
            return group[1:-1], atoms
        return group, 1

    def _atom(self) -> list[Token]:
        """One token, with its arguments if it takes any."""
        atom = [command := self._descend()]
        if command.text == r"\sqrt" and self.texts[self.at] == "[":
            while self.texts[self.at] and atom[-1].text != "]":
                atom += self._braces()[0] if self.texts[self.at] == "{" else self._atom()
        for _ in range(tex.ARITY.get(command.text, 0)):
            atom += self._argument()
        self.depth -= 1
        return atom

    def _argument(self) -> list[Token]:
        if self.texts[self.at] == "{":
            return self._braces()[0]
        return [] if self.texts[self.at] in ("", "}", "_", "^") else braced(self._atom())

    def _scripts(self, shaped: list[Token]) -> None:
        """Add a run of scripts to its base, which may already have some from inside a group."""
        first = self.tokens[self.at]
        leading = _PRESCRIPT.match("".join(self.texts[self.at : self.at + 5]))
        if leading and (not shaped or shaped[-1].text in _NO_BASE):
            nowhere = first.origin._replace(end=first.origin.start)
            shaped += [Token("{", nowhere), Token("}", nowhere)]
        scripts = _detached(shaped)
        while self.texts[self.at] in _SCRIPTS:
            mark = self.tokens[self.at]
            self.at += 1
            scripts += [[mark]] if mark.text == "'" else _script(mark, self._argument())
        marks = "".join(script[0].text for script in scripts)
        if not re.search(r"\^.*['^]|_.*_", marks):  # TeX refuses a double script
            scripts.sort(key=lambda script: _SCRIPTS.index(script[0].text))
        shaped += [token for script in scripts for token in script]


def _unboxed(atom: list[Token]) -> list[Token]:
    """A box of text that is empty, or holds one formula and no words, is what it holds."""
    if atom[0].text != r"\mathrm":
        return atom
    inside = texts(atom[2:-1])
    if inside.count("$") == 2 and inside[0] == inside[-1] == "$":
        return atom[3:-2]
    return atom if inside else []


def _script(mark: Token, group: list[Token]) -> list[list[Token]]:
    r"""A script as it is, nothing for an empty one, and primes for `^{\prime}`."""
    primes = []
    while mark.text == "^" and len(group) > 2 and group[1].text in (r"\prime", "'"):
        primes.append([Token("'", group.pop(1).origin)])
    return primes if texts(group) == ("{", "}") else [*primes, [mark, *group]]


def _detached(shaped: list[Token]) -> list[list[Token]]:
    """Take a final subscript off `shaped`, so that primes can go before it."""
    depth = 0
    for index in reversed(range(1, len(shaped))):
        depth += (shaped[index].text == "}") - (shaped[index].text == "{")
        if depth <= 0:
            if shaped[index].text != "{" or shaped[index - 1].text != "_":
                break
            script = shaped[index - 1 :]
            del shaped[index - 1 :]
            return [script]
    return []


def _carries(inside: tuple[str, ...], atoms: int, script: str) -> bool:
    """Whether a group's contents take a script in the same way without their braces."""
    if not inside:
        return False
    if atoms == 1:
        return "^" not in inside and (script != "_" or "_" not in inside)
    depth = 0
    for index, text in enumerate(inside, 1):
        depth += (text in tex.OPENING) - (text in tex.CLOSING)
        if depth <= 0:
            return index == len(inside) or "".join(inside).isdigit()
    return False
