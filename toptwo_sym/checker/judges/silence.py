"""Where a verdict may stand without the second reader.

No numerical rule settles every limit, infinite sum or product, double integral or infinite value.
If the second reader has no opinion on one, the verdict stands and says so.
"""

import sympy as sp
from flint import arb

from ..claims.statement import Side
from ..expressions.nodes import InfiniteProduct, InfiniteSum, Limit
from ..expressions.walks import find
from .objections import Objection, OurLimit, Undefined


def is_hard_to_estimate(side: Side) -> bool:
    """Whether a side as typed has a limit, an infinite sum or product, or a double integral."""
    typed = sp.Tuple(side.expression, *(need.expression for need in side.requirements))
    return bool(find(typed, (Limit, InfiniteSum, InfiniteProduct))) or any(
        len(integral.limits) > 1 or find(integral.function, sp.Integral)
        for integral in find(typed, sp.Integral)
    )


def is_excused(objection: Objection, side: Side, value: arb) -> bool:
    is_hard = is_hard_to_estimate(side) or not value.is_finite()
    return is_hard and _is_silence(objection, side) and not _has_cancelled(side)


def _is_silence(objection: Objection, side: Side) -> bool:
    """Whether the second reader merely found no value.

    In a sum or an integral it alone sees an undefined part that SymPy has cancelled, so its
    "undefined" counts there. A limit carries its own requirements.
    """
    is_undefined = isinstance(objection, Undefined)
    return isinstance(objection, OurLimit) or (is_undefined and side.expression.has(Limit))


def _has_cancelled(side: Side) -> bool:
    """Whether SymPy dropped a part that may diverge, so that the first reader never met it."""
    return any(
        need.kind == "exists"
        and not (need.bound and isinstance(need.expression, sp.Integral))  # merged with the outer
        and not side.expression.has(need.expression)
        for need in side.requirements
    )
