"""Revision markup is read as the final text."""

import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.syntax.latex.macros import expanded
from toptwo_sym.checker.syntax.latex.normalisation import normalised
from toptwo_sym.checker.syntax.latex.tokens import spelled, tokenize
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.source.document import read_manuscript

OLD = r"""\documentclass{article}
\usepackage{graphicx,hyperref}
\newcommand{\half}[1]{\frac{#1}{2}}
\begin{document}
\section{Old title}
Some old text $a = 1 + b$ stands here \cite{x}. Gone is $z = 1$.
\begin{align}
x &= 1 + \half{a}^2 \label{e}\\
y &= 2^a
\end{align}
\[ q = 1 \]
This sentence stays as it is.
\begin{figure}\includegraphics{a}\caption{Old $c = 1$}\end{figure}
\begin{lemma}Gone too: \begin{equation} v = 2 \end{equation}\end{lemma}
So does this one.
\end{document}
"""
EDITS = {"Old": "New", "1 + b": "2 + b", "{a}^2": "{c}^3", "2^a": "2^b", "cite{x}": "cite{y}"}


def normal(text):
    return spelled(normalised(expanded(tokenize(text))))


def read(folder, preamble, body):
    path = folder / "paper.tex"
    path.write_text(rf"\documentclass{{x}}{preamble}\begin{{document}}{body}\end{{document}}")
    return read_manuscript(path)


@pytest.mark.parametrize(
    ("marked", "final"),
    [
        (r"\added[id=A, comment={see [2]}]{a+}b\deleted[id=B]{-c}", "a+b"),
        (r"\replaced{new}{old}\chreplaced[id=A]{1}{2}\chdeleted{3}", "new1"),
        (r"\highlight{a}\comment[id=A]{why $b$?}\todo[inline]{c}", "a"),
        (r"\sout{1}\st{2}\xout{3}\uline{4}\hl{5}", "45"),
        (r"\textcolor[rgb]{1,0,0}{a}+{\color{red!50}b}", "a+b"),
        (r"x^\added{12}+y^{\deleted{2}}", "x^{12}+y"),
        (r"1+\added{a \over b}", r"1+\frac{a}{b}"),
        (r"\added{\replaced{a}{\added{b}}}", "a"),
        (r"a+\colorbox{yellow}{$b^2$}\text{\sout{$-c$}}", "a+b^{2}"),
        (r"\cancel{a}+b", r"\cancel a+b"),
        (r"x \st x>0", r"x\st x>0"),
        (r"\newcommand{\st}{:}x\st{y}", "x:y"),
        (r"\newcommand{\todo}[1]{\textbf{TODO: #1}}a\todo{b}", "a"),
        (r"\let\del\sout\newcommand{\swap}[2]{\del{#1}\textcolor{red}{#2}}\swap{a}{b}", "b"),
        (r"\NewDocumentCommand{\new}{O{red} m}{\textcolor{#1}{#2}}\new{a}\new[blue]{b}", "ab"),
        (r"\def\del#1{\ifmmode\text{\sout{\ensuremath{#1}}}\else\sout{#1}\fi}a\del{+b}", "a"),
        (r"\def\del{\bgroup\markoverwith{\rule[0.5ex]{2pt}{1pt}}\ULon}a\del{b}", "a"),
        (r"\def\new{\bgroup\markoverwith{\rule[-0.5ex]{2pt}{1pt}}\ULon}a\new{b}", "ab"),
    ],
)
def test_markup_in_mathematics(marked, final):
    assert normal(marked) == final


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["a", "+", "12", r"\frac{x}{y}", r"\log(2)", "z^2"]),
            st.sampled_from(
                [
                    r"\added{@}",
                    r"\replaced[id=A]{@}{-7}",
                    r"\sout{9}@",
                    r"\textcolor{red}{@}\todo{$1$}",
                    r"\DIFdelbegin \DIFdel{8}\DIFdelend \DIFaddbegin \DIFadd{@}\DIFaddend ",
                ]
            ),
        )
    )
)
def test_any_mixture_of_markup_leaves_the_final_text(parts):
    marked = "".join(markup.replace("@", text) for text, markup in parts)
    assert normal(marked) == normal("".join(text for text, _ in parts))


def test_markup_in_prose_leaves_single_spaces(tmp_path):
    body = r"One. \todo{Ask $x$.} \replaced{Two}{Three} \deleted{$y$} \textcolor{red}{four}."
    assert spelled(read(tmp_path, "", body).tokens) == "One. Two four."
    assert (
        spelled(read(tmp_path, "", r"One. {\color{red} Two.} Three.").tokens) == "One. Two. Three."
    )


def test_a_deletion_without_its_end_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"paper.tex:1: this \\DIFdelbegin has no \\DIFdelend"):
        read(tmp_path, "", r"a \DIFdelbegin \DIFdel{b}")


@pytest.mark.skipif(not shutil.which("latexdiff"), reason="latexdiff is not installed")
@pytest.mark.parametrize(
    "options", ["-tUNDERLINE", "-tCTRADITIONAL -sCOLOR", "--math-markup=1", "--math-markup=3"]
)
def test_latexdiff_reads_as_the_newer_text(tmp_path, options):
    new = "".join(it for it in OLD.splitlines(True) if "Gone too" not in it and "q =" not in it)
    for before, after in {**EDITS, " Gone is $z = 1$.": ""}.items():
        new = new.replace(before, after)
    (tmp_path / "old.tex").write_text(OLD)
    (tmp_path / "new.tex").write_text(new)
    command = ["latexdiff", *options.split(), "old.tex", "new.tex"]
    merged = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    (tmp_path / "diff.tex").write_bytes(merged)
    found, wanted = (read_manuscript(tmp_path / name).tokens for name in ("diff.tex", "new.tex"))
    unboxed = spelled(normalised(found)).replace(r"\mathrm{\cite y}", r"\cite y")
    assert unboxed == spelled(normalised(wanted))


@pytest.mark.parametrize(
    ("preamble", "body"),
    [
        (r"\AtBeginDocument{\begin{sloppypar}}\AtEndDocument{\end{sloppypar}}", "$a=1$"),
        (r"\AtBeginDocument{\def\one{1}}", r"$a=\one$"),
        (r"\AtEndDocument{$a=1$}", "Text."),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}", r"\be a=1 \ee"),
        (r"\NewDocumentEnvironment{eq}{}{\begin{align}}{\end{align}}", r"\begin{eq}a=1\end{eq}"),
        (r"\BeforeBeginEnvironment{x}{\begin{y}}\AfterEndEnvironment{x}{\end{y}}", "$a=1$"),
    ],
)
def test_an_environment_may_open_in_a_macro_or_a_hook(tmp_path, preamble, body):
    assert [spelled(it.tokens) for it in read(tmp_path, preamble, body).statements] == ["a=1"]


def test_an_environment_that_no_hook_closes_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\\begin\{sloppypar\} is never closed"):
        read(tmp_path, r"\AtBeginDocument{\begin{sloppypar}}", "$a=1$")
