"""Where a formula may turn abruptly: its kinks, its poles and the tops of its peaks.

An *indicator* is a part of the formula whose zeros and turning points mark such places. These are
only places to look. No verdict rests on the list being complete.
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from ...errors import PrecisionError
from ..claims.domain import SymbolicTheory
from ..expressions.nodes import Operator, Switch
from ..expressions.walks import differentiate, find, symbols_of, text_of
from ..numerics.evaluator import Evaluator
from ..numerics.searches.zeros import isolate

_EFFORT = 120
_FAR = 10**6  # stands in for an infinite limit
MAX_INDICATORS = 60


@lru_cache(maxsize=512)
def kink_indicators(formula: sp.Basic) -> frozenset[sp.Expr]:
    """The expressions whose signs pick the branches."""
    links = [
        link for switch in find(formula, Switch) for _, when in switch.cases() for link in when
    ]
    return frozenset(link.lhs - link.rhs for link in (*links, *find(formula, sp.Rel)))


def jump_indicators(formula: sp.Basic) -> frozenset[sp.Expr]:
    """The expressions at whose very zeros the formula may take a value of its own."""
    return frozenset(link.lhs - link.rhs for link in find(formula, sp.Rel))


@lru_cache(maxsize=512)
def indicators(formula: sp.Basic) -> frozenset[sp.Expr]:
    """The expressions at whose zeros or turning points the formula may turn abruptly.

    One that holds the variable of an integral is also taken at the limits of that.
    """
    inner = {part for node in find(formula, (sp.Function, sp.Pow)) for part in node.args}
    found = {part for part in inner if isinstance(part, sp.Expr)} | kink_indicators(formula)
    for integral in find(formula, sp.Integral):
        variable, *ends = integral.limits[0]
        moving = [
            indicator
            for indicator in kink_indicators(integral)
            if variable in symbols_of(indicator)
        ]
        found |= {
            indicator.xreplace({variable: end})
            for indicator in moving
            for end in ends
            if end.is_finite
        }
    slow = (sp.Integral, Operator)
    return frozenset(part for part in found if symbols_of(part) and not find(part, slow))


@lru_cache(maxsize=4096)
def _simplest_first(indicator: sp.Expr) -> tuple[int, str]:
    return sp.count_ops(indicator), text_of(indicator)


def critical_points(
    theory: SymbolicTheory,
    evaluator: Evaluator,
    among: Iterable[sp.Expr],
    variable: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
) -> list[sp.Rational]:
    """The zeros and turning points of the indicators between two ends, each as a short fraction."""
    if not evaluator(low) < evaluator(high):
        return []
    known = {variable, *evaluator.bindings}
    usable = [
        indicator
        for indicator in among
        if variable in symbols_of(indicator) <= known and not theory.placeholders_in(indicator)
    ]
    bodies = sorted(usable, key=_simplest_first)[:MAX_INDICATORS]
    bodies += [
        differentiate(indicator, variable)
        for indicator in bodies
        if not find(indicator, (Switch, sp.Piecewise))
    ]
    found = set()
    for body in dict.fromkeys(bodies):
        if variable in symbols_of(body) and not (body.is_positive or body.is_negative):
            with suppress(PrecisionError), evaluator.precision():
                zeros = isolate(evaluator, body, variable, low, high, _EFFORT, narrow=True)
                found |= {simplest(*bracket) for bracket in zeros.changes[:12]}
    return sorted(place for place in found if low < place < high)


def simplest(low: sp.Rational, high: sp.Rational) -> sp.Rational:
    """A number with few digits between two others."""
    middle = Fraction(*map(int, ((low + high) / 2).as_numer_denom()))
    for digits in range(400):
        for candidate in (round(middle, digits), middle.limit_denominator(digits // 2 + 1)):
            if low <= (number := sp.Rational(*candidate.as_integer_ratio())) <= high:
                return number
    return (low + high) / 2


def integrand_critical_points(
    theory: SymbolicTheory, formula: sp.Expr, evaluator: Evaluator
) -> list[Fraction]:
    """The critical points inside the integrals and searches that a user has written."""
    found = []
    spans = [(node.function, *node.limits[0]) for node in find(formula, sp.Integral)]
    spans += [(node.body, node.variable, *node.args[1:]) for node in find(formula, Operator)]
    for body, variable, *ends in spans:
        if variable.is_Dummy and not variable.is_integer and len(ends) == 2:
            with suppress(PrecisionError, KeyError):
                low, high = sorted(_finite(evaluator, end) for end in ends)
                found += critical_points(theory, evaluator, indicators(body), variable, low, high)
    return [Fraction(place.p, place.q) for place in found]


def _finite(evaluator: Evaluator, end: sp.Expr) -> sp.Rational:
    value = float(sp.sign(end) * _FAR if end.is_infinite else evaluator(end))
    if not abs(value) < 1e300:
        raise PrecisionError("the limit is not known")
    return sp.Rational(value)
