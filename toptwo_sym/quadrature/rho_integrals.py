"""Rules for integrals against ρ₀ − ρ, each made as fine as its piece of ρ needs.

A kink close to 0 leaves the pole of 1/z just outside a piece, and a high power turns within a
sliver. Both show in an integral over z alone, which is cheap. So that integral chooses the rule,
and only then is the tensor grid built on it.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import gmpy2
import numpy as np
import sympy as sp
from mpmath import mp

from ..errors import PrecisionError
from ..model import Rho, symbols
from .grid import Span, in_mpmath, interval, to_digits, to_gmpy, to_mpmath, working_precision

_FINENESS = (1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16, 23, 32, 45, 64)
_COUNTS = (8, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_MAX_NODES = 600  # rows of the tensor grid for one piece
_TOO_SHARP = "rho turns too sharply for quadrature to so many digits"


def _pieces(rho: Rho) -> Iterator[tuple[Span, sp.Expr]]:
    """Each span on which ρ is smooth and not flat, with ρ₀ − ρ there."""
    at_zero = {symbols.rho0: rho.rho0}
    for low, high, body in rho.pieces:
        if (deficit := (symbols.rho0 - body).xreplace(at_zero)) != 0:
            yield Span(in_mpmath(low, at_zero), in_mpmath(high, at_zero)), deficit


class _Trial(NamedTuple):
    """A rule on an integrand that is as singular, at z = 0 and −1, as any that follows."""

    span: Span
    deficits: np.ndarray
    terms: np.ndarray

    @classmethod
    def of(cls, span: Span, deficit: sp.Expr, digits: int) -> "_Trial":
        z, weights = interval(span, digits)
        values = np.array([to_gmpy(in_mpmath(deficit, {symbols.eta: to_mpmath(it)})) for it in z])
        logs = np.array([gmpy2.log(it) for it in z])
        return cls(span, values, weights * values / z * (1 + logs**2) * (1 + (1 + z) ** -4))


def _refine(span: Span, deficit: sp.Expr, floor: Any, aim: int, digits: int) -> _Trial:
    """The coarsest tanh-sinh rule that the next bears out, to `aim` digits of at least `floor`."""
    trials = (_Trial.of(span._replace(fineness=it), deficit, digits) for it in _FINENESS)
    for coarse, fine in pairwise(trials):
        if abs(coarse.terms.sum() - fine.terms.sum()) * 10**aim <= floor + abs(fine.terms.sum()):
            return coarse
    raise PrecisionError(_TOO_SHARP)


def _cheapest(span: Span, deficit: sp.Expr, digits: int) -> _Trial:
    """Gauss's rule if it does as well with fewer nodes, or else the nodes that matter."""
    best, tolerance = _refine(span, deficit, 1, digits, digits), gmpy2.mpfr(10) ** -digits
    if best.span.fineness == 1 and not span.low:  # the usual rule, whose grid every ρ shares
        return best
    matter = np.flatnonzero(abs(best.terms) >= min(tolerance / 1000, max(abs(best.terms))))
    kept = int(matter[0]), int(matter[-1]) + 1
    total = best.terms.sum()
    for count in (it for it in _COUNTS if span.low and it < len(matter)):
        trial = _Trial.of(span._replace(degree=count), deficit, digits)
        if abs(trial.terms.sum() - total) <= 2 * tolerance * (1 + abs(total)):
            return trial
    if len(matter) > _MAX_NODES:
        raise PrecisionError(_TOO_SHARP)
    return _Trial.of(best.span._replace(kept=kept), deficit, digits)


@to_digits
def deficits(rho: Rho, digits: int) -> list[tuple[Span, Any]]:
    """The spans for Σ, whose entries are of order one, with ρ₀ − ρ at their nodes."""
    return [_cheapest(*piece, digits)[:2] for piece in _pieces(rho)]


@to_digits
def steep_deficits(rho: Rho, lowest_power: float, digits: int) -> list[tuple[Span, Any]]:
    """The same for integrands with a power of z near 0, which magnifies what cancels in ρ₀ − ρ."""
    rules = list(deficits(rho, digits))
    if rules and not rules[0][0].low:
        span = rules[0][0]._replace(kept=(0, None), lowest_power=lowest_power)
        nodes, deficit = interval(span, digits).nodes, next(_pieces(rho))[1]
        with working_precision(3 * digits):
            values = [to_gmpy(in_mpmath(deficit, {symbols.eta: to_mpmath(it)})) for it in nodes]
        rules[0] = span, np.array(values)
    return rules


@to_digits
def rho1(rho: Rho, digits: int) -> Any:
    """ρ₁ of Lemma E.1. It is of the order of ρ₀², which takes more digits where that is small.

    Args:
        rho: the function ρ, as `model.parse_rho` gives it.
        digits: how many significant digits to compute.
    """
    at_zero, total = in_mpmath(rho.rho0, {}), mp.zero
    finer = digits + (min(100, int(-mp.log10(at_zero))) if at_zero else 0)
    with working_precision(finer):
        floor = to_gmpy(at_zero) ** 2
        for piece in _pieces(rho):
            span, values, _ = _refine(*piece, floor, digits, finer)
            rule = interval(span, finer)
            total += rule.integrate(values / rule.nodes)
    return total
