import csv
import json
from dataclasses import replace
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy import special, stats

from toptwo_sym import study, theory
from toptwo_sym.errors import InputError
from toptwo_sym.report.figures import (
    FIGURES,
    draw_figure,
    drawable_figures,
    figure_panels,
    plot_panel,
)
from toptwo_sym.report.plots.style import ESTIMATOR_STYLES
from toptwo_sym.verify.printed import printed_value

THEORY = ["2.1", "3.1", "4.1", "4.2", "4.3", "5.1", "G.3", "G.4"]


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    directory = tmp_path_factory.mktemp("study")
    experiments = [
        replace(it, bootstrap_runs=2, resamples=20) if it.bootstrap_runs else it
        for it in study.paper_experiments("all", replications=4)
    ]
    study.run_study(experiments, directory, workers=1)
    return directory


@pytest.fixture(scope="module")
def results(directory):
    return study.load_study(directory)


def curve(panel, name, source="derived"):
    curves = (*panel.curves, *panel.off_scale)
    [found] = [it for it in curves if (it.name, it.source) == (name, source)]
    return found


def test_each_experiment_has_its_figure():
    assert drawable_figures() == THEORY
    assert [f"fig-{key}" for key, it in FIGURES.items() if it.simulated] == list(study.EXPERIMENTS)


@pytest.mark.slow
@pytest.mark.parametrize("number", FIGURES)
def test_every_panel_has_finite_numbers(number, results):
    for panel in (panel for row in figure_panels(number, results) for panel in row):
        rows = panel.rows()
        assert rows and np.isfinite([row["value"] for row in rows]).all()
        assert any(row.get("standard_error", 0) > 0 for row in rows) == FIGURES[number].simulated
        printed = any(row.get("source") == "printed" for row in rows)
        affected = number in ("4.2", "4.3", "G.3", "G.4", "G.6")
        assert printed == (affected and "view" not in rows[0])


@pytest.mark.slow
@pytest.mark.parametrize("number", ["4.1", "6.1", "G.16"])
def test_text_is_neither_clipped_nor_overlapping(number, results):
    figure = draw_figure(number, results).figure
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    parts = [*figure.texts, *figure.legends]
    for ax in figure.axes:
        parts += [
            it for it in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts) if it.get_text()
        ]
    boxes = [part.get_window_extent() for part in parts]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_crossings_are_roots_and_stand_beside_the_printed_ones():
    rows = [row for row in draw_figure("4.1").rows if row["blocks"] == "sliding"]
    printed = {row["family"]: row["rho0"] for row in rows if row["source"] == "printed-crossing"}
    derived = {row["family"]: row["rho0"] for row in rows if row["source"] == "crossing"}
    assert printed == {"linear": 0.28, "kink": 0.83}
    assert derived == pytest.approx({"linear": 0.617, "kink": 0.879}, abs=5e-4)


def test_printed_biases_differ_by_what_the_errata_say():
    shape, scale = figure_panels("4.2")[0]
    rho0 = shape.curves[0].x

    def excess(panel, name):
        return curve(panel, name, "printed").y - curve(panel, name).y

    assert excess(scale, "max-sliding") == pytest.approx(
        12 / np.pi**2 * np.euler_gamma * (2 - rho0)
    )
    point = theory.floats("varpi", "linear", rho0=rho0) + 3
    in_f1 = 2 * (1 - rho0) * special.gamma(point) * special.digamma(point)
    response = theory.floats("M-bc", "linear", rho0=rho0)[:, 0, 0]
    assert excess(shape, "top-two-sliding") == pytest.approx(response * in_f1, abs=1e-9)
    assert [it.source for it in shape.curves if it.name == "max-sliding"] == ["derived"]


def test_printed_amse_changes_the_squared_bias_alone():
    bias, panel = figure_panels("4.2")[0][0], figure_panels("4.3")[0][1]
    printed, derived = (curve(panel, "top-two-sliding", it) for it in ("printed", "derived"))
    high, low = (curve(bias, "top-two-sliding", it).y[50] for it in ("printed", "derived"))
    assert printed.y - derived.y == pytest.approx((high**2 - low**2) / derived.x**2)


def test_least_amse_is_the_optimum():
    least = curve(figure_panels("5.1")[1][1], "top-two-sliding")
    optimum = theory.floats("optimum-iid", alpha=5, c=-1, sample_size=1000)[1]
    assert least.y[least.x == -1] == pytest.approx(optimum, rel=1e-3)


def test_simulated_numbers_come_from_the_right_setting(results):
    [estimates] = [it for it in results.estimates("fig-G.13") if it.setting.blocks == 50]
    botw = curve(figure_panels("G.13", results)[1][2], "botw", "simulated")
    assert (botw.y[1], botw.standard_error[1]) == estimates.relative_mse("botw", 200)

    cell = figure_panels("G.16", results)[2][1].rows()[2 * 8 + 1]
    assert (cell["r"], cell["k"]) == (100, 50)
    assert cell["value"] == estimates.relative_mse("top-two-sliding", against="max-sliding")[0]

    errors = results.estimates("fig-G.6")[3].errors("max-disjoint", "scale")
    scaled = curve(figure_panels("G.6", results)[0][1], "max-disjoint", "simulated")
    assert (scaled.x[3], scaled.y[3]) == pytest.approx((0.3, 200**0.5 * errors.mean()))


