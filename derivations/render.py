"""Execute the derivations and the notebooks, and write each as a page that opens offline.

python derivations/render.py OUT [SOURCE ...]
"""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import jupytext
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbclient import NotebookClient
from nbformat import NotebookNode, v4
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from toptwo_sym.display import Html, mathml, tag
from toptwo_sym.files import write_text

HERE = Path(__file__).resolve().parent
DERIVATIONS = sorted(HERE.glob("[0-9]*.py"), key=lambda path: int(path.name.partition("-")[0]))
NOTEBOOKS = sorted(HERE.parent.glob("notebooks/*.ipynb"))

MARKDOWN = MarkdownIt("commonmark").enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=lambda tex, how: mathml(tex, display=how["display_mode"]))


@contextmanager
def kernel() -> Iterator[NotebookClient]:
    """One Jupyter kernel for all sources, so that each result is derived once."""
    client = NotebookClient(v4.new_notebook(), kernel_name="python3", timeout=600)
    with TemporaryDirectory() as private:
        client.km = client.create_kernel_manager()
        if os.name == "posix":  # sockets in a private folder, where the default opens TCP ports
            client.km.transport, client.km.ip = "ipc", f"{private}/kernel"
        with client.setup_kernel():
            yield client


def execute(source: Path, client: NotebookClient) -> NotebookNode:
    """Run a source in its own folder and with no names left from another. An error raises."""
    notebook = client.nb = jupytext.read(source)
    start = f"%reset -f\n__import__('os').chdir({str(source.resolve().parent)!r})"
    notebook.cells.insert(0, v4.new_code_cell(start))
    for index, cell in enumerate(notebook.cells):
        client.execute_cell(cell, index, store_history=False)
    del notebook.cells[0]
    return notebook


def title_of(notebook: NotebookNode) -> str:
    return notebook.cells[0].source.splitlines()[0].lstrip("# ")


def output_html(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "text/html" in data:
        return data["text/html"]
    if "text/latex" in data:
        return tag("div", mathml(data["text/latex"].strip("$").removeprefix(r"\displaystyle")))
    if "image/png" in data:
        return f'<figure><img alt="Plot" src="data:image/png;base64,{data["image/png"]}"></figure>'
    return tag("pre", data.get("text/plain") or output.get("text", ""))


def cell_html(cell: NotebookNode, fold_code: bool) -> str:
    if cell.cell_type != "code":
        return MARKDOWN.render(cell.source)
    code = highlight(cell.source, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True))
    if fold_code:
        code = f'<details class="code"><summary>code</summary>{code}</details>'
    return code + "".join(map(output_html, cell.outputs))


def page(title: str, body: str) -> str:
    style = (HERE / "page.css").read_text(encoding="utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', title)}<style>{style}</style><main>{body}</main></html>\n"
    )


def render(sources: list[Path], out: Path) -> None:
    """Write the pages and their index, once every source has run."""
    pages, links = {}, []
    with kernel() as client:
        for source in sources:
            print(f"running {source.name}", file=sys.stderr)
            notebook = execute(source, client)
            name, title = f"{source.stem}.html", title_of(notebook)
            body = "\n".join(cell_html(cell, source.suffix == ".py") for cell in notebook.cells)
            pages[name] = page(title, f'<nav><a href="index.html">Contents</a></nav>{body}')
            links.append(tag("li", Html(f'<a href="{name}">{tag("span", title)}</a>')))
    heading = "Derivations and notebooks"
    pages["index.html"] = page(heading, tag("h1", heading) + tag("ol", *links))
    for name, content in pages.items():
        write_text(out / name, content)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", type=Path, help="the folder for the pages")
    parser.add_argument("sources", type=Path, nargs="*", help="all of them by default")
    arguments = parser.parse_args()
    for path in arguments.sources:
        if not path.is_file() or path.suffix not in (".py", ".ipynb"):
            parser.error(f"{path} is no .py or .ipynb file")
    render(arguments.sources or DERIVATIONS + NOTEBOOKS, arguments.out)
    print(f"wrote {arguments.out / 'index.html'}")
