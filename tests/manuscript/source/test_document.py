"""The source reader, on LaTeX as authors write it and on bad input."""

import os
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.syntax.latex.macros import expanded
from toptwo_sym.checker.syntax.latex.normalisation import normalised
from toptwo_sym.checker.syntax.latex.tokens import spelled, texts, tokenize
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.source import files
from toptwo_sym.manuscript.source.document import read_manuscript

NOTE = r"""\documentclass{article}
\newcommand{\half}[1][x]{\frac{#1}{2}} % $ {
\begin{document}
\section{Fréchet laws}\label{sec}
\begin{lemma}\label{lem}
Let $a = \half$. Then
\begin{align}
  b &= \half[y] \label{eq} \\
    &= 3, \qquad c = 4.
\end{align}
\end{lemma}
\begin{proof} Use \(d = 5\). \end{proof}
\end{document}
$e = 6$ }
"""
FOUND = [(6, r"a=\frac{x}{2}"), (8, r"b=\frac{y}{2}=3"), (9, "c=4"), (12, "d=5")]


def normal(text):
    return spelled(normalised(expanded(tokenize(text))))


def found(path):
    return [(s.origin.line, spelled(s.tokens)) for s in read_manuscript(path).statements]


@pytest.fixture
def write(tmp_path):
    def written(text, name="main.tex"):
        path = tmp_path / "paper" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return written


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"\newcommand*\f[2][1]{#1+#2}\f a\f[3]{b}", "1+a3+b"),
        (r"\def\f#1#2{#2#1}\f{ab}c", "cab"),
        (r"\def\a{1}\let\b=\a\renewcommand{\a}{2}\providecommand{\a}{3}\a+\b", "2+1"),
        (r"\let\old\sqrt\renewcommand{\sqrt}[1]{\old{#1+1}}\sqrt x", r"\sqrt{x+1}"),
        (r"\def\a{1}{\def\a{2}\gdef\b{3}\a}+\a+\b", "2+1+3"),
        (r"\def\make#1{\def\f##1{##1+#1}}\make y\f x", "x+y"),
        (r"\DeclareMathOperator*{\Var}{Var}\Var X", r"\mathrm{Var}X"),
        (r"\DeclarePairedDelimiter\abs\lvert\rvert\abs*{x}+\abs[\big]{y}", "|x|+|y|"),
        (r"\NewDocumentCommand{\f}{m m}{#1/#2}\f ab", "a/b"),
        (r"\def\a{x+y}\def\b{2z}\frac\a\b\frac{1}\b", r"\frac{x+y}{2z}\frac{1}{2z}"),
        (r"\def\a{xy}2^\a", "2^{x}y"),
        (r"a\iffalse b\ifx c\fi{\else d\fi", "ad"),
        (r"\newif\ifold\ifold a\else b\fi\oldtrue\ifold c\else d\fi", "bc"),
        (r"\def\blind{1}\if0\blind a\fi\if1\blind b\fi", "b"),
        (r"\def\a{1}\ifx\b\c\def\a{2}\fi\a", r"\ifx\b\c\fi\unknownmacro"),
        (r"\def\f(#1){#1}\f(x)", r"\unknownmacro(x)"),
        ("a%b\n  c\\%", r"ac\%"),
        (r"a\verb|{%|b\begin{verbatim}{%\end{verbatim}\begin{comment}$\end{comment}c", "abc"),
        (r"\left. \dfrac{1}2 \right\rvert^b_a", r"\frac{1}{2}|_{a}^{b}"),
        (r"{f_1}^{\prime\prime 2} {(a+b)}^2 {a+b}^2", "f''_{1}^{2}(a+b)^{2}{a+b}^{2}"),
        (r"x^2\, _2F_1 + _2F_1 <_L", "x^{2}{}_{2}F_{1}+{}_{2}F_{1}<_{L}"),
        (r"{1 \over x} {\rm d}x \textcolor{red}{y}", r"\frac{1}{x}\mathrm{d}xy"),
        (
            r"\begin{dcases} a & b \\[2pt] c & d \\ \end{dcases}",
            r"\begin{cases}a&b\\c&d\end{cases}",
        ),
    ],
)
def test_macros_and_spellings(text, meant):
    assert normal(text) == meant


