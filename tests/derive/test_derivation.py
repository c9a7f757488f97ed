import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from toptwo_sym import InputError, theory
from toptwo_sym.cli import main
from toptwo_sym.derive import (
    Estimator,
    as_latex,
    bias,
    checks,
    derive,
    exact_formulas,
    fit_equations,
    read_estimators,
    simulation,
    user_curves,
)
from toptwo_sym.estimate import fit_top_two, sliding_top_two
from toptwo_sym.model.symbols import alpha
from toptwo_sym.processes import Pareto
from toptwo_sym.symbolic.bias import iid_first_order, stretch_change
from toptwo_sym.theory.mse.models import ArmaxModel

EXAMPLES = Path(__file__).parents[2] / "examples" / "estimators"
SCORES = read_estimators(EXAMPLES / "scores.toml")
SPACING = read_estimators(EXAMPLES / "log-spacing.toml")["log-spacing"]
PAPER_ORDER = ["log(Y)/Y**a", "Y**(-a)", "log(Y)", "log(X)"]


def shape_estimator(equation):
    return Estimator("own", {"a": "alpha"}, [equation])


def in_paper_order(estimator):
    names = list(map(str, estimator.statistics))
    return [names.index(name) for name in PAPER_ORDER]


def assert_thirty_digits(found, expected):
    for ours, theirs in zip(np.ravel(found), np.ravel(expected), strict=True):
        assert abs(Decimal(str(ours)) - theirs) <= abs(theirs) * Decimal("1e-30")


def test_the_scores_give_the_papers_limit_response_and_sigma():
    result = derive(SCORES["top-two-scores"], "kink:0.6", "1.7", digits=32, simulate=False)
    order = in_paper_order(result.estimator)

    def paper(name, **settings):
        return theory.evaluate(name, "kink:0.6", alpha="1.7", digits=32, **settings)

    assert not result.is_consistent
    assert_thirty_digits(result.limit, [paper("alpha1"), paper("s1")])
    assert_thirty_digits(np.array(result.response)[:, order], paper("M"))
    assert_thirty_digits(result.bias, paper("abias-mori", block_size=1))
    for blocks, sigma in result.sigma.items():
        assert_thirty_digits(np.array(sigma)[order][:, order], paper("sigma", blocks=blocks))
        corrected = result.corrected_covariance[blocks]
        assert_thirty_digits(corrected, paper("covariance", blocks=blocks))


def test_the_scores_give_the_papers_lambdas():
    result = derive(SCORES["top-two-scores"], alpha=3, blocks="disjoint", digits=32, simulate=False)
    limit, order = result.theory, in_paper_order(result.estimator)
    changes = iid_first_order, bias.second_order_change(sp.Rational(3, 4)), stretch_change
    for index, change in enumerate(changes, 1):
        found = limit.numbers(alpha * bias.shifts(limit, change))
        expected = theory.evaluate(f"lambda{index}", alpha=3, tau_bar="3/4", digits=32)
        assert_thirty_digits([mp.nstr(found[place], 35) for place in order], expected)


def test_probability_weighted_moments_match_the_reference_values(capsys):
    arguments = ["--alpha", "4", "--digits", "8", "--no-simulate", "--format", "json"]
    with pytest.raises(SystemExit, match="0"):
        main(["derive", str(EXAMPLES / "moments.toml"), *arguments])
    found = json.loads(capsys.readouterr().out)["estimators"]["moments"]
    assert (found["limit"], found["consistent"]) == (["4.0000000"], True)
    assert found["covariance"] == [["19.549507"]]
    assert found["blocks"]["disjoint"]["covariance"] == [["19.956779"]]


@settings(max_examples=4, derandomize=True, deadline=None)
@given(st.integers(1, 9), st.integers(1, 50))
def test_the_spacing_under_a_linear_rho_has_its_known_law(tenths, shape):
    """α·log(X/Y) is exponential with the chance ρ₀, and 0 otherwise."""
    share = tenths / 10
    result = derive(SPACING, f"linear:{share}", shape, blocks="disjoint", simulate=False)
    assert float(result.limit[0]) == pytest.approx(shape / share)
    assert result.correction == [f"alpha = {share}*a"]
    variance = float(result.corrected_covariance["disjoint"][0][0])
    assert variance == pytest.approx(shape**2 * (2 - share) / share)
    assert result.corrected({"a": 2.0}) == {"alpha": pytest.approx(2 * share)}


def test_being_right_at_scale_one_is_not_consistency():
    result = derive(shape_estimator("log(X) - EulerGamma/a"), alpha=2, simulate=False)
    assert result.limit == [2]
    assert not result.is_consistent
    assert result.bias is None
    assert any("depends on sigma" in note for note in result.notes)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("log(X/Y) + 1/a", "no root"),
        ("log(X/Y) - 1/2 + (a - 1)*(a - 3)", "several roots.*a = 1; a = 3"),
        ("log(X/Y) - 1/2 + (a - 2)^2", "J is singular"),
        ("X*(1 - 1/a) - Y", "variance is infinite"),
        ("X^3 - a", "has no mean"),
    ],
)
def test_an_estimator_without_a_theory_gets_one_line(equation, message):
    with pytest.raises(InputError, match=message):
        derive(shape_estimator(equation), alpha=2, simulate=False)


