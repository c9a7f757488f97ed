"""Each simulator against the law that it claims. Every statistical test is at level 1e-6."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from toptwo_sym.errors import InputError
from toptwo_sym.model import parse_rho
from toptwo_sym.processes import cluster_ratios, frechet_welsch, parse_process

LEVEL = 1e-6
Z = stats.norm.isf(LEVEL / 2)
OWN_RHO = "(1 - eta) * (2 + eta) / 4"  # ζ has atoms at 0 and 1, and a density between
MODELS = ["pareto", "frechet", "armax:0.4", "ar:0.4", "ar:0.8", "mori:linear:0.3", "mori:power:3"]
MODELS += ["ar-xtremes:0.8"]


def assert_frequency(hits, probability, allowance=0):
    error = np.sqrt(probability * (1 - probability) / hits.size)
    assert abs(hits.mean() - probability) <= Z * error + allowance


def assert_frechet_welsch(largest, second, rho, alpha, allowance=0):
    """Compare with (2.5) at U = X^-α and V = Y^-α."""
    for v in (0.5, 1, 2):
        for eta in (1e-9, 0.2, 0.5, 0.8, 1):
            law = np.exp(-v) * (1 + v * parse_rho(rho).values(np.array([eta]))[0])
            assert_frequency((largest**-alpha >= eta * v) & (second**-alpha >= v), law, allowance)


def margin(process):
    def cdf(x):
        tail = x**-process.alpha
        if process.name == "frechet":
            return np.exp(-tail)
        if process.name.startswith("ar-xtremes"):
            return stats.cauchy.cdf(stats.cauchy.isf(tail), scale=1 / (1 - process.beta))
        return (1 - tail) * (1 - (1 - process.rho0) * tail if "mori" in process.name else 1)

    return cdf


@pytest.mark.parametrize("model", MODELS)
def test_the_margin_is_right_from_the_first_value_on(model):
    process, random = parse_process(model, alpha=2.5), np.random.default_rng(1)
    starts = np.array([process.sample(3, random) for _ in range(3000)])
    far_apart = process.sample(1_000_000, random)[::50]
    for values in (*starts.T, far_apart):
        assert stats.kstest(values, margin(process)).pvalue > LEVEL


@pytest.mark.parametrize("model", MODELS)
def test_block_top_two_follow_the_stated_rho_and_scale(model):
    process, size = parse_process(model, alpha=2), 500
    blocks = process.sample(10_000 * size, seed=2).reshape(-1, size) / process.scale(size)
    second, largest = np.partition(blocks, -2)[:, -2:].T
    cluster_length = 1 / process.extremal_index
    assert_frechet_welsch(largest, second, process.rho, 2, allowance=2 * cluster_length / size)


@pytest.mark.parametrize("rho", ["iid", "linear:0", "linear:0.3", "power:3", "kink:0.6", OWN_RHO])
def test_frechet_welsch_draws_are_exact(rho):
    largest, second = frechet_welsch(100_000, rho, alpha=1.7, seed=3)
    assert (second <= largest).all()
    assert_frechet_welsch(largest, second, rho, 1.7)


def test_the_law_of_another_rho_with_the_same_rho0_is_rejected():
    with pytest.raises(AssertionError):
        assert_frechet_welsch(*frechet_welsch(100_000, "linear:0.6", seed=3), "kink:0.6", 1)


@pytest.mark.parametrize(
    ("family", "formula"),
    [
        ("linear:0.3", "0.3 * (1 - eta)"),
        ("power:3", "(1 - eta**3) / 3"),
        ("kink:0.6", "Min(0.6, 1 - eta)"),
    ],
)
def test_cluster_ratios_of_a_formula_are_those_of_its_family(family, formula):
    uniform = np.random.default_rng(4).random(1000)
    assert cluster_ratios(formula, uniform) == pytest.approx(cluster_ratios(family, uniform))


@pytest.mark.parametrize("model", MODELS)
def test_the_return_level_is_exceeded_once_a_period(model):
    process = parse_process(model, alpha=3)
    maxima = process.sample(4_000_000, seed=5).reshape(-1, 40)[:, :10].max(axis=1)
    for period in (2, 20):
        assert_frequency(maxima > process.return_level(period, 10), 1 / period)


def test_the_simulated_ar_return_level_is_exact_without_dependence():
    expected = parse_process("pareto").return_level(100, 50)
    assert parse_process("ar:0").return_level(100, 50) == pytest.approx(expected, rel=1e-10)


@given(st.floats(0, 0.999), st.floats(0.5, 10), st.integers(0, 2**64))
def test_the_two_ar_margins_transform_one_series(beta, alpha, seed):
    ours, theirs = (parse_process(f"{family}:{beta}", alpha) for family in ("ar", "ar-xtremes"))
    series = stats.cauchy.isf(ours.sample(50, seed) ** -alpha, scale=1 / (1 - beta))
    assert theirs.sample(50, seed) == pytest.approx(stats.cauchy.sf(series) ** (-1 / alpha))


@pytest.mark.parametrize("beta", [0, 0.5, 0.999])
@pytest.mark.parametrize("period", [2, 100, 1e6])
def test_the_xtremes_return_level_of_single_values_is_their_quantile(beta, period):
    process = parse_process(f"ar-xtremes:{beta}", alpha=2)
    assert 1 - margin(process)(process.return_level(period, 1)) == pytest.approx(1 / period)


@given(st.sampled_from(MODELS), st.integers(1, 300), st.integers(0, 300), st.integers(0, 2**64))
def test_a_longer_series_extends_a_shorter_one(model, length, more, seed):
    process = parse_process(model, alpha=1.3)
    assert np.array_equal(
        process.sample(length + more, seed)[:length], process.sample(length, seed)
    )


@given(st.sampled_from(["ar", "armax", "ar-xtremes"]), st.floats(0, 0.999), st.floats(0.1, 100))
def test_any_parameters_give_finite_values_and_a_name_that_parses_back(family, beta, alpha):
    process = parse_process(f"{family}:{beta}", alpha)
    assert parse_process(process.name).beta == beta
    assert float(parse_rho(process.rho).rho0) == pytest.approx(1 - beta)
    values = process.sample(100, seed=6)
    assert np.isfinite(values).all() and values.min() >= 1


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: parse_process("armx:0.5"), "did you mean 'armax'"),
        (lambda: parse_process("ar:1"), "below 1"),
        (lambda: parse_process("ar-xtremes"), "as in 'ar-xtremes:0.5'"),
        (lambda: parse_process("ar:-0.5"), "beta must be from 0"),
        (lambda: parse_process("ar:nan"), "beta must be from 0"),
        (lambda: parse_process("ar:0,5"), "decimal beta"),
        (lambda: parse_process("pareto:2"), "no parameter"),
        (lambda: parse_process("mori"), "needs a rho"),
        (lambda: parse_process("pareto", alpha=0), "alpha must be from"),
        (lambda: parse_process("pareto").sample(10**12), "length must be from"),
        (lambda: parse_process("pareto").sample(5, seed=-1), "seed"),
        (lambda: parse_process("pareto").return_level(1, 10), "period"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
