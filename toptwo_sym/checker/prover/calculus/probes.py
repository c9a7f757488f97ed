"""Rough values at a few points of a case, which spare the search for a sign that does not hold.

They only ever make a proof give up sooner. No branch is chosen by them.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

import sympy as sp

from ...claims.domain import Region
from ...expressions.nodes import implementations
from ..rules import rules_of

Place = dict[sp.Symbol, float]

_SHARES = ((0.37, 0.61, 0.23), (0.0,), (1.0,), (0.0, 1.0), (1.0, 0.0), (0.9, 0.1, 0.6, 0.02))
_MARGIN = 1e-3  # of an open end
_FUNCTIONS = {
    sp.Add: lambda *terms: math.fsum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    **implementations("floats"),
}


def rough(node: sp.Expr, place: Place) -> float:
    """The value in floats, or nan."""
    if node.is_Atom:
        return float(node) if node.is_Number or node.is_NumberSymbol else place.get(node, math.nan)
    if node.func not in _FUNCTIONS:
        return math.nan
    try:
        return _FUNCTIONS[node.func](*(rough(argument, place) for argument in node.args))
    except (ArithmeticError, ValueError):
        return math.nan


def places(
    region: Region,
    known: Mapping[sp.Expr, int],
    bound: Iterable[tuple[sp.Symbol, sp.Expr, sp.Expr]],
) -> Iterator[Place]:
    """Corners and inner points of the region at which the known signs hold."""
    spans = [(symbol, span.low, span.high, span.open) for symbol, span in region.ranges.items()]
    spans += [(*binding, True) for binding in bound]
    for shares in _SHARES:
        place: Place = {}
        for count, (symbol, low, high, is_open) in enumerate(spans):
            share = shares[count % len(shares)]
            share = min(max(share, _MARGIN), 1 - _MARGIN) if is_open else share
            place[symbol] = _between(rough(low, place), rough(high, place), share)
        place |= rules_of(region).rough_ties(place)
        if all(sign * rough(formula, place) > 0 for formula, sign in known.items()):
            yield place


def _between(low: float, high: float, share: float) -> float:
    if math.isinf(low) and math.isinf(high):
        return math.tan(math.pi * (share - 0.5))
    if math.isinf(low) or math.isinf(high):
        return low + share / (1 - share) if math.isinf(high) else high - (1 - share) / share
    return low * (1 - share) + high * share


def is_hopeless(expression: sp.Expr, strict: bool, points: Iterable[Place]) -> bool:
    """Whether the expression is clearly negative at a point, or a polynomial that is 0 there.

    A zero counts only against a `strict` sign.
    """
    terms = sp.Add.make_args(expression)
    for place in points:
        values = [rough(term, place) for term in terms]
        if sum(values) < -1e-9 * sum(map(abs, values)):
            return True
        if strict and sum(values) == 0 and expression.is_polynomial():
            return True
    return False
