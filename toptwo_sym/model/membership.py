"""Checks a user's ρ against the class (2.2).

Concavity is shown by bisection in ball arithmetic on each piece, and by the slopes at each kink. A
concave function has the other properties everywhere if it has them beside 0 and 1.
"""

from collections.abc import Iterator
from itertools import pairwise

import sympy as sp
from flint import arb

from ..checker.expressions.substitution import substitute
from ..checker.expressions.walks import differentiate
from ..checker.numerics.searches.curves import sign
from ..errors import InputError, shorten
from .kinks import Piece, ball, inner_point, precision, sign_changes, smooth_pieces
from .symbols import eta

__all__ = ["Piece", "check_membership", "smooth_pieces", "value_at"]

_SLIVER = 100  # bits; what the bisection leaves out beside an end where ρ'' is singular
_GRID = 16
_UNSETTLED = "settled"


def value_at(body: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The value at an end of [0, 1], as a limit where plain substitution has none."""
    try:
        value = substitute(body, {eta: point})
    except InputError:
        value = sp.nan
    return value if value.is_finite else sp.limit(body, eta, point, "-" if point else "+")


def _lacks_within(piece: Piece) -> Iterator[tuple[str, arb]]:
    """Each property that fails on a piece, with a place."""
    low, high, body = piece
    slope = differentiate(body, eta)
    bend = differentiate(slope, eta)
    must_not_be_negative = {
        "nonnegative": body,
        "at most 1 - eta": 1 - eta - body,
        "nonincreasing": -slope,
        "concave": -bend,
    }
    # The grid serves only to name more of what a function that is not concave lacks.
    near = sp.Rational(1, 2**1800)
    fractions = (near, *(sp.Rational(k, _GRID + 1) for k in range(1, _GRID + 1)), 1 - near)
    points = [
        inner_point(low, high),
        *(ball(low + (high - low) * share).mid() for share in fractions),
    ]
    if undefined := [point for point in points if not ball(body, point).is_finite()]:
        yield "real and finite", undefined[0]
        return
    found = sign_changes(bend, low, high, _SLIVER)
    points = [*points[1:], points[0], *(ball(end) for bracket in found.changes for end in bracket)]
    for quality, margin in must_not_be_negative.items():
        yield from ((quality, point) for point in points if ball(margin, point) < 0)
    yield from ((_UNSETTLED, ball(bracket[0])) for bracket in (*found.doubts, *found.changes))
    if bend != 0 and not any(ball(bend, point).is_finite() for point in points):
        yield _UNSETTLED, points[0]


def _lacks_at_kinks(pieces: tuple[Piece, ...]) -> Iterator[tuple[str, arb]]:
    for (_, kink, left), (_, _, right) in pairwise(pieces):
        jump, turn = ball(left - right, kink), ball(differentiate(left - right, eta), kink)
        if sign(jump):
            yield "continuous, so not concave", ball(kink)
        if turn < 0:
            yield "concave", ball(kink)
        if not (jump.is_finite() and turn.is_finite()):
            yield from _lacks_beside(left, right, kink)


def _lacks_beside(left: sp.Expr, right: sp.Expr, kink: sp.Expr) -> Iterator[tuple[str, arb]]:
    """At a kink where a piece is defined only on its own side, its values just there stand in."""
    step, noise = sp.Rational(1, 2**3000), arb(2) ** -1000
    before, after = ball(kink - step), ball(kink + step)
    jump = ball(left, before) - ball(right, after)
    turn = ball(differentiate(left, eta), before) - ball(differentiate(right, eta), after)
    if not (abs(jump) < noise and turn > -noise):
        yield _UNSETTLED, before


def check_membership(name: str, pieces: tuple[Piece, ...]) -> None:
    """Raise an error that names every property of (2.2) that ρ is seen to lack."""
    lacks: dict[str, float] = {}
    with precision():
        for found in (*map(_lacks_within, pieces), _lacks_at_kinks(pieces)):
            for quality, point in found:
                lacks.setdefault(quality, float(point))
    doubt = lacks.pop(_UNSETTLED, None)
    if lacks:
        faults = ", and ".join(f"not {what} (near eta = {at:.2f})" for what, at in lacks.items())
        raise InputError(f"rho = {shorten(name)} is outside the class (2.2): it is {faults}")
    if doubt is not None:
        raise InputError(
            f"cannot show that rho = {shorten(name)} is concave near eta = {doubt:.2f}, "
            "as the class (2.2) requires"
        )
