"""Files are followed as LaTeX finds them, and a command that is not followed gets a line."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.syntax.latex.tokens import spelled
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.auditing import audit
from toptwo_sym.manuscript.source.document import read_manuscript

DRAFT = (Path(__file__).parents[1] / "draft.tex").read_text("utf-8")


def written(folder, body, files, preamble=""):
    main = rf"\documentclass{{article}}{preamble}\begin{{document}}Text. {body}\end{{document}}"
    for name, text in {"main.tex": main, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder / "main.tex"


def subfile(body):
    preamble = r"\documentclass[../main]{subfiles}\def\x{9}"
    return rf"{preamble}\begin {{document}}{body}\end{{document}}$0$"


def formulas(path):
    manuscript = read_manuscript(path)
    assert manuscript.unfollowed == []
    return "".join(spelled(statement.tokens) for statement in manuscript.statements)


FILES = {
    "x.tex": "$1$",
    "top.tex": "$2$",
    "a/x.tex": "$3$",
    "a/b/x.tex": "$4$",
    "b/x.tex": "$5$",
    "a/inputs.tex": r"\input{x}\input{top}\subimport{b}{x}\import{b/}{x}\input{x}",
    "a/sub.tex": subfile(r"$\x$\input{\subfix{x}}\subfile{b/sub}$7$"),
    "a/b/sub.tex": subfile(r"\input{x}"),
}


@pytest.mark.parametrize(
    ("body", "read"),
    [
        *((rf"\{name}{{a/}}{{x}}", "3") for name in ("import", "subimport*", "inputfrom")),
        *((rf"\{name}{{a}}{{x.tex}}", "3") for name in ("includefrom", "subincludefrom")),
        (r"\subinputfrom{a/}{inputs}\input{x}", "324531"),
        (r"\def\x{6}\subfile{a/sub}\input{x}", "63471"),
        (r"\subfileinclude{a/b/sub.tex}$8$", "48"),
        (r"\InputIfFileExists{x}{$8$}{$9$}$7$", "817"),
        (r"\IfFileExists{top.tex}{\input{top}}{$9$}", "2"),
        (r"\def\name{x}\input\name", "1"),
        (r"\includegraphics{x}\label{x}\section{top}\other{y}\input{top}\other{top}", "2"),
    ],
)
def test_files_are_found_as_latex_finds_them(tmp_path, body, read):
    assert formulas(written(tmp_path, body, FILES, r"\usepackage{amsmath}")) == read


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["import", "subimport", "subfile"]), min_size=1, max_size=5))
def test_each_level_of_nesting_reads_its_own_folder(tmp_path_factory, commands):
    files, inner = {}, ""
    for depth, command in reversed(list(enumerate(commands, 1))):
        folder, text = "d/" * depth, rf"{inner}\input{{own}}"
        files[f"{folder}own.tex"] = f"${depth}$ "
        files[f"{folder}part.tex"] = subfile(text) if command == "subfile" else text
        inner = {
            "import": rf"\import{{{folder}}}{{part}}",
            "subimport": r"\subimport{d/}{part}",
            "subfile": r"\subfile{d/part}",
        }[command]
    path = written(tmp_path_factory.mktemp("nested"), inner, files)
    assert formulas(path) == "54321"[-len(commands) :]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (r"\import{../}{x}", "outside the manuscript's folder"),
        (r"\import{a/}{top}", "'a/top' is not found"),
        (r"\subimport{a/}{circle}", "circular"),
        (r"\InputIfFileExists{main}{}{}", "circular"),
        (r"\subfile{empty}", r"has no \\begin"),
    ],
)
def test_the_limits_hold(tmp_path, body, message):
    files = {"a/circle.tex": r"\subimport{../a/}{circle}", "empty.tex": r"\documentclass{subfiles}"}
    with pytest.raises(InputError, match=message):
        read_manuscript(written(tmp_path / "paper", body, FILES | files | {"../x.tex": "$0$"}))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (r"\includestandalone[width=2cm]{figure}", r"\includestandalone[width=2cm]{figure}"),
        (r"\lstinputlisting{code.py}", "code.py"),
        (r"\verbatiminput{log}", "log"),
        (r"\CatchFileDef\text{value}{}", "value"),
        (r"\makeatletter\@input{more}", r"\@input{more}"),
        (r"\csname input\endcsname{x}", "{x}"),
        (r"\includeonly{x}", "every"),
        (r"\includepdf[pages={1,2}]{proofs.pdf}", "proofs.pdf"),
        (r"\IfFileExists{gone}{\input{gone}}{}", "gone"),
        (r"\InputIfFileExists{../x}{}{}", "../x"),
        (r"\input{\jobname-proofs}", r"\jobname-proofs"),
        (r"\import{\somewhere}{x}", r"\somewhere/x"),
        (r"\load[all]{a/x.tex}", "a/x.tex"),
        (r"\load{a/b/}{sub}", "{sub}"),
        (r"\usepackage{amsmath,ours}", "ours.sty"),
        (r"\usepackage{../theirs}", "outside"),
    ],
)
@pytest.mark.parametrize("in_preamble", [False, True])
def test_what_is_not_followed_gets_a_line(tmp_path, text, named, in_preamble):
    body, preamble = ("", "\n" + text) if in_preamble else ("\n" + text, "")
    path = written(tmp_path, body, FILES | {"ours.sty": ""}, preamble)
    [(origin, description)] = read_manuscript(path).unfollowed
    assert origin.line == 2
    assert named in description


def test_an_own_class_and_a_typeset_bibliography_get_a_line(tmp_path):
    path = written(tmp_path, r"\bibliography{references}", {"article.cls": "", "main.bbl": ""})
    lines = [description for _, description in read_manuscript(path).unfollowed]
    assert lines == [f"not followed: {name} is not read" for name in ("article.cls", "main.bbl")]


def test_the_line_is_a_change_that_can_be_accepted(tmp_path):
    def statuses(**options):
        changes = audit(path, changed=True, **options).changes
        return [change.status for change in changes if "not followed" in change.reason]

    path = tmp_path / "draft.tex"
    path.write_text(DRAFT.replace(r"\begin{document}", r"\includeonly{a}\begin{document}"), "utf-8")
    assert statuses() == ["unreviewed"]
    assert statuses(accept=True) == ["accepted"]
