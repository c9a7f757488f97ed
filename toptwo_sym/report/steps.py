"""What a derivation needs to show its steps, and to tie them to the package's results."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from .. import symbolic, theory
from ..display import Html, entry_table, mathml, table, tag
from ..theory.printing import to_latex

__all__ = ["compare_routes", "equations", "formula_table", "in_upsilon", "require_equal"]
__dir__ = __all__.copy


class Upsilon(sp.Function):
    """Υ of (3.7) as an abbreviation; the second argument is the order of the derivative."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return Upsilon(self.args[0], self.args[1] + 1)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        point, order = self.args
        call = r"\Upsilon" + "'" * int(order) + f"({printer._print(point)})"
        return f"{call}^{{{exp}}}" if exp else call


def in_upsilon(expression: sp.Expr, *points: sp.Expr) -> sp.Expr:
    """Write Γ and its derivatives at 1 + each point by Υ there.

    Args:
        expression: a SymPy expression.
        *points: the arguments of Υ.
    """
    w = sp.Dummy(positive=True)
    gamma = Upsilon(w, 0) * sp.gamma(w + 1) / symbolic.power_moment(2, w)
    digamma = sp.expand_log(sp.log(gamma), force=True).diff(w)
    meanings = {sp.gamma(w + 1): gamma}
    meanings |= {sp.polygamma(n, w + 1): digamma.diff(w, n) for n in (0, 1)}
    names = {old.subs(w, at): new.subs(w, at) for old, new in meanings.items() for at in points}
    return sp.factor(expression.xreplace(names))


def equations(lines: Mapping[str, Any]) -> Html:
    """Aligned equations. A key is LaTeX; its value is an expression, or a tuple of equal ones.

    Args:
        lines: the right sides, by their left side.
    """
    cells = []
    for left, right in lines.items():
        for k, side in enumerate(right if isinstance(right, tuple) else (right,)):
            cells.append(tag("div", "" if k else mathml(left), style="text-align:right"))
            sign = r"\approx" if side.has(sp.Float) else "="
            cells.append(tag("div", mathml(f"{{}} {sign} {to_latex(side)}")))
    grid = "display:grid;grid-template-columns:max-content 1fr;align-items:baseline;gap:.5em 0"
    return tag("div", *cells, style=f"{grid};overflow-x:auto;padding:.4em 0 .4em 1em")


def formula_table(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> Html:
    """A table with LaTeX headings, in which expressions are typeset.

    Args:
        headings: the heading of each column.
        rows: the cells of each row.
    """
    return table(
        map(mathml, headings),
        ([mathml(to_latex(it)) if isinstance(it, sp.Basic) else it for it in row] for row in rows),
    )


def require_equal(step: Any, result: Any) -> None:
    """Stop unless a step reduces exactly to the package's result.

    Args:
        step: the expression that the derivation has reached.
        result: the package's own.
    """
    for entry in sp.Matrix([step - result]):
        if sp.cancel(sp.expand(sp.expand_func(entry))) != 0:
            raise AssertionError(f"this step is off by {entry}")


def compare_routes(name: str, rho: str = "iid", *, digits: int = 15, **settings: Any) -> Html:
    """A quantity by the derived formula and by quadrature. Stops unless every digit agrees.

    Args:
        name: a key of `theory.QUANTITIES`.
        rho: the function ρ: `iid`, `linear:C`, `power:C`, `kink:C`, a formula in `eta`, or a `Rho`.
        digits: how many significant digits to compute.
        **settings: as for `theory.evaluate`.
    """
    columns = {
        heading: theory.evaluate(name, rho, digits=digits, route=route, **settings)
        for heading, route in (("derived formula", "symbolic"), ("quadrature", "quadrature"))
    }
    if columns["derived formula"] != columns["quadrature"]:
        raise AssertionError(f"the routes disagree on {name}: {columns}")
    shown = settings if "cluster_sizes" in settings else {"rho": rho, **settings}
    place = ", ".join(f"{key} = {value}" for key, value in shown.items())
    return entry_table(columns, f"{name} at {place}: all {digits} digits agree.")
