"""The Monte Carlo route accepts right formulas and rejects wrong ones."""

from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import digamma, gamma

from toptwo_sym.errors import InputError
from toptwo_sym.estimate import varpi
from toptwo_sym.model import parse_rho
from toptwo_sym.montecarlo.measurement import GROUPS, jackknife
from toptwo_sym.study import MEASURED_ALPHA as ALPHA
from toptwo_sym.study import Measurement, measure, window_probability


def test_s44_needs_its_factor_of_alpha():
    printed = 4 * np.log(2) - 2  # s44 of Lemma E.2, where σ44 = 2 s44
    measured = measure("sigma", blocks="sliding")[3, 3]
    assert measured.agrees(2 * printed / ALPHA**2)
    assert not measured.agrees(2 * printed)


def test_the_printed_mori_bias_of_f1_fails_below_rho0_of_one():
    def printed(rho0):
        w, rest = varpi(rho0), 1 - rho0
        factor = (
            -2 * rest**2 * w * (w + 1) + rest * (w * (12 - w**2 + 5 * w) + 8) + w * (w + 1) ** 2
        )
        plain = 3 * rho0 * w**2 + 2 * rest * (3 + 2 * rho0) * w + 2 * (5 + rho0) * rest + 4 * w + 1
        return gamma(w + 1) / 2 * (digamma(w + 1) * factor + plain) / ALPHA

    assert measure("mori-bias", "iid")[0].agrees(printed(1.0))
    assert not measure("mori-bias", "kink:0.6")[0].agrees(printed(0.6))


def test_a_measurement_is_shared_and_cannot_be_changed():
    first = measure("covariance", "kink:0.6")
    assert measure("covariance", parse_rho("kink:3/5")) is first
    with pytest.raises(ValueError, match="read-only"):
        first.value[0, 0] = 0


@given(st.floats(-5, 5), st.floats(1e-3, 1), st.floats(0, 1))
def test_agreement_ends_at_the_tolerance(value, error, allowance):
    measured = Measurement(np.full(2, value), np.array(error), np.array(allowance))
    assert measured.agrees(value + measured.tolerance * [0.99, -0.99])
    assert not measured.agrees(value + measured.tolerance * [0, 1.01])
    assert not measured.agrees([value, np.nan])
    assert (measured.detectable > measured.tolerance + allowance).all()


def test_the_jackknife_of_a_mean_is_its_standard_error():
    values = np.random.default_rng(0).random(GROUPS)
    _, error = jackknife(lambda use: values[use].mean(), GROUPS)
    assert error == pytest.approx(values.std(ddof=1) / np.sqrt(GROUPS))


@pytest.mark.parametrize("rho", ["iid", "linear:0.5", "kink:0.6"])
def test_windows_follow_the_four_cases_of_lemma_b6(rho):
    zeta, low, high = 0.3, 0.9, 1.4
    v, u = low**-ALPHA, high**-ALPHA
    rho0, rho_eta = parse_rho(rho).values(np.array([0, u / v]))
    maxima = np.exp(-v - zeta * u)
    mixed = maxima * (1 + zeta * rho0 * v + (1 - zeta) * v * rho_eta)
    both = zeta * rho0 * u * v * (zeta * rho0 + (1 - zeta) * rho_eta)
    cases = {
        (low, inf, high, inf): maxima,
        (inf, low, high, inf): mixed,
        (inf, high, low, inf): maxima * (1 + zeta * rho0 * u),
        (high, inf, inf, low): mixed,
        (inf, low, inf, high): maxima * (1 + rho0 * v + zeta * rho0 * u + both),
    }
    for levels, expected in cases.items():
        measured = window_probability(levels, zeta, rho, ALPHA)
        assert measured.agrees(expected)
        assert not measured.agrees(expected + 0.015)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: measure("sigmma"), "did you mean 'sigma'"),
        (lambda: measure("sigma", blocks="slide"), "did you mean 'sliding'"),
        (lambda: measure("covariance", "kink:0.6", estimator="all-block-maxima"), "rho = iid"),
        (lambda: measure("M", "linear:0"), "same variable"),
        (lambda: measure("lambda2", tau_bar=-1), "tau_bar"),
        (lambda: measure("moments").agrees([1, 2]), "shape"),
        (lambda: window_probability((1, inf, 0, inf), 0.5), "positive"),
        (lambda: window_probability((1e-9, inf, 1, inf), 0.5), "fewer draws"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
