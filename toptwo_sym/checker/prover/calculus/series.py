"""Expansions as s → 0 from above, in terms s^p log(s)ⁿ with symbolic p, and a bound on the rest."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from .facts import Unproved

MAX_PRODUCTS = 900

Order = tuple[sp.Expr, int]  # the powers of s and of log s
CONSTANT: Order = (sp.S.Zero, 0)


class Series(NamedTuple):
    """The rest is a sum of terms O(s^p |log s|ⁿ) for some n, one for each p in `errors`."""

    terms: dict[Order, sp.Expr]
    errors: frozenset[sp.Expr] = frozenset()

    @classmethod
    def of(cls, terms: Iterable[tuple[Order, sp.Expr]], errors: Iterable[sp.Expr] = ()) -> "Series":
        """Collect like terms, and drop what the errors hide."""
        least: dict[sp.Expr, sp.Expr] = {}
        for error in errors:
            number, rest = error.as_coeff_Add()
            least[rest] = min(number, least.get(rest, number))
        sums = defaultdict(list)
        for order, coefficient in terms:
            number, rest = order[0].as_coeff_Add()
            if rest not in least or number < least[rest]:
                sums[order].append(coefficient)
        totals = {order: total for order, parts in sums.items() if (total := sp.Add(*parts)) != 0}
        return cls(totals, frozenset(rest + number for rest, number in least.items()))

    @classmethod
    def term(cls, coefficient: sp.Expr, power: sp.Expr = sp.S.Zero, logs: int = 0) -> "Series":
        return cls.of([((sp.expand(power), logs), coefficient)])

    @classmethod
    def error(cls, *powers: sp.Expr | int) -> "Series":
        return cls.of((), (sp.expand(power) for power in powers))

    @property
    def powers(self) -> set[sp.Expr]:
        return {power for power, _ in self.terms} | self.errors

    def plus(self, other: "Series") -> "Series":
        return Series.of([*self.terms.items(), *other.terms.items()], self.errors | other.errors)

    def times(self, other: "Series") -> "Series":
        if len(self.terms) * len(other.terms) > MAX_PRODUCTS:
            raise Unproved
        errors = [a + b for a in self.errors for b in other.powers]
        errors += [a + b for a in other.errors for b in self.powers]
        terms = (
            ((p + q, m + n), a * b)
            for (p, m), a in self.terms.items()
            for (q, n), b in other.terms.items()
        )
        return Series.of(terms, errors)

    def scaled(self, factor: sp.Expr) -> "Series":
        return self.times(Series.term(factor))

    def raised(self, count: int) -> "Series":
        return reduce(Series.times, [self] * count, Series.term(sp.S.One))

    def without(self, *orders: Order) -> "Series":
        return Series({k: c for k, c in self.terms.items() if k not in orders}, self.errors)

    def in_polynomial(self, coefficients: list[sp.Expr]) -> "Series":
        """A power series with these first coefficients, at this series, which tends to zero."""
        total = Series.error(*(len(coefficients) * power for power in self.powers))
        for count, coefficient in enumerate(coefficients):
            total = total.plus(self.raised(count).scaled(coefficient))
        return total
