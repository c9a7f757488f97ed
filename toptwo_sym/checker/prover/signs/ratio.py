"""ϖ as a function of ρ₀ that can be differentiated, and enclosed over an interval.

Both come from its tie Π(ϖ) = 0: the implicit function theorem, and Newton's method in intervals.
"""

from functools import cache, lru_cache

import sympy as sp
from flint import ctx

from .... import symbolic
from ....model.symbols import rho0, varpi
from ...numerics.balls import to_rational
from ...numerics.enclosures import Box, Span, intervals
from ...numerics.enclosures.enclosures import Enclosure, slope
from ...numerics.enclosures.intervals import LINE, Interval

_STEPS = 16


@cache
def _tie() -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Π, with its terms in lowest terms, and its derivatives in ϖ and in ρ₀."""
    terms = map(sp.cancel, sp.Add.make_args(symbolic.limit_score()))
    score = sp.Add(
        *(sp.apart(it, *it.atoms(sp.polygamma)) if it.has(sp.polygamma) else it for it in terms)
    )
    return score, slope(score, varpi), slope(score, rho0)


class ShapeRatio(sp.Function):
    is_positive = True

    @classmethod
    def eval(cls, at_zero: sp.Expr) -> sp.Expr | None:
        return symbolic.shape_ratio(at_zero) if at_zero in (0, 1) else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        _, in_ratio, in_rho0 = _tie()
        return (-in_rho0 / in_ratio).xreplace({varpi: self, rho0: self.args[0]})

    @staticmethod
    def enclose(at_zero: Interval, bits: int) -> Interval:
        if not at_zero.is_finite:
            return LINE
        return _ratios(Span(to_rational(at_zero.low), to_rational(at_zero.high)), bits)


@lru_cache(maxsize=4096)
def _ratios(span: Span, bits: int) -> Interval:
    """Π(y, ρ₀) = 0 puts y within c − {Π(c, m) + Π_ρ·(ρ₀ − m)}/Π_y of any c, for any m."""
    score, in_ratio, in_rho0 = _tie()
    bracket, middle = Span(*symbolic.shape_ratio().args[1:]), (span.low + span.high) / 2
    for _ in range(_STEPS):
        centre = (bracket.low + bracket.high) / 2
        over = Enclosure(Box({rho0: span, varpi: bracket}), bits)
        line = Enclosure(over.box.at(varpi, centre), bits)
        point = Enclosure(line.box.at(rho0, middle), bits)
        with ctx.workprec(bits):
            drift = intervals.multiply(line(in_rho0), line(rho0 - middle))
            miss = intervals.add(point(score), drift)
            step = intervals.multiply(miss, intervals.invert(intervals.negate(over(in_ratio))))
            found = intervals.meet(over(varpi), intervals.add(point(varpi), step))
        if not found.low < found.high:
            return LINE
        narrower = Span(to_rational(found.low), to_rational(found.high))
        if 2 * (narrower.high - narrower.low) > bracket.high - bracket.low:
            break
        bracket = narrower
    return found
