"""Infinite sums and products, against closed forms."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.parsing import parse
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.integrals.expansions import DivergenceError

x = sp.Symbol("x", real=True)


def ball(text, at="7/10", bits=128):
    return BallEvaluator({x: sp.Rational(at)}, bits)(parse(text, {"x": x}))


def assert_encloses(text, truth, at="7/10", digits=30):
    value, true = ball(text, at), ball(truth, at, 400)
    assert value.overlaps(true)
    assert value.rad() < abs(true) / 10**digits


def series(term, low=1):
    return f"Sum({term}, (k, {low}, oo))"


def product(factor, low=1):
    return f"Product({factor}, (k, {low}, oo))"


CLOSED_FORMS = {
    series("x^k", 0): "1/(1 - x)",
    series("(-x)^k/k"): "-log(1 + x)",
    series("k^2*(999/1000)^k"): "999*1999*1000",
    series("x^k/factorial(k)", 0): "exp(x)",
    series("(-1)^k*x^(2*k + 1)/factorial(2*k + 1)", 0): "sin(x)",
    series("200^k/factorial(k)", 0): "exp(200)",
    series("(-k)^(k - 1)*(exp(1/10)/10)^k/factorial(k)"): "1/10",
    series("k^(-1 - x/100)"): "zeta(1 + x/100)",
    series("(-1)^k*log(k)/k"): "EulerGamma*log(2) - log(2)^2/2",
    series("1/k - log(1 + 1/k)"): "EulerGamma",
    series("1/(k + x)^2", -3): "trigamma(x - 3)",
    series("1/(k*(k + 1))", 10**6): "10^(-6)",
    series("(-1)^k/(2*k + 1)", 0): "pi/4",
    series("(1 + (-1)^k)/k^2"): "pi^2/12",
    series("(-1)^k/(k + (-1)^k)", 2): "log(2) - 1",
    series("harmonic(k)/k^2"): "2*zeta(3)",
    series("harmonic(k)^2/k^2"): "17*pi^4/360",
    series("trigamma(k)/k"): "2*zeta(3)",
    series("binomial(2*k, k)/(4^k*(2*k + 1))", 0): "pi/2",
    series("gamma(k + x)/(gamma(k + 3))", 0): "gamma(x)/(2 - x)",
    series("binomial(x, k)", 0): "2^x",
    series("rf(x, k)*rf(1/2, k)/(rf(3, k)*factorial(k))", 0): "hyp2f1(x, 1/2, 3, 1)",
    series("rf(-3, k)*x^k/factorial(k)", 0): "(1 - x)^3",
    series("zeta(k) - 1", 2): "1",
    series("(-x)^k*zeta(k)/k", 2): "loggamma(1 + x) + EulerGamma*x",
    series("sin(k*x)/k"): "(pi - x)/2",
    series("(-1)^k*cos(k*x)/k^2"): "x^2/4 - pi^2/12",
    series("sin(k)^2/k^2"): "(pi - 1)/2",
    series("exp(-pi*k^2)", "-oo"): "pi^(1/4)/gamma(3/4)",
    series("1/(k + x)^2", "-oo"): "pi^2/sin(pi*x)^2",
    series("Piecewise((1, k < 200), (2^(-k), True))"): "199 + 2^(-199)",
    series("exp(-700)/k^2"): "exp(-700)*pi^2/6",
    product("4*k^2/(4*k^2 - 1)"): "pi/2",
    product("1 - 9*x^2/k^2"): "sin(3*pi*x)/(3*pi*x)",
    product("(1 + x/k)*exp(-x/k)"): "exp(-EulerGamma*x)/gamma(1 + x)",
    product("(1 + 1/k)^x/(1 + x/k)"): "gamma(1 + x)",
    product("cos(x/2^k)"): "sin(x)/x",
    product("1 + (-1)^(k + 1)/(2*k - 1)"): "sqrt(2)",
}


@pytest.mark.parametrize("text", CLOSED_FORMS)
def test_closed_forms_are_enclosed_tightly(text):
    assert_encloses(text, CLOSED_FORMS[text])


@pytest.mark.parametrize(
    ("text", "at", "truth"),
    [
        (series("x^k/factorial(k)", 0), 0, 1),
        (series("binomial(x, k)", 0), 3, 8),
        (series("sin(k*x)/k"), 0, 0),
        (series("sin(2*pi*k*x)/k"), 1, 0),
        (product("1 - x^2/k^2"), 2, 0),
    ],
)
def test_special_values_of_a_parameter(text, at, truth):
    assert abs(ball(text, at) - truth) < 1e-30


@pytest.mark.parametrize(
    "text",
    [
        series("1/k"),
        series("1/(k*log(k))", 2),
        series("1/(k*log(k)*log(log(k)))", 3),
        series("k^(-x)"),
        series("(-1)^k"),
        series("(-1)^k*k/(k + 1)"),
        series("cos(k*x)"),
        series("(-1)^k*factorial(k)/1000^k"),
        series("(1001/1000)^k/k^9"),
        series("1/2^k + 10^(-60)/k"),
        series("(-1)^k/(sqrt(k) + (-1)^k)", 2),
        series("sin(k)^2/k"),
        series("k/(1 + k^2)", "-oo"),
        product("1 + 1/k"),
    ],
)
def test_divergence_is_shown(text):
    with pytest.raises(DivergenceError):
        ball(text)


@pytest.mark.parametrize(
    "text",
    [
        series("2^(-k)/(k - 5000)"),
        series("2^(-k)*sqrt(10^9 - k)"),
        series("(-1)^(k/2)/k^2"),
        product("1 - 1/k", 2),
    ],
)
def test_no_value_where_a_far_term_is_undefined_or_conventions_differ(text):
    assert not ball(text).is_finite()


def test_a_late_bump_is_not_missed():
    assert not ball(series("2^(-k) + exp(-(k - 10^6)^2)")) < 2


def test_more_precision_overcomes_cancellation():
    value = ball(series("(-200)^k/factorial(k)", 0), bits=1024)
    assert value.overlaps(ball("exp(-200)", bits=1024))
    assert value.rel_accuracy_bits() > 300


VANISHING = [
    "1/(K + x)^x",
    "(-1)^K/(K + x)",
    "log(K + x)/K",
    "x^K*K/(1 + x)^K",
    "cos(K*x + 1)/sqrt(K)",
    "atan(x/K)",
]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.sampled_from(VANISHING), st.fractions(0.25, 3, max_denominator=9), st.integers(1, 50))
def test_a_telescoping_series_is_its_first_term(form, at, low):
    term = f"{form.replace('K', 'k')} - {form.replace('K', '(k + 1)')}"
    assert_encloses(series(term, low), form.replace("K", f"({low})"), at, digits=20)
