"""Splits a user's ρ at its kinks, which are isolated by bisection in ball arithmetic.

The precision is such that numbers which it cannot tell apart agree to more than the 1,000 digits
that any result may have. A ρ whose kinks are not settled at that precision is refused.
"""

from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import arb

from ..checker.expressions.branches import BRANCHING, branch_of, gaps_of
from ..checker.expressions.nodes import Hypergeometric, Operator, Root
from ..checker.expressions.walks import differentiate, find
from ..checker.numerics.balls import BallEvaluator
from ..checker.numerics.exactness import to_rational
from ..checker.numerics.searches.curves import Curve, sign
from ..checker.numerics.searches.slopes import odd_part, polynomial
from ..checker.numerics.searches.zeros import Bracket, Isolation, isolate
from ..errors import InputError
from .symbols import eta

MAX_PIECES = 12
_BITS = 4000
_NEGLIGIBLE = 3600  # bits
_MAX_FLATNESS = 6
_EFFORT = 1500


class Piece(NamedTuple):
    low: sp.Expr
    high: sp.Expr
    body: sp.Expr


_evaluator = BallEvaluator(bits=_BITS, rigorous=True)
precision = _evaluator.precision


def ball(expression: sp.Expr, point: sp.Expr | arb | None = None) -> arb:
    """The value at eta = `point`."""
    return BallEvaluator({eta: point}, _BITS, rigorous=True)(expression)


def inner_point(low: sp.Expr, high: sp.Expr) -> arb:
    """A point between the ends at which no formula is likely to do anything special."""
    return ball(low + (high - low) / sp.sqrt(sp.E + 1)).mid()


def _curve() -> Curve:
    return Curve(BallEvaluator(bits=_BITS, rigorous=True), eta)


def sign_changes(formula: sp.Expr, low: sp.Expr, high: sp.Expr, sliver: int) -> Isolation:
    """Where the formula changes sign, strictly between the ends.

    Beside a singular end, 2^−`sliver` of the length is left out.
    """
    with precision():
        if not formula.has(eta) or vanishes(formula, inner_point(low, high)):
            return Isolation((), ())
        start, end, core = ball(low), ball(high), odd_part(formula, eta)
        inner = (_clear_of(core, start, end, sliver), _clear_of(core, end, start, sliver))
        return isolate(_curve().evaluator, formula, eta, *inner, _EFFORT)


def vanishes(formula: sp.Expr, point: arb) -> bool:
    """Whether a formula is shown to be identically 0; its value at `point` is tried first."""
    if sign(ball(formula, point)):
        return False
    if (expanded := polynomial(formula, eta)) is not None:
        return expanded.is_zero()
    is_small = all(abs(power.exp) < 20 for power in find(formula, sp.Pow) if power.exp.is_Number)
    return is_small and sp.count_ops(formula) < 60 and sp.simplify(formula) == 0


def _clear_of(formula: sp.Expr, end: arb, other: arb, sliver: int) -> arb:
    """A point up to which the sign is constant, as the first derivative not 0 at `end` shows."""
    curve = _curve()
    for _ in range(_MAX_FLATNESS):
        value = curve.at(formula, end)
        if sign(value) or not abs(value) < arb(2) ** -_NEGLIGIBLE:
            break
        formula = differentiate(formula, eta)
    for halvings in (2**k for k in range(1, 12) if sign(value)):
        point = (end + (other - end) / 2**halvings).mid()
        if sign(curve.cell(*sorted((end, point))).plain(formula)):
            return point
    return (end + (other - end) / 2**sliver).mid()


def smooth_pieces(formula: sp.Expr) -> tuple[Piece, ...]:
    """Resolve Min, Max, Abs and Piecewise into pieces that have none."""
    special = find(formula, (sp.uppergamma, sp.lowergamma, sp.Ei, sp.expint, sp.zeta))
    if (
        any(node.has(eta) for node in special | find(formula, Hypergeometric))
        or find(formula, (Operator, sp.Integral))
        or formula.free_symbols - {eta}
    ):
        raise InputError("rho must be written with elementary functions, Min, Max and Piecewise")
    pending = [Piece(sp.S.Zero, sp.S.One, formula)]
    pieces: list[Piece] = []
    while pending and len(pending) + len(pieces) <= 4 * MAX_PIECES:
        piece = pending.pop()
        if find(piece.body, BRANCHING):
            pending += reversed(_split(piece))
        elif pieces and pieces[-1].body == piece.body:
            pieces.append(piece._replace(low=pieces.pop().low))
        else:
            pieces.append(piece)
    if pending or len(pieces) > MAX_PIECES:
        raise InputError(f"rho may have {MAX_PIECES} smooth pieces at most")
    return tuple(pieces)


