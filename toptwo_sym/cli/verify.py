"""`toptwo verify`, `show` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from .output import Format, FormulaFormat, print_json, progress_bar

ClaimId = Annotated[str, typer.Argument(metavar="ID", help="A claim, such as lem-E.2/s44.")]


def verify(
    pattern: Annotated[str | None, typer.Argument(help="Part of an ID, a glob or a label.")] = None,
    claims: Annotated[Path | None, typer.Option(help="Judge this claim file instead.")] = None,
    thorough: Annotated[bool, typer.Option("--thorough", help="Simulate much more.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 on a refuted claim.")] = False,
    output: Format = "text",
) -> None:
    """Judge the paper's formulas. Exits 3 if a claim is undecided or routes disagree."""
    from ..report.terminal import print_verification
    from ..verify import verify

    with progress_bar("Verifying") as progress:
        result = verify(pattern, claims, thorough=thorough, progress=progress)
    if output == "json":
        print_json(result.as_dict())
    else:
        print_verification(result)
    raise typer.Exit(3 if not result.decided else int(strict and result.counts["refuted"] > 0))


def show(claim_id: ClaimId, output: FormulaFormat = "text") -> None:
    """Show one claim: its printed and derived form, its verdict and the evidence."""
    from ..report.terminal import print_verdict
    from ..verify import find_claim, verify
    from ..verify.forms import forms_of

    [verdict] = verify(find_claim(claim_id).id).verdicts
    forms = forms_of(verdict.claim, latex=output == "latex")
    if output == "json":
        print_json({**verdict.as_dict(), "derived": forms.derived, "let": forms.definitions})
    elif output == "latex":
        print(f"% {claim_id}: {verdict.verdict}")
        named = forms._asdict()
        for name, form in (*(("where", it) for it in named.pop("definitions")), *named.items()):
            if form and (name != "corrected" or verdict.erratum):
                print(f"% {name}\n\\[ {form} \\]")
    else:
        print_verdict(verdict, forms.derived, forms.definitions)


def check(
    claim_id: ClaimId,
    formula: Annotated[str, typer.Argument(help="In SymPy's spelling; ^ and Greek letters work.")],
    output: Format = "text",
) -> None:
    """Judge your formula for a claim. Exits 0 if it holds, 1 if refuted, 3 if undecided."""
    from ..report.terminal import print_verdict
    from ..verify import check

    verdict = check(claim_id, formula)
    if output == "json":
        print_json(verdict.as_dict())
    else:
        print_verdict(verdict)
    raise typer.Exit({"refuted": 1, "undecided": 3}.get(verdict.verdict, 0))
