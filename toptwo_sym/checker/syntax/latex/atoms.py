r"""Normalised tokens as nested atoms, which is how the eye groups them.

An atom is a symbol, a pair of brackets, a command with its arguments or an environment, together
with its primes and scripts. Brackets of all shapes are one kind. Atoms have no meaning yet.
"""

from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ....errors import InputError
from ...functions.table import FUNCTIONS
from ..characters import GREEK
from ..plain import MAX_NESTING
from .commands import ARITY
from .gaps import MARKS, UNSEEN, VISIBLE

BRACKET, ABSOLUTE, EMPTY = "(", r"\lvert", "{}"
MAX_BARS = 16

_ROUNDING = {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
_CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}", **_ROUNDING}
_OPERATOR_ARITIES = {function.latex: function.arity for function in FUNCTIONS if function.latex}
OPERATORS = {rf"\mathrm{{{word}}}" for word, arity in _OPERATOR_ARITIES.items() if arity == 1}
"""The functions whose argument needs no brackets."""
_SAME = {
    **{rf"\{word}": rf"\mathrm{{{word}}}" for word in _OPERATOR_ARITIES},
    **dict.fromkeys((r"\ln", r"\mathrm{ln}"), r"\mathrm{log}"),
    **{letter: rf"\{name}" for letter, name in {**GREEK, "ϖ": "varpi", "∞": "infty"}.items()},
    **{
        "−": "-",
        "·": r"\cdot",
        "×": r"\times",
        "≤": r"\le",
        "≥": r"\ge",
        r"\ast": "*",
        "→": r"\to",
    },
}
_GAPS = {VISIBLE: r"\,", UNSEEN: " "}
_SIGNS = ("+", "-")
INFIX = {*_SIGNS, *"/*,;=<>&", r"\cdot", r"\times", r"\div", r"\wedge", r"\vee", r"\le", r"\ge"}
_BEFORE_AN_OPERAND = {*INFIX, *OPERATORS, r"\int", r"\iint", r"\sum", r"\prod", r"\lim"}


class Atom(NamedTuple):
    head: str
    parts: tuple["Row", ...] = ()
    primes: int = 0
    sub: "Row" = ()
    sup: "Row" = ()
    gap: str = ""
    """For a digit, what parts it from the digit before: one of the marks of gaps.py."""

    @property
    def core(self) -> "Atom":
        return Atom(self.head, self.parts)

    @property
    def is_bare(self) -> bool:
        return not (self.primes or self.sub or self.sup)


Row = tuple[Atom, ...]


def atoms(texts: Sequence[str]) -> Row:
    """The atoms of normalised tokens."""
    return _row(_with_open_rays(texts)[::-1], "", 0)


def _with_open_rays(texts: Sequence[str]) -> list[str]:
    """[0, ∞) as (0, ∞), so that its brackets pair."""
    result = list(texts)
    for index, text in enumerate(texts):
        if text == "[" and list(texts[index + 2 : index + 5]) == [",", r"\infty", ")"]:
            result[index] = "("
    return result


def _row(rest: list[str], opener: str, depth: int) -> Row:
    """Takes tokens off the end of `rest`, up to the one that closes `opener`."""
    if depth > MAX_NESTING:
        raise InputError(f"the formula is nested more than {MAX_NESTING} deep")
    closer = _CLOSERS.get(opener) or opener.replace("begin", "end", 1)
    row: list[Atom] = []
    while rest:
        text = rest.pop()
        if text == closer:
            return _with_bars(_with_prescripts(row))
        if text in _CLOSERS.values() or text.startswith(r"\end{"):
            raise InputError(f"{text} closes {opener or 'nothing'} in the formula")
        if text in ("_", "^", "'"):
            _attach(row, text, () if text == "'" else _argument(text, rest, depth))
        elif text in MARKS:
            row.append(Atom(rest.pop(), gap=text))
        else:
            row.append(_atom(text, rest, depth))
    if opener:
        raise InputError(f"{opener} is never closed in the formula")
    return _with_bars(_with_prescripts(row))


def _argument(command: str, rest: list[str], depth: int) -> Row:
    if not (rest and rest.pop() == "{" and (row := _row(rest, "{", depth + 1))):
        raise InputError(f"{command} lacks an argument")
    return row


def _atom(text: str, rest: list[str], depth: int) -> Atom:
    if text.startswith(r"\begin{"):
        return Atom(text, (_row(rest, text, depth + 1),))
    if text in _CLOSERS:
        inside = _row(rest, text, depth + 1)
        if text in _ROUNDING:
            return Atom(text, (inside,))
        if text == "{" and rest[-1:] == ["^"] and len(split(inside, _SIGNS)) > 1:
            base = latex(inside)[:60]
            raise InputError(
                f"{{{base}}}^n is ambiguous, as braces are not printed: "
                f"it may mean ({base})^n or {base}^n"
            )
        return Atom(BRACKET, (inside,)) if inside or text != "{" else Atom(EMPTY)
    if text not in ARITY:
        return Atom(_SAME.get(text, text))
    degree = (_row(rest, rest.pop(), depth + 1),) if [text, *rest[-1:]] == [r"\sqrt", "["] else ()
    parts = (*(_argument(text, rest, depth) for _ in range(ARITY[text])), *degree)
    if text == r"\mathrm" and not any(atom.head.startswith("#") for atom in parts[0]):
        if len(parts[0]) == 1 and parts[0][0].head.startswith((r"\bm", r"\math")):
            return parts[0][0]
        word = rf"\mathrm{{{latex(parts[0])}}}"
        return Atom(_SAME.get(word, word))
    return Atom(text, parts)


