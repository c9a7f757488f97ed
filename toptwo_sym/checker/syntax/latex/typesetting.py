"""LaTeX for a syntax tree, in the arrangement in which it was written. It reads back.

Symbols and functions are set by the notation. Only names, numbers and operators of the tree reach
the output, so it holds no markup of a user's own.
"""

import re
from collections.abc import Container, Iterator
from functools import cache

from ...functions.table import FUNCTIONS
from ..tree import (
    Call,
    Cases,
    Comparison,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Side,
    Sum,
    order_sign,
)
from .notation import LETTERS, Notation, alternatives, spelling
from .standard_notation import BESSEL_LETTERS
from .tree_building import free_names, holes_in

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_ALIASES = {
    **{alias: function.name for function in FUNCTIONS for alias in function.aliases},
    "Integral": "integrate",
    "sum": "Sum",
    "summation": "Sum",
    "product": "Product",
}
# What the grammar reads by itself; $1 is the first argument, and $(1) brackets it if a sum.
_CONSTRUCTS = {
    ("sqrt", 1): (r"\sqrt{$1}", _POWER),
    ("Abs", 1): (r"\left|$1\right|", _ATOM),
    ("S", 1): ("$(1)", _PRODUCT),
    ("Rational", 2): (r"\frac{$1}{$2}", _POWER),
    ("factorial", 1): (r"\left($1\right)!", _POWER),
    ("binomial", 2): (r"\binom{$1}{$2}", _POWER),
    ("integrate", 4): (r"\int_{$3}^{$4} $(1)\, \mathrm{d}$2", _PRODUCT),
    ("Sum", 4): (r"\sum_{$2 = $3}^{$4} $(1)", _PRODUCT),
    ("Product", 4): (r"\prod_{$2 = $3}^{$4} \left($1\right)", _PRODUCT),
    ("limit", 3): (r"\lim_{$2 \to $3} $(1)", _PRODUCT),
    ("limit", 4): (r"\lim_{$2 $4 $3} $(1)", _PRODUCT),
    ("O", 3): (r"O_{$2 \to $3}\left($1\right)", _POWER),
    ("o", 3): (r"o_{$2 \to $3}\left($1\right)", _POWER),
    ("O", 4): (r"O_{$2 $4 $3}\left($1\right)", _POWER),
    ("o", 4): (r"o_{$2 $4 $3}\left($1\right)", _POWER),
    ("diff", 2): (r"\partial_{$2} \left[$1\right]", _PRODUCT),
    ("diff", 3): (r"\partial_{$2}^{$3} \left[$1\right]", _PRODUCT),
    ("subs", 3): (r"\left[$1\right]_{$2 = $3}", _POWER),
}
_ORDERS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
_LONGEST_NUMERATOR = 200


