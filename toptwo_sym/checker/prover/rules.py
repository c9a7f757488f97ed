"""What a theory may add to the prover. `ProofRules` itself adds nothing.

A theory can have three things that general mathematics does not cover: named quantities, unknown
functions, and tied symbols, whose values follow from those of other symbols. It overrides the
methods that concern what it has. Every answer is trusted, so each must hold on the whole region.
"""

from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from ..claims.domain import Point, Region
from ..expressions.nodes import Slope
from ..expressions.substitution import replace
from ..expressions.unknown_functions import UnknownFunction
from ..expressions.walks import find
from ..numerics.balls import BallEvaluator
from ..numerics.enclosures import Box, Sign

Values = dict[sp.Symbol, sp.Expr]
SignTest = Callable[[Sign, Box], bool]
Facts = TypeVar("Facts")
Resolver = TypeVar("Resolver")


class Piece(NamedTuple):
    """Formulas on a box, with the theory's quantities and the fixed symbols filled in.

    `member` is the theory's own note of what it has put in for its unknown functions.
    """

    formulas: tuple[sp.Expr, ...]
    box: Box
    member: object = None


class ProofRules(Generic[Facts, Resolver]):
    """The hooks of the prover: first for signs, then for identities.

    `calculus`, which calls the latter, hands them its own `Facts` and `Resolver`.
    """

    tied: frozenset[sp.Symbol] = frozenset()
    """Symbols that never vary on their own, so that no equation is solved for them."""

    analytic_ties: frozenset[sp.Symbol] = frozenset()
    """The tied symbols that are analytic functions of the free ones."""

    def pieces(self, formulas: tuple[sp.Expr, ...], region: Region, box: Box) -> Iterator[Piece]:
        """Pieces whose boxes cover `box`, and whose formulas equal the given ones there."""
        whole = sp.Tuple(*map(region.theory.derived, formulas))
        whole = with_dummies(whole.replace(lambda node: isinstance(node, Slope), Slope.carry_out))
        yield Piece(tuple(replace(formula, region.values) for formula in whole), box)

    def bounded(self, piece: Piece, region: Region, holds: SignTest) -> Piece | None:
        """The piece with bounded variables in place of unknown functions; None if that fails."""
        return piece

    def searched_regions(self, gap: sp.Expr, region: Region) -> tuple[list[Region], bool]:
        """Where to look for a point at which `gap` is negative, and whether that is everywhere."""
        return [region], True

    def point_in(self, piece: Piece, region: Region, place: Values) -> Point:
        """The point of the region that lies at `place` in the box of this piece."""
        return region.point(place)

    def enclosure(self, formula: sp.Expr, point: Point, bits: int) -> arb:
        """A ball that is certain to hold the value at the point, if it is finite."""
        try:
            return BallEvaluator(dict(point.values), bits, rigorous=True)(formula)
        except PrecisionError:
            return arb.nan()

    def fixed_values(self, region: Region) -> Values:
        """The symbols that the region fixes, directly or through a tie."""
        return dict(region.values)

    def substitution(self, symbol: sp.Symbol, value: sp.Expr) -> Values | None:
        """The change that fixes a symbol and what is tied to it; None if it has no formula."""
        return {symbol: value}

    def rough_ties(self, place: dict[sp.Symbol, float]) -> dict[sp.Symbol, float]:
        """The values of tied symbols that are known at a place without any work."""
        return {}

    def vary_independently(self, symbols: frozenset[sp.Symbol], region: Region) -> bool:
        """Whether the values of these symbols fill a set with interior."""
        return symbols.isdisjoint(self.tied)

    def has_definitions(self, formula: sp.Expr) -> bool:
        """Whether `unfolded` applies to some part of the formula."""
        return False

    def unfolded(self, node: sp.Expr, resolve: Resolver) -> sp.Expr | None:
        """The resolved definition of a node that the theory defines, and otherwise None."""
        return None

    def completed(self, result: sp.Expr, facts: Facts) -> sp.Expr:
        """With values for fixed symbols that appeared while the formula was being resolved."""
        return result

    def smoothness(self, region: Region) -> int:
        """How many derivatives of the unknown functions are continuous."""
        return 0

    def has_formula(self, facts: Facts) -> bool:
        """Whether the unknown functions are narrowed down so far that `value_of` applies."""
        return False

    def value_of(self, call: UnknownFunction, point: sp.Expr, resolve: Resolver) -> sp.Expr:
        """The formula for a call of an unknown function, whose argument resolves to `point`."""
        return call.func(point, call.order)

    def vanishes_by_ties(self, formula: sp.Expr, resolve: Resolver) -> bool:
        """Whether the equations that tie the symbols show the formula to be zero."""
        return False


def with_dummies(expression: sp.Basic) -> sp.Basic:
    """With variables of integration that no substitution for a free symbol can reach."""
    if not find(expression, sp.Integral):
        return expression
    result = expression.func(*map(with_dummies, expression.args))
    if isinstance(result, sp.Integral) and not (old := result.variables[0]).is_Dummy:
        new = sp.Dummy(old.name, dummy_index=len(find(result, sp.Integral)), **old.assumptions0)
        return sp.Integral(result.function.xreplace({old: new}), (new, *result.limits[0][1:]))
    return result


_NO_RULES = ProofRules[Any, Any]()


def rules_of(region: Region) -> ProofRules[Any, Any]:
    """The rules of the region's theory, which need not have any."""
    rules = region.theory.rules
    return rules if isinstance(rules, ProofRules) else _NO_RULES
