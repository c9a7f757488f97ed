"""Unfolds the paper's quantities, ρ₁, the kernel F and a family of ρ, in one case of a proof."""

import sympy as sp

from ... import symbolic
from ...checker.expressions.substitution import substitute
from ...checker.expressions.walks import differentiate, find, symbols_of
from ...checker.prover.calculus import Resolver, Unproved, has_operations
from ...checker.prover.monomials import power_integral
from ...model import Rho
from ...model.rho import family_pieces
from ...model.symbols import eta, rho0, rho1
from ...symbolic.special import F
from ...theory.expectations import needs_quadrature
from ...theory.primitives import (
    PRIMITIVES,
    derived,
    is_double_integral,
    margins_of_existence,
    placeholders_in,
    split_call,
)

_ETA = sp.Dummy("eta", positive=True)  # a claim may give the symbol eta a value of its own


def has_definitions(formula: sp.Expr) -> bool:
    return bool(rho1 in symbols_of(formula) or placeholders_in(formula) or find(formula, F))


def unfolded(node: sp.Expr, resolve: Resolver) -> sp.Expr | None:
    if node == rho1:
        return resolve.for_definition(converges=True)(symbolic.RHO1)
    if isinstance(node, F):
        return _kernel(*map(resolve, node.args))
    return _quantity(node, resolve) if node in placeholders_in(node) else None


def _quantity(call: sp.Expr, resolve: Resolver) -> sp.Expr:
    """The derived formula. Its integrals are known to converge at the model's own parameters.

    That does not hold for a user's function, unless it is a power within the limits of every ρ.
    """
    name, indices, parameters = split_call(call)
    if name in ("moment", "mori_moment") and resolve.facts.sign(resolve(indices[1]) + 1) <= 0:
        raise Unproved  # the mean diverges, and the formula only continues it
    if is_double_integral(call):
        raise Unproved  # it is left to quadrature
    is_finite = not needs_quadrature(call) and all(
        resolve.facts.is_positive(resolve(margin)) for margin in margins_of_existence(call, None)
    )
    call = call.func(
        *(resolve(argument) if has_operations(argument) else argument for argument in call.args)
    )
    converges = is_finite and parameters == PRIMITIVES[name].parameters
    return resolve.for_definition(converges)(derived(call))


def _kernel(z: sp.Expr, m: sp.Expr, s: sp.Expr, k: sp.Expr) -> sp.Expr:
    """With w = 1 + tz, F is the integral of (w − 1)ᵐ w^−s (−log w)ᵏ/z^(m+1) from 1 to 1 + z."""
    terms = (
        (-1) ** (m - j + k) * sp.binomial(m, j) * sign * power_integral(j - s, k, end)
        for j in range(m + 1)
        for sign, end in ((1, 1 + z), (-1, sp.S.One))
    )
    return sp.Add(*terms) / z ** (m + 1)


def rho_at(point: sp.Expr, order: int, resolve: Resolver) -> sp.Expr:
    """A derivative of the region's ρ or family, on the piece in which the point lies."""
    sign, member = resolve.facts.sign, resolve.facts.region.member
    if isinstance(member, Rho):
        pieces = member.pieces
    else:  # at ρ₀ = 0 and 1 the class has one member, which is linear
        is_inside = sign(resolve(rho0)) and sign(1 - resolve(rho0))
        pieces = family_pieces(str(member) if is_inside else "linear")
    *earlier, last = pieces
    ending_later = (piece for piece in earlier if sign(resolve(piece.high) - point) > 0)
    body = resolve(next(ending_later, last).body.xreplace({eta: _ETA}))
    return substitute(differentiate(body, _ETA, order), {_ETA: point})
