"""Parses the plain spelling of a formula into its syntax tree. Nothing in it is ever executed."""

import ast
import re
import warnings
from collections.abc import Callable, Container
from typing import TypeVar, cast

from ...errors import InputError, shorten
from .characters import GREEK, formula_characters, meaning
from .tree import (
    ORDER_TERMS,
    RANGING,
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
    hypergeometric,
    order_sign,
)

MAX_CHARACTERS = 4000
MAX_NESTING = 40
MAX_LITERAL_DIGITS = 200
MAX_BRANCHES = 8
MAX_RANGES = 4

_STRAY = re.compile(rf"[^A-Za-z0-9_{''.join(GREEK)} +\-*/^().,<>=\[\]&|]")
_SIDE = re.compile(r"""(['"])(\+-|[+-])\1""")
_USAGE = {
    "hyper": "([a, b], [c], z)",
    "limit": "(f, x, a), with '+' or '-' after a for one side",
    **dict.fromkeys(ORDER_TERMS, "(g, (x, a))"),
    **dict.fromkeys(RANGING, "(f, (x, low, high))"),
}
T = TypeVar("T")
_ORDERS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def read_formula(text: str, declared: Container[str] = ()) -> Node:
    """The tree of a formula. The names in `declared` win over built-in ones.

    >>> read_formula("-α^2")
    Negative(operand=Power(base=Name(name='alpha'), exponent=Number(digits='2')))
    """
    return _read(text, declared, _Reader.formula)


def read_comparisons(text: str, declared: Container[str] = ()) -> tuple[Comparison, ...]:
    """The links of chains such as `a < b <= c and d > e`."""
    return _read(text, declared, _Reader.comparisons)


def _read(text: str, declared: Container[str], rule: Callable[["_Reader", ast.expr], T]) -> T:
    source = _in_python(text, declared)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
        return rule(_Reader(source, declared), tree.body)
    except SyntaxError as error:
        place = source[max((error.offset or 1) - 12, 0) :].replace("**", "^")
        hint = "; write products with *" if re.search(r"[\w)] +[\w(]|\b\d+[^\W\d]", source) else ""
        raise InputError(f"cannot read the formula near {shorten(place, 24)}{hint}") from None
    except (RecursionError, MemoryError):
        raise InputError("the formula is nested too deeply") from None


