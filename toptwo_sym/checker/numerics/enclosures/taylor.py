"""Taylor forms in one variable, which stay narrow where the terms of a formula nearly cancel.

With cₖ = f⁽ᵏ⁾/k!, the centre m and h = x − m, Lagrange's remainder gives, for some ξ and η in the
box,

    f(x)  = Σ cₖ(m) hᵏ + cₙ(ξ) hⁿ,        summed over k < n,
    f′(x) = Σ k cₖ(m) hᵏ⁻¹ + n cₙ(η) hⁿ⁻¹.

Arb's power series give the cₖ: once at the centre, and once on a ball over the whole box for cₙ.
"""

import operator
from functools import reduce
from typing import NamedTuple

import sympy as sp
from flint import arb, arb_series, ctx

from ...expressions.nodes import implementations
from ...expressions.walks import symbols_of
from . import intervals
from .enclosures import Enclosure, parts
from .intervals import Interval, around

_ORDER = 8
_FUNCTIONS = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    **implementations("series"),
}


class TaylorForm(NamedTuple):
    values: Interval
    slopes: Interval


def taylor_form(
    formula: sp.Expr, x: sp.Symbol, over: Enclosure, middle: Enclosure
) -> TaylorForm | None:
    """Encloses the formula and its slope; None unless it is shown to be analytic on the box.

    `over` evaluates on the box, and `middle` at its centre.
    """
    varying = [part for part in parts(formula) if x in symbols_of(part) and part != x]
    if not all(part.is_Pow or part.func in _FUNCTIONS for part in varying):
        return None
    with ctx.workprec(over.bits):
        try:
            near = _coefficients(formula, x, varying, middle)
            anywhere = _coefficients(formula, x, varying, over)
        except (ValueError, ZeroDivisionError):
            return None
        terms = [*near[:_ORDER], anywhere[_ORDER]]
        if not all(coefficient.is_finite() for coefficient in (*near, *anywhere)):
            return None
        step = intervals.add(over(x), intervals.negate(middle(x)))
        slopes = [k * term for k, term in enumerate(terms) if k > 0]
        return TaylorForm(_polynomial(terms, step), _polynomial(slopes, step))


def _coefficients(
    formula: sp.Expr, x: sp.Symbol, varying: list[sp.Expr], at: Enclosure
) -> list[arb]:
    """c₀, …, cₙ on a box. `varying` has the parts that depend on x, inner ones first."""
    known: dict[sp.Expr, arb_series] = {x: arb_series([at(x).ball(), 1], prec=_ORDER + 1)}
    for node in varying:
        values = [
            known[argument] if argument in known else at(argument).ball() for argument in node.args
        ]
        if not node.is_Pow:
            known[node] = _FUNCTIONS[node.func](*values)
        elif node.exp.is_Integer and abs(node.exp.p) <= _ORDER:
            raised = reduce(operator.mul, [values[0]] * abs(node.exp.p))
            known[node] = raised if node.exp.p > 0 else 1 / raised
        else:
            known[node] = (values[1] * values[0].log()).exp()
    if known[formula].prec <= _ORDER:
        raise ValueError("a pole has cost the series its last terms")
    return [known[formula][k] for k in range(_ORDER + 1)]


def _polynomial(terms: list[arb], step: Interval) -> Interval:
    total = around(terms[0])
    for k, term in enumerate(terms[1:], 1):
        total = intervals.add(
            total, intervals.multiply(around(term), intervals.whole_power(step, k))
        )
    return total
