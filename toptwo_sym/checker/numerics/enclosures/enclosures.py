"""The values of a formula over a box, as an interval that holds wherever it is defined."""

from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import permutations

import sympy as sp
from flint import arb, ctx

from ....errors import PrecisionError
from ...expressions.branches import BRANCHING, Sign, cases
from ...expressions.nodes import RECORDS, Abs, Max, Min, Operator, Switch
from ...expressions.substitution import replace
from ...expressions.walks import differentiate, find, symbols_of
from ...functions.record import RISING, Function, everywhere
from ..balls import BallEvaluator
from . import intervals
from .boxes import Box
from .intervals import INFINITY, LINE, ZERO, Interval, around, between, by_slope, intersection

BITS = 64
PRECISIONS = (BITS, 256, 1024, 4096)
_SERIES, _SEARCH = 1500, 20_000  # the cost of a series, and of an integral or a search


_CONTINUOUS: dict[type, Callable[..., Interval]] = {
    sp.Add: intervals.total,
    sp.Mul: intervals.product,
    Abs: intervals.absolute,
    sp.Abs: intervals.absolute,
    Min: intervals.minimum,
    Max: intervals.maximum,
}


@lru_cache(maxsize=30_000)
def parts(expression: sp.Basic) -> tuple[sp.Basic, ...]:
    """The distinct subexpressions, inner ones first, without those under a binder."""
    inner = () if isinstance(expression, sp.Integral | Operator) else expression.args
    return (*dict.fromkeys(part for argument in inner for part in parts(argument)), expression)


