"""The information and the score covariance of the cluster-weighted GEV fit.

Each h of `model.gev` is a sum of terms v^(1+p) logⁿ v with p = 0 or ξ, which are derivatives of
v^(1+p) in p. So one generating function in (p, q) gives a whole matrix. Those below have no pole
for p, q > −1/2; only the coefficients have one, at ξ = 0, where h is replaced by its limit.
"""

from functools import cache
from itertools import product

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..checker.prover.hypergeometric.functions import B
from ..checker.prover.monomials import separate
from ..model import gev
from ..model.laws import survival
from ..model.symbols import period, v, xi
from .gev_top_two import Pair, Term, disjoint_pair, sliding_pair
from .moments import p
from .rules import Monomial, factor_out_gamma, gamma_integral

_s = sp.Dummy("s")


def _at_shape(formula: sp.Expr, shape: sp.Expr) -> sp.Expr:
    """The formula, or at `shape` 0 its limit: the ξ² coefficient of ξ² times it."""
    return formula if shape != 0 else sp.expand(formula * xi**2).diff(xi, 2).subs(xi, 0) / 2


@cache
def shift_terms(index: int, shape: sp.Expr) -> dict[Term, sp.Expr]:
    """The coefficients of one h. Here and below, `shape` is the symbol ξ or 0."""
    parts = separate(_at_shape(gev.level_shift(index), shape), v)
    monomials = {Monomial.read(monomial, v): coefficient for monomial, coefficient in parts.items()}
    return {(term.power - 1, int(term.logs)): c for term, c in monomials.items()}


def _entry(pair: Pair, i: int, j: int, shape: sp.Expr) -> sp.Expr:
    terms = product(shift_terms(i, shape).items(), shift_terms(j, shape).items())
    return sp.Add(*(a * b * pair(first, second) for (first, a), (second, b) in terms))


def _against_slopes(mellin: sp.Expr, i: int, j: int, shape: sp.Expr) -> sp.Expr:
    """∫ hᵢ′ hⱼ′ Q dv, from ∫ vˢ Q dv."""

    def pair(first: Term, second: Term) -> sp.Expr:
        at = {_s: first[0] + second[0]}
        terms = product(_slope_terms(*first).items(), _slope_terms(*second).items())
        return sp.Add(
            *(a * b * differentiate(mellin, _s, m + n).xreplace(at) for (m, a), (n, b) in terms)
        )

    return _entry(pair, i, j, shape)


def _slope_terms(power: sp.Expr, logs: int) -> dict[int, sp.Expr]:
    """The derivative of v^(1+p) logⁿ v over vᵖ, by powers of the logarithm."""
    return {logs: 1 + power} | ({logs - 1: sp.Integer(logs)} if logs else {})


@cache
def information_transform(top: int) -> sp.Expr:
    """∫ vˢ P(Tₘ ≥ v) dv."""
    poisson = sp.exp(-v) * sum(v**n / sp.factorial(n) for n in range(top))
    law = survival(top, v) if top <= 2 else poisson
    polynomial = factor_out_gamma(gamma_integral(v**p * law, v), p + 1) / sp.gamma(p + 1)
    return (sp.gamma(p + 1) * sp.expand(polynomial)).xreplace({p: _s})


@cache
def overlap_transform(top: int) -> sp.Expr:
    """∫ vˢ · 2∫ (1 − ζ) P(Tₘ ≥ v, T′ₘ ≥ v) dζ dv, under independence.

    There the score is ∫ h′ d(N(v) − v) up to Tₘ: a stopped martingale. Two blocks share the
    fraction 1 − ζ of their counts N, so the isometry leaves this one integral over the level.
    The gamma rule turns it into powers of 1 + ζ, all but two of which integrate to a polynomial.
    """
    shift, ratio = gev.WINDOWS.gens[:2]
    law = gev.poisson_windows({top: 1}, {top: 1}).subs(ratio, 1) * 2 * (1 - shift)
    polynomials, s = sp.ring([_s], sp.QQ)
    by_power = [polynomials.zero] * (2 * top)  # of (1 + ζ)^(−s−n), over Γ(s + 1)
    for (m, _, k, *_), c in law.compose(shift, shift - 1).terms():
        by_power[k + 1 - m] += c * sp.prod([s + n for n in range(1, k + 1)], polynomials.one)
    ends = {n: by_power[n].exquo(s + n - 1) for n in range(2, 2 * top)}
    at_zero = sum(ends.values(), polynomials.zero)
    at_one = sum((coefficient / 2 ** (n - 1) for n, coefficient in ends.items()), polynomials.zero)
    kept = sum(by_power[n].as_expr() * B(1, _s + n, 0, 0) for n in (0, 1))
    return sp.gamma(_s + 1) * (kept + at_zero.as_expr() - 2**-_s * at_one.as_expr())


def gev_information(i: int, j: int, top: int, shape: sp.Expr) -> sp.Expr:
    """Minus the mean Hessian of one block's likelihood: ∫ hᵢ′ hⱼ′ P(Tₘ ≥ v) dv.

    Args:
        i: 1 for the location, 2 for the scale, 3 for ξ.
        j: likewise.
        top: m, how many of a block's largest values enter.
        shape: the GEV shape ξ.

    >>> gev_information(1, 1, 1, xi)
    (xi + 1)**2*gamma(2*xi + 1)
    """
    return _against_slopes(information_transform(top), i, j, shape)


def gev_score_covariance(i: int, j: int, top: int, shape: sp.Expr, blocks: str) -> sp.Expr:
    """The limit covariance of √k times the mean score, for `disjoint` or `sliding` blocks.

    Args:
        i: 1 for the location, 2 for the scale, 3 for ξ.
        j: likewise.
        top: m, how many of a block's largest values enter.
        shape: the GEV shape ξ.
        blocks: `disjoint` or `sliding`.
    """
    if top != 2:
        transform = overlap_transform if blocks == "sliding" else information_transform
        return _against_slopes(transform(top), i, j, shape)
    if blocks == "disjoint":
        return _entry(lambda *terms: disjoint_pair(*sp.ordered(terms)), i, j, shape)
    return 2 * _entry(lambda a, b: sliding_pair(a, b) + sliding_pair(b, a), i, j, shape)


def gev_level_slope(index: int, shape: sp.Expr) -> sp.Expr:
    """The derivative of the T-block level in one parameter: h over the intensity v^(1+ξ).

    Args:
        index: 1 for the location, 2 for the scale, 3 for ξ.
        shape: the GEV shape ξ.
    """
    slope = _at_shape(sp.expand(gev.level_shift(index) / gev.level_shift(1)), shape)
    return slope.xreplace({v: -sp.log(1 - 1 / period)})
