"""`toptwo report`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from .output import Format, progress_bar
from .verify import Budget, raise_crashes


def report(
    pattern: Annotated[str | None, typer.Argument(help="Part of an ID, a glob or a label.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")] = Path("out"),
    claims: Annotated[Path | None, typer.Option(help="Judge this claim file instead.")] = None,
    manuscript: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE.tex", help="Judge this LaTeX source; repeat for a supplement."),
    ] = None,
    study: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Add the figures of these simulations.")
    ] = None,
    claims_only: Annotated[
        bool, typer.Option("--claims-only", help="Leave out the figures and our own results.")
    ] = False,
    thorough: Annotated[bool, typer.Option("--thorough", help="Simulate much more.")] = False,
    output: Format = "text",
    budget: Budget = None,
) -> None:
    """Write the verdicts as HTML, LaTeX and JSON, with figures. Exits as `verify` does."""
    from ..report.documents.revision import listings
    from ..report.documents.terminal import print_summary
    from ..report.publish import write_report

    written = write_report(
        out,
        pattern,
        claims,
        manuscript=manuscript or None,
        study=study,
        claims_only=claims_only,
        thorough=thorough,
        stage=_stage,
        budget=budget,
    )
    if output == "json":
        print(written.json.read_text(encoding="utf-8"), end="")
    else:
        for path in (written.html, written.latex, written.json):
            print(f"wrote {path}")
        print_summary(written.verification, whole_paper=not (pattern or claims or manuscript))
        for title, lines in listings(written.audit) if written.audit else ():
            print(f"{title}: {len(lines)}")
    raise_crashes(written.verification)
    raise typer.Exit(0 if written.verification.decided else 3)


@contextmanager
def _stage(name: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. A log gets a line for each quarter."""
    if sys.stderr.isatty():
        with progress_bar(name) as advance:
            yield advance
        return
    logged = set()

    def log(done: int, total: int) -> None:
        if (quarter := (4 * done // total, total)) not in logged:
            logged.add(quarter)
            print(f"{name}: {done} of {total}", file=sys.stderr, flush=True)

    yield log
