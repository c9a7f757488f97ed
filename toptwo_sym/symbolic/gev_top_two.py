"""Cov(S(p), S(q)) for general ρ, where S(p) is the top-two score of h = v^(1+p).

S(p) = (1 + p)(ρ₀ Uᵖ + Vᵖ) − V^(1+p), so the rules of `covariance` apply.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from itertools import product

import sympy as sp
from sympy.polys.rings import PolyElement

from ..checker.expressions.walks import differentiate
from ..checker.prover.hypergeometric.functions import D
from ..checker.prover.monomials import separate
from ..model import gev
from ..model.symbols import rho, rho0, xi, z
from .covariance import DEFICIT, against_rho, product_moment
from .moments import p, q
from .rules import factor_out_gamma
from .special import F

Term = tuple[sp.Expr, int]
"""The p and n of v^(1+p) logⁿ v."""
Pair = Callable[[Term, Term], sp.Expr]
"""A derivative of a generating function: n times in p at the first term's p, and likewise in q."""


@cache
def _derivative(generating: sp.Expr, first: Term, second: Term) -> sp.Expr:
    slope = differentiate(differentiate(generating, p, first[1]), q, second[1])
    return slope.xreplace({p: first[0], q: second[0]})


@cache
def disjoint_generating() -> sp.Expr:
    """E[S(p) S(q)] in one block; the scores have mean 0."""

    def score(power: sp.Expr) -> list[tuple[sp.Expr, int, sp.Expr]]:
        return [(rho0 * (1 + power), 1, power), (1 + power, 2, power), (-1, 2, 1 + power)]

    total = sum(
        a * b * product_moment(i, j).xreplace({p: first, q: second})
        for (a, i, first), (b, j, second) in product(score(p), score(q))
    )
    parts = separate(total, DEFICIT, z).items()
    return sp.Add(*(monomial * factor_out_gamma(part, p + q + 1) for monomial, part in parts))


@cache
def sliding_side() -> dict[sp.Expr, PolyElement]:
    """Hoeffding's integral for S(p) at the lower level and S(q) at the upper, over Γ(p + q + 1).

    It is a polynomial for each call of D, and for each kernel of an integral against ρ₀ − ρ. The
    law K(ζ) of two windows enters as ∫ K(ζ) − K(1) dζ = −∫ ζ K′(ζ) dζ, whose terms converge singly.
    """
    shift, ratio, level, deficit, _ = gev.WINDOWS.gens
    ring, lower, upper, at_zero = sp.ring([p, q, rho0], sp.QQ)
    side: dict[sp.Expr, PolyElement] = defaultdict(lambda: ring.zero)
    for a, b in product(gev.PARTS, repeat=2):
        law = gev.window_polynomial(2, a, b)
        flat = law.subs(deficit, 0)
        by_parts = shift * (ratio * level * flat - flat.diff(shift)) + law - flat
        slopes = _part_slope(a, lower) * _part_slope(b, upper)
        for (m, j, k, e, n), c in by_parts.terms():
            power, s = p + a + j, p + q + a + b + k
            special = z ** (power - 1) * F(z, m, s, 0) if e else D(power, m, s, 0, 0)
            rising = math.prod(lower + upper + step for step in range(1, a + b + k))
            side[special] += c * at_zero**n * slopes * rising
    return side


def _part_slope(part: int, power: PolyElement) -> PolyElement:
    """The derivative of this part of S(p), over v^(p + part − 1)."""
    return power * (1 + power) if part == gev.SLOPE_PART else -1 - power


def _leibniz(left: Pair, right: Pair, first: Term, second: Term) -> sp.Expr:
    """The derivative of a product, from those of its factors."""
    (a, m), (b, n) = first, second
    return sp.Add(
        *(
            math.comb(m, i) * math.comb(n, j) * factor * right((a, m - i), (b, n - j))
            for i, j in product(range(m + 1), range(n + 1))
            if (factor := left((a, i), (b, j))) != 0
        )
    )


def _of_polynomial(polynomial: PolyElement, first: Term, second: Term) -> sp.Expr:
    for variable, (power, order) in zip(polynomial.ring.gens, (first, second), strict=False):
        for _ in range(order):
            polynomial = polynomial.diff(variable)
        polynomial = polynomial if power else polynomial.subs(variable, 0)
    return polynomial.as_expr(xi, xi, rho0)


@cache
def _side_sum(with_deficit: bool, first: Term, second: Term) -> sp.Expr:
    return sp.Add(
        *(
            _leibniz(
                partial(_of_polynomial, polynomial), partial(_derivative, special), first, second
            )
            for special, polynomial in sliding_side().items()
            if special.has(z) == with_deficit
        )
    )


@cache
def sliding_pair(first: Term, second: Term) -> sp.Expr:
    gamma = partial(_derivative, sp.gamma(p + q + 1))
    closed, kernel = (
        _leibniz(gamma, partial(_side_sum, with_deficit), first, second)
        for with_deficit in (False, True)
    )
    return closed + (sp.Integral(kernel * (rho0 - rho(z)), (z, 0, 1)) if kernel != 0 else 0)


@cache
def disjoint_pair(first: Term, second: Term) -> sp.Expr:
    return against_rho(_derivative(disjoint_generating(), first, second))
