"""What a claim's names, ranges and decimals mean, and where its counterexamples are sought."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError
from toptwo_sym.checker.judges.dispatch import judge
from toptwo_sym.model import parse_rho
from toptwo_sym.model.rho import OUTSIDERS, outsider
from toptwo_sym.verify import Claim


def span(low, high, **more):
    return {"from": low, "to": high, **more}


def verdict(subject, printed, kind="identity", let=None, **where):
    return judge(
        Claim("test", printed, subject, kind, where=where, let=let or {}), monte_carlo=False
    )


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("sqrt(x^2)", "-x", {"x": span(-3, 0)}),
        ("Abs(alpha)", "-alpha", {"alpha": span(-2, -1)}),
        ("ξ*λ + μ", "xi*lambda + mu", {"ξ": span(-1, 1), "lambda": [1, 2], "mu": 3}),
        ("pi + E", "5", {"pi": 2, "E": 3}),
        ("ψ + digamma(1)", "2 - EulerGamma", {"psi": 2}),
        ("beta(beta, 1)", "1/beta", {"beta": span(0.5, 3)}),
        ("Sum(binomial(n, k)*(-1)^k, (k, 0, n))", "0", {"n": [1, 4, 40]}),
        ("loggamma(x + 1)", "log(factorial(x))", {}),
        ("diff(tan(x), x)", "1 + tan(x)^2", {}),
        ("subs(rho1, rho0, 1)", "1", {}),
        ("diff(rho1, rho0)", "-log(1 - rho0)", {"rho": "kink", "rho0": span(0.1, 0.9)}),
        ("subs(rho(z), rho0, 1/2)", "(1 - z^2)/2", {"rho": "power"}),
        ("subs(s1, rho0, 0)", "2^(1/alpha)", {}),
        ("subs(sigma_disjoint(3, 4), rho0, 0)", "pi^2/(6*alpha^2)", {"rho": "kink:0.3"}),
        ("for_family(rho1, linear)", "rho0", {}),
    ],
)
def test_true_claims_hold(subject, printed, where):
    result = verdict(subject, printed, **where)
    assert result.holds, result.reason


@pytest.mark.parametrize(
    ("subject", "printed", "where"),
    [
        ("sqrt(x^2)", "x", {"x": span(-1e-6, 3)}),
        ("subs(sqrt(t^2), t, c)", "c", {}),
        ("diff(rho1, rho0)", "1", {}),
        ("subs(varpi, rho0, 1/2)", "varpi", {}),
        ("x", "x + Max(0, 1e-14 - (x - 1.2345)^2 - (y - 2.01)^2)", {}),
        ("x", "x + exp(-1e12*(x - sqrt(2))^2)", {}),
        ("x", "Piecewise((0, 1.3 <= x <= 1.3), (x, True))", {}),
        ("erf(x)", "1", {"x": span(20, 30)}),
        ("(rho1 - rho0)*(rho1 - rho0^2)*(rho1 - for_family(rho1, kink))", "0", {}),
    ],
)
def test_false_claims_are_refuted(subject, printed, where):
    assert verdict(subject, printed, **where).verdict == "refuted"


@pytest.mark.parametrize(
    ("subject", "printed", "side", "part"),
    [
        ("x - 1", "sqrt(x - 1)^2", "printed formula", "sqrt(x - 1)"),
        ("exp(log(c))", "c", "subject", "log(c)"),
        ("rho(x)", "rho(x)", "subject", "rho(x)"),
        ("1", "Max(0, c)/Max(0, c)", "printed formula", "Max(0, c)"),
    ],
)
def test_an_undefined_part_is_named_though_sympy_cancels_it(subject, printed, side, part):
    result = verdict(subject, printed)
    assert result.verdict == "undecided"
    assert f"the {side} is undefined" in result.reason
    assert part in result.reason


@pytest.mark.parametrize(
    ("subject", "let", "where", "message"),
    [
        ("γ(2)", {}, {"gamma": 2}, "ambiguous"),
        ("g(2)", {"g(alpha)": "sigma_disjoint(4, 4)"}, {}, "alpha is ambiguous"),
        ("diff(rho1, rho0)", {}, {"rho": "(1 - eta^2)/3"}, "along a family"),
        ("rho0", {}, {"rho": "kink:0.6", "rho0": 0.3}, "fixes rho0"),
        ("xi", {}, {"xi": 1, "ξ": 2}, "twice"),
        ("Sum(k, (k, 1, 10^6))", {}, {}, "10,000 terms"),
    ],
)
def test_what_has_no_one_meaning_is_refused(subject, let, where, message):
    with pytest.raises(InputError, match=message):
        verdict(subject, "1", let=let, **where)


@pytest.mark.parametrize(
    ("subject", "printed", "expected"),
    [
        ("1/20", "0.1", "confirmed"),
        ("1/20 - 1e-40", "0.1", "refuted"),
        ("1/5 - 1e-40", "0.1", "confirmed"),
        ("1/5", "0.1", "refuted"),
        ("-1/5", "-0.1", "refuted"),
        ("-0.19", "-0.1", "confirmed"),
        ("1/2", "0.4", "refuted"),
        ("1/2", "within(0.4, 0.1)", "confirmed"),
        ("0.16 + 1e-20", "0.3^2", "refuted"),
        ("1/2 + (x - 0.7)*(2.5 - x)*0.1234569", "0.5", "refuted"),
        ("1/2 + (x - 0.7)*(2.5 - x)*0.1234567", "0.5", "confirmed"),
    ],
)
def test_a_decimal_may_be_rounded_or_cut_off(subject, printed, expected):
    assert verdict(subject, printed, "decimal").verdict == expected


@settings(max_examples=6)
@given(st.sampled_from(OUTSIDERS["any"]), st.integers(1, 19))
def test_an_outsider_is_in_the_class_under_the_name_that_a_witness_gives(kind, twentieths):
    member = outsider(kind, parse_rho(f"linear:{twentieths}/20").rho0)
    points = [0, 0.03, 0.4, 0.77, 1]
    assert parse_rho(member.name).values(points) == pytest.approx(member.values(points))


def test_a_formula_under_where_must_be_defined_too():
    assert verdict("b^2", "a", a=span(-2, 2), b="sqrt(a)").verdict == "undecided"


def test_a_witness_next_to_a_pole_is_backed_at_a_higher_precision():
    assert verdict("", "tan(x) < 1e6", "inequality").verdict == "refuted"


def test_a_finite_sum_is_compared_as_finely_as_any_closed_form():
    assert verdict("Sum(k/3, (k, 1, n))", "n*(n + 1)/6 + 1e-56", n=[9, 80]).verdict == "refuted"


def test_a_witness_may_lie_where_an_integral_is_empty():
    printed = "log(x) + Max(0, 1 + 1e-9 - x)"
    assert verdict("integrate(1/t, (t, 1, x))", printed, x=span(1, 2)).verdict == "refuted"


@pytest.mark.parametrize(
    ("subject", "printed", "where", "expected"),
    [
        ("(-1)^(n/2)", "cos(pi*n/2)", {"n": [2, 4, 6]}, "proved"),
        ("(-1)^(n/2)", "cos(pi*n/2)", {"n": [2, 3]}, "undecided"),
        (
            "polygamma(n, x + 1) - polygamma(n, x)",
            "(-1)^n*factorial(n)/x^(n + 1)",
            {"n": [0, 1, 3]},
            "proved",
        ),
        ("diff(exp(2*x), x, n)", "2^n*exp(2*x)", {"n": [1, 3]}, "proved"),
        ("diff(exp(2*x), x, n)", "2*n*exp(2*x)", {"n": [1, 2, 3]}, "refuted"),
        ("f(i, x)", "f(j - 1, x)", {"i": [1, 5], "j": [2, 6]}, "proved"),
    ],
)
def test_an_exponent_order_or_index_may_come_from_a_list(subject, printed, where, expected):
    assert verdict(subject, printed, **where).verdict == expected
