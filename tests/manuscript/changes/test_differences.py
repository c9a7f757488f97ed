"""Changes and reviews of a made-up manuscript, where the truth is known by construction."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tools.pinning import pin_all
from toptwo_sym.errors import InputError
from toptwo_sym.manuscript.changes.differences import differences, with_accepted
from toptwo_sym.manuscript.changes.reviews import Review, load_review
from toptwo_sym.manuscript.inventory.units import units_of
from toptwo_sym.manuscript.locating.reading import Reader
from toptwo_sym.manuscript.source.document import read_manuscript

HERE = Path(__file__).parent
NOTE = r"""\section{Means}\label{sec:means}
We study $m$ blocks of 365 days, after \cite{gumbel}.
\begin{lemma}\label{lem:mean}
Under Conditions~\ref{one} and \ref{two}, let $x \in (0, 1]$. Then the mean is not zero, and
\begin{align}
f(x) &= 1 + x \\
     &\le 2 \intertext{and for $y > 0$} g(y) &= y^2.
\end{align}
\end{lemma}
\begin{proof} This is clear for $x$. \end{proof}
\begin{table}\begin{tabular}{ll} rain & -0.25 \end{tabular}\caption{At $r = 50$.}\end{table}
\begin{figure}\includegraphics[width=0.9\textwidth]{plot}\end{figure}
"""


def read(text):
    path = HERE.parent / "draft.tex"
    return read_manuscript(path, {str(path): text})


def compared(text, review=None, pinned=NOTE):
    pins, _ = pin_all(units_of(read(pinned)), {})
    entries = (review or Review()).entries(pins)
    manuscript = read(text)
    reader = Reader(units_of(manuscript), pins, {})
    reader.files = manuscript.files
    return entries, differences(reader, entries)


def listed(text, review=None, pinned=NOTE):
    _, found = compared(text, review, pinned)
    changes = (*found.differences, *found.rearrangements)
    return [(change.origin.line, change.description) for change in changes]


def accepted(text, review=None, pinned=NOTE):
    entries, found = compared(text, review, pinned)
    moves = {move.key: move.description for move in found.rearrangements}
    later = Review.of(with_accepted(entries, found.differences), moves, {})
    return (review or Review()).followed_by(later)


@pytest.mark.parametrize(
    ("old", "new", "line", "description"),
    [
        ("$m$", "$k$", 2, "changed formula: k"),
        ("365", "366", 2, "changed number: 366"),
        (r"Conditions~\ref{one} and ", "Condition ", 4, "changed sentence"),
        ("1]", "1)", 4, r"changed formula: x \in (0, 1)"),
        ("not zero", "zero", 4, "changed sentence"),
        (r"\le 2", r"\le 3", 7, r"changed formula: … \le 3"),
        ("y > 0", "y < 0", 7, "changed sentence"),
        (" for $x$", "", 10, "removed: 1 formula of proof of lem:mean"),
        ("for $x$", "for $x$ and $z$", 10, "added formula: z"),
        ("-0.25", "0.25", 11, "changed number: 0.25"),
        ("r = 50", "r = 5", 11, "changed formula: r = 5"),
    ],
)
def test_a_change_is_listed_at_its_line(old, new, line, description):
    found = listed(NOTE.replace(old, new))
    assert any(at == line and text.startswith(description) for at, text in found), found
    assert {at for at, _ in found} == {line}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"Conditions~\ref{one} and \ref{two}", r"\Cref{one,two}"),
        (r"\cite{", r"\citep{"),
        ("not zero, and", r"\emph{not} zero and"),
        ("width=0.9", "width=0.75"),
        ("y^2", r"{y}^{2}\,"),
        ("clear for $x$.", "clear---for $x$!"),
        ("is clear", "is (clear)"),
        ("is clear", "is~``clear''?"),
        ("is clear", r"is cl\-e\emph{ar}"),
        ("$. Then", "$; then"),
        ("blocks of", "blocks. Of"),
        ("days, after", "days – after"),
        (r"Conditions~\ref{one} and \ref{two}", r"Cond.~(\ref{one}), Condition \ref{two}"),
    ],
)
def test_layout_and_punctuation_are_no_change(old, new):
    assert old in NOTE
    assert listed(NOTE.replace(old, new)) == []


PROSE = r"""\newcommand{\ml}{likelihood}
\begin{abstract} The \ml{} is more
  efficient. % really
\end{abstract}
\section{Upper tails}
It rises\footnote{Not strictly.} with -$x$, for example Lemma~\ref{a} and Table \ref{b}.
It holds and \eqref{c} gives it, by \cite[Theorem 1.12]{d}.
\[ y = 1 \text{ if it rains} \]
\begin{proof} So $f$ is \emph{decreasing}. That is all. It is a typical end. \end{proof}
\begin{figure}\caption{The solid line.}\end{figure}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "description"),
    [
        ("more", "less", 2, r"changed sentence: The \ml{} is less efficient."),
        ("Upper", "Lower", 5, "Lower tails"),
        ("Not strictly", "Strictly", 6, r"\footnote{Strictly.}"),
        ("-$x$", "$x$", 6, "with $x$, for"),
        ("for example", "for", 6, r"for Lemma~\ref{a} and"),
        ("Table", "Figure", 6, r"Figure \ref{b}."),
        ("{b}", "{a}", 6, r"Table \ref{a}."),
        ("holds and", "holds,", 7, r"changed sentence: It holds, \eqref{c} gives"),
        ("1.12", "11.2", 7, "Theorem 11.2"),
        ("rains", "snows", 8, r"\text{ if it snows}"),
        ("decreasing", "increasing", 9, r"changed sentence: So $f$ is \emph{increasing}."),
        ("a typical", "atypical", 9, "changed sentence: It is atypical end."),
        ("That is all. ", "", 9, "removed: 1 sentence"),
        ("all. ", "all. Or not. ", 9, "added sentence: Or not."),
        ("solid", "dashed", 10, "changed sentence: The dashed line."),
    ],
)
def test_a_changed_word_is_listed_in_the_authors_spelling(old, new, line, description):
    text = PROSE.replace(old, new)
    [(at, found)] = listed(text, pinned=PROSE)
    assert at == line and description in found
    [difference] = compared(text, pinned=PROSE)[1].differences
    assert difference.is_prose == (old != "rains")
    review = accepted(text, pinned=PROSE)
    assert listed(text, review, PROSE) == []
    assert listed(PROSE, review, PROSE)


