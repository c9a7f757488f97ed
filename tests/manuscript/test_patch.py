"""The patch applies, changes no more than it must, and mends what it edits."""

import shutil
import subprocess
from pathlib import Path

import pytest

from toptwo_sym import InputError
from toptwo_sym.manuscript import audit
from toptwo_sym.manuscript.edits import load_edits
from toptwo_sym.manuscript.patches import write_patch
from toptwo_sym.manuscript.reading import read_and_locate
from toptwo_sym.verify.loading import load_claims

DRAFT = Path(__file__).with_name("draft.tex").read_text("utf-8")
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


def test_the_papers_errata_are_edited_or_commented_on(tmp_path, shared):
    path = Path(shutil.copyfile(shared("paper/paper.tex"), tmp_path / "paper.tex"))
    diff, reader = patch(path).decode(), read_and_locate(path)
    for claim in (it for it in load_claims() if it.erratum):
        reading = reader.read(claim)
        if claim.id in load_edits():
            assert reading.differs, claim.id
        else:
            assert reading.source != "read", claim.id
            assert f"+% toptwo {claim.id}: " in diff
    verdicts = audit(path, "fig-2.1/*", changed=True).verification
    assert not verdicts.errors
