"""The search for the lowest point of a curve."""

import numpy as np
import pytest

from toptwo_sym.theory.mse.design import whole_range
from toptwo_sym.theory.mse.minimum import find_minimum


@pytest.mark.parametrize(
    ("best", "at", "end"), [(255, 255, None), (1, 2, "lower"), (5000, 1000, "upper")]
)
def test_the_least_value_between_the_drawn_points(best, at, end):
    def moments(sizes):
        return np.log(sizes / best), np.ones_like(sizes)

    along = whole_range(2, 1000)
    found = find_minimum(along, moments(along), moments)
    assert (found.at, found.end) == (at, end)
