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


def units(text):
    path = HERE.parent / "draft.tex"
    return units_of(read_manuscript(path, {str(path): text}))


def compared(text, review=None, pinned=NOTE):
    pins, _ = pin_all(units(pinned), {})
    entries = (review or Review()).entries(pins)
    return entries, differences(Reader(units(text), pins, {}), entries)


def listed(text, review=None, pinned=NOTE):
    _, found = compared(text, review, pinned)
    return [(it.origin.line, it.description) for it in (*found.differences, *found.rearrangements)]


def accepted(text, review=None, pinned=NOTE):
    entries, found = compared(text, review, pinned)
    return Review.of(with_accepted(entries, found.differences), {}, {})


@pytest.mark.parametrize(
    ("old", "new", "line", "description"),
    [
        ("$m$", "$k$", 2, "changed formula: k"),
        ("365", "366", 2, "changed number: 366"),
        (r"Conditions~\ref{one} and ", "Condition ", 4, "changed sentence"),
        ("1]", "1)", 4, r"changed formula: x\in(0,1)"),
        ("not zero", "zero", 4, "changed sentence"),
        (r"\le 2", r"\le 3", 7, r"changed formula: … \le3"),
        ("y > 0", "y < 0", 7, "changed sentence"),
        (" for $x$", "", 10, "removed: 1 formula of proof of lem:mean"),
        ("for $x$", "for $x$ and $z$", 10, "added formula: z"),
        ("-0.25", "0.25", 11, "changed number: 0.25"),
        ("r = 50", "r = 5", 11, "changed formula: r=5"),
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
        ("We study", "Here we treat"),
    ],
)
def test_layout_and_outside_prose_are_no_change(old, new):
    assert old in NOTE
    assert listed(NOTE.replace(old, new)) == []


def test_outside_prose_is_counted():
    assert compared(NOTE.replace("We study", "Here we treat"))[1].prose == 1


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
    assert [origin.line for origin, _ in compared(edited, review)[1].accepted] == [6, 10]
    for old, new in ((r"\le 3", r"\le 4"), (r"\le 3", r"\le 2"), (" and $z$", "")):
        further = edited.replace(old, new)
        assert len(listed(further, review)) == 1
        assert listed(further, accepted(further, review)) == []


REVISED = NOTE.replace("not zero", 'a "zero"').replace(" for $x$", "").replace("365", "366")


def test_a_review_is_saved_and_read_whole(tmp_path):
    review = accepted(REVISED)
    review.save(path := tmp_path / "note.reviewed.toml")
    assert load_review(path) == review != Review()


def test_a_stored_review_of_format_1_still_covers_its_changes():
    """Never regenerate this file: if this fails, the hashes in users' reviews no longer fit."""
    assert len(listed(REVISED)) == 3
    assert listed(REVISED, load_review(HERE / "format-1.reviewed.toml")) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 3", "has format 3; this release reads"),
        ("", "has no format"),
        ("format = 1\nadded = [3]", "each entry of 'added' needs"),
        ("format = 1\nacepted = []", "unknown key 'acepted'"),
        ("format = 1\n<<<<<<< HEAD", "not valid TOML"),
    ],
)
def test_a_damaged_review_is_refused(tmp_path, text, message):
    (path := tmp_path / "note.reviewed.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_review(path)
