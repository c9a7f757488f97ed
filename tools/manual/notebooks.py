"""The derivations and notebooks as pages of the site."""

import sys

import jupytext
from nbformat import NotebookNode

from derivations.render import DERIVATIONS, NOTEBOOKS, execute, kernel, output_html


def raw_html(html: str) -> str:
    return f"````{{raw}} html\n{html}\n````"


def cell_markdown(cell: NotebookNode, fold_code: bool) -> str:
    if cell.cell_type != "code":
        return cell.source
    parts = [f"````python\n{cell.source}\n````"]
    if fold_code:
        opening = '<details class="code"><summary>code</summary>'
        parts = [raw_html(opening), *parts, raw_html("</details>")]
    parts += [raw_html(f'<div class="output">{output_html(shown)}</div>') for shown in cell.outputs]
    return "\n\n".join(parts)


def as_page(notebook: NotebookNode, fold_code: bool) -> str:
    return "\n\n".join(cell_markdown(cell, fold_code) for cell in notebook.cells) + "\n"


def notebook_pages(run: bool) -> dict[str, str]:
    """Each page's Markdown by its name. One kernel runs them all, so nothing is derived twice."""
    sources = DERIVATIONS + NOTEBOOKS
    if not run:
        return {source.stem: as_page(jupytext.read(source), fold_code=False) for source in sources}
    pages = {}
    with kernel() as client:
        for source in sources:
            print(f"running {source.name}", file=sys.stderr)
            pages[source.stem] = as_page(execute(source, client), fold_code=source in DERIVATIONS)
    return pages
