"""Expressions as text and as LaTeX, in the paper's notation."""

import re
import textwrap
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..checker.expressions.nodes import Numerical
from ..checker.expressions.walks import find
from ..symbolic.special import LEGEND
from .parts import name_parts

_TEXT_WIDTH, _LATEX_WIDTH = 100, 130  # characters of a line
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


def in_parts(formula: sp.Basic, latex: bool = False) -> str:
    """Entry by entry, and then the parts that the entries name, each after those that it uses."""
    short, definitions = name_parts(formula)
    entries = _labelled_entries(short, latex)
    write = latex_lines if latex else _text_lines
    parts = [
        (to_latex(name) if latex else to_text(name), part) for name, part in definitions.items()
    ]
    lines = [write(*equation) for equation in entries + parts]
    if latex:
        return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"
    if parts:
        lines.insert(len(entries), "with")
    return "\n".join(lines)


def _labelled_entries(formula: sp.Basic, latex: bool) -> list[tuple[str, sp.Expr]]:
    """An entry below the diagonal shares the line of its mirror image, if they are equal."""
    if not formula.is_Matrix:
        return [(r"\text{value}" if latex else "value", formula)]
    symmetric = formula == formula.T
    entries = []
    for i, row in enumerate(formula.tolist(), 1):
        for j, entry in enumerate(row, 1):
            label = f"[{i},{j}]" if formula.cols > 1 else f"[{i}]"
            if symmetric and i < j:
                label += f" = [{j},{i}]"
            if not symmetric or i <= j:
                entries.append((f"{{{label}}}" if latex else label, entry))
    return entries


def _text_lines(label: str, value: sp.Expr) -> str:
    equation = f"{label} = {to_text(value)}"
    whole_words: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(equation, _TEXT_WIDTH, subsequent_indent="    ", **whole_words)


def latex_lines(label: str, value: sp.Expr) -> str:
    """Broken before a sign outside all braces, with brackets that may span lines."""
    code = to_latex(value).replace(r"\left(", "(").replace(r"\right)", ")")
    lines = [""]
    for term in re.split(r"(?= [+-] )", code):
        line = lines[-1]
        closed = line.count("{") == line.count("}") and line.count(r"\left") == line.count(
            r"\right"
        )
        closed = closed and line.count(r"\begin") == line.count(r"\end")
        if line and closed and len(line + term) > _LATEX_WIDTH:
            lines.append(term)
        else:
            lines[-1] += term
    return f"{label} &= " + " \\\\\n&\\quad".join(lines)


def legend(expression: sp.Basic) -> list[str]:
    """The definitions that a reader of this expression needs."""
    names = {type(node).__name__ for node in sp.preorder_traversal(expression)}
    names |= {symbol.name for symbol in expression.free_symbols}
    lines = [line for name, line in (_DEFINITIONS | LEGEND).items() if name in names]
    return lines + ["at p = 0, B and D are finite parts"] * bool({"B", "D"} & names)
