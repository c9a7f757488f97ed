"""No review is lost: to a forgotten file, a later acceptance, a rewrite or a merge."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from tools.pinning import pin_all
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.changes.review_roots import find_review
from toptwo_sym.manuscript.changes.reviews import Review, load_review
from toptwo_sym.manuscript.inventory.units import units_of

from .test_differences import HERE, NOTE, REVISED, accepted, compared, listed, read

SOME = Review(removed={"p0.1": "removed: 1 sentence"})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A paper and its supplement, with a review of both."""
    monkeypatch.chdir(tmp_path)
    for name in ("paper.tex", "supplement.tex", "other.tex"):
        Path(name).touch()
    path, _, review = find_review(["paper.tex", "supplement.tex"])
    review.followed_by(SOME).save(path)
    return tmp_path


@pytest.mark.parametrize(
    ("roots", "missing"),
    [
        (["paper.tex"], "supplement.tex"),
        (["supplement.tex"], "paper.tex"),
        (["paper.tex", "other.tex"], "supplement.tex"),
    ],
)
def test_a_forgotten_root_is_refused(folder, roots, missing):
    with pytest.raises(InputError, match=f"root file {missing}; give that too"):
        find_review(roots)


def test_a_root_that_is_gone_is_given_up_as_the_message_says(folder):
    Path("supplement.tex").unlink()
    with pytest.raises(InputError, match="delete its `root` line"):
        find_review("paper.tex")
    lines = (path := Path("paper.reviewed.toml")).read_text().splitlines(keepends=True)
    path.write_text("".join(line for line in lines if "supplement" not in line))
    assert find_review("paper.tex").review.removed == SOME.removed


