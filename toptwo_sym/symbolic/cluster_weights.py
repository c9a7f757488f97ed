"""The weights that make the top-m likelihood consistent, and the limit without them (ours).

Take ℓ = Σ wⱼ log λ(Xⱼ) − Λ(Xₘ). A parameter that moves Λ = v by h(v) has the score
Σ wⱼ h′(Tⱼ) − h(Tₘ), whose mean is ∫ h′(v) {Σ wⱼ fⱼ(v) − P(Tₘ > v)} dv, with fⱼ the density of Tⱼ.
That vanishes in every family just if the brace does. Each fⱼ is e⁻ᵛ times a polynomial of degree
j − 1, so the brace is a triangular system for the weights.
"""

from functools import cache

import sympy as sp

from ..checker.expressions.nodes import Root
from ..checker.expressions.walks import differentiate
from ..model.compound_poisson import MAX_TOP, SIZES, count_chance, rank_survival
from ..model.symbols import alpha, v
from .rules import factor_out_gamma, gamma_integral

SHARES = sp.symbols(f"p1:{MAX_TOP}", real=True)
"""p(1) to p(9): the chances that just n values of one block exceed the maximum of another."""

_POLYNOMIALS, _ = sp.ring([v], sp.QQ[SIZES])
_POWER, _RATIO = sp.symbols("p w", positive=True)
# The score below is positive at 1/10, since ψ(10.1) + γ < 10. It is negative at 10, since log Tₘ
# has a variance of at least ψ′(10 + w) under the tilt Tₘʷ, and that adds up to over 1/10.
_RATIO_BOUNDS = sp.Rational(1, 10), sp.Integer(10)


@cache
def _polynomials(rank: int) -> tuple:
    """eᵛ times the survival function of this rank, and eᵛ times its density."""
    survival = _POLYNOMIALS(sp.expand(rank_survival(rank) * sp.exp(v)))
    return survival, survival - survival.diff(0)


@cache
def cluster_weights(top: int) -> tuple[sp.Expr, ...]:
    """w₁ to wₘ, by matching the powers of v from the highest down. They are unique if π(1) > 0.

    Args:
        top: m, how many of a block's largest values enter.

    >>> cluster_weights(3)
    (pi1**2 + pi2, pi1, 1)
    """
    rest, weights = _polynomials(top)[0], []
    for rank in range(top, 0, -1):
        density, power = _polynomials(rank)[1], (rank - 1,)
        weights.append(rest.get(power, _POLYNOMIALS.domain.zero).exquo(density[power]))
        rest -= density.mul_ground(weights[-1])
    return tuple(weight.as_expr() for weight in reversed(weights))


@cache
def _generating(rank: int) -> sp.Expr:
    """E Tᵖ: Γ(p + 1) times a polynomial in p."""
    base = sp.gamma(_POWER + 1)

    def term(degree: int) -> sp.Expr:
        integral = gamma_integral(v ** (_POWER + degree) * sp.exp(-v), v)
        return factor_out_gamma(integral, _POWER + 1) / base

    return base * sp.Add(*(c.as_expr() * term(k) for (k,), c in _polynomials(rank)[1].terms()))


def rank_moment(rank: int, power: sp.Expr, logs: int) -> sp.Expr:
    """E[T^power log(T)^logs] for the level T of this rank.

    Args:
        rank: 1 for the largest value of a block, 2 for the second largest, and so on.
        power: the exponent.
        logs: the exponent of the logarithm.
    """
    return differentiate(_generating(rank), _POWER, logs).xreplace({_POWER: sp.S.One * power})


@cache
def pair_share(count: int) -> sp.Expr:
    """p(count): the other block's maximum is at a level with the density e⁻ᵛ.

    Args:
        count: how many values of this block exceed the other's maximum.
    """
    return sp.expand(gamma_integral(count_chance(count) * -rank_survival(1).diff(v), v))


@cache
def size_from_shares(size: int) -> sp.Expr:
    """π(size) in the `SHARES`. p(n) is linear in π(n), and holds no later π.

    Args:
        size: the size of a cluster.

    >>> size_from_shares(2)
    -8*p1**2 + 4*p2
    """
    unknown, share = SIZES[size - 1], pair_share(size)
    earlier = {SIZES[i - 1]: size_from_shares(i) for i in range(1, size)}
    rest = share.coeff(unknown, 0).xreplace(earlier)
    return sp.expand((SHARES[size - 1] - rest) / share.coeff(unknown, 1))


def unweighted_score(top: int, ratio: sp.Expr) -> sp.Expr:
    """The mean score of the unweighted Fréchet fit at `ratio` times the true shape, over m.

    The candidate is Λ = c·vʷ, so that ℓ = Σ log(c·w·Tⱼʷ⁻¹) − c·Tₘʷ, and the best c is m/E Tₘʷ.
    It falls in w, and for m = 2 it is Π of (3.6).
    """
    logs = sp.Add(*(rank_moment(rank, 0, 1) for rank in range(1, top + 1)))
    factors = sp.Mul.make_args(_generating(top))
    tilted = sp.Add(
        *(differentiate(factor, _POWER, 1) / factor for factor in factors)
    )  # E Tʷ log T / E Tʷ
    return 1 / ratio + logs / top - tilted.xreplace({_POWER: ratio})


@cache
def unweighted_ratio(top: int) -> sp.Expr:
    """The limit of the unweighted shape over the true one, which extends ϖ.

    Args:
        top: m, how many of a block's largest values enter.
    """
    return Root.of(unweighted_score(top, _RATIO), _RATIO, *_RATIO_BOUNDS)


def unweighted_scale(top: int) -> sp.Expr:
    """The limit of the unweighted scale over the true one, which extends s₁.

    Args:
        top: m, how many of a block's largest values enter.
    """
    ratio = unweighted_ratio(top)
    return (top / rank_moment(top, ratio, 0)) ** (1 / (alpha * ratio))
