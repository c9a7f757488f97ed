r"""Limits, and the point at which O and o terms hold: `x \to 0^+`, `n \to \infty`."""

from typing import NamedTuple

from ....errors import InputError, abridge
from ..tree import Call, Name, Negative, Node, Side
from .atoms import BRACKET, Atom, Row, latex, split
from .calculus import variable
from .tree_building import Read

_SIDE_OF_ARROW = {
    r"\to": "",
    r"\downarrow": "+",
    r"\searrow": "+",
    r"\uparrow": "-",
    r"\nearrow": "-",
}
_INFINITE = (Name("oo"), Negative(Name("oo")))
_WORDS = (r"\mathrm{as}", r"\mathrm{for}", r"\mathrm{when}")
_ORDER_NAMES = {"O": "O", r"\mathcal{O}": "O", r"\mathrm{O}": "O", "o": "o", r"\mathrm{o}": "o"}


class Approach(NamedTuple):
    """`side` is "+" from above, "-" from below, and empty from both or towards infinity."""

    variable: Name
    point: Node
    side: str


def approach(row: Row, read: Read) -> Approach:
    parts = split(row, _SIDE_OF_ARROW)
    if len(parts) != 2 or not all(parts):
        raise InputError(rf"cannot read {abridge(latex(row), 60) or 'the limit'} as x \to a")
    name, target = parts
    target, written_side = _without_side(target)
    sides = {written_side, _SIDE_OF_ARROW[row[len(name)].head]} - {""}
    if len(sides) > 1:
        raise InputError(f"{abridge(latex(row), 60)} names both sides")
    point = read(target)
    return Approach(variable(name, read), point, "" if point in _INFINITE else "".join(sides))


def _without_side(target: Row) -> tuple[Row, str]:
    """The point and the sign in `0+`, `0^+` or `0_+`."""
    *start, last = target
    for sign in "+-":
        mark = Atom(sign)
        if last == mark:
            return tuple(start), sign
        if last.sup == (mark,):
            return (*start, last._replace(sup=())), sign
        if last.sub == (mark,):
            return (*start, last._replace(sub=())), sign
    return target, ""


def limit(sign: Atom, body: Node, read: Read) -> Node:
    if sign.sup or sign.primes:
        raise InputError(r"\lim needs its point as in \lim_{x \to 0}")
    name, point, side = approach(sign.sub, read)
    return Call("limit", (body, name, point, Side(side)) if side else (body, name, point))


def is_order_sign(atom: Atom) -> bool:
    return latex((atom.core,)) in _ORDER_NAMES and not (atom.primes or atom.sup)


def order_term(sign: Atom, inside: Row, stated: Row, read: Read) -> Node:
    r"""`O_{x \to 0}(g)`, SymPy's `O(g; x \to 0)`, or `O(g)` at the point that is `stated`."""
    size, *own = split(inside, (";",))
    places = [place for place in (sign.sub, *own) if place] or [stated]
    if len(places) > 1 or not places[0]:
        term = abridge(latex((sign, Atom(BRACKET, (inside,)))), 60)
        raise InputError(
            rf"{term} needs one limit point: end the formula with `, \quad x \to 0` or the like"
        )
    name, point, side = approach(places[0], read)
    kind = _ORDER_NAMES[latex((sign.core,))]
    return Call(kind, (read(size), name, point, Side(side)) if side else (read(size), name, point))


def with_closing_approach(row: Row) -> tuple[Row, Row]:
    r"""A formula, and the `x \to 0` that follows it after a comma or a word, or in brackets."""
    if row and row[-1].head == BRACKET and row[-1].is_bare and not _is_argument(row):
        formula, clause = row[:-1], split(row[-1].parts[0], _WORDS)[-1]
    else:
        clause = split(row, (",", *_WORDS))[-1]
        formula = row[: len(row) - len(clause)]
    if not (formula and any(atom.head in _SIDE_OF_ARROW for atom in clause)):
        return row, ()
    while formula and formula[-1].head in (",", *_WORDS):
        formula = formula[:-1]
    return formula, clause


def _is_argument(row: Row) -> bool:
    return len(row) > 1 and is_order_sign(row[-2])