@pytest.mark.parametrize(
    ("display", "statements"),
    [
        (r"a &= b \\ &\quad - c \\ &= d.", ["a=b-c=d"]),
        (r"a &= b \\ -c &= d", ["a=b", "-c=d"]),
        (r"a &= b & c &= d \\ e &= f", ["a=b", "c=d", "e=f"]),
        (r"a &=& b \\ &=& c", ["a=b=c"]),
        (r"a = b \quad (c + d) \\ (e + f)", ["a=b(c+d)(e+f)"]),
        (r"a = (b \\ + c) \qquad (x > 0)", ["a=(b+c)", "(x>0)"]),
        (r"a = 1, b = f(x, y), \quad i = 1, 2", ["a=1", "b=f(x,y)", "i=1,2"]),
        (r"a &= b \intertext{and so} &= c", ["a=b=c"]),
        (r"a = b \text{ if } x > 0", ["a=b", r"\mathrm{if}", "x>0"]),
        (r"&a \\ &= b \\ &\hspace{-1cm} -c \\ &= d", ["a=b", "-c=d"]),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", ["a=b", "c=d"]),
    ],
)
def test_a_display_is_cut_into_statements(write, display, statements):
    path = write(rf"\begin{{align*}}{display}\end{{align*}}")
    assert [text for _, text in found(path)] == statements


@pytest.mark.parametrize(
    "text",
    [
        *(r"$$a=b$$", r"\[a=b\]", r"\ensuremath{a=b}", r"\begin{math}a=b\end{math}"),
        r"\begin{alignat*}{2}a&=b\end{alignat*}",
        r"\def\be{\begin{equation}}\def\ee{\end{equation}}\be a=b\ee",
        r"\newenvironment{eq}{\begin{multline}}{\end{multline}}\begin{eq}a\\=b\end{eq}",
    ],
)
def test_ways_into_math(write, text):
    assert found(write(text)) == [(1, "a=b")]


def test_labels_and_origins(write):
    manuscript = read_manuscript(write(NOTE))
    kinds = {label: passage.kind for label, passage in manuscript.labels.items()}
    assert kinds == {"sec": "section", "lem": "lemma", "eq": "display"}
    assert [s.labels for s in manuscript.statements[2:]] == [["eq", "lem", "sec"], ["lem", "sec"]]
    spans = {t.text: NOTE[t.origin.start : t.origin.end] for t in manuscript.statements[1].tokens}
    assert (spans[r"\frac"], spans["y"], spans["3"]) == (r"\half[y]", "y", "3")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-32"])
def test_encodings_and_line_ends(write, encoding, end):
    data = NOTE.replace("\n", end).encode(encoding)
    manuscript = read_manuscript(path := write(data))
    (file,) = manuscript.files.values()
    assert found(path) == FOUND
    assert "Fréchet" in spelled(manuscript.tokens)
    assert (file.mark + file.text).encode(file.encoding) == data


def test_inputs_and_packages(write):
    write(r"\newcommand{\two}{2}\def\c@page{}", "ours.sty")
    write("\n$a=\\two$ \\input parts/b \\endinput $z=0$", "parts/a.tex")
    write("$b=3$", "parts/b.tex")
    path = write(r"\usepackage{amsmath,ours}\include{parts/a}\input{parts/b.tex}")
    places = [os.path.relpath(str(s.origin), path.parent) for s in read_manuscript(path).statements]
    assert places == [f"parts{os.sep}{name}" for name in ("a.tex:2", "b.tex:1", "b.tex:1")]
    assert [text for _, text in found(path)] == ["a=2", "b=3", "b=3"]


