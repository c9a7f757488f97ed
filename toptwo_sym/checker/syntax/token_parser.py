"""What the Mathematica and the PDF spelling share: a cursor over tokens, sums and comparisons."""

import re
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeVar

from ...errors import InputError, abridge, shorten
from .characters import AmbiguityError
from .equation_numbers import ambiguous_number, is_number
from .plain import MAX_NESTING
from .tree import Call, Comparison, Name, Negative, Node, Number, Product, Sum
from .writing import written

ORDERS = ("<", "<=", ">", ">=")
T = TypeVar("T")


@dataclass(frozen=True)
class Names:
    """The names that a formula may use. Those in `declared` are the user's, as for `plain`.

    `indices` has the subscript with which a name is printed, as in a `Notation`.
    """

    symbols: Set[str]
    functions: Set[str]
    declared: Set[str] = frozenset()
    indices: Mapping[str, str] = field(default_factory=dict)


def ambiguous(*readings: Node) -> AmbiguityError:
    both = " or ".join(abridge(written(reading), 80) for reading in readings)
    return AmbiguityError(f"the formula is ambiguous: write {both}")


class Token(NamedTuple):
    kind: str
    text: str
    gap: str = ""
    """The white space before it."""


def scanned(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    """Tokens whose kinds are the names of the pattern's groups."""
    for gap, run in re.findall(r"(\s*)(\S+)", text.rstrip()):
        position = 0
        while position < len(run):
            if not (match := pattern.match(run, position)):
                raise InputError(f"the character {run[position]!r} is not allowed in a formula")
            yield Token(match.lastgroup or "", match[0], "" if position else gap)
            position = match.end()


class TokenParser:
    """Recursive descent. A spelling supplies `product` and `power`."""

    def __init__(self, tokens: list[Token], names: Names) -> None:
        self.tokens, self.names = [*tokens, Token("end", "")], names
        self.position = self.depth = 0

    def product(self) -> Node:
        raise NotImplementedError

    def power(self) -> Node:
        raise NotImplementedError

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def advance(self) -> Token:
        if self.next.kind == "end":
            raise self.syntax_error()
        self.position += 1
        return self.tokens[self.position - 1]

    def take(self, *texts: str) -> str:
        """The next token's text if it is one of these, and else nothing."""
        return self.advance().text if self.next.text in texts else ""

    def expect(self, *texts: str) -> None:
        for text in texts:
            if not self.take(text):
                raise self.syntax_error(f"; {text} is expected")

    def syntax_error(self, hint: str = "") -> InputError:
        rest = "".join(token.gap + token.text for token in self.tokens[self.position :]).strip()
        place = f"near {shorten(rest, 24)}" if rest else "at its end"
        return InputError(f"cannot read the formula {place}{hint}")

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the formula is nested more than {MAX_NESTING} deep")
        yield
        self.depth -= 1

    def whole(self, rule: Callable[[], T]) -> T:
        result = rule()
        if self.next.kind != "end":
            raise self.syntax_error()
        return result

    def check_not_numbered(self) -> None:
        """Refuses a last factor, with no sign before it, that may be the equation's number."""
        rest = self.tokens[self.position : self.position + 7]
        if rest[-1].kind == "end" and is_number(label := "".join(token.text for token in rest)):
            raise ambiguous_number(label)

    def listed(self, rule: Callable[[], T], *separators: str) -> list[T]:
        items = [rule()]
        while self.take(*separators):
            items.append(rule())
        return items

    def sum(self) -> Node:
        terms = [(1, self.product())]
        while sign := self.take("+", "-"):
            terms.append((1 if sign == "+" else -1, self.product()))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1]

    def signed(self) -> Node:
        with self.deeper():
            if sign := self.take("+", "-"):
                return Negative(self.signed()) if sign == "-" else self.signed()
            return self.power()

    def chain(self) -> list[Comparison]:
        left, links = self.sum(), []
        while order := self.take(*ORDERS):
            links.append(compared(left, order, right := self.sum()))
            left = right
        if not links:
            raise self.syntax_error("; a comparison with <, <=, > or >= is expected")
        return links

    def derivative(self, function: str, order: int, arguments: list[Node]) -> Node:
        """f′(a), through a variable that nothing else uses."""
        if len(arguments) != 1:
            raise InputError(f"a derivative of {function} by primes takes one argument")
        variable = Name(next(f"t{k}" for k in count() if f"t{k}" not in self.names.symbols))
        slope = Call("diff", (Call(function, (variable,)), variable, Number(str(order))))
        return Call("subs", (slope, variable, arguments[0]))


def compared(left: Node, order: str, right: Node) -> Comparison:
    rising = order.startswith("<")
    return Comparison(*((left, right) if rising else (right, left)), "=" not in order, rising)


def multiplied(*factors: tuple[int, Node]) -> Node:
    return Product(factors) if len(factors) > 1 else factors[0][1]


def times(*factors: Node) -> Node:
    return multiplied(*((1, factor) for factor in factors))


def over(top: Node, bottom: Node) -> Node:
    return Product(((1, top), (-1, bottom)))
