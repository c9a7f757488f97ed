"""α, τ and c of distributions whose tails are known from elsewhere."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from toptwo_sym import InputError
from toptwo_sym.checker.numerics.balls import BallEvaluator
from toptwo_sym.model.symbols import u, x
from toptwo_sym.theory import IidModel, finite_bias, read_tail


def typed_student(nu):
    """The finite sums of Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    odd, cos2 = nu % 2, f"({nu}/({nu} + x^2))"
    terms, weight = [], "1"
    for j in range(nu // 2):
        terms.append(f"{weight}*{cos2}^{j}")
        weight += f"*{2 * j + 1 + odd}/{2 * j + 2 + odd}"
    total = " + ".join(terms)
    if odd:
        return f"1/2 + (atan(x/sqrt({nu})) + x*sqrt({nu})/({nu} + x^2)*({total}))/pi"
    return f"1/2 + x/(2*sqrt({nu} + x^2))*({total})"


@pytest.mark.parametrize(
    ("text", "nu"),
    [(typed_student(nu), nu) for nu in (5, 10, 12)]
    + [(f"student:{nu}", nu) for nu in (0.5, 1, 2, 2.5, 7, 30)],
    ids=lambda it: str(it)[:12],
)
def test_student_against_scipy(text, nu):
    tail, tau = read_tail(text), -min(nu, 2)
    assert (float(tail.alpha), float(tail.tau)) == (nu, tau)
    far = 1e3 * max(nu, 1) if nu > 1 else 1e5 ** (1 / nu)
    survival = stats.t.sf([far, 2 * far], nu)
    # Above 2, −log F and 1 − F share their second term, and 1 − F has no third one close behind.
    near, further = survival if nu > 2 else -np.log1p(-survival)
    rate = (further / near * 2**nu - 1) / special.boxcox(2, tau)
    assert float(tail.c) == pytest.approx(rate / nu * near ** (tau / nu), rel=1e-3)


@pytest.mark.parametrize(
    "light",
    ["exp(-x)", "2^-x", "x*exp(-sqrt(x))", "1 - erf(x)", "1 - erf(log(x))", "exp(-log(x)^2)"],
)
def test_a_light_part_leaves_a_pareto_tail_as_it_is(light):
    tail = read_tail(f"1 - 0.3/x^2 - 0.7*({light})")
    assert (tail.alpha, tail.tau, float(tail.c)) == (2, -2, -0.5)


def test_the_exact_bias_of_student_built_in_and_typed():
    built_in, typed = (finite_bias(IidModel.of(it), 100) for it in ("student:5", typed_student(5)))
    np.testing.assert_allclose(built_in, typed, atol=1e-6, equal_nan=False)


@pytest.mark.parametrize(("nu", "size"), [(1, 60), (5, 50), (5, 100), (12, 150), (30, 1000)])
def test_the_exact_bias_of_student_against_the_likelihood_equation(nu, size):
    chances, weights = special.roots_legendre(2000)
    maxima = stats.t.isf(-np.expm1(np.log((chances + 1) / 2) / size), nu)

    def score(shape):
        tilted = np.average(np.log(maxima), weights=weights * maxima**-shape)
        return 1 / shape + tilted - np.average(np.log(maxima), weights=weights)

    bias = finite_bias(IidModel.of(f"student:{nu}"), size, "max")[0]
    assert nu + bias == pytest.approx(optimize.brentq(score, 0.1, 40), rel=1e-4)


@pytest.mark.parametrize(
    ("distribution", "alpha", "rate"),
    [
        ("pareto:3", 3, -3 / (2 * u**3)),
        ("Max(0, 1 - x^-3)", 3, -3 / (2 * u**3)),
        ("frechet:2", 2, 0),
        ("burr:2,1", 2, u**-2),
        ("burr:2,0.5", 1, -1 / (2 * u)),
        ("gpd:0.25", 4, 16 / u),
        ("1/2 + atan(x)/pi", 1, -1 / (2 * sp.pi * u)),
    ],
)
def test_second_order_condition(distribution, alpha, rate):
    assert (read_tail(distribution).alpha, read_tail(distribution).rate) == (alpha, rate)


@settings(max_examples=10)
@given(st.integers(5, 40), st.integers(3, 20))
def test_the_rate_meets_condition_5_1(c, k):
    tail, far = read_tail(f"burr:{c / 10},{k / 10}"), sp.Integer(10) ** 200

    def at(formula, point):
        return BallEvaluator({x: point, u: point}, 20_000)(formula)

    with BallEvaluator(bits=20_000).precision():
        power, h = (at(it, sp.Integer(2)) for it in (x**-tail.alpha, (x**tail.tau - 1) / tail.tau))
        ratio = (at(tail.level, 2 * far) / at(tail.level, far) - power) / at(tail.rate, far)
        assert abs(ratio / (power * h) - 1) < 1e-8


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        ("1 - exp(-x)", "not heavy-tailed"),
        ("(1 + erf(log(x)))/2", "not heavy-tailed"),
        ("Min(1, x)", "not heavy-tailed"),
        ("gpd:-0.2", "not heavy-tailed"),
        ("1 - log(x)/x", "cannot be expanded"),
        ("1 - (2 + sin(x))/x^2", "cannot be expanded"),
        ("x^-2", "no distribution function"),
        ("1 + 1/x", "no distribution function"),
        ("burr:2", "burr:C,K"),
        ("paerto:2", "did you mean 'pareto'"),
    ],
)
def test_other_distributions_are_refused(distribution, message):
    with pytest.raises(InputError, match=message):
        read_tail(distribution)
