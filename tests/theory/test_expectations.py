from decimal import Decimal

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from toptwo_sym import InputError, PrecisionError, theory
from toptwo_sym.theory import (
    NeedsSimulation,
    NoMoment,
    cov_disjoint,
    cov_sliding,
    expectation,
)

RHOS = ["iid", "linear:0", "linear:0.4", "power:2.5", "kink:0.6", "(1 - eta)*(1 + eta/4)/2"]
FUNCTIONS = ["Y^(-alpha*varpi)*log(Y)", "Y^(-alpha*varpi)", "log(Y)", "log(X)"]


@pytest.mark.parametrize("blocks", ["disjoint", "sliding"])
def test_the_papers_functions_give_its_sigma(blocks):
    sigma = theory.evaluate("sigma", "kink:0.6", alpha="1.7", blocks=blocks)
    for i, j in [(0, 3), (1, 2)]:
        call = f"cov_{blocks}({FUNCTIONS[i]}, {FUNCTIONS[j]})"
        assert theory.evaluate(call, "kink:0.6", alpha="1.7") == sigma[i][j]


@settings(max_examples=5, deadline=None, derandomize=True)
@given(
    st.sampled_from(RHOS),
    st.sampled_from(["cov_sliding({}, {})", "cov_disjoint({}, {})", "expectation({}*{})"]),
    *[st.tuples(st.sampled_from("XY"), st.integers(-6, 3), st.integers(0, 2))] * 2,
)
def test_the_routes_agree_on_powers(rho, call, first, second):
    call = call.format(*(f"{t}^({p}/2)*log({t})^{n}" for t, p, n in (first, second)))
    symbolic, quadrature = (
        theory.evaluate(call, rho, alpha=5, digits=8, route=route)
        for route in ("symbolic", "quadrature")
    )
    assert symbolic == quadrature


@pytest.mark.parametrize("rho", RHOS)
def test_quadrature_gives_what_the_law_implies(rho):
    """exp(−X^−α) is uniform, and a power in disguise has the moments of that power."""
    uniform, disguised = "exp(-X^-alpha)", "Y*(sin(1/Y^alpha)^2 + cos(1/Y^alpha)^2)"
    options = {"rho": rho, "alpha": 3, "digits": 8}
    assert cov_disjoint(uniform, uniform, **options) == Decimal("0.083333333")
    assert expectation(disguised, **options) == expectation("Y", **options)
    assert expectation("log(X + Y) - log(1 + Y/X)", **options) == expectation("log(X)", **options)


def test_a_function_that_cancels_for_large_values():
    exponential = "-log(1 - exp(-X^-alpha))"
    assert expectation(exponential, alpha=2, digits=12) == 1
    assert cov_disjoint(exponential, exponential, alpha=2, digits=6) == 1


def test_a_covariance_at_a_removable_pole():
    at_pole, nearby = (cov_sliding("Y", "Y", alpha=a, digits=6) for a in (2, "2.000000001"))
    assert at_pole == nearby


def test_symbolic_exponents():
    formula = expectation("X^p*Y^q", alpha="alpha", exact=True)
    names = {symbol.name: symbol for symbol in formula.free_symbols}
    p, q = (-names[name] / names["alpha"] for name in "pq")
    # Under independence U/V is uniform, and independent of the gamma variable V.
    assert sp.gammasimp(formula / (sp.gamma(2 + p + q) / (1 + p))) == 1
    assert expectation("X^p", p="-2", alpha=1, digits=3) == 2


@pytest.mark.parametrize(
    ("call", "rho"),
    [
        ("expectation(X^2)", "iid"),
        ("expectation(X^3*log(X))", "iid"),
        ("expectation(Y^3)", "kink:0.9"),
        ("expectation(Y^4)", "iid"),
        ("expectation(X^3/Y^3)", "linear:0.5"),
        ("cov_disjoint(X, X)", "iid"),
        ("cov_sliding(X, Y)", "power:2"),
        ("cov_sliding(X^3, X^-3)", "iid"),
        ("expectation(X^2*exp(-1/X))", "iid"),
        ("expectation(exp(X))", "iid"),
        ("expectation(exp(X^-3))", "iid"),
        ("expectation((X + Y)^2.5)", "iid"),
        ("cov_sliding(sqrt(1 + X^2), X)", "iid"),
    ],
)
def test_a_moment_that_does_not_exist_is_named(call, rho):
    for route in ("symbolic", "quadrature"):
        with pytest.raises(NoMoment):
            theory.evaluate(call, rho, alpha=2, digits=6, route=route)


def test_an_exact_moment_must_exist_too():
    with pytest.raises(NoMoment, match=r"expectation of X\^3 at alpha = 2"):
        expectation("X^3", alpha=2, exact=True)


@pytest.mark.parametrize(
    ("function", "rho"), [("Y^3", "iid"), ("X^3/Y^3", "kink:0.5"), ("X^3/Y^3", "power:2")]
)
def test_the_limits_depend_on_rho(function, rho):
    by_route = [
        expectation(function, rho, alpha=2, digits=8, route=route)
        for route in ("symbolic", "quadrature")
    ]
    assert by_route[0] == by_route[1] > 0


@pytest.mark.parametrize(
    ("call", "error"),
    [
        ("cov_sliding(X*Y, X)", NeedsSimulation),
        ("cov_sliding(Min(X, 2), X)", NeedsSimulation),
        ("cov_disjoint(atan(1/(X - 1)), log(X))", PrecisionError),
        ("expectation(X^5/log(2 + X)^2)", PrecisionError),
        ("expectation(log(X - 1))", PrecisionError),
        ("expectation(exp(exp(exp(X))))", PrecisionError),
        ("expectation(X) + Y", InputError),
        ("expectation(X, Y)", InputError),
        ("expectation(X^p)", InputError),
        ("expectation(__import__('os'))", InputError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error) as refusal:
        theory.evaluate(call, alpha=5, digits=6)
    assert not isinstance(refusal.value, NoMoment)


def test_floats_broadcast():
    values = theory.floats("expectation(log(X/Y))", "kink", rho0=[[0.5], [1]], alpha=[1, 2])
    np.testing.assert_allclose(values, [[0.5, 0.25], [1, 0.5]])
    assert float(cov_sliding("X", "X", alpha=4)) == theory.floats("cov_sliding(X, X)", alpha=4)
