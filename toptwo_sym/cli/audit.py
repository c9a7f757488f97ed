"""`toptwo audit`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .output import Format, print_json, progress_bar
from .verify import Budget, raise_crashes


def audit(
    manuscript: Annotated[
        list[Path],
        typer.Argument(metavar="FILE.tex...", help="The main LaTeX file, and any supplement."),
    ],
    changed: Annotated[
        bool, typer.Option("--changed", help="Judge only what differs from the version we read.")
    ] = False,
    patch: Annotated[
        Path | None, typer.Option(metavar="OUT.diff", help="Write the corrections as a diff.")
    ] = None,
    accept: Annotated[
        bool, typer.Option("--accept", help="Record the unreviewed changes as reviewed by you.")
    ] = False,
    accept_id: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Record this erratum, gap or slip as settled by you."),
    ] = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Exit 1 on an error, and 3 on an unreviewed change or a gap."
        ),
    ] = False,
    output: Format = "text",
    budget: Budget = None,
) -> None:
    """Judge the formulas as they stand in the paper's source. Exits 3 if one is undecided."""
    from ..manuscript import audit
    from ..manuscript.changes.review_roots import find_review
    from ..report.documents.audit_lines import audit_lines

    record = find_review(manuscript)
    remarks: list[str] = []
    if patch:  # first, so that a path that cannot be written costs no run
        from ..manuscript.patch.building import write_patch

        remarks = write_patch(manuscript, patch)
    with progress_bar("Auditing") as progress:
        result = audit(
            manuscript,
            changed=changed,
            accept=accept,
            accept_ids=accept_id or (),
            progress=progress,
            budget=budget,
        )
    if accept or accept_id:
        remarks += record.news()
    if accept and result.not_checked:
        remarks.append("A change in a refuted formula cannot be accepted; mend it first.")
    if output == "json":
        print_json(result.as_dict())
    else:
        print(*audit_lines(result), sep="\n")
    for remark in remarks:
        print(remark, file=sys.stderr if output == "json" else sys.stdout)
    raise_crashes(result.verification)
    raise typer.Exit(result.status(strict))
