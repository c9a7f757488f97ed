"""Reads a formula through a whitelist of syntax. Nothing in it is ever executed."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from ..errors import InputError, shorten, unknown
from . import limits
from .functions import CONSTANTS, FUNCTIONS, Function
from .nodes import Rounded

Names = Mapping[str, sp.Expr | Function]

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_SPELLINGS = {
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("\u200b\ufeff", ""),
    **dict.fromkeys(("τ\u0304", "τ\u0305"), "tau_bar"),
    "^": "**",
    "≤": "<=",
    "≥": ">=",
    "∞": "oo",
    "√": "sqrt",
    "½": "(1/2)",
    "ϖ": "varpi",
}
_GREEK = {
    "α": "alpha",
    "β": "beta",
    "γ": "EulerGamma",
    "Γ": "gamma",
    "ζ": "zeta",
    "η": "eta",
    "ϑ": "theta",
    "θ": "theta",
    "π": "pi",
    "ρ": "rho",
    "σ": "sigma",
    "τ": "tau",
    "Υ": "Upsilon",
    "Π": "Pi",
    "ψ": "digamma",
}
_ALIASES = {"alpha0": "alpha", "alpha_0": "alpha", "rho_0": "rho0", "rho_1": "rho1"}
_RELATIONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge}


def parse(text: str, names: Names, *, rounded: bool = False) -> sp.Expr:
    """The expression that `text` spells, with the symbols and functions in `names`.

    Decimals are exact, or with `rounded` stand for all numbers that round to them.

    >>> parse("2^3 − 0.5*α", {"alpha": sp.Symbol("alpha")})
    8 - alpha/2
    """
    return _read(text, names, rounded, _Reader.expression)


def parse_relations(text: str, names: Names) -> list[sp.Rel]:
    """The links of chains such as `a < b <= c and d > e`, unevaluated."""
    return _read(text, names, False, _Reader.relations)


def _read(text: str, names: Names, rounded: bool, rule: Callable[..., Any]) -> Any:
    limits.check_text(text)
    source = normalise(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
        return rule(_Reader(source, names, rounded), tree.body)
    except SyntaxError as error:
        place = source[max((error.offset or 1) - 12, 0) :]
        hint = "; write products with *" if re.search(r"[\w)] +[\w(]|\b\d+[a-zA-Z]", source) else ""
        raise InputError(f"cannot read the formula near {shorten(place, 24)}{hint}") from None
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError):
        raise InputError("a part of the formula is undefined") from None
    except (RecursionError, MemoryError):
        raise InputError("the formula is nested too deeply") from None


def normalise(text: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"**({run[0].translate(_SUPERSCRIPTS)})", text)
    for pasted, plain in _SPELLINGS.items():
        text = text.replace(pasted, plain)
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans(_GREEK))
    if stray := re.search(r"[^\w\s+\-*/().,<>=\[\]&|]|[^\x00-\x7f]", text):
        hint = "; use SymPy's spelling, not LaTeX" if stray[0] in "\\{}" else ""
        raise InputError(f"the character {stray[0]!r} is not allowed in a formula{hint}")
    if not text.strip():
        raise InputError("the formula is empty")
    return " ".join(text.split())


class _Reader:
    def __init__(self, source: str, names: Names, rounded: bool) -> None:
        self.source, self.rounded = source, rounded
        self.symbols = CONSTANTS | {k: v for k, v in names.items() if isinstance(v, sp.Basic)}
        self.functions = FUNCTIONS | {k: v for k, v in names.items() if isinstance(v, Function)}
        self.depth = 0

    def text(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset]

    def expression(self, node: ast.expr) -> sp.Expr:
        self.depth += 1
        limits.check_depth(self.depth)
        result = self._build(node)
        self.depth -= 1
        limits.check_numbers(result)
        return result

    def _build(self, node: ast.expr) -> sp.Expr:
        match node:
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                return self._number(self.text(node))
            case ast.Name(id=name):
                return self._symbol(name)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = self.expression(node.operand)
                return -operand if isinstance(node.op, ast.USub) else operand
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return sp.Add(*self._chain(node, ast.Add, ast.Sub, lambda term: -term))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return sp.Mul(*self._chain(node, ast.Mult, ast.Div, _reciprocal))
            case ast.BinOp(op=ast.Pow()):
                return limits.power(self.expression(node.left), self.expression(node.right))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return self._call(name, node.args)
            case ast.Call(keywords=[]):
                raise InputError(f"write products with *, as in {shorten(self.text(node))}")
        raise InputError(f"{shorten(self.text(node))} is not allowed in a formula")

    def _chain(
        self, node: ast.expr, direct: type, inverse: type, invert: Callable[[sp.Expr], sp.Expr]
    ) -> list[sp.Expr]:
        """The operands of a sum or product, which counts as one level however long it is."""
        operands = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, direct | inverse):
            operand = self.expression(node.right)
            operands.append(invert(operand) if isinstance(node.op, inverse) else operand)
            node = node.left
        return [self.expression(node), *reversed(operands)]

    def _number(self, text: str) -> sp.Expr:
        value = exact_decimal(text)
        if self.rounded and "." in text:
            return Rounded(value, sp.Integer(10) ** Decimal(text).as_tuple().exponent / 2)
        return value

    def _symbol(self, name: str) -> sp.Expr:
        name = name if name in self.symbols else _ALIASES.get(name, name)
        if name in self.symbols:
            return self.symbols[name]
        if name in self.functions:
            hint = "; Euler's constant is EulerGamma or γ" if name == "gamma" else ""
            raise InputError(f"{name} is a function and needs arguments{hint}")
        raise unknown("symbol", name, self.symbols)

    def _call(self, name: str, nodes: list[ast.expr]) -> sp.Expr:
        if name not in self.functions:
            if _ALIASES.get(name, name) in self.symbols:
                raise InputError(f"{name} is not a function; write products with *")
            raise unknown("function", name, self.functions)
        if name == "Piecewise":
            return self.functions[name].build(*map(self._branch, nodes))
        arguments = [self.expression(part) for node in nodes for part in _ungroup(name, node)]
        return self.functions[name].apply(name, arguments)

    def _branch(self, node: ast.expr) -> tuple[sp.Expr, sp.Basic]:
        match node:
            case ast.Tuple(elts=[value, ast.Constant(value=True)]):
                return self.expression(value), sp.true
            case ast.Tuple(elts=[value, condition]):
                return self.expression(value), sp.And(*self.relations(condition))
        raise InputError("Piecewise takes pairs such as (value, eta < 1/2) and (value, True)")

    def relations(self, node: ast.expr) -> list[sp.Rel]:
        match node:
            case ast.BoolOp(op=ast.And()):
                return [link for part in node.values for link in self.relations(part)]
            case ast.Compare() if all(type(op) in _RELATIONS for op in node.ops):
                sides = [self.expression(side) for side in (node.left, *node.comparators)]
                return [
                    _RELATIONS[type(op)](left, right, evaluate=False)
                    for op, left, right in zip(node.ops, sides, sides[1:], strict=False)
                ]
        raise InputError(f"{shorten(self.text(node))} is not a comparison with <, <=, > or >=")


def _ungroup(name: str, node: ast.expr) -> list[ast.expr]:
    """SymPy's spelling brackets the limits of an integral and the parameters of `hyper`."""
    grouped = name in ("integrate", "Integral", "hyper") and isinstance(node, ast.Tuple | ast.List)
    return node.elts if grouped else [node]  # type: ignore[attr-defined]


def _reciprocal(value: sp.Expr) -> sp.Expr:
    if value == 0:
        raise InputError("the formula divides by zero")
    return 1 / value


def exact_decimal(text: str) -> sp.Rational:
    """A decimal literal as a fraction: `0.1` is 1/10."""
    match = re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", text)
    if not match:
        raise InputError(f"{shorten(text)} is not a decimal number")
    limits.check_literal(match[1], match[2] or "0")
    return sp.Rational(*Decimal(text).as_integer_ratio())


def exact_number(value: object, name: str) -> sp.Expr:
    """A number or a formula without symbols, exactly. A float means its shortest decimal."""
    if isinstance(value, sp.Expr) and not value.atoms(sp.Float, sp.Symbol):
        number = value
    else:
        try:
            number = parse(str(value), {})
        except InputError as error:
            raise InputError(f"{name} must be a number, not {shorten(value)}: {error}") from None
    if not number.is_real:
        raise InputError(f"{name} must be a finite real number, not {shorten(value)}")
    return number
