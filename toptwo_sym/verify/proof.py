"""Decides whether a difference of two formulas reduces to zero.

Γ, ψ, powers and logarithms are rewritten in a canonical set of atoms, and the difference becomes
a rational function of those. A zero numerator is a proof; anything else proves nothing.
"""

import math
from functools import cache

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from .. import symbolic
from ..formula.nodes import Rounded
from ..model import Rho, symbols
from ..model.rho import family_pieces, insert_pieces
from ..model.symbols import rho0, rho1, varpi
from ..symbolic.rules import gamma_integral
from ..theory.primitives import ball_evaluator, derived
from .domain import Domain, Point

MAX_ATOMS = 60
MAX_TERMS = 20_000


class _TooLarge(Exception):
    pass


def proves(subject: sp.Expr, printed: sp.Expr, domain: Domain, points: list[Point]) -> bool:
    """Whether the two are identical on the domain, in each case that the points fall into."""
    if printed.has(sp.Piecewise, Rounded):
        return False
    difference = _on_domain(derived(subject) - derived(printed), domain)
    cases = (
        {_case(difference, point) for point in points}
        if difference.has(sp.Piecewise)
        else {difference}
    )
    try:
        return all(_is_zero(_integrated(case)) for case in cases)
    except _TooLarge:
        return False


def _on_domain(difference: sp.Expr, domain: Domain) -> sp.Expr:
    rho = domain.rho
    fixed: dict[sp.Expr, sp.Expr] = {}
    if isinstance(rho, Rho) or len(rho) == 1:
        pieces = rho.pieces if isinstance(rho, Rho) else family_pieces(rho[0])
        difference = insert_pieces(difference.xreplace({rho1: symbolic.RHO1}), pieces)
        difference = symbolic.close_integrals(difference)
    else:
        difference = difference.xreplace({rho1: symbolic.RHO1})
    if isinstance(rho, Rho) and rho.rho0 in (0, 1):
        fixed = {rho0: rho.rho0, varpi: symbolic.shape_ratio(rho.rho0)}
    # Only small whole numbers are filled in: SymPy would multiply out the powers of others.
    fixed |= {s: v for s, v in domain.specs.items() if isinstance(v, sp.Integer) and abs(v) <= 10}
    return symbolic.reduce_constants(difference.xreplace(fixed))


def _case(difference: sp.Expr, point: Point) -> sp.Expr:
    """The branches that hold at this point."""
    evaluator = ball_evaluator(point.rho, dict(point.values), 128)

    def branch(*pairs: sp.Tuple) -> sp.Expr:
        if not all(when.free_symbols <= evaluator.bindings.keys() for _, when in pairs):
            return sp.Piecewise(*pairs)
        with evaluator.precision():
            return next(value for value, when in pairs if evaluator.holds(point.rho.insert(when)))

    return difference.replace(sp.Piecewise, branch)


def _integrated(difference: sp.Expr) -> sp.Expr:
    def by_rule(integrand: sp.Expr, limits: sp.Tuple) -> sp.Expr:
        variable, low, high = limits
        unevaluated = sp.Integral(integrand, limits)
        if (low, high) != (0, sp.oo):
            return symbolic.close_integrals(unevaluated) if low.is_nonnegative else unevaluated
        try:
            return gamma_integral(integrand, variable)
        except ValueError:
            return unevaluated

    if any(len(integral.limits) > 1 for integral in difference.atoms(sp.Integral)):
        return difference
    return difference.replace(sp.Integral, by_rule)


def _is_zero(difference: sp.Expr) -> bool:
    canonical = _canonical(difference)
    if _numerator_vanishes(canonical):
        return True
    # Π(ϖ) = 0 is linear in ψ(ϖ), which that tie therefore eliminates.
    digamma, value = _tie()
    return canonical.has(digamma) and _numerator_vanishes(canonical.xreplace({digamma: value}))


@cache
def _tie() -> tuple[sp.Expr, sp.Expr]:
    digamma, unknown = _canonical(sp.polygamma(0, varpi)), sp.Dummy()
    score = _canonical(symbolic.limit_score()).xreplace({digamma: unknown})
    return digamma, -score.subs(unknown, 0) / score.diff(unknown)


@cache
def _atom(*description: object) -> sp.Symbol:
    return sp.Dummy()


