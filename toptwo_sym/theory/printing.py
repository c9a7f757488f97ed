"""Expressions as text and as LaTeX, in the paper's notation."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..checker.expressions.nodes import Numerical
from ..checker.expressions.walks import find
from ..symbolic.special import LEGEND

_SYMBOLS = {"varpi": r"\varpi", "tau_bar": r"\bar{\tau}", "rho0": r"\rho_{0}", "rho1": r"\rho_{1}"}
_DEFINITIONS = {
    "varpi": "varpi is ϖ, the zero of Π in (3.8)",
    "rho1": "rho1 = ∫₀¹ (rho0 − rho(z))/z dz",
    "pi1": "pi1, pi2, … are the chances π(1), π(2), … of the cluster sizes",
}


class _Text(StrPrinter):
    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return symbol.name


class _Latex(LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if symbol.name in _SYMBOLS:
            return _SYMBOLS[symbol.name]
        if "_" in symbol.name:
            return r"\mathrm{" + symbol.name.replace("_", r"\_") + "}"
        return super()._print_Symbol(symbol, style)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: sp.Expr, exp: str | None = None) -> str:
        if not isinstance(call, sp.polygamma):
            return super()._print_Function(call, exp)
        order, argument = map(self._print, call.args)
        text = rf"\psi^{{({order})}}\left({argument}\right)"
        return f"{text}^{{{exp}}}" if exp else text


def _order(expression: Any) -> str | None:
    """SymPy evaluates numerical terms to sort them, which is far too slow for some."""
    return (
        "none"
        if isinstance(expression, sp.Basic) and find(expression, (sp.Integral, Numerical))
        else None
    )


def to_text(expression: Any) -> str:
    return _Text({"order": _order(expression)}).doprint(expression)


def to_latex(expression: Any) -> str:
    return _Latex({"mat_str": "pmatrix", "mat_delim": "", "order": _order(expression)}).doprint(
        expression
    )


def legend(expression: sp.Basic) -> list[str]:
    """The definitions that a reader of this expression needs."""
    names = {type(node).__name__ for node in sp.preorder_traversal(expression)}
    names |= {symbol.name for symbol in expression.free_symbols}
    lines = [line for name, line in (_DEFINITIONS | LEGEND).items() if name in names]
    return lines + ["at p = 0, B and D are finite parts"] * bool({"B", "D"} & names)
