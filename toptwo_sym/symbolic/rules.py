"""The few integration rules that the derivations need, in place of `sympy.integrate`."""

from collections import defaultdict
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ..checker.expressions.walks import symbols_of

MAX_TERMS = 120


def separate(expression: sp.Expr, *variables: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """Multiply out whatever holds the variables, as {monomial: coefficient}."""
    if symbols_of(expression).isdisjoint(variables):
        return {sp.S.One: expression} if expression != 0 else {}
    if expression.is_Pow and expression.base.is_Add and expression.exp.is_Integer:
        if expression.exp > MAX_TERMS:
            raise ValueError("too many terms to multiply out")
        factors = [expression.base] * int(expression.exp)
    else:
        factors = list(expression.args) if expression.is_Mul else []
    if factors:
        return reduce(_multiply, (separate(factor, *variables) for factor in factors))
    if not expression.is_Add:
        return {expression: sp.S.One}
    sums = defaultdict(list)
    for term in expression.args:
        for monomial, coefficient in separate(term, *variables).items():
            sums[monomial].append(coefficient)
    return _totals(sums)


def _multiply(left: dict, right: dict) -> dict[sp.Expr, sp.Expr]:
    if len(left) * len(right) > MAX_TERMS:
        raise ValueError("too many terms to multiply out")
    sums = defaultdict(list)
    for first, a in left.items():
        for second, b in right.items():
            sums[first * second].append(a * b)
    return _totals(sums)


def _totals(sums: dict[sp.Expr, list[sp.Expr]]) -> dict[sp.Expr, sp.Expr]:
    return {monomial: total for monomial, terms in sums.items() if (total := sp.Add(*terms)) != 0}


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
    bases, exponents = zip(*(it.as_base_exp() for it in sp.Mul.make_args(product)), strict=True)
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


def power_integral(power: sp.Expr, logs: int, variable: sp.Expr) -> sp.Expr:
    """An antiderivative of t^power log(t)^logs at t = `variable`."""
    if power == -1:
        return sp.log(variable) ** (logs + 1) / (logs + 1)
    if variable == 0:
        return sp.S.Zero
    by_parts = logs * power_integral(power, logs - 1, variable) if logs else 0
    return (variable ** (power + 1) * sp.log(variable) ** logs - by_parts) / (power + 1)


def factor_out_gamma(expression: sp.Expr, base: sp.Expr) -> sp.Expr:
    """Write a sum of multiples of Γ(base + n) as one multiple of Γ(base)."""
    ratios = {g: sp.rf(base, g.args[0] - base) for g in expression.atoms(sp.gamma)}
    return sp.gamma(base) * sp.factor(expression.xreplace(ratios))
