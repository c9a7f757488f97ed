r"""What the symbols of a text mean: a table from LaTeX to plain formulas.

A key is any run of LaTeX. `#1` to `#9` are holes, and `#*` is a list of arguments. Holes side by
side take one atom each, as in `s_{#1#2}`. `⟨a|b|⟩` offers alternatives, of which the first is the
one to typeset. A key that ends in brackets is a function, and may carry primes or a power before
them; any other symbol before a bracket starts a product.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from ....errors import InputError, shorten
from ...functions.table import YIELDING
from ..characters import GREEK
from .atoms import BRACKET, Atom, Row, atoms, split
from .gaps import marked
from .macros import Macro, definitions, expanded
from .standard_notation import standard_names
from .tokens import Token, tokenize

LIST = "##"
_VARIANTS = ("varpi", "vartheta", "varphi", "varrho", "varepsilon")
LETTERS = {rf"\{name}": name for name in (*GREEK.values(), *_VARIANTS)}
Holes = dict[str, Row]


class Entry(NamedTuple):
    key: Row
    meaning: str


class Match(NamedTuple):
    """An entry found in a row, and what it carries beyond its key."""

    entry: Entry
    holes: Holes
    head: Atom  # the primes and superscript before a function's bracket
    power: Row


@dataclass(frozen=True, eq=False)
class Notation:
    """A table of names, on top of those of its `parent`, which by default are the standard ones.

    Keys and pasted text may use the macros of the `preamble`. The letters in `either` may be a
    symbol or a function. Spellings that are kept `apart` mean the same, but not in one formula.
    `indices` has the names that are printed with a symbol as their subscript, which text from a
    PDF leaves beside them. `declared` has a user's own names, and `approach` is the limit in which
    O and o terms hold unless a formula states its own.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    preamble: str = ""
    either: Sequence[str] = (r"\zeta", r"\psi")  # ζ(3) is the function, and ζ(1 − ζ) a product
    apart: Sequence[Sequence[str]] = ()
    indices: Mapping[str, str] = field(default_factory=dict)
    hidden: frozenset[str] = frozenset()  # the heads of standard functions that are symbols here
    parent: "Notation | None" = field(default_factory=lambda: _STANDARD, repr=False)
    declared: frozenset[str] = frozenset()
    approach: str = ""

    def extended(self, names: Mapping[str, str]) -> "Notation":
        """With further entries, which win over those that fit no better."""
        return replace(self, names=dict(names), parent=self) if names else self

    def declaring(self, names: Iterable[str]) -> "Notation":
        """With a user's symbols, and functions listed as `g()`, in their natural spelling."""
        table, names, hidden = {}, list(names), set(self.hidden)
        for key, meaning in map(declaration, names):
            if meaning in YIELDING or key == r"\mathrm{sgn}":
                hidden.add(key)
            (row,) = _keys(key, self.preamble)
            if Entry(row, meaning) not in self.entries(row[0]):
                table[key] = meaning
        if self.declared.issuperset(names):
            return self.extended(table)
        declared = self.declared.union(names)
        return replace(self, names=table, parent=self, declared=declared, hidden=frozenset(hidden))

    def approaching(self, approach: str) -> "Notation":
        r"""With the limit for O and o terms, such as `n \to \infty`."""
        return replace(self, names={}, parent=self, approach=approach)

    def row(self, source: str | Sequence[Token]) -> Row:
        """The atoms of text that may use the macros, or of tokens that are expanded already."""
        if isinstance(source, str):
            source = expanded(tokenize(source), _macros(self.preamble))
        return atoms(marked(source))

    def entries(self, first: Atom) -> list[Entry]:
        """Those that may start with this atom, the latest first."""
        inherited = self.parent.entries(first) if self.parent else []
        if first.head in self.hidden:
            inherited = [entry for entry in inherited if "(" not in entry.meaning]
        return [*self.own.get((first.head, bool(first.sub)), ()), *inherited]

    def original(self, key: str) -> Entry:
        """The entry for a key in the first table."""
        (row,) = _keys(key, self.preamble)
        return [entry for entry in self.entries(row[0]) if entry.key == row][-1]

    @cached_property
    def own(self) -> dict[tuple[str, bool], list[Entry]]:
        """The entries of this table, by their first symbol and whether it has a subscript."""
        index: dict[tuple[str, bool], list[Entry]] = {}
        for keys, meaning in self.names.items():
            for key in _keys(keys, self.preamble):
                index.setdefault((key[0].head, bool(key[0].sub)), []).append(Entry(key, meaning))
        return index

    def matches(self, row: Row, start: int) -> list[Match]:
        """The entries that fit at `start`: the longest first, and of those the most literal."""
        found = (_match(entry, row, start) for entry in self.entries(row[start]))
        return sorted(filter(None, found), key=_rank)


