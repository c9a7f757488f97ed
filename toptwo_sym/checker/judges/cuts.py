"""The exact places at which side conditions vanish, as one parameter runs through an interval."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from ..claims.domain import Range
from ..expressions.nodes import Abs
from ..expressions.substitution import replace
from ..expressions.walks import symbols_of
from ..numerics.balls import BallEvaluator
from ..numerics.exactness import to_rational
from ..numerics.extended import has_infinite_part
from ..numerics.searches.zeros import effort_for, isolate
from ..prover.calculus.solving import linear_root, monotone_image
from .branch_points import exact_zeros, solutions
from .critical_points import simplest

_BITS, _END_BITS, _EFFORT = 200, 150, 400
_MAX_OPERATIONS, _MAX_DEGREE = 100, 12  # of a condition that is factored
_MARGIN = sp.Rational(1, 10**12)  # of the interval: so near an end, only closed forms are sought
_SHORT = 10**9  # the denominator of a zero that is taken to be a fraction


def factors(conditions: Iterable[sp.Expr], varied: frozenset[sp.Symbol]) -> frozenset[sp.Expr]:
    """Their factors above and below the line, as far as those depend on the parameters alone."""
    found = (factor for condition in conditions for factor in _factors(condition))
    return frozenset(factor for factor in found if symbols_of(factor) <= varied)


@lru_cache(maxsize=4096)
def _factors(condition: sp.Expr) -> tuple[sp.Expr, ...]:
    if not symbols_of(condition) or condition.has(sp.nan, sp.zoo) or has_infinite_part(condition):
        return ()
    if isinstance(condition, Abs | sp.Abs):
        return _factors(condition.args[0])
    if isinstance(condition, sp.Integral) and _is_positive_integral(condition):
        return ()
    if condition.is_Add and (image := monotone_image(condition, lambda _: False)) is not None:
        return _factors(image)
    if condition.is_Mul:
        return tuple(factor for part in condition.args for factor in _factors(part))
    if condition.is_Pow:
        return _factors(condition.base)
    if isinstance(condition, sp.exp | sp.gamma):
        return ()
    if not condition.is_Add or sp.count_ops(condition) > _MAX_OPERATIONS:
        return (condition,)
    names = {part: sp.Dummy() for part in sorted(_opaque_parts(condition), key=sp.default_sort_key)}
    product = sp.factor(condition.xreplace(names))
    if product.is_Add:
        return (condition,)
    parts = {name: part for part, name in names.items()}
    bases = (factor.as_base_exp()[0].xreplace(parts) for factor in sp.Mul.make_args(product))
    return tuple(found for base in bases for found in ((base,) if base.is_Add else _factors(base)))


def _is_positive_integral(integral: sp.Integral) -> bool:
    (variable, low, high), *others = integral.limits
    inside = sp.Dummy(positive=True) if low.is_nonnegative else sp.Dummy(real=True)
    integrand = integral.function.xreplace({variable: inside})
    return bool(not others and (high - low).is_extended_positive and integrand.is_positive)


def _opaque_parts(node: sp.Expr) -> set[sp.Expr]:
    """Those in which it is a fraction of low degree. SymPy would give x^1.23 the degree 123."""
    if node.is_Symbol or node.is_Rational:
        return set()
    if node.is_Pow and node.exp.is_Integer and abs(node.exp) <= _MAX_DEGREE:
        return _opaque_parts(node.base)
    return set().union(*map(_opaque_parts, node.args)) if node.is_Add or node.is_Mul else {node}


def inner_interval(low: sp.Expr, high: sp.Expr, around: Mapping[sp.Symbol, sp.Expr]) -> Range:
    """With fractions for ends, which lie just inside where the true ones are irrational."""
    evaluator = BallEvaluator(around, _END_BITS)
    low, high = replace(low, around), replace(high, around)
    with evaluator.precision():
        low = low if low.is_Rational else to_rational(evaluator.value(low).upper())
        high = high if high.is_Rational else to_rational(evaluator.value(high).lower())
    return Range(low, high)


def zeros_between(
    conditions: Iterable[sp.Expr],
    variable: sp.Symbol,
    between: Range,
    around: Mapping[sp.Symbol, sp.Expr],
) -> tuple[dict[sp.Expr, bool], sp.Expr | None]:
    """The zeros strictly inside, in rising order, and a condition that may have further ones.

    The other parameters have the values `around`. Each zero comes with whether it stays one as they
    move, which that of a linear condition does as a formula in them.
    """
    evaluator, doubtful = BallEvaluator(dict(around), _BITS), None
    cuts: dict[sp.Expr, bool] = {}
    for condition in sorted(conditions, key=sp.default_sort_key):
        if variable not in symbols_of(condition):
            continue
        try:
            zeros = list(_zeros(condition, variable, between, evaluator))
        except (PrecisionError, ValueError):
            zeros = [None]
        for zero in zeros:
            if zero is None:
                doubtful = condition
            elif (
                evaluator(zero - between.low) > 0
                and evaluator(between.high - zero) > 0
                and all(abs(evaluator(zero - cut)) > 0 for cut in cuts)
            ):
                cuts[zero] = len(symbols_of(condition)) == 1 or bool(
                    linear_root(condition, variable)
                )
    return dict(sorted(cuts.items(), key=lambda cut: evaluator(cut[0]).mid())), doubtful


def _zeros(
    condition: sp.Expr, variable: sp.Symbol, between: Range, evaluator: BallEvaluator
) -> Iterator[sp.Expr | None]:
    """None stands for a stretch on which the sign is not settled."""
    if linear := linear_root(condition, variable):
        _, root = linear
        yield root
        return
    margin = (between.high - between.low) * _MARGIN
    inner = between.low + margin, between.high - margin
    with evaluator.precision():
        for strip in ((between.low, inner[0]), (inner[1], between.high)):
            if not abs(evaluator.at(condition, variable, arb.union(*map(evaluator, strip)))) > 0:
                yield from solutions(replace(condition, evaluator.bindings), variable)
    effort = min(_EFFORT, effort_for(condition, variable))
    found = isolate(evaluator, condition, variable, *inner, effort, narrow=True)
    for low, high in dict.fromkeys(found.changes + found.doubts):
        mark = simplest(low, high)
        value = evaluator(replace(condition, {variable: mark}))
        if mark.q < _SHORT and not abs(value) > 0:
            yield mark
        elif (low, high) in found.doubts:
            yield None
        else:
            yield from exact_zeros(evaluator, [condition], variable, [mark]) or [None]
