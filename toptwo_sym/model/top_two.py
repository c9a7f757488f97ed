"""A block's two largest values X ≥ Y: functions of them, and their law as a measure.

With U = X^-α and V = Y^-α, the ratio Z = U/V lies in (0, 1]. The mixed derivative of (2.5) is the
density of (Z, V). It holds ρ'', so each jump of ρ' puts mass on a ray. Beyond 1, ρ continues
with slope −1, which makes the diagonal X = Y one of these rays.
"""

from functools import cache
from typing import Any

import sympy as sp

from ..errors import InputError
from .laws import joint_survival
from .membership import value_at
from .rho import Rho
from .symbols import alpha, eta, rho, rho0, u, v, z

X, Y = sp.symbols("X Y", positive=True)


class NoMoment(InputError):
    """An expectation or a covariance does not exist."""


class NeedsSimulation(InputError):
    """No formula covers this expectation or covariance; it can only be measured."""


class Integrand(sp.AtomicExpr):
    """Functions of X and Y as one atom, so that no substitution reaches the bound X and Y.

    Their other symbols are `slot(0)`, `slot(1)`, …, whose values are handed over beside it.
    """

    is_commutative, is_number = True, False
    functions: tuple[sp.Expr, ...]

    def __new__(cls, *functions: sp.Expr) -> "Integrand":
        atom = super().__new__(cls)
        atom.functions = functions
        return atom

    def __getnewargs__(self) -> tuple[sp.Expr, ...]:
        return self.functions

    def _hashable_content(self) -> tuple[sp.Expr, ...]:
        return self.functions

    def _sympystr(self, printer: Any) -> str:
        return ", ".join(map(printer._print, self.functions))


def slot(position: int) -> sp.Symbol:
    return sp.Symbol(f"slot{position}", real=True)


def rank_of(function: sp.Expr) -> int:
    """1 for a function of X alone, and 2 for one of Y alone."""
    return 2 if function.has(Y) else 1


@cache
def on_level_scale(function: sp.Expr, first: sp.Expr = u, second: sp.Expr = v) -> sp.Expr:
    """The function at U = `first` and V = `second`."""
    levels = {X: first ** (-1 / alpha), Y: second ** (-1 / alpha)}
    return function.xreplace(levels).replace(sp.log, lambda of: sp.expand_log(sp.log(of)))


@cache
def ratio_density() -> sp.Expr:
    """The density of (Z, V) where ρ is smooth.

    >>> sp.factor(ratio_density())
    -(v*rho(z, 1) + z*rho(z, 2))*exp(-v)
    """
    return sp.expand(v * joint_survival(u, v).diff(u).diff(v).xreplace({u: z * v}))


def ray_density() -> sp.Expr:
    """The density of V on a ray, for a drop of ρ' by 1 at z."""
    return -ratio_density().coeff(rho(z, 2))


@cache
def rays(member: Rho) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
    """Each value of Z that has mass, with the drop of ρ' there."""
    at_zero = {rho0: member.rho0}
    slopes = [piece.body.xreplace(at_zero).diff(eta) for piece in member.pieces]
    ends = [piece.high.xreplace(at_zero) for piece in member.pieces]
    drops = (
        (end, value_at(before - after, end))
        for end, before, after in zip(ends, slopes, [*slopes[1:], -1], strict=True)
    )
    return tuple((end, drop) for end, drop in drops if drop != 0)


def power_limits(x_power: sp.Expr, y_power: sp.Expr, member: Rho | None) -> list[sp.Expr]:
    """E[U^x_power V^y_power] is finite just if these are positive, with or without logarithms.

    It is E[Z^x_power V^(x_power + y_power)]. The density of V vanishes at 0 only for ρ₀ = 1.
    Without a member, the limits are those that suffice for every ρ.
    """
    level = x_power + y_power + (2 if member is not None and member.rho0 == 1 else 1)
    order = sp.S.One if member is None else deficit_order(member)
    return [level] if order == sp.oo else [level, x_power + order]


@cache
def deficit_order(member: Rho) -> sp.Expr:
    """The c ≥ 1 for which ρ₀ − ρ(z), and so P(Z < z), is of the order zᶜ at 0."""
    deficit = (rho0 - member.pieces[0].body).xreplace({rho0: member.rho0})
    if deficit == 0:
        return sp.oo
    if member.family:
        return member.parameter if member.family == "power" else sp.S.One
    try:
        return sp.expand(deficit).leadterm(eta)[1]
    except (ValueError, NotImplementedError, sp.PoleError):
        return sp.S.One
