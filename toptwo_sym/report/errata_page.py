"""Regenerates the errata page: `python -m toptwo_sym.report.errata_page docs/errata.md`."""

from pathlib import Path

import typer

from ..files import write_text
from ..verify import verify
from .documents import as_markdown
from .findings import Findings


def write_errata_page(path: Path) -> None:
    """Judge the whole paper, and write its errata as Markdown."""
    write_text(path, as_markdown(Findings.of(verify())))


if __name__ == "__main__":
    typer.run(write_errata_page)
