"""Optima against a search of every whole size, and sizes that make no sense."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import theory
from toptwo_sym.errors import InputError
from toptwo_sym.theory import IidModel
from toptwo_sym.theory.mse.design import whole_range
from toptwo_sym.theory.mse.minimum import find_minimum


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


@pytest.mark.parametrize(
    ("best", "at", "end"), [(255, 255, None), (1, 2, "lower"), (5000, 1000, "upper")]
)
def test_the_least_value_between_the_drawn_points(best, at, end):
    def moments(sizes):
        return np.log(sizes / best), np.ones_like(sizes)

    along = whole_range(2, 1000)
    found = find_minimum(along, moments(along), moments)
    assert (found.at, found.end) == (at, end)


@pytest.mark.parametrize("function", [theory.evaluate, theory.exact, theory.floats])
@pytest.mark.parametrize("name", ["amse-iid", "amse-mori", "return-level-amse-iid"])
def test_a_block_longer_than_the_series_is_refused(function, name):
    with pytest.raises(InputError, match="exceeds n"):
        function(name, sample_size=50, block_size=51)
