"""The results that are not in the paper."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from toptwo_sym import InputError, fit, study, theory
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.model.symbols import u, x
from toptwo_sym.montecarlo.measurement import Z
from toptwo_sym.theory import IidModel, MoriModel, finite_bias, floats, read_tail


@pytest.mark.parametrize(
    ("estimator", "variance"), [("top-two", 14.594), ("max", 14.401), ("botw", 13.220)]
)
def test_return_level_variances(estimator, variance):
    assert floats("return-level-variance", "kink:0.5", estimator=estimator) == pytest.approx(
        variance, abs=5e-4
    )


def test_nothing_improves_on_the_true_likelihood():
    assert theory.evaluate("best-weights", blocks="disjoint") == [1, 1]


@settings(max_examples=10)
@given(st.sampled_from(["linear", "power", "kink"]), st.floats(2, 1e4))
def test_the_best_mix_is_best(family, period):
    variance = {
        name: floats(
            "return-level-variance", family, rho0=[0, 0.1, 0.5, 1], period=period, estimator=name
        )
        for name in ("top-two", "max", "botw", "blend", "best")
    }
    assert np.all(variance["best"] <= np.min(list(variance.values()), axis=0) + 1e-9)
    assert np.all(variance["blend"] <= np.minimum(variance["top-two"], variance["max"]) + 1e-9)


def test_the_gain_of_the_best_mix_is_real_only_with_rho0_known():
    mixes = study.compare_mixes(study.Setting("armax:0.5", 50, 5000), replications=1000)
    known, estimated = (mix for mix in mixes if mix.estimator == "best")
    limit = 1 - floats("best-gain", "kink:0.5")
    assert abs(known.relative_mse - limit) < Z * known.standard_error + 10 / 100
    assert estimated.relative_mse - 3 * estimated.standard_error > 1


@pytest.mark.parametrize(
    ("name", "model"), [("pareto", IidModel(1)), ("mori:kink:0.6", MoriModel("kink:0.6"))]
)
def test_return_level_bias_is_the_slope_of_the_exact_one(name, model):
    size, process = 10_000, study.Setting(name, 2, 10).process
    shape = 1 + finite_bias(model, size)[0]
    scale = process.scale(size) * (1 + finite_bias(model, size, "max")[1])
    botw = np.log(scale) - np.log(-np.log(0.99)) / shape - np.log(process.return_level(100, size))
    derived = model.floats("return-level-abias-{}", block_size=size, estimator="botw")
    assert botw == pytest.approx(derived, rel=10 / size)


@settings(max_examples=12)
@given(
    st.sampled_from([-1, -0.1, 0.5]),
    st.sampled_from([0.3, 1, 2]),
    st.sampled_from(["top-two", "max"]),
    st.sampled_from([1e3, 1e7]),
)
def test_no_block_size_beats_the_optimum(c, tau_bar, estimator, n):
    model = IidModel(2, c, tau_bar)
    size, least = model.floats("optimum-iid", sample_size=n, estimator=estimator)
    curve = theory.amse(model, n, np.geomspace(2, n / 2, 20_000).round(), estimator)[:, 0]
    assert least <= curve.min() * (1 + 1e-12)
    assert theory.amse(model, n, size, estimator)[0] == pytest.approx(least, rel=1e-9)


def test_the_optimum_in_closed_form():
    size, _ = theory.exact("optimum-mori", estimator="max", blocks="disjoint", sample_size="n")
    assert sp.simplify(size**3 * sp.pi**2 / 12) == sp.Symbol("n", positive=True)
    with pytest.raises(InputError, match="does not fall"):
        theory.exact("optimum-iid", estimator="max", c=0, sample_size="n")


@pytest.mark.parametrize(
    ("distribution", "alpha", "rate"),
    [
        ("pareto:3", 3, -3 / (2 * u**3)),
        ("Max(0, 1 - x^-3)", 3, -3 / (2 * u**3)),
        ("frechet:2", 2, 0),
        ("burr:2,1", 2, u**-2),
        ("burr:2,0.5", 1, -1 / (2 * u)),
        ("gpd:0.25", 4, 16 / u),
        ("1/2 + atan(x)/pi", 1, -1 / (2 * sp.pi * u)),
    ],
)
def test_second_order_condition(distribution, alpha, rate):
    assert (read_tail(distribution).alpha, read_tail(distribution).rate) == (alpha, rate)


@settings(max_examples=10)
@given(st.integers(5, 40), st.integers(3, 20))
def test_the_rate_meets_condition_5_1(c, k):
    tail, far = read_tail(f"burr:{c / 10},{k / 10}"), sp.Integer(10) ** 200

    def at(formula, point):
        return BallEvaluator({x: point, u: point}, 20_000)(formula)

    with BallEvaluator(bits=20_000).precision():
        power, h = (at(it, sp.Integer(2)) for it in (x**-tail.alpha, (x**tail.tau - 1) / tail.tau))
        ratio = (at(tail.level, 2 * far) / at(tail.level, far) - power) / at(tail.rate, far)
        assert abs(ratio / (power * h) - 1) < 1e-8


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        ("1 - exp(-x)", "not heavy-tailed"),
        ("(1 + erf(log(x)))/2", "not heavy-tailed"),
        ("Min(1, x)", "not heavy-tailed"),
        ("gpd:-0.2", "not heavy-tailed"),
        ("1 - log(x)/x", "cannot be expanded"),
        ("1 - (2 + sin(x))/x^2", "cannot be expanded"),
        ("x^-2", "no distribution function"),
        ("1 + 1/x", "no distribution function"),
        ("burr:2", "burr:C,K"),
        ("paerto:2", "did you mean 'pareto'"),
    ],
)
def test_other_distributions_are_refused(distribution, message):
    with pytest.raises(InputError, match=message):
        read_tail(distribution)


@pytest.mark.parametrize("estimator", ["top-two", "max"])
def test_the_exact_bias_by_beta_integrals_and_numerically(estimator):
    sizes, model = [2, 7, 1000], MoriModel("kink:0.6", 2)
    closed = model.floats("finite-bias-mori", block_size=sizes, estimator=estimator)
    np.testing.assert_allclose(finite_bias(model, sizes, estimator), closed, atol=1e-7)


@pytest.mark.parametrize("distribution", ["pareto:2", "burr:2,1", "1/2 + atan(x)/pi", "gpd:1"])
def test_the_exact_bias_tends_to_the_asymptotic_one(distribution):
    model = IidModel.of(distribution)
    np.testing.assert_allclose(finite_bias(model, 1e4), model.bias(1e4), rtol=1e-2)


@pytest.mark.parametrize("estimator", ["top-two", "max", "all-block-maxima"])
def test_simulation_finds_the_exact_bias_and_not_the_expansion(estimator):
    model, size, law = IidModel.of("burr:1.5,2"), 5, stats.burr12(1.5, 2)
    series = law.rvs((40, 100_000), random_state=np.random.default_rng(0))
    known = {"rho0": 1} if estimator == "top-two" else {}
    errors = np.array([fit(row, size, estimator, **known).shape - 3 for row in series])
    tolerance = Z * stats.sem(errors) + 10 * size / series.shape[1]
    assert abs(errors.mean() - finite_bias(model, size, estimator)[0]) < tolerance
    assert abs(errors.mean() - model.bias(size, estimator)[0]) > tolerance


def test_the_exact_bias_is_nan_where_blocks_are_often_negative():
    assert np.isnan(finite_bias(IidModel.of("1/2 + atan(x)/pi"), [3, 100])[:, 0]).tolist() == [
        True,
        False,
    ]


def test_the_noise_of_rho0_fades_with_its_block_size():
    ratios = [
        study.rho0_noise(study.Setting("pareto", 100, 10_000, rho0_block_size=size), 1000)
        for size in (5, 500)
    ]
    sharp, noisy = ((it.ratio[1] - 1, Z * it.standard_error[1]) for it in ratios)
    assert abs(sharp[0]) <= sharp[1]
    assert noisy[0] > noisy[1]
