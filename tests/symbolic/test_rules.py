import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.model.symbols import v
from toptwo_sym.symbolic.rules import gamma_integral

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
