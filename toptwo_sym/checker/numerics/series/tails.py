"""The tail of a series: the sum of its terms from a whole number N ≥ 16 on.

An expansion of an amplitude holds at every k ≥ N, remainder included, so its sum term by term
encloses the tail. N and the order affect only the width of the result.
"""

import sympy as sp
from flint import acb, arb

from ...expressions.asymptotics import FRACTION
from ...expressions.walks import differentiate
from ...functions.complex_balls import disc
from ..evaluator import Evaluator
from ..integrals import growth
from ..integrals.expansions import DivergenceError, Expansion, leading_monomial
from ..integrals.growth import ONE, UNIT, Monomial, Terms, UnsettledError, ball_of, compare
from .monomials import monomial_sum
from .terms import INDEX, Rewriter, Wave

_SLOWEST_DIVERGENT = Monomial(-UNIT, growth.exponential(-1).scales, -UNIT)  # 1/(k log k log log k)


class DivergentSeriesError(DivergenceError):
    """The partial sums tend to `direction` · ∞; if that is 0, they just have no finite limit."""

    def __init__(self, direction: int = 0) -> None:
        super().__init__("a series diverges", direction)


class _LongExpansion(Expansion):
    """With as many terms of Stirling's series, and of its derivatives, as the order needs;
    and with ζ at ∞."""

    def _near(self, node: sp.Expr, limit: sp.Expr | None) -> Terms:
        is_whole = isinstance(node, sp.polygamma) and node.args[0].is_Integer
        if limit is sp.oo and (is_whole or isinstance(node, sp.loggamma)):
            derivatives = int(node.args[0]) + 1 if is_whole else 0
            return self(_stirling(node.args[-1], derivatives, self.order // 2 + 1))
        if limit is sp.oo and isinstance(node, sp.zeta) and len(node.args) == 1:
            (s,) = node.args  # the terms after 3⁻ˢ add up to less than ∫ t⁻ˢ dt from 3 on
            return self(1 + 2**-s + 3**-s * (1 + 3 * FRACTION / (s - 1)))
        return super()._near(node, limit)


def _stirling(x: sp.Expr, derivatives: int, count: int) -> sp.Expr:
    """A derivative of log Γ at x > 0, with a remainder that is a fraction of the last term.

    Binet's formula writes the remainder of log Γ as the Laplace transform of a function that is a
    fraction of the next term's (DLMF 5.9.10, 5.11(ii)). Differentiation keeps that property.
    """
    z = sp.Dummy(positive=True)
    terms = [sp.bernoulli(n) / (n * (n - 1) * z ** (n - 1)) for n in range(2, 2 * count + 1, 2)]
    terms[-1] *= FRACTION
    series = sp.Add(z * sp.log(z), -sp.log(z) / 2, -z, sp.log(2 * sp.pi) / 2, *terms)
    return differentiate(series, z, derivatives).xreplace({z: x})


def tail(evaluator: Evaluator, term: sp.Expr, start: int, order: int) -> arb:
    """Encloses the sum of a formula in `INDEX`; not finite if no enclosure is found.

    Raises `DivergentSeriesError` if divergence is shown.
    """
    expand = _LongExpansion(evaluator, INDEX, True, arb(start).log(), order)
    try:
        waves = Rewriter(evaluator, start).waves(term)
        parts = [(wave, terms) for wave in waves if (terms := expand(wave.amplitude))]
        sums = [_wave_sum(evaluator, wave, terms, start) for wave, terms in parts]
        _look_for_divergence(parts, sums)
    except UnsettledError:
        return arb.nan()
    return sum(sums, arb(0))


def _wave_sum(evaluator: Evaluator, wave: Wave, terms: Terms, start: int) -> arb:
    """A varying coefficient can be taken outside only a sum of positive terms."""
    frequency, total = evaluator.value(wave.frequency), acb(0)
    for monomial, coefficient in terms:
        if growth.is_varying(coefficient) and wave.frequency != 0:
            size = monomial_sum(monomial, arb(0), start).real
            total += disc(ball_of(coefficient) * size)
        else:
            total += ball_of(coefficient) * monomial_sum(monomial, frequency, start)
    if not total.is_finite():
        return arb.nan()
    return (total * acb(0, evaluator.value(wave.phase)).exp()).real


def _look_for_divergence(parts: list[tuple[Wave, Terms]], sums: list[arb]) -> None:
    """Two tests, for a wave whose leading coefficient stays away from 0.

    If its frequency is 0, its sum diverges with that of its leading monomial, and so does the whole
    if the other waves converge. If its amplitude does not vanish and outgrows all others, the terms
    do not tend to 0, because the cosine of a `Wave` does not.
    """
    for index, (wave, terms) in enumerate(parts):
        leading, coefficient = terms[0]
        if sums[index].is_finite() or ball_of(coefficient).contains(0):
            continue
        others = [k for k in range(len(parts)) if k != index]
        is_alone = all(sums[k].is_finite() for k in others)
        if wave.frequency == 0 and is_alone and compare(leading, _SLOWEST_DIVERGENT) >= 0:
            raise DivergentSeriesError(growth.sign(coefficient))
        rivals = (leading_monomial(parts[k][1]) for k in others)
        if compare(leading, ONE) >= 0 and all(compare(leading, rival) > 0 for rival in rivals):
            raise DivergentSeriesError(growth.sign(coefficient) if wave.frequency == 0 else 0)
