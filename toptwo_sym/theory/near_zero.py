"""Balls for the GEV's closed forms, which have ξ⁴ below and cancel as ξ tends to 0."""

from collections.abc import Callable

import sympy as sp
from flint import arb

from ..checker.numerics.evaluator import Evaluator

_SPARE_BITS = 24
_SLOPE = 2**40
"""Bounds the derivative in ξ, for |ξ| < 1/16. An entry is a divided difference of a generating
function that is below 2¹³ for complex |p|, |q| ≤ 1/4, so Cauchy's estimate gives 2²⁷."""


def across_zero(
    evaluator: Evaluator, shape: sp.Expr, formula_at: Callable[[sp.Expr], sp.Expr]
) -> arb:
    """With as many more bits as cancel; or from the limit, where ξ is below the precision."""
    size = abs(evaluator.value(shape))
    if size < arb(2) ** -evaluator.bits:
        return evaluator.widen(evaluator.value(formula_at(sp.S.Zero)), _SLOPE * size)
    if not size > 0:
        return arb.nan()
    needed = evaluator.bits - _SPARE_BITS - 4 * float(size.lower().log() / arb.const_log2())
    while evaluator.bits < needed:
        evaluator = evaluator.finer()
    return evaluator(formula_at(shape))
