"""Expansions at x = ∞ in any rational powers of x, with their order of error kept exactly.

`sympy.series` handles few such formulas, and may not return on the others. The prover's series
have symbolic powers and logarithms, and prove each step. These have rational powers, which can be
sorted, and take a coefficient for zero if a ball of 400 bits holds 0. They serve no proof.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from ..checker.expressions.nodes import RECORDS, Hypergeometric
from ..checker.expressions.size_limits import lazy_power
from ..checker.functions.record import everywhere
from ..checker.numerics.balls import BallEvaluator

_TERMS = 6
_BEYOND_POWERS = sp.Integer(10**9)  # the order given to what falls faster than every power
_ANALYTIC = {sp.log, *(kind for kind in RECORDS if RECORDS[kind].analytic is everywhere)}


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
    size: int = _TERMS
    """How many terms are kept. A sum or product keeps as many as its longer part."""

    @classmethod
    def of(
        cls, pairs: list[tuple[sp.Expr, sp.Expr]], order: sp.Expr = sp.oo, size: int = _TERMS
    ) -> "Series":
        sums: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for power, coefficient in pairs:
            sums[sp.S.One * power] += coefficient
        kept = [(p, sums[p]) for p in sorted(sums) if p < order and not _is_zero(sums[p])]
        return cls(tuple(kept[:size]), kept[size][0] if len(kept) > size else order, size)

    @property
    def leading(self) -> sp.Expr:
        return self.terms[0][0] if self.terms else self.order

    @property
    def is_negligible(self) -> bool:
        """Whether it is zero, or falls faster than every power."""
        return not self.terms and bool(self.order > _BEYOND_POWERS / 2)

    def __add__(self, other: "Series") -> "Series":
        return Series.of(
            [*self.terms, *other.terms], min(self.order, other.order), max(self.size, other.size)
        )

    def __mul__(self, other: "Series") -> "Series":
        pairs = [(p + q, a * b) for p, a in self.terms for q, b in other.terms]
        order = min(self.order + other.leading, other.order + self.leading)
        return Series.of(pairs, order, max(self.size, other.size))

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
        coefficients = []
        for n in range(self.size):
            coefficients.append(function.subs(_T, limit) / sp.factorial(n))
            function = sp.factor(function.diff(_T))
        return (self + Series.of([(0, -limit)])).in_power_series(coefficients)

    def in_power_series(self, coefficients: list[sp.Expr]) -> "Series":
        """Σ cₙ·selfⁿ, for a series that tends to 0."""
        total = Series((), self.leading * len(coefficients), self.size)
        power = Series.of([(0, sp.S.One)])
        for coefficient in coefficients:
            total, power = total + Series.of([(0, coefficient)]) * power, power * self
        return total


_T = sp.Dummy("t")


def expand_at_infinity(formula: sp.Expr, x: sp.Symbol, size: int = _TERMS) -> Series:
    """The first terms of `formula` for large x, with `size` terms kept in each step."""
    if not formula.has(x):
        return Series.of([(0, formula)])
    if formula == x:
        return Series.of([(-1, sp.S.One)], size=size)
    if formula.is_Pow and not formula.exp.has(x):
        return expand_at_infinity(formula.base, x, size) ** formula.exp
    if formula.is_Add or formula.is_Mul:
        parts = (expand_at_infinity(argument, x, size) for argument in formula.args)
        return reduce(Series.__add__ if formula.is_Add else Series.__mul__, parts)
    if formula.is_Pow and formula.base.is_positive:
        formula = sp.exp(formula.exp * sp.log(formula.base), evaluate=False)
    if isinstance(formula, Hypergeometric):
        return _hypergeometric(formula, x, size)
    if (limit := _fast_limit(formula, x)) is not None:
        return Series.of([(0, limit)], _BEYOND_POWERS, size)
    if formula.func not in _ANALYTIC:
        raise ExpansionError(f"it has no rule for {formula}")
    inner = expand_at_infinity(formula.args[0], x, size)
    if isinstance(formula, sp.atan) and inner.terms and inner.leading < 0:
        quarter_turn = Series.of([(0, sp.sign(inner.terms[0][1]) * sp.pi / 2)])
        return quarter_turn + (inner**sp.S.NegativeOne).inside(-sp.atan(_T))
    if inner.leading < 0 or inner.order <= 0 or (isinstance(formula, sp.log) and inner.leading):
        raise ExpansionError(f"{formula} is not a series of powers of x")
    return inner.inside(formula.func(_T))


def _hypergeometric(formula: Hypergeometric, x: sp.Symbol, size: int) -> Series:
    *parameters, argument = formula.args
    inner, count = expand_at_infinity(argument, x, size), len(formula.args) // 2
    if inner.leading <= 0 or any(parameter.has(x) for parameter in parameters):
        raise ExpansionError("hyper needs fixed parameters and an argument that tends to 0")
    coefficients = [sp.S.One]
    for n in range(size - 1):
        upper, lower = (
            sp.prod(parameter + n for parameter in part)
            for part in (parameters[:count], parameters[count:])
        )
        coefficients.append(coefficients[-1] * upper / (lower * (n + 1)))
    return inner.in_power_series(coefficients)


def _fast_limit(formula: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The limit of an exp or erf that is reached faster than every power of x."""
    if isinstance(formula, sp.exp) and _runaway_sign(formula.args[0], x, sp.S.One) < 0:
        return sp.S.Zero
    if isinstance(formula, sp.erf) and (sign := _runaway_sign(formula.args[0], x, sp.S.Half)):
        return sp.Integer(sign)
    return None


def _runaway_sign(formula: sp.Expr, x: sp.Symbol, rate: sp.Expr) -> int:
    """The sign of what outgrows log(x)^rate; 0 if it is not seen to."""
    in_logs = sp.expand_log(formula, force=True).xreplace({sp.log(x): _T})
    only_logs = not in_logs.has(x)
    try:
        series = expand_at_infinity(*((in_logs, _T) if only_logs else (formula, x)))
    except ExpansionError:
        return 0
    if not series.terms or series.leading >= (-rate if only_logs else 0):
        return 0
    return 1 if BallEvaluator(bits=400)(series.terms[0][1]) > 0 else -1