class Setter:
    """The names in `declared`, with functions as `g()`, win over those of the notation."""

    def __init__(self, notation: Notation, declared: Container[str] = ()) -> None:
        self.notation, self.declared = notation, declared

    def formula(self, node: Node, at_least: int = _SUM) -> str:
        text, binding = next(self._by_notation(node), None) or self._by_grammar(node)
        return text if binding >= at_least else rf"\left({text}\right)"

    def chains(self, links: tuple[Comparison, ...]) -> str:
        """Links in the direction in which they were written, joined where they share a side."""
        text, last = "", None
        for link in links:
            left, right = link.children if link.rising else link.children[::-1]
            sign = _ORDERS[order_sign(link.rising, link.strict)]
            if left != last:
                text += rf",\quad {self.formula(left)}" if text else self.formula(left)
            text, last = f"{text} {sign} {self.formula(right)}", right
        return text

    def _by_notation(self, node: Node) -> Iterator[tuple[str, int]]:
        """The node as set by each entry that would read back as it."""
        if isinstance(node, Call) and f"{node.name}()" in self.declared:
            return
        node = _usual(node)
        for key, meaning in _by_name(self.notation).get(_first_name(node), ()):
            holes = holes_in(meaning, node)
            if holes is None or self._is_taken(key, node):
                continue
            parts = {hole: ", ".join(map(self.formula, trees)) for hole, trees in holes.items()}
            side_by_side = re.findall("#.", "".join(re.findall("(?:#.){2,}", key)))
            if all(re.fullmatch(r"\w|\\[A-Za-z]+", parts[hole]) for hole in side_by_side):
                yield _with_parts(key, parts), _binding(key)

    def _is_taken(self, key: str, node: Node) -> bool:
        """Whether the key's letter would be read as a symbol instead."""
        if node == Name("E"):
            return "E" in self.declared and key != "E"
        if isinstance(node, Name):
            return key in LETTERS and LETTERS[key] != node.name and LETTERS[key] in self.declared
        if key[0] in BESSEL_LETTERS and key.endswith("_{#1}(#2)"):
            return (
                any(name.startswith(key[0]) for name in self.notation.declared)
                or key[0] in self.declared
            )
        return key.removesuffix("(#1)") in self.notation.either and any(free_names(node))

    def _by_grammar(self, node: Node) -> tuple[str, int]:
        match node:
            case Number(digits):
                mantissa, *exponent = re.split("[eE]", digits)
                if exponent:
                    return rf"{mantissa} \cdot 10^{{{exponent[0]}}}", _PRODUCT
                return mantissa, _ATOM
            case Name(name):
                return spelling(name), _ATOM
            case Side(side):
                return r"\downarrow" if side == "+" else r"\uparrow", _ATOM
            case Negative(operand):
                return "-" + self.formula(operand, _PRODUCT), _SUM
            case Sum([(_, first), *rest]):
                terms = (
                    f" {'+' if s > 0 else '-'} {self.formula(term, _PRODUCT)}" for s, term in rest
                )
                return self.formula(first) + "".join(terms), _SUM
            case Product():
                return self._product(node)
            case Power(base, exponent):
                return f"{self.formula(base, _ATOM)}^{{{self.formula(exponent)}}}", _POWER
            case Call():
                return self._call(node)
            case Cases(branches):
                otherwise = r"\mathrm{otherwise}"
                rows = (
                    f"{self.formula(value)} & {self.chains(c) or otherwise}"
                    for value, c in branches
                )
                return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _POWER
        raise ValueError("not a formula")

    def _call(self, call: Call) -> tuple[str, int]:
        construct = _CONSTRUCTS.get((_ALIASES.get(call.name, call.name), len(call.arguments)))
        if construct is None or f"{call.name}()" in self.declared:
            arguments = ", ".join(map(self.formula, call.arguments))
            return rf"{spelling(call.name)}\left({arguments}\right)", _ATOM

        def fill(slot: re.Match[str]) -> str:
            return self.formula(call.arguments[int(slot[2]) - 1], _PRODUCT if slot[1] else _SUM)

        return re.sub(r"\$(\()?(\d)(?(1)\))", fill, construct[0]), construct[1]

    def _product(self, node: Product) -> tuple[str, int]:
        """A divisor goes under the one factor before it, so that long products can break."""
        (_, first), *rest = node.factors
        sign = ""
        if isinstance(first, Negative):
            sign, first = "-", first.operand
        groups = [[first]]
        for exponent, factor in rest:
            if exponent < 0:
                groups[-1].append(factor)
            else:
                groups.append([factor])
        text, *later = parts = list(map(self._fraction, groups))
        for before, part in zip(parts, later, strict=False):
            text += self._gap(before, part) + part
        return sign + text, _SUM if sign else _PRODUCT

    def _gap(self, before: str, part: str) -> str:
        """A dot where the factors would otherwise run together, or look like a function."""
        is_function = part.startswith(r"\left(") and before.split("^")[0] in self.notation.either
        if is_function or re.match(r"[\d.]|\\frac\{\d|\\left\||e$", part):
            return r" \cdot "
        return r" \, " if part.startswith(r"\mathrm") else " "

    def _fraction(self, group: list[Node]) -> str:
        top, *divisors = group
        if not divisors:
            return self.formula(top, _POWER)
        binding = _SUM if len(divisors) == 1 else _POWER
        bottom = r" \cdot ".join(self.formula(divisor, binding) for divisor in divisors)
        if len(above := self.formula(top)) > _LONGEST_NUMERATOR:
            return rf"\frac{{1}}{{{bottom}}} \left({above}\right)"
        return rf"\frac{{{above}}}{{{bottom}}}"


def _usual(node: Node) -> Node:
    if not isinstance(node, Call):
        return node
    is_gauss = node.name == "hyper" and len(node.arguments) == 4
    return Call("hyp2f1" if is_gauss else _ALIASES.get(node.name, node.name), node.arguments)


def _first_name(node: Node) -> str:
    """The name that a formula starts with, and a bracket if it is called."""
    if isinstance(node, Product) and isinstance(node.children[0], Call):
        node = node.children[0]
    if isinstance(node, Call):
        return f"{node.name}("
    return node.name if isinstance(node, Name) else ""


@cache
def _by_name(notation: Notation) -> dict[str, list[tuple[str, str]]]:
    """Each key as it is to be typeset, with its meaning."""
    index: dict[str, list[tuple[str, str]]] = {}
    layer: Notation | None = notation
    while layer:
        for keys, meaning in layer.names.items():
            if first := re.match(r"\w+\(?", meaning):
                index.setdefault(first[0], []).append((next(alternatives(keys)), meaning))
        layer = layer.parent
    return index


def _binding(key: str) -> int:
    """A key takes a power as it is, unless it has a superscript or primes at its end."""
    return _ATOM if key.endswith(")") or not re.search(r"['^]", key) else _POWER


def _with_parts(key: str, parts: dict[str, str]) -> str:
    """The key with its holes filled, and its brackets stretched unless they are in a script."""
    text, depth = "", 0
    for piece in re.findall("#?.", key):
        depth += (piece == "{") - (piece == "}")
        size = "" if depth else {"(": r"\left", ")": r"\right"}.get(piece, "")
        if piece in parts and re.search(r"\\[A-Za-z]+$", text):
            text += " "  # ends the command
        text += size + parts.get(piece, piece)
    return text
