"""Expressions as text and as LaTeX, in the paper's notation."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..symbolic.special import LEGEND

_SYMBOLS = {"varpi": r"\varpi", "tau_bar": r"\bar{\tau}", "rho0": r"\rho_{0}", "rho1": r"\rho_{1}"}
_DEFINITIONS = {
    "varpi": "varpi is ϖ, the zero of Π in (3.8)",
    "rho1": "rho1 = ∫₀¹ (rho0 − rho(z))/z dz",
}


class _Text(StrPrinter):
    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return symbol.name


class _Latex(LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if symbol.name in _SYMBOLS:
            return _SYMBOLS[symbol.name]
        if (
            (len(symbol.name.partition("_")[0]) > 1 and "_" in symbol.name)
            or symbol.name.count("_") > 1
            or symbol.name.endswith("_")
        ):
            return _upright(symbol.name)
        return super()._print_Symbol(symbol, style)

    _print_Dummy = _print_Symbol

    def _print_AppliedUndef(self, call: sp.Expr, exp: str | None = None) -> str:
        name = call.func.__name__
        head = _HEADS.get(name) or (_upright(name) if len(name) > 1 else name)
        arguments = ", ".join(map(self._print, call.args))
        text = rf"{head}\left({arguments}\right)"
        if name in _SUBSCRIPTED and all(argument.is_Integer for argument in call.args):
            text = f"{head}_{{{arguments.replace(', ', '')}}}"
        return rf"\left({text}\right)^{{{exp}}}" if exp else text

    def _print_polygamma(self, call: sp.Expr, exp: str | None = None) -> str:
        order, argument = map(self._print, call.args)
        text = rf"\psi^{{({order})}}\left({argument}\right)"
        return f"{text}^{{{exp}}}" if exp else text

    def _print_Function(self, call: sp.Expr, exp: str | None = None) -> str:
        if isinstance(call, sp.polygamma):
            return self._print_polygamma(call, exp)
        if isinstance(call, sp.core.function.AppliedUndef):
            return self._print_AppliedUndef(call, exp)
        return super()._print_Function(call, exp)


_SUBSCRIPTED = {
    "M": "M",
    "M_bc": r"M^{\mathrm{bc}}",
    "M_max": r"M^{\max}",
    "sigma_disjoint": r"\sigma^{(\mathrm{db})}",
    "sigma_sliding": r"\sigma^{(\mathrm{sb})}",
    "sigma_all": r"\sigma^{(\mathrm{ab})}",
    "mori_bias": "B'",
    **{f"Lambda{k}": rf"(\Lambda_{{{k}}})" for k in (1, 2, 3)},
}
_HEADS = {**_SUBSCRIPTED, "Upsilon": r"\Upsilon", "Pi": r"\Pi", "H1": "H^{(1)}", "H2": "H^{(2)}"}


def _upright(name: str) -> str:
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


def to_text(expression: Any) -> str:
    return _Text().doprint(expression)


def to_latex(expression: Any) -> str:
    return _Latex({"mat_str": "pmatrix", "mat_delim": ""}).doprint(expression)


def legend(expression: sp.Basic) -> list[str]:
    """The definitions that a reader of this expression needs."""
    names = {type(node).__name__ for node in sp.preorder_traversal(expression)}
    names |= {symbol.name for symbol in expression.free_symbols}
    lines = [line for name, line in (_DEFINITIONS | LEGEND).items() if name in names]
    return lines + ["at p = 0, B and D are finite parts"] * bool({"B", "D"} & names)
