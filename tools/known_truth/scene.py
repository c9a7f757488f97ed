"""The symbols and the domain of one claim, and random formulas that are defined on all of it.

An argument is scaled and shifted until its bounds lie well inside the function's domain.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple

from .expressions import HALF, Term, call, cases, spell, term
from .values import Box, bounds, value

DEFAULTS = {  # docs/claims.md
    **dict.fromkeys(("x", "y", "u", "v", "sigma"), ("0.7", "2.5")),
    **dict.fromkeys(("z", "eta"), ("0.05", "0.95")),
    **{"c": ("-2", "2"), "zeta": ("0", "1"), "tau_bar": ("0", "3")},
    **{"alpha": ("0.01", "100"), "r": ("5", "500")},
}
_NEW_NAMES = ("a", "b", "p", "q", "xi", "mu", "lambda", "theta", "x", "y", "t")
_CLASHING_NAMES = ("beta", "gamma", "E", "M", "f", "s1")
_BOUND_NAMES = ("t", "w", "x", "u", "v", "c", "y", "z")
_LIST_LENGTH = 3


class Range(NamedTuple):
    symbol: Term
    low: Fraction
    high: Fraction
    open: bool = False


class Scene:
    def __init__(self, random: Random, constant: bool = False):
        """With `constant`, each parameter has one value."""
        self.random, self.constant = random, constant
        self.where: dict = {}
        self.let: dict[str, str] = {}
        self.box: Box = {}
        self.ranges: list[Range] = []
        self.lists: dict[str, list[Fraction]] = {}
        self.symbols: list[Term] = []
        self.written: list[Term] = []
        self.witness: dict = {}  # one point of the domain
        self.fancy = random.random() < 0.25

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *options):
        return self.random.choice(options)

    def between(self, low, high, steps: int = 20) -> Fraction:
        """A round number strictly inside."""
        return low + (high - low) * Fraction(self.random.randint(1, steps - 1), steps)

    def size(self) -> Fraction:
        """A simple number from 1/5 to 3."""
        denominator = self.pick(1, 1, 2, 3, 4, 5)
        return Fraction(self.random.randint(1, 3 * denominator), denominator)

    def tiny(self, least: int, most: int) -> Fraction:
        return Fraction(self.random.randint(1, 9), 10 ** self.random.randint(least, most))

    def interval(self) -> tuple[Fraction, Fraction]:
        low = Fraction(self.random.randint(-30, 20), 10)
        return low, low + Fraction(self.random.randint(5, 30), 10)

    def text(self, formula: Term) -> str:
        self.written.append(formula)
        return spell(formula, self.random, self.fancy)

    def parts_written(self) -> Iterator[Term]:
        for formula in self.written:
            yield from formula.parts()

    def _unused(self, names) -> str:
        return self.pick(*(name for name in names if name not in self.box))

    def _new_name(self) -> str:
        return self._unused(_NEW_NAMES + (_CLASHING_NAMES if self.chance(0.3) else ()))

    def _add(self, name: str, low, high, at) -> Term:
        self.box[name], self.witness[name] = (float(low), float(high)), at
        self.symbols.append(term(name))
        return term(name)

    def state_range(self, name: str, low: Fraction, high: Fraction, open: bool) -> None:
        self.where[name] = {"from": as_typed(low), "to": as_typed(high)}
        self.where[name] |= {"open": True} if open else {}

    def ranged(self, low, high, name: str = "", open: bool = False, stated: bool = True) -> Term:
        """A parameter that runs from `low` to `high`."""
        name, low, high = name or self._new_name(), Fraction(low), Fraction(high)
        if stated:
            self.state_range(name, low, high, open)
        self.ranges.append(Range(term(name), low, high, open))
        return self._add(name, low, high, self.between(low, high, 97))

    def listed(self, values: list, name: str = "") -> Term:
        name = name or self._new_name()
        self.where[name] = list(map(as_typed, values)) if values[1:] else as_typed(values[0])
        self.lists[name] = values
        return self._add(name, min(values), max(values), Fraction(values[0]))

    def parameter(self, low, high) -> Term:
        """A parameter with values from `low` to `high`: a range, a list or one number."""
        if self.constant or self.chance(0.25):
            count = 1 if self.constant else self.pick(1, _LIST_LENGTH)
            return self.listed([self.between(low, high) for _ in range(count)])
        return self.ranged(low, high, open=self.chance(0.2))

    def populate(self, count: int) -> None:
        """Add parameters of any sort."""
        for _ in range(count):
            if not self.constant and self.chance(0.35):
                name = self._unused(DEFAULTS)
                self.ranged(*DEFAULTS[name], name, stated=False)
            elif self.symbols and self.chance(0.15):
                self.tied(self.formula(1))
            else:
                self.parameter(*self.interval())

    def tied(self, formula: Term) -> Term:
        """A symbol whose value is a formula in those before it."""
        name = self._unused(("g", "h", "d", "m"))
        self.where[name] = self.text(formula)
        return self._add(name, *self.bounds(formula), value(formula, self.witness))

    def bound(self, low, high, names=_BOUND_NAMES) -> Term:
        """A variable for a binder, which will stay from `low` to `high`."""
        name = self._unused(names)
        self.box[name] = float(low), float(high)
        return term(name)

    def bounds(self, formula: Term) -> tuple[float, float]:
        return bounds(formula, self.box)

    def tame(self, formula: Term, limit: float = 3) -> Term:
        """Divided by a whole number, so as to be at most `limit` in size."""
        return formula / max(1, math.ceil(max(map(abs, self.bounds(formula))) / limit))

    def positive(self, formula: Term) -> Term:
        """Scaled and shifted to lie between 1/4 and 8."""
        formula = self.tame(formula)
        return formula + max(0, math.ceil(0.25 - self.bounds(formula)[0]))

    def leaf(self) -> Term:
        if self.symbols and self.chance(0.55):
            return self.pick(*self.symbols)
        return term(self.pick("pi", "EulerGamma") if self.chance(0.1) else self.size())

    def formula(self, depth: int, of: Term | None = None, kinks: bool = False) -> Term:
        """A random formula, in which `of` occurs. It is analytic unless it may have `kinks`."""
        if depth == 0:
            return of or self.pick(*self.symbols or [self.leaf()])
        inner = self.formula(depth - 1, of, kinks)
        other = self.formula(depth - 1, of) if depth > 1 and self.chance(0.4) else self.leaf()
        if kinks and self.chance(0.5):
            return self._kinked(inner, other)
        if self.chance(0.5):
            return self._special(inner) if self.chance(0.25) else self._elementary(inner)
        return self.pick(
            lambda: inner + other,
            lambda: other - inner,
            lambda: self.tame(inner, 10) * other,
            lambda: inner / self.positive(other),
            lambda: other / self.positive(inner),
            lambda: self.positive(inner) ** self.tame(other, 2),
        )()

    def _elementary(self, x: Term) -> Term:
        return self.pick(
            lambda: call(self.pick("exp", "exp", "sin", "cos", "atan"), self.tame(x)),
            lambda: call(self.pick("log", "log", "sqrt"), self.positive(x)),
            lambda: call(self.pick("tan", "sin", "exp"), self.tame(x, 1.2)),
            lambda: self.tame(x) ** self.pick(2, 2, 3),
        )()

    def _special(self, x: Term) -> Term:
        a, b, argument = self.size(), self.size(), self.positive(x)
        return self.pick(
            lambda: call("erf", self.tame(x)),
            lambda: call(self.pick("gamma", "loggamma", "factorial"), self.tame(argument)),
            lambda: call(self.pick("gamma", "digamma", "trigamma", "Ei"), self.tame(argument)),
            lambda: call(self.pick("uppergamma", "lowergamma", "beta", "beta"), a, argument),
            lambda: call("hyp2f1", a, b, b + self.size(), -argument),
        )()

    def _kinked(self, x: Term, other: Term) -> Term:
        level = Fraction(round(10 * float(value(x, self.witness))), 10)
        return self.pick(
            lambda: call("Abs", x - level),
            lambda: call(self.pick("Min", "Max"), x, self.pick(level, other)),
            lambda: call(self.pick("Min", "Max"), other, level, x),
            lambda: cases(x, x, self.pick("<", "<="), level, self.pick(level, other)),
        )()

    def weight(self, of: Term | None = None) -> Term:
        """A random formula from 1/5 to 8."""
        return self.positive(self.formula(1, of)) if self.chance(0.6) else term(self.size())

    def rising(self, x: Term, depth: int = 2) -> Term:
        """A random function of `x` alone whose derivative is positive."""
        for _ in range(self.random.randint(0, depth)):
            x = self.tame(x, 2)
            x = self.pick(
                call(self.pick("exp", "atan", "erf"), x),
                call(self.pick("log", "sqrt"), self.positive(x)),
                -1 / self.positive(x),
                x**3 + self.size() * x,
                x + HALF * call("sin", x),
            )
        return x


def as_typed(number) -> int | float | str:
    """As a claim file would have it; a float there means its shortest decimal."""
    if number.denominator == 1:
        return int(number)
    return float(number) if Fraction(repr(float(number))) == number else str(number)
