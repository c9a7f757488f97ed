"""Splits a user's ρ at its kinks and checks it against the class (2.2)."""

from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import arb

from ..errors import InputError, shorten
from ..formula.balls import BallEvaluator, to_rational
from ..formula.functions import substitute
from ..formula.nodes import Hypergeometric, Max, Min, Operator, Root, Rounded
from .symbols import eta

MAX_PIECES = 12
_GRID = 400
_BITS = 400
_SWITCHES = (Min, Max, sp.Abs, sp.Piecewise)


class Piece(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    body: sp.Expr


def _ball(expression: sp.Expr, point: Any = None) -> arb:
    return BallEvaluator({eta: point}, _BITS)(expression)


def _inner_points(low: sp.Expr, high: sp.Expr) -> list[arb]:
    """An even grid, and points that close in on both ends."""
    with BallEvaluator(bits=_BITS).precision():
        near = [arb(2) ** -k for k in (100, 60, 40, 30, 24, 20, 16, 14, 12, 11, 10)]
        even = [(k + arb(2).sqrt() - 1) / _GRID for k in range(_GRID)]
        start, length = _ball(low), _ball(high - low)
        return [(start + length * t).mid() for t in (*near, *even, *(1 - t for t in near[::-1]))]


def value_at(body: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The value at an end of [0, 1], as a limit where plain substitution has none."""
    try:
        value = substitute(body, {eta: point})
    except InputError:
        value = sp.nan
    return value if value.is_finite else sp.limit(body, eta, point, "-" if point else "+")


def smooth_pieces(formula: sp.Expr) -> tuple[Piece, ...]:
    """Resolve Min, Max, Abs and Piecewise into pieces that have none."""
    special = (sp.uppergamma, sp.lowergamma, sp.Ei, sp.expint, sp.zeta, Hypergeometric)
    if any(node.has(eta) for node in formula.atoms(*special)) or formula.has(
        Operator, sp.Integral, Rounded
    ):
        raise InputError("rho must be written with elementary functions, Min, Max and Piecewise")
    pending = [Piece(sp.S.Zero, sp.S.One, formula)]
    pieces: list[Piece] = []
    while pending:
        low, high, body = piece = pending.pop()
        switch = next((n for n in sp.postorder_traversal(body) if isinstance(n, _SWITCHES)), None)
        if switch is None:
            merges = pieces and pieces[-1].body == body
            pieces.append(piece._replace(low=pieces.pop().low) if merges else piece)
            continue
        cuts = {cut for gap in _gaps(switch) for cut in _sign_changes(gap, low, high)}
        bounds = [low, *sorted(cuts, key=lambda cut: _ball(cut).mid()), high]
        for start, end in reversed(list(pairwise(bounds))):
            if _ball(end - start) > 0:
                branch = _branch(switch, _inner_points(start, end)[_GRID // 2])
                pending.append(Piece(start, end, body.xreplace({switch: branch})))
        if len(pending) + len(pieces) > 4 * MAX_PIECES:
            break
    if pending or len(pieces) > MAX_PIECES:
        raise InputError(f"rho may have {MAX_PIECES} smooth pieces at most")
    return tuple(pieces)


def _gaps(switch: sp.Expr) -> list[sp.Expr]:
    """The expressions whose signs decide which branch holds."""
    if isinstance(switch, sp.Piecewise):
        return [link.lhs - link.rhs for _, when in switch.args for link in when.atoms(sp.Rel)]
    if isinstance(switch, sp.Abs):
        return [switch.args[0]]
    return [a - b for index, a in enumerate(switch.args) for b in switch.args[:index]]


def _branch(switch: sp.Expr, point: arb) -> sp.Expr:
    evaluate = BallEvaluator({eta: point}, _BITS)
    if isinstance(switch, sp.Piecewise):
        with evaluate.precision():
            return next((value for value, when in switch.args if evaluate.holds(when)), sp.nan)
    options = (switch.args[0], -switch.args[0]) if isinstance(switch, sp.Abs) else switch.args
    pick = min if isinstance(switch, Min) else max
    return pick(options, key=lambda option: evaluate(option).mid())


def _sign_changes(gap: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    values = [(point, _ball(gap, point)) for point in _inner_points(low, high)]
    signed = [(point, value) for point, value in values if not value.contains(0)]
    brackets = [(a, b) for (a, left), (b, right) in pairwise(signed) if left * right < 0]
    closed_forms = []
    if brackets and gap.is_polynomial(eta) and sp.count_ops(gap) < 20:
        powers = (power.exp for power in gap.atoms(sp.Pow))
        if all(exponent <= 2 for exponent in powers) and sp.degree(gap, eta) <= 2:
            closed_forms = list(sp.roots(gap, eta))
    return [
        next((root for root in closed_forms if a < _ball(root) < b), None)
        or Root.of(gap, eta, *(to_rational(end).limit_denominator(10**32) for end in (a, b)))
        for a, b in brackets
    ]


def check_membership(name: str, pieces: tuple[Piece, ...]) -> None:
    """Raise an error that names every property of (2.2) that ρ is seen to lack.

    The conditions are tested in ball arithmetic on 422 points of each piece, and at the kinks.
    """
    lacks: dict[str, float] = {}
    for low, high, body in pieces:
        slope = body.diff(eta)
        must_not_be_negative = {
            "nonnegative": body,
            "at most 1 - eta": 1 - eta - body,
            "nonincreasing": -slope,
            "concave": -slope.diff(eta),
        }
        for point in _inner_points(low, high):
            evaluate = BallEvaluator({eta: point}, _BITS)
            if not evaluate(body).is_finite():
                lacks.setdefault("real and finite", float(point))
                continue
            for quality, margin in must_not_be_negative.items():
                if evaluate(margin) < 0:
                    lacks.setdefault(quality, float(point))
    for (_, kink, left), (_, _, right) in pairwise(pieces):
        if abs(_ball(left - right, kink)) > 0:
            lacks.setdefault("continuous, so not concave", float(_ball(kink)))
        if _ball((left - right).diff(eta), kink) < 0:
            lacks.setdefault("concave", float(_ball(kink)))
    if not lacks and (at_one := _ball(value_at(pieces[-1].body, sp.S.One))) and abs(at_one) > 0:
        lacks["at most 1 - eta" if at_one > 0 else "nonnegative"] = 1
    if lacks:
        faults = ", and ".join(f"not {what} (near eta = {at:.2f})" for what, at in lacks.items())
        raise InputError(f"rho = {shorten(name)} is outside the class (2.2): it is {faults}")
