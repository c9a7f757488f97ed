"""The bias of the top-m GEV fit, and the AMSE curves that follow from it."""

import csv
import json

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from toptwo_sym import quadrature, theory
from toptwo_sym.estimate.gev import Gev
from toptwo_sym.estimate.gev.newton import FOUND, maximise
from toptwo_sym.montecarlo.gev_errors import simulate_fits, true_values, within_allowance
from toptwo_sym.theory.gev_tails import read_gev_tail
from toptwo_sym.theory.mse.gev_moments import _bias_factors

TARGETS = ("shape", "scale", "return-level")


def population_errors(law, xi, top, r, year):
    """Of the real estimator, on a quadrature rule for the exact laws of the order statistics."""
    steps = np.arange(-50, 66) / 16
    levels = np.exp(steps - np.exp(-steps))
    tail = -np.expm1(-levels / r)
    widths = levels * (1 + np.exp(-steps)) / 16 * (1 - tail) / r
    chances = [widths * stats.beta(j, r - j + 1).pdf(tail) for j in range(1, top + 1)]
    scale, _ = true_values(law.isf, r)
    start = law.isf(-np.expm1(-1 / r)), scale, xi
    status, *found, _ = maximise(law.isf(tail), sum(chances), chances[-1], *start)
    assert status == FOUND
    fit, (unit, level) = Gev(*found), true_values(law.isf, year)
    period = -1 / np.expm1(np.log(0.99) * r / year)
    return [fit.xi - xi, fit.scale / scale - 1, (fit.return_level(period) - level) / unit]


@pytest.mark.parametrize(
    ("name", "law", "r", "tolerance"),
    [
        ("pareto:3", stats.pareto(3), 2000, 0.01),
        ("burr:2,2", stats.burr12(2, 2), 10**6, 0.02),
        ("student:3", stats.t(3), 10**5, 0.06),  # the next term is smaller by only r^(1/3)
        ("exponential", stats.expon(), 2000, 0.01),
        ("gpd:-1/4", stats.genpareto(-1 / 4), 5000, 0.02),
        ("lognormal", stats.lognorm(1), 10**14, 0.25),  # and here by only log r
    ],
)
def test_the_bias_is_the_leading_term_of_the_exact_one(name, law, r, tolerance):
    settings = ({"target": it, "year": 3 * r if it == TARGETS[2] else None} for it in TARGETS)
    curves = [theory.gev_amse_curves(name, [3], r=r, k=1, **it) for it in settings]
    exact = population_errors(law, float(curves[0].tail.xi), 3, r, 3 * r)
    derived = [it.curves[3, "disjoint"].bias[0] for it in curves]
    np.testing.assert_allclose(derived, exact, rtol=tolerance)


@pytest.mark.parametrize(("xi", "decay"), [(0.0, 1.0), (0.5, 0.5), (0.25, 0.0)])
def test_the_removable_poles_against_quadrature_beside_them(xi, decay):
    at = mp.mpf(xi) + 2e-7, mp.mpf(decay) + 1e-7
    bias = [[quadrature.gev_bias(3, i, j, *at, 30) for j in (1, 2)] for i in (1, 2, 3)]
    expected = [[((i == 2) - a) / at[1], b] for i, (a, b) in enumerate(bias)]
    np.testing.assert_allclose(_bias_factors(3, decay, xi), np.array(expected, float), atol=1e-5)


def test_the_amse_against_simulation():
    fits = simulate_fits(stats.expon().isf, (20, 1000), [1, 3], 150)
    for column, target in enumerate(TARGETS):
        curves = theory.gev_amse_curves("exponential", [1, 3], r=20, k=1000, target=target).curves
        assert all(within_allowance(fits[key][:, column], it.amse[0]) for key, it in curves.items())
    assert not within_allowance(fits[3, "sliding"][:, 2], curves[3, "sliding"].variance[0])


def test_a_shift_does_not_count_for_the_gev():
    tails = map(read_gev_tail, ("gpd:1/2", "pareto:2", "1 - (3 + 5*x)**-2"))
    assert len({(it.xi, it.tau_bar, it.rate) for it in tails}) == 1
    assert read_gev_tail("exp(-(1 + x/4)**-4)").rate == read_gev_tail("gumbel").rate == 0


def test_the_command_finds_the_best_of_all_r_and_m(toptwo, tmp_path):
    table, plot = tmp_path / "amse.csv", tmp_path / "amse.svg"
    arguments = ("amse", "--family", "gev", "--distribution", "exponential", "--top", "1,3")
    arguments += ("--n", "20000", "--target", "return-level", "--year", "365")
    run = toptwo(*arguments, "--out", str(table), "--out", str(plot), "--format", "json")
    found = json.loads(run.out)
    setting = {"n": 20000, "r": np.arange(5, 600), "target": "return-level", "year": 365}
    rows = theory.gev_amse_curves("exponential", [1, 3], **setting).rows()
    best = min((it for it in rows if it["blocks"] == "sliding"), key=lambda it: it["amse"])
    assert [found["best"]["sliding"][key] for key in ("top", "at")] == [best["top"], best["r"]]
    assert all(row["r"] >= 5 * row["top"] for row in found["rows"])
    assert len(list(csv.DictReader(table.read_text().splitlines()))) == len(found["rows"])
    assert "<svg" in plot.read_text("utf-8")
    assert f"sliding blocks: m = {best['top']} at r = {best['r']:g}" in toptwo(*arguments).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--family gev", "needs --distribution"),
        ("--top 3", "needs --family gev"),
        ("--family gev --distribution gpd:-0.5", "-1/2 < xi"),
        ("--family gev --distribution gpd:pi/10", "a decimal or a fraction"),
        ("--family gev --distribution 1-exp(-x)", "go by name"),
        ("--family gev --distribution normal:2", "no parameter"),
        ("--family gev --distribution normal --rho kink:0.5", "independent data"),
        ("--family gev --distribution normal --finite", "family frechet"),
        ("--family gev --distribution normal --top 11", "from 1 to 10"),
        ("--family gev --distribution normal --top 1.5", "whole number"),
        ("--family gev --distribution normal --top 5 --r 20", "r >= 5m"),
        ("--family gev --distribution normal --year 365", "return-level"),
    ],
)
def test_refusals(toptwo, arguments, message):
    run = toptwo("amse", *arguments.split())
    assert run.status == 2 and message in run.err
