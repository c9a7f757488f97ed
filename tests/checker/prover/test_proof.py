"""The prover on its own, with no sampling before it."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym.checker.claims.statement import read_statement
from toptwo_sym.checker.prover.proof import proves
from toptwo_sym.verify import Claim, load_claims


def span(low, high, open=False):
    return {"from": low, "to": high, "open": open}


def proved(subject, printed, **where):
    return proves(read_statement(Claim("test", printed, subject, where=where)))


BOTH = {"a": span(-2, 2)}
TRUE = [
    ("Max(x, y) + Min(x, y)", "x + y", {}),
    ("Abs(a)", "Piecewise((a, a > 0), (-a, True))", BOTH),
    ("Abs(a)/a", "Piecewise((1, a > 0), (-1, True))", BOTH),
    ("sqrt(a^2 + 2*a + 1)", "Abs(a + 1)", BOTH),
    ("(x^2 - 1)/(x - 1)", "x + 1", {}),
    ("tan(x)^2 + 1", "1/cos(x)^2", {}),
    ("gamma(a)*gamma(1 - a)", "pi/sin(pi*a)", BOTH),
    ("trigamma(1/2)", "pi^2/2", {}),
    ("binomial(x + 1, y + 1)", "binomial(x, y) + binomial(x, y + 1)", {}),
    ("Sum(k^2, (k, 1, m))", "m*(m + 1)*(2*m + 1)/6", {"m": [0, 3, 40]}),
    ("integrate(t^a, (t, 1, 2))", "(2^(a + 1) - 1)/(a + 1)", BOTH),
    ("integrate(t^a, (t, 1, 2))", "log(2)", {"a": -1}),
    ("integrate(1/t, (t, -1, -x))", "log(x)", {}),
    ("integrate(Abs(t - x), (t, 0, 3))", "x^2 - 3*x + 9/2", {}),
    (
        "integrate(Min(t, a), (t, 0, 1))",
        "Piecewise((a, a < 0), (a - a^2/2, a < 1), (1/2, True))",
        BOTH,
    ),
    ("integrate(exp(-x*t^2), (t, -oo, oo))", "sqrt(pi/x)", {}),
    ("integrate(1/(1 + t^2), (t, -oo, oo))", "pi", {}),
    ("integrate(exp(-t)*sin(x*t), (t, 0, oo))", "x/(1 + x^2)", {}),
    ("integrate((exp(-t) - exp(-x*t))/t, (t, 0, oo))", "log(x)", {}),
    ("integrate(t^(x - 1)*(1 - t)^(y - 1), (t, 0, 1))", "beta(x, y)", {}),
    ("integrate(log(1 + t)/t, (t, 0, 1))", "pi^2/12", {}),
    ("integrate(cos(t)*exp(sin(t)), (t, 0, x))", "exp(sin(x)) - 1", {}),
    ("integrate(rho(z, 1), (z, 0, 1))", "-rho0", {}),
    ("integrate(z*rho(z, 2), (z, 0, 1))", "rho(1, 1) + rho0", {"rho": "smooth"}),
    ("diff(integrate(exp(-x*t), (t, 0, oo)), x)", "-1/x^2", {}),
    ("root(t^2 - x, t, 0, 2)", "sqrt(x)", {}),
    ("minimum((t - a)^2, t, 0, 3)", "Min(a, 0)^2", BOTH),
]
FALSE = [
    ("sigma_disjoint(4, 4)", "pi^2/(6*alpha^2)*Max(1, 2)", {}),
    ("2^(x/2)", "2^x", {}),
    ("sqrt(a^2)", "a", BOTH),
    ("(a^2)^x", "Abs(a)^x*a^0*(a/Abs(a))", BOTH),
    ("log(a^2)", "2*log(a)", BOTH),
    ("sqrt(a)^2", "a", BOTH),
    ("Min(x, 2.4999999)", "x", {}),
    ("Piecewise((1, x < 1), (2, True))", "Piecewise((1, x <= 1), (2, True))", {}),
    ("Piecewise((1, x < 2.5), (2, True))", "1", {}),
    ("Piecewise((1, x < 2))", "1", {}),
    ("Max(a, 0)/Max(a, 0)", "1", BOTH),
    ("(atan(a) + atan(1/a) - pi/2)/(atan(a) + atan(1/a) - pi/2)", "1", BOTH),
    ("(rho0 - rho(z))/(rho0 - rho(z))", "1", {}),
    ("a/a", "1", {"a": [1, 0]}),
    ("gamma(a + 1)/gamma(a)", "a", {"a": [1, -1]}),
    ("a^x*0^a", "0", {"a": span(0, 1), "x": 0}),
    ("integrate(1/t^2, (t, -1, 1))", "-2", {}),
    ("integrate(1/t, (t, -1, 2))", "log(2)", {}),
    ("integrate(t, (t, -oo, oo))", "0", {}),
    ("integrate(t^(x - 2), (t, 0, 1))", "1/(x - 1)", {}),
    ("integrate(t^(x - 2)*exp(-t), (t, 0, oo))", "gamma(x - 1)", {}),
    ("integrate(exp(-a*t), (t, 0, oo))", "1/a", BOTH),
    ("integrate(a*exp(-a*t), (t, 0, oo))", "1", {"a": span(0, 1)}),
    ("integrate(a*t^(a - 1), (t, 0, 1))", "1", {"a": span(0, 1)}),
    ("integrate(sin(t), (t, 0, oo))", "1", {}),
    ("integrate(1/cos(t)^2, (t, 0, 3))", "tan(3)", {}),
    ("integrate(1/t, (t, 0, 1)) - integrate(1/t, (t, 0, 1))", "0", {}),
    ("integrate(rho(z)/z, (z, 0, 1))", "-rho1", {}),
    ("integrate(z*rho(z, 2), (z, 0, 1))", "rho(1, 1) + rho0", {}),
    ("integrate(z*rho(z, 2), (z, 0, 1))", "rho(1, 1) + rho0", {"rho": "kink"}),
    (
        "integrate(rho(z), (z, 0, 1))*integrate(z^2*rho(z), (z, 0, 1))",
        "integrate(z*rho(z), (z, 0, 1))^2",
        {},
    ),
    ("diff(integrate(Piecewise((1, t < x), (0, True)), (t, 0, 3)), x)", "0", {}),
    ("diff(integrate(rho(z*eta, 1), (z, 0, 1)), eta)", "integrate(z*rho(z*eta, 2), (z, 0, 1))", {}),
    ("diff(a*Abs(a), a)", "Piecewise((2*a, a > 0), (-2*a, a < 0), (1, True))", BOTH),
    ("rho(z)", "rho0", {"rho": "kink"}),
    ("rho1", "rho0", {}),
    ("diff(rho(z), z)", "rho(z, 1)", {"rho": "kink:0.5", "z": 0.5}),
    ("integrate(a/(a^2 + t^2), (t, 0, oo))", "pi/2", {"a": span(0, 1)}),
    ("integrate(a/(1 + a*t)^2, (t, 0, oo))", "1", {"a": span(0, 1)}),
    ("subs(diff(t*hyp2f1(x, t, t + 1, -1), t), t, 0)", "0", {}),
    ("b^2", "a", {**BOTH, "b": "sqrt(a)"}),
    ("Sum(k/k, (k, 0, m))", "m + 1", {"m": [3, 50]}),
    ("moment(1, -3/2, 0)", "gamma(-1/2)", {}),
    ("root(t^2 - x, t, -2, 2)", "sqrt(x)", {}),
    ("root(t - x, t, 0, 2)", "x", {}),
    ("root(1/(t - 1), t, 0, 2)", "1", {}),
    ("minimum(t^3 - 3*t, t, -3, 3)", "-2", {}),
]


@pytest.mark.parametrize(("subject", "printed", "where"), TRUE)
def test_a_true_identity_is_proved_and_a_slightly_false_one_is_not(subject, printed, where):
    assert proved(subject, printed, **where)
    assert not proved(subject, f"{printed} + 1/10^40", **where)


@pytest.mark.parametrize(("subject", "printed", "where"), FALSE)
def test_what_is_false_or_undefined_somewhere_is_not_proved(subject, printed, where):
    assert not proved(subject, printed, **where)


@settings(max_examples=10)
@given(st.fractions(-2, 2, max_denominator=3), st.integers(1, 3))
def test_the_gamma_integral_is_proved_just_where_it_converges(least, rate):
    where = {"s": span(str(least), 3, open=True)}
    integral = f"integrate(t^(s - 1)*exp(-{rate}*t), (t, 0, oo))"
    assert proved(integral, f"gamma(s)/{rate}^s", **where) == (least >= 0)


@settings(max_examples=10)
@given(st.fractions(-1, 2, max_denominator=4))
def test_a_branch_is_dropped_just_where_the_range_misses_it(kink):
    where = {"a": span(0, 1)}
    assert proved(f"Max(a, {kink})", "a", **where) == (kink <= 0)
    assert proved(f"Piecewise((a, a > {kink}), (7, True))", "a", **where) == (kink < 0)


@pytest.mark.parametrize("name", ["ell", "J51-by-parts", "J72-inner", "J72-integral"])
def test_steps_in_the_proof_of_lemma_e1(name):
    (claim,) = load_claims(pattern=f"lem-E.1/{name}")
    assert proves(read_statement(claim))


def test_a_huge_expansion_is_given_up():
    long_sum = " + ".join(f"sin({k}*x)^9" for k in sp.primerange(60))
    assert not proved(f"({long_sum})^40", "integrate((1 + t + t^x)^90, (t, 0, 1))")
