"""Every derivation and notebook runs and renders, and results display safely in Jupyter."""

import json
import re
import runpy
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from nbclient.exceptions import CellExecutionError

from toptwo_sym import quadrature, study, symbolic, theory, verify
from toptwo_sym.display import entry_table, mathml, table
from toptwo_sym.model.symbols import alpha, varpi
from toptwo_sym.report.steps import compare_routes, in_upsilon, require_equal

render = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "derivations/render.py")))

MARKUP = "<script>alert(1)</script> $x$ &lt;"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_every_derivation_and_notebook_runs_and_renders(tmp_path):
    """One test, so that one kernel derives each result once."""
    assert len(render.DERIVATIONS) >= 8 and len(render.NOTEBOOKS) >= 3
    render.render(render.DERIVATIONS + render.NOTEBOOKS, tmp_path)
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    for source in render.DERIVATIONS + render.NOTEBOOKS:
        html = (tmp_path / f"{source.stem}.html").read_text(encoding="utf-8")
        page = Page(html)
        assert f'href="{source.stem}.html"' in index
        assert not {"script", "link"} & set(page.tags) and 'src="http' not in html, source.name
        if source in render.DERIVATIONS:
            assert "digits agree" in page.text and "undecided" not in page.text, source.name
            assert not re.findall(r"<m[a-z]+[^>]*>\\\w+", html), f"raw LaTeX in {source.name}"
            assert "<pre>" not in html, f"{source.name} shows a result as plain text"


def test_a_failing_cell_stops_the_run_and_leaves_the_earlier_pages(tmp_path):
    first, second, out = tmp_path / "first.py", tmp_path / "second.py", tmp_path / "out"
    first.write_text("# %%\nleft_over = 1\n")
    second.write_text("# %%\nleft_over\n")
    out.mkdir()
    (out / "first.html").write_text("earlier")
    with pytest.raises(CellExecutionError, match="left_over"):
        render.render([first, second], out)
    assert [path.read_text() for path in out.iterdir()] == ["earlier"]


@pytest.mark.parametrize("path", render.NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_hold_no_output_that_could_go_stale(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") for cell in cells)


def test_a_wrong_step_is_refused():
    require_equal(sp.gamma(varpi + 2), (varpi + 1) * sp.gamma(varpi + 1))
    with pytest.raises(AssertionError, match="off by"):
        require_equal(sp.Matrix([1, alpha]), sp.Matrix([1, alpha**2]))


def test_routes_that_disagree_are_refused(monkeypatch):
    monkeypatch.setattr(quadrature, "normalisation_bias", quadrature.block_size_bias)
    with pytest.raises(AssertionError, match="disagree"):
        compare_routes("lambda3", digits=5)


@pytest.mark.parametrize("order", range(3))
def test_upsilon_abbreviates_its_own_derivatives(order):
    short = in_upsilon(symbolic.power_moment(2, varpi, order), varpi)
    assert sp.latex(short) == r"\Upsilon" + "'" * order + r"(\varpi)"


@given(st.text(st.characters(categories=("L", "N", "P", "S"))))
def test_any_text_stays_text_in_a_table(text):
    page = Page(table([text + MARKUP], [[text]], MARKUP))
    assert page.text == MARKUP + text + MARKUP + text
    assert page.tags == ["div", "p", "table", "thead", "tr", "th", "tbody", "tr", "td"]


def test_a_formula_breaks_before_operators_and_escapes_its_text():
    page = Page(mathml(r"a = -b + \text{<script>}"))
    assert page.tags.count("math") == 3 and page.text == "a=−b+<script>"


def test_a_verdict_shows_a_users_text_as_text(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        f"format = 1\n[[claim]]\nid = 'mine'\ntitle = '{MARKUP}'\nsubject = 'Lambda3(2)'\n"
        "printed = '2*alpha'\n[claim.erratum]\ncorrection = '-2*alpha'\nseverity = 'typo'\n"
        f"note = '{MARKUP}'\n"
    )
    html = verify.verify(claims=path)._repr_html_()
    page = Page(html)
    assert page.text.count(MARKUP) == 2 and "script" not in page.tags and "mathjax_ignore" in html
    assert "1 refuted" in page.text and "−2α (proved)" in page.text


def test_a_verdict_on_a_function_displays():
    verdict = verify.check_function(lambda a: -2 * a, "Lambda3(2)", ["alpha"])
    assert "<lambda>(alpha)" in Page(verdict._repr_html_()).text


def test_a_long_run_lists_its_claims_without_formulas():
    verdicts = tuple(verify.Verdict(claim, "undecided") for claim in verify.load_claims())
    page = Page(verify.Verification(verdicts)._repr_html_())
    assert page.tags.count("code") == len(verdicts) and "math" not in page.tags


def test_measurements_and_curves_display_as_tables():
    measured = study.Measurement(np.array([[2.5, 1], [1, 3]]), np.array(0.01), np.array(0.0))
    assert Page(measured._repr_html_()).tags.count("tr") == 1 + 3
    assert Page(entry_table({"M": [[1, 2], [3, 4]]})).tags.count("tr") == 1 + 4
    assert "DISAGREES" in study.CrossCheck("sigma", measured, np.eye(2))._repr_html_()
    assert "DISAGREES" not in study.CrossCheck("sigma", measured, measured.value)._repr_html_()
    curves = theory.amse_curves(theory.IidModel(), n=1000)
    assert f"{curves.curves['max-sliding'].amse.min():.5g}" in Page(curves._repr_html_()).text
