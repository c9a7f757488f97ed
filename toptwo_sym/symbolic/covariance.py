"""Σ for disjoint blocks, sliding blocks and all blocks, from Hoeffding's formula.

For statistics A and B on the scale of U and V,

    Cov(Aᵖ, B^q)/(pq) = ∬ a^(p−1) b^(q−1) {P(A ≥ a, B ≥ b) − P(A ≥ a) P(B ≥ b)} da db.

On each side of the diagonal put the lower level at z times the higher one, v. The integral over
v is the gamma rule, and what is left is a closed form plus one integral against ρ₀ − ρ(z).
"""

from collections.abc import Callable
from functools import cache, partial

import sympy as sp

from ..checker.prover.hypergeometric.functions import B, D
from ..checker.prover.monomials import separate
from ..model.laws import window_survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import alpha, rho, rho0, rho1, u, v, z, zeta
from .moments import apply_to, moment, p, q
from .rules import factor_out_gamma
from .special import F

RHO1 = sp.Integral((rho0 - rho(z)) / z, (z, 0, 1))
"""ρ₁ of Lemma E.1, as an integral against a general ρ."""

# ρ(z) = FLAT − DEFICIT. FLAT is ρ₀, kept apart so that Appendix E's terms can be read off.
FLAT, DEFICIT = sp.Dummy("flat"), sp.Dummy("deficit")


@cache
def window_terms(
    ranks: tuple[int, int], shift: sp.Expr
) -> list[tuple[sp.Expr, int, int, int, int]]:
    """P(A ≥ zv, B ≥ v) as terms c·ζᵐ zʲ vᵏ deficitᵉ, each times e^(−v(1+ζz))."""
    law = window_survival(*ranks) * sp.exp(v + zeta * u)
    law = sp.powsimp(law).subs({u: z * v, zeta: shift}).xreplace({rho(z): FLAT - DEFICIT})
    return [(c, *powers) for powers, c in sp.Poly(law, zeta, z, v, DEFICIT).terms()]


def _over_level(power: sp.Expr, remainder: Callable[[sp.Expr, int], sp.Expr]) -> sp.Expr:
    """∫ v^(power−1) e^(−cv) dv = Γ(power) c^−power; `remainder(s, n)` integrates ∂ₛⁿ c^−s.

    At power 0 the poles of a covariance cancel, which leaves −γ − log c of each term.
    """
    if power == 0:
        return remainder(power, 1) - sp.EulerGamma * remainder(power, 0)
    return sp.gamma(power) * remainder(power, 0)


def _single(power: sp.Expr, s: sp.Expr, order: int) -> sp.Expr:
    return B(power, s, 0, order)


def _double(power: sp.Expr, m: int, s: sp.Expr, order: int) -> sp.Expr:
    return D(power, m, s, 0, order)


