"""Simulation against the derived formulas, and the allowances against finite sizes."""

from dataclasses import replace

import numpy as np
import pytest

from toptwo_sym import theory
from toptwo_sym.model import parse_rho
from toptwo_sym.montecarlo import fluctuations
from toptwo_sym.montecarlo.measurement import COMPARISONS
from toptwo_sym.montecarlo.observables import MAX_FIT, TOP_TWO_FIT
from toptwo_sym.study import MEASURED_ALPHA, CrossCheck, cross_checks


@pytest.fixture(scope="module")
def checks():
    return cross_checks()


def test_every_formula_agrees_with_its_measurement(checks):
    assert [check.name for check in checks if not check.agrees] == []
    assert sum(check.expected.size for check in checks) <= COMPARISONS


def test_each_entry_fails_when_it_is_off_by_the_detectable_error(checks):
    for check in checks:
        for index in np.ndindex(check.expected.shape):
            for sign in (-1, 1):
                wrong = np.array(check.expected)
                wrong[index] += sign * check.measurement.detectable[index]
                assert not CrossCheck(check.name, check.measurement, wrong).agrees, check.name


@pytest.mark.slow
def test_the_allowances_are_needed_and_suffice_at_small_sizes():
    """With 50 blocks of 2 cells, the systematic errors stand far above the noise."""
    rho = "kink:0.6"
    sample = fluctuations.simulate_limit(parse_rho(rho), 6000, blocks=50, cells=2, workers=1)
    sliding, joint = sample["sliding"], TOP_TWO_FIT + MAX_FIT
    for measured, expected in [
        (sliding.limit()[joint], [MEASURED_ALPHA, 1] * 2),
        (sliding.sigma(), theory.floats("sigma", rho, alpha=MEASURED_ALPHA, estimator="both")),
        (sliding.covariance(joint), theory.floats("joint-covariance", rho, alpha=MEASURED_ALPHA)),
    ]:
        assert measured.agrees(expected)
        assert not replace(measured, allowance=np.zeros(1)).agrees(expected)
