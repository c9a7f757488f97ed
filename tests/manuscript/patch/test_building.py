"""The patch applies, changes no more than it must, and mends what it edits."""

import ntpath
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from toptwo_sym import InputError
from toptwo_sym.manuscript.locating.reading import reader_of
from toptwo_sym.manuscript.patch.building import patch_for, write_patch
from toptwo_sym.manuscript.patch.edits import load_edits
from toptwo_sym.manuscript.patch.slips import SlipFinder, load_slips
from toptwo_sym.manuscript.patch.splices import Splicer
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.verify.findings import load_findings
from toptwo_sym.verify.paper_claims import load_claims

DRAFT = (Path(__file__).parents[1] / "draft.tex").read_text("utf-8")
MENDED = DRAFT.replace("0.304", "0.303").replace("0.774", "0.774/")
TOOLS = {"patch": ["patch", "-p0", "-i"], "git": ["git", "apply"]}


def patch(path, tool="patch"):
    """Write the patch and apply it, and give its text."""
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    before, diff = path.read_bytes(), path.with_name("fix.diff")
    write_patch(path, diff)
    assert path.read_bytes() == before
    subprocess.run([*TOOLS[tool], diff.name], cwd=path.parent, check=True, capture_output=True)
    return diff.read_bytes()


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("latin-1", "\r\n")]
)
def test_the_smallest_edit_in_the_files_own_encoding(tmp_path, tool, encoding, end):
    path = tmp_path / "my draft.tex"
    path.write_bytes(DRAFT.replace("\n", end).encode(encoding))
    patch(path, tool)
    assert path.read_bytes() == MENDED.replace("\n", end).encode(encoding)


def test_an_input_file_is_patched(tmp_path):
    head, rest = DRAFT.split(r"\begin{remark}")
    part = tmp_path / "parts" / "remark.tex"
    part.parent.mkdir()
    part.write_text(r"\begin{remark}" + rest.replace("\n\\end{document}\n", ""), "utf-8")
    (tmp_path / "main.tex").write_text(head + r"\input{parts/remark}\end{document}", "utf-8")
    patch(tmp_path / "main.tex")
    assert part.read_text("utf-8") in MENDED


def test_a_mended_manuscript_gets_an_empty_patch(tmp_path):
    (tmp_path / "draft.tex").write_text(MENDED, "utf-8")
    write_patch(tmp_path / "draft.tex", tmp_path / "fix.diff")
    assert (tmp_path / "fix.diff").read_bytes() == b""


def test_the_patch_never_replaces_the_manuscript(tmp_path):
    path = tmp_path / "draft.txt"
    path.write_text(DRAFT, "utf-8")
    with pytest.raises(InputError, match="would take the place"):
        write_patch(path, path)
    assert path.read_text("utf-8") == DRAFT


def test_every_edit_is_of_an_erratum():
    assert set(load_edits()) <= {it.id for it in load_claims() if it.erratum}


def test_every_finding_has_an_edit_or_a_comment():
    findings = {finding.id for finding in load_findings()}
    assert findings <= set(load_slips()) <= findings | set(load_edits())


def with_text(text):
    return MENDED.replace(r"\end{document}", text + "\n" + r"\end{document}")


def patched(tmp_path, text):
    """The draft with this text after the patch, which a second patch must leave alone."""
    path = tmp_path / "draft.tex"
    path.write_text(with_text(text), "utf-8")
    written = write_patch(path, tmp_path / "fix.diff")
    if "is empty" not in written[0]:
        patch(path)
        assert "is empty" in write_patch(path, tmp_path / "fix.diff")[0]
    return path.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "wrong", "read"),
    [
        (r"Then \(F\left( x \right)<\infty\).", r"\infty", "1"),
        (r"\def\om{\omega} As $\om<2/\delta$.", "<", ">"),
        (r"So $\alpha_0=\alpha, \sigma_r=r$.", "=r$", r"=r^{1/\alpha}$"),
        ("Here we\n  we go.", "we go", "go"),
        ("Stammheim, June~14.", "June", "July"),
    ],
)
def test_a_slip_is_mended_in_any_spelling(tmp_path, text, wrong, read):
    assert patched(tmp_path, text) == with_text(text.replace(wrong, read))


@pytest.mark.parametrize(
    "text",
    [
        r"So $\alpha_0=\alpha, \sigma_r=r^{\alpha^{-1}}$.",  # mended in another way
        r"Both $F(x)<\infty$ and $F(x)<\infty$.",  # which one is meant?
        r"With $y/z=u$.",  # right, but for one passage
        r"\def\law{dstribution} The \law.",  # not typed there
        r"% $\omega<2/\delta$",
        r"Then $K_{c,\delta}y^{-\alpha_0+\delta}$.",  # follows an erratum that is not here
    ],
)
def test_text_that_only_resembles_a_slip_is_left(tmp_path, text):
    assert patched(tmp_path, text) == with_text(text)