def _split(piece: Piece) -> list[Piece]:
    """Resolve the outermost switch whose branch does not depend on another switch."""
    low, high, body = piece
    switches = (node for node in sp.preorder_traversal(body) if isinstance(node, BRANCHING))
    switch = next(
        node for node in switches if not any(find(gap, BRANCHING) for gap in gaps_of(node))
    )
    cuts = {cut for gap in gaps_of(switch) for cut in _kinks(gap, low, high)}
    bounds = [low]
    for cut in (*sorted(cuts, key=lambda cut: ball(cut).mid()), high):
        if ball(cut) > ball(bounds[-1]):
            bounds.append(cut)
    parts = [Piece(a, b, _branch(switch, inner_point(a, b))) for a, b in pairwise(bounds)]
    if isinstance(switch, sp.Piecewise):
        _check_junctions(switch, parts)
    return [part._replace(body=body.xreplace({switch: part.body})) for part in parts]


def _branch(switch: sp.Expr, point: arb) -> sp.Expr:
    """The branch that holds at a point, where each gap has a sign or is identically 0."""

    def side(gap: sp.Expr) -> int:
        found = sign(ball(gap, point))
        if not (found or vanishes(gap, point)):
            raise _unsettled(gap, point)
        return found

    return branch_of(switch, side)


def _check_junctions(switch: sp.Piecewise, parts: list[Piece]) -> None:
    """A branch may hold at a single point, which no piece would show."""
    for point in {end for part in parts for end in part[:2] if end.is_Rational}:
        value = switch.xreplace({eta: point})
        sides = (part.body for part in parts if point in part[:2])
        if all(sign(ball(value - body, point)) for body in sides):
            raise InputError(
                f"rho is outside the class (2.2): it is not continuous (at eta = {point})"
            )


def _unsettled(gap: sp.Expr, point: arb) -> InputError:
    place = f"near eta = {float(point):.2f}"
    if not ball(gap, point).is_finite():
        return InputError(f"rho is outside the class (2.2): it is not real and finite ({place})")
    return InputError(f"cannot tell which branch of rho holds {place}; write it with Piecewise")


def _kinks(gap: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    found = sign_changes(gap, low, high, _NEGLIGIBLE)
    if not found.complete:
        raise _unsettled(gap, ball(sum(found.doubts[0]) / 2))
    if len(found.changes) > 4 * MAX_PIECES:
        raise InputError(f"rho may have {MAX_PIECES} smooth pieces at most")
    core = odd_part(gap, eta)
    known = _radicals(core) if found.changes else []
    return [
        next((zero for zero in known if ball(a) < ball(zero) < ball(b)), None)
        or _root(core, (a, b))
        for a, b in found.changes
    ]


def _radicals(gap: sp.Expr) -> list[sp.Expr]:
    """The zeros of the gap's linear and quadratic factors."""
    if polynomial(gap, eta) is not None:
        factors = [factor for factor, _ in sp.factor_list(gap, eta)[1]]
    elif gap.is_polynomial(eta) and sp.count_ops(gap) < 20:
        is_low = all(power.exp <= 2 for power in find(gap, sp.Pow) if power.has(eta))
        factors = [gap] if is_low else []
    else:
        return []
    return [
        zero for factor in factors if sp.degree(factor, eta) <= 2 for zero in sp.roots(factor, eta)
    ]


def _root(gap: sp.Expr, bracket: Bracket) -> sp.Expr:
    """The zero as a Root, between round bounds that suit float64 and have clear signs."""
    zero = ball(Root.of(gap, eta, *bracket))
    if zero.is_finite():
        with precision():
            centre = to_rational(zero)
            reaches = [min(abs(end - centre) / 2, centre / 512) for end in bracket]
        ends = [
            (centre + side * reach).limit_denominator(int(100 / reach) + 1)
            for side, reach in zip((-1, 1), reaches, strict=True)
        ]
        root = Root.of(gap, eta, *ends)
        if BallEvaluator(bits=110)(root).rel_accuracy_bits() > 53:
            return root
    raise _unsettled(gap, ball(bracket[0]))