def test_dependent_equations_are_singular():
    twice = Estimator("twice", {"a": "alpha", "s": "sigma"}, ["log(X/s) - 1/a", "2*log(X/s) - 2/a"])
    with pytest.raises(InputError, match="J is singular"):
        derive(twice, simulate=False)


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("__import__('os').getcwd()", "equation 1"),
        ("log(X/Y) = 1/a", "without '='"),
        ("log(X/Y) - 1/b", "equation 1"),
        ("log(X/Y) - 1/alpha + a", "does not know the true"),
        ("Abs(X - 1) - a", "equation 1"),
        ("F(2*X) - a", "F takes X or Y"),
        ("F(X)*log(Y) - a", "holds both"),
        ("log(X/Y)", "no equation depends on a"),
        ("a - 1", "neither X nor Y"),
    ],
)
def test_a_wrong_equation_is_named(equation, message):
    with pytest.raises(InputError, match=message):
        shape_estimator(equation)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "reads format = 1"),
        ("[estimator.x]", "no format"),
        ("format = 1", "tables"),
        ("format = 1\n[estimator.x]\nequation = []", "did you mean 'equations'"),
        ("format = 1\n[estimator.x]\nparameters = { a = 1 }", "unknown target"),
    ],
)
def test_a_wrong_file_is_named(tmp_path, text, message):
    (path := tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_estimators(path)


def test_the_scores_fit_data_as_the_papers_estimator_does():
    series = 1e4 * Pareto(3).sample(3000, 1)
    law = fit_top_two(sliding_top_two(series, 20))
    found = fit_equations(SCORES["top-two-scores"], series, 20)
    assert found == pytest.approx({"a": law.shape, "s": law.scale}, rel=1e-7)


def test_the_simulation_confirms_a_covariance_and_refutes_a_wrong_one():
    result = derive(SPACING, "kink:0.6", 2, blocks="disjoint")
    assert [check.verdict for check in result.checks] == ["agrees"] * 4
    simulated = simulation.fluctuations(result.theory, "disjoint", 0)
    wrong = 1.05 * np.array(result.covariance["disjoint"], float)
    *_, check = checks.check_fluctuations(result.theory, "disjoint", wrong, simulated)
    assert check.verdict == "disagrees"


@pytest.mark.parametrize(
    "model",
    [theory.IidModel.of("burr:1.5,2"), theory.MoriModel("linear:0.5", 2), ArmaxModel(0.5, 2)],
)
def test_the_curves_of_the_scores_are_the_papers(model):
    paper = theory.amse_curves(model, n=5000, r=[20, 50], finite=True)
    curves = user_curves(paper, SCORES.values()).curves
    for name, theirs in paper.curves.items():
        if name != "all-block-maxima":
            kind, _, blocks = name.rpartition("-")
            ours = curves[f"{kind}-scores-{blocks}"]
            assert ours.amse == pytest.approx(theirs.amse, rel=1e-7)
            assert ours.optimum == pytest.approx(theirs.optimum, rel=1e-7)
            assert ours.finite_bias == pytest.approx(theirs.finite_bias, abs=1e-6)


def test_formulas_hold_for_a_general_alpha():
    result = derive(SPACING, alpha=3, simulate=False)
    formulas = exact_formulas(result)
    assert {each.name: each.value for each in formulas}["Cov_disjoint"] == alpha**2
    assert r"\mathrm{Cov}_{1,1}^{\mathrm{disjoint}} &= \alpha^{2}" in as_latex(result, formulas)


def test_amse_draws_the_estimators_of_a_file(capsys):
    arguments = ["--model", "armax:0.5", "--n", "10000", "--r", "25", "--format", "json"]
    with pytest.raises(SystemExit, match="0"):
        main(["amse", *arguments, "--estimators", str(EXAMPLES / "scores.toml")])
    amse = {row["estimator"]: row["amse"] for row in json.loads(capsys.readouterr().out)["rows"]}
    assert amse["max-scores-sliding"] == pytest.approx(amse["max-sliding"])


def test_a_covariance_beyond_lemma_b6_is_measured():
    """This is the spacing again, in a form that is not seen to be a sum."""
    hidden = shape_estimator("log(X + X*Y) - log(Y + Y^2) - 1/a")
    result = derive(hidden, alpha=2, blocks="sliding")
    [[measured]], [[error]] = result.covariance["sliding"], result.standard_error["sliding"]
    [[known]] = derive(SPACING, alpha=2, simulate=False).covariance["sliding"]
    assert abs(measured - known) < 4 * error < known / 10
