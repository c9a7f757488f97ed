"""The second opinion: a side as typed, interpreted literally, with quantities by quadrature.

No SymPy expression of the typed formula is built here. The named quantities come from the theory's
second route.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb
from mpmath import libmp

from .. import second_reader
from ..claims.domain import Point
from ..claims.statement import Statement
from ..claims.theory import Number, Question
from ..numerics.balls import from_mpmath
from ..numerics.evaluator import bits_for
from ..numerics.multiprecision import MpmathEvaluator
from ..syntax.tree import Node

FAMILY = "family"  # under which a theory is told the family that `for_family` has chosen


def read_again(
    statement: Statement,
    tree: Node,
    point: Point,
    digits: int,
    hints: Sequence[Any] = (),
    relative: bool = False,
) -> arb:
    """The value as an exact ball. Raises `second_reader.Undefined` or `second_reader.Unsettled`.

    With `relative`, a tiny value has `digits` significant digits too, and is not given as 0.
    """
    at = _AtPoint(statement, point)
    definitions = statement.scope.definitions
    value = second_reader.interpret(tree, definitions, at.symbol, at, digits, hints, relative)
    return from_mpmath(value)


@dataclass(frozen=True)
class _AtPoint:
    """What the interpreter asks of a point: its symbols, and the quantities there."""

    statement: Statement
    point: Point

    def symbol(self, name: str, digits: int) -> Number | None:
        is_parameter = name == self.statement.theory.unknown.parameter.name
        if name in self.statement.domain.trees and not is_parameter:
            return _fixed_value(self, name, digits)
        for symbol, value in self.point.coordinates.items():
            if symbol.name == name and not symbol.is_Dummy:
                return _number(value, digits)
        return None

    def knows(self, name: str, called: bool) -> bool:
        quantity = self.statement.theory.quantities.get(name)
        return quantity is not None and bool(quantity.kinds) == called

    def is_computed(self, name: str) -> bool:
        return any(symbol.name == name for symbol in self.statement.theory.unknown.computed)

    def has_kinks(self, name: str) -> bool:
        return name == self.statement.theory.unknown.name

    def chooses(self, name: str) -> str | None:
        return FAMILY if name == "for_family" and self.statement.theory.unknown.classes else None

    def variables_of(self, name: str) -> Collection[str]:
        return self.statement.theory.variables_of(name)

    def reads(self, name: str) -> Collection[str]:
        return {*self.statement.theory.depends_on(name), FAMILY}

    def value(
        self, name: str, arguments: Sequence[Number | str], rebound: Mapping[str, Any], digits: int
    ) -> Number:
        return self.statement.theory.second_route(self._question(name, arguments, rebound, digits))

    def kinks(self, rebound: Mapping[str, Any], digits: int) -> list[Number]:
        theory = self.statement.theory
        kinks = theory.kinks(self._question(theory.unknown.name, (), rebound, digits))
        return [_number(kink, digits) for kink in kinks]

    def _question(
        self, name: str, arguments: Sequence[Number | str], rebound: Mapping[str, Any], digits: int
    ) -> Question:
        domain = self.statement.domain
        return Question(name, arguments, domain, self.point, self.symbol, rebound, digits)


@lru_cache(maxsize=256)
def _fixed_value(at: _AtPoint, name: str, digits: int) -> Number:
    """A formula under `where`; as a fraction if it is a short one, so that ties are seen."""
    tree = at.statement.domain.trees[name]
    value = second_reader.interpret(tree, {}, at.symbol, at, 3 * digits + 30)
    exact = Fraction(*map(int, libmp.to_rational(value._mpf_)))
    short = exact.limit_denominator(10**digits)
    return short if abs(short - exact) * 10 ** (3 * digits + 20) <= abs(exact) else value


def _number(value: sp.Expr, digits: int) -> Number:
    if value.is_Rational:
        return Fraction(value.p, value.q)
    return MpmathEvaluator(bits=bits_for(digits) + 40)(value)
