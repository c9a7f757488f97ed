"""Revisions of the paper, and the way from the first audit to a clean one."""

import json
from pathlib import Path

import pytest

from toptwo_sym.manuscript import audit
from toptwo_sym.manuscript.changes.differences import differences, signature
from toptwo_sym.manuscript.changes.reviews import Review
from toptwo_sym.manuscript.locating.reading import reader_of
from toptwo_sym.manuscript.patch.building import patch_for, write_patch
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.verify import load_claims


@pytest.fixture
def revised(shared, tmp_path, monkeypatch):
    """Writes the paper with some replacements, or with the cases of the given kind."""
    monkeypatch.chdir(tmp_path)

    def write(*pairs, text=None):
        text = text or shared("paper/paper.tex").read_text("utf-8")
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new, 1)
        Path("paper.tex").write_text(text, "utf-8")
        return text

    return write


def cases(shared, harmless):
    found = json.loads(shared("cases/revisions.json").read_text("utf-8"))
    return {it["name"]: (it["old"], it["new"]) for it in found if it["harmless"] == harmless}


def test_each_planted_error_is_refuted_or_listed_and_none_is_proved(revised, shared):
    planted = cases(shared, harmless=False)
    before, deleted = revised(), planted.pop("delete-condition-4.3")
    revised(*planted.values(), (deleted[0], "%\n" * deleted[0].count("\n")))
    result = audit("paper.tex", changed=True)
    verdicts = result.verification.verdicts
    others = {it.claim.id: it.verdict for it in verdicts if it.verdict != "refuted"}
    assert verdicts and not others
    assert "eq-4.4/limit" in result.set_aside  # a copy of the deleted condition
    lines = [it.claim.line for it in verdicts] + [it.origin.line for it in result.not_checked]
    for name, (old, _) in (*planted.items(), ("deletion", deleted)):
        first = before.count("\n", 0, before.index(old)) + 1
        assert any(first - 3 <= it <= first + old.count("\n") + 3 for it in lines), name


def test_harmless_edits_leave_every_claim_alone(revised, shared):
    revised(*cases(shared, harmless=True).values())
    result = audit("paper.tex", changed=True)
    assert not result.verification.verdicts
    assert [it.reason.split()[0] for it in result.changes] == ["renamed", "changed"]


@pytest.mark.slow
def test_a_verdict_is_withheld_when_the_unread_part_of_its_formula_changes(revised):
    revised((r"s_{44} &= 4\log(2)-2", r"s_{44} &= Q = \frac{4\log(2)-2}{\alpha^2}"))
    result = audit("paper.tex", changed=True)
    assert (result.withheld, result.verification.verdicts) == (("lem-E.2/s44",), ())
    assert audit("paper.tex", changed=True, accept=True).mended == ["lem-E.2/s44"]


@pytest.mark.slow
def test_a_refuted_formula_cannot_be_accepted(revised, toptwo):
    revised((r"s_{22} &= 12", r"s_{22} &= Q = 13"), (r"\rho_0 := \rho(0)", r"\rho_0 := \rho(1)"))
    run = toptwo("audit", "paper.tex", "--changed", "--accept", "--strict")
    assert run.status == 1
    assert "Changes: 0 judged, 1 needs a person, 1 accepted" in run.out
    assert "cannot be accepted" in run.out


@pytest.mark.slow
def test_the_patched_paper_reads_as_corrected(revised):
    revised()
    patch = patch_for(read_manuscript("paper.tex"), load_claims(), load_edits(), reader_of)
    reader = reader_of(read_manuscript("paper.tex", patch.texts))
    readings = {it.id: reader.read(it) for it in load_claims()}
    assert [key for key, it in readings.items() if it.reason] == []
    assert [key for key in load_edits() if not readings[key].differs] == []
    found = differences(reader, Review().entries(reader.pins)).differences
    assert {signature(it) for it in found} <= reader.pins.edits.keys()


@pytest.mark.slow
def test_accepting_ends_the_loop_until_the_next_edit(revised, toptwo):
    def run(*options):
        return toptwo("audit", "paper.tex", "--changed", "--strict", *options)

    text = revised((r"s_{22} &= 12", r"s_{22} &= \clubsuit"))
    assert run("--accept").status == 0
    again = run("--format", "json")
    found = json.loads(again.out)
    assert (again.status, found["claims"], found["set_aside"]) == (0, [], ["lem-E.2/s22"])
    assert [(it["line"], it["status"]) for it in found["changes"]] == [(3977, "accepted")]
    revised((r"\clubsuit", r"\spadesuit"), text=text)
    assert run().status == 3


@pytest.mark.slow
def test_only_strict_fails_on_an_unreviewed_change(revised, toptwo):
    revised((r"\rho_0 := \rho(0)", r"\rho_0 := \rho(1)"))
    runs = [toptwo("audit", "paper.tex", "--changed", *it) for it in ([], ["--strict"])]
    assert [it.status for it in runs] == [0, 3]
    assert runs[0].out.startswith(r"paper.tex:267: unreviewed: changed formula: \rho_0 := \rho(1)")


@pytest.mark.slow
def test_the_patch_keeps_a_renamed_symbol(revised):
    text = revised()
    revised(text=text.replace(r"\varpi", r"\chi"))
    write_patch("paper.tex", "fix.diff")
    added = [it for it in Path("fix.diff").read_text("utf-8").splitlines() if it.startswith("+")]
    assert [it for it in added if r"\varpi" in it] == []
    assert any(r"\chi\log" in it.replace(" ", "") for it in added)


@pytest.mark.slow
def test_a_gap_that_is_mended_in_its_sentence_is_accepted_by_its_id(revised):
    revised((r"for every $f\in\mathcal{F}_2(\alpha_-,\alpha_+)$, by", r"for every $f = f_j$, by"))
    assert audit("paper.tex", changed=True, accept=True).set_aside == ()
    result = audit("paper.tex", changed=True, accept_ids=["gap/eq-B.8-moments"])
    assert result.errata["eq-B.8/log-moment"] == "accepted"