@cache
def _canonical(node: sp.Expr) -> sp.Expr:
    """The expression as sums, products and whole powers of symbols."""
    if node.is_Rational or node.is_Symbol:
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*map(_canonical, node.args))
    if node.is_Pow and node.exp.is_Integer:
        return _canonical(node.base) ** node.exp
    if node.is_Pow or isinstance(node, sp.exp):
        return _exponential(*node.as_base_exp())
    if isinstance(node, sp.log):
        split = _logarithm(node.args[0])
        return _atom(node) if split == node else _canonical(split)
    if isinstance(node, sp.gamma | sp.polygamma):
        return _shifted(node)
    if isinstance(node, symbols.rho):
        return _atom(symbols.rho, node.order, _canonical(node.args[0]))
    if isinstance(node, sp.Integral) and len(node.limits) == 1:
        (variable, *bounds), bound = node.limits[0], _atom("bound variable")
        return _atom(node.function.xreplace({variable: bound}), *bounds)
    return _atom(node)


def _logarithm(argument: sp.Expr) -> sp.Expr:
    if argument.is_Rational and argument > 0 and max(argument.p, argument.q) < 10**9:
        return sp.Add(*(n * sp.log(prime) for prime, n in sp.factorrat(argument).items()))
    return sp.expand_log(sp.log(argument))


def _exponential(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """exp(Σ cₖ tₖ) as a product of whole powers of atoms exp(tₖ), or exp(tₖ/2)."""
    if sp.count_ops(exponent) > 60 or any(
        abs(p.exp) > 6 for p in exponent.atoms(sp.Pow) if p.exp.is_Integer
    ):
        return _atom(base, exponent)
    product = sp.S.One
    for term in sp.Add.make_args(sp.expand(_logarithm(base) * exponent, power_exp=False)):
        coefficient, rest = term.as_coeff_Mul(rational=True)
        if isinstance(rest, sp.log) and coefficient.is_Integer:
            product *= _canonical(rest.args[0]) ** coefficient
        else:
            product *= _atom(sp.exp, _canonical(rest), coefficient.q) ** coefficient.p
    return product


def _shifted(node: sp.Expr) -> sp.Expr:
    """Γ or ψ at x + n, by the recurrence from x."""
    offset, rest = node.args[-1].as_coeff_Add(rational=True)
    steps = math.floor(offset)
    base = _canonical(rest) + offset - steps
    if base == 0 or abs(steps) > 12:
        return _atom(node)
    passed, sign = [base + k for k in range(min(steps, 0), max(steps, 0))], 1 if steps > 0 else -1
    if isinstance(node, sp.gamma):
        return _atom(sp.gamma, base) * sp.Mul(*passed) ** sign
    order = node.args[0]
    change = (-1) ** order * sp.factorial(order) * sp.Add(*(x ** -(order + 1) for x in passed))
    return _atom(sp.polygamma, order, base) + sign * change


def _numerator_vanishes(expression: sp.Expr) -> bool:
    atoms = list(expression.free_symbols)
    if len(atoms) > MAX_ATOMS:
        raise _TooLarge
    ring = fmpq_mpoly_ctx.get(("x", max(1, len(atoms))), "lex")
    one = ring.constant(1)

    @cache
    def fraction(node: sp.Expr) -> tuple:
        if node.is_Symbol:
            return ring.gen(atoms.index(node)), one
        if node.is_Rational:
            return ring.constant(fmpq(node.p, node.q)), one
        if node.is_Pow and node.exp.is_Integer:
            top, bottom = fraction(node.base)[:: 1 if node.exp > 0 else -1]
            power = abs(int(node.exp))
            if power > 40 or math.comb(max(len(top), len(bottom)) + power, power) > 100 * MAX_TERMS:
                raise _TooLarge
            return top**power, bottom**power
        if not (node.is_Add or node.is_Mul):
            raise _TooLarge
        top, bottom = fraction(node.args[0])
        for above, below in map(fraction, node.args[1:]):
            if (
                max(len(top), len(bottom)) * max(len(above), len(below)) > 100 * MAX_TERMS
                or not below
            ):
                raise _TooLarge
            top, bottom = (
                top * below + above * bottom if node.is_Add else top * above,
                bottom * below,
            )
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return top, bottom

    top, bottom = fraction(expression)
    return top.is_zero() and not bottom.is_zero()
