"""Typeset mathematics and tables as HTML, for Jupyter. Formulas are MathML and need no network.

A plain string is always shown as text. Only `Html` passes as markup.
"""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from .mathml import to_mathml

__all__ = ["Html", "entry_table", "mathml", "table", "tag"]
__dir__ = __all__.copy

_CELL = "text-align:left;vertical-align:baseline;padding:.3em .7em"
# Jupyter would otherwise typeset whatever stands between two dollar signs in a user's text.
_LITERAL = "mathjax_ignore tex2jax_ignore"


class Html(str):
    """Markup that is safe to show."""

    def _repr_html_(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text("<typeset as HTML>")


def tag(name: str, *content: object, style: str = "") -> Html:
    """An element around its content, in which floats have five digits.

    Args:
        name: the element's name, such as `p`.
        *content: what it holds. Text is escaped, unless it is `Html`.
        style: its CSS.
    """
    shown = (f"{part:.5g}" if isinstance(part, float) else part for part in content)
    inner = "".join(part if isinstance(part, Html) else escape(str(part)) for part in shown)
    attributes = f' style="{escape(style)}"' * bool(style) + f' class="{_LITERAL}"' * (
        name == "div"
    )
    return Html(f"<{name}{attributes}>{inner}</{name}>")


def mathml(latex: str, *, display: bool = True) -> Html:
    """A formula, at display size or for running text.

    Args:
        latex: the formula.
        display: whether to set it at display size.
    """
    return Html(to_mathml(latex, display=display))


def _cell(content: object, is_heading: bool) -> Html:
    return tag(
        "th" if is_heading else "td", content, style=_CELL + ";white-space:nowrap" * is_heading
    )


def table(headings: Iterable[object], rows: Iterable[Iterable[object]], caption: str = "") -> Html:
    """A table that scrolls sideways if it must. Without headings, each row starts with its own.

    Args:
        headings: the heading of each column.
        rows: the cells of each row.
        caption: text that goes with the table.
    """
    top = [_cell(heading, is_heading=True) for heading in headings]
    body = (tag("tr", *(_cell(it, not top and not k) for k, it in enumerate(row))) for row in rows)
    parts = [tag("thead", tag("tr", *top))] * bool(top) + [tag("tbody", *body)]
    whole = tag("table", *parts, style="margin-left:0;table-layout:auto;font-size:inherit")
    return tag("div", *[tag("p", caption)] * bool(caption), whole, style="overflow-x:auto")


def entry_table(columns: Mapping[str, Any], caption: str = "") -> Html:
    """Arrays of one shape side by side, an entry a row. Symmetric matrices show one triangle.

    Args:
        columns: the arrays, by their heading.
        caption: text that goes with the table.
    """
    import numpy as np

    arrays = [np.asarray(column) for column in columns.values()]
    symmetric = all(
        it.ndim == 2 and it.shape == it.T.shape and np.allclose(it, it.T, rtol=1e-12, atol=0)
        for it in (array.astype(float) for array in arrays)
    )
    rows = (
        (", ".join(str(k + 1) for k in index) or "1", *(array[index] for array in arrays))
        for index in np.ndindex(arrays[0].shape)
        if not symmetric or index[0] <= index[1]
    )
    return table(("entry", *columns), rows, caption)
