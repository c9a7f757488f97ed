"""The bounds on monomials, against their values and their integrals in closed form."""

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.numerics.integrals import growth
from toptwo_sym.checker.numerics.integrals.growth import ONE, L, Monomial, UnsettledError

ROOT, SQUARE = Monomial(fmpq(1, 2), ()), Monomial(fmpq(2), ())
SCALES = (growth.exponential(1), SQUARE, L, ROOT)  # the fastest first
HALVES = st.integers(-8, 8).map(lambda k: fmpq(k, 2))
MONOMIALS = st.builds(
    lambda power, log_power, rates: Monomial(
        power, tuple((m, e) for m, e in zip(SCALES, rates, strict=True) if e != 0), log_power
    ),
    HALVES,
    st.sampled_from([0, 0, 1, -1]).map(fmpq),
    st.tuples(*[st.just(fmpq(0)) | HALVES] * len(SCALES)),
)


def logarithm(monomial, at):
    powers = monomial.power * at.log() + monomial.log_power * at.log().log()
    return powers + sum(e * logarithm(m, at).exp() for m, e in monomial.scales)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(MONOMIALS, MONOMIALS)
def test_the_order_of_growth_is_that_of_the_values_far_out(a, b):
    gap = logarithm(growth.over(a, b), arb(10**6))
    assert growth.compare(a, b) == (gap > 0) - (gap < 0)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(MONOMIALS.filter(lambda m: growth.compare(m, ONE) < 0), st.sampled_from([3, 5, 40]))
def test_a_range_holds_every_later_value(monomial, start):
    try:
        values = growth.range_beyond(monomial, arb(start))
    except UnsettledError:
        return
    for k in range(40):
        assert values.overlaps(logarithm(monomial, start * arb(1.125) ** k).exp())


@pytest.mark.parametrize(
    ("power", "scale", "truth"),
    [
        (1, L, 10 * arb(-9).exp()),
        (1, SQUARE, arb(-81).exp() / 2),
        (fmpq(-5, 2), ROOT, 2 * arb(3).expint(4) / 27),
    ],
)
def test_an_integral_from_nine_is_enclosed(power, scale, truth):
    value = growth.integral(Monomial(fmpq(power), ((scale, fmpq(-1)),)), arb(9))
    assert value.overlaps(truth)
    assert value.rad() < 1


def test_log_log_is_bounded_through_its_late_peak():
    """log L / L^0.01 rises until L = e¹⁰⁰, where it is 100/e."""
    values = growth.range_beyond(Monomial(fmpq(-1, 100), (), fmpq(1)), arb(3))
    assert 36.78 < values.upper() < 36.8


def test_a_power_times_a_slow_exponential_is_bounded():
    """L³ exp(−√L) is greatest at L = 36."""
    values = growth.range_beyond(Monomial(fmpq(3), ((ROOT, fmpq(-1)),)), arb(3))
    assert 115.6 < values.upper() < 115.7
