"""Findings as HTML, LaTeX, Markdown and JSON. Each template escapes all text by default."""

import base64
import json
import re
from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ... import __version__
from ...verify.findings import load_findings
from .edition import ARXIV, TRANSCRIBED_SHA256
from .exhibits import Exhibits
from .findings import Findings
from .latex import latex_formula, latex_text
from .mathml import mathml
from .provenance import GENERATOR
from .revision import matched_count
from .summary import GAPS, SLIPS, scripted

JSON_FORMAT = 1

Provenance = dict[str, dict[str, str]]

_MEANINGS = {
    "proved": "it is shown on the whole stated domain, and the numbers agree",
    "confirmed": "a search found no counterexample, to the precision given at the end",
    "refuted": "it fails at a witness, where two routes or two independent simulations agree",
    "undecided": "anything else, which never counts as a pass",
}
_NOTATION = (
    "tt is the top-two estimator, max the max-only one and abm all block maxima; db and sb are "
    "disjoint and sliding blocks. Σ(e) is the limit covariance of the estimator e, with index 1 "
    "for the shape and 2 for the scale. sᵢⱼ with a raised [n] is its coefficient of ρ₀ⁿ, and with "
    "[3] its integral against ρ. α is the paper’s α₀. The ρ of a witness is iid, or a family of "
    "Example 2.4 with its parameter, such as kink:0.6. A name that is defined beside a formula "
    "may be our abbreviation for a part of it."
)


def as_html(findings: Findings, exhibits: Exhibits, provenance: Provenance, folder: Path) -> str:
    """One page that needs no other file. The exhibits' images are read from `folder`."""

    def embedded(image: str) -> str:
        content = base64.b64encode((folder / image).read_bytes()).decode()
        return f"data:image/svg+xml;base64,{content}"

    names = {"exhibits": exhibits, "provenance": provenance, "embedded": embedded}
    return _render("report.html", findings, {"autoescape": True}, mathml=mathml, **names)


def as_latex(findings: Findings, provenance: Provenance) -> str:
    """A standalone note on the claims that do not hold."""
    syntax = {
        **{"block_start_string": "<%", "block_end_string": "%>"},
        **{"variable_start_string": "<<", "variable_end_string": ">>"},
        **{"comment_start_string": "<#", "comment_end_string": "#>"},
        "finalize": _escaping(latex_text),
    }
    return _render("errata.tex", findings, syntax, provenance=provenance, formula=latex_formula)


def as_markdown(findings: Findings) -> str:
    """The page docs/errata.md."""

    def escape(text: object) -> str:
        return re.sub(r"[\\`*_\[\]<>|$&~#]", r"\\\g<0>", " ".join(str(text).split()))

    return _render("errata.md", findings, {"finalize": _escaping(escape)})


def as_json(findings: Findings, exhibits: Exhibits, provenance: Provenance) -> str:
    """What `toptwo verify --format json` prints, with all else that the report shows."""
    results = (findings.audit or findings.verification).as_dict()
    for claim, entry in zip(results["claims"], findings.entries, strict=True):
        forms = ("printed", "corrected", "definitions", "subject")
        claim["latex"] = {form: getattr(entry, form) for form in forms}
        if claim["erratum"] and entry.claim.erratum:
            claim["erratum"]["where"] = entry.claim.where | entry.claim.erratum.where
    listed = {observation.id for observation in (*findings.gaps, *findings.slips)}
    content = {
        "format": JSON_FORMAT,
        "generator": GENERATOR,
        "selection": {"file": findings.source or None, "pattern": findings.pattern or None},
        "date": date.today(),
        "paper": {"arxiv": ARXIV, "sha256": TRANSCRIBED_SHA256} if findings.is_paper else None,
        "sha256": findings.checksums,
        "found_by_reading": [
            asdict(finding) | {"kind": finding.kind}
            for finding in load_findings()
            if finding.id in listed
        ],
        "matched_by_machine": None if findings.source else matched_count(findings.verification),
        **results,
        "figures": [
            {"number": it.name, "title": it.title, "image": it.image, "numbers": it.numbers}
            for it in exhibits.figures
        ],
        "own_results": list(map(asdict, exhibits.own)),
        **provenance,
    }
    # A claim file may hold dates and nan, which JSON can hold only as text.
    content = json.loads(json.dumps(content, default=str), parse_constant=str)
    return json.dumps(content, indent=1) + "\n"


def _escaping(escape: Callable[[object], str]) -> Callable[[object], str]:
    return lambda value: value if isinstance(value, Markup) else escape(value)


def _render(template: str, findings: Findings, options: dict[str, Any], **names: Any) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.globals |= names | {
        "meanings": _MEANINGS,
        "notation": _NOTATION,
        "scripted": scripted,
        "generator": GENERATOR,
        "version": __version__,
        "today": date.today().isoformat(),
        "titles": {"gaps": GAPS, "slips": SLIPS},
    }
    return environment.get_template(template).render(findings=findings)
