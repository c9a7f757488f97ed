"""A manuscript of several root files, such as a paper and its supplement."""

import pytest

from toptwo_sym.checker.syntax.latex.tokens import spelled
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.source.document import read_manuscript


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return [folder / name for name in files]


def document(preamble, body):
    return rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"


def formulas(manuscript):
    return [spelled(statement.tokens) for statement in manuscript.statements]


def test_each_root_has_its_own_preamble_and_folder(tmp_path):
    paper, supplement, *_ = written(
        tmp_path,
        {
            "a/paper.tex": document(r"\def\x{1}\def\y{3}", r"\section{A}\label{a}\input{part}"),
            "b/more.tex": document(r"\def\x{2}", r"$\x \y$ \input{part}"),
            "a/part.tex": r"$a = \x$",
            "b/part.tex": r"$b = \x$",
        },
    )
    manuscript = read_manuscript([paper, supplement])
    assert formulas(manuscript) == ["a=1", r"2\y", "b=2"]
    assert [statement.labels for statement in manuscript.statements] == [["a"], [], []]
    assert (manuscript.path, manuscript.roots) == (paper, (paper, supplement))
    assert manuscript.folder == tmp_path.resolve()


def test_roots_may_share_a_file_and_a_fragment_takes_the_macros_before_it(tmp_path):
    *roots, _ = written(
        tmp_path,
        {
            "paper.tex": document(r"\input{macros}", r"$a = \x$"),
            "more/supplement.tex": document(r"\input{../macros}", r"$b = \x$"),
            "fragment.tex": r"$c = \x$",
            "macros.tex": r"\def\x{1}",
        },
    )
    manuscript = read_manuscript(roots)
    assert formulas(manuscript) == ["a=1", "b=1", "c=1"]
    assert len(manuscript.files) == 4


def test_no_file_is_read_as_a_root_twice(tmp_path):
    paper, part = written(tmp_path, {"paper.tex": r"\input{part}", "part.tex": "$a$"})
    for roots in ([paper, paper], [paper, part]):
        with pytest.raises(InputError, match="already part of the manuscript"):
            read_manuscript(roots)
    with pytest.raises(InputError, match="no LaTeX file"):
        read_manuscript([])


def test_a_root_is_not_input_by_a_later_one(tmp_path):
    roots = written(tmp_path, {"part.tex": "$a$", "paper.tex": r"\input{part}"})
    with pytest.raises(InputError, match="also given as a root file"):
        read_manuscript(roots)


def displays(numbers):
    return "".join(rf"\[ {'x + ' * 15}{number} \]" for number in numbers)


def test_two_versions_are_refused_and_a_supplement_may_restate(tmp_path):
    paper, revision, supplement, both = written(
        tmp_path,
        {
            "paper.tex": displays(range(40)),
            "revision.tex": displays(range(5, 45)),
            "supplement.tex": displays(range(20, 90)),
            "both.tex": r"\input{paper}\input{revision}",
        },
    )
    for roots in ([paper, revision], both):
        with pytest.raises(InputError, match=r"^35 .*paper.tex:1 and .*revision.tex:1; give one"):
            read_manuscript(roots)
    assert len(read_manuscript([paper, supplement]).statements) == 110
