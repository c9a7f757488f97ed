"""First-order bias of the moments, by expanding the exact laws of a finite block."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from ..model.laws import iid_survival, mori_survival, survival
from ..model.likelihood import MOMENT_FUNCTIONS
from ..model.symbols import alpha, block_size, rho0, tau_bar, v, varpi
from .moments import apply_to
from .rules import differentiate, gamma_integral

_small = sp.Dummy("epsilon", positive=True)


def _response(index: int, change: Callable[[int], sp.Expr]) -> sp.Expr:
    """How E fᵢ moves when P(V ≥ v) moves by `change(rank)`; E Vᵖ = p ∫ v^(p−1) P(V ≥ v) dv."""
    function = MOMENT_FUNCTIONS[index]
    shift = change(function.rank)
    moved = apply_to(function, lambda power: gamma_integral(v ** (power - 1) * shift, v))
    return moved / alpha**function.logs


def _first_order(law: sp.Expr) -> sp.Expr:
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
def _iid_first_order(rank: int) -> sp.Expr:
    return _first_order(iid_survival(rank, v))


@cache
def _mori_first_order(rank: int) -> sp.Expr:
    return _first_order(mori_survival(rank, v / block_size))


def _stretch(rank: int) -> sp.Expr:
    """The change of the iid limit law when −r log F grows by a small fraction of itself."""
    return v * survival(rank, v).subs(rho0, 1).diff(v)


@cache
def block_size_bias(index: int) -> sp.Expr:
    """Λ₁ of (5.9): α times the coefficient of 1/r in E fᵢ, for iid Fréchet values."""
    return sp.expand(alpha * _response(index, _iid_first_order).subs(varpi, 1))


@cache
def normalisation_bias(index: int) -> sp.Expr:
    """Λ₃ of (5.9): α times the response of E fᵢ to −r log F(a_r) − 1."""
    return sp.expand(alpha * _response(index, _stretch).subs(varpi, 1))


@cache
def second_order_bias(index: int) -> sp.Expr:
    """Λ₂ of (5.9): α² times the response of E fᵢ to A(a_r), with its limit at τ̄ = 0."""
    # Condition 5.1 stretches by A·h_τ(y), where τ = −α τ̄ and y^τ = v^τ̄.
    moved = _response(index, lambda rank: _stretch(rank) * (1 - v**tau_bar)).subs(varpi, 1)
    numerator = sp.expand(alpha * moved)
    at_zero = sp.expand(numerator.diff(tau_bar).subs(tau_bar, 0))
    return sp.Piecewise((numerator / tau_bar, tau_bar > 0), (at_zero, True))


@cache
def mori_bias(index: int) -> sp.Expr:
    """B'(fᵢ) of Section B.3: the coefficient of 1/r in E fᵢ, for the model of Example 4.12."""
    return _response(index, _mori_first_order)
