import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from toptwo_sym.model.symbols import rho0, v
from toptwo_sym.symbolic import close_integrals

fractions = st.fractions(0, 3, max_denominator=7).map(sp.Rational)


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