def test_kernel_density_agrees_with_scipy(results):
    density = curve(figure_panels("6.3", results)[0][0], "top-two-sliding", "simulated")
    errors = results.estimates("fig-6.3")[0].errors("top-two-sliding")
    assert density.y == pytest.approx(stats.gaussian_kde(errors)(density.x))


def test_a_curve_off_the_scale_is_named_and_kept_in_the_rows(results):
    panel = figure_panels("G.11", results)[1][2]
    assert "all block maxima, not drawn" in plot_panel(panel).texts[0].get_text()
    assert "all-block-maxima" in {row["curve"] for row in panel.rows()}


def test_a_panel_goes_on_given_axes_in_the_shared_style(results):
    before, ax = dict(mpl.rcParams), Figure().subplots()
    panel = figure_panels("6.2", results)[0][0]
    assert plot_panel(panel, ax=ax) is ax
    for line, band, drawn in zip(ax.lines, ax.collections, panel.curves, strict=True):
        assert line.get_color() == ESTIMATOR_STYLES[drawn.name]["color"]
        top = band.get_paths()[0].vertices[:, 1].max()
        assert top == pytest.approx(max(drawn.y + 1.96 * drawn.standard_error))
    assert len(ax.get_legend().texts) == 5
    assert dict(mpl.rcParams) == before


def test_a_grid_that_only_shares_the_name_is_refused(tmp_path):
    [experiment] = study.paper_experiments("fig-6.2", replications=2)
    other = study.run_study(
        [replace(experiment, settings=experiment.settings[:1])], tmp_path, workers=1
    )
    assert drawable_figures(other) == THEORY
    with pytest.raises(InputError, match="which this study lacks"):
        draw_figure("6.2", other)


@settings(max_examples=10)
@given(st.floats(0, 1), st.floats(0.1, 10))
def test_a_correct_printed_formula_has_the_derived_value(rho0, alpha):
    derived = theory.floats("mori-bias", "linear", rho0=rho0, alpha=alpha)
    printed = [printed_value(f"sec-B.3/bias-f{i}", rho0=rho0, alpha=alpha) for i in (2, 5)]
    assert printed == pytest.approx(derived[[1, 4]])


@pytest.mark.parametrize(
    ("claim", "parameters", "cause"),
    [
        ("eq-4.15/scale", {"alpha": 1}, "needs a value for rho0"),
        ("eq-4.15/scale", {"alfa": 1}, "did you mean 'alpha'"),
        ("eq-4.15/scale", {"alpha": "one"}, "must be numbers"),
        ("ex-4.12/bias-shape", {}, "has no value"),
        ("sec-6.2/minimum-ar", {}, "has no value"),
    ],
)
def test_printed_value_names_what_is_wrong(claim, parameters, cause):
    with pytest.raises(InputError, match=cause):
        printed_value(claim, **parameters)


def test_command_writes_each_format_and_the_numbers(toptwo, directory, results, tmp_path):
    images = ["--image", "png", "--image", "svg", "--image", "pdf"]
    run = toptwo(
        "figures", "fig-6.2", "--study", directory, "--out", tmp_path, *images, "--format", "json"
    )
    [figure] = json.loads(run.out)["figures"]
    assert figure["files"] == [
        str(tmp_path / f"figure-6.2.{it}") for it in ("png", "svg", "pdf", "csv")
    ]
    for kind, start in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        assert (tmp_path / f"figure-6.2.{kind}").read_bytes().startswith(start)
    table = csv.DictReader((tmp_path / "figure-6.2.csv").read_text("utf-8").splitlines())
    expected = [row["value"] for row in draw_figure("6.2", results).rows]
    assert [float(row["value"]) for row in table] == expected


@pytest.mark.slow
def test_without_a_study_the_command_draws_theory_and_names_the_rest(toptwo, tmp_path, monkeypatch):
    # Rendering is slow, and tested above.
    monkeypatch.setattr(
        "toptwo_sym.report.plots.figures.page.save_figure", lambda _, path: path.touch()
    )
    run = toptwo("figures", "--out", tmp_path)
    assert run.status == 0
    assert sorted(path.stem for path in tmp_path.glob("*.pdf")) == [f"figure-{it}" for it in THEORY]
    assert "G.16" in run.out and "toptwo simulate all" in run.out


def test_command_lists_the_figures(toptwo):
    assert len(toptwo("figures", "--list").out.splitlines()) == 25
    listed = json.loads(toptwo("figures", "--list", "--format", "json").out)["figures"]
    assert [it["number"] for it in listed if not it["simulated"]] == THEORY


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["2.1", "g.6"], "`toptwo simulate fig-G.6`"),
        (["2.1", "9.9"], "unknown figure"),
        (["7.1"], "toptwo fit"),
        (["2.1", "--image", "gif"], "unknown image format"),
        (["--study", "absent"], "cannot read"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(toptwo, tmp_path, arguments, cause):
    run = toptwo("figures", *arguments, "--out", tmp_path)
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert cause in run.err
    assert not list(tmp_path.iterdir())
