"""The first-order bias of the top-m GEV fit to independent data (ours).

A parameter that moves Λ = v by h(v) has the mean score ∫ h′ (Σ fⱼ − Sₘ) dv, where Sⱼ and fⱼ are
the survival function and density of the level of rank j. In the limit the bracket vanishes. Two
things disturb it: a block has only r values, and its true level is v + A(r)·g(v). The bias is the
inverse of the information ∫ h′h′ᵀ Sₘ dv times that mean score. Sliding blocks have the same mean.
"""

from functools import cache

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..checker.prover.monomials import separate
from ..model.laws import iid_survival
from ..model.second_order import departure, gev_value
from ..model.symbols import block_size, tau_bar, v, xi
from .rules import Monomial, factor_out_gamma, gamma_integral

_POWER = sp.Symbol("p", positive=True)


@cache
def _survival(rank: int, order: int) -> sp.Expr:
    """The coefficient of r^−order in Sⱼ, for the orders 0 and 1."""
    step = v / block_size
    law = sp.expand_func(iid_survival(rank, v)).xreplace({sp.exp(step): 1 + step + step**2 / 2})
    return sp.expand(law).coeff(block_size, -order)


def finite_block_excess(top: int) -> sp.Expr:
    """The limit of r·(Σ fⱼ − Sₘ). It is −v·Sₘ₋₁, and so of the order m.

    >>> finite_block_excess(2)
    -v*exp(-v)
    """
    densities = (-_survival(rank, 1).diff(v) for rank in range(1, top + 1))
    return sp.expand(sp.Add(*densities) - _survival(top, 1))


@cache
def _moment(weight: sp.Expr, power: sp.Expr, logs: int) -> sp.Expr:
    return differentiate(_generating(weight), _POWER, logs).xreplace({_POWER: power})


@cache
def _generating(weight: sp.Expr) -> sp.Expr:
    return factor_out_gamma(gamma_integral(v**_POWER * weight, v), _POWER + 1)


def _against(function: sp.Expr, weight: sp.Expr) -> sp.Expr:
    """The integral of powers and logarithms of v against a weight."""
    terms = (
        (Monomial.read(monomial, v), factor) for monomial, factor in separate(function, v).items()
    )
    return sp.Add(*(factor * _moment(weight, term.power, int(term.logs)) for term, factor in terms))


def _level_slope(move: sp.Expr, shape: sp.Expr) -> sp.Expr:
    """h′, if the GEV's values move by `move` at fixed levels."""
    value_slope = gev_value(xi).diff(v).xreplace({xi: shape})
    return sp.expand(sp.expand(-move / value_slope).diff(v))


@cache
def gev_bias(top: int, shape: sp.Expr = xi, decay: sp.Expr = tau_bar) -> sp.ImmutableMatrix:
    """The bias of location, scale and ξ: the first column times A(r), plus the second over r.

    `shape` = 0 and `decay` = ξ give the limits at these removable poles.

    Args:
        top: m, how many of a block's largest values enter.
        shape: the GEV shape ξ.
        decay: τ̄, the rate at which A(r) decays.
    """

    def at_pole(function: sp.Expr) -> sp.Expr:
        function = sp.limit(function, tau_bar, xi) if decay == xi else function
        function = sp.limit(function, xi, 0) if shape == 0 else function
        return function.replace(sp.exp, lambda exponent: v ** sp.expand(exponent / sp.log(v)))

    moves = (sp.S.One, gev_value(xi), gev_value(xi).diff(xi), departure())
    *slopes, departing = (_level_slope(at_pole(move), shape) for move in moves)
    limit = _survival(top, 0)
    # At the true level v + A·g the bracket is A·g′·Sₘ, since Σ fⱼ = Sₘ.
    shifts = (departing, limit), (sp.S.One, finite_block_excess(top))
    scores = sp.Matrix([[_against(slope * a, b) for a, b in shifts] for slope in slopes])
    information = [[_against(a * b, limit) for a in slopes] for b in slopes]
    return sp.ImmutableMatrix(_inverse(information) * scores)


def _inverse(rows: list[list[sp.Expr]]) -> sp.Matrix:
    """By cofactors, without any attempt to simplify."""
    generic = sp.Matrix(3, 3, sp.symbols("a:9", cls=sp.Dummy))
    entries = dict(zip(generic, sp.flatten(rows), strict=True))
    return (generic.adjugate() / generic.det()).xreplace(entries)
