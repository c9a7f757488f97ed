"""The AMSE page in Chromium, held against the curves that Python computes for each setting."""

import random

import numpy as np
import pytest

from toptwo_sym import theory
from toptwo_sym.report.amse import write_amse_page

pytestmark = pytest.mark.slow

MARKUP = '</script><b>%{y}</b> & <img src="none.png">'
LINES = "byId('plot').data.filter(trace => trace.name).map(trace => [trace.x, trace.y])"


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the page of some curves, which must raise no error and load no other file."""
    context, path, faults = browser.new_context(offline=True), tmp_path / "amse.html", []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda it: it.url == path.as_uri() or faults.append(it.url))

    def open_page(curves, **options):
        write_amse_page(curves, path, **options)
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert not faults


def slide(page, name, draw):
    positions = page.evaluate("name => sliders[name].values", name)
    index = draw.choice(
        [i for i in range(len(positions)) if str(i) != page.input_value(f"#{name}")]
    )
    page.fill(f"#{name}", str(index))
    return positions[index]


def assert_draws(page, model, **settings):
    lines = page.evaluate(LINES)
    expected = theory.amse_curves(model, r=lines[0][0], **settings).curves.values()
    np.testing.assert_allclose([y for _, y in lines], [it.amse for it in expected], rtol=1e-7)


def rows(page):
    return [row.split("\t") for row in page.locator("tbody tr").all_inner_texts()]


def test_it_opens_on_the_given_settings_and_its_sliders_give_pythons_numbers(opened):
    model = theory.IidModel.of("burr:1.5,3")
    curves = theory.amse_curves(model, n=12_345, target="scale")
    page, draw = opened(curves), random.Random(0)
    assert page.inner_text("#setting") == f"{model.description}; n = 12,345"
    assert [float(row[1]) for row in rows(page)] == [it.least.at for it in curves.curves.values()]
    for target in ("shape", "scale", "return-level"):
        page.select_option("#target", target)
        n, alpha, c, tau_bar = (slide(page, it, draw) for it in ("n", "alpha", "c", "tau_bar"))
        assert_draws(page, theory.IidModel(alpha, c, tau_bar), n=n, target=target)
        assert "Burr" not in page.inner_text("#setting")
        mori = theory.MoriModel(f"linear:{slide(page, 'rho0', draw)}", alpha)
        assert_draws(page, mori, n=n, target=target)
        assert "Mori" in page.inner_text("#setting")
    page.click("#reset")
    assert_draws(page, model, n=12_345, target="scale")


def test_a_simulated_bias_has_its_band_and_the_dependence_moves_armax(opened):
    model, aim = theory.parse_model("ar:0.5"), {"target": "return-level", "year": 365}
    page, draw = opened(theory.amse_curves(model, n=5000, **aim)), random.Random(1)
    n, alpha = slide(page, "n", draw), slide(page, "alpha", draw)
    moved = theory.parse_model("ar:0.5", alpha=alpha)
    assert_draws(page, moved, n=n, **aim)
    low, high = page.evaluate("byId('plot').data.slice(0, 2).map(({x, y}) => ({x, y}))")
    band = theory.amse_curves(moved, n=n, r=low["x"], **aim).curves["max-disjoint"].band
    np.testing.assert_allclose([low["y"], high["y"]], band, rtol=1e-7)
    armax = theory.parse_model(f"armax:{slide(page, 'beta', draw)}", alpha=alpha)
    assert_draws(page, armax, n=n, **aim)
    assert "ARMAX" in page.inner_text("#setting")


def test_a_users_curve_and_title_stay_text_on_hover_and_on_a_phone(opened):
    curves = theory.amse_curves(theory.IidModel(), n=2000)
    page = opened(curves.with_curve(MARKUP, lambda at: (1 / at["r"], 1 / at["k"])), title=MARKUP)
    assert page.title() == page.inner_text("h1") == MARKUP
    assert [cell.strip() for cell in rows(page)[-1][:3]] == [MARKUP, "16", "0.01191"]
    page.hover("#plot")
    hover = page.text_content(".hoverlayer text:has-text('at r =')")
    size = int(hover.split("at r = ")[1].split()[0])
    assert hover.startswith(f"{MARKUP}: {size**-2 + size / 2000:#.4g}")
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 360")
    slide(page, "alpha", random.Random(0))
    assert rows(page)[-1][1] == "not drawn"


def test_the_gev_page_follows_n_and_the_target(opened):
    page = opened(theory.gev_amse_curves("gpd:0.2", [2], n=5000))
    page.select_option("#target", "return-level")
    n = slide(page, "n", random.Random(0))
    lines = page.evaluate(LINES)
    curves = theory.gev_amse_curves("gpd:0.2", [2], n=n, r=lines[0][0], target="return-level")
    expected = [curve.amse for curve in curves.curves.values()]
    np.testing.assert_allclose([y for _, y in lines], expected, rtol=1e-7)