@cache
def sliding_side(ranks: tuple[int, int], lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """Hoeffding's integral over a < b, averaged over the shift. Shift 1 is independence."""
    terms = []
    for c, m, j, k, e in window_terms(ranks, zeta):
        if e:
            kernel = _over_level(lower + upper + k, partial(F, z, m))
            terms.append(c * DEFICIT * z ** (lower + j - 1) * kernel)
        else:
            terms.append(c * _over_level(lower + upper + k, partial(_double, lower + j, m)))
    for c, _, j, k, _ in window_terms(ranks, sp.S.One):
        terms.append(-c * _over_level(lower + upper + k, partial(_single, lower + j)))
    return sp.Add(*terms)


@cache
def sliding_powers(first_rank: int, second_rank: int) -> sp.Expr:
    """Cov(Aᵖ, B^q) averaged over the shift, in a form that holds for negative powers too.

    B and D have a pole where their first argument is 0, and Γ(p + q) has one. Integration by
    parts in z takes out the first, and the second then cancels.
    """
    total = sp.S.Zero
    for ranks, lower, upper in (
        ((first_rank, second_rank), p, q),
        ((second_rank, first_rank), q, p),
    ):
        side = sliding_side(ranks, lower, upper)
        side = side.xreplace({call: _by_parts(call, lower) for call in side.atoms(B, D)})
        at_pole = side.coeff(sp.gamma(p + q))
        regular = side.xreplace({sp.gamma(p + q): 0})
        regular += sp.gamma(p + q + 1) * sp.factor(sp.expand_mul(at_pole)) / (p + q)
        total += sp.Add(*(p * q * term for term in sp.Add.make_args(sp.expand_mul(regular))))
    return total


def _by_parts(call: sp.Expr, power: sp.Expr) -> sp.Expr:
    """B or D at this first argument, in terms of those at a larger one."""
    if call.args[0] != power:
        return call
    if isinstance(call, B):
        s = call.args[1]
        return (2**-s + s * B(power + 1, s + 1, 0, 0)) / power
    _, m, s, *_ = call.args
    at_one = (2**-s + s * B(m + 2, s + 1, 0, 0)) / (m + 1)
    return (at_one + s * D(power + 1, m + 1, s + 1, 0, 0)) / power


def _all_blocks_side(ranks: tuple[int, int], lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """The same for the Hájek projection of a mean over all blocks of an iid sample.

    One observation at level w moves E φ(U) by −∫ φ'(a) e^−a over a > w. Observations have
    rate 1, so those below both a and b leave min(a, b) e^(−a−b) = zv e^(−v(1+z)).
    """
    return _over_level(lower + upper + 1, partial(_single, lower + 1))


def _hoeffding(side: Callable[..., sp.Expr], i: int, j: int) -> sp.Expr:
    """α^logs · Cov(fᵢ, fⱼ), from the integral on one side of the diagonal."""
    f, g = MOMENT_FUNCTIONS[i], MOMENT_FUNCTIONS[j]

    def generating(a: sp.Expr, b: sp.Expr) -> sp.Expr:
        return side((f.rank, g.rank), a, b) + side((g.rank, f.rank), b, a)

    return apply_to(f, lambda a: apply_to(g, partial(generating, a), q), p)


@cache
def product_moment(first_rank: int, second_rank: int) -> sp.Expr:
    """E[Aᵖ B^q] within one block, before `against_rho` integrates the deficit."""
    total = sp.S.Zero
    for ranks, lower in (((first_rank, second_rank), p), ((second_rank, first_rank), q)):
        for c, _, j, k, e in window_terms(ranks, sp.S.Zero):
            over_z = DEFICIT * z ** (lower + j - 1) if e else 1 / (lower + j)
            total += c.subs(FLAT, rho0) * p * q * sp.gamma(p + q + k) * over_z
    parts = separate(total, DEFICIT, z).items()
    return sp.Add(*(monomial * factor_out_gamma(part, p + q + 1) for monomial, part in parts))


def _disjoint(i: int, j: int) -> sp.Expr:
    f, g = MOMENT_FUNCTIONS[i], MOMENT_FUNCTIONS[j]
    derivative = product_moment(f.rank, g.rank).diff(p, f.logs).diff(q, g.logs)
    product = (-1) ** (f.logs + g.logs) * derivative.xreplace({p: f.power, q: g.power})
    return product - (moment(f) * moment(g)).subs(alpha, 1)


def against_rho(expression: sp.Expr) -> sp.Expr:
    """Turn the part with the deficit into its integral over z, or into ρ₁ where it is that."""
    parts = separate(expression, DEFICIT, z)
    closed = parts.pop(sp.S.One, 0) + rho1 * parts.pop(DEFICIT / z, 0)
    kernel = sp.Add(*(monomial / DEFICIT * factor for monomial, factor in parts.items()))
    return closed + (sp.Integral(kernel * (rho0 - rho(z)), (z, 0, 1)) if kernel else 0)


@cache
def _sliding(i: int, j: int) -> sp.Expr:
    return against_rho(_hoeffding(sliding_side, i, j))


def _alpha_factor(i: int, j: int) -> sp.Expr:
    return alpha ** -(MOMENT_FUNCTIONS[i].logs + MOMENT_FUNCTIONS[j].logs)


@cache
def covariance(i: int, j: int, blocks: str) -> sp.Expr:
    """σᵢⱼ for `disjoint`, `sliding` or `all` blocks, for general ρ.

    Args:
        i: the row, which counts the moment functions from 1.
        j: the column, likewise.
        blocks: `disjoint`, `sliding` or `all`.

    >>> sp.expand(covariance(3, 4, "disjoint"))
    -rho1/alpha**2 + pi**2/(6*alpha**2)
    """
    if i > j:
        return covariance(j, i, blocks)
    if blocks == "sliding":
        return 2 * _alpha_factor(i, j) * _sliding(i, j).xreplace({FLAT: rho0})
    entry = _hoeffding(_all_blocks_side, i, j) if blocks == "all" else against_rho(_disjoint(i, j))
    return _alpha_factor(i, j) * entry


@cache
def sliding_parts(i: int, j: int) -> tuple[sp.Expr, ...]:
    """sᵢⱼ as Appendix E splits it: the coefficients of 1, ρ₀ and ρ₀², and the rest.

    The rest is the integral against ρ, or against ρ − ρ₀ where a maximum takes part.

    Args:
        i: the row, which counts the moment functions from 1.
        j: the column, likewise.
    """
    entry = _sliding(min(i, j), max(i, j))
    both_second = MOMENT_FUNCTIONS[i].rank == MOMENT_FUNCTIONS[j].rank == 2
    closed = entry.xreplace({rho1: 0, **dict.fromkeys(entry.atoms(sp.Integral), 0)})
    polynomial = closed.xreplace({FLAT: 0 if both_second else rho0})
    coefficients = separate(polynomial, rho0)
    rest = (entry - polynomial).xreplace({FLAT: rho0})
    parts = (*(coefficients.get(rho0**n, 0) for n in range(3)), rest)
    return tuple(_alpha_factor(i, j) * part for part in parts)
