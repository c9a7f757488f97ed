"""A symbol renamed throughout is undone, and nothing else is."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tools.pinning import pin_all
from toptwo_sym.checker.syntax.latex.tokens import spelled, texts
from toptwo_sym.manuscript.baseline.renamed_symbols import (
    baseline_of,
    load_baseline,
    pin_symbols,
    undo_renamings,
)
from toptwo_sym.manuscript.inventory.units import units_of
from toptwo_sym.manuscript.source.document import read_manuscript

NOTE = r"""\newcommand{\indi}{{\perp\!\!\perp}}
Let $\theta = (\mu, \nu)$, and estimate $\theta$ by $\hat\theta$.
Then $\rho_0 = \rho(0)$, where $\rho_0$ is small and $\rho_\indi(\eta) = 1 - \eta$.
\[ \varpi = 1 + \rho_0^2 \log 2 \]
\[ \alpha_1 = \varpi \alpha + \Gamma(\varpi) \]
\[ \hat\varpi \to \varpi \quad \text{if $\varpi > 0$} \]
\[ \mathbb{G} f_3 = \log \Gamma(\rho_0) \]
\[ \mathbb G f_j + f_3 < \rho_\indi(1) + \pi^2 \]
\[ \pi r_n^{\mathrm{db}} \ne r_n^{\mathrm{sb}} - r^{\mathrm{db}} \]
\begin{lemma}\label{one} $a = 1$ \end{lemma} \begin{lemma}\label{two} $b = 2$ \end{lemma}
By \Cref{one,two} and \ref{two}.
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("renaming") / "note.tex"
    path.write_text(NOTE, encoding="utf-8")
    return path


def undone(path, text):
    pinned = read_manuscript(path)
    pins = pin_all(units_of(pinned), {})[0]
    return undo_renamings(read_manuscript(path, {str(path): text}), pins, baseline_of(pinned))


def formulas(manuscript):
    return [spelled(statement.tokens) for statement in manuscript.statements]


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        (r"\varpi", r"\chi", (r"\varpi", r"\chi", 6, False)),
        (r"\varpi", r"{\bar\omega}", (r"\varpi", r"\bar{\omega}", 6, False)),
        (r"\perp\!\!\perp", r"\mathrm{ind}", (r"\perp\perp", r"\mathrm{ind}", 2, False)),
        (r"\rho_0", r"\kappa_*", (r"\rho_{0}", r"\kappa_{*}", 4, False)),
        (r"\rho_0", r"\theta", (r"\rho_{0}", r"\theta", 4, True)),
        ("db", "dj", (r"\mathrm{db}", r"\mathrm{dj}", 2, False)),
    ],
)
def test_a_renaming_is_one_change(path, old, new, found):
    manuscript, renamings = undone(path, NOTE.replace(old, new))
    assert formulas(manuscript) == formulas(read_manuscript(path))
    assert [(it.old, it.new, it.count, it.was_in_use) for it in renamings] == [found]


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        (r"\varpi", r"\chi", 5),
        (r"\varpi", r"\alpha", -1),
        (r"\varpi", r"\eta", -1),
        (r"\varpi", "e", -1),
        (r"\rho_0", r"\rho", -1),
        (r"\log", r"\exp", -1),
        ("+", "-", -1),
        (r"\Gamma", r"\Phi", -1),
        (r"\pi", r"\chi", -1),
        ("f_3", "f_7", -1),
        ("r_n", "r_m", 1),
        ("db", "sb", -1),
    ],
)
def test_what_may_change_the_meaning_is_left_as_written(path, old, new, count):
    text = NOTE.replace(old, new, count).replace(r"\hate", r"\hat e")
    manuscript, renamings = undone(path, text)
    assert renamings == []
    assert formulas(manuscript) == formulas(read_manuscript(path, {str(path): text}))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.permutations([r"\chi", r"\kappa", r"\Xi", "q", r"\mathcal{Q}"]), st.booleans())
def test_several_renamings_leave_a_planted_error_in_sight(path, letters, is_planted):
    meant = NOTE.replace(r"\alpha + \Gamma", r"\alpha - \Gamma") if is_planted else NOTE
    text = meant
    for old, new in zip((r"\\varpi", r"\\rho_0", r"\\mathbb ?\{?G\}?"), letters, strict=False):
        text = re.sub(old, lambda _, new=new: f"{{{new}}}", text)
    manuscript, renamings = undone(path, text)
    assert formulas(manuscript) == formulas(read_manuscript(path, {str(path): meant}))
    assert len(renamings) == 3


def test_places_in_the_source_and_the_authors_spelling_are_kept(path):
    text = NOTE.replace(r"\varpi", r"\chi")
    manuscript, (renaming,) = undone(path, text)
    statement = next(it for it in manuscript.statements if it.origin.line == 4)
    assert text[statement.origin.start : statement.origin.end] == r"\chi"
    assert renaming.origin == statement.origin
    assert texts(manuscript.normal(statement.formula))[1] == r"\varpi"
    assert manuscript.as_written([r"\varpi", "+", "1"]) == (r"\chi", "+", "1")


def test_renamed_labels_get_their_names_back_and_are_no_change(path):
    text = NOTE.replace("one", "lem:first").replace("two", "b_2")
    manuscript, renamings = undone(path, text)
    assert texts(manuscript.tokens) == texts(read_manuscript(path).tokens)
    assert (list(manuscript.labels), renamings) == (["one", "two"], [])
    assert formulas(undone(path, text.replace(r"\varpi", r"\chi"))[0]) == formulas(manuscript)


def test_a_reference_that_points_elsewhere_after_relabelling_stays_changed(path):
    moved = NOTE.replace(r"\ref{two}", r"\ref{one}")
    manuscript, _ = undone(path, moved.replace("one", "a").replace("two", "b"))
    assert spelled(manuscript.tokens).endswith(r"\Cref{one,two} and \ref{one}. ")
    dangling, _ = undone(path, NOTE.replace(r"\label{two}", r"\label{b}"))
    assert list(dangling.labels) == ["one", "b"]


def test_the_baseline_is_stored_whole(path, tmp_path):
    pin_symbols(read_manuscript(path), tmp_path / "symbols.json")
    assert load_baseline(tmp_path / "symbols.json") == baseline_of(read_manuscript(path))
