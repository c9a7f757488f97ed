"""A bound on a complex ball holds Arb's value at its points, and is not finite across a cut."""

import pytest
import sympy as sp
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.nodes import Hypergeometric
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.integrals.complex_bounds import AnalyticEvaluator

z, a = sp.Symbol("z"), sp.Rational(5, 4)
FUNCTIONS = {
    sp.gamma(z): acb.gamma,
    sp.polygamma(2, z): lambda w: w.polygamma(2),
    sp.expint(a, z): lambda w: w.expint(1.25),
    sp.uppergamma(a, z): lambda w: w.gamma_upper(1.25),
    sp.lowergamma(a, z): lambda w: w.gamma_lower(1.25),
    Hypergeometric(a, -a, 3, -z): lambda w: (-w).hypgeom_2f1(1.25, -1.25, 3),
    z**-4: lambda w: w**-4,
}


def bound(formula, ball):
    return AnalyticEvaluator.around(BallEvaluator(bits=53), z, ball).value(formula)


@pytest.mark.parametrize("formula", FUNCTIONS, ids=str)
@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(5, 40), st.integers(-16, 16), st.sampled_from([1 / 2, 1 / 16, 1 / 64]))
def test_the_values_lie_within_the_bound(formula, across, up, radius):
    values = bound(formula, acb(arb(across / 8, radius), arb(up / 8, radius)))
    assert values.is_finite() or isinstance(formula, Hypergeometric)
    for corner in (0, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j):
        assert values.overlaps(FUNCTIONS[formula](acb(complex(across, up) / 8 + corner * radius)))


@pytest.mark.parametrize("formula", [sp.log(z), z**a, sp.loggamma(z), sp.expint(a, z)], ids=str)
def test_there_is_no_bound_across_a_cut(formula):
    assert not bound(formula, acb(-1.5, arb(0, 0.01))).is_finite()
