"""`toptwo audit` as an author uses it, on a short manuscript and on a revision of the paper."""

import json
import re
from pathlib import Path

import pytest

from toptwo_sym.manuscript import audit
from toptwo_sym.report.documents.summary import Summary

DRAFT = Path(__file__).with_name("draft.tex").read_text("utf-8")
MATRIX = "rem-5.4/tt-sb-*"
SHAPE, COVARIANCE, SCALE = (f"rem-5.4/tt-sb-{it}" for it in (11, 12, 22))


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(text, name="draft.tex"):
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    return saved


def replaced(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def test_errata_are_mended_remaining_or_new(write):
    text = replaced(DRAFT, ("0.304", "0.303"), ("& -0.338", "& -0.383"))
    result = audit(write(text), MATRIX)
    assert result.errata == {SHAPE: "mended", SCALE: "remaining"}
    assert [it.lead.claim.id for it in result.new_errors] == [COVARIANCE]
    assert [it.origin.line for it in result.readings.values()] == [10, 10, 11, 11]


def test_a_wrong_correction_is_a_new_error(write):
    result = audit(write(replaced(DRAFT, ("0.304", "0.403"))), SHAPE)
    assert [it.lead.claim.id for it in result.new_errors] == [SHAPE]
    assert result.mended == result.remaining == []


def test_a_new_error_is_summarised_with_its_file_and_no_severity(write):
    head, body, tail = re.split(r"(?<=\\begin\{document\})|(?=\\end\{document\})", DRAFT)
    write(replaced(body, ("0.304", "0.403")), "part.tex")
    summary = Summary.of(audit(write(head + r"\input{part}" + tail), SHAPE).verification)
    assert "That is 1 error, of unknown effect." in summary.headline
    assert summary.parts[0].items[0].place.startswith("Remark 5.4 in part.tex, line ")


def test_another_spelling_is_no_change(write):
    text = replaced(DRAFT, (r"0.774\shape^2", r"0.774\,{\shape}^{2}"))
    text = text.replace(r"\shape", r"\tail").replace("\n", "\r\n")
    result = audit(write(text.encode("latin-1")), MATRIX, changed=True)
    assert not result.verification.verdicts
    assert len(result.skipped) == 4


def test_an_unreadable_formula_never_passes(write):
    result = audit(write(replaced(DRAFT, ("0.304", r"\clubsuit"))), SHAPE)
    assert result.verification.counts["undecided"] == 1
    assert result.errata == {SHAPE: "undecided"}


def test_new_displays(write):
    displays = {
        r"\Gamma'(2) = 1 - \gamma": "proved",
        r"\Gamma'(2) = 1 + \gamma": "refuted",
        r"\Upsilon_{\rho_0}(x) = \Gamma(x+1)(1 + \rho_0 x)": "proved",
        r"s_{44} = \frac{4\log 2 - 1}{\alpha^2}": "refuted",
        r"\varpi_{\rho_0} = 2 + \rho_0": "refuted",
        r"Q_n = \sum_i w_i": None,
    }
    added = "".join(f"\\[ {it} \\]\nAnd then we also have the next one.\n" for it in displays)
    result = audit(write(replaced(DRAFT, (r"\end{doc", added + r"\end{doc"))), changed=True)
    found = {it.claim.line: it.verdict for it in result.verification.verdicts if it.claim.line > 14}
    found |= {it.origin.line: None for it in result.not_checked if "added formula" in it.reason}
    assert found == dict(zip(range(15, 27, 2), displays.values(), strict=True))


def test_json_and_what_is_missing(write, toptwo):
    run = toptwo("audit", write(DRAFT), "--format", "json")
    claims = {it["id"]: it for it in json.loads(run.out)["claims"]}
    keys = ("verdict", "source", "file", "line")
    assert [claims[SCALE][it] for it in keys] == ["refuted", "read", "draft.tex", 11]
    assert [claims["lem-E.2/s44"][it] for it in keys[:2]] == ["undecided", "missing"]
    assert run.status == 3


def test_a_report_on_the_manuscript(write, toptwo):
    name = write(replaced(DRAFT, ("0.304", "0.303")))
    run = toptwo("report", MATRIX, "--manuscript", name, "--claims-only")
    assert run.status == 0
    assert "Errata mended: 1\nErrata still there: 1\nNew errors: 0" in run.out
    assert "draft.tex:10" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"%PDF-1.7\n", "draft.tex is a PDF"),
        (r"\begin{document} Euler: \[ e^{i\pi} = -1 \] \end{document}", "not the top-two paper"),
        (replaced(DRAFT, ("{sb}", "{sb")), "draft.tex:9: "),
        (replaced(DRAFT, ("Für", r"\input{gone}")), r"draft.tex:6: \input file 'gone' is not"),
        (replaced(DRAFT, ("Für", r"\input{draft}")), "circular"),
        (replaced(DRAFT, (r"{\alpha_0}", r"{\shape_0}")), "recursive"),
    ],
    ids=["pdf", "another paper", "brace", "input", "circle", "recursion"],
)
def test_bad_input_gets_one_line(write, toptwo, text, message):
    run = toptwo("audit", write(text), "--patch", "fix.diff")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err
    assert not Path("fix.diff").exists()


@pytest.mark.slow
def test_a_revision_of_the_paper(write, toptwo, shared):
    text = replaced(
        shared("paper/paper.tex").read_text("utf-8"),
        (r"s_{44} &= 4\log(2)-2", r"s_{44} &= \frac{\log 16 - 2}{\alpha^2}"),
        (r"0.805/\alpha_0^2", r"0.850/\alpha_0^2"),
        (r"\begin{document}", "\\begin{document}\n\n\n"),
    )
    text = re.sub(r"\\dbl\b", r"\\disjoint", text)
    start = text.rindex("\n\\section", 0, text.index(r"\log 16"))
    end = text.index("\n\\section", start + 1)
    part = text[start:end]
    write(part, "part.tex")
    write(text[:start] + "\n\\input{part}" + text[end:], "paper.tex")
    run = toptwo("audit", "paper.tex", "--changed", "--strict")
    lines = [
        source[: source.index(it)].count("\n") + 1
        for source, it in ((text, "0.850/"), (part, r"\log 16"))
    ]
    assert re.findall(r"^(\S+):(\d+): ([a-z ]+): (\S+):", run.out, re.M) == [
        ("paper.tex", str(lines[0]), "refuted", "rem-5.4/tt-db-22"),
        ("part.tex", str(lines[1]), "proved", "lem-E.2/s44"),
    ]
    assert "Errata mended: 1 (lem-E.2/s44)" in run.out
    assert "New errors: 1 (rem-5.4/tt-db-22)" in run.out
    assert run.status == 1


@pytest.mark.parametrize("claim", ["eq-B.29/p1", "eq-E.8/inner"])
def test_a_factor_that_vanishes_leaves_the_formula_defined(claim, shared):
    [verdict] = audit(shared("paper/paper.tex"), claim).verification.verdicts
    assert verdict.verdict == "proved"
