"""Optima against a search of every whole size, and sizes that make no sense."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, theory
from toptwo_sym.theory import IidModel


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    st.integers(-8, 8), st.integers(0, 8), st.integers(4, 5000), st.sampled_from(["top-two", "max"])
)
def test_the_optimum_is_the_best_of_all_usable_sizes(c, tau_bar, n, estimator):
    model, sizes = IidModel(2, c / 4, tau_bar / 4), np.arange(2, n // 2 + 1)
    errors = theory.amse(model, n, sizes, estimator)[:, 0]
    found = model.floats("optimum-iid", sample_size=n, estimator=estimator)
    assert found == pytest.approx([sizes[errors.argmin()], errors.min()], rel=1e-9)


def test_a_minimum_below_one_observation_is_passed_over():
    assert theory.evaluate("optimum-iid", sample_size=1000, tau_bar="1/2")[0] == 32


@pytest.mark.parametrize("function", [theory.evaluate, theory.exact, theory.floats])
@pytest.mark.parametrize("name", ["amse-iid", "amse-mori", "return-level-amse-iid"])
def test_a_block_longer_than_the_series_is_refused(function, name):
    with pytest.raises(InputError, match="exceeds n"):
        function(name, sample_size=50, block_size=51)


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
