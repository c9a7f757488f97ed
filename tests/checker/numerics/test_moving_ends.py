"""Integrals and sums whose ends move: against mpmath at a place, and in claims from textbooks."""

import mpmath
import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.expressions.nodes import InfiniteSum, Total
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.checker.numerics.balls import BallEvaluator, from_mpmath
from toptwo_sym.checker.numerics.integrals.growth import ball_of, formula_of
from toptwo_sym.checker.numerics.moving_ends import MovingEnds, formula_of_monomial
from toptwo_sym.verify import Claim

x, t = sp.symbols("x t", positive=True)
NORMAL = "exp(-t^2/2)"
STUDENT = "(1 + t^2/nu)^(-(nu + 1)/2)"
GAMMA = "t^(a - 1)*exp(-b*t)"


def span(low, high):
    return {"from": low, "to": high}


def tail(body, start="x"):
    return f"integrate({body}, (t, {start}, oo))"


def verdict(subject, printed, where=None):
    claim = Claim("test", printed, subject, "identity", where=where or {})
    return judge(claim, monte_carlo=False)


def expanded_at(node, place, order):
    """The expansion that is to hold from just before the place on, at that place."""
    evaluator, outward = BallEvaluator({x: place}), bool(place > 1)
    scale = sp.log(x) if outward else -sp.log(x)
    with evaluator.precision():
        expand = MovingEnds(evaluator, x, outward, (evaluator.value(scale) - 0.01).lower(), order)
        return sum(
            (
                ball_of(coefficient) * evaluator.value(formula_of_monomial(m, scale, formula_of))
                for m, coefficient in expand(node)
            ),
            arb(0),
        )


def holds(enclosure, value, accuracy):
    true = from_mpmath(value)
    return enclosure.overlaps(true * arb(1, 1e-18)) and enclosure.rad() < accuracy * abs(true)


halves = st.integers(-5, 5).map(lambda count: sp.Rational(count, 2))


@settings(max_examples=30, derandomize=True, deadline=None)
@given(halves, halves, st.integers(0, 2), st.integers(2, 5), st.booleans(), st.booleans())
def test_the_expansion_of_an_integral_holds_it(power, log_power, shift, order, outward, is_tail):
    """In u = |log t|, the integrand is exp(power·u) u^log_power (1 + shift·exp(−u))^(1/3)."""
    large = t if outward else 1 / t
    body = large**power * sp.log(large) ** log_power * sp.cbrt(1 + shift / large) / t
    is_tail = is_tail and power < 0
    if power == 0 and log_power < 0 and log_power.is_Integer:
        log_power, body = log_power + sp.S.Half, body * sp.sqrt(sp.log(large))
    fixed = (sp.oo if outward else 0) if is_tail else (3 if outward else sp.Rational(1, 3))
    place = sp.Integer(2) ** (60 if outward else -60)
    with mpmath.workdps(30):
        p, q, end = mpmath.mpf(power), mpmath.mpf(log_power), 60 * mpmath.log(2)
        cuts = [end + 2**k - 1 for k in range(9)][::-1]
        cuts = cuts if is_tail else mpmath.linspace(mpmath.log(3), end, 12)
        unit = mpmath.exp(p * end) if is_tail else 1  # mpmath's tolerance is absolute
        value = unit * mpmath.quad(
            lambda u: mpmath.exp(p * u) * u**q * mpmath.cbrt(1 + shift * mpmath.exp(-u)) / unit,
            cuts,
        )
        value = value if outward else -value
    assert holds(expanded_at(sp.Integral(body, (t, fixed, x)), place, order), value, 0.5)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(halves, st.integers(0, 1), st.integers(0, 2), st.integers(3, 6), st.integers(1, 40))
def test_the_expansion_of_a_sum_holds_it(power, log_power, shift, order, first):
    term = sp.Lambda(t, (t + shift) ** power * sp.log(t) ** log_power)
    with mpmath.workdps(30):
        p = mpmath.mpf(power)
        value = mpmath.fsum(
            (k + shift) ** p * mpmath.log(k) ** log_power for k in range(first, 601)
        )
    assert holds(
        expanded_at(Total(term, sp.Integer(first), x), sp.Integer(600), order), value, 0.05
    )


