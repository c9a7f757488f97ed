"""Records the side conditions of the work at one point.

An expansion divides by coefficients, compares exponents and takes a term as leading. Each such step
rests on the sign of a formula in the parameters. The same steps hold as far as no sign changes.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Self

import sympy as sp
from flint import arb

from ..expressions.branches import BRANCHING, gaps_of
from ..expressions.nodes import RECORDS, Limit, Operator
from ..expressions.substitution import replace
from ..expressions.walks import find, symbols_of
from .balls import BallEvaluator
from .evaluator import Bindings
from .exactness import exact_value

_COSTLY = (sp.Integral, Operator)


class Recorder(BallEvaluator):
    """Gathers in `conditions` the formulas in the `varied` symbols whose signs it relied on.

    The point must be generic in those symbols, since what is 0 there is taken to be 0 throughout.
    """

    def __init__(
        self, bindings: Bindings, bits: int, rigorous: bool = True, varied: Iterable[sp.Symbol] = ()
    ) -> None:
        super().__init__(bindings, bits, rigorous)
        self.varied = frozenset(varied)
        self.conditions: set[sp.Expr] = set()
        self._regular: set[sp.Expr] = set()
        self.parameters = frozenset(
            symbol for symbol in bindings if isinstance(symbol, sp.Symbol) and self._follows(symbol)
        )

    def like(self, bindings: Bindings, bits: int) -> Self:
        other = type(self)(bindings, bits, self.rigorous, self.varied)
        other.conditions = self.conditions
        return other

    def compute(self, node: sp.Basic) -> arb:
        """How an integral, a series or a root is worked out does not bear on a limit."""
        if self.parent is None and isinstance(node, _COSTLY) and not find(node, Limit):
            return BallEvaluator(self.bindings, self.bits, self.rigorous).value(node)
        return super().compute(node)

    def _key(self, node: sp.Basic) -> Hashable:
        """A value that is shared with other evaluators would come without its conditions."""
        return None

    def _follows(self, symbol: sp.Symbol) -> bool:
        bound = self.bindings.get(symbol)
        inner = symbols_of(bound) - {symbol} if isinstance(bound, sp.Basic) else ()
        return symbol in self.varied or any(map(self._follows, inner))

    def in_varied(self, formula: sp.Expr) -> sp.Expr:
        """With the other symbols filled in, as far as their values are exact."""
        values = {
            symbol: self.in_varied(self.bindings[symbol])
            if symbol in self.parameters
            else exact_value(self, symbol)
            for symbol in symbols_of(formula) - self.varied
        }
        return replace(formula, values)

    def note_sign(self, formula: sp.Expr) -> None:
        if not self.parameters.isdisjoint(symbols_of(formula)):
            self.conditions.add(self.in_varied(formula))

    def note_value(self, formula: sp.Expr) -> None:
        for node in find(formula, (sp.Pow, sp.Function, *BRANCHING)):
            if node not in self._regular and not self.parameters.isdisjoint(symbols_of(node)):
                self._regular.add(node)
                for part in self._singular_at(node):
                    self.note_sign(part)

    def _singular_at(self, node: sp.Expr) -> Iterator[sp.Expr]:
        """The formulas at whose zeros the node has a pole, a branch point or a kink."""
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            yield node.base
        elif isinstance(node, BRANCHING):
            yield from gaps_of(node)
        elif (record := RECORDS.get(node.func)) and record.analytic:
            for kind, part in record.analytic(*node.args):
                yield part
                if kind == "positive" and record.meromorphic and self.value(part) < 0:
                    yield sp.sin(sp.pi * part)
