"""Reads a SymPy expression as a rational function of atoms."""

from collections.abc import Callable
from functools import reduce
from typing import TypeVar

import sympy as sp
from flint import fmpq

from ...expressions.nodes import Abs
from .atoms import Atoms, Restart, rational
from .field import ONE, ZERO, Ratio, TooLarge
from .identities import rewrite

MAX_RESTARTS = 8
MAX_WORK = 300_000  # terms formed for one normal form
_COST_OF_NODE = 10

T = TypeVar("T")
_NOT_NUMBERS = (sp.nan, sp.zoo, sp.oo, -sp.oo)


def _by_assumptions(expression: sp.Expr) -> bool:
    return bool(expression.is_nonnegative)


class Algebra:
    """Normal forms where `nonnegative` tells the known signs. `ties` give the values of calls."""

    def __init__(
        self,
        nonnegative: Callable[[sp.Expr], bool] = _by_assumptions,
        ties: dict[sp.Expr, sp.Expr] | None = None,
    ):
        self.nonnegative, self.ties = nonnegative, ties or {}
        self._denominators: dict[sp.Expr, int] = {}
        self._work = 0
        self._reset()

    def _reset(self) -> None:
        self._atoms = Atoms(self.nonnegative, self._denominators)
        self._ratios: dict[sp.Expr, Ratio] = {}

    def _attempt(self, work: Callable[[], T]) -> T:
        self._work = 0
        for _ in range(MAX_RESTARTS):
            try:
                return work()
            except Restart:
                self._reset()
        raise TooLarge

    def vanishes(self, expression: sp.Expr) -> bool:
        try:
            return self._attempt(lambda: not self._reduced(expression).top)
        except (ArithmeticError, RecursionError):
            return False

    def normal(self, expression: sp.Expr) -> sp.Expr:
        """One quotient of multiplied-out sums. Raises ArithmeticError if there is none."""
        if expression.is_Atom:
            return expression
        return self._attempt(lambda: self._real(expression))

    def _real(self, expression: sp.Expr) -> sp.Expr:
        ratio = self._reduced(expression)
        return self._atoms.expression(ratio) if self._atoms.is_real(ratio) else expression

    def factors(self, expression: sp.Expr) -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
        """A number, and irreducible factors with their powers."""

        def work() -> tuple[sp.Rational, list[tuple[sp.Expr, int]]]:
            ratio = self._reduced(expression)
            if not self._atoms.is_real(ratio):
                number, rest = expression.as_coeff_Mul(rational=True)
                return number, [(factor, 1) for factor in sp.Mul.make_args(rest)]
            number, factors = ratio.factors()
            return rational(number), [(self._atoms.expression(f), n) for f, n in factors]

        return self._attempt(work)

    def offset(self, expression: sp.Expr) -> sp.Rational:
        """The rational number in a sum. For the rules of `identities`, like the next two."""
        return rational(self._reduced(expression).offset)

    def lead(self, expression: sp.Expr) -> sp.Rational:
        """The leading coefficient, which tells an expression from its negative."""
        return rational(self._reduced(expression).lead)

    def constant(self, expression: sp.Expr) -> sp.Rational | None:
        ratio = self._reduced(expression)
        return rational(ratio.lead) if ratio.is_constant else None

    def _reduced(self, node: sp.Expr) -> Ratio:
        return self._atoms.reduced(self._ratio(node))

    def _ratio(self, node: sp.Expr) -> Ratio:
        if node not in self._ratios:
            self._spend(_COST_OF_NODE)
            self._ratios[node] = self._read(node)
        return self._ratios[node]

    def _spend(self, amount: int) -> None:
        self._work += amount
        if self._work > MAX_WORK:
            raise TooLarge

    def _read(self, node: sp.Expr) -> Ratio:
        if node.is_Rational:
            return Ratio.number(fmpq(node.p, node.q))
        if node in _NOT_NUMBERS or node.is_Float:
            raise ArithmeticError
        if node.is_Add or node.is_Mul:
            total, *others = map(self._ratio, node.args)
            for other in others:
                total = total.plus(other) if node.is_Add else total.times(other)
                self._spend(total.size)
            return total
        if node is sp.I:
            return self._atoms.unit()
        if node.is_Pow:
            return self._power(*node.args)
        if node is sp.E or isinstance(node, sp.exp):
            return self._exponential(node.as_base_exp()[1], [ONE])
        if isinstance(node, sp.log):
            return reduce(Ratio.plus, self._atoms.logarithm(self._reduced(node.args[0])), ZERO)
        if isinstance(node, Abs | sp.Abs):
            return self._atoms.absolute(self._reduced(node.args[0]))
        rewritten = self.ties[node] if node in self.ties else rewrite(node, self)
        if rewritten is not None and rewritten != node:
            return self._ratio(rewritten)
        return self._atoms.atom(self._key(node), lambda: node)

    def _key(self, node: sp.Expr) -> object:
        """Calls of one function with equal arguments are one atom."""
        if isinstance(node, sp.Integral):
            return node.as_dummy()
        plain = all(isinstance(a, sp.Expr) and not isinstance(a, sp.Lambda) for a in node.args)
        if not node.args or not plain:
            return node
        return node.func, *(a if a.is_Number else self._argument(a) for a in node.args)

    def _argument(self, argument: sp.Expr) -> object:
        ratio = self._reduced(argument)
        return rational(ratio.lead) if ratio.is_constant else ratio.key

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Ratio:
        number = exponent if exponent.is_Rational else self.constant(exponent)
        if number is not None and number.is_Integer:
            if number < 0 and not self._reduced(base).top:
                raise ZeroDivisionError
            return self._ratio(base).power(int(number))
        value = self._reduced(base)
        if not value.top and number is not None and number > 0:
            return ZERO
        # A negative base has a power only where the exponent is whole.
        if value.top and (number is not None or self.nonnegative(base)):
            return self._exponential(exponent, self._atoms.logarithm(value))
        key = (sp.Pow, value.key, self._argument(exponent))
        return self._atoms.atom(key, lambda: base**exponent)

    def _exponential(self, exponent: sp.Expr, logarithms: list[Ratio]) -> Ratio:
        terms = [self._reduced(term) for term in sp.Add.make_args(exponent)]
        products = (self._atoms.reduced(term.times(log)) for term in terms for log in logarithms)
        return reduce(Ratio.times, map(self._atoms.exponential, products), ONE)