def test_a_gap_gets_a_comment_and_no_edit(tmp_path):
    lines = patched(tmp_path, r"Let $\nu>1/\omega$.").splitlines()
    assert lines[lines.index(r"Let $\nu>1/\omega$.") - 1].startswith("% toptwo gap/cond-4.4-nu: ")


def test_a_second_root_file_is_patched(tmp_path):
    main, supplement = tmp_path / "main.tex", tmp_path / "supplement.tex"
    main.write_text(DRAFT, "utf-8")
    supplement.write_text(r"\begin{document}A dstribution.\end{document}", "utf-8")
    summary, skipped = write_patch([main, supplement], tmp_path / "fix.diff")
    assert "edits 2 claims and 1 finding," in summary
    assert f"{len(load_findings()) - 1} of the {len(load_findings())} slips" in skipped
    assert rb"+\begin{document}A distribution." in (tmp_path / "fix.diff").read_bytes()


@pytest.mark.slow
def test_the_whole_paper_is_edited_or_commented_on(tmp_path, shared):
    path = Path(shutil.copyfile(shared("paper/paper.tex"), tmp_path / "paper.tex"))
    manuscript = read_manuscript(path)
    finder = SlipFinder(manuscript, Splicer(manuscript))
    for slip in (slip for slips in load_slips().values() for slip in slips):
        found = finder.origins(slip) if slip.read is None else finder.splices(slip)
        assert len(found) == slip.times, slip

    first = patch_for(manuscript, load_claims(), load_edits(), reader_of)
    due = {claim.id for claim in load_claims() if claim.erratum} | set(load_slips())
    assert set(load_edits()) <= set(first.edited)
    assert due - {*first.edited, *first.commented} == {"slip/lem-E.2-line-order"}  # lines replaced
    assert not first.absent
    [text] = first.texts.values()
    potter = text[text.index("label{lem:c1-disjoint}") : text.index("label{sec:sim-additional}")]
    assert potter.count(r"-\alpha_0-\delta") == 5
    assert potter.count(r"-\alpha_0+\delta") == potter.count(r"c(\delta)y^{-\alpha_0+\delta}") == 2

    path.write_text(text, "utf-8")
    assert not patch_for(read_manuscript(path), load_claims(), load_edits(), reader_of).diff


@pytest.mark.parametrize(
    "name",
    [
        *("draft.reviewed.toml", "Other.Reviewed.TOML", "new/../draft.reviewed.toml"),
        *("kept.diff", "soft.diff", "hard.diff", "references.bib"),
    ],
)
@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_the_patch_replaces_no_review_or_other_input(tmp_path, name):
    for file, text in {
        "draft.tex": DRAFT,
        "kept.diff": "format = 1",
        "references.bib": "@",
    }.items():
        (tmp_path / file).write_text(text, "utf-8")
    (tmp_path / "draft.reviewed.toml").symlink_to("kept.diff")
    (tmp_path / "soft.diff").symlink_to("draft.reviewed.toml")
    (tmp_path / "hard.diff").hardlink_to(tmp_path / "draft.tex")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match="would take the place"):
        write_patch(tmp_path / "draft.tex", tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_manuscript_on_another_drive_is_named_in_full(tmp_path, monkeypatch):
    (tmp_path / "draft.tex").write_text(DRAFT, "utf-8")
    monkeypatch.setattr(os.path, "relpath", lambda _: ntpath.relpath("D:/paper", "C:/"))
    summary, _ = write_patch(tmp_path / "draft.tex", tmp_path / "fix.diff")
    monkeypatch.undo()
    assert f"-d {shlex.quote(str(tmp_path.resolve()))} <" in summary


def test_an_imported_subfile_is_patched(tmp_path):
    head, rest = DRAFT.split(r"\begin{remark}")
    front = r"\documentclass[../main]{subfiles}\begin{document}\begin{remark}"
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "all.tex").write_text(r"\subfile{remark}", "utf-8")
    (tmp_path / "parts" / "remark.tex").write_text(front + rest, "utf-8")
    (tmp_path / "main.tex").write_text(head + r"\import{parts}{all}\end{document}", "utf-8")
    patch(tmp_path / "main.tex")
    mended = front + MENDED.split(r"\begin{remark}")[1]
    assert (tmp_path / "parts" / "remark.tex").read_text("utf-8") == mended
