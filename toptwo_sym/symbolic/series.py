"""Expansions at x = ∞ in any rational powers of x, with their order of error kept exactly.

`sympy.series` handles few such formulas, and may not return on the others.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from ..formula.balls import BallEvaluator
from ..formula.limits import lazy_power

_TERMS = 6
_ANALYTIC = (sp.exp, sp.log, sp.atan, sp.sin, sp.cos, sp.erf)


class ExpansionError(Exception):
    """The formula is no series of powers at infinity; the message says which part."""


def _is_zero(number: sp.Expr) -> bool:
    if number.is_Rational:
        return number == 0
    ball = BallEvaluator(bits=400)(number)
    if not ball.is_finite():
        raise ExpansionError("it is not real for large x")
    return ball.contains(0)


@dataclass(frozen=True)
class Series:
    """Σ coefficient·x^−power + O(x^−order), as (power, coefficient) by rising power."""

    terms: tuple[tuple[sp.Expr, sp.Expr], ...]
    order: sp.Expr = sp.oo

    @classmethod
    def of(cls, pairs: list[tuple[sp.Expr, sp.Expr]], order: sp.Expr = sp.oo) -> "Series":
        sums: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for power, coefficient in pairs:
            sums[sp.S.One * power] += coefficient
        kept = [(p, sums[p]) for p in sorted(sums) if p < order and not _is_zero(sums[p])]
        return cls(tuple(kept[:_TERMS]), kept[_TERMS][0] if len(kept) > _TERMS else order)

    @property
    def leading(self) -> sp.Expr:
        return self.terms[0][0] if self.terms else self.order

    def __add__(self, other: "Series") -> "Series":
        return Series.of([*self.terms, *other.terms], min(self.order, other.order))

    def __mul__(self, other: "Series") -> "Series":
        pairs = [(p + q, a * b) for p, a in self.terms for q, b in other.terms]
        return Series.of(pairs, min(self.order + other.leading, other.order + self.leading))

    def __pow__(self, exponent: sp.Expr) -> "Series":
        if not self.terms:
            raise ExpansionError("a base cancels to all the orders that are kept")
        power, coefficient = self.terms[0]
        if power and not exponent.is_Rational:
            raise ExpansionError("an exponent is not a rational number")
        unit = self * Series(((-power, 1 / coefficient),))
        return Series.of([(power * exponent, lazy_power(coefficient, exponent))]) * unit.inside(
            _T**exponent
        )

    def inside(self, function: sp.Expr) -> "Series":
        """A function of this series, by Taylor's formula about its limit."""
        limit = dict(self.terms).get(sp.S.Zero, sp.S.Zero)
        small = self + Series.of([(0, -limit)])
        total, power = Series((), small.leading * _TERMS), Series.of([(0, sp.S.One)])
        for n in range(_TERMS):
            coefficient = function.diff(_T, n).subs(_T, limit) / sp.factorial(n)
            total, power = total + Series.of([(0, coefficient)]) * power, power * small
        return total


_T = sp.Dummy("t")


def expand_at_infinity(formula: sp.Expr, x: sp.Symbol) -> Series:
    """The first terms of `formula` for large x."""
    if not formula.has(x):
        return Series.of([(0, formula)])
    if formula == x:
        return Series.of([(-1, sp.S.One)])
    if formula.is_Pow and not formula.exp.has(x):
        return expand_at_infinity(formula.base, x) ** formula.exp
    if formula.is_Add or formula.is_Mul:
        parts = (expand_at_infinity(argument, x) for argument in formula.args)
        return reduce(Series.__add__ if formula.is_Add else Series.__mul__, parts)
    if not isinstance(formula, _ANALYTIC):
        raise ExpansionError(f"it has no rule for {formula}")
    inner = expand_at_infinity(formula.args[0], x)
    if isinstance(formula, sp.atan) and inner.terms and inner.leading < 0:
        quarter_turn = Series.of([(0, sp.sign(inner.terms[0][1]) * sp.pi / 2)])
        return quarter_turn + (inner**sp.S.NegativeOne).inside(-sp.atan(_T))
    if inner.leading < 0 or inner.order <= 0 or (isinstance(formula, sp.log) and inner.leading):
        raise ExpansionError(f"{formula} is not a series of powers of x")
    return inner.inside(formula.func(_T))
