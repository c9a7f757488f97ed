"""A macro in another style is read by our definition, and one with another meaning is not."""

import pytest

from tools.source_rewriting import STYLES
from toptwo_sym.checker.syntax.latex.macros import definitions
from toptwo_sym.checker.syntax.latex.tokens import spelled
from toptwo_sym.manuscript.source.document import read_manuscript
from toptwo_sym.manuscript.source.styles import our_macros, restyling


def read(folder, text):
    (folder / "note.tex").write_text(text, "utf-8")
    manuscript = read_manuscript(folder / "note.tex")
    formulas = [spelled(statement.tokens) for statement in manuscript.statements]
    return formulas, [len(calls) for calls in manuscript.restyled.values()]


def test_our_macros_are_the_papers(shared):
    preamble = shared("paper/paper.tex").read_text("utf-8").partition(r"\begin{document}")[0]
    printed = definitions(preamble)
    assert our_macros().items() - printed.items() == {(r"\Pr", our_macros()[r"\Pr"])}
    assert {name[1:] for name in printed} - STYLES.keys() == {"caseq"}


def test_calls_are_kept_apart_from_what_is_typed_out(tmp_path):
    text = r"\def\Prob{\mathbb{P}} $\Prob(A) = \mathbb{P}_n \Prob(B)$"
    assert read(tmp_path, text) == ([r"\Pr(A)=\mathbb{P}_{n}\Pr(B)"], [2])


def test_each_call_has_the_definition_of_its_place(tmp_path):
    text = r"\def\font{\mathsf}\def\e{\font{e}} $\e$ \def\font#1{2} $\e$"
    assert read(tmp_path, text) == ([r"\mathrm{e}", "2"], [1])


@pytest.mark.parametrize(
    "text",
    [
        *(r"\def\Prob{\mathbb{E}}", r"\def\Prob{1-\Pr}", r"\def\Prob{}", r"\def\Prob#1{P}"),
        *(r"\def\e{2}", r"\def\e{\mathrm{E}}", r"\def\Exp{\mathrm{e}}", r"\def\diff{\partial}"),
        *(r"\def\z{z}", r"\def\G{G}", r"\def\z{\bm{Z}}", r"\def\R{\mathbb{R}_+}", r"\def\R{}"),
        *(r"\def\Var{\mathrm{Cov}}", r"\def\dbl{\mathrm{sb}}", r"\def\eps{\delta}"),
        *(r"\def\weak{\to}", r"\def\pderiv#1#2{\partial_{#1} #2}", r"\def\indic{\bm{0}}"),
        r"\def\Pr{\mathbb{E}}\def\Prob{\Pr}",
        r"\def\Prob{\mathbb{E}}\def\P#1{\Prob[#1]}",
    ],
)
def test_another_meaning_is_no_style(text):
    macros = definitions(text)
    assert [restyling(name, macros) for name in macros] == [None] * len(macros)
