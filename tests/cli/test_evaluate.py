"""`toptwo eval` over a range, in named parts, and for the GEV bias."""

import csv
import json

import pytest

from toptwo_sym import theory


def test_a_range_of_rho0_has_the_values_of_single_points(toptwo):
    run = toptwo("eval", "varpi", "--rho", "kink:0:1.2", "--points", 3, "--format", "json")
    table = json.loads(run.out)
    assert table["axis"] == "rho0"
    assert [row["rho0"] for row in table["rows"]] == [0, 0.6, 1.2]
    assert [row["value"] for row in table["rows"]] == ["1.0000000", "0.95198651", None]
    assert "0 <= C <= 1" in table["rows"][2]["reason"]


def test_a_list_is_written_as_text_csv_and_plot(toptwo, tmp_path):
    files = ("--out", tmp_path / "a.csv", "--out", tmp_path / "a.svg")
    run = toptwo("eval", "alpha1", "--alpha", "0,1/2,2", "--digits", 2, *files)
    assert "no value: alpha must be positive" in run.out.splitlines()[1]
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()))
    assert [row["alpha1"] for row in rows] == ["", "0.50", "2.0"]
    assert "must be positive" in rows[0]["reason"]
    assert "no value" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_column_does_not_hide_the_axis(toptwo):
    options = ("--family", "gev", "--xi", "0.1,0.2", "--top", 1)
    header = toptwo("eval", "abias-iid", *options).out.splitlines()[0]
    assert header.split() == ["xi", "location", "scale", "shape"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("alpha1 --alpha 1:2 --rho kink:0:1", "only one setting can vary"),
        ("alpha1 --alpha 2:1", "LOW < HIGH"),
        ("alpha1 --alpha 1:2 --points 1", "2 to 1000 points"),
        ("alpha1 --alpha 1,2 --exact", "no range"),
        ("alpha1 --alpha -2,-1", "must be positive"),
        ("amse-iid --n 10,000", "thousands separators"),
        ("varpi --rho 0:1", "kink:0:1"),
        ("varpi --out a.png", "needs a setting that varies"),
        ("abias-iid --family gev --distribution normal", "slower than any power"),
    ],
)
def test_refusals(toptwo, arguments, message):
    run = toptwo("eval", *arguments.split())
    assert run.status == 2
    assert message in run.err


def test_the_exact_sliding_sigma_is_short_except_in_json(toptwo):
    command = ("eval", "sigma", "--exact", "--rho", "kink:0.6", "--format")
    text, latex = (toptwo(*command, output).out for output in ("text", "latex"))
    assert len(text) < 10_000
    assert "[1,2] = [2,1] = " in text
    assert latex.startswith(r"\begin{align*}")
    whole = json.loads(toptwo(*command, "json").out)
    assert whole.keys() == {"format", "quantity", "value", "where"}
    assert "gamma(" in whole["value"][0][0]


@pytest.mark.parametrize("distribution", ["exponential", "pareto:1", "gpd:-1/4", "student:3"])
def test_the_gev_bias_is_that_of_the_curves_also_at_its_poles(toptwo, distribution):
    run = toptwo("eval", "abias-iid", "--family", "gev", "--distribution", distribution)
    printed = list(map(float, run.out.splitlines()[1:3]))
    for target, bias in zip(("scale", "shape"), printed, strict=True):
        curves = theory.gev_amse_curves(distribution, [2], r=100, n=[10_000], target=target)
        assert bias == pytest.approx(curves.curves[2, "sliding"].bias[0], rel=1e-10)


def test_the_gev_amse_agrees_with_quadrature():
    settings = {"family": "gev", "xi": "0.25", "tau_bar": "0.5", "blocks": "disjoint", "digits": 8}
    by_quadrature = theory.evaluate("amse-iid", route="quadrature", **settings)
    assert theory.evaluate("amse-iid", **settings) == by_quadrature
