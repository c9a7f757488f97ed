"""`toptwo verify`, `show` and `check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import CrashError, InputError, shorten
from .output import Format, FormulaFormat, print_json, progress_bar, warn

if TYPE_CHECKING:
    from ..verify import Verification

ClaimId = Annotated[str, typer.Argument(metavar="ID", help="A claim, such as lem-E.2/s44.")]
Budget = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        help="A claim that takes more CPU time is undecided. Default: 60, or 600 if thorough.",
    ),
]


def raise_crashes(result: "Verification") -> None:
    """Once the results are out, a crash still ends the command with its own line and status."""
    if crashes := result.crashes:
        first, *others = crashes
        raise CrashError(f"{first} (and {len(others)} more)" if others else first)


def verify(
    pattern: Annotated[
        str | None,
        typer.Argument(help="Part of an ID, a glob or a label; ours for our own results."),
    ] = None,
    claims: Annotated[Path | None, typer.Option(help="Judge this claim file instead.")] = None,
    thorough: Annotated[bool, typer.Option("--thorough", help="Simulate much more.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 on a refuted claim.")] = False,
    output: Format = "text",
    budget: Budget = None,
    theory: Annotated[
        str | None,
        typer.Option(
            metavar="none|FILE.py|MODULE",
            help="What --claims speaks of, if not the paper. Its Python code is run.",
        ),
    ] = None,
) -> None:
    """Judge the paper's formulas. Exits 3 if a claim is undecided or routes disagree."""
    from ..report.documents.terminal import print_verification
    from ..verify import verify

    if theory is not None and claims is None:
        raise InputError("--theory needs --claims")
    with progress_bar("Verifying") as progress:
        result = verify(
            pattern, claims, thorough=thorough, progress=progress, budget=budget, theory=theory
        )
    if output == "json":
        print_json(result.as_dict())
    else:
        print_verification(result)
    for verdict in result.verdicts:
        if verdict.fault == "input":
            warn(f"{claims}, claim {shorten(verdict.claim.id)} is {verdict.reason}")
    raise_crashes(result)
    raise typer.Exit(3 if not result.decided else int(strict and result.counts["refuted"] > 0))


def show(claim_id: ClaimId, output: FormulaFormat = "text", budget: Budget = None) -> None:
    """Show one claim: its printed and derived form, its verdict and the evidence."""
    from ..report.documents.terminal import print_verdict
    from ..verify import find_claim, verify
    from ..verify.paper_claims import OURS, copy_mark
    from ..verify.running import written_forms

    result = verify(find_claim(claim_id).id, budget=budget)
    [verdict] = result.verdicts
    forms = written_forms(verdict.claim, latex=output == "latex")
    derived, definitions = forms["derived"], forms.pop("definitions")
    if output == "json":
        print_json({**verdict.as_dict(), "derived": derived, "let": definitions})
    elif output == "latex":
        print(f"% {claim_id}: {verdict.verdict}{copy_mark(verdict.claim)}")
        ours = verdict.claim.appearance.is_ours and ("subject" if forms["subject"] else "printed")
        own = {"printed": "our result"} if verdict.claim.standing == "ours" else {}
        for name, form in (*(("where", it) for it in definitions), *forms.items()):
            if form and (name != "corrected" or verdict.erratum):
                remark = f" ({OURS})" if name == ours else ""
                print(f"% {own.get(name, name)}{remark}\n\\[ {form} \\]")
    else:
        print_verdict(verdict, derived, definitions)
    raise_crashes(result)


def check(
    claim_id: ClaimId,
    formula: Annotated[str, typer.Argument(help="Plain, LaTeX, Mathematica or text from a PDF.")],
    output: Format = "text",
    budget: Budget = None,
) -> None:
    """Judge your formula for a claim. Exits 0 if it holds, 1 if refuted, 3 if undecided."""
    from ..report.documents.terminal import print_verdict
    from ..verify import Verification, check

    verdict = check(claim_id, formula, budget=budget)
    if output == "json":
        print_json(verdict.as_dict())
    else:
        print_verdict(verdict, is_users=True)
    raise_crashes(Verification((verdict,)))
    raise typer.Exit({"refuted": 1, "undecided": 3}.get(verdict.verdict, 0))
