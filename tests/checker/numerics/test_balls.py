"""A ball contains the true value, and is finite only where the formula is defined."""

import pytest
import sympy as sp
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import exp, gamma, log, oo, pi, sin, sqrt

from toptwo_sym import PrecisionError
from toptwo_sym.checker.expressions.nodes import (
    Abs,
    Hypergeometric,
    Max,
    Min,
    Minimum,
    Root,
    Slope,
    Total,
)
from toptwo_sym.checker.numerics.arrays import ArrayEvaluator
from toptwo_sym.checker.numerics.balls import BallEvaluator, from_mpmath
from toptwo_sym.checker.numerics.multiprecision import MpmathEvaluator
from toptwo_sym.checker.prover.hypergeometric.functions import B
from toptwo_sym.symbolic.special import F

t, a = sp.Symbol("t", real=True), sp.Symbol("a", real=True)
ONE, HALF, THIRD = sp.S.One, sp.S.Half, sp.Rational(1, 3)
POINT = {a: sp.Rational(7, 5)}


def integral(body, low, high):
    return sp.Integral(body, (t, low, high))


def slope(body, order=1):
    return Slope.of(body, a, a, order)


def ball(expression, bindings=POINT, bits=80):
    return BallEvaluator(bindings, bits)(sp.S.One * expression)


def assert_encloses(expression, truth, bindings=POINT):
    value, true = ball(expression, bindings), ball(truth, bindings, 300)
    assert value.contains(true)
    assert value.rad() < 1e-15 * abs(true).max(arb(1e-30))


@pytest.mark.parametrize(
    "expression",
    [
        integral(sin(t), 0, oo),
        integral(log(t - HALF), 0, 1),
        integral(exp(exp(exp(t))), 0, 10),
        Min(1, integral(1 / t, 0, 1)),
        1 / integral(1 / t, 0, 1),
        slope(Abs(5 * a - 7)),
        slope(sp.Piecewise((0, 5 * a < 7), (1, True))),
        # Leibniz's rule is wrong for each of these three.
        slope(integral(sp.Piecewise((1, t < a), (0, True)), 0, 2)),
        slope(integral(sp.atan(1 / (t - a)), 0, 3)),
        slope(integral(sin((5 * a - 7) * t) / t, 0, oo)),
        a + t,
        sin(log(1 - a)),
        sp.atan(1 / (5 * a - 7)),
        sp.uppergamma(a, -a),
        sp.lowergamma(-a, a),
        sp.loggamma(-a),
        Hypergeometric(a, 1, 3, a),
        B(a, 23 * a, 0, 0),
        B(-a, a, 0, 0),
    ],
    ids=str,
)
def test_what_is_undefined_or_unknown_is_not_finite(expression):
    assert not ball(expression).is_finite()


@pytest.mark.parametrize("exponent", [7 * a, 22 * a], ids=str)
def test_the_series_holds_up_to_its_largest_exponent(exponent):
    truth = Hypergeometric(exponent, a, a + 1, -1) / a
    assert ball(B(a, exponent, 0, 0), bits=30).contains(ball(truth, bits=300))
    assert_encloses(B(a, exponent, 0, 0), truth)


TIE = sp.Ge(a * (1 + 1 / a), a + 1, evaluate=False)


