"""Rational functions over ℚ in FLINT, with a bound on the size of each step."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

MAX_ATOMS = 64
MAX_PRODUCTS = 400_000
MAX_DEGREE = 2000
MAX_FACTORED = 60

RING = fmpq_mpoly_ctx.get(("x", MAX_ATOMS), "lex")
_UNIT = RING.constant(1)


class TooLarge(ArithmeticError):
    """The work asked for is past a limit on sizes."""


def _times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if len(left) * len(right) > MAX_PRODUCTS:
        raise TooLarge
    return left * right


def _cancel(left: fmpq_mpoly, right: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if left.is_one() or right.is_one():
        return left, right
    degree = max(left.total_degree(), right.total_degree())
    if degree > MAX_DEGREE or len(left) * len(right) > MAX_PRODUCTS:
        raise TooLarge
    common = left.gcd(right)
    return left / common, right / common


class Ratio(NamedTuple):
    """Two polynomials in lowest terms, of which the lower one is monic."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly = _UNIT

    @classmethod
    def of(cls, top: fmpq_mpoly, bottom: fmpq_mpoly) -> "Ratio":
        top, bottom = _cancel(top, bottom)
        lead = bottom.leading_coefficient()
        return cls(top / lead, bottom / lead)

    @classmethod
    def number(cls, value: int | fmpz | fmpq) -> "Ratio":
        return cls(RING.constant(value))

    @property
    def key(self) -> str:
        return f"{self.top}/{self.bottom}"

    @property
    def is_constant(self) -> bool:
        return self.top.is_constant() and self.bottom.is_one()

    @property
    def lead(self) -> fmpq:
        return self.top.leading_coefficient() if self.top else fmpq(0)

    @property
    def offset(self) -> fmpq:
        """The constant term of the polynomial part."""
        return (self.top // self.bottom)[(0,) * MAX_ATOMS]

    @property
    def size(self) -> int:
        return len(self.top) + len(self.bottom)

    def atoms(self) -> set[int]:
        degrees = zip(self.top.degrees(), self.bottom.degrees(), strict=True)
        return {k for k, pair in enumerate(degrees) if max(pair) > 0}

    def plus(self, other: "Ratio") -> "Ratio":
        mine, theirs = _cancel(self.bottom, other.bottom)
        top = _times(self.top, theirs) + _times(other.top, mine)
        return Ratio.of(top, _times(self.bottom, theirs))

    def times(self, other: "Ratio") -> "Ratio":
        (a, d), (c, b) = _cancel(self.top, other.bottom), _cancel(other.top, self.bottom)
        return Ratio(_times(a, c), _times(b, d))

    def scaled(self, factor: int | fmpq) -> "Ratio":
        return Ratio(self.top * factor, self.bottom) if factor else ZERO

    def power(self, exponent: int) -> "Ratio":
        if exponent < 0:
            return Ratio.of(self.bottom, self.top).power(-exponent)
        for part in self:
            bits = max((c.height_bits() for c in part.coeffs()), default=0)
            if (
                exponent * max(1, part.total_degree()) > MAX_DEGREE
                or exponent * bits > 100 * MAX_DEGREE
                or math.comb(max(len(part), 1) + exponent - 1, exponent) > MAX_PRODUCTS
            ):
                raise TooLarge
        return Ratio(self.top**exponent, self.bottom**exponent)

    def terms(self) -> Iterator[tuple[fmpq, "Ratio"]]:
        """Numbers and ratios whose products add up to this one."""
        if len(self.top) > MAX_FACTORED:
            raise TooLarge
        for part, bottom in zip(divmod(self.top, self.bottom), (_UNIT, self.bottom), strict=True):
            for powers, coefficient in part.terms():
                yield coefficient, Ratio.of(RING.term(1, powers), bottom)

    def factors(self) -> tuple[fmpq, list[tuple["Ratio", int]]]:
        """A number, and irreducible polynomials with their powers."""
        if any(len(part) > MAX_FACTORED or part.total_degree() > 60 for part in self):
            return fmpq(1), [(self, 1)]
        (above, upper), (below, lower) = self.top.factor(), self.bottom.factor()
        factors = [(Ratio(f), int(n)) for f, n in upper] + [(Ratio(f), -int(n)) for f, n in lower]
        return above / below, factors


ZERO, ONE = Ratio.number(0), Ratio.number(1)
