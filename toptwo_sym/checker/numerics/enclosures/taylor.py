"""Taylor forms in one variable, which stay narrow where the terms of a formula nearly cancel."""

import operator
from functools import reduce
from typing import Any

import sympy as sp
from flint import arb, arb_series, ctx

from ...expressions.walks import symbols_of
from . import intervals
from .enclosures import Enclosure
from .intervals import Interval, around
from .terms import parts

_ORDER = 8
_FUNCTIONS = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    **{it: getattr(arb_series, it.__name__) for it in (sp.exp, sp.log, sp.sin, sp.cos, sp.tan)},
    **{it: getattr(arb_series, it.__name__) for it in (sp.atan, sp.erf, sp.erfc, sp.gamma)},
}


def taylor_form(
    formula: sp.Expr, x: sp.Symbol, over: Enclosure, middle: Enclosure
) -> tuple[Interval, Interval] | None:
    """Enclosures of the formula and of its slope; None unless it is analytic on the box."""
    varying = [it for it in parts(formula) if x in symbols_of(it) and it != x]
    if not all(it.is_Pow or it.func in _FUNCTIONS for it in varying):
        return None
    with ctx.workprec(over.bits):
        try:
            near, anywhere = (_coefficients(formula, x, varying, it) for it in (middle, over))
        except (ValueError, ZeroDivisionError):
            return None
        terms = [*near[:-1], anywhere[-1]]  # Lagrange's remainder, for the slope too
        if not all(it.is_finite() for it in (*near, *anywhere)):
            return None
        step = intervals.add(over(x), intervals.negate(middle(x)))
        slopes = [k * it for k, it in enumerate(terms)][1:]
        return _polynomial(terms, step), _polynomial(slopes, step)


def _coefficients(formula: sp.Expr, x: sp.Symbol, varying: list, at: Enclosure) -> list[arb]:
    known: dict[sp.Expr, Any] = {x: arb_series([at(x).ball(), 1], prec=_ORDER + 1)}
    for node in varying:
        values = [known[it] if it in known else at(it).ball() for it in node.args]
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