def check_length(text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {MAX_CHARACTERS}")


def _in_python(text: str, declared: Container[str]) -> str:
    check_length(text)
    depth = 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        _check_depth(depth)
    if re.search("log[₀-₉]", text):
        raise InputError("the base of a logarithm is its second argument, as in log(x, 2)")
    text = " ".join(formula_characters(text, declared).split())
    if stray := _STRAY.search(_SIDE.sub("", text)):
        hint = "; use SymPy's spelling, not LaTeX" if stray[0] in "\\{}" else ""
        raise InputError(f"the character {stray[0]!r} is not allowed in a formula{hint}")
    if not text:
        raise InputError("the formula is empty")
    return re.sub(r"\blambda\b", "λ", text).replace("^", "**")


def _check_depth(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"the formula is nested more than {MAX_NESTING} deep")


def read_number(text: str) -> Number:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", text)
    if not match:
        raise InputError(f"{shorten(text)} is not a decimal number")
    exponent = match[2] or "0"
    if len(match[1]) > MAX_LITERAL_DIGITS or len(exponent) > 6 or abs(int(exponent)) > 300:
        raise InputError(
            f"a number may have {MAX_LITERAL_DIGITS} digits and a decimal exponent up to 300"
        )
    return Number(text, text=text)


class _Reader:
    def __init__(self, source: str, declared: Container[str]) -> None:
        self.source, self.declared = source.encode(), declared
        self.depth = 0

    def text(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset].decode().replace("**", "^")

    def formula(self, node: ast.expr) -> Node:
        self.depth += 1
        _check_depth(self.depth)
        result = self._build(node, self.text(node))
        self.depth -= 1
        return result

    def _build(self, node: ast.expr, text: str) -> Node:
        match node:
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                return read_number(text)
            case ast.Name(id=name):
                return Name(meaning(name, self.declared), text=text)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.formula(node.operand)
            case ast.UnaryOp(op=ast.USub()):
                return Negative(self.formula(node.operand), text=text)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return Sum(self._chain(node, ast.Add, ast.Sub), text=text)
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return Product(self._chain(node, ast.Mult, ast.Div), text=text)
            case ast.BinOp(op=ast.Pow()):
                return Power(self.formula(node.left), self.formula(node.right), text=text)
            case ast.Call(func=ast.Name(id="Piecewise"), keywords=[]):
                if not 1 <= len(node.args) <= MAX_BRANCHES:
                    raise InputError(f"Piecewise takes 1 to {MAX_BRANCHES} branches")
                return Cases(tuple(map(self._branch, node.args)), text=text)
            case ast.Call(func=ast.Name(id="limit" | "Limit" as name)) if (
                f"{name}()" not in self.declared or _SIDE.search(text)
            ):
                return self._limit(node, text)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._call(name, node.args, text)
            case ast.Call(keywords=[]):
                raise InputError(f"write products with *, as in {shorten(text)}")
        raise InputError(f"{shorten(text)} is not allowed in a formula")

    def _call(self, name: str, arguments: list[ast.expr], text: str) -> Node:
        """SymPy's spelling brackets ranges, the point of an O term, and the lists of `hyper`."""
        if name in ORDER_TERMS and len(arguments) == 2 and _is_group(arguments[1]):
            approach = cast(ast.Tuple, arguments[1]).elts
            return Call(
                name, (self.formula(arguments[0]), *self._approach(name, approach)), text=text
            )
        match [self._group(part) if _is_group(part) else self.formula(part) for part in arguments]:
            case parts if not any(map(_is_group, arguments)):
                return Call(self._function(name), tuple(cast(list[Node], parts)), text=text)
            case [list(upper), list(lower), Node() as z] if name == "hyper":
                return hypergeometric(upper, lower, z, text)
            case [Node() as body, *ranges] if name in RANGING and len(ranges) <= MAX_RANGES:
                for limits in ranges:
                    if not isinstance(limits, list) or len(limits) != 3:
                        raise InputError(f"a range of {name} is written as (x, low, high)")
                    body = Call(name, (body, *limits), text=text)
                return body
        if name in _USAGE:
            raise InputError(f"{shorten(text)} is not of the form {name}{_USAGE[name]}")
        raise InputError(
            f"{shorten(self.text(next(filter(_is_group, arguments))))} is not allowed in a formula"
        )

    def _group(self, node: ast.expr) -> list[Node]:
        return [self.formula(item) for item in cast(ast.Tuple, node).elts]

    def _limit(self, node: ast.Call, text: str) -> Node:
        """The side may be given as `dir='+'`."""
        if len(node.args) < 3 or any(keyword.arg != "dir" for keyword in node.keywords):
            raise InputError(f"write limit{_USAGE['limit']}")
        body, *approach = (*node.args, *(keyword.value for keyword in node.keywords))
        return Call("limit", (self.formula(body), *self._approach("limit", approach)), text=text)

    def _approach(self, name: str, parts: list[ast.expr]) -> tuple[Node, ...]:
        """The variable, the point and the side, if there is one. `'+-'` is none."""
        match parts:
            case [variable, point] | [variable, point, ast.Constant(value="+-")]:
                return self.formula(variable), self.formula(point)
            case [variable, point, ast.Constant(value="+" | "-" as sign)]:
                return self.formula(variable), self.formula(point), Side(sign, text=f"'{sign}'")
        raise InputError(f"write {name}{_USAGE[name]}")

    def _function(self, typed: str) -> str:
        """A declared function is listed with its brackets, as `g()`."""
        name = meaning(typed, ())
        if f"{GREEK.get(typed)}()" in self.declared:
            return GREEK[typed]
        if typed in ("γ", "ψ") and GREEK[typed] in self.declared:
            raise InputError(
                f"{typed}(…) is ambiguous, as {typed} is a symbol here; write {typed}*(…)"
            )
        return typed if f"{typed}()" in self.declared else name

    def _chain(self, node: ast.expr, direct: type, inverse: type) -> tuple[tuple[int, Node], ...]:
        """The operands of a sum or product, which counts as one level however long it is."""
        operands = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, direct | inverse):
            operands.append((1 if isinstance(node.op, direct) else -1, self.formula(node.right)))
            node = node.left
        return ((1, self.formula(node)), *reversed(operands))

    def _branch(self, node: ast.expr) -> tuple[Node, tuple[Comparison, ...]]:
        match node:
            case ast.Tuple(elts=[value, ast.Constant(value=True)]):
                return self.formula(value), ()
            case ast.Tuple(elts=[value, condition]):
                return self.formula(value), self.comparisons(condition)
        raise InputError("Piecewise takes pairs such as (value, eta < 1/2) and (value, True)")

    def comparisons(self, node: ast.expr) -> tuple[Comparison, ...]:
        match node:
            case ast.BoolOp(op=ast.And()):
                return tuple(link for part in node.values for link in self.comparisons(part))
            case ast.Compare() if all(isinstance(op, _ORDERS) for op in node.ops):
                sides = [self.formula(side) for side in (node.left, *node.comparators)]
                return tuple(map(_link, node.ops, sides, sides[1:]))
        raise InputError(f"{shorten(self.text(node))} is not a comparison with <, <=, > or >=")


def _link(order: ast.cmpop, left: Node, right: Node) -> Comparison:
    strict, rising = isinstance(order, ast.Lt | ast.Gt), isinstance(order, ast.Lt | ast.LtE)
    sign = order_sign(rising, strict)
    small, large = (left, right) if rising else (right, left)
    return Comparison(small, large, strict, rising, text=f"{left.text} {sign} {right.text}")


def _is_group(node: ast.expr) -> bool:
    return isinstance(node, ast.Tuple | ast.List)
