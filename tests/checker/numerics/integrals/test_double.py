"""Double integrals, against closed forms."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.parsing import parse
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.checker.numerics.integrals.expansions import DivergenceError


def ball(text, bits=80):
    return BallEvaluator({}, bits)(parse(text, {}))


def double(body, across="0, 1", up="0, 1"):
    return f"integrate(integrate({body}, (y, {up})), (x, {across}))"


CLOSED_FORMS = {  # with the digits needed at 80 bits: 5 where cubature meets a singularity
    double("1/(1 + x*y)"): ("pi^2/12", 15),
    double("Min(x, y) - x*y"): ("1/12", 15),
    double("Min(x, y)/(x*y)"): ("2", 5),
    double("Max(x + y - 1, 0)"): ("1/6", 15),
    double("Min(x, y, 1/3)"): ("19/81", 15),
    double("1/sqrt(Abs(x - y))"): ("8/3", 15),
    double("Piecewise((1, y < x^2), (0, True))"): ("1/3", 15),
    double("exp(y^2)", up="x, 1"): ("(exp(1) - 1)/2", 15),
    double("1", "-1, 2", "0, x"): ("3/2", 15),
    double("x*y", "1, 0"): ("-1/4", 15),
    double("1", "-1, 1", "-sqrt(1 - x^2), sqrt(1 - x^2)"): ("pi", 15),
    double("exp(-x^2 - y^2)", "-oo, oo", "-oo, oo"): ("pi", 15),
    double("exp(-Max(x, y))", "0, oo", "0, oo"): ("2", 15),
    double("log(x)*exp(-y)", "0, oo", "x, oo"): ("-EulerGamma", 15),
    double("exp(-x - y)*Min(x, y)", "0, oo", "0, oo"): ("1/2", 5),
    double("1/sqrt(x + y)"): ("8*(sqrt(2) - 1)/3", 5),
    double("1/(x + y)"): ("2*log(2)", 5),
    double("log(Abs(x - y))"): ("-3/2", 5),
    double("1/(1 - x*y)"): ("pi^2/6", 5),
    double("1/(1 + x + y)^3", "0, oo", "0, oo"): ("1/2", 5),
    double("exp(-x^2 - x*y - y^2)", "0, oo", "0, oo"): ("pi/(3*sqrt(3))", 5),
    double("exp(-x*(1 + y^2))", "0, oo", "0, 1"): ("pi/4", 5),
}


@pytest.mark.parametrize("text", CLOSED_FORMS)
def test_closed_forms_are_enclosed(text):
    truth, digits = CLOSED_FORMS[text]
    value, true = ball(text), ball(truth, 300)
    assert value.overlaps(true)
    assert value.rad() < abs(true) / 10**digits


@pytest.mark.parametrize(
    "text",
    [
        double("1/(x^2 + y^2)"),
        double("1/Abs(x - y)"),
        double("1/(x - y)^2"),
        double("1/(1 + x + y)^2", "0, oo", "0, oo"),
        double("exp(-x*y)", "0, oo", "0, oo"),
        double("sqrt(x - y)"),
        double("sqrt(x - 1)*sqrt(y - 1)"),
        double("x/y - x/y^2"),
    ],
)
def test_what_diverges_or_is_undefined_has_no_value(text):
    try:
        value = ball(text, 64)
    except DivergenceError:
        return
    assert not value.is_finite()


def test_the_order_of_integration_is_kept_where_it_matters():
    value = ball(double("(x^2 - y^2)/(x^2 + y^2)^2"), 64)
    assert not value.is_finite() or value.overlaps(ball("pi/4"))


@settings(max_examples=8, deadline=None, derandomize=True)
@given(*[st.fractions(0.25, 2, max_denominator=7).map(sp.Rational)] * 2)
def test_the_two_sides_of_a_kink_add_up(slope, offset):
    first, second = f"({slope})*x + y", f"({offset}) - y"
    extremes = [ball(double(f"exp({name}({first}, {second}))")) for name in ("Min", "Max")]
    truth = ball(f"(exp({slope}) - 1)/({slope})*(exp(1) - 1) + exp({offset})*(1 - exp(-1))")
    assert abs(sum(extremes) - truth) < 1e-13
