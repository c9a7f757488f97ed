"""Judges the claims and writes the whole report."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..manuscript import Audit, audit
from ..study import load_study
from ..verify import Verification, verify
from .documents.atomic_directory import staging
from .documents.edition import checksums
from .documents.exhibits import Exhibits, write_exhibits
from .documents.findings import Findings
from .documents.formats import as_html, as_json, as_latex
from .documents.provenance import GENERATOR, provenance

__all__ = ["Report", "write_report"]
__dir__ = __all__.copy

HTML, LATEX, JSON = "report.html", "errata.tex", "report.json"

Stage = Callable[[str], AbstractContextManager[Callable[[int, int], None]]]


@dataclass(frozen=True)
class Report:
    """The verdicts, and the files that show them.

    Args:
        verification: the verdicts.
        html: the HTML file.
        latex: the LaTeX file.
        json: the JSON file.
        audit: the audit, if a manuscript was judged.
    """

    verification: Verification
    html: Path
    latex: Path
    json: Path
    audit: Audit | None = None


def write_report(
    directory: str | Path,
    pattern: str | None = None,
    claims: str | Path | None = None,
    *,
    manuscript: str | Path | Sequence[str | Path] | None = None,
    study: str | Path | None = None,
    claims_only: bool = False,
    thorough: bool = False,
    stage: Stage = lambda name: nullcontext(lambda done, total: None),
    budget: float | None = None,
) -> Report:
    """Judge the claims as `verify` does, and write the report into `directory`.

    With `manuscript`, one LaTeX root file or several, they are judged there, as `audit` does.
    `study` names stored simulation results, whose figures are then included. `claims_only` leaves
    out all figures and our own results. `stage(name)` gives a context that yields
    `advance(done, total)`.

    Args:
        directory: where the files go.
        pattern: part of a claim's ID, a glob or a label. By default all claims are taken.
        claims: a claim file to judge in place of the paper's claims.
        manuscript: the LaTeX source to judge.
        study: the folder of a simulation study.
        claims_only: whether to leave out the figures and our own results.
        thorough: whether to simulate much more.
        stage: reports the progress of each stage.
        budget: the seconds of CPU time after which a claim is undecided.
    """
    directory = Path(directory)
    if claims_only and study is not None:
        raise InputError("a study is used only for figures, which `claims_only` leaves out")
    if claims is not None and manuscript is not None:
        raise InputError("a report is on a claim file or on a manuscript, not on both")
    with staging(directory) as scratch:
        _check_ours(directory)
        results = None if study is None else load_study(study)
        with stage("Verifying") as advance:
            options: dict[str, Any] = {"thorough": thorough, "progress": advance, "budget": budget}
            audited = None if manuscript is None else audit(manuscript, pattern, **options)
            verification = audited.verification if audited else verify(pattern, claims, **options)
        named = claims or manuscript or ""
        source = Path(named if isinstance(named, str | Path) else named[0]).name
        findings = Findings.of(verification, source, pattern or "", audited)
        findings = replace(findings, checksums=checksums(claims, manuscript))
        with stage("Drawing") as advance:
            exhibits = Exhibits() if claims_only else write_exhibits(scratch, results, advance)
        record = provenance(thorough, results)
        documents = {
            HTML: as_html(findings, exhibits, record, scratch),
            LATEX: as_latex(findings, record),
            JSON: as_json(findings, exhibits, record),
        }
        for name, text in documents.items():
            (scratch / name).write_text(text, "utf-8", errors="replace", newline="")
    return Report(verification, directory / HTML, directory / LATEX, directory / JSON, audited)


def _check_ours(directory: Path) -> None:
    """Each of our documents names its generator near the top. Others are not ours to replace."""
    for path in (directory / name for name in (HTML, LATEX, JSON)):
        if path.is_file():
            with path.open("rb") as stream:
                if GENERATOR.encode() not in stream.read(200):
                    raise InputError(
                        f"{path} is not from toptwo; move it, or choose another `directory`"
                    )
