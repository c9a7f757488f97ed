"""The second opinion: a side as typed, interpreted literally, with quantities by quadrature.

No SymPy expression of the typed formula is built here. The templates that are evaluated are our
own definitions of the named quantities.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb
from mpmath import libmp, mp

from ...model import Rho
from ...model.rho import family_member
from ...model.symbols import rho0
from ...theory.primitives import FAMILY, placeholders_in, quadrature_evaluator
from ...verify.vocabulary import NUMBERS, QUANTITIES
from .. import second_reader as literal
from ..claims.domain import TIED, Point
from ..claims.statement import Statement
from ..expressions.walks import symbols_of
from ..numerics.balls import from_mpmath
from ..numerics.evaluator import bits_for
from ..numerics.multiprecision import MpmathEvaluator
from ..syntax.tree import Node

MAX_QUADRATURE_DIGITS = 110
_PARAMETERS = {"alpha", "rho0", "varpi", "tau_bar", "sigma", "zeta", "r", "n", "c"}
_READS = dict.fromkeys(("rho", "rho1", "varpi"), frozenset({"rho0"}))


def read_again(
    statement: Statement, tree: Node, point: Point, digits: int, hints: Sequence[Any] = ()
) -> arb:
    """The value as an exact ball. Raises `literal.Undefined` or `literal.Unsettled`."""
    at = _AtPoint(statement, point)
    definitions = statement.scope.definitions
    return from_mpmath(literal.interpret(tree, definitions, at.symbol, at, digits, hints))


@dataclass(frozen=True)
class _AtPoint:
    """What the interpreter asks of a point: its symbols, and the quantities there."""

    statement: Statement
    point: Point

    def symbol(self, name: str, digits: int) -> Any:
        if name in self.statement.domain.trees and name != rho0.name:
            return _fixed_value(self, name, digits)
        values = {it.name: value for it, value in self.point.values if not it.is_Dummy}
        value = self.point.rho.rho0 if name == rho0.name else values.get(name)
        return None if value is None else _number(value, digits)

    def knows(self, name: str, called: bool) -> bool:
        return name in (QUANTITIES if called else NUMBERS)

    def reads(self, name: str) -> Collection[str]:
        return _READS.get(name, _PARAMETERS)

    def value(self, name: str, arguments: Sequence, rebound: Mapping[str, Any], digits: int) -> Any:
        quantity = QUANTITIES.get(name) or NUMBERS[name]
        spelled = [_argument(*pair) for pair in zip(quantity.kinds, arguments, strict=False)]
        template, values = quantity.with_stand_ins(spelled)
        rho = self._rho(rebound, name)
        for symbol in symbols_of(template) - values.keys():
            if symbol.name in rebound and symbol not in (rho0, FAMILY):
                values[symbol] = _argument("r", rebound[symbol.name])
            elif symbol not in TIED:
                values[symbol] = _argument("r", self.symbol(symbol.name, 2 * digits))
        if placeholders_in(template) or name in NUMBERS:
            # Quadrature has guard digits of its own, and is too dear to add the interpreter's.
            digits -= literal.GUARD_DIGITS
            if digits > MAX_QUADRATURE_DIGITS:
                raise literal.Unsettled(name)
        try:
            return quadrature_evaluator(rho, values, digits)(rho.insert(template))
        except (ArithmeticError, ValueError, TypeError):
            raise literal.Unsettled(name) from None

    def kinks(self, rebound: Mapping[str, Any], digits: int) -> list[Any]:
        rho = self._rho(rebound, "rho")
        return [_number(low.xreplace({rho0: rho.rho0}), digits) for low, *_ in rho.pieces[1:]]

    def _rho(self, rebound: Mapping[str, Any], name: str) -> Rho:
        rho = self.point.rho
        if not rebound.keys() & {rho0.name, "family"}:
            return rho
        at_zero = _exact(rebound[rho0.name]) if rho0.name in rebound else rho.rho0
        if not 0 <= at_zero <= 1:
            raise literal.Undefined(name)
        family = rebound.get("family") or self.statement.domain.family or rho.family or "linear"
        return family_member(family, at_zero)


@lru_cache(maxsize=256)
def _fixed_value(at: _AtPoint, name: str, digits: int) -> Any:
    """A formula under `where`; as a fraction if it is a short one, so that ties are seen."""
    tree = at.statement.domain.trees[name]
    value = literal.interpret(tree, {}, at.symbol, at, 3 * digits + 30)
    exact = Fraction(*map(int, libmp.to_rational(value._mpf_)))
    short = exact.limit_denominator(10**digits)
    return short if abs(short - exact) * 10 ** (3 * digits + 20) <= abs(exact) else value


def _number(value: sp.Expr, digits: int) -> Any:
    if value.is_Rational:
        return Fraction(value.p, value.q)
    return MpmathEvaluator(bits=bits_for(digits) + 40)(value)


def _exact(number: Any) -> sp.Expr:
    if isinstance(number, Fraction | int):
        return sp.Rational(number.numerator, number.denominator)
    return sp.Rational(*map(int, libmp.to_rational(number._mpf_)))


def _argument(kind: str, value: Any) -> Any:
    if isinstance(value, str):
        return sp.Symbol(value)
    if value == mp.inf:
        return sp.oo
    return _exact(value) if kind == "i" or isinstance(value, Fraction | int) else value
