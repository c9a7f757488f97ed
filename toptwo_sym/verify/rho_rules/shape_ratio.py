"""ϖ as a function of ρ₀ that can be differentiated, and enclosed over an interval.

Both come from its tie Π(ϖ) = 0: the implicit function theorem, and Newton's method in intervals.
"""

from functools import cache, lru_cache

import sympy as sp
from flint import ctx

from ... import symbolic
from ...checker.numerics.enclosures import Box, Span, intervals
from ...checker.numerics.enclosures.enclosures import Enclosure, slope
from ...checker.numerics.enclosures.intervals import LINE, Interval
from ...checker.numerics.exactness import to_rational
from ...checker.prover.algebra import Algebra
from ...model.symbols import rho0, varpi

_STEPS = 16


@cache
def _tie() -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Π, with its terms in lowest terms, and its derivatives in ϖ and in ρ₀."""
    terms = map(sp.cancel, sp.Add.make_args(symbolic.limit_score()))
    score = sp.Add(
        *(
            sp.apart(term, *term.atoms(sp.polygamma)) if term.has(sp.polygamma) else term
            for term in terms
        )
    )
    return score, slope(score, varpi), slope(score, rho0)


class ShapeRatio(sp.Function):
    """ϖ(ρ₀), with the derivative −Π_ρ/Π_y."""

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
    """An interval that holds ϖ for every ρ₀ in the span, by Newton's method in intervals.

    Let c and m be the middles of a bracket for ϖ and of the span. By the mean value theorem,
    0 = Π(ϖ, ρ₀) = Π(c, m) + Π_ρ·(ρ₀ − m) + Π_y·(ϖ − c), with Π_ρ somewhere on the line y = c and
    Π_y somewhere in the box. Solving for ϖ gives a new bracket, until a step no longer halves it.
    """
    score, in_ratio, in_rho0 = _tie()
    bracket, middle = Span(*symbolic.shape_ratio().args[1:]), (span.low + span.high) / 2
    for _ in range(_STEPS):
        centre = (bracket.low + bracket.high) / 2
        over = Enclosure(Box({rho0: span, varpi: bracket}), bits)
        line = Enclosure(over.box.at(varpi, centre), bits)
        point = Enclosure(line.box.at(rho0, middle), bits)
        with ctx.workprec(bits):
            change = intervals.multiply(line(in_rho0), line(rho0 - middle))
            residual = intervals.add(point(score), change)
            step = intervals.multiply(residual, intervals.invert(intervals.negate(over(in_ratio))))
            found = intervals.intersection(over(varpi), intervals.add(point(varpi), step))
        if not found.low < found.high:
            return LINE
        narrower = Span(to_rational(found.low), to_rational(found.high))
        if 2 * (narrower.high - narrower.low) > bracket.high - bracket.low:
            break
        bracket = narrower
    return found


@cache
def digamma_by_tie() -> tuple[sp.Expr, sp.Expr]:
    """ψ(ϖ), and its value by Π(ϖ) = 0, which is linear in ψ(ϖ)."""
    digamma, unknown = sp.polygamma(0, varpi), sp.Dummy()
    score = Algebra().normal(symbolic.limit_score()).xreplace({digamma: unknown})
    return digamma, sp.cancel(-score.subs(unknown, 0) / score.diff(unknown))
