"""The ARMAX law against the series itself, and `model` as a setting of the quantities."""

from decimal import Decimal

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import processes, theory
from toptwo_sym.errors import InputError
from toptwo_sym.model.symbols import alpha, rho0


@pytest.mark.parametrize(
    ("estimator", "expected"), [("max", "0.04693152800"), ("top-two", "0.05679701394")]
)
@pytest.mark.parametrize("route", ["symbolic", "quadrature"])
def test_the_exact_armax_bias(estimator, expected, route):
    options = {"block_size": 25, "estimator": estimator, "digits": 10, "route": route}
    assert theory.evaluate("finite-bias", model="armax:0.5", **options)[0] == Decimal(expected)


@pytest.mark.parametrize("size", [2, 3, 12])
@pytest.mark.parametrize("name", ["armax:0.3", "armax:0.9", "mori:linear:0.4", "pareto", "frechet"])
def test_the_laws_of_a_block_are_those_of_the_series(name, size):
    process, model = processes.parse_process(name, 2), theory.parse_model(name, 2)
    count, gap = 5000, 80  # so far apart, blocks are as good as independent
    blocks = process.sample(count * (size + gap), seed=0).reshape(count, -1)[:, :size]
    ordered, points = np.sort(blocks) / process.scale(size), np.array([0.1, 0.7, 1.1, 2.4, 4])
    for rank in (1, 2):
        exact = theory.block_cdf(model, rank, points, size)
        seen = (ordered[:, -rank, None] <= points).mean(axis=0)
        assert (abs(seen - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / count) + 1 / count).all()


@settings(max_examples=6)
@given(
    st.sampled_from(["armax:0", "armax:0.1", "armax:0.99", "pareto", "frechet", "mori:kink:0.3"]),
    st.sampled_from([2, 7, 1000]),
    st.sampled_from(["max", "top-two"]),
)
def test_balls_and_floats_agree(name, size, estimator):
    options = {"block_size": size, "estimator": estimator, "alpha": 3, "digits": 10}
    exact = np.array(theory.evaluate("finite-bias", model=name, **options), float)
    in_floats = theory.finite_bias(theory.parse_model(name, 3), size, estimator)
    np.testing.assert_allclose(in_floats, exact, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("estimator", ["max", "top-two"])
def test_the_exact_bias_tends_to_its_leading_term(estimator):
    options = {"model": "armax:0.7", "block_size": 10**9, "estimator": estimator, "digits": 6}
    assert theory.evaluate("finite-bias", **options) == theory.evaluate("abias-armax", **options)


def test_the_leading_term_in_closed_form():
    shape, _ = theory.exact("abias-armax", "general", estimator="max", block_size=1, alpha="alpha")
    assert shape == 6 * alpha / (sp.pi**2 * rho0)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("finite-bias", {"model": "ar:0.5"}, "simulates the bias"),
        ("finite-bias", {"rho": "kink:0.5"}, "needs a model"),
        ("finite-bias", {"model": "armax:0.5", "rho": "kink:0.2"}, "itself sets rho"),
        ("finite-bias", {"model": "armax:1"}, "below 1"),
        ("finite-bias", {"model": "armax:0.5", "block_size": "2.5"}, "whole block size"),
        ("finite-bias", {"model": "armax:0.5", "block_size": 10**12}, "up to 1e9"),
        ("abias-mori", {"model": "armax:0.5"}, "does not take the model"),
        ("abias-armax", {"model": "ar:0.5"}, "does not take the model"),
        ("amse-armax", {"rho": "linear:0.5"}, "needs a model"),
    ],
)
def test_a_model_is_never_taken_for_another(name, options, message):
    with pytest.raises(InputError, match=message):
        theory.evaluate(name, **options)
