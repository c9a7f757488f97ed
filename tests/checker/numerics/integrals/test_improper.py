"""Improper integrals, against closed forms."""

import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import E, EulerGamma, cos, exp, gamma, log, oo, pi, sin, sqrt

from toptwo_sym.checker.expressions.nodes import (
    Abs,
    Min,
    Slope,
)
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.integrals.improper import DivergenceError

t, a = sp.Symbol("t", real=True), sp.Symbol("a", real=True)
ONE, HALF, THIRD = sp.S.One, sp.S.Half, sp.Rational(1, 3)
POINT = {a: sp.Rational(7, 5)}
THIN, TINY = ONE / 10**7, ONE / 10**12


def integral(body, low, high):
    return sp.Integral(body, (t, low, high))


def ball(expression, bindings=POINT, bits=80):
    return BallEvaluator(bindings, bits)(sp.S.One * expression)


def assert_encloses(expression, truth, bindings=POINT):
    value, true = ball(expression, bindings), ball(truth, bindings, 300)
    assert value.contains(true)
    assert value.rad() < 1e-15 * abs(true).max(arb(1e-30))


INTEGRALS = {
    "kink": (Abs(t - THIRD), 0, 1, sp.Rational(5, 18)),
    "many kinks": (Abs(sin(t) * cos(t)), 0, 2 * pi, 2),
    "jump": (sp.Piecewise((1, t < a), (t, t >= a)), 0, 2, a + 2 - a**2 / 2),
    "sliver": (sp.Piecewise((1, (t > THIRD) & (t < THIRD + THIN)), (0, True)), 0, 1, THIN),
    "peak": (exp(-(10**8) * (t - THIRD) ** 2), -oo, oo, sqrt(pi) / 10**4),
    "far peak": (exp(-((t - 1000) ** 2)), -oo, oo, sqrt(pi)),
    "reversed": (exp(-t), oo, a, -exp(-a)),
    "inexact singular ends": (1 / sqrt(a**2 - t**2), -a, a, pi),
    "nearly singular end": (1 / sqrt(t), TINY**4, 1, 2 - 2 * TINY**2),
    "singular inside": (log(Abs(t - a)), a - 1, a + E, -1),
    "barely convergent": (t ** (a / 100 - 1) * exp(-t), 0, oo, gamma(a / 100)),
    "slow power": (a / 100 * t ** (-a / 100 - 1) * exp(-(t ** (-a / 100))), 0, oo, 1),
    "logarithmic tail": (1 / (t * log(t) ** 2), 2, oo, 1 / log(2)),
    "double exponential": (t * exp(-t - exp(-t)), -oo, oo, EulerGamma),
    "cancelling poles": ((exp(-t) - exp(-a * t)) / t, 0, oo, log(a)),
    "incomplete gamma": (sp.uppergamma(a, t), 0, oo, gamma(a + 1)),
    "normal tail": (1 - sp.erf(t), 0, oo, 1 / sqrt(pi)),
    "oscillating": (sin(a * t) / t, 0, oo, pi / 2),
    "oscillating about a tail": (sin(t) ** 2 / t**2, 0, oo, pi / 2),
    "kink and pole": (Min(t, 1 / t**2), 0, oo, 3 * HALF),
}


@pytest.mark.parametrize("case", INTEGRALS)
def test_integrals_are_enclosed_tightly(case):
    *arguments, truth = INTEGRALS[case]
    assert_encloses(integral(*arguments), truth)


@pytest.mark.parametrize(
    "arguments",
    [
        (1 / t, 0, 1),
        (t ** sp.Rational(-6, 5) * exp(-t), 0, oo),
        (exp(t), 0, oo),
        (exp(-t) + TINY**3 / t, 1, oo),
        (1 / (t - THIRD), 0, 1),
        (1 / (t - a) ** 2, 0, 3),
        (sp.tan(t), 0, 2),
        (1 / (t * log(t)), 2, oo),
        (t / (1 + t**2), -oo, oo),
        (sin(t) ** 2 / t, 1, oo),
    ],
    ids=str,
)
def test_divergence_is_shown(arguments):
    with pytest.raises(DivergenceError):
        ball(integral(*arguments))


def test_a_pole_that_only_may_lie_inside_shows_no_divergence():
    assert not ball(integral(1 / (t - a) ** 2, 0, 1), {a: arb(0.95, 0.1)}).is_finite()


FRACTIONS = st.fractions(min_value=0.25, max_value=4, max_denominator=9).map(sp.Rational)
# Continuous on [0, ∞], and with these values at its ends.
STEPS = st.builds(
    lambda shape, rate, power: (shape[0](rate * t**power), *shape[1:]),
    st.sampled_from(
        [
            (lambda x: exp(-x), 1, 0),
            (lambda x: exp(-1 / x), 0, 1),
            (lambda x: x / (1 + x), 0, 1),
            (lambda x: x * log(x) / (1 + x**2), 0, 0),
            (lambda x: log(1 + x) / x, 1, 0),
            (lambda x: Min(x, 1), 0, 1),
            (sp.atan, 0, pi / 2),
            (sp.erf, 0, 1),
        ]
    ),
    FRACTIONS,
    FRACTIONS,
)


@pytest.mark.slow
@settings(max_examples=15, deadline=None, derandomize=True)
@given(STEPS, STEPS)
def test_the_integral_of_a_derivative_is_the_difference_of_the_ends(first, second):
    product, at_zero, at_infinity = (f * g for f, g in zip(first, second, strict=True))
    value = ball(integral(Slope.of(product, t, t, 1), 0, oo), bits=64)
    assert value.overlaps(ball(at_infinity - at_zero, bits=200))
    assert value.rad() < 1e-9


@pytest.mark.parametrize(
    ("body", "high", "truth"),
    [
        (t**a * exp(-t), oo, gamma(a + 1)),
        (Abs(t - a), 2, a**2 - 2 * a + 2),
        (1 / sqrt(t), a, 2 * sqrt(a)),
    ],
)
def test_an_integral_holds_for_every_value_of_a_wide_parameter(body, high, truth):
    value = ball(integral(body, 0, high), {a: arb(1.25, 1 / 64)}, 40)
    assert value.rad() < 0.2
    assert all(value.contains(ball(truth, {a: arb(1.25 + k / 64)})) for k in (-1, 0, 1))


def test_a_wave_of_frequency_zero_is_a_constant():
    assert ball(integral(sin(a * t) / t, 0, oo), {a: sp.S.Zero}).is_zero()


@pytest.mark.parametrize(
    ("expression", "truth", "bits"),
    [
        (integral(exp(-(t**2)), 26, oo), sqrt(pi) * sp.erfc(26) / 2, 128),
        (integral(exp(-700 / t) / t**2, 0, 1), exp(-700) / 700, 128),
        (integral(exp(-(t**2) / 2) * cos(20 * t), -oo, oo), sqrt(2 * pi) * exp(-200), 512),
        (sqrt(pi) - integral(exp(-(t**2)), -oo, 26), sqrt(pi) * sp.erfc(26) / 2, 1200),
    ],
)
def test_tiny_values_get_relative_accuracy(expression, truth, bits):
    value = ball(expression, bits=bits)
    assert value.overlaps(ball(truth, bits=bits))
    assert value.rel_accuracy_bits() > 100
