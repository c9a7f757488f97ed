"""The tree walk that the ball, mpmath and float64 evaluators share."""

import math
import operator
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import reduce
from typing import Any, ClassVar, Self

import sympy as sp

from ...errors import PrecisionError
from ..expressions.branches import branches_of, holds, possible_values
from ..expressions.integrands import integrand_and_range
from ..expressions.nodes import (
    FiniteProduct,
    Held,
    Minimum,
    OverIndices,
    Partial,
    Root,
    Slope,
    Total,
)
from ..expressions.walks import symbols_of

# A symbol maps to an expression, a number of the evaluator's own kind, or a function of the
# evaluator. An undefined function maps to a function of the evaluator and the call.
Bindings = Mapping[Any, Any]
Number = Any
"""An evaluator's own kind of number: a ball, an mpmath number or an array."""

MAX_TERMS = 10_000


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


class Evaluator:
    """Evaluates expressions at one point, each distinct subexpression once."""

    functions: ClassVar[Mapping[type, Callable[..., Number]]]
    parameters: frozenset[sp.Symbol] = frozenset()
    """The symbols whose side conditions are recorded: none, but in a `Recorder`."""

    def __init__(self, bindings: Bindings | None = None, bits: int = 128) -> None:
        self.bindings = bindings or {}
        self.bits = bits
        self.parent: Self | None = None
        self.variable: sp.Symbol | None = None
        self._memo: dict[Hashable, Any] = {}

    def __call__(self, expression: sp.Expr) -> Number:
        with self.precision():
            return self.value(expression)

    def value(self, expression: sp.Basic) -> Number:
        """Like calling the evaluator, from inside its precision context."""
        result = self._memo.get(expression)
        if result is None:
            if self.parent is not None and self.variable not in symbols_of(expression):
                result = self.parent.value(expression)
            else:
                result = self.compute(expression)
            self._memo[expression] = result
        return result

    def remember(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]

    def like(self, bindings: Bindings, bits: int) -> Self:
        """An evaluator of the same kind."""
        return type(self)(bindings, bits)

    def bind(self, variable: sp.Symbol, locate: Callable[[Self], Number]) -> Self:
        """An evaluator in which `variable` is `locate(this evaluator)`."""
        inner = self.like(
            {**self.bindings, variable: lambda child: locate(child.parent)}, self.bits
        )
        inner.parent, inner.variable = self, variable
        return inner

    def at(self, body: sp.Expr, variable: sp.Symbol, point: Number) -> Number:
        return self.bind(variable, lambda _: point).value(body)

    def finer(self) -> Self:
        """The same point at twice the precision."""

        def build() -> Evaluator:
            finer = self.like(self.bindings, 2 * self.bits)
            finer.parent, finer.variable = self.parent and self.parent.finer(), self.variable
            return finer

        return self.remember("finer", build)

    def compute(self, node: sp.Basic) -> Number:
        kind = node.func
        if kind is sp.Mul:
            return reduce(operator.mul, map(self.value, node.args))
        if kind is sp.Add:
            return reduce(operator.add, map(self.value, node.args))
        if kind is sp.Pow:
            exponent = int(node.exp) if node.exp.is_Integer else self.value(node.exp)
            return self.power(self.value(node.base), exponent)
        if kind in self.functions:
            return self.functions[kind](*map(self.value, node.args))
        if node.is_Rational:
            return self.rational(node.p, node.q)
        if node.is_Float:
            return self.value(sp.Rational(node))
        if node.is_Symbol:
            bound = self.bindings[node]
            if isinstance(bound, sp.Basic):
                return self.value(bound)
            return bound(self) if callable(bound) else bound
        if kind in self.bindings:
            return self.bindings[kind](self, node)
        return self._compute_compound(node)

    def _compute_compound(self, node: sp.Basic) -> Number:
        match node:
            case sp.Integral():
                return self.integral(*integrand_and_range(node))
            case sp.Piecewise():
                return self.piecewise(node)
            case Held():
                return self.value(node.args[0])
            case Root():
                return self.root(node)
            case Minimum():
                return self.minimum(node)
            case Slope():
                return self.slope(node)
            case Partial():
                return self.partial(node)
            case Total():
                return self.total(node)
            case FiniteProduct():
                return math.prod(self.terms(node), start=self.rational(1, 1))
        if hasattr(node, "evaluate_with"):
            return node.evaluate_with(self)
        raise PrecisionError(f"cannot evaluate {type(node).__name__}")

    def piecewise(self, node: sp.Piecewise) -> Number:
        return self.value(possible_values(branches_of(node), self.signs)[0])

    def signs(self, gap: sp.Expr) -> tuple[int, ...]:
        """The signs that `gap` may have; none if it may be undefined."""
        value = self.value(gap)
        tests = {-1: value < 0, 0: value == 0, 1: value > 0}
        return tuple(sign for sign, passed in tests.items() if passed)

    def holds(self, condition: sp.Basic) -> bool | None:
        """True, False, or None if that is unknown."""
        return holds(condition, self.signs)

    def whole(self, node: sp.Expr) -> int | None:
        """The value, if it is a whole number."""
        value = self.value(node)
        return int(value) if abs(value) < 2**53 and value == int(value) else None

    def indices(self, node: OverIndices) -> range:
        low, high = map(self.whole, node.args[1:])
        if low is None or high is None or high - low >= MAX_TERMS:
            raise PrecisionError(f"a sum needs whole limits and {MAX_TERMS} terms at most")
        return range(low, high + 1)

    def terms(self, node: OverIndices) -> Iterator[Number]:
        return (self.at(node.body, node.variable, self.rational(k, 1)) for k in self.indices(node))

    def total(self, node: Total) -> Number:
        return sum(self.terms(node), self.rational(0, 1))

    def partial(self, node: Partial) -> Number:
        """A partial derivative, as one slope inside another."""
        names = [sp.Dummy() for _ in node.arguments]
        result = node.function(*names)
        for name, order in zip(names, node.orders, strict=True):
            result = Slope.of(result, name, name, order) if order else result
        inner = self
        for name, argument in zip(names, node.arguments, strict=True):
            inner = inner.bind(name, operator.methodcaller("value", argument))
        return inner.value(result)

    def minimum(self, node: Minimum) -> Number:
        """Golden-section search, which gives an estimate. The ball evaluator has its own."""
        low, high = (self.centre(self.value(bound)) for bound in node.args[1:])
        ratio = self.value((sp.sqrt(5) - 1) / 2)
        at_ends = [self.at(node.body, node.variable, end) for end in (low, high)]

        def probe(start: Number, end: Number) -> tuple[Number, Number]:
            point = self.centre(start + ratio * (end - start))
            return point, self.at(node.body, node.variable, point)

        (left, at_left), (right, at_right) = probe(high, low), probe(low, high)
        for _ in range(3 * self.bits // 4 + 40):
            if self.centre(at_left) < self.centre(at_right):
                high, right, at_right = right, left, at_left
                left, at_left = probe(high, low)
            else:
                low, left, at_left = left, right, at_right
                right, at_right = probe(low, high)
        return min(self.widen(at_left, abs(at_left - at_right)), *at_ends, key=self.centre)

    def slope(self, node: Slope) -> Number:
        """A central difference at a higher precision: an estimate, which balls do not use."""
        point, order = node.args[1], int(node.args[2])
        fraction = sp.Rational(1, 2 ** (self.bits // 2))
        step = fraction * point if 0 < abs(self.centre(self.value(point))) < 1 else fraction
        fine = self.finer()
        while fine.bits < self.bits * (1 + order / 2):
            fine = fine.finer()
        with fine.precision():
            total = 0
            for j in range(order + 1):
                shifted = point + (sp.Rational(order, 2) - j) * step
                inner = fine.bind(node.variable, operator.methodcaller("value", shifted))
                total += (-1) ** j * math.comb(order, j) * inner.value(node.body)
            slope = total / fine.value(step) ** order
        return self.widen(slope, (1 + abs(slope)) * self.value(1024 * fraction**2))

    def note_sign(self, formula: sp.Expr) -> None:
        """The work at this point rests on the sign of the formula."""

    def note_value(self, formula: sp.Expr) -> None:
        """The work at this point rests on the formula being regular."""

    # What a kind of number provides.

    def precision(self) -> AbstractContextManager[object]:
        return nullcontext()

    def power(self, base: Number, exponent: Number) -> Number:
        return base**exponent

    def centre(self, value: Number) -> Number:
        return value

    def widen(self, value: Number, radius: Number) -> Number:
        """`value`, known only to within `radius`."""
        return value

    def rational(self, numerator: int, denominator: int) -> Number:
        raise NotImplementedError

    def integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Number:
        raise NotImplementedError

    def root(self, node: Root) -> Number:
        raise NotImplementedError
