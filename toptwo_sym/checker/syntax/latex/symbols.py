"""Reads one symbol or function by the notation, with its primes, power and arguments."""

import re
from itertools import count

from ....errors import InputError, abridge
from ..characters import hidden_function
from ..tree import ORDER_TERMS, Call, Name, Negative, Node, Number, Power
from .atoms import BRACKET, Atom, Row, latex, split
from .notation import LETTERS, LIST, Entry, Match, Notation, is_standard, spelling
from .standard_notation import BESSEL_LETTERS
from .tree_building import ONE, Read, ambiguous, derivative, filled, free_names, multiplied


class Symbols:
    """Remembers what one formula has used, since some of it can be judged only at the end."""

    def __init__(self, notation: Notation, read: Read, in_manuscript: bool = False) -> None:
        self.notation, self.read, self.in_manuscript = notation, read, in_manuscript
        self.unknown_letters: dict[str, Atom] = {}  # unknown, unless a sum or the like binds them
        self.used: list[Entry] = []
        self.approach: Row = notation.row(notation.approach)  # for O and o terms

    def known(self, row: Row, start: int) -> tuple[Node, int] | None:
        """What the notation finds at `start`, and the index after it."""
        if not (matches := self.notation.matches(row, start)):
            return None
        best, shortest = matches[0], matches[-1]
        if len(shortest.entry.key) == 1 and row[start].head in self.notation.either:
            best = self._symbol_or_function(shortest, best, row[start : start + 2])
        if row[start].head in BESSEL_LETTERS and is_standard(best.entry):
            if is_standard(shortest.entry):
                self._check_bessel(row[start : start + 2])
            else:  # a name that the user has declared wins
                best = shortest
        self.used.append(best.entry)
        end = start + len(best.entry.key)
        holes = {
            hole: [
                self.read(argument)
                for argument in (split(part, (",",)) if hole == LIST else [part])
            ]
            for hole, part in best.holes.items()
        }
        node = self._decorated(best, holes, row[start:end])
        is_e = node == Name("E") and is_standard(best.entry)
        if not best.power:
            return Call("exp", (ONE,)) if is_e and "E" in self.notation.declared else node, end
        if _is_order(best.power) and len(best.power[0].parts[0]) == 1:
            raise InputError(f"unknown symbol {_quoted(row[start:end])}")
        exponent = self.read(best.power)
        return Call("exp", (exponent,)) if is_e else Power(node, exponent), end

    def has(self, letter: str) -> bool:
        return bool(self.notation.matches((Atom(letter),), 0))

    def applied(self, name: Atom, argument: Node) -> Node:
        """A function of an argument that has no brackets."""
        blank = (Atom("…"),)
        row = (name, Atom(BRACKET, (blank,)))
        for match in self.notation.matches(row, 0):
            if len(match.entry.key) == 2:
                self.used.append(match.entry)
                holes = {
                    hole: [argument if part == blank else self.read(part)]  # or a logarithm's base
                    for hole, part in match.holes.items()
                }
                return self._decorated(match, holes, row)
        raise self._unknown(name)

    def _check_bessel(self, row: Row) -> None:
        """In a manuscript, or beside a symbol with that letter, Yₙ(x) is seldom Bessel's."""
        letter = row[0].head
        is_taken = self.has(letter) or f"{letter}()" in self.notation.declared
        if self.in_manuscript or is_taken:
            raise InputError(
                f"{_quoted(row)} is ambiguous: it may be a symbol of the text or a Bessel "
                rf"function, which can be written \mathrm{{bessel{letter.lower()}}}(order, x)"
            )

    def _symbol_or_function(self, symbol: Match, function: Match, row: Row) -> Match:
        """ζ(3) is the function and ζ(1 − ζ) a product; ζ(x) may be either."""
        if len(function.entry.key) != 2 or list(function.holes) != ["#1"]:
            return function
        if _is_order(symbol.power):
            return function
        factor, argument = filled(symbol.entry.meaning, {}), self.read(function.holes["#1"])
        names = set(free_names(argument))
        if not names:
            return function
        if names >= set(free_names(factor)):
            return symbol
        call = self._decorated(function, {"#1": [argument]}, row)
        factor = Power(factor, self.read(symbol.power)) if symbol.power else factor
        raise ambiguous(row, call, multiplied([(1, factor), (1, argument)]))

    def _decorated(self, match: Match, holes: dict[str, list[Node]], row: Row) -> Node:
        """Before a function's bracket, primes and (n) differentiate; other scripts are powers."""
        order: Node | None = Number(str(match.head.primes)) if match.head.primes else None
        power = match.head.sup
        if _is_order(power) and order is None:
            order, power = self.read(power), ()
        meaning = match.entry.meaning
        node = filled(meaning, holes) if order is None else _derived(match, holes, order, row)
        if not power:
            return node
        if isinstance(exponent := self.read(power), Negative) and len(power) == 2:
            raise InputError(f"{_quoted(row)} is ambiguous: it may be the inverse or a reciprocal")
        return Power(node, exponent)

    def unknown_letter(self, atom: Atom) -> Node:
        """A letter that the notation lacks, which may still be a bound variable."""
        letter = re.sub(r"\\mathrm\{(.*)\}", r"\1", LETTERS.get(atom.head, atom.head))
        name = (letter + latex(atom.sub)).replace(r"\_", "_")
        indexed = not atom.sub or latex(atom.sub).isdigit()
        if atom.parts or atom.primes or not indexed or not re.fullmatch(r"[A-Za-z]\w*", name, re.A):
            raise self._unknown(atom)
        self.unknown_letters[name] = atom._replace(sup=())
        return Power(Name(name), self.read(atom.sup)) if atom.sup else Name(name)

    def check(self, trees: list[Node]) -> None:
        """Refuses an unknown letter that nothing binds, and spellings that must stay apart."""
        for tree in trees:
            calls = (node for node in tree.walk() if isinstance(node, Call))
            tending = [call.arguments[1:2] for call in calls if call.name in ORDER_TERMS]
            for name in free_names(tree):
                if name in self.unknown_letters and (Name(name),) not in tending:
                    raise self._unknown(self.unknown_letters[name])
        for entry in filter(is_standard, self.used):
            name = entry.meaning.partition("(")[0]
            if f"{name}()" in self.notation.declared and spelling(name) != latex(entry.key[:1]):
                raise hidden_function(latex(entry.key[:1]), name)
        for spellings in self.notation.apart:
            entries = [self.notation.original(spelling) for spelling in spellings]
            if all(any(used is entry for used in self.used) for entry in entries):
                raise InputError(
                    f"{' and '.join(spellings)} both stand for {entries[0].meaning} here; "
                    "use one of them, or another letter for the other"
                )

    def _unknown(self, atom: Atom) -> InputError:
        if re.fullmatch(r"\\[A-Za-z]+", atom.head) and not (atom.parts or atom.head in LETTERS):
            return InputError(f"unknown command {abridge(atom.head, 60)} in a formula")
        keys = [
            entry.key for entry in self.notation.entries(atom) if entry.key[0].core == atom.core
        ]
        near = re.sub("#.", "…", latex(keys[0])) if keys else ""
        hint = f"; the notation has {near}" if near else ""
        return InputError(f"unknown symbol {_quoted((atom,))}{hint}")


def _is_order(script: Row) -> bool:
    return len(script) == 1 and script[0].head == BRACKET and script[0].is_bare


def _quoted(row: Row) -> str:
    return abridge(latex(row), 60)


def _derived(match: Match, holes: dict[str, list[Node]], order: Node, row: Row) -> Node:
    """The derivative in the one argument, at the value that is given."""
    inside = match.entry.key[-1].parts[0]
    if len(inside) != 1 or len(holes.get(inside[0].head, ())) != 1:
        raise InputError(f"{_quoted(row)} does not say in which argument it is a derivative")
    meaning, hole = match.entry.meaning, inside[0].head
    taken = {node.name for node in filled(meaning, holes).walk() if isinstance(node, Name)}
    point = Name(next(f"arg{k}" for k in count(1) if f"arg{k}" not in taken))
    slope = derivative(filled(meaning, {**holes, hole: [point]}), point, order)
    return Call("subs", (slope, point, holes[hole][0]))
