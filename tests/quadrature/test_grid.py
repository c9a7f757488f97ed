import gmpy2
import numpy as np
import pytest

from toptwo_sym.quadrature.grid import stored, working_precision


@pytest.mark.parametrize("digits", [15, 44])
def test_a_stored_grid_comes_back_bit_for_bit(digits):
    with working_precision(digits):
        numbers = (
            np.array([gmpy2.exp(-(10**power)) * 3 / 7 for power in range(6)] + [0, -1])
            * gmpy2.const_pi()
        )
        for compute in (lambda: numbers, None):
            assert stored(f"trial-{digits}", (2, 4), compute).ravel().tolist() == numbers.tolist()
