"""The generalised Pareto law as a theory for the checker. docs/theories.md explains it.

P(X > x) = (1 + ξx/σ)^(−1/ξ), here for ξ > 0. The first route writes everything in U = P(X > x),
which is uniform on (0, 1), and integrates by one rule. The second knows only the density: it
integrates numerically, and takes the scores by numerical differentiation.
"""

# ruff: noqa: RUF012  (nothing changes the tables of the class)

import sympy as sp
from mpmath import mp

from toptwo_sym import InputError
from toptwo_sym.checker import Quantity, Range, Theory

xi, sigma = sp.symbols("xi sigma", positive=True)
x, power, log_u = sp.symbols("x power log_u", positive=True)  # power is U^ξ

LOG_DENSITY = -sp.log(sigma) - (1 + 1 / xi) * sp.log(1 + xi * x / sigma)
QUANTILE = sigma * (1 / power - 1) / xi


def expectation(formula: sp.Expr) -> sp.Expr:
    """For a sum of terms c U^(aξ) logⁿ U, by E[U^s logⁿ U] = (−1)ⁿ n! / (s + 1)ⁿ⁺¹."""
    total = 0
    for term in sp.Add.make_args(sp.expand(formula)):
        rest, a = term.as_coeff_exponent(power)
        c, n = rest.as_coeff_exponent(log_u)
        total += c * (-1) ** n * sp.factorial(n) / (a * xi + 1) ** (n + 1)
    return sp.factor(total)


def score(parameter: sp.Symbol) -> sp.Expr:
    slope = LOG_DENSITY.diff(parameter).subs(sp.log(1 + xi * x / sigma), -xi * log_u)
    return sp.cancel(slope.subs(x, QUANTILE))


def derive_moment(k: sp.Expr) -> sp.Expr:
    if k not in range(9):
        raise InputError("the order of a moment is a whole number from 0 to 8")
    return expectation(QUANTILE**k)


def derive_information(i: sp.Expr, j: sp.Expr) -> sp.Expr:
    scores = {1: score(xi), 2: score(sigma)}
    if not (i in scores and j in scores):
        raise InputError("an index of the information is 1 for xi, or 2 for sigma")
    return expectation(scores[i] * scores[j])


def log_density(x, xi, sigma):
    return -mp.log(sigma) - (1 + 1 / xi) * mp.log1p(xi * x / sigma)


def mean_of(function, xi, sigma):
    """The integral is taken over t = log(1 + x/σ), in which a heavy tail falls exponentially."""

    def integrand(t):
        x = sigma * mp.expm1(t)
        return function(x) * mp.exp(log_density(x, xi, sigma) + t) * sigma

    return mp.quad(integrand, [0, 1, 10, mp.inf])


def integrate_moment(k, xi, sigma):
    return mean_of(lambda x: x**k, xi, sigma)


def integrate_information(i, j, xi, sigma):
    def score(x, index):
        orders = (1, 0) if index == 1 else (0, 1)
        return mp.diff(lambda *parameters: log_density(x, *parameters), (xi, sigma), orders)

    return mean_of(lambda x: score(x, i) * score(x, j), xi, sigma)


class GeneralisedPareto(Theory):
    symbols = (xi, sigma)
    ranges = {
        "xi": Range(sp.Rational("0.05"), sp.Rational("0.3")),
        "sigma": Range(sp.Rational("0.5"), sp.Rational(3)),
    }
    quantities = {
        "moment": Quantity(
            derive_moment,
            "i",
            needs=lambda k: [("positive", 1 - k * xi)],
            integrate=integrate_moment,
        ),
        "information": Quantity(derive_information, "ii", integrate=integrate_information),
    }


THEORY = GeneralisedPareto()
