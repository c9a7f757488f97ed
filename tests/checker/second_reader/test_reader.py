"""The second reader, against values that are known in closed form or by construction."""

import ast
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf

from toptwo_sym.checker import second_reader
from toptwo_sym.checker.second_reader import Divergent, Undefined, Unsettled, interpret
from toptwo_sym.checker.syntax.plain import read_formula
from toptwo_sym.checker.syntax.tree import Definition

SYMBOLS = {"x": Fraction(3, 2), "alpha": Fraction(7, 3), "rho0": Fraction(1)}


class Toy:
    """varpi = rho0² on [0, 1], rho(z) = min(1/3, 1 − z), and `length` counts a word's letters."""

    def __init__(self):
        self.asked = []

    def knows(self, name, called):
        return name in (("rho", "length") if called else ("varpi",))

    def reads(self, name):
        return ["rho0", "family"]

    def is_computed(self, name):
        return name == "varpi"

    def has_kinks(self, name):
        return name == "rho"

    def variables_of(self, name):
        return ()

    def chooses(self, name):
        return "family" if name == "for_family" else None

    def kinks(self, rebound, digits):
        return [Fraction(2, 3)]

    def value(self, name, arguments, rebound, digits):
        self.asked.append((name, digits))
        if name == "length":
            return len(rebound.get("family", arguments[0]))
        if name == "rho":
            return min(mpf(1) / 3, 1 - mp.mpmathify(arguments[0]))
        if not 0 <= (rho0 := rebound.get("rho0", SYMBOLS["rho0"])) <= 1:
            raise Undefined
        return mp.mpmathify(rho0) ** 2


def read(text, digits=20, let=None, quantities=None, hints=()):
    definitions = {
        head.split()[0]: Definition(tuple(head.split()[1:]), read_formula(body))
        for head, body in (let or {}).items()
    }
    tree, quantities = read_formula(text), quantities or Toy()
    return interpret(
        tree, definitions, lambda name, _: SYMBOLS.get(name), quantities, digits, hints
    )


def assert_close(value, truth, digits=20):
    with mp.workdps(digits + 30):
        truth = mp.mpmathify(truth() if callable(truth) else truth)
        assert abs(value - truth) <= abs(truth) * mpf(10) ** -digits


