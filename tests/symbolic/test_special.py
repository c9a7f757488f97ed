import mpmath
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.checker.numerics.balls import BallEvaluator, from_mpmath
from toptwo_sym.checker.prover.hypergeometric.functions import B
from toptwo_sym.symbolic.special import F

balls = BallEvaluator(bits=150)
fractions = st.fractions(0, 3, max_denominator=7).map(sp.Rational)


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
