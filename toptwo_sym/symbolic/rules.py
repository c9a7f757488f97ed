"""The few integration rules that the derivations need, in place of `sympy.integrate`."""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp

from ..checker.prover.monomials import separate


class Monomial(NamedTuple):
    """t^power · log(t)^logs · rest."""

    power: sp.Expr
    logs: sp.Expr
    rest: sp.Expr

    @classmethod
    def read(cls, monomial: sp.Expr, variable: sp.Symbol) -> "Monomial":
        powers = {variable: sp.S.Zero, sp.log(variable): sp.S.Zero}
        rest = sp.S.One
        for factor in sp.Mul.make_args(monomial):
            base, exponent = factor.as_base_exp()
            if base in powers and not exponent.has(variable):
                powers[base] += exponent
            else:
                rest *= factor
        return cls(powers[variable], powers[sp.log(variable)], rest)


def _decay_rate(product: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The c of a product e^(−ct) of exponentials, and otherwise 0."""
    bases, exponents = zip(
        *(factor.as_base_exp() for factor in sp.Mul.make_args(product)), strict=True
    )
    return sp.expand(-sp.Add(*exponents) / variable) if set(bases) == {sp.E} else sp.S.Zero


def gamma_integral(integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The integral over (0, ∞) of a sum of terms t^(s−1) log(t)^n e^(−ct).

    Each is ∂ₛⁿ Γ(s) c^-s. Terms with s = 0 diverge alone, and their poles must cancel. For the
    derivations only: a symbolic s or c is taken to be positive.

    >>> t = sp.Symbol("t", positive=True)
    >>> gamma_integral((sp.exp(-t) - sp.exp(-2 * t)) / t, t)
    log(2)
    """
    s = sp.Dummy("s")
    total = sp.S.Zero
    residues: dict[sp.Expr, sp.Expr] = defaultdict(int)
    for monomial, coefficient in separate(integrand, variable).items():
        power, logs, rest = Monomial.read(monomial, variable)
        rate = _decay_rate(rest, variable)
        if rate.has(variable) or rate.is_nonpositive or (power + 1).is_negative:
            raise ValueError(f"the gamma rule does not cover {monomial}")
        if power == -1:  # Γ(s) c^-s = {Γ(s + 1) c^-s}/s: take the Laurent coefficient
            residues[logs] += coefficient
            value = (sp.gamma(s + 1) * rate**-s).diff(s, logs + 1).subs(s, 0) / (logs + 1)
        else:
            value = (sp.gamma(s) * rate**-s).diff(s, logs).subs(s, power + 1)
        total += coefficient * value
    if any(sp.cancel(residue) != 0 for residue in residues.values()):
        raise ValueError("the integral diverges at zero")
    return total


def factor_out_gamma(expression: sp.Expr, base: sp.Expr) -> sp.Expr:
    """Write a sum of multiples of Γ(base + n) as one multiple of Γ(base)."""
    ratios = {g: sp.rf(base, g.args[0] - base) for g in expression.atoms(sp.gamma)}
    return sp.gamma(base) * sp.factor(expression.xreplace(ratios))