CLOSED = {
    "Max(1, 2) - min(3, x, 4) + abs(-2) + Rational(1, 2) + S(1) + within(5, 1)": 9,
    "(exp(1e-100) - 1)*1e100": 1,
    "(1 + pi*1e-200 - 1)*1e200": mp.pi,
    "1 - erf(12)": lambda: mp.erfc(12),
    "sin(pi) + log(4) - 2*ln(2)": 0,
    "0^0 + 0^x + (-2)^sqrt(9) + 8^(1/3)": -5,
    "Piecewise((1, alpha*(1 + 1/alpha) >= alpha + 1), (0, True))": 1,
    "Piecewise((1/0, x < 3/2), (2, 1 < x <= 3/2), (3, True))": 2,
    "uppergamma(3/2, exp(-10^7))^2": lambda: mp.pi / 4,
    "Gamma(1/2)^2 + beta(2, 3) - 1/12": mp.pi,
    "factorial(5) + binomial(5, 2) + binomial(-2, 3) + binomial(2, 5)": 126,
    "binomial(1, 1/2)": lambda: 4 / mp.pi,
    "loggamma(3) + tan(pi/4) - 4*atan(1)/pi": lambda: mp.log(2),
    "digamma(1) + EulerGamma + trigamma(1) - zeta(2) + polygamma(2, 1)": lambda: -2 * mp.zeta(3),
    "uppergamma(0, x) + Ei(-x) + lowergamma(2, 1) + 2/E + lowergamma(x, 0)": 1,
    "lowergamma(x, 9) + uppergamma(x, 9)": lambda: mp.sqrt(mp.pi) / 2,
    "hyp2f1(1, 1, 2, -5)": lambda: mp.log(6) / 5,
    "hyper([1, 1, 1], [2, 2], -1)": lambda: mp.pi**2 / 12,
    "hyp2f1(-2, 1, 1, 3)": 4,
    "Sum(k^2, (k, 1, 100)) + sum(k, (k, 3, 2))": 338350,
    "subs(Abs(x), x, -2)": 2,
    "diff(x^5, x, 4)": 180,
    "diff(diff(diff(diff(exp(2*x), x), x), x), x)": lambda: 16 * mp.exp(3),
    "subs(diff(t^2, t), t, 0) + subs(diff(Abs(t)^3, t, 2), t, 0)": 0,
    "subs(diff(log(t), t), t, 1e90)": Fraction(1, 10**90),
    "subs(diff(sin(t), t), t, 1e30)": lambda: mp.cos(10**30),
    "subs(diff(log(t), t), t, 1e-90)": 10**90,
    "subs(subs(diff(w*t^3, t, 2), t, pi), w, sqrt(2))/(6*pi)": lambda: mp.sqrt(2),
    "diff(varpi, rho0) + subs(diff(varpi, rho0, 2), rho0, 0) + subs(varpi, varpi, 7)": 11,
    "length(tt_db) + for_family(length(abm), linear)": 11,
    "1 + root(c, c, -1, 1)": 1,
    "root(cos(c), c, 0, 3)": lambda: mp.pi / 2,
    "root((c - sqrt(2))^3, c, 0, 1e6)": lambda: mp.sqrt(2),
    "minimum(c^4 - 2*c^2 + (c + 1)^2/10, c, -2, 4)": -1,
    "minimum(Abs(c - pi) + 1, c, 0, 9) + minimum(c, c, 2, 3)": 3,
    "minimum(x*log(x), x, 0, 1)": lambda: -1 / mp.e,
    "minimum(Piecewise((3 - c, c <= 1/3), (5, True)), c, 0, 1)": Fraction(8, 3),
    "minimum(c/1e6 + 1/c, c, 1e-3, 1e9)": Fraction(1, 500),
    "minimum(1 - exp(-1e12*(c - 0.3)^2)/2, c, 0, 1)": Fraction(1, 2),
}
INTEGRALS = {
    "t, (t, 1, 0)": Fraction(-1, 2),
    "t, (t, -1, 1)": 0,
    "exp(-Abs(t))/2, (t, -oo, oo)": 1,
    "exp(-t - exp(-t)), (t, -oo, oo)": 1,
    "exp(t - exp(t)), (t, 0, oo)": lambda: 1 / mp.e,
    "Abs(sin(t)*cos(t)), (t, 0, 2*pi)": 2,
    "Max(0, 1 - Abs(t - 3)), (t, 1, 5000)": 1,
    "Max(0, 1e-12 - (t - 0.3)^2), (t, 0, 1)": Fraction(4, 3 * 10**18),
    "Piecewise((1, 0.3 < t < 0.3 + 1e-9), (0, True)), (t, 0, 1)": Fraction(1, 10**9),
    "Max(0, 1 - Abs((t + pi/4)/1e-9)), (t, -2, 300)": Fraction(1, 10**9),
    "1 + exp(-1e12*(t - 0.3)^2), (t, 0, 1)": lambda: 1 + mp.sqrt(mp.pi) / 10**6,
    "exp(-(t - 1000)^2), (t, -oo, oo)": lambda: mp.sqrt(mp.pi),
    "1/(1e-10 + t^2 - 6*t + 9), (t, -oo, oo)": lambda: mp.pi * 10**5,
    "t^-0.999, (t, 0, 1)": 1000,
    "t^-1.001, (t, 1, oo)": 1000,
    "(1 - t)^-0.9, (t, 0, 1)": 10,
    "1/sqrt(Abs(t^2 - 2))*t, (t, 1, 2)": lambda: 1 + mp.sqrt(2),
    "sqrt(tan(t)), (t, 0, pi/2)": lambda: mp.pi / mp.sqrt(2),
    "(exp(t) - 1 - t)/t^2 - (exp(t) - 1)/t, (t, 0, 1)": lambda: 2 - mp.e,
    "1e-80*t^100*exp(-t), (t, 0, oo)": lambda: mp.factorial(100) / mpf(10) ** 80,
    "1/t, (t, 1, 1e30)": lambda: 30 * mp.log(10),
    "sin(t)/t, (t, -1, 1)": lambda: 2 * mp.si(1),
    "sin(t)/t, (t, 0, oo)": lambda: mp.pi / 2,
    "Abs(sin(t))*exp(t), (t, -oo, 0)": lambda: mp.coth(mp.pi / 2) / 2,
    "exp(-t)*sin(3*t), (t, 0, oo)": Fraction(3, 10),
    "sin(t), (t, 0, 200)": lambda: 1 - mp.cos(200),
    "rho(t^2)*t, (t, 0, 1)": Fraction(5, 36),
    "diff(sqrt(1 - t), t), (t, 0, 1)": -1,
    "Sum(Abs(t - k), (k, 1, 2)), (t, 0, 3)": 5,
    "uppergamma(x, 1/t)/t^2, (t, 0, oo)": lambda: mp.gamma(2.5),
}


