"""The trees that the grammar builds, and the refusal of a form that has two."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from ....errors import InputError, abridge
from ..plain import read_formula
from ..tree import Call, Cases, Comparison, Name, Negative, Node, Number, Power, Product, Sum
from ..writing import written
from .atoms import Row, latex

Read = Callable[[Row], Node]
Factors = list[tuple[int, Node]]
ONE = Number("1")
SUMS = ("Sum", "sum", "summation")
_BINDERS = (
    "integrate",
    "Integral",
    "subs",
    "root",
    "minimum",
    "limit",
    "Product",
    "product",
    *SUMS,
)


def ambiguous(row: Row, first: Node, second: Node) -> InputError:
    readings = " or ".join(abridge(written(reading), 120) for reading in (first, second))
    return InputError(f"{abridge(latex(row), 60)} is ambiguous: it may mean {readings}")


def multiplied(factors: Sequence[tuple[int, Node]]) -> Node:
    if not factors or factors[0][0] < 0:
        factors = [(1, ONE), *factors]
    return factors[0][1] if len(factors) == 1 else Product(tuple(factors))


def negated(node: Node) -> Node:
    """As in the plain spelling, the sign of a product goes to its first factor."""
    if isinstance(node, Product):
        (sign, first), *rest = node.factors
        return Product(((sign, negated(first)), *rest))
    return Negative(node)


def derivative(body: Node, variable: Node, order: Node = ONE) -> Node:
    return Call("diff", (body, variable) if order == ONE else (body, variable, order))


def free_names(node: Node) -> Iterator[str]:
    match node:
        case Name(name=name):
            yield name
        case Call(name=name, arguments=(body, Name(name=bound), *rest)) if name in _BINDERS:
            yield from (free for free in free_names(body) if free != bound)
            yield from (free for part in rest for free in free_names(part))
        case _:
            yield from (free for child in node.children for free in free_names(child))


def holes_in(meaning: str, node: Node) -> dict[str, tuple[Node, ...]] | None:
    """The trees that make an entry's plain formula equal to `node`, if there are any."""
    holes: dict[str, tuple[Node, ...]] = {}

    def collect(wanted: Node, part: Node) -> None:
        if isinstance(wanted, Name) and wanted.name.startswith("hole__"):
            holes[wanted.name.replace("hole__", "#")] = (part,)
        elif wanted.children == (Name("hole__0"),):
            holes["#*"] = part.children
        else:
            for pair in zip(wanted.children, part.children, strict=False):
                collect(*pair)

    collect(_template(meaning), node)
    return holes if filled(meaning, holes) == node else None


def filled(meaning: str, holes: Mapping[str, Sequence[Node]]) -> Node:
    """The tree of an entry's plain formula, with trees in its holes."""
    return _filled(_template(meaning), {_slot(hole): trees for hole, trees in holes.items()})


def _slot(text: str) -> str:
    return re.sub("#[#*]", "#0", text).replace("#", "hole__")


@cache
def _template(meaning: str) -> Node:
    return read_formula(_slot(meaning), re.findall(r"\w+", meaning))


def _filled(node: Node, holes: Mapping[str, Sequence[Node]]) -> Node:
    def fill(part: Node) -> Node:
        return _filled(part, holes)

    def link(order: Comparison) -> Comparison:
        return replace(order, small=fill(order.small), large=fill(order.large))

    match node:
        case Name(name=name) if name in holes:
            return holes[name][0]
        case Call(name=name, arguments=(Name(name="hole__0"),)) if "hole__0" in holes:
            return Call(name, tuple(holes["hole__0"]))
        case Call(name=name, arguments=arguments):
            return Call(name, tuple(map(fill, arguments)))
        case Negative(operand=operand):
            return Negative(fill(operand))
        case Power(base=base, exponent=exponent):
            return Power(fill(base), fill(exponent))
        case Sum(terms=parts) | Product(factors=parts):
            return type(node)(tuple((sign, fill(part)) for sign, part in parts))
        case Cases(branches=branches):
            return Cases(tuple((fill(value), tuple(map(link, when))) for value, when in branches))
    return node