_STANDARD: Notation = Notation(standard_names(), parent=None)


def is_standard(entry: Entry) -> bool:
    return any(entry is known for known in _STANDARD.entries(entry.key[0]))


def spelling(name: str) -> str:
    r"""The natural LaTeX of a name.

    >>> print(spelling("xi1"), spelling("low_end"))
    \xi_{1} \mathrm{low\_end}
    """
    if rf"\{name}" in LETTERS:
        return rf"\{name}"
    if indexed := re.fullmatch(r"([A-Za-z]+)(\d+)", name):
        return f"{spelling(indexed[1])}_{{{indexed[2]}}}"
    escaped = name.replace("_", r"\_")
    return name if len(name) == 1 else rf"\mathrm{{{escaped}}}"


def declaration(name: str) -> tuple[str, str]:
    """The entry for a symbol, or for a function given as `g()`, in its natural spelling."""
    bare = name.removesuffix("()")
    arguments = "(#*)" if name.endswith("()") else ""
    return spelling(bare) + arguments, bare + arguments


def alternatives(key: str) -> Iterator[str]:
    """The keys that one with `⟨a|b⟩` stands for."""
    parts = re.split("[⟨⟩]", key)  # every second one was in angle brackets
    choices = [part.split("|") if index % 2 else [part] for index, part in enumerate(parts)]
    return map("".join, product(*choices))


@cache
def _macros(preamble: str) -> dict[str, Macro]:
    return definitions(preamble)


@cache
def _keys(keys: str, preamble: str) -> list[Row]:
    rows = [Notation(preamble=preamble).row(key.replace("#*", LIST)) for key in alternatives(keys)]
    if not all(row and not _is_hole(row[0]) for row in rows):
        raise InputError(f"the notation {shorten(keys)} must start with a symbol")
    return rows


def _rank(match: Match) -> tuple[int, bool, bool, int]:
    extras = not match.head.is_bare, bool(match.power)
    return -len(match.entry.key), *extras, len(match.holes)


def _match(entry: Entry, row: Row, start: int) -> Match | None:
    key, found = entry.key, list(row[start : start + len(entry.key)])
    if len(found) < len(key):
        return None
    head, power = Atom(""), found[-1].sup if not key[-1].sup else ()
    if power:
        found[-1] = found[-1]._replace(sup=())
    if len(key) > 1 and key[-1].head == BRACKET:
        wanted, name = key[-2], found[-2]
        primes, sup = 0 if wanted.primes else name.primes, () if wanted.sup else name.sup
        head = Atom("", primes=primes, sup=sup)
        found[-2] = name._replace(primes=name.primes - primes, sup=() if sup else name.sup)
    holes: Holes = {}
    fits = all(_fit_atom(wanted, atom, holes) for wanted, atom in zip(key, found, strict=True))
    return Match(entry, holes, head, power) if fits else None


def _is_hole(atom: Atom) -> bool:
    return atom.head[0] == "#" and atom.is_bare


def _fit_atom(wanted: Atom, atom: Atom, holes: Holes) -> bool:
    if _is_hole(wanted):
        return holes.setdefault(wanted.head, (atom,)) == (atom,)
    if (wanted.head, wanted.primes, len(wanted.parts)) != (atom.head, atom.primes, len(atom.parts)):
        return False
    pairs = (
        (wanted.sub, atom.sub),
        (wanted.sup, atom.sup),
        *zip(wanted.parts, atom.parts, strict=True),
    )
    return all(_fit_row(key, row, holes) for key, row in pairs)


def _fit_row(key: Row, row: Row, holes: Holes) -> bool:
    """A hole takes all up to the next atom of the key, and never a comma or semicolon."""
    if key == (Atom(LIST),):
        holes[LIST] = row
        return True
    at = 0
    for wanted, before, after in zip(key, (None, *key), (*key[1:], None), strict=False):
        if at >= len(row):
            return False
        if _is_hole(wanted) and not any(
            neighbour and _is_hole(neighbour) for neighbour in (before, after)
        ):
            taken = split(row[at:], (",", ";", after.head if after else ""))[0]
            if not taken or holes.setdefault(wanted.head, taken) != taken:
                return False
            at += len(taken)
        elif _fit_atom(wanted, row[at], holes):
            at += 1
        else:
            return False
    return at == len(row)
