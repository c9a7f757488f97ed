"""The syntax tree of a formula. It is all that the two readers of a claim have in common."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple


@dataclass(frozen=True)
class Node:
    """A part of a formula, with its text as typed."""

    text: str = field(default="", compare=False, repr=False, kw_only=True)

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class Number(Node):
    digits: str

    @property
    def value(self) -> Fraction:
        return Fraction(Decimal(self.digits))

    @property
    def last_place(self) -> Fraction | None:
        """One unit of the last digit, or None for a plain whole number."""
        if self.digits.isdigit():
            return None
        return Fraction(10) ** int(Decimal(self.digits).as_tuple().exponent)


@dataclass(frozen=True)
class Name(Node):
    name: str


@dataclass(frozen=True)
class Side(Node):
    """The last argument of a one-sided limit: `'+'` from above, or `'-'` from below."""

    sign: str
    is_implied: bool = field(default=False, compare=False)  # by the range of the variable


@dataclass(frozen=True)
class Negative(Node):
    operand: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.operand,)


@dataclass(frozen=True)
class Sum(Node):
    """Each term comes with its sign, +1 or −1."""

    terms: tuple[tuple[int, Node], ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return tuple(term for _, term in self.terms)


@dataclass(frozen=True)
class Product(Node):
    """Each factor comes with +1, or with −1 if it divides."""

    factors: tuple[tuple[int, Node], ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return tuple(factor for _, factor in self.factors)


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return self.base, self.exponent


@dataclass(frozen=True)
class Call(Node):
    """A function and its arguments, without the brackets that group them.

    - `integrate(f, (x, a, b))`, `Sum` and `Product` have four: f, x, a, b. Several ranges become
      nested calls, with the first range innermost.
    - `O(g, (x, a))` and `o` have three: g, x, a. So has `limit(f, x, a)`. A `Side` is the fourth
      if the approach is one-sided, as in `limit(f, x, a, '+')` and `O(g, (x, a, '+'))`.
    - The name says where the lists of `hyper` part. It stays `hyper` if the lower list is one
      shorter than the upper. Otherwise `hyper([a], [b, c], z)` is `hyp1f2(a, b, c, z)`, and so on.
    """

    name: str
    arguments: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.arguments


RANGING = ("integrate", "Integral", "Sum", "sum", "summation", "Product", "product")
ORDER_TERMS = ("O", "o")


def hypergeometric(upper: Sequence[Node], lower: Sequence[Node], z: Node, text: str = "") -> Call:
    """The call of pFq, under the name that keeps its two lists apart."""
    name = "hyper" if len(upper) == len(lower) + 1 > 1 else f"hyp{len(upper)}f{len(lower)}"
    return Call(name, (*upper, *lower, z), text=text)


@dataclass(frozen=True)
class Comparison(Node):
    small: Node
    large: Node
    strict: bool
    rising: bool = field(default=True, compare=False)  # written with the smaller side first

    @property
    def children(self) -> tuple[Node, ...]:
        return self.small, self.large


def order_sign(rising: bool, strict: bool) -> str:
    """The plain sign of a comparison."""
    if rising:
        return "<" if strict else "<="
    return ">" if strict else ">="


@dataclass(frozen=True)
class Cases(Node):
    """The value of the first branch whose comparisons all hold."""

    branches: tuple[tuple[Node, tuple[Comparison, ...]], ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return tuple(part for value, condition in self.branches for part in (value, *condition))


def rewritten(part: Any, change: Callable[[Node], Node]) -> Any:
    """A tree, or a tuple of trees, with the change made at each node from the leaves up."""
    if isinstance(part, tuple):
        return tuple(rewritten(entry, change) for entry in part)
    if not isinstance(part, Node):
        return part
    inner = {entry.name: rewritten(getattr(part, entry.name), change) for entry in fields(part)}
    return change(replace(part, **inner))


class Definition(NamedTuple):
    """A name under `let`. Without parameters it is used like a symbol."""

    parameters: tuple[str, ...]
    body: Node