@lru_cache(maxsize=4096)
def switches(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    """The parts that are a Min, Max, Abs or Piecewise, inner ones first."""
    return tuple(part for part in parts(expression) if isinstance(part, BRANCHING))


def _ball(evaluator: BallEvaluator, expression: sp.Expr) -> Interval:
    try:
        return around(evaluator(expression))
    except (PrecisionError, ArithmeticError, NotImplementedError):
        return LINE


@lru_cache(maxsize=8)
def _constants(bits: int, _generation: int) -> BallEvaluator:
    return BallEvaluator(bits=bits, rigorous=True)


@lru_cache(maxsize=20_000)
def constant(number: sp.Expr, bits: int) -> Interval:
    """Encloses a formula without symbols.

    Constants share an evaluator, and so their common parts. It is renewed to bound memory.
    """
    with ctx.workprec(bits):
        return _ball(_constants(bits, constant.cache_info().misses // 20_000), number)


@lru_cache(maxsize=4096)
def cost(expression: sp.Expr) -> int:
    """About how many operations one enclosure takes."""
    varying = [part for part in parts(expression) if not part.is_Atom and symbols_of(part)]
    return 1 + sum(map(_own_cost, varying))


def _own_cost(node: sp.Basic) -> int:
    if isinstance(node, sp.Integral | Operator):
        return _SEARCH
    return _SERIES if _is_search(node) else len(node.args)


def _is_search(node: sp.Basic) -> bool:
    return isinstance(node, sp.Integral | Operator) or hasattr(node, "evaluate_with")


@lru_cache(maxsize=20_000)
def _encloses_itself(node: sp.Basic) -> bool:
    """Whether some part has a method `enclose`, which balls know nothing of."""
    return hasattr(node, "enclose") or any(map(_encloses_itself, node.args))


def is_expensive(expression: sp.Expr) -> bool:
    """Whether the formula holds an integral, a search or a series."""
    return any(_is_search(part) for part in parts(expression))


@lru_cache(maxsize=4096)
def slope(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative, or NaN if it has no closed form."""
    if any(variable in symbols_of(binder) for binder in find(expression, (sp.Integral, Operator))):
        return sp.nan
    try:
        result = differentiate(expression, variable)
    except (ValueError, KeyError):  # no rule for this argument
        return sp.nan
    return sp.nan if find(result, (sp.Derivative, sp.meijerg)) else result


class Enclosure:
    """Evaluates formulas over the closure of one box, each distinct part once."""

    def __init__(self, box: Box, bits: int = BITS) -> None:
        self.box, self.bits = box, bits
        self._memo: dict[sp.Basic, Interval] = {}
        self._doubtful: set[sp.Basic] = set()

    def __call__(self, expression: sp.Expr) -> Interval:
        with ctx.workprec(self.bits):
            return self._value(expression)

    def is_continuous(self, expression: sp.Expr) -> bool:
        """Whether the formula is shown to be defined and continuous on the closed box."""
        return self(expression).is_finite and not self.doubts(expression)

    def doubts(self, expression: sp.Expr) -> list[sp.Expr]:
        """The parts that may be undefined or jump, though their arguments do not."""
        self(expression)
        return (
            [part for part in parts(expression) if part in self._doubtful] if self._doubtful else []
        )

    def truth(self, sign: Sign) -> bool | None:
        """Whether a sign holds on all of the box, or on none of it; None if neither is shown."""
        values = self(sign.gap)
        if values.is_above_zero(sign.strict):
            return True
        return False if values.is_below_zero(not sign.strict) else None

    def branches(self, node: sp.Expr) -> list[sp.Expr]:
        """The formulas that a switch may equal in this box."""
        possible = []
        for value, signs in cases(node):
            truths = [self.truth(sign) for sign in signs]
            if all(truths):
                return [value]
            if False not in truths and value not in possible:
                possible.append(value)
        return possible

    def resolved(self, expression: sp.Expr) -> sp.Expr:
        """The formula without the switches that keep to one branch in this box."""
        for node in switches(expression):
            if len(branches := self.branches(node)) == 1:
                return self.resolved(choose(expression, node, branches[0]))
        return expression

    def _value(self, node: sp.Expr) -> Interval:
        result = self._memo.get(node)
        if result is None:
            result = self._memo[node] = self._compute(node)
        return result

    def _compute(self, node: sp.Expr) -> Interval:
        if not symbols_of(node) and not _encloses_itself(node):
            values = constant(node, self.bits)
            return self._noting_doubt(node, values, not values.is_finite)
        if node.is_Symbol:
            span = self.box[node]
            return Interval(constant(span.low, self.bits).low, constant(span.high, self.bits).high)
        if node.func in _CONTINUOUS:
            values = _CONTINUOUS[node.func](*map(self._value, node.args))
            return (
                self._power_times_log(node, values)
                if node.is_Mul and not values.is_finite
                else values
            )
        if node.is_Pow:
            return self._power(node)
        if hasattr(node, "enclose"):
            values = node.enclose(*map(self._value, node.args), self.bits)
            return self._noting_doubt(node, values, not values.is_finite)
        if isinstance(node, sp.Piecewise | Switch):
            branches = [self._value(branch) for branch in self.branches(node)] or [LINE]
            return self._noting_doubt(node, reduce(intervals.hull, branches), True)
        if (record := RECORDS.get(node.func)) and (shaped := self._by_shape(node, record)):
            return shaped
        if record and record.on_interval:
            ends = record.on_interval(*map(self._value, node.args))
            if ends is not None:
                values = between(*ends)
                return self._noting_doubt(node, values, not values.is_finite)
        return self._by_balls(node)

    def _by_shape(self, node: sp.Expr, record: Function) -> Interval | None:
        """A function of one argument that is monotone, or whose turning points are known.

        The domain of a monotone one is an interval, so finite values at both ends show that it is
        defined in between. An end outside the domain leaves that side unbounded.
        """
        if len(node.args) != 1 or not (record.monotone or record.turns_at_zeros_of):
            return None
        function, argument = record.implementation("arb"), self._value(node.args[0])
        if function is None or record.analytic is None:
            return None
        if record.turns_at_zeros_of:
            values = by_slope(function, getattr(arb, record.turns_at_zeros_of), argument)
        else:
            least, greatest = argument if record.monotone == RISING else reversed(argument)
            values = between(function(least), function(greatest))
        doubtful = record.analytic is not everywhere and not values.is_finite
        bounds = Interval(*map(arb, record.bounds))
        return self._noting_doubt(node, intersection(values, bounds), doubtful)

    def _noting_doubt(self, node: sp.Expr, values: Interval, doubtful: bool) -> Interval:
        """Returns `values`, and notes if the node may be undefined or jump in the box."""
        if doubtful:
            self._doubtful.add(node)
        return values

    def _power_times_log(self, product: sp.Mul, values: Interval) -> Interval:
        """Bounds a product with the factors bᵏ and log b near b = 0, where log b is unbounded.

        Returns `values` for any other product.
        """
        for log, factor in permutations(product.args, 2):
            base, exponent = factor.as_base_exp()
            if isinstance(log, sp.log) and log.args[0] in (base, -factor):
                side, exponent = (1, exponent) if log.args[0] == base else (-1, sp.S.One)
                inner, power = self._value(log.args[0]), self._value(exponent)
                if inner.low.is_zero() and inner.high > ZERO and power.low > ZERO:
                    rest = self._value(
                        side
                        * sp.Mul(*(other for other in product.args if other not in (log, factor)))
                    )
                    return intervals.multiply(rest, intervals.power_log(inner, power))
        return values

    def _power(self, node: sp.Pow) -> Interval:
        base = self._value(node.base)
        if node.exp.is_Integer:
            values = intervals.whole_power(base, int(node.exp))
            return self._noting_doubt(node, values, node.exp.p < 0 and base.has_zero)
        exponent = self._value(node.exp)
        continuous = base.is_above_zero(strict=not exponent.low > ZERO)
        if base.low < ZERO and (base.high < ZERO or not node.exp.is_Rational):
            return self._noting_doubt(node, LINE, True)  # a whole exponent would allow such a base
        values = intervals.power(intersection(base, Interval(ZERO, INFINITY)), exponent)
        return self._noting_doubt(node, values, not continuous)

    def _by_balls(self, node: sp.Expr) -> Interval:
        """Any other function, or an integral or a search, with wide balls for its arguments."""
        binds = isinstance(node, sp.Integral | Operator)
        balls = {symbol: self._value(symbol).ball() for symbol in symbols_of(node)}
        if not all(ball.is_finite() for ball in balls.values()):
            return self._noting_doubt(node, LINE, True)
        inner = [part for part in parts(node) if hasattr(part, "enclose")]
        names = {part: sp.Dummy(real=True) for part in inner}
        bindings = {**balls, **self.box.pinned()}
        bindings |= {name: self._value(part).ball() for part, name in names.items()}
        values = _ball(BallEvaluator(bindings, self.bits, rigorous=True), node.xreplace(names))
        doubtful = any(self.doubts(argument) for argument in node.args) if not binds else True
        return self._noting_doubt(node, values, doubtful or not values.is_finite)


@lru_cache(maxsize=4096)
def choose(expression: sp.Expr, node: sp.Expr, value: sp.Expr) -> sp.Expr:
    """The formula with a branch in place of a switch, or a number in place of a symbol."""
    return replace(expression, {node: value})


def value_at(
    expression: sp.Expr, point: Box, bits: int = BITS, most: int = 1024
) -> tuple[Interval, int]:
    """The value at a point, and the precision that was needed to tell it from 0.

    The precision rises from `bits` to `most`.
    """
    most = min(most, 256) if is_expensive(expression) else most
    values = Enclosure(point, bits)(expression)
    for finer in PRECISIONS:
        if bits < finer <= most and values.has_zero and values.low != values.high:
            if not values.is_finite and bits >= 256:
                break
            values, bits = Enclosure(point, finer)(expression), finer
    return values, bits
