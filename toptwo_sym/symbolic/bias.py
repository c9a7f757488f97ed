"""First-order bias of the moments, by expanding the exact laws of a finite block."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ..checker.expressions.walks import differentiate
from ..model.laws import iid_survival, mori_survival, survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import alpha, block_size, rho0, tau_bar, v, varpi
from .moments import apply_to
from .rules import gamma_integral

_small = sp.Dummy("epsilon", positive=True)


def moment_response(index: int, change: Callable[[int], sp.Expr]) -> sp.Expr:
    """How E fᵢ moves when P(V ≥ v) moves by `change(rank)`; E Vᵖ = p ∫ v^(p−1) P(V ≥ v) dv."""
    function = MOMENT_FUNCTIONS[index]
    shift = change(function.rank)
    moved = apply_to(function, lambda power: gamma_integral(v ** (power - 1) * shift, v))
    return moved / alpha**function.logs


def first_order(law: sp.Expr) -> sp.Expr:
    """The coefficient of 1/r in a law of r values."""

    def by_logarithm(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        logarithm = sp.log(base).series(_small, 0, 3).removeO()
        return sp.exp(sp.expand(exponent * logarithm))

    law = sp.expand_func(law).subs(block_size, 1 / _small)
    law = law.replace(lambda e: e.is_Pow and e.exp.has(_small), lambda e: by_logarithm(*e.args))
    # r·law is regular, so one more derivative reads off the coefficient.
    regular = sp.expand_mul(_small * law)
    return sp.expand(differentiate(regular, _small, 2).xreplace({_small: sp.S.Zero}) / 2)


@cache
def iid_first_order(rank: int) -> sp.Expr:
    """The coefficient of 1/r in P(V ≥ v), or in P(U ≥ v), for iid Fréchet values."""
    return first_order(iid_survival(rank, v))


@cache
def mori_first_order(rank: int) -> sp.Expr:
    """The same for the model of Example 4.12."""
    return first_order(mori_survival(rank, v / block_size))


def stretch_change(rank: int) -> sp.Expr:
    """The change of the iid limit law when −r log F grows by a small fraction of itself."""
    return v * survival(rank, v).subs(rho0, 1).diff(v)


@cache
def block_size_bias(index: int) -> sp.Expr:
    """Λ₁ of (5.9): α times the coefficient of 1/r in E fᵢ, for iid Fréchet values.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    return sp.expand(alpha * moment_response(index, iid_first_order).subs(varpi, 1))


@cache
def normalisation_bias(index: int) -> sp.Expr:
    """Λ₃ of (5.9): α times the response of E fᵢ to −r log F(a_r) − 1.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    return sp.expand(alpha * moment_response(index, stretch_change).subs(varpi, 1))


@cache
def second_order_bias(index: int) -> sp.Expr:
    """Λ₂ of (5.9): α² times the response of E fᵢ to A(a_r), with its limit at τ̄ = 0.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    # Condition 5.1 stretches by A·h_τ(y), where τ = −α τ̄ and y^τ = v^τ̄.
    moved = moment_response(index, lambda rank: stretch_change(rank) * (1 - v**tau_bar)).subs(
        varpi, 1
    )
    numerator = sp.expand(alpha * moved)
    at_zero = sp.expand(numerator.diff(tau_bar).subs(tau_bar, 0))
    return sp.Piecewise((numerator / tau_bar, tau_bar > 0), (at_zero, True))


@cache
def mori_bias(index: int) -> sp.Expr:
    """B'(fᵢ) of Section B.3: the coefficient of 1/r in E fᵢ, for the model of Example 4.12.

    Args:
        index: the i of the moment function fᵢ, from 1 to 6.
    """
    return moment_response(index, mori_first_order)


def level_shift(change: sp.Expr, level: sp.Expr) -> sp.Expr:
    """How the log of a quantile of the maximum moves when its law moves by `change`."""
    return sp.expand(change / (alpha * v * survival(1, v).diff(v))).subs(v, level)


def second_order_level_shift(level: sp.Expr) -> sp.Expr:
    """The response to A(a_r) of the log of the maximum's quantile at probability e^−level.

    Args:
        level: minus the logarithm of the quantile's probability.
    """
    numerator = level_shift(stretch_change(1) * (1 - v**tau_bar) / alpha, level)
    at_zero = numerator.diff(tau_bar).subs(tau_bar, 0)
    return sp.Piecewise((numerator / tau_bar, tau_bar > 0), (at_zero, True))


def mori_level_shift(level: sp.Expr) -> sp.Expr:
    """The coefficient of 1/r in the same, for the model of Example 4.12.

    Args:
        level: minus the logarithm of the quantile's probability.
    """
    return level_shift(mori_first_order(1), level)