@pytest.mark.parametrize("text", CLOSED)
def test_closed_forms(text):
    assert_close(read(text, 32), CLOSED[text], 32)


@pytest.mark.parametrize("text", INTEGRALS)
def test_integrals(text):
    assert_close(read(f"integrate({text})"), INTEGRALS[text])


@pytest.mark.parametrize(
    "part",
    [
        "log(1 - x)",
        "(-8)^(1/3)",
        "0/(x - 3/2)",
        "gamma(x - 5/2)",
        "zeta(1)",
        "loggamma(-1/2)",
        "hyp2f1(1, 1, 2, 3)",
        "Piecewise((1, x < 1))",
        "diff(Abs(x - 3/2), x)",
        "diff(Abs(x - 3/2), x, 2)",
        "diff(Piecewise((0, x < 3/2), (1, True)), x)",
        "Sum(k, (k, 1, x))",
        "root(c^2 + 1, c, -1, 1)",
        "root((c - 0.3)^2 - 1e-12, c, 0, 1)",
        "root(1/(c - 0.3), c, 0, 1)",
        "root(Piecewise((-1, c < 0.3), (1, True)), c, 0, 1)",
        "integrate(1/t, (t, -1, 1))",
        "binomial(-1, -4)",
        "oo - Sum(1/k, (k, 1, oo))",
        "integrate(sin(t), (t, 0, oo))",
    ],
)
def test_the_smallest_undefined_part_is_named(part):
    with pytest.raises(Undefined) as caught:
        read(f"1 + 0*exp({part})")
    assert caught.value.part == read_formula(part).text


@pytest.mark.parametrize(
    "text",
    [
        "Piecewise((1, log(4) < 2*log(2)), (0, True))",
        "1/sin(pi)",
        "exp(exp(exp(100)))",
    ],
)
def test_what_cannot_be_found_gets_no_value(text):
    with pytest.raises(Unsettled):
        read(text)


def test_binders_reach_into_definitions_but_parameters_are_local():
    let = {"square": "x^2", "g x": "x + square", "h w": "integrate(w, (x, 0, 2))"}
    assert read("subs(square, x, 3)", let=let) == 9
    assert read("g(1)", let=let) == 3.25
    assert_close(read("h(x)", let=let), 3)


def test_a_definition_hides_only_what_follows_it_in_its_own_name_space():
    let = {"before": "exp(0)", "exp w": "exp(w) + 1", "gamma": "3", "pi": "4"}
    assert read("before + exp(0) + gamma(gamma) + pi", let=let) == 9


def test_a_constant_quantity_is_asked_once():
    quantities = Toy()
    assert_close(read("integrate(varpi*t, (t, 0, 2)) + diff(varpi*x, x)", quantities=quantities), 3)
    assert len(quantities.asked) == 1