def _attach(row: list[Atom], mark: str, script: Row) -> None:
    if not row or (mark == "_" and row[-1].sub):
        row.append(Atom(EMPTY))
    last = row[-1]
    if mark == "_":
        row[-1] = last._replace(sub=script)
    elif last.sup:
        raise InputError(f"{latex((last,))} has a second superscript; add brackets")
    else:
        row[-1] = last._replace(sup=script, primes=last.primes + (mark == "'"))


def _with_prescripts(row: list[Atom]) -> list[Atom]:
    r"""In `(a)\,_2F_1(…;…)` the first script belongs to F, wherever TeX hangs it."""
    for index in range(len(row) - 2, 0, -1):
        before, letter, bracket = row[index - 1 : index + 2]
        is_series = bracket.head == BRACKET and Atom(";") in bracket.parts[0]
        if is_series and before.sub and before.head != EMPTY and "F" in latex((letter.core,)):
            row[index - 1 : index] = before._replace(sub=()), Atom(EMPTY, sub=before.sub)
    return row


def _with_bars(row: list[Atom]) -> Row:
    """Pairs the bars of absolute values. A bar with a subscript evaluates, and stays."""
    bars = [index for index, atom in enumerate(row) if atom.head == "|" and not atom.sub]
    if not bars:
        return tuple(row)
    if len(bars) > MAX_BARS:
        raise InputError(f"more than {MAX_BARS} bars stand side by side; group them with brackets")
    may_open = {bar for bar in bars[:-1] if _may_open(row, bar)}
    readings = [_paired(row, bars, way) for way in islice(_pairings(row, bars, may_open, ()), 2)]
    if len(readings) == 2:
        first, second = (latex(tuple(map(_set_off, reading))) for reading in readings)
        raise InputError(f"the bars are ambiguous: they may mean {first[:80]} or {second[:80]}")
    return readings[0] if readings else tuple(row)


def _pairings(
    row: list[Atom], bars: list[int], may_open: set[int], opened: tuple[int, ...]
) -> Iterator[set[int]]:
    """Each way to pair the bars, as the set of those that open."""
    if len(opened) > len(bars):
        return
    if not bars:
        yield set()
        return
    bar, *later = bars
    if opened and bar - 1 != opened[-1] and row[bar - 1].head not in _BEFORE_AN_OPERAND:
        yield from _pairings(row, later, may_open, opened[:-1])
    if bar in may_open:
        yield from ({bar, *way} for way in _pairings(row, later, may_open, (*opened, bar)))


def _may_open(row: list[Atom], bar: int) -> bool:
    """Nobody reads the second bar of |a| − 2|b| as one that opens."""
    after = row[bar + 1].head
    expects_operand = bar == 0 or row[bar - 1].head in (*_BEFORE_AN_OPERAND, "|")
    return row[bar].is_bare and (after not in INFIX or (after in _SIGNS and expects_operand))


def _paired(row: list[Atom], bars: list[int], opening: set[int]) -> Row:
    levels: list[list[Atom]] = [[]]
    for index, atom in enumerate(row):
        if index in opening:
            levels.append([])
        elif index in bars:
            inside = tuple(levels.pop())
            levels[-1].append(atom._replace(head=ABSOLUTE, parts=(inside,)))
        else:
            levels[-1].append(atom)
    return tuple(levels[0])


def _set_off(atom: Atom) -> Atom:
    return Atom(BRACKET, ((atom,),)) if atom.head == ABSOLUTE else atom


def split(row: Row, marks: Container[str]) -> list[Row]:
    """The stretches between the atoms whose heads are among `marks`."""
    cuts = [index for index, atom in enumerate(row) if atom.head in marks and atom.is_bare]
    return [row[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(row)], strict=True)]


def latex(row: Row) -> str:
    """The atoms spelled out, for a message."""
    text, after_word = "", False
    for atom in row:
        piece = (_GAPS.get(atom.gap, "") if text else "") + _latex(atom)
        text += f" {piece}" if after_word and piece[0].isalpha() else piece
        after_word = piece[-1].isalpha() and piece[0] == "\\"
    return text


def _latex(atom: Atom) -> str:
    parts = list(map(latex, atom.parts))
    if atom.head == BRACKET:
        text = f"({parts[0]})"
    elif atom.head == ABSOLUTE:
        text = f"|({parts[0]})|" if "|" in parts[0] else f"|{parts[0]}|"
    elif atom.head in _ROUNDING:
        text = f"{atom.head} {parts[0]}{_ROUNDING[atom.head]}"
    elif atom.head in OPERATORS:
        text = "\\" + atom.head[len(r"\mathrm{") : -1]
    else:
        text = atom.head + "".join(f"{{{part}}}" for part in parts)
    scripts = (
        f"{mark}{{{latex(script)}}}"
        for mark, script in (("_", atom.sub), ("^", atom.sup))
        if script
    )
    return text + "'" * atom.primes + "".join(scripts)
