from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from toptwo_sym import theory
from toptwo_sym.errors import InputError
from toptwo_sym.report.amse import plot_amse
from toptwo_sym.report.gev_amse import plot_gev_amse


@pytest.fixture(scope="module")
def burr():
    return theory.amse_curves(theory.IidModel.of("burr:1.5,2"), n=1000)


def test_the_model_is_named_in_words(burr):
    assert plot_amse(burr).get_title() == "independent Burr data, c = 1.5, k = 2; n = 1000"
    gev = plot_gev_amse(theory.gev_amse_curves("gpd:0.2", [1], n=1000))
    assert "generalised Pareto data, ξ = 0.2" in gev.get_title()


def test_a_title_and_a_curves_name_are_drawn_as_typed(burr):
    text = r"_$\nothing{$"
    curves = burr.with_curve(text, lambda at: (1 / at["r"], 1 / at["k"]))
    ax = plot_amse(curves, title=text, size=(8, 5))
    ax.figure.draw_without_rendering()
    assert ax.get_title().splitlines()[0] == text
    assert text in [label.get_text().strip() for label in ax.get_legend().get_texts()]
    assert list(ax.figure.get_size_inches()) == [8, 5]


@pytest.mark.parametrize("size", [(4, 3), (12, 8)])
def test_optimum_markers_stand_apart_at_their_block_sizes(burr, size):
    ax = plot_amse(burr, size=size)
    ax.figure.draw_without_rendering()
    markers = [line for line in ax.lines if line.get_marker() == "v" and len(line.get_xdata())]
    sizes = sorted(curve.optimum[0] for curve in burr.curves.values())
    assert [line.get_xdata()[0] for line in markers] == sizes
    pixels = [line.get_transform().transform(line.get_xydata()) for line in markers]
    closest = min(np.linalg.norm(one - other) for one, other in combinations(pixels, 2))
    assert closest * 72 / ax.figure.dpi >= markers[0].get_markersize()


def test_a_simulated_bias_is_drawn_with_its_band(burr):
    curve = burr.curves["max-sliding"]
    curve = curve._replace(bias_se=abs(curve.bias) / 10)
    band = plot_amse(replace(burr, curves={"max-sliding": curve})).collections[0]
    assert set(band.get_paths()[0].vertices[:, 1]) == set(np.ravel(curve.band))


@pytest.mark.parametrize("size", ["8", "8x5x2", "wide", "800x600", "nanx5", (0, 4), 7])
def test_a_bad_size_is_refused(burr, size):
    with pytest.raises(InputError, match="inches"):
        plot_amse(burr, size=size)


@pytest.mark.slow
def test_the_command_takes_a_title_and_a_size_and_writes_the_page(toptwo, tmp_path):
    image, page = tmp_path / "amse.svg", tmp_path / "amse.html"
    toptwo("amse", "--title", "A <b> title", "--size", "8x5", "--out", image, "--out", page)
    assert 'width="576pt" height="360pt"' in image.read_text("utf-8")
    assert "<h1>A &lt;b&gt; title</h1>" in page.read_text("utf-8")