fractions = st.fractions(-5, 5, max_denominator=1000)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(fractions, st.integers(0, 9), st.integers(1, 6))
def test_a_triangle_has_its_area_however_narrow_and_wherever_it_lies(place, fineness, reach):
    text = f"integrate(Max(0, 1 - 1e{fineness}*Abs(t - ({place}))), (t, -7, 7*1e{reach}))"
    assert_close(read(text), Fraction(1, 10**fineness))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(fractions, st.integers(0, 60))
def test_a_small_term_survives_cancellation(place, fineness):
    text = f"log(exp({place} + 1e-{fineness})) - ({place})"
    assert_close(read(text, 32), Fraction(1, 10**fineness), 32)


def test_it_shares_only_the_tree_with_the_first_reader():
    imported = set()
    for path in Path(second_reader.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported |= {node.module or alias.name for alias in node.names}
    outside = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    assert outside == {"mpmath", "syntax", "errors"}


@pytest.mark.parametrize("arguments", ["-2, exp(-10^7)", "-1/2, exp(-10^7)", "exp(-10^7), 1"])
def test_an_incomplete_gamma_out_of_reach_is_given_up(arguments):
    with pytest.raises(Unsettled):
        read(f"uppergamma({arguments})")


ASYMPTOTIC = {
    "limit(sin(t)/t, t, 0)": 1,
    "limit((1 + x/t)^t, t, oo)": lambda: mp.exp(1.5),
    "limit((exp(t) - 1 - t - t^2/2)/t^3, t, 0)": Fraction(1, 6),
    "limit(Abs(t)/t, t, 0, '-') + limit(atan(1/t), t, 0, '+')": lambda: mp.pi / 2 - 1,
    "limit(t^t, t, 0) + limit(t*log(t), t, 0, '+')": 1,
    "limit((t - pi/2)*tan(t), t, pi/2)": -1,
    "limit(t + sqrt(t^2 - t), t, -oo)": Fraction(1, 2),
    "limit(gamma(t + x)/gamma(t)/t^x, t, oo)": 1,
    "limit(t*sin(1/t), t, 0)": 0,
    "limit(t^3*exp(-t), t, oo)": 0,
    "limit(t/(t + 1e30), t, oo)": 1,
    "limit(1e-100 + 1/t, t, oo)": Fraction(1, 10**100),
    "limit(varpi*(exp(t) - 1)/t, t, 0)": 1,
    "Product(1 + 1/k, (k, 1, 9)) + product(k, (k, 3, 2))": 11,
    "Product(1 - 1/k^2, (k, 2, oo))": Fraction(1, 2),
    "Product(1 - x^2/k^2, (k, 1, oo))": lambda: -2 / (3 * mp.pi),
    "Product(cos(x/2^k), (k, 1, oo))": lambda: mp.sin(1.5) / 1.5,
    "Sum(x^k/factorial(k), (k, 0, oo))": lambda: mp.exp(1.5),
    "Sum((-40)^k/factorial(k), (k, 0, oo))": lambda: mp.exp(-40),
    "Sum(0.99^k, (k, 0, oo))": 100,
    "Sum(k*0.8^k, (k, 0, oo))": 20,
    "Sum(1/(k*(k + 1)), (k, 1, oo))": 1,
    "Sum(k^-x, (k, 1, oo))": lambda: mp.zeta(1.5),
    "Sum(log(k)/k^2, (k, 1, oo))": lambda: -mp.zeta(2, derivative=1),
    "Sum(1/k - log(1 + 1/k), (k, 1, oo))": mp.euler,
    "Sum((-1)^k/(2*k + 1), (k, 0, oo))": lambda: mp.pi / 4,
    "Sum(1/(1 + k^2), (k, -oo, oo))": lambda: mp.pi * mp.coth(mp.pi),
    "Sum(2^k, (k, -oo, 2))": 8,
    "Sum(2^-k + exp(-(k - 300)^2*1000), (k, 0, oo))": 3,
    "Sum(Sum(j*k, (j, 1, k)), (k, 1, 3))": 25,
    "integrate(s*t, (s, 0, t), (t, 0, 1))": Fraction(1, 8),
    "integrate(Min(s, t), (s, 0, 1), (t, 0, 1))": Fraction(1, 3),
}


@pytest.mark.parametrize("text", ASYMPTOTIC)
def test_limits_series_and_double_integrals(text):
    digits = 12 if text.startswith("integrate") else 20
    assert_close(read(text, digits), ASYMPTOTIC[text], digits)


@pytest.mark.parametrize(
    "text",
    [
        "limit(log(log(t))/log(t)^0.01, t, oo)",
        "limit(exp(t^0.001)/t^100, t, oo)",
        "limit(1 - exp(-log(t)^20/t^0.01), t, oo)",
        "limit((log(t)^100/t^0.01)/(1 + log(t)^100/t^0.01), t, oo)",
        "limit(t^0.001/log(t)^100, t, oo)",
        "limit(1 + 1/t + t^0.001/log(t)^900, t, oo)",
        "limit(1/t + 1e-90*log(log(t)), t, oo)",
        "limit(exp(-t/exp(5000)), t, oo)",
        "limit(Min(1, Max(0, log(t) - 1e6)), t, oo)",
        "limit(sin(2*pi*t), t, oo)",
        "limit(1 + 1e-60*sin(1/t), t, 0)",
        "limit(Abs(t)/t, t, 0)",
        "limit(1 + 1e-50*Abs(t)/t, t, 0)",
        "limit(1/t, t, 0)",
        "limit(log(log(t))^20/log(t), t, oo)",
        "Sum(sin(pi*k/64 + 1)/k, (k, 1, oo))",
        "Product(1 - 1/k, (k, 2, oo))",
        "Sum((-1)^k, (k, 0, oo))",
        "Sum((-1)^k*(1 + 1/k), (k, 1, oo))",
        "Sum(k^-0.999, (k, 1, oo))",
        "Sum(1/(k*log(k)), (k, 2, oo))",
        "Sum(2^-k + 1e-80/k, (k, 1, oo))",
        "Sum(2^-k + exp(-(k - 1e6)^2), (k, 1, oo))",
        "Sum(2^-k + 1e5^k/factorial(k)*exp(-1e5), (k, 0, oo))",
        "Sum(exp(k^0.001)/k^100, (k, 1, oo))",
        "Sum(cos(2*pi*k)/k^2, (k, 1, oo))",
        "Sum(1/(k - 1e5)^2, (k, 1, oo))",
        "O(x, (x, 0))",
    ],
)
def test_a_misleading_trend_gets_no_opinion(text):
    with pytest.raises(Unsettled):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "integrate(1/t, (t, 0, 1))",
        "integrate(t^-1.2*exp(-t), (t, 0, oo))",
        "integrate(1/(1 + t), (t, 0, oo))",
        "limit(1/t^2, t, 0)",
        "limit(log(t), t, oo)",
        "Sum(1/k, (k, 1, oo))",
        "Sum(factorial(k)/1000^k, (k, 0, oo))",
        "Product(1 + 1/k, (k, 1, oo))",
    ],
)
def test_infinity_has_a_sign_and_is_no_number(text):
    for formula, direction in ((text, 1), (f"1 - 2*{text}", -1)):
        with pytest.raises(Divergent) as caught:
            read(formula)
        assert caught.value.direction == direction
    with pytest.raises(Undefined):
        read(f"1 + 0*exp({text})")


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(20, 300))
def test_a_tiny_value_has_relative_accuracy_where_that_is_asked(places):
    tree = read_formula(f"log(1 + pi*1e-{places}) - sin(pi)")
    value = interpret(tree, {}, lambda *_: None, Toy(), 15, relative=True)
    assert_close(value, lambda: mp.pi / 10**places, 15)


def test_a_value_that_stays_lost_is_not_zero_where_relative_accuracy_is_asked():
    with pytest.raises(Unsettled):
        interpret(read_formula("1 - erf(1000)"), {}, lambda *_: None, Toy(), 15, relative=True)
