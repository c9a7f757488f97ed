"""Infinite sums and products: the first terms one by one, and then an enclosure of the tail."""

import math
from collections.abc import Callable, Iterator

import sympy as sp
from flint import arb

from ...expressions.nodes import InfiniteProduct, InfiniteSum
from ...expressions.walks import put
from ..evaluator import Evaluator
from ..integrals.expansions import DivergenceError
from .tails import DivergentSeriesError, tail
from .terms import INDEX

# Where the tail starts, and the order of its expansion. A low order serves terms that fall fast,
# and powers of k times powers of log k need a high one.
_ATTEMPTS = (
    (32, 3),
    (128, 3),
    (1024, 3),
    (1024, 13),
    (1024, 24),
    (4096, 3),
    (4096, 24),
    (32768, 12),
)
_LONG, _ENOUGH_BITS = 1024, 100  # more terms are added only to a result with fewer bits
_LOW_ORDER = 3
_MAX_BITS = 1400  # the accuracy to aim at, which allows for cancellation down to 10⁻³⁰⁰
_MAX_LOWER_LIMIT = 10**12
_MAX_TERMS = 50_000


def infinite_sum(evaluator: Evaluator, node: InfiniteSum) -> arb:
    """Not finite if no enclosure is found. Raises `DivergenceError` if divergence is shown."""
    head, best = arb(0), arb.nan()
    term = put(node.body, node.variable, INDEX)
    for terms, rest in _stages(evaluator, node, term, lambda: best):  # noqa: B023
        head += sum(terms)
        best = _narrower(best, head + rest)
        if not head.is_finite() or _is_negligible(rest.rad(), head, evaluator.bits):
            break
    return best


def infinite_product(evaluator: Evaluator, node: InfiniteProduct) -> arb:
    """As `infinite_sum`, through the logarithms of the later factors, which must be positive.

    Partial products that tend to 0 without a factor 0 diverge by one convention, and have the
    value 0 by the other. They get no enclosure.
    """
    logarithm = sp.log(put(node.body, node.variable, INDEX), evaluate=False)
    head, best = arb(1), arb.nan()
    try:
        for factors, rest in _stages(evaluator, node, logarithm, lambda: best):  # noqa: B023
            head *= math.prod(factors)
            best = _narrower(best, head * rest.exp() if rest.is_finite() else rest)
            error = abs(head) * rest.rad()
            if not head.is_finite() or _is_negligible(error, head, evaluator.bits):
                break
    except DivergentSeriesError as series:
        if series.source is None and series.direction > 0 and head != 0:  # certainly not 0
            raise DivergenceError("a product diverges", 1 if head > 0 else -1) from None
        return arb.nan()
    return best


def _stages(
    evaluator: Evaluator,
    node: InfiniteSum | InfiniteProduct,
    summand: sp.Expr,
    result: Callable[[], arb],
) -> Iterator[tuple[list[arb], arb]]:
    """Further values of the node's body, each time with the sum of `summand` beyond them.

    If that sum diverges, the values before it still come first. `result` gives the caller's best
    enclosure so far.
    """
    low = reached = evaluator.whole(node.args[1])
    if low is None or reached is None or not -_MAX_TERMS < low < _MAX_LOWER_LIMIT:
        return
    best, is_fast = arb.nan(), False
    for offset, order in _ATTEMPTS:
        if offset > _LONG and result().is_finite() and result().rel_accuracy_bits() > _ENOUGH_BITS:
            return
        if order > _LOW_ORDER and is_fast:
            continue
        start = max(low, 0) + offset
        failure = None
        try:
            rest = tail(evaluator, summand, start, order)
        except DivergentSeriesError as error:
            rest, failure = arb.nan(), error
        if failure or (rest.is_finite() and _narrower(best, rest) is rest):
            yield [_term(evaluator, node, k) for k in range(reached, start)], rest
            is_fast = is_fast or (order <= _LOW_ORDER and _has_collapsed(best, rest))
            reached, best = start, rest
        if failure:
            raise failure


def _has_collapsed(earlier: arb, later: arb) -> bool:
    return earlier.is_finite() and later.rad() < earlier.rad() * arb(2) ** -_ENOUGH_BITS


def _term(evaluator: Evaluator, node: InfiniteSum | InfiniteProduct, k: int) -> arb:
    """At twice the precision, if cancellation costs it many bits."""
    inner = evaluator.bind(node.variable, lambda _: arb(k))
    value = inner.value(node.body)
    if value.is_finite() and value.rel_accuracy_bits() < evaluator.bits - 20:
        return _narrower(value, inner.finer()(node.body))
    return value


def _narrower(first: arb, second: arb) -> arb:
    return first if first.is_finite() and not second.rad() < first.rad() else second


def _is_negligible(error: arb, head: arb, bits: int) -> bool:
    """Beside the head, or beside its rounding errors. Under cancellation those set the scale."""
    share = arb(2) ** (16 - min(bits, _MAX_BITS))
    return error.is_finite() and error <= (abs(head) * share).max(16 * head.rad())
