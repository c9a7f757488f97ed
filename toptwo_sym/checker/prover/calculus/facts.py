"""What is known of signs in one case of a region, and the splitting of a case into three.

A rule asks for each sign that it needs. If the sign is not shown, the work is abandoned and begun
again where it is negative, zero and positive. If it depends on a bound variable, the range of that
variable is cut instead.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import sympy as sp

from ....errors import InputError
from ...claims.domain import Region
from ...expressions.substitution import substitute
from ...expressions.walks import symbols_of
from .. import signs
from ..algebra import Algebra
from ..rules import ProofRules, rules_of
from . import probes
from .solving import compares_powers, linear_root, monotone_image

MAX_EFFORT = 6000
_COST_OF_CASE, _COST_OF_SIGN = 60, 5

T = TypeVar("T")


class Unproved(Exception):
    """No rule applies, or one of its conditions was not shown."""


class Split(Exception):
    """The sign of `args[0]` is needed, and may vary with the parameters."""


class Cut(Unproved):
    """A sign changes where the bound variable `args[0]` passes `args[1]`."""


@dataclass
class Effort:
    """The work that is left, which all the cases of a region share."""

    left: int = MAX_EFFORT
    has_met_unknown_function: bool = False

    def renew(self) -> None:
        """Grant the next task a little, whatever those before it have left."""
        self.left = max(self.left, 0) + MAX_EFFORT // 20

    def spend(self, amount: int = 1) -> None:
        self.left -= amount
        if self.left < 0:
            raise Unproved


@dataclass(frozen=True)
class Facts:
    """One case of a region, which answers questions about signs.

    `values` holds the fixed symbols, and `known` the signs that define the case. `bound` has a
    (variable, low, high) for each enclosing integral or search. `near` has the point for each
    enclosing derivative: a sign must persist in a neighbourhood of that point. Inside a limit,
    `is_pointwise` asks for results that hold at every value of the parameters, and not only as a
    limit in them.
    """

    region: Region
    values: dict[sp.Symbol, sp.Expr]
    known: dict[sp.Expr, int] = field(default_factory=dict)
    bound: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr], ...] = ()
    near: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    zeros: tuple[sp.Expr, ...] = ()  # the formulas that vanish in this case
    effort: Effort = field(default_factory=Effort)
    is_pointwise: bool = False

    @classmethod
    def of(cls, region: Region) -> "Facts":
        return cls(region, rules_of(region).fixed_values(region))

    @property
    def rules(self) -> ProofRules:
        return rules_of(self.region)

    @property
    def smoothness(self) -> int:
        """How many derivatives of the unknown functions are continuous."""
        return self.rules.smoothness(self.region)

    @property
    def is_flat(self) -> bool:
        """Whether the case lies on a surface for which no symbol could be eliminated."""
        return 0 in self.known.values()

    @cached_property
    def results(self) -> dict[object, dict[sp.Expr, sp.Expr]]:
        """What has been worked out in this case, for each way of working."""
        return {}

    @cached_property
    def _cases(self) -> dict[sp.Expr, list[list["Facts"]]]:
        return {}

    @cached_property
    def algebra(self) -> Algebra:
        return Algebra(self.is_nonnegative)

    @cached_property
    def _answers(self) -> dict[tuple[Callable[..., bool], sp.Expr], bool]:
        return {}

    def within(self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> "Facts":
        return replace(self, bound=(*self.bound, (variable, self.at(low), self.at(high))))

    def about(self, variable: sp.Symbol, point: sp.Expr) -> "Facts":
        return replace(self, near={**self.near, variable: self.at(point)})

    def at(self, expression: sp.Expr) -> sp.Expr:
        return substitute(expression, self.near) if self.near else expression

    def _is_differentiated(self, expression: sp.Expr) -> bool:
        return not symbols_of(expression).isdisjoint(self.near)

    def _is_shown(self, test: Callable[..., bool], expression: sp.Expr) -> bool:
        if (test, expression) not in self._answers:
            self._answers[test, expression] = self._search(test, expression)
        return self._answers[test, expression]

    def _search(self, test: Callable[..., bool], expression: sp.Expr) -> bool:
        used = symbols_of(expression)
        bound = self.bound if any(binding[0] in used for binding in self.bound) else ()
        used = used.union(*(symbols_of(limit) for binding in bound for limit in binding[1:]))
        known = {
            formula: sign
            for formula, sign in self.known.items()
            if sign and used & symbols_of(formula)
        }
        places = probes.places(self.region, known, bound)
        if probes.is_hopeless(expression, test is signs.is_positive, places):
            return False
        given = tuple(sp.Gt(sign * formula, 0, evaluate=False) for formula, sign in known.items())
        is_shown = test(expression, self.region, given, bound)
        self.effort.spend(_COST_OF_SIGN if is_shown else _COST_OF_CASE)
        return is_shown

    def _known_sign(self, expression: sp.Expr) -> int | None:
        if expression.has(sp.nan, sp.zoo):
            raise Unproved
        if expression.is_Number:
            return int(sp.sign(expression))
        for sign in (1, -1):
            if sign * expression in self.known:
                return sign * self.known[sign * expression]
        return None

    def is_positive(self, expression: sp.Expr) -> bool:
        expression = self.at(expression)
        if (sign := self._known_sign(expression)) is not None:
            return sign > 0
        evident = expression.is_positive
        return self._is_shown(signs.is_positive, expression) if evident is None else evident

    def is_nonnegative(self, expression: sp.Expr) -> bool:
        if self._is_differentiated(expression):
            return self.is_positive(expression)
        if (sign := self._known_sign(expression)) is not None:
            return sign >= 0
        evident = expression.is_nonnegative
        return self._is_shown(signs.is_nonnegative, expression) if evident is None else evident

    def is_nonzero(self, expression: sp.Expr) -> bool:
        return self.is_positive(expression) or self.is_positive(-expression)

    def sign(self, expression: sp.Expr) -> int:
        """The one sign throughout this case. Raises Split or Cut if there may be several."""
        sign = self._sign(self.at(expression), 2)
        if sign == 0 and self._is_differentiated(expression):
            raise Unproved
        return sign

    def _sign(self, expression: sp.Expr, depth: int) -> int:
        if (sign := self._known_sign(expression)) is not None:
            return sign
        if expression.is_positive or expression.is_negative:
            return 1 if expression.is_positive else -1
        number, factors = self.algebra.factors(expression)
        sign = int(sp.sign(number))
        for factor, power in factors:
            sign *= self._sign_of_factor(factor, depth) ** abs(power)
            if sign == 0 and power < 0:
                raise Unproved
        return sign

    def _sign_of_factor(self, factor: sp.Expr, depth: int) -> int:
        if (sign := self._known_sign(factor)) is not None:
            return sign
        if factor.is_positive:
            return 1
        if depth and (image := monotone_image(factor, self.is_positive)) is not None:
            return self._sign(image, depth - 1)
        for variable, low, high in reversed(self.bound):
            if found := linear_root(factor, variable):
                slope, root = found
                if side := self._sign(slope, depth):
                    return side * self._side(variable, low, high, root)
                raise Unproved
            if variable in symbols_of(factor):
                break
        if self.is_nonzero(factor):
            return 1 if self.is_positive(factor) else -1
        if any(binding[0] in symbols_of(factor) for binding in self.bound):
            raise Unproved
        raise Split(factor)

    def _side(self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, root: sp.Expr) -> int:
        if self.is_ordered(root, low):
            return 1
        if self.is_ordered(high, root):
            return -1
        raise Cut(variable, root)

    def is_ordered(self, small: sp.Expr, large: sp.Expr) -> bool:
        """Whether small ≤ large throughout; otherwise small > large throughout."""
        if small.is_infinite or large.is_infinite:
            return small == -sp.oo or large == sp.oo
        gap = large - small
        if compares_powers(gap) and not self._is_differentiated(gap):
            with suppress(Split, Unproved):  # bisection is slow on these
                return self.sign(gap) >= 0
        return self.is_nonnegative(gap) or self.sign(gap) >= 0

    def cases(self, factor: sp.Expr) -> list[list["Facts"]]:
        """For each sign that `factor` may have, descriptions of that case. Any one will do."""
        if factor not in self._cases:
            self._cases[factor] = list(self._split(factor))
        return self._cases[factor]

    def _split(self, factor: sp.Expr) -> Iterator[list["Facts"]]:
        for sign in (1, -1):
            if not self.is_nonnegative(-sign * factor):
                yield [replace(self, known={**self.known, factor: sign})]
        flat = replace(self, known={**self.known, factor: 0}, zeros=(*self.zeros, factor))
        yield [*self._solved(factor), flat]

    def _solved(self, factor: sp.Expr) -> Iterator["Facts"]:
        """The case factor = 0 with one symbol eliminated."""
        for symbol in sorted(symbols_of(factor) - self.rules.tied, key=str):
            found = linear_root(factor, symbol)
            if not found or not self.is_nonzero(found[0]):
                continue
            if (change := self.rules.substitution(symbol, found[1])) is None:
                continue
            values = {old: substitute(new, change) for old, new in self.values.items()}
            known = {substitute(formula, change): sign for formula, sign in self.known.items()}
            yield replace(self, values=values | change, known=known, zeros=(*self.zeros, factor))
            return

    def pieces(
        self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, work: Callable[..., T]
    ) -> list[T]:
        """`work(facts, a, b)` on each interval of low < high that needs no further cut."""
        try:
            return [work(self.within(variable, low, high), low, high)]
        except Cut as cut:
            owner, point = cut.args
            if owner != variable:
                raise
            if self.near:  # the cut would have to move with the variable of differentiation
                raise Unproved from None
        self.effort.spend(_COST_OF_CASE)
        return self.pieces(variable, low, point, work) + self.pieces(variable, point, high, work)


def everywhere(test: Callable[[Facts], bool], facts: Facts) -> bool:
    """Whether the test passes in every case into which it splits the facts."""
    try:
        try:
            return test(facts)
        except Split as split:
            facts.effort.spend(_COST_OF_CASE)
            return all(
                any(everywhere(test, way) for way in ways) for ways in facts.cases(split.args[0])
            )
    except (Unproved, ArithmeticError, InputError, RecursionError):
        return False