def test_roots_are_found_in_any_order_and_from_any_folder(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    roots = [Path(folder.name, name) for name in ("paper.tex", "supplement.tex")]
    record = find_review(roots[::-1])
    assert record.roots == roots
    assert record.review == load_review(folder / "paper.reviewed.toml") != Review()


@pytest.mark.parametrize("renamed", [0, 1])
def test_a_renamed_root_keeps_its_review(folder, renamed):
    roots = [Path("paper.tex"), Path("supplement.tex")]
    roots[renamed] = roots[renamed].rename("new.tex")
    record = find_review(roots[::-1])
    assert (record.roots, record.review.removed) == (roots, SOME.removed)


def test_a_file_in_place_of_a_root_cannot_have_its_text_accepted_as_gone(folder):
    before = Path("paper.reviewed.toml").read_bytes()
    Path("supplement.tex").unlink()
    record = find_review(["paper.tex", "other.tex"])
    cut = Review(removed={f"p1.{n}": "removed: the supplement" for n in range(200)})
    with pytest.raises(InputError, match=r"root file supplement\.tex, whose text is missing"):
        record.save(record.review.followed_by(cut))
    assert Path("paper.reviewed.toml").read_bytes() == before
    record.save(record.review)
    assert load_review(record.path).roots == ("paper.tex", "other.tex")


def test_another_version_has_its_own_review(folder):
    roots = ["other.tex", "supplement.tex"]
    assert not find_review(roots).review.removed
    shutil.copy("paper.reviewed.toml", "other.reviewed.toml")
    assert find_review(roots).review.removed


def test_a_large_removal_is_announced_and_undone_with_the_text(folder):
    main, supplement = "We start. ", "".join(f"Step s{n} has $x_{{{n}}}$. " for n in range(60))
    pinned, revised = main + supplement, main + supplement.replace("s7 has", "s7 lacks")
    before = accepted(revised, pinned=pinned)
    record = find_review("other.tex")
    accepted(main, before, pinned).save(record.path)
    assert "a large part of the paper is gone" in record.news()[1]
    after = load_review(record.path)
    assert listed(main, after, pinned) == []
    assert compared(revised, after, pinned)[1] == compared(revised, before, pinned)[1]
    further = revised.replace("s7 lacks", "s7 had").replace("{30}", "{-30}")
    assert len(listed(further, after, pinned)) == 2
    assert listed(further, accepted(further, after, pinned), pinned) == []


def test_a_later_acceptance_keeps_moves_and_claims(tmp_path):
    first = Review.of([], {"a": "moved"}, {"x": "1", "y": "1"})
    first.followed_by(Review.of([], {"b": "moved"}, {"x": "2"})).save(path := tmp_path / "r.toml")
    review = load_review(path)
    assert (review.rearranged.keys(), review.claims) == ({"a", "b"}, {"x": "2", "y": "1"})
    assert review.covers("x", "1") and not review.covers("y", "2")


def test_nothing_new_writes_nothing(tmp_path):
    Review(roots=("note.tex",)).save(path := tmp_path / "note.reviewed.toml")
    assert not path.exists()
    before = shutil.copy(HERE / "format-1.reviewed.toml", path).stat()
    review = replace(load_review(path), roots=("note.tex",))
    pins = pin_all(units_of(read(NOTE)), {})[0]
    review.followed_by(Review.of(review.entries(pins), {}, {})).save(path)
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_a_write_migrates_and_keeps_comments_and_links(tmp_path):
    text = (HERE / "format-1.reviewed.toml").read_text()
    text = text.replace("format = 1", "# Ours\nformat = 1").replace("added = [", "added = [ # sure")
    text = text.replace('366" },', '366 #" }, # leap year') + "# The end\n"
    (target := tmp_path / "shared.toml").write_text(text)
    (link := tmp_path / "note.reviewed.toml").symlink_to(target)
    further = REVISED.replace("rain", "snow")
    accepted(further, load_review(link)).save(link)
    text = target.read_text()
    assert link.is_symlink() and "# Ours\nformat = 2" in text and "# The end" in text
    assert text.count('366 #" },  # leap year') == 2 and "# sure\n  { instead_of" in text
    assert listed(further, load_review(link)) == []


PAPER = "".join(f"Claim {word} has $x_{word}$ and $y$.\n\n" for word in "abcd")
EDITS = {
    "neighbours": ([("b has", "b lacks")], [("c has", "c had")]),
    "insertion after an edit": ([("b$ and $y", "b$ and $z")], [("Claim c", "New.\n\nClaim c")]),
    "shared edit": ([("x_b$ and $y", "u$ and $v")], [("x_b$ and $y", "u$ and $v"), ("d h", "d w")]),
    "further edit": ([("a had", "a got")], [("b has", "b lacks")]),
}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("style", ["merge", "diff3", "union"])
@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize("case", EDITS)
def test_two_reviews_merge(tmp_path, case, is_first, style):
    path = tmp_path / "paper.reviewed.toml"

    def git(*arguments):
        options = ("user.name=A", "user.email=a@example.org", f"merge.conflictStyle={markers}")
        command = ["git", *(part for option in options for part in ("-c", option)), *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True).returncode

    def commit(text, edits, accept=True):
        for old, new in edits:
            text = text.replace(old, new)
        if accept:
            replace(accepted(text, load_review(path), PAPER), roots=("paper.tex",)).save(path)
        assert git("add", ".") == git("commit", "--allow-empty", "-m", "Edit") == 0
        return text

    markers = style.replace("union", "merge")
    (tmp_path / ".gitattributes").write_text("*.toml merge=union" if style == "union" else "")
    git("init", "-b", "ours")
    base = commit(PAPER, [] if is_first else [("a has", "a had")], accept=not is_first)
    git("branch", "theirs")
    ours, theirs = EDITS[case]
    text = commit(base, ours)
    git("switch", "theirs")
    commit(base, theirs)
    assert git("merge", "ours") == 0 or (style != "union" and "<<<<<<<" in path.read_text())
    for old, new in theirs:
        text = text.replace(old, new)
    assert listed(text, load_review(path), PAPER) == []
    load_review(path).save(path)
    assert "<<<<<<<" not in path.read_text()
    assert listed(text, load_review(path), PAPER) == []
