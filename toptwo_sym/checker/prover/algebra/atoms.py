"""The atoms of a normal form, and the laws of powers and logarithms between them.

Logarithms are taken of absolute values, so they split over factors whatever their signs. A sign
is needed only to write |f| as ±f. It is asked for, and without it |f| is an atom with |f|² = f².
Sines and cosines are exponentials of imaginary arguments.
"""

import math
from collections.abc import Callable, Hashable
from functools import reduce

import sympy as sp
from flint import fmpq, fmpq_mpoly

from .field import MAX_ATOMS, ONE, RING, ZERO, Ratio, TooLarge

MAX_DENOMINATOR = 1000
MAX_POWER = 1000


class Restart(Exception):
    """The atoms must be chosen afresh: there are too many, or an exponential needs a finer one."""


def rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


class Atoms:
    """The variables of the polynomial ring, with what each stands for.

    `denominators` holds, for an argument m, the n that makes exp(m/n) the atom. Every exp(km/n) is
    then a whole power of that atom.
    """

    def __init__(self, nonnegative: Callable[[sp.Expr], bool], denominators: dict[sp.Expr, int]):
        self.nonnegative, self.denominators = nonnegative, denominators
        self.known: dict[Hashable, Ratio] = {}
        self.meanings: dict[int, sp.Expr] = {}
        self.relations: list[fmpq_mpoly] = []
        self.logarithms: dict[str, Ratio] = {}  # of the atoms that are exponentials
        self.arguments: dict[str, Ratio] = {}  # of the atoms that are logarithms

    def atom(self, key: Hashable, meaning: Callable[[], sp.Expr]) -> Ratio:
        """A later atom ranks higher, so that it leads the relation that defines it."""
        if key not in self.known:
            index = MAX_ATOMS - 1 - len(self.meanings)
            if index < 0:
                raise Restart
            self.meanings[index] = meaning()
            self.known[key] = Ratio(RING.gen(index))
        return self.known[key]

    def root(self, value: Ratio, degree: int, meaning: Callable[[], sp.Expr], kind: str) -> Ratio:
        key = (kind, value.key, degree)
        is_new = key not in self.known
        atom = self.atom(key, meaning)
        if is_new:
            self.relations.append(atom.top**degree * value.bottom - value.top)
        return atom

    def reduced(self, ratio: Ratio) -> Ratio:
        """The same ratio after the relations between atoms."""
        top, bottom = ratio
        for relation in reversed(self.relations):
            top, bottom = _remainder(top, relation), _remainder(bottom, relation)
        if not bottom:
            raise ZeroDivisionError
        return Ratio.of(top, bottom) if self.relations else ratio

    def expression(self, ratio: Ratio) -> sp.Expr:
        def polynomial(part: fmpq_mpoly) -> sp.Expr:
            if len(part) > 300:
                raise TooLarge
            terms = (
                sp.Mul(rational(c), *(self.meanings[k] ** int(n) for k, n in enumerate(ns) if n))
                for ns, c in part.terms()
            )
            return sp.Add(*terms)

        return polynomial(ratio.top) / polynomial(ratio.bottom)

    def is_real(self, ratio: Ratio) -> bool:
        return not any(self.meanings[k].has(sp.I) for k in ratio.atoms())

    def _factors(self, ratio: Ratio) -> tuple[fmpq, list[tuple[Ratio, int]]]:
        return ratio.factors() if self.is_real(ratio) else (fmpq(1), [(ratio, 1)])

    def absolute(self, ratio: Ratio) -> Ratio:
        if not ratio.top:
            return ZERO
        number, factors = self._factors(ratio)
        parts = (self._absolute(f).power(n) if n % 2 else f.power(n) for f, n in factors)
        return reduce(Ratio.times, parts, Ratio.number(abs(number)))

    def _absolute(self, factor: Ratio) -> Ratio:
        if factor.key in self.logarithms:
            return factor
        value = self.expression(factor)
        for sign in (1, -1) if self.is_real(factor) else ():
            if self.nonnegative(sign * value):
                return factor.scaled(sign)
        return self.root(factor.power(2), 2, lambda: sp.sqrt(value**2), "absolute")

    def logarithm(self, ratio: Ratio) -> list[Ratio]:
        """The terms of log |ratio|."""
        if not ratio.top:
            raise ZeroDivisionError
        number, factors = self._factors(ratio)
        for whole, sign in ((abs(number.p), 1), (number.q, -1)):
            primes = whole.factor() if whole < 10**18 else [(whole, 1)]
            factors += [(Ratio.number(prime), sign * int(n)) for prime, n in primes]
        return [self._logarithm(factor).scaled(n) for factor, n in factors]

    def _logarithm(self, factor: Ratio) -> Ratio:
        if factor.key in self.logarithms:
            return self.logarithms[factor.key]

        def meaning() -> sp.Expr:
            value = self.expression(factor)
            for sign in (1, -1) if self.is_real(factor) else ():
                if self.nonnegative(sign * value):
                    return sp.log(sign * value)
            return sp.log(value**2) / 2

        atom = self.atom(("log", factor.key), meaning)
        self.arguments[atom.key] = factor
        return atom

    def exponential(self, ratio: Ratio) -> Ratio:
        return reduce(Ratio.times, (self._exponential(*term) for term in ratio.terms()), ONE)

    def _exponential(self, multiple: fmpq, argument: Ratio) -> Ratio:
        base = self.arguments.get(argument.key)
        if base is not None and multiple.q == 1:
            return self.absolute(base.power(int(multiple)))
        meaning = self.expression(argument)
        if meaning == sp.I * sp.pi and multiple.q <= 2:
            return self.unit().power(int(2 * multiple) % 4)
        known = self.denominators.get(meaning, 1)
        denominator = math.lcm(known, int(multiple.q))
        if denominator > MAX_DENOMINATOR or abs(multiple * denominator) > MAX_POWER:
            size = argument.scaled(abs(multiple))
            atom = self.atom(("exp", size.key), lambda: _held_exponential(self.expression(size)))
            return atom.power(1 if multiple > 0 else -1)
        self.denominators[meaning] = denominator
        if denominator != known and ("exp", argument.scaled(fmpq(1, known)).key) in self.known:
            raise Restart
        part = argument.scaled(fmpq(1, denominator))
        whole = 0
        if base is None:
            atom = self.atom(("exp", part.key), lambda: sp.exp(meaning / denominator))
        else:
            atom = self.root(
                self.absolute(base), denominator, lambda: sp.exp(meaning / denominator), "root"
            )
            self.known["exp", part.key], whole = atom, int(multiple.floor())
        self.logarithms[atom.key] = part
        return atom.power(int((multiple - whole) * denominator)).times(
            self._exponential(fmpq(whole), argument) if whole else ONE
        )

    def unit(self) -> Ratio:
        return self.root(Ratio.number(-1), 2, lambda: sp.I, "unit")


def _held_exponential(argument: sp.Expr) -> sp.Expr:
    return sp.exp(argument, evaluate=False)


def _remainder(polynomial: fmpq_mpoly, relation: fmpq_mpoly) -> fmpq_mpoly:
    """Division by a relation, unless the result could be huge."""
    degrees = zip(polynomial.degrees(), relation.degrees(), strict=True)
    steps = int(next(mine // theirs for mine, theirs in degrees if theirs > 0))
    if steps <= 0:
        return polynomial
    if len(polynomial) * math.comb(len(relation) + steps - 2, steps) > 10**6:
        raise TooLarge
    return polynomial % relation
