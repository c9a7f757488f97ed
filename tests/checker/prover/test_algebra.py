"""A normal form must have the value of the formula, which mpmath computes on its own."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.prover.algebra import Algebra, Upper, vanishes
from toptwo_sym.checker.prover.hypergeometric.functions import B

x, a = sp.Symbol("x", positive=True), sp.Symbol("a", real=True)
POINT = {x: sp.Rational(37, 100), a: sp.Rational(-59, 100)}


def single(p, s, i, k):
    """The finite part at 0 from the binomial series on (0, 1/2), and quadrature on the rest."""

    def power(q, logs):
        log = -mpmath.log(2)
        if q == 0:
            return log ** (logs + 1) / (logs + 1)
        return (2**-q * log**logs - (logs * power(q, logs - 1) if logs else 0)) / q

    p, s = mpmath.mpf(p), mpmath.mpf(s)
    near, value, slope = 0, 1, 0
    for n in range(90):
        near += (slope if k else value) * power(p + n, i)
        value, slope = -value * (s + n) / (n + 1), -(slope * (s + n) + value) / (n + 1)

    def integrand(z):
        return z ** (p - 1) * mpmath.log(z) ** i * (1 + z) ** -s * (-mpmath.log1p(z)) ** k

    return near + mpmath.quad(integrand, [0.5, 1])


def upper(s, point, n):
    def integrand(t):
        return t ** (s - 1) * mpmath.log(t) ** n * mpmath.exp(-t)

    return mpmath.quad(integrand, [point, 2, 10, 60])


def value(expression):
    expression = expression.xreplace(POINT)
    for kind, function in ((B, single), (Upper, upper)):
        calls = expression.atoms(kind)
        numbers = {it: [int(n) if n.is_Integer else float(n) for n in it.args] for it in calls}
        expression = expression.xreplace({it: sp.Float(function(*numbers[it])) for it in calls})
    return complex(expression.evalf(20))


def assert_keeps_its_value(expression):
    assert value(Algebra().normal(expression)) == pytest.approx(
        value(expression), rel=1e-7, abs=1e-9
    )


shifts, orders = st.integers(-2, 3), st.integers(0, 1)


@settings(max_examples=25)
@given(
    st.sampled_from([(x, 2 * x), (x, x), (0, x), (x, 0), (0, 0)]), shifts, shifts, orders, orders
)
def test_contiguity_keeps_the_value(bases, m, n, i, k):
    assert_keeps_its_value(B(bases[0] + m, bases[1] + n, i, k))


@settings(max_examples=10)
@given(st.sampled_from([a, 0, sp.S.Half]), shifts, st.integers(0, 2))
def test_the_incomplete_recurrence_keeps_the_value(base, shift, order):
    assert_keeps_its_value(Upper(base + shift, x, order))


@settings(max_examples=15)
@given(st.sampled_from([1, -1, 2, -2]), shifts, st.integers(-1, 2))
def test_recurrence_reflection_and_duplication_keep_the_value(factor, shift, order):
    point = factor * a + shift
    call = sp.gamma(point) if order < 0 else sp.polygamma(order, point)
    assert_keeps_its_value(call)


@pytest.mark.parametrize(
    "expression",
    [
        sp.log(a * (a - x)),
        (a**2 - 2 * a * x + x**2) ** x,
        sp.sqrt(a**2 * x - a * x),
        sp.Abs(a * x - x),
    ],
)
def test_powers_and_logarithms_keep_the_value_at_negative_factors(expression):
    assert_keeps_its_value(expression)


def test_contiguous_values_of_2f1_cancel():
    assert vanishes(B(x, 2 * x, 0, 1) - B(x, 2 * x + 1, 0, 1) - B(x + 1, 2 * x + 1, 0, 1))


def test_a_hidden_zero_in_a_denominator_proves_nothing():
    zero = sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1
    assert vanishes(zero)
    assert not vanishes(zero**2 / (sp.gamma(x + 1) - x * sp.gamma(x)))
