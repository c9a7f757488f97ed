import random
from collections import Counter

import pytest

from tools.source_mutation import Experiment
from tools.source_rewriting import REVISIONS, changes, readings, redefining, written
from toptwo_sym.manuscript.baseline.pins import load_pins
from toptwo_sym.manuscript.changes.differences import differences
from toptwo_sym.manuscript.changes.reviews import load_review
from toptwo_sym.manuscript.locating.reading import reader_of
from toptwo_sym.manuscript.patch.building import write_patch
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.verify import load_claims


@pytest.mark.slow
def test_a_respelled_paper_says_the_same(shared):
    paper = Experiment(shared("paper/paper.tex"))
    text = paper.file.text
    for name in ("sections shuffled", "renamed macros", "ln", "dfrac", "quotients"):
        text, former = REVISIONS[name](text, random.Random(0)), text
        assert text != former
    assert changes(paper.before, readings(text)) == {}


def revised(shared, folder, revision):
    source = revision(shared("paper/paper.tex").read_text("utf-8"), random.Random(0))
    return written({"paper.tex": source} if isinstance(source, str) else source, folder)


def compared(roots):
    reader = reader_of(read_manuscript(roots))
    entries = load_review(roots[0].with_name("none.toml")).entries(load_pins())
    return reader, differences(reader, entries)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *(name for name in REVISIONS if name.startswith("macros in style")),
        *("operators declared", "probability renamed and restyled", "sections imported"),
    ],
)
def test_another_style_is_renamings_and_nothing_else(shared, tmp_path, name):
    reader, comparison = compared(revised(shared, tmp_path, REVISIONS[name]))
    assert [claim.id for claim in load_claims() if reader.read(claim).differs] == []
    assert comparison.differences == []
    assert len(comparison.rearrangements) == len(reader.renamings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "body", "line"),
    [
        ("Prob", r"\mathrm{P}", r"\Pr to \mathrm{P}"),
        ("Prob", r"\mathbb{P}", r"\Pr to \mathbb{P}, which has another meaning elsewhere"),
        ("N", r"\mathcal{N}", r"\mathcal{N}, which has another meaning elsewhere"),
    ],
)
def test_one_redefinition_is_one_line(shared, tmp_path, name, body, line):
    _, comparison = compared(revised(shared, tmp_path, redefining(name, body)))
    [renaming] = comparison.rearrangements
    assert renaming.description.endswith(line)
    assert comparison.differences == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "body"),
    [("Prob", r"\mathbb{E}"), ("e", "2"), ("Var", r"\Cov"), ("dbl", r"\sbl"), ("z", "z")],
)
def test_another_meaning_is_so_many_edits(shared, tmp_path, name, body):
    _, comparison = compared(revised(shared, tmp_path, redefining(name, body)))
    assert len(comparison.differences) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["macros in style 1", "macros in style 6", "sections imported"])
def test_the_patch_is_that_of_the_paper(shared, tmp_path, name):
    def edited_lines(revision, folder):
        write_patch(revised(shared, folder, revision), folder / "fix.diff")
        lines = (folder / "fix.diff").read_text("utf-8").splitlines()
        added, removed = (
            Counter(line[1:] for line in lines if line[0] == sign and line[3:6] != " ./")
            for sign in "+-"
        )
        return added - removed, removed - added

    expected = edited_lines(lambda text, _: text, tmp_path / "before")
    assert edited_lines(REVISIONS[name], tmp_path / "after") == expected
    assert all(expected)
