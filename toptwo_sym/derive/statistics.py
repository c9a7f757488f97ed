"""Means, covariances and shifts of an estimator's statistics, as formulas and as numbers.

In the limit, `F(X)` is the law G of X. A statistic g(X, F(X)) then has the influence
g(x, G(x)) + ∫ₓ^∞ ∂₂g(y, G(y)) dG(y), whose derivative is ∂₁g(x, G(x)). Hoeffding's formula and
the bias need only this derivative. The same holds for Y.
"""

from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp
from mpmath import mp

from ..checker.expressions.nodes import node_class
from ..checker.expressions.walks import differentiate
from ..checker.functions.table import BY_SPELLING
from ..checker.numerics.balls import to_mpmath
from ..checker.numerics.evaluator import Evaluator, bits_for
from ..checker.numerics.multiprecision import MpmathEvaluator
from ..checker.prover.monomials import separate
from ..model import Rho
from ..model.laws import survival
from ..model.symbols import alpha, rho0, v
from ..model.top_two import on_level_scale
from ..symbolic.rules import Monomial
from ..theory.expectations import (
    NeedsSimulation,
    check_existence,
    covariance_of,
    mean_of,
    needs_quadrature,
)
from ..theory.primitives import (
    ball_evaluator,
    on_placeholders,
    quadrature_evaluator,
    resolved_quadrature,
)
from .equations import F_X, F_Y, X, Y, ranks_of

Change = Callable[[int], sp.Expr]
"""For each rank, a small change of P(statistic ≤ x), as a function of v = x^−α."""

_LIMIT_LAWS = {F_X: survival(1, X**-alpha), F_Y: survival(2, Y**-alpha)}
_GUARD_BITS = 100  # closed forms cancel, and cost little


def at_limit_law(function: sp.Expr) -> sp.Expr:
    return function.xreplace(_LIMIT_LAWS)


def mean(function: sp.Expr) -> sp.Expr:
    return mean_of(at_limit_law(function))


def level_slope(statistic: sp.Expr, rank: int) -> sp.Expr:
    """The derivative in v = x^−α of the influence of a statistic of one rank."""
    value = X if rank == 1 else Y
    slope = at_limit_law(differentiate(statistic, value) * value / -alpha)
    return sp.powdenest(on_level_scale(slope, v, v)) / v


def influence(statistic: sp.Expr, shape: sp.Expr) -> sp.Expr:
    """A function of X and Y alone whose mean fluctuates like that of the statistic."""
    if not statistic.has(F_X, F_Y):
        return statistic
    (rank,) = ranks_of(statistic)
    terms = separate(level_slope(statistic, rank), v).items()
    total = sp.Add(*(factor * _antiderivative(term, statistic, shape) for term, factor in terms))
    return total.xreplace({v: (X if rank == 1 else Y) ** -alpha})


def _antiderivative(term: sp.Expr, statistic: sp.Expr, shape: sp.Expr) -> sp.Expr:
    """Of v^(s−1) e^(−cv), which is an incomplete gamma function."""
    power, logs, rest = Monomial.read(term, v)
    rate = sp.expand(-sp.expand_log(sp.log(rest), force=True) / v)
    if logs or rate.has(v):
        raise NeedsSimulation(f"the influence of {statistic} has no closed form")
    power_here = power.subs(alpha, shape)
    if rate == 0:
        return sp.log(v) if power_here == -1 else v ** (power + 1) / (power + 1)
    # The lower one is far quicker to evaluate, but has poles at s = 0, −1, …
    name, sign = ("uppergamma", -1) if power_here.is_integer else ("lowergamma", 1)
    return sign * node_class(BY_SPELLING[name])(power + 1, rate * v) / rate ** (power + 1)


def covariance(statistics: sp.Matrix, blocks: str, shape: sp.Expr) -> sp.Matrix:
    """Σ: the limit of k times the covariance of the statistics' means."""
    influences = [influence(statistic, shape) for statistic in statistics]
    sigma = sp.zeros(len(influences))
    for i, j in combinations_with_replacement(range(len(influences)), 2):
        sigma[i, j] = sigma[j, i] = covariance_of(influences[i], influences[j], blocks)
    return sigma


def shift(statistic: sp.Expr, change: Change) -> sp.Expr:
    """How the mean moves with the law: ∫ slope(v)·change(v) dv, written as a mean over U."""
    if len(ranks := ranks_of(statistic)) > 1:
        raise NeedsSimulation(
            f"{statistic} is no sum of a function of X and one of Y, and only the laws of each"
            " alone are known at a finite block size"
        )
    (rank,) = ranks
    weight = sp.expand(sp.powsimp(sp.expand(change(rank) * sp.exp(v))))
    return mean_of((level_slope(statistic, rank) * weight).xreplace({v: X**-alpha}))


def numbers(formula: sp.Matrix, rho: Rho, values: dict, digits: int) -> Any:
    """An mpmath matrix. Closed forms are evaluated as balls, and the rest by quadrature."""
    values = values | {rho0: rho.rho0}
    check_existence(sp.ImmutableMatrix(formula), rho, values)
    balls = ball_evaluator(rho, values, bits_for(digits) + _GUARD_BITS)
    integrals = quadrature_evaluator(rho, values, digits)

    def by_best_route(_: Evaluator, call: sp.Expr) -> Any:
        if needs_quadrature(call):
            return resolved_quadrature(call, rho, values, digits)
        ball = balls(call)
        if ball.is_finite() and ball.rad() < (1 + abs(ball.mid())) / 10**digits:
            return to_mpmath(ball)
        return integrals(call)

    evaluate = MpmathEvaluator(values | on_placeholders(by_best_route), bits_for(digits) + 20)
    return mp.matrix([[evaluate(entry) for entry in row] for row in formula.tolist()])
