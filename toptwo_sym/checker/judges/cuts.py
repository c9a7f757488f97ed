"""The exact places at which side conditions vanish, as one parameter runs through an interval."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import sympy as sp

from ...errors import PrecisionError
from ..claims.domain import Range
from ..expressions.substitution import replace
from ..expressions.walks import symbols_of
from ..numerics.balls import BallEvaluator
from ..numerics.searches.zeros import effort_for, isolate
from ..prover.calculus.solving import linear_root
from .branch_points import exact_zeros
from .critical_points import simplest

_BITS, _EFFORT = 200, 400
_MAX_OPERATIONS = 150  # of a condition that is factored
_TOUCH = sp.Rational(1, 10**9)  # of the interval: a doubt so near an end is that end's own zero


def factors(conditions: Iterable[sp.Expr], varied: frozenset[sp.Symbol]) -> frozenset[sp.Expr]:
    """Their factors above and below the line, as far as those depend on the parameters alone."""
    found = (factor for condition in conditions for factor in _factors(condition))
    return frozenset(factor for factor in found if symbols_of(factor) <= varied)


@lru_cache(maxsize=4096)
def _factors(condition: sp.Expr) -> tuple[sp.Expr, ...]:
    if not symbols_of(condition) or condition.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return ()
    if condition.is_Mul:
        return tuple(factor for part in condition.args for factor in _factors(part))
    if condition.is_Pow:
        return _factors(condition.base)
    if isinstance(condition, sp.exp | sp.gamma):
        return ()
    if not condition.is_Add or sp.count_ops(condition) > _MAX_OPERATIONS:
        return (condition,)
    try:
        product = sp.factor(condition, deep=False)
    except (ArithmeticError, TypeError, ValueError, sp.BasePolynomialError):
        return (condition,)
    return (product,) if product.is_Add else _factors(product)


def zeros_between(
    conditions: Iterable[sp.Expr],
    variable: sp.Symbol,
    between: Range,
    around: Mapping[sp.Symbol, sp.Expr],
) -> tuple[list[sp.Expr], sp.Expr | None]:
    """The zeros strictly inside, in rising order, and a condition that may have further ones.

    The other parameters have the values `around`. The zero of a linear condition follows them.
    """
    evaluator, doubtful = BallEvaluator(dict(around), _BITS), None
    cuts: list[sp.Expr] = []
    for condition in sorted(conditions, key=sp.default_sort_key):
        if variable not in symbols_of(condition):
            continue
        for zero in _zeros(condition, variable, between, evaluator):
            if zero is None:
                doubtful = condition
            elif (
                evaluator(zero - between.low) > 0
                and evaluator(between.high - zero) > 0
                and all(abs(evaluator(zero - cut)) > 0 for cut in cuts)
            ):
                cuts.append(zero)
    return sorted(cuts, key=lambda cut: evaluator(cut).mid()), doubtful


def _zeros(
    condition: sp.Expr, variable: sp.Symbol, between: Range, evaluator: BallEvaluator
) -> Iterator[sp.Expr | None]:
    """None stands for a stretch on which the sign is not settled."""
    if linear := linear_root(condition, variable):
        _, root = linear
        yield root
        return
    effort = min(_EFFORT, effort_for(condition, variable))
    try:
        found = isolate(evaluator, condition, variable, *between.ends, effort, narrow=True)
    except (PrecisionError, ValueError):
        yield None
        return
    margin = (between.high - between.low) * _TOUCH
    for low, high in dict.fromkeys(found.changes + found.doubts):
        if high < between.low + margin or low > between.high - margin:
            continue
        mark = simplest(low, high)
        value = evaluator(replace(condition, {variable: mark}))
        if mark.q < 1 / _TOUCH and not abs(value) > 0:
            yield mark
            if not between.low < mark < between.high:
                yield None
        elif (low, high) in found.doubts:
            yield None
        else:
            yield from exact_zeros(evaluator, [condition], variable, [mark]) or [None]
