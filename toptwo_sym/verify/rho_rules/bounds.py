"""Turns formulas on a region of a claim's domain into plain formulas on boxes.

A general ρ becomes unknowns with the bounds that (2.2) gives. Since ρ(1) = 0, concavity puts ρ
above its chord ρ₀(1 − z). It is at most ρ₀, being nonincreasing, and at most 1 − z. Those two
bounds are the linear and the kink member. Its slope lies between 0 and that of the chord to
(1, 0), which is at least −1, and its second derivative is not positive.
"""

from collections.abc import Iterator

import sympy as sp

from ...checker.claims.domain import Region
from ...checker.expressions.nodes import Min
from ...checker.expressions.substitution import replace
from ...checker.expressions.walks import find, symbols_of
from ...checker.numerics.enclosures import Box, Sign, Span
from ...checker.numerics.enclosures.enclosures import parts, slope
from ...checker.prover.rules import Piece, SignTest, with_dummies
from ...model import Rho, symbols
from ...model.rho import FAMILIES, family_member, family_pieces
from ...model.symbols import rho0, rho1, varpi
from ...symbolic import RHO1, shape_ratio
from ...theory.primitives import derived, derived_for
from .shape_ratio import ShapeRatio

_SHARE = Span(sp.S.Zero, sp.S.One)
_DERIVATIVES = {1: Span(-sp.S.One, sp.S.Zero), 2: Span(-sp.oo, sp.S.Zero, True, False)}


def pieces(formulas: tuple[sp.Expr, ...], region: Region, box: Box) -> Iterator[Piece]:
    """Boxes that cover the region. Where ρ matters, ρ₀ = 0 and 1 stand apart: each has one ρ.

    The `member` of a piece is one ρ or a family, and None for the whole class.
    """
    whole = sp.Tuple(*map(derived, formulas))
    if rho1 in symbols_of(whole):
        whole = whole.xreplace({rho1: with_dummies(RHO1)})
    rho, values = region.member, region.values
    at_zero = values.get(rho0, rho0)
    if isinstance(rho, str) and at_zero.is_number and (rho in FAMILIES or at_zero in (0, 1)):
        rho = family_member(rho if rho in FAMILIES else FAMILIES[0], at_zero)
    if isinstance(rho, Rho):
        yield Piece(_filled(whole, rho, rho.rho0, values), box, rho)
        return
    if rho0 in box and find(whole, (symbols.rho, sp.Integral)):
        span = box[rho0]
        for side, end in ((1, sp.S.Zero), (-1, sp.S.One)):
            if span.end(side) == end and not span.is_open(side):
                member = family_member(FAMILIES[0], end)
                yield Piece(_filled(whole, member, end, values), box.at(rho0, end), member)
        inside = Span(*span[:2], span.low_open or span.low == 0, span.high_open or span.high == 1)
        box = box.having(rho0, inside)
    if rho in FAMILIES:
        yield Piece(_filled(whole, _general(rho), at_zero, values), box, rho)
    else:
        yield Piece(_filled(whole, None, at_zero, values), box, None)


def _general(family: str) -> Rho:
    return Rho(family, rho0, family_pieces(family), family)


def _filled(
    whole: sp.Tuple, rho: Rho | None, at_zero: sp.Expr, values: dict[sp.Symbol, sp.Expr]
) -> tuple[sp.Expr, ...]:
    """With this ρ, and the fixed symbols at their values."""
    whole = with_dummies(
        sp.Tuple(*(derived_for(formula, rho) for formula in whole)) if rho else whole
    )
    tied = {
        rho0: at_zero,
        varpi: shape_ratio(at_zero) if at_zero.is_number else ShapeRatio(at_zero),
    }
    changes = {x: replace(value, tied) for x, value in values.items()} | tied
    if rho is None:  # the extremes of an integral are found in terms of the symbol
        del changes[rho0]
    return tuple(replace(formula, changes) for formula in whole)


def over_class(piece: Piece, at_zero: sp.Expr, holds: SignTest) -> Piece | None:
    """With unknowns for what depends on a general ρ; None unless all of that can be bounded."""
    formulas, box = piece.formulas, piece.box
    if at_zero != rho0:
        box = box.at(rho0, at_zero)
    while found := [part for f in formulas for part in parts(f) if find(part, symbols.rho)][:1]:
        node, unknown = found[0], sp.Dummy(real=True)
        if isinstance(node, symbols.rho):
            bounded = _at_point(node, unknown, box, holds)
        else:
            bounded = _integrated(node, unknown, box, holds)
        if bounded is None:
            return None
        formulas = tuple(replace(formula, {node: bounded[0]}) for formula in formulas)
        box = box.having(unknown, bounded[1])
    return Piece(tuple(replace(formula, {rho0: at_zero}) for formula in formulas), box, None)


def _at_point(
    call: symbols.rho, unknown: sp.Dummy, box: Box, holds: SignTest
) -> tuple[sp.Expr, Span] | None:
    place = call.args[0]
    if not (holds(Sign(place), box) and holds(Sign(1 - place), box)):
        return None
    if call.order:
        return unknown, _DERIVATIVES.get(call.order, Span(-sp.oo, sp.oo, True, True))
    chord, ceiling = rho0 * (1 - place), Min(rho0, 1 - place)
    return (1 - unknown) * chord + unknown * ceiling, _SHARE


def _integrated(
    node: sp.Expr, unknown: sp.Dummy, box: Box, holds: SignTest
) -> tuple[sp.Expr, Span] | None:
    """An integral of ρ against a kernel of one sign lies between its values at ρ's bounds."""
    if not isinstance(node, sp.Integral) or node.limits[0][1:] != (0, 1):
        return None
    z, level = node.variables[0], sp.Dummy(real=True)
    body = node.function.xreplace({symbols.rho(z): level})
    kernel = slope(body, level)
    if find(body, symbols.rho) or kernel.has(level, sp.nan, sp.Piecewise):
        return None
    ends = []
    for family in ("kink", "linear"):
        ends.append(derived_for(node, _general(family)))
        if find(ends[-1], sp.Integral):
            return None
    inside = box.having(z, Span(sp.S.Zero, sp.S.One, True, True))
    if not (holds(Sign(-kernel), inside) or holds(Sign(kernel), inside)):
        return None
    return (1 - unknown) * ends[0] + unknown * ends[1], _SHARE
