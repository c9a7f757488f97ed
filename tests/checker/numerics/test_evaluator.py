import pytest
import sympy as sp
from flint import arb, ctx
from mpmath import mp

from toptwo_sym import PrecisionError
from toptwo_sym.checker.expressions.parsing import parse
from toptwo_sym.checker.numerics.balls import BallEvaluator, certain_digits, from_mpmath
from toptwo_sym.checker.numerics.multiprecision import MpmathEvaluator

NAMES = {"t": sp.Symbol("t", positive=True)}

KNOWN = [
    ("integrate(sqrt(1 - t)*log(1 - t), (t, 0, 1))", "-4/9"),
    ("integrate((log(1 + t) - t + t**2/2)/t**3, (t, 0, 1))", "1/4"),
    ("integrate(log(t)*exp(-t), (t, 0, oo))", "-EulerGamma"),
    ("integrate(1/(1 + t**2), (t, 1, oo))", "pi/4"),
    ("integrate(exp(-t)/sqrt(t), (t, 0, oo))", "sqrt(pi)"),
    ("root(t**3 - 2, t, 0, 5)", "2**(1/3)"),
    ("root(1/100 - 1 + exp(-exp(-t)), t, 0, 40)", "-log(-log(99/100))"),
    ("minimum(t + 2/t, t, 0.1, 9)", "2*sqrt(2)"),
    ("minimum(t + 2/t, t, 2, 9)", "3"),
    ("subs(diff(hyp2f1(t, 1, 1, -1), t, 2), t, 3)", "log(2)**2/8"),
    ("hyper([1, 1, 1], [2, 2], -1)", "pi**2/12"),
    ("hyper([3, 2, 2], [2, 2], -1)", "1/8"),
    ("polygamma(2, 1/7) - polygamma(2, 8/7)", "-686"),
    ("trigamma(-0.7) - trigamma(0.3)", "100/49"),
    ("(sin(1)**2 + cos(1)**2 - 1)**2", "0"),
]


@pytest.mark.parametrize(("formula", "value"), KNOWN)
def test_both_evaluators_find_known_values(formula, value):
    expression, true = parse(formula, NAMES), BallEvaluator(bits=300)(parse(value, {}))
    ball = BallEvaluator(bits=150)(expression)
    assert ball.overlaps(true)
    assert ball.rad() < 1e-30
    assert abs(from_mpmath(MpmathEvaluator(bits=150)(expression)) - true) < 1e-30


def test_a_divergent_integral_has_no_value():
    with pytest.raises(PrecisionError, match="diverges"):
        BallEvaluator()(parse("integrate(1/t, (t, 0, 1))", NAMES))


def test_digits_in_doubt_are_withheld():
    assert str(certain_digits(arb("1.2346 +/- 0.00001"), 4)) == "1.235"
    assert certain_digits(arb("1.2345 +/- 0.00001"), 4) is None
    assert certain_digits(arb("0 +/- 1e-50"), 4) is None


def test_global_precision_is_left_alone():
    before = mp.prec, ctx.prec
    for evaluator in (BallEvaluator(bits=200), MpmathEvaluator(bits=200)):
        evaluator(parse(KNOWN[0][0], NAMES))
    assert (mp.prec, ctx.prec) == before