DOUBLING = "".join(
    rf"\def\{b}{{\{a}\{a}}}"
    for a, b in zip("a" + "BCDEFGHIJKLMNOPQRSTUVWXY", "BCDEFGHIJKLMNOPQRSTUVWXYZ", strict=True)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"%PDF-1.5\n\xff", "is a PDF"),
        (b"\x89PNG\0\0", "not a text file"),
        (" \n% nothing", "has no text"),
        ("a\n{b\n\nc", ":2: this { is never closed"),
        ("a\nb}", ":2: this } has no {"),
        ("\\begin{align}\n\\frac{a}{b\n\\end{align}\n}", ":2: this { is never closed"),
        ("\\begin{align}\n\\frac{a{b}\n\\end{align}", ":2: this { is never closed"),
        ("\\begin{document}\n\\begin{lemma}\n\\end{document}", r":2: this \begin{lemma} is never"),
        ("\\begin{document}\na", r":1: this \begin{document} is never closed"),
        ("a\n$b\n\n$c$", ":2: this $ is never closed"),
        ("a\n\\begin{comment}", r":2: \begin{comment} is never ended"),
        ("a\n\\iffalse", r":2: this \iffalse has no \fi"),
        ("a\n\\input{gone}", r":2: \input file 'gone' is not found"),
        ("a\n\\input{main}", "circular"),
        ("\\def\\a{\\b}\\def\\b{\\a}\n\\a", r":2: \a is recursive"),
        ("\\def\\a#1{\\a{#1#1}}\n\\a x", r":2: \a is recursive"),
        (DOUBLING + "\n\\Z", r":2: \Z is recursive or expands"),
        (DOUBLING + "\\K" * 1000, "times as long"),
        ("{" * 200 + "}" * 200, "nested more than 100"),
        ("$" + "\\hat" * 2000 + " x$", "nested more than 100"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_input_gets_one_line(write, text, message):
    with pytest.raises(InputError) as refusal:
        read_manuscript(write(text))
    assert message in str(refusal.value)
    assert "main.tex" in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_no_file_outside_the_folder(write, tmp_path):
    outside = write(r"\def\a{1}$a=1$", "../outside.tex")
    (tmp_path / "paper" / "link.tex").symlink_to(outside)
    (tmp_path / "paper" / "link.sty").symlink_to(outside)
    (tmp_path / "paper" / "up").symlink_to(tmp_path)
    for name in ("../outside", outside, "link", "up/outside"):
        with pytest.raises(InputError, match="outside the manuscript's folder"):
            read_manuscript(write(rf"\input{{{name}}}"))
    assert found(write(r"\usepackage{link}$\a$")) == [(1, r"\a")]


def test_limits_count_every_input(write, monkeypatch):
    write("x" * 100, "part.tex")
    monkeypatch.setattr(files, "MAX_FILES", 5)
    with pytest.raises(InputError, match="limit of 5 files"):
        read_manuscript(write(r"\input{part}" * 5))
    monkeypatch.setattr(files, "MAX_BYTES", 300)
    with pytest.raises(InputError, match=r"limit of .* MB"):
        read_manuscript(write(r"\input{part}" * 3))


COMMANDS = r"""
\\ \[ \] \frac \sqrt \left \over \rm \quad \text \label \section \ensuremath \def \let \newcommand
\newif \a \a #1 ## \iffalse \ifx \if \else \fi \input \global \begin \end \begin{align} \end{align}
\begin{cases} \end{cases} \begin{proof} \end{proof} \newenvironment \usepackage \intertext
\endinput \prime
"""
PARTS = [*"{}{}$$&_^'[]#%=,-2x \n", *COMMANDS.split()]
SOUP = st.lists(st.sampled_from(PARTS), max_size=12).map("".join)


@settings(max_examples=400, deadline=None, derandomize=True)
@given(SOUP, st.sampled_from(["%s", "$%s$", r"\begin{align}%s\end{align}"]))
def test_any_text_is_read_or_refused(tmp_path_factory, soup, frame):
    path = tmp_path_factory.getbasetemp() / "soup.tex"
    path.write_text(text := frame % soup)
    with suppress(InputError):
        for statement in read_manuscript(path).statements:
            assert all(0 <= t.origin.start <= t.origin.end <= len(text) for t in statement.tokens)


def _compound(parts):
    """Pairs of a normal spelling and another one."""
    forms = [
        (r"\frac{%s}{%s}", r"\tfrac {%s} {{%s}}"),
        ("(%s+%s)", "\\left( %s % note\n + \\, %s \\right)".replace("% n", "%% n")),
        ("[%s]_{%s}^{2}", r"{\bigl[%s\bigr]}^2_{%s}"),
        (r"\sqrt{%s-%s}", r"\difference{%s}{%s}"),
    ]
    return st.builds(
        lambda form, a, b: tuple(form[n] % (a[n], b[n]) for n in (0, 1)),
        *(st.sampled_from(forms), parts, parts),
    )


LEAVES = st.sampled_from([("x", "{x}"), (r"\alpha_{0}", r"\shape "), ("f'", r"f^\prime ")])


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.recursive(LEAVES, _compound, max_leaves=12))
def test_spellings_have_one_normal_form(pair):
    plain, other = pair
    macros = r"\def\shape{\alpha_0}\newcommand{\difference}[2]{\sqrt{#1-#2}}"
    assert texts(normalised(expanded(tokenize(macros + other)))) == texts(tokenize(plain))
