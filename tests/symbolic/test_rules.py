import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.checker.numerics.balls import BallEvaluator, from_mpmath
from toptwo_sym.checker.prover.hypergeometric.functions import B, D
from toptwo_sym.model.likelihood import MomentFunction
from toptwo_sym.model.symbols import alpha, rho0, v
from toptwo_sym.symbolic import close_integrals, moment, reduce_constants
from toptwo_sym.symbolic.rules import gamma_integral
from toptwo_sym.symbolic.special import F

balls = BallEvaluator(bits=150)
fractions = st.fractions(0, 3, max_denominator=7).map(sp.Rational)


@given(fractions, st.integers(0, 2), st.integers(1, 3))
def test_gamma_rule_against_quadrature(power, logs, rate):
    integrand = v**power * sp.log(v) ** logs * (sp.exp(-rate * v) - sp.exp(-4 * v)) / v
    assert balls(gamma_integral(integrand, v)).overlaps(
        balls(sp.Integral(integrand, (v, 0, sp.oo)))
    )


def test_gamma_rule_refuses_a_divergent_integral():
    with pytest.raises(ValueError, match="diverges"):
        gamma_integral(sp.exp(-v) / v, v)


@given(
    st.integers(0, 3), st.integers(0, 2), st.integers(0, 4), st.integers(0, 1), st.integers(0, 2)
)
def test_constants_equal_the_series(p, m, s, i, k):
    for call in (B(p, s, i * (p > 0), k), D(p, m, s, i * (p > 0), k)):
        constants = reduce_constants(call)
        assert not constants.has(B, D)
        assert abs(balls(constants) - balls(call)) < 1e-30


@given(fractions.filter(bool), st.integers(0, 2), fractions)
def test_special_functions_are_the_hypergeometric_ones(p, m, s):
    with mpmath.workdps(40):
        a, b, half = mpmath.mpf(p.p) / p.q, mpmath.mpf(s.p) / s.q, mpmath.mpf(0.5)
        expected = {
            B(p, s, 0, 0): mpmath.hyp2f1(b, a, a + 1, -1) / a,
            B(p, s, 0, 1): mpmath.diff(lambda t: mpmath.hyp2f1(t, a, a + 1, -1) / a, b),
            F(sp.S.Half, m, s, 0): mpmath.hyp2f1(b, m + 1, m + 2, -half) / (m + 1),
        }
    for call, value in expected.items():
        assert abs(balls(call) - from_mpmath(value)) < 1e-30


def test_a_high_log_moment_of_the_second_largest():
    point = BallEvaluator({alpha: sp.Rational(3, 2), rho0: sp.Rational(1, 3)}, 150)
    density = sp.exp(-v) * (1 - rho0 + rho0 * v)
    direct = sp.Integral(
        density * v ** sp.Rational(-1, 4) * (-sp.log(v) / alpha) ** 5, (v, 0, sp.oo)
    )
    assert abs(point(moment(MomentFunction(2, sp.Rational(-1, 4), 5))) - point(direct)) < 1e-25


real, positive = sp.Symbol("a", real=True), sp.Symbol("b", positive=True)


@pytest.mark.parametrize(
    ("integrand", "low", "high"),
    [
        (v**real, 1, 2),
        (v ** (positive - 2), 1, 2),
        (v ** (rho0 - 1), 0, 1),
        (v**-2, 1, 0),
        (v**-2, 1, -1),
        (v**-2, real, 1),
        (v**-2, 1 - rho0, 1),
        (1 / v, 0, 1),
        (v, sp.oo, 0),
    ],
)
def test_an_integral_that_may_diverge_or_change_its_form_stays_open(integrand, low, high):
    integral = sp.Integral(integrand, (v, low, high))
    assert close_integrals(integral) == integral


@given(fractions, st.integers(0, 2), fractions, fractions)
def test_closed_integrals_against_quadrature(power, logs, low, high):
    closed = close_integrals(sp.Integral(v**power * sp.log(v) ** logs, (v, low, high)))
    expected = mpmath.quad(
        lambda t: t ** float(power) * mpmath.log(t) ** logs if t else 0, [low, high]
    )
    assert not closed.has(sp.Integral)
    assert float(closed) == pytest.approx(float(expected), abs=1e-9)