@pytest.mark.parametrize(
    ("expression", "truth"),
    [
        (Max(1, 2) * Max(a, 1) * Min(a, 1), 2 * a),
        (sp.Piecewise((1, TIE), (2, True), evaluate=False), 1),
        (1 + sqrt(7 - 5 * a), 1),
        ((-a) ** (5 * a), -(a**7)),
        (sp.polygamma(1, -a) - sp.polygamma(1, 2 - a), 1 / a**2 + 1 / (1 - a) ** 2),
        (Hypergeometric(a, a + 1, a + 1, -5), 6**-a),
        (Hypergeometric(1, 1, 1, 2, 2, -1), pi**2 / 12),
        (Hypergeometric(9 * a, a, 3, a, 3, -1), 2 ** (-9 * a)),
        (Total.of(a * t, t, 1, 5 * a), 28 * a),
        (slope(Total.of(a**t, t, 1, 3)), 1 + 2 * a + 3 * a**2),
        (slope(a * Abs(a - 2), 2), -2),
        (slope(Root.of(t**3 - a, t, 0, 5), 2), (a**THIRD).diff(a, 2)),
        (slope(Minimum.of(t + a / t, t, HALF, 9)), 1 / sqrt(a)),
        (slope(Hypergeometric(a, 1, 1, -1), 2), log(2) ** 2 / 2**a),
        (slope(sp.lowergamma(a, a) + sp.uppergamma(a, a)), gamma(a).diff(a)),
        (slope(integral(t**a * exp(-t), 0, oo), 2), gamma(a + 1).diff(a, 2)),
        (slope(integral(1 / sqrt(a - t), 0, a)), 1 / sqrt(a)),
        (slope(integral(Min(t, a), 0, 3)), 3 - a),
        (slope(a * F(a, 0, 2, 0)), 1 / (1 + a) ** 2),
    ],
    ids=lambda it: str(it)[:40],
)
def test_values_and_derivatives(expression, truth):
    assert_encloses(expression, truth)


def test_an_unknown_condition_gives_every_possible_branch():
    wide = {a: arb(1, 0.5)}
    value = ball(sp.Piecewise((1, a < 1), (5, (a >= 1) & (a < 2)), (100, a >= 2)), wide)
    assert value.contains(arb(3, 1.99))
    assert value < 6
    assert not ball(sp.Piecewise((1, a < 1), (5, a > 1)), wide).is_finite()
    assert [BallEvaluator(wide).holds(a < it) for it in (0, 1, 2)] == [False, None, True]


@pytest.mark.parametrize(
    "function",
    [sp.tan, sp.cot, sp.loggamma, sp.factorial, sp.erfc, sp.Ei, Abs]
    + [lambda x, f=f: f(x + 2, x) for f in (sp.binomial, sp.beta, sp.uppergamma, sp.lowergamma)]
    + [lambda x: sp.expint(2, x), lambda x: Total.of(x**t, t, 0, 4)],
)
def test_the_three_evaluators_agree(function):
    value = ball(function(a))
    assert abs(from_mpmath(MpmathEvaluator(POINT)(function(a))) - value) < 1e-20
    assert ArrayEvaluator(POINT)(function(a)) == pytest.approx(float(value))


def test_an_unknown_function_is_refused():
    with pytest.raises(PrecisionError, match="besselj"):
        ball(sp.besselj(1, a))


FRACTIONS = st.fractions(min_value=0.25, max_value=4, max_denominator=9).map(sp.Rational)
UNARY = [exp, log, sqrt, sin, sp.tan, sp.atan, Abs, gamma, sp.loggamma, sp.erfc, sp.Ei, sp.zeta]
UNARY += [lambda x: x**2, lambda x: x**-3, lambda x: sp.polygamma(1, x), lambda x: sp.expint(1, x)]
BINARY = [sp.Add, sp.Mul, sp.Pow, Min, Max, sp.uppergamma, sp.lowergamma, sp.binomial]
BINARY += [lambda x, y: sp.Piecewise((x, t < a), (y, True))]
FORMULAS = st.recursive(
    st.builds(lambda name, shift: name - shift + 1, st.sampled_from([t, a]), FRACTIONS),
    lambda inner: (
        st.builds(lambda f, x: f(x), st.sampled_from(UNARY), inner)
        | st.builds(lambda f, x, y: f(x, y), st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=3,
)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(FORMULAS, st.integers(0, 40), st.integers(0, 40), st.sampled_from([1, 1 / 8, 1 / 512]))
def test_a_wide_ball_holds_the_value_at_each_of_its_points(formula, first, second, radius):
    wide = ball(formula, {t: arb(first / 8, radius), a: arb(second / 8, radius)})
    for i, j in [(-1, -1), (-1, 1), (0, 0), (1, -1), (1, 1)] if wide.is_finite() else []:
        point = {t: arb(fmpq(first, 8)) + i * radius, a: arb(fmpq(second, 8)) + j * radius}
        value = ball(formula, point, 200)
        assert value.is_finite()
        assert wide.overlaps(value)
