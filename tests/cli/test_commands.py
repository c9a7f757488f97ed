import csv
import json
import subprocess
import sys

import pytest


def test_help_loads_neither_sympy_nor_numba():
    command = [sys.executable, "-X", "importtime", "-m", "toptwo_sym", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"sympy", "numba", "numpy", "matplotlib", "pandas"}


def test_eval_prints_json_alone(toptwo):
    run = toptwo("eval", "varpi", "--rho", "kink:0.6", "--digits", 12, "--format", "json")
    assert json.loads(run.out) == {"format": 1, "quantity": "varpi", "value": "0.951986514639"}


def test_eval_prints_an_exact_integral_without_working_it_out(toptwo, monkeypatch):
    monkeypatch.setattr("mpmath.calculus.quadrature.QuadratureMethods.quad", None)
    run = toptwo("eval", "sigma", "--exact", "--rho", "kink:0.6", "--estimator", "both")
    assert run.status == 0
    assert "Integral" in run.out


def test_eval_prints_exact_latex(toptwo):
    run = toptwo("eval", "lambda3", "--exact", "--alpha", "alpha", "--format", "latex")
    expected = r"\begin{pmatrix} 5 - 2 \gamma \\ - 2 \alpha \\ 1 \\ 1 \end{pmatrix}"
    assert " ".join(run.out.split()) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("eval sigma --alpha 0", "alpha must be positive"),
        ("eval sigma --alpha -1", "alpha must be positive"),
        ("eval sigma --alpha alpha", "needs a number"),
        ("eval sigma --rho (1-eta)^2", "concave"),
        ("eval sigam", "did you mean 'sigma'"),
        ("eval M --digits 1001", "limit is 1000"),
        ("eval sigma --rho kink:0.6 --digits 101", "limit is 100 "),
        ("eval M --digits 0", "at least 1"),
        ("eval M --digits many", "--digits"),
        ("eval lambda2 --tau-bar -1", "tau_bar"),
        ("eval lambda1 --rho kink:0.6", "iid case"),
        ("eval covariance --estimator all-block-maxima --rho kink:0.6", "iid only"),
        ("eval sigma --blocks slidng", "did you mean 'sliding'"),
        ("show lem-E.2/s45", "did you mean 'lem-E.2/s4"),
        ("verify no-such-claim", "unknown claim"),
        ("verify --claims missing.toml", "cannot read"),
        ("check lem-E.2/s44 9**9**9**9", "too large"),
        ("check lem-E.2/s44 alhpa", "did you mean 'alpha'"),
        ("amse --n 10 --r 20", "exceed n"),
        ("amse --r 2.5", "whole number"),
        ("amse --alpha 0", "alpha must be positive"),
        ("amse --out plot.bmp", "must end in"),
        ("frobnicate", "No such command"),
    ],
)
def test_bad_input_exits_2_with_one_line(toptwo, arguments, message):
    run = toptwo(*arguments.split())
    assert (run.status, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert message in run.err


@pytest.mark.parametrize(
    ("formula", "status"),
    [("-(2 - 4*log(2))/α^2", 0), ("4*log(2) - 2", 1), ("sqrt(-alpha)", 3)],
)
def test_check_tells_the_verdict_by_its_status(toptwo, formula, status):
    assert toptwo("check", "lem-E.2/s44", formula).status == status


def test_errata_fail_only_a_strict_run(toptwo):
    run = toptwo("verify", "lem-E.2/s44", "--format", "json")
    [claim] = json.loads(run.out)["claims"]
    assert (run.status, claim["label"], claim["verdict"]) == (0, "lem:cov_sl", "refuted")
    assert list(claim["routes"]) == ["symbolic", "quadrature", "monte-carlo"]
    assert toptwo("verify", "lem-E.2/s44", "--strict").status == 1


def test_an_undecided_claim_exits_3_and_its_text_is_not_markup(toptwo, tmp_path):
    path = tmp_path / "claims.toml"
    path.write_text(
        'format = 1\n[[claim]]\nid = "a"\ntitle = "[/red] \\u001b"\n'
        'subject = "1"\nprinted = "log(-alpha)"'
    )
    run = toptwo("verify", "--claims", path)
    assert run.status == 3
    assert "[/red]" in run.out
    assert "\x1b" not in run.out


@pytest.mark.parametrize(("output", "expected"), [("text", "correction"), ("latex", r"\alpha^{2}")])
def test_show(toptwo, output, expected):
    run = toptwo("show", "lem-E.2/s44", "--format", output)
    assert "refuted" in run.out
    assert expected in run.out


@pytest.mark.parametrize("command", [("verify",), ("show",), ("show", "--format", "latex")])
def test_the_verdict_on_a_copy_says_so(toptwo, command):
    assert "proved (only a copy)" in toptwo(*command, "thm-3.9/limit-shape").out


def test_amse_writes_plots_and_numbers(toptwo, tmp_path):
    starts = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml", "csv": b"estimator"}
    outputs = [part for kind in starts for part in ("--out", tmp_path / f"amse.{kind}")]
    run = toptwo(
        "amse", "--n", 1000, "--r", "10,20", "--rho", "kink:0.6", "--format", "json", *outputs
    )
    for kind, start in starts.items():
        assert (tmp_path / f"amse.{kind}").read_bytes().startswith(start)
    rows = list(csv.DictReader((tmp_path / "amse.csv").read_text().splitlines()))
    assert [float(row["amse"]) for row in rows] == [
        row["amse"] for row in json.loads(run.out)["rows"]
    ]
    assert len(list(tmp_path.iterdir())) == 4


def test_amse_of_a_distribution_with_its_overlays(toptwo, tmp_path):
    options = "--distribution pareto:2 --n 500 --r 5,20 --finite --rho0-noise --format json"
    run = toptwo("amse", *options.split(), "--out", tmp_path / "amse.svg")
    content = json.loads(run.out)
    assert set(content["optima"]) == {
        row["estimator"] for row in content["rows"] if "finite_bias" in row
    }
    assert [row["r"] for row in content["rows"] if "variance_ratio" in row] == [5, 20]


def test_amse_with_rho0_estimated_in_every_format(toptwo, tmp_path):
    options = ["--rho", "linear:0.2", "--n", 10_000, "--r", "20,40", "--rho0-block-size", "r/2"]
    files = ["--out", tmp_path / "amse.csv", "--out", tmp_path / "amse.svg"]
    content = json.loads(toptwo("amse", *options, *files, "--format", "json").out)
    rows = [row for row in content["rows"] if row["estimator"] == "top-two-sliding-as-computed"]
    assert [row["rho0_block_size"] for row in rows] == [10, 20]
    least, best = (content["as_computed"][key]["top-two-sliding"] for key in ("least", "best"))
    assert least["amse"] == min(row["amse"] for row in rows) > best["amse"]
    assert (tmp_path / "amse.csv").read_text().count("-as-computed") == 4
    assert "estimated" in (tmp_path / "amse.svg").read_text("utf-8")
    assert f"r′ = {best['rho0_block_size']} at r = {best['r']:g}" in toptwo("amse", *options).out


def test_eval_expands_a_distribution(toptwo):
    run = toptwo("eval", "tail", "--distribution", "gpd:0.12345", "--digits", 5, "--format", "json")
    assert json.loads(run.out)["value"] == ["8.1004", "-1.0000", "1.0000"]
