"""One error is one erratum, and only printed statements make the headline."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym import InputError
from toptwo_sym.checker.claims.files import SEVERITIES, STANDINGS, Erratum
from toptwo_sym.checker.claims.verdicts import Correction
from toptwo_sym.report.documents.findings import Findings
from toptwo_sym.report.documents.formats import as_latex
from toptwo_sym.report.documents.summary import Summary
from toptwo_sym.verify import Claim, Verdict, Verification, load_claims


def refuted(name, severity="typo", standing="printed", line=0, **erratum):
    claim = Claim(
        name, "1", "2", line=line, standing=standing, erratum=Erratum("2", severity, **erratum)
    )
    return Verdict(claim, "refuted", erratum=Correction("2", "proved", severity, "", "", ()))


def test_each_error_comes_once_and_the_worst_first():
    result = Verification(
        (
            refuted("step", line=3, cause="total"),
            refuted("slip"),
            refuted("total", "result", line=9, rank=30, wrong="α²", read="α⁻²"),
            refuted("lemma", "result", rank=2),
            refuted("ours", "result", "reading"),
            Verdict(Claim("again", "1", "1", standing="repeat"), "proved"),
            Verdict(Claim("right", "1", "1"), "proved"),
        )
    )
    summary = Summary.of(result)
    assert [(part.name, [it.id for it in part.items]) for part in summary.parts] == [
        ("result", ["lemma", "total"]),
        ("typo", ["slip"]),
        ("unprinted", ["ours"]),
    ]
    total = summary.parts[0].items[1]
    assert (total.place, total.instruction) == ("total, lines 3, 9", "for α² read α⁻²")
    assert summary.headline == (
        "5 printed statements: 1 proved, 0 confirmed, 4 refuted, 0 undecided. "
        "That is 3 errors, of which 2 change a result. "
        "Not counted are claims that repeat a test (1) or test our own reading (1)."
    )
    assert result.as_dict()["errors"][1]["claims"] == ["total", "step"]


def test_a_copy_enters_no_headline():
    copy = Verdict(Claim("again", "1", "1", standing="copy"), "proved")
    assert Summary.of(Verification((copy,))).headline == (
        "0 printed statements: 0 proved, 0 confirmed, 0 refuted, 0 undecided. "
        "Not counted are claims that only detect a change (1)."
    )


@given(st.lists(st.tuples(*map(st.sampled_from, (SEVERITIES, STANDINGS, ("", "a", "b"))))))
def test_every_refuted_claim_is_in_one_error(rows):
    verdicts = [refuted(f"c{k}", *row[:2], cause=row[2]) for k, row in enumerate(rows)]
    errors = Verification(tuple(verdicts)).errors
    assert sorted(it.claim.id for error in errors for it in error.verdicts) == sorted(
        it.claim.id for it in verdicts
    )
    causes = [row[2] for row in rows]
    assert len(errors) == causes.count("") + len(set(causes) - {""})


def test_a_cause_must_be_a_leading_erratum(tmp_path):
    path = tmp_path / "claims.toml"
    erratum = 'erratum = { correction = "2", severity = "typo", cause = "b" }'
    path.write_text(f'format = 1\n[[claim]]\nid = "a"\nsubject = "2"\nprinted = "1"\n{erratum}')
    with pytest.raises(InputError, match="its cause must be"):
        load_claims(path)


def test_the_latex_summary_keeps_the_spaces_around_scripts():
    verdict = refuted("a", wrong="F_α in x^(db) <_L y", read="1")
    latex = as_latex(Findings.of(Verification((verdict,)), "mine.toml"), {})
    assert r"\runsub{$\alpha$} \run{in x}\runsup{(db)} \run{<\/}\runsub{L} \run{y}" in latex
