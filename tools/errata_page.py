"""Regenerates the errata page: `python -m tools.errata_page docs/errata.md`."""

from pathlib import Path

import typer

from toptwo_sym.files import write_text
from toptwo_sym.report.documents.findings import Findings
from toptwo_sym.report.documents.formats import as_markdown
from toptwo_sym.verify import verify


def write_errata_page(path: Path) -> None:
    """Judge the whole paper, and write its errata as Markdown."""
    write_text(path, as_markdown(Findings.of(verify())))


if __name__ == "__main__":
    typer.run(write_errata_page)
