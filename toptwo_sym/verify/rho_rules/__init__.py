"""What the prover may use of the paper's model: the class of ρ, ϖ, ρ₁ and the named quantities."""

from collections.abc import Iterator

import sympy as sp
from flint import arb

from ... import symbolic
from ...checker.claims.domain import Point, Region
from ...checker.expressions.substitution import substitute
from ...checker.expressions.unknown_functions import UnknownFunction
from ...checker.expressions.walks import find, symbols_of
from ...checker.judges import routes
from ...checker.numerics.enclosures import Box
from ...checker.prover.algebra import Algebra
from ...checker.prover.calculus import Facts, Resolver
from ...checker.prover.rules import Piece, ProofRules, SignTest, Values
from ...checker.prover.signs import box_of
from ...model import Rho
from ...model.symbols import rho, rho0, rho1, varpi
from . import bounds, definitions
from .shape_ratio import digamma_by_tie


class RhoRules(ProofRules[Facts, Resolver]):
    """ϖ is an analytic function of ρ₀, with a formula at 0 and 1 only. ρ₁ depends on all of ρ."""

    tied = frozenset({varpi, rho1})
    analytic_ties = frozenset({varpi})

    def pieces(self, formulas: tuple[sp.Expr, ...], region: Region, box: Box) -> Iterator[Piece]:
        return bounds.pieces(formulas, region, box)

    def bounded(self, piece: Piece, region: Region, holds: SignTest) -> Piece | None:
        if piece.member:
            return piece
        return bounds.over_class(piece, region.values.get(rho0, rho0), holds)

    def searched_regions(self, gap: sp.Expr, region: Region) -> tuple[list[Region], bool]:
        """The families of the class. One of them stands for all if only ρ₀ matters."""
        if not isinstance(region.member, str):
            return [region], True
        families = region.families
        needs_whole_class = len(families) > 1 and any(
            find(piece.formulas[0], rho) for piece in self.pieces((gap,), region, box_of(region))
        )
        searched = families if needs_whole_class else families[:1]
        return [region._replace(member=family) for family in searched], not needs_whole_class

    def point_in(self, piece: Piece, region: Region, place: Values) -> Point:
        return region.point(place, piece.member if isinstance(piece.member, Rho) else None)

    def enclosure(self, formula: sp.Expr, point: Point, bits: int) -> arb:
        return routes.enclosure(formula, point, bits)

    def fixed_values(self, region: Region) -> Values:
        values = dict(region.values)
        if isinstance(region.member, Rho):
            values[rho0] = region.member.rho0
        if values.get(rho0) in (0, 1):
            values[varpi] = symbolic.shape_ratio(values[rho0])
        return values

    def substitution(self, symbol: sp.Symbol, value: sp.Expr) -> Values | None:
        if symbol != rho0:
            return {symbol: value}
        return {rho0: value, varpi: symbolic.shape_ratio(value)} if value in (0, 1) else None

    def rough_ties(self, place: dict[sp.Symbol, float]) -> dict[sp.Symbol, float]:
        return {varpi: 1.0} if place.get(rho0) in (0, 1) else {}

    def vary_independently(self, symbols: frozenset[sp.Symbol], region: Region) -> bool:
        """ϖ may stand in for a ρ₀ that varies, but not beside it."""
        is_tied = varpi in symbols and (rho0 in symbols or rho0 not in region.ranges)
        return not is_tied and rho1 not in symbols

    def has_definitions(self, formula: sp.Expr) -> bool:
        return definitions.has_definitions(formula)

    def unfolded(self, node: sp.Expr, resolve: Resolver) -> sp.Expr | None:
        return definitions.unfolded(node, resolve)

    def completed(self, result: sp.Expr, facts: Facts) -> sp.Expr:
        """ρ(0) turns into ρ₀ by itself."""
        if rho0 in facts.values and rho0 in symbols_of(result):
            return substitute(result, {rho0: facts.values[rho0]})
        return result

    def smoothness(self, region: Region) -> int:
        return 1 if region.member == "smooth" else 0

    def has_formula(self, facts: Facts) -> bool:
        return facts.region.member not in ("any", "smooth") or facts.values.get(rho0) in (0, 1)

    def value_of(self, call: UnknownFunction, point: sp.Expr, resolve: Resolver) -> sp.Expr:
        return definitions.rho_at(point, call.order, resolve)

    def vanishes_by_ties(self, formula: sp.Expr, resolve: Resolver) -> bool:
        if varpi not in symbols_of(formula):
            return False
        digamma, value = digamma_by_tie()
        return Algebra(resolve.facts.is_nonnegative, {digamma: resolve(value)}).vanishes(formula)