@pytest.mark.parametrize("order", [1, 2, 5])
def test_the_expansion_of_the_tail_of_a_series_holds_it(order):
    node = InfiniteSum(sp.Lambda(t, t ** sp.Rational(-5, 2)), x, sp.oo)
    with mpmath.workdps(30):
        value = mpmath.zeta(2.5, 100)
    assert holds(expanded_at(node, sp.Integer(100), order), value, 8.0**-order)


def test_karamatas_theorem():
    subject = "limit(integrate(s^(-a)*log(s), (s, x, oo))/(x^(1 - a)*log(x)), x, oo)"
    assert verdict(subject, "1/(a - 1)", {"a": span(1.5, 5)}).holds
    assert verdict(subject, "1/a", {"a": span(1.5, 5)}).verdict == "refuted"


def test_eulers_constant():
    subject = "limit(Sum(1/k, (k, 1, n)) - log(n), n, oo)"
    assert verdict(subject, "EulerGamma").holds
    assert verdict(subject, "0").verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("subject", "right", "wrong", "where"),
    [
        (
            "limit(integrate(t^a*log(t)^b, (t, 2, x))/(x^(1 + a)*log(x)^b), x, oo)",
            "1/(a + 1)",
            "b/(a + 1)",
            {"a": 0.5, "b": -1.5},
        ),
        (
            "integrate(1/log(t), (t, 2, x))",
            "x/log(x) + x/log(x)^2 + O(x/log(x)^3, (x, oo))",
            "x/log(x) + O(x/log(x)^3, (x, oo))",
            {},
        ),
        ("limit(integrate(1/(t*log(t)), (t, 2, x)) - log(log(x)), x, oo)", "-log(log(2))", "0", {}),
        ("limit(integrate(1/sqrt(1 + t^2), (t, 0, x)) - log(x), x, oo)", "log(2)", "0", {}),
        (tail(STUDENT), "O(x^(-nu), (x, oo))", "o(x^(-nu), (x, oo))", {"nu": 2.5}),
        (f"limit(x*{tail(f'(t - x)*{NORMAL}')}/{tail(NORMAL)}, x, oo)", "1", "2", {}),
        (
            f"{tail(f't*{NORMAL}')}/{tail(NORMAL)}",
            "x + 1/x - 2/x^3 + O(x^-5, (x, oo))",
            "x + 1/x - 1/x^3 + O(x^-5, (x, oo))",
            {},
        ),
        (f"limit({tail(NORMAL, 'x + 2/x')}/{tail(NORMAL)}, x, oo)", "exp(-2)", "exp(-1)", {}),
        (
            f"limit({tail(f'(t - x)*{GAMMA}')}/{tail(GAMMA)}, x, oo)",
            "1/b",
            "a/b",
            {"a": 2.5, "b": 3},
        ),
        (f"limit({tail('1 - exp(-t^(-a))')}*x^(a - 1), x, oo)", "1/(a - 1)", "1/a", {"a": 2.5}),
        (
            "limit(integrate(t^(a - 1)*(1 - t)^(b - 1), (t, 1 - x, 1))/x^b, x, 0, '+')",
            "1/b",
            "1/a",
            {"a": 1.5, "b": 0.5},
        ),
        ("limit(Sum(1/k, (k, 1, floor(x))) - log(x), x, oo)", "EulerGamma", "1", {}),
        ("limit(Sum(1/k, (k, 20, n)) - log(n), n, oo)", "EulerGamma - harmonic(19)", "0", {}),
        ("limit(Sum(1/k - 1/k^2, (k, 1, n)) - log(n), n, oo)", "EulerGamma - pi^2/6", "0", {}),
        (
            "Sum(1/(2*k - 1), (k, 1, n))",
            "log(4*n)/2 + EulerGamma/2 + O(1/n, (n, oo))",
            "log(2*n)/2 + EulerGamma/2 + O(1/n, (n, oo))",
            {},
        ),
        ("limit(Sum(1/k, (k, n + 1, 2*n)), n, oo)", "log(2)", "1", {}),
        ("limit(Sum(log(n/k), (k, 1, n))/n, n, oo)", "1", "0", {}),
        (
            "Sum(k, (k, 1, n))",
            "n*(n + 1)/2 + o(1, (n, oo))",
            "n*(n + 1)/2 - 1/12 + o(1, (n, oo))",
            {},
        ),
        (
            "Sum(1/k, (k, 1, n))",
            "log(n) + EulerGamma + 1/(2*n) - 1/(12*n^2) + O(n^-4, (n, oo))",
            "log(n) + EulerGamma + 10^-80 + 1/(2*n) + O(n^-2, (n, oo))",
            {},
        ),
        (
            "Sum(log(k), (k, 1, n))",
            "n*log(n) - n + log(2*pi*n)/2 + 1/(12*n) + O(n^-3, (n, oo))",
            "n*log(n) - n + log(pi*n)/2 + o(1, (n, oo))",
            {},
        ),
        (
            "Sum(k^(-a), (k, n, oo))",
            "n^(1 - a)/(a - 1) + n^(-a)/2 + O(n^(-a - 1), (n, oo))",
            "n^(1 - a)/(a - 1) - n^(-a)/2 + O(n^(-a - 1), (n, oo))",
            {"a": span(1.5, 5)},
        ),
    ],
)
def test_textbook_statements_are_decided(subject, right, wrong, where):
    assert verdict(subject, right, where).holds
    assert verdict(subject, wrong, where).verdict == "refuted"


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("Sum(k^(-a), (k, 1, n))", "O(1, (n, oo))", {"a": span(1, 3)}),
        ("Sum(k^(-a), (k, 1, n))", "O(1 + n^(1 - a), (n, oo))", {"a": span(0.3, 3)}),
        (
            "Sum(k^(-3*a)*log(k), (k, 1, n))",
            "O(1 + n^(1 - 3*a)*log(n), (n, oo))",
            {"a": span(0.1, 2)},
        ),
        (
            "integrate((1 + t^2)^(-a), (t, 0, x))",
            "O(1 + x^(1 - 2*a), (x, oo))",
            {"a": span(0.1, 3)},
        ),
        ("integrate(log(t)^b/t, (t, 2, x))", "O(1 + log(x)^(b + 1), (x, oo))", {"b": span(-3, 2)}),
    ],
)
def test_an_exponent_at_which_a_logarithm_appears_refutes(subject, printed, where):
    assert verdict(subject, printed, where).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("integrate(1/(t - 100)^2, (t, 1, x))/x", "0"),
        ("integrate(sqrt(t - 5), (t, 1, x))/x^2", "0"),
        ("integrate(sqrt(t - 5)^2, (t, 1, x))/x^2", "1/2"),
        ("integrate(exp(log(5 - t)), (t, 1, x))/x^2", "-1/2"),
        ("integrate(1/(t + 1), (t, x, oo))/x", "0"),
        ("integrate(Sum(1/k^3, (k, t, oo)), (t, x, oo))", "0"),
        ("Sum(1/k, (k, x, oo))/x", "0"),
        ("Sum(1/k, (k, 0, x))/x", "0"),
        ("Sum(1/(k - 700), (k, 1, x))/x", "0"),
        ("Sum(1/(1 + 1/(k - 3)), (k, 3, x))/x", "1"),
        ("Sum((k - 3)/(k - 3), (k, 1, x))/x", "1"),
        ("Sum(1/k, (k, x, x + 1/2))", "0"),
        ("Sum(1/k, (k, 2*x, x))", "-log(2)"),
    ],
)
def test_what_is_undefined_or_empty_does_not_pass(formula, printed):
    assert not verdict(f"limit({formula}, x, oo)", printed).holds


def test_a_sum_is_not_refuted_between_the_whole_numbers():
    subject = "limit(Sum(1/k, (k, 1, n)) - log(n) + sin(pi*n), n, oo)"
    assert verdict(subject, "EulerGamma").verdict != "refuted"


def test_the_second_reader_reads_a_power_tail():
    found = verdict(f"limit({tail(STUDENT)}*x^nu, x, oo)", "nu^((nu - 1)/2)", {"nu": 3})
    assert found.holds
    assert len(found.routes) == 2
