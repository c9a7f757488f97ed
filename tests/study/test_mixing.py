"""The best mix of the two estimators in finite samples."""

import pytest

from toptwo_sym import study
from toptwo_sym.montecarlo.measurement import Z
from toptwo_sym.theory import floats


@pytest.mark.slow
def test_the_gain_of_the_best_mix_is_real_only_with_rho0_known():
    mixes = study.compare_mixes(study.Setting("armax:0.5", 50, 5000), replications=1000)
    known, estimated = (mix for mix in mixes if mix.estimator == "best")
    limit = 1 - floats("best-gain", "kink:0.5")
    assert abs(known.relative_mse - limit) < Z * known.standard_error + 10 / 100
    assert estimated.relative_mse - 3 * estimated.standard_error > 1
