"""The erratum to (B.3), held against simulated blocks of the linear Mori model."""

import numpy as np
import pytest

from toptwo_sym.processes import Mori

BLOCKS, SIZE = 4000, 400
# Four standard errors of a frequency, and the bias of order 1/r.
ALLOWANCE = 4 * 0.5 / BLOCKS**0.5 + 3 / SIZE


@pytest.mark.parametrize("rho0", [0.2, 0.6])
def test_a_set_difference_loses_the_dependence(rho0):
    series = Mori(f"linear:{rho0}").sample(BLOCKS * SIZE, np.random.default_rng(0))
    blocks = np.sort(series.reshape(BLOCKS, SIZE)) / SIZE
    largest, second = blocks[:, -1], blocks[:, -2]
    distinct = np.where(blocks < largest[:, None], blocks, 0).max(axis=1)
    assert np.mean(second == largest) == pytest.approx(1 - rho0, abs=ALLOWANCE)
    assert np.mean(second <= 1) == pytest.approx((1 + rho0) / np.e, abs=ALLOWANCE)
    assert np.mean(distinct <= 1) == pytest.approx(2 / np.e, abs=ALLOWANCE)