def test_a_moved_sentence_is_listed():
    moved = PROSE.replace("That is all. ", "").replace("It holds", "That is all. It holds")
    assert listed(moved, pinned=PROSE) == [(7, "moved here: 1 sentence")]
    assert listed(moved.replace("is all", "is---all"), pinned=PROSE)


def test_an_excerpt_is_not_cut_before_the_change():
    old = rf"We have {'very ' * 60}long sums \[ {'a + ' * 60} b^{{2}} \]"
    new = old.replace("sums", "rows").replace("b^", "c^")
    [(_, sentence), (_, formula)] = listed(new, pinned=old)
    assert sentence.endswith("long rows") and formula.endswith("a + c^{2}")


WORDS = st.lists(st.sampled_from(["so", "not", "it", "rises", "$x$"]), min_size=1, max_size=6)
MARKS = st.lists(
    st.sampled_from([" ", ", ", ". ", "? ", "! ", " -- ", "~", " (", ") ", "; ", "\n\n"]),
    min_size=6,
    max_size=6,
)


def punctuated(words, marks):
    pairs = zip(marks, words, strict=False)
    return "We" + "".join(mark + (word.title() if "." in mark else word) for mark, word in pairs)


@given(WORDS, WORDS, MARKS, MARKS, st.booleans())
def test_words_count_and_punctuation_does_not(old, new, old_marks, new_marks, is_same):
    new = old if is_same else new
    texts = (
        punctuated(*pair).replace("$X$", "$x$") for pair in ((new, new_marks), (old, old_marks))
    )
    text, pinned = (f"{text} end." for text in texts)
    assert bool(listed(text, pinned=pinned)) == (old != new)


def test_swapped_formulas_are_listed():
    assert listed(NOTE.replace("$m$", "$r = 50$", 1).replace("At $r = 50$", "At $m$"))


FORMULAS = st.lists(st.sampled_from(["x", "y", "x+1", "a=b", "z^2", "q<1"]), min_size=1, max_size=8)


def lemma(formulas):
    sentences = "".join(f"We have ${it}$. " for it in formulas)
    return rf"\begin{{lemma}} {sentences} \end{{lemma}}"


@given(FORMULAS, FORMULAS)
def test_no_change_is_silent(old, new):
    assert bool(listed(lemma(new), pinned=lemma(old))) == (old != new)


def test_an_accepted_change_comes_back_when_edited_or_undone():
    edited = NOTE.replace(r"\le 2", r"\le 3").replace("for $x$", "for $x$ and $z$")
    review = accepted(edited)
    assert listed("\n\n" + edited, review) == []
    assert [origin.line for origin, _ in compared(edited, review)[1].accepted] == [6, 10, 10]
    for old, new in ((r"\le 3", r"\le 4"), (r"\le 3", r"\le 2"), (" and $z$", "")):
        further = edited.replace(old, new)
        assert len(listed(further, review)) == (1 if new else 2)  # the formula, and its sentence
        assert listed(further, accepted(further, review)) == []


REVISED = NOTE.replace("not zero", 'a "zero"').replace(" for $x$", "").replace("365", "366")


def test_a_review_is_saved_and_read_whole(tmp_path):
    review = accepted(REVISED)
    review.save(path := tmp_path / "note.reviewed.toml")
    assert load_review(path) == review != Review()


def test_a_stored_review_of_format_1_still_covers_its_changes():
    """Never regenerate this file: if this fails, the hashes in users' reviews no longer fit."""
    never_examined = (10, "changed sentence: This is clear.")
    assert len(listed(REVISED)) == 4
    assert listed(REVISED, load_review(HERE / "format-1.reviewed.toml")) == [never_examined]


def test_a_stored_review_of_format_2_still_covers_its_changes():
    """Never regenerate this file either."""
    review = load_review(HERE / "format-2.reviewed.toml")
    assert listed(REVISED, review) == listed(REVISED.replace("is a", "is---a"), review) == []
    assert review.roots == ("note.tex", "more/supplement.tex")
    assert review.covers("lem/mean", "0a") and review.covers("lem/mean", "1b")
    assert review.rearranged and review.replaced


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 3", "has format 3; this release reads"),
        ("", "has no format"),
        ("format = 1\nadded = [3]", "each entry of 'added' needs"),
        ("format = 2\nentries = [{ id = 'a' }]", "needs a text for 'state'"),
        ("format = 1\nacepted = []", "unknown key 'acepted'"),
        ("format = 1\n<<<<<<< HEAD", "not valid TOML"),
    ],
)
def test_a_damaged_review_is_refused(tmp_path, text, message):
    (path := tmp_path / "note.reviewed.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_review(path)
