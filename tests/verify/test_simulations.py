"""A simulation statement that needs more replications keeps those that it has."""

import numpy as np

from toptwo_sym.study import Setting
from toptwo_sym.verify.simulations import REPLICATIONS, SEEDS, _errors


def test_a_larger_run_extends_a_smaller_and_shares_no_series_with_the_repeat():
    def errors(replications, seed):
        return _errors(Setting("frechet", 4, 40), (replications, seed, False), "botw", "shape")

    small, large = REPLICATIONS[:2]
    first, repeat = (errors(large, seed) for seed in SEEDS)
    assert np.array_equal(first[:small], errors(small, SEEDS[0]))
    assert np.unique([first, repeat]).size == 2 * large
