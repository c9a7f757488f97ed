"""The note can be sent as it is: complete, tied to a version, and usable beside the print."""

import hashlib
import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import __version__
from toptwo_sym.checker.claims.verdicts import Correction
from toptwo_sym.manuscript import Audit
from toptwo_sym.report.documents import formats
from toptwo_sym.report.documents.edition import TRANSCRIBED_SHA256, checksums
from toptwo_sym.report.documents.findings import Findings
from toptwo_sym.report.documents.printed_places import PARTS, printed_place
from toptwo_sym.report.documents.summary import BY_READING, GAPS, SLIPS, Summary
from toptwo_sym.verify import Verdict, Verification, find_claim, load_claims
from toptwo_sym.verify.findings import load_findings

PRINTED = re.compile(
    r"(Section|Lemma|Theorems?|Remark|Example|Condition|Definition|Corollary|Proposition|Figure) "
    r"[A-G\d]|\([A-G\d]\.\d+\)"
)


def refuted(*claim_ids):
    correction = Correction("2", "proved", "result", "", "", ())
    return Verification(
        tuple(Verdict(find_claim(key), "refuted", erratum=correction) for key in claim_ids)
    )


def rendered(findings):
    return (
        formats.as_html(findings, formats.Exhibits(), {}, Path()),
        formats.as_latex(findings, {}).replace("\\penalty500{}%\n", "").replace("{'}", "’"),
        formats.as_markdown(findings),
    )


def test_each_finding_is_whole_and_has_a_printed_place():
    findings = load_findings()
    assert len({finding.id for finding in findings}) == len(findings)
    for finding in findings:
        assert finding.kind in ("gap", "slip") and finding.lines, finding.id
        assert bool(finding.wrong) == bool(finding.read), finding.id
        assert finding.read or finding.note, finding.id
        assert PRINTED.search(finding.location), finding.id


def test_each_erratum_has_a_printed_place():
    for claim in (claim for claim in load_claims() if claim.erratum):
        assert PRINTED.search(claim.location), claim.id
        assert (printed_place(claim) != claim.location) == (claim.location in PARTS), claim.id


@given(st.integers(0, 9000))
def test_a_place_does_not_move_with_the_lines_of_a_revision(line):
    claim = replace(find_claim("lem-E.2/total-s34"), line=line)
    assert printed_place(claim) == "Proof of Lemma E.2, the term s₃₄"
    assert printed_place(replace(claim, id="mine")) == "Proof of Lemma E.2"


def test_an_error_in_two_passages_names_both():
    (part,) = Summary.of(refuted("lem-E.2/J121", "lem-E.2/J111")).parts
    assert part.items[0].place == (
        "Proof of Lemma E.2, the term s₁₂, line 4176; Proof of Lemma E.2, the term s₁₁, line 4235"
    )


def test_gaps_come_first_and_every_finding_is_marked_as_read():
    for text in rendered(Findings.of(refuted("lem-E.2/s44"))):
        assert text.count(BY_READING) == 2
        assert text.rindex(GAPS) < text.index("line 3982") < text.rindex(SLIPS)
        for finding in load_findings():
            assert ", ".join(map(str, finding.lines)) in text, finding.id


def test_the_note_names_the_versions_and_the_date():
    page, note, markdown = rendered(Findings.of(refuted("lem-E.2/s44")))
    for text in (page, note, markdown):
        for words in ("arXiv 2502.15036", TRANSCRIBED_SHA256, f"toptwo-sym {__version__}"):
            assert words in text
    assert date.today().isoformat() in page and date.today().isoformat() in note


@pytest.mark.parametrize("selection", [{"source": "mine.toml"}, {"pattern": "s44"}])
def test_a_selection_has_no_gaps_or_slips(selection):
    findings = Findings.of(refuted("lem-E.2/s44"), **selection)
    for text in rendered(findings):
        assert BY_READING not in text
        assert ("arXiv" in text) == ("pattern" in selection)
    content = json.loads(formats.as_json(findings, formats.Exhibits(), {}))
    assert content["found_by_reading"] == []


def test_a_clean_manuscript_is_named_by_its_files_and_keeps_the_gaps(tmp_path):
    files = {"main.tex": rb"$a$ \input{part}", "part.tex": b"$b$\r\n"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    found = checksums(None, tmp_path / "main.tex")
    assert found == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    clean = Verification(())
    findings = replace(Findings.of(clean, "main.tex", audit=Audit(clean, {})), checksums=found)
    for text in rendered(findings):
        assert all(checksum in text for checksum in found.values())
        assert GAPS in text and "may have mended them" in text
    content = json.loads(formats.as_json(findings, formats.Exhibits(), {}))
    assert len(content["found_by_reading"]) == len(load_findings())
