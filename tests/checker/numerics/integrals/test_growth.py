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
    lambda power, rates: Monomial(
        power, tuple((m, e) for m, e in zip(SCALES, rates, strict=True) if e != 0)
    ),
    HALVES,
    st.tuples(*[st.just(fmpq(0)) | HALVES] * len(SCALES)),
)


def logarithm(monomial, at):
    return monomial.power * at.log() + sum(e * logarithm(m, at).exp() for m, e in monomial.scales)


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
