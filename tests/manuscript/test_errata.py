"""An erratum is mended only by a right fix of all its lines, and dropped only by its ID."""

import json
from pathlib import Path

import pytest

from tools import wrong_fixes
from toptwo_sym import InputError
from toptwo_sym.manuscript import audit
from toptwo_sym.manuscript.locating.reading import reader_of
from toptwo_sym.manuscript.patch.building import patch_for
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.verify import load_claims
from toptwo_sym.verify.findings import load_findings

DRAFT = Path(__file__).with_name("draft.tex").read_text("utf-8")
POTTER, GEOMETRIC = "lem-F.1/proof-potter", "sec-B.3/geometric-bound"


@pytest.fixture
def revised(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = json.loads(shared("cases/corrections.json").read_text("utf-8"))
    edits = {case["name"]: (case["old"], case["new"]) for case in cases}

    def write(*changes, text=None):
        """Each change is a pair of texts, or the name of a case. Gives the line of each."""
        text, lines = text or shared("paper/paper.tex").read_text("utf-8"), []
        for old, new in (edits.get(change, change) for change in changes):
            lines.append(text.count("\n", 0, text.index(old)) + 1)
            text = text.replace(old, new, 1)
        Path("paper.tex").write_text(text, "utf-8")
        return lines

    return write


@pytest.fixture(scope="module")
def patched(shared):
    manuscript = read_manuscript(shared("paper/paper.tex"))
    [text] = patch_for(manuscript, load_claims(), load_edits(), reader_of).texts.values()
    return text


@pytest.mark.parametrize(
    ("fix", "state"),
    [
        (r"0.774/\shape^2", "mended"),
        (r"0.774\shape^{-2}", "mended"),
        (r"0.77/\shape^2", "mended"),
        (r"0.774/\shape^2 + 10^{-9}", "undecided"),
        (r"0.774/\alpha^2", "undecided"),
        (r"0.774\rho_0/\shape^2", "undecided"),
    ],
)
def test_a_special_case_vouches_only_for_our_correction(tmp_path, fix, state):
    (path := tmp_path / "draft.tex").write_text(DRAFT.replace(r"0.774\shape^2", fix), "utf-8")
    result = audit(path, "rem-5.4/tt-sb-22")
    assert result.errata == {"rem-5.4/tt-sb-22": state}
    assert result.status(strict=True) == (0 if state == "mended" else 3)


def test_harmful_edits_that_hold_are_listed_and_mend_nothing(revised):
    names = ("likelihood-in-alpha0", "curvature-in-alpha0", "bound-too-weak", "range-too-small")
    names += ("range-too-large", "mended-in-one-line-only", "word-in-the-abstract")
    kink = r"\frac{x}{\sigma}", r"\frac{\min(x,20)}{\sigma}"
    lines = revised(kink, *names)
    result = audit("paper.tex", changed=True)
    assert not any(verdict.holds for verdict in result.verification.verdicts)
    assert [change.origin.line for change in result.not_checked] == [*sorted(lines[:-1]), lines[-1]]
    assert (result.errata[GEOMETRIC], result.errata[POTTER]) == ("undecided", "remaining")
    assert result.mended == []


def test_right_fixes_in_other_spellings_are_mended(revised):
    revised(
        "right-fix-spelt-out",
        (r"$c \in [0,1)$", "$0<c<1$"),
        (r"some $\nu>1/\omega$", r"some $\nu>\frac{4+2\omega}{\omega}$"),
        (r"\le 2k_n r_n2^{-r_n},", r"\le r_n k_n \e^{(1-r_n)c^{-\alpha}},"),
    )
    result = audit("paper.tex", changed=True)
    assert {*result.mended} == {
        "cond-4.4/nu",
        "eq-B.8/log-moment",
        "sec-6/armax-transform",
        "ex-2.4/kink-range",
        GEOMETRIC,
    }
    assert result.status(strict=True) == 0


@pytest.mark.slow
def test_every_line_of_an_erratum_counts(revised, patched):
    right, respelled = r"K_{c,\delta}y^{-\alpha_0-\delta}", r"K_{c,\delta}y^{-(\delta+\alpha_0)}"
    for line, state in (
        (respelled, "mended"),
        (respelled.replace("+", "-"), "undecided"),
        (r"K_{c,\delta}y^{\delta-\alpha_0}", "remaining"),
    ):
        revised((right, line), text=patched)
        assert audit("paper.tex", POTTER).errata == {POTTER: state}


@pytest.mark.slow
def test_another_remedy_that_holds_is_accepted_by_its_id_and_never_proved(revised):
    revised("bound-too-weak")
    assert audit("paper.tex", changed=True, accept=True).status(strict=True) == 3
    result = audit("paper.tex", changed=True, accept_ids=[GEOMETRIC])
    assert (result.errata[GEOMETRIC], result.verification.verdicts) == ("accepted", ())


@pytest.mark.slow
def test_an_erratum_is_dropped_only_by_its_id(revised):
    revised((r"s_{44} &= 4\log(2)-2", r"s_{44} &= \clubsuit"))
    assert audit("paper.tex", changed=True, accept=True).status(strict=True) == 3
    result = audit("paper.tex", changed=True, accept_ids=["lem-E.2/s44"])
    assert (result.errata["lem-E.2/s44"], result.status(strict=True)) == ("accepted", 0)
    revised()
    assert audit("paper.tex", "lem-E.2/s44").errata == {"lem-E.2/s44": "remaining"}
    with pytest.raises(InputError, match="refuted as it stands"):
        audit("paper.tex", changed=True, accept_ids=["lem-E.2/s44"])


def test_an_unknown_id_is_refused_before_any_work():
    with pytest.raises(InputError, match=r"did you mean 'gap/lem-B\.5'"):
        audit("absent.tex", accept_ids=["gap/lem-B5"])


@pytest.mark.slow
def test_an_open_gap_fails_a_whole_strict_audit(revised, patched, monkeypatch):
    errata = [claim for claim in load_claims() if claim.erratum]
    monkeypatch.setattr("toptwo_sym.manuscript.auditing.load_claims", lambda *_: errata)
    revised()
    assert {line.id for line in audit("paper.tex").open_lines} == {
        finding.id for finding in load_findings()
    }
    respelled = (
        (r"$\nu=2$ and", r"$\nu = 2$ and"),
        (r"\alpha_+ := 2\alpha_1", r"\alpha_+ = \alpha_1 2"),
    )
    revised(*respelled, text=patched)
    assert len(audit("paper.tex").still_there("gap")) == 3
    revised("our-own-remedy", respelled[0], text=patched)
    in_words = ["rem-5.5/positive-c", "sec-6.2/minimum-ar", "eq-B.3/ties"]
    in_words += ["sec-G.1.2/fixed-r-shape-globally"]
    result = audit("paper.tex", accept=True, accept_ids=in_words)
    assert result.still_there("gap") == ["gap/cond-4.4-nu", "gap/lem-B.5"]
    assert {*result.errata.values()} == {"mended", "accepted"} and not result.not_checked
    assert result.status(strict=True) == 3
    assert audit("paper.tex", accept_ids=result.still_there("gap")).status(strict=True) == 0


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["weaker", "true under independence", "last edit missing"])
def test_no_wrong_fix_passes(kind, shared):
    passed, tried = wrong_fixes.passes(wrong_fixes.Paper(shared("paper/paper.tex")), kind)
    assert (passed, tried > 10) == ([], True)
