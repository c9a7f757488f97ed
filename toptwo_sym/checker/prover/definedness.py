"""Shows that formulas are defined on a region, apart from poles on a set without interior."""

from collections.abc import Callable, Iterable
from functools import partial

import sympy as sp

from ...errors import InputError
from ..claims.domain import Region
from ..expressions.nodes import FiniteProduct, Total
from ..expressions.requirements import Requirement
from ..expressions.walks import symbols_of
from .calculus import Facts, Resolver, Unproved, is_free_polynomial, is_generic, on_region

MAX_INDICES = 200
_MAY_VANISH = ("positive", "nonzero", "off-poles")


def is_defined(requirements: Iterable[Requirement], region: Region | Facts) -> bool:
    """Whether every requirement is shown. Given as Facts, the region keeps its earlier work."""
    facts = region if isinstance(region, Facts) else Facts.of(region)
    requirements = tuple(
        dict.fromkeys(requirement._replace(part="") for requirement in requirements)
    )

    def test(requirement: Requirement, resolve: Resolver) -> bool:
        if is_pole(requirements if requirement.kind == "exists" else (), resolve):
            return True
        may_vanish = not requirement.guards and any(
            is_generic(zero, facts) for zero in resolve.facts.zeros
        )
        return _for_all_bound(requirement, resolve, partial(_is_met, may_vanish=may_vanish))

    return all(on_region(partial(test, requirement), facts) for requirement in requirements)


def is_pole(requirements: Iterable[Requirement], resolve: Resolver) -> bool:
    """Whether this case, which lies on a boundary, makes a typed denominator vanish throughout."""
    facts = resolve.facts
    for kind, expression, guards, bound, _ in requirements if facts.zeros else ():
        if kind not in _MAY_VANISH or bound:
            continue
        try:
            if all(map(resolve.holds, guards)) and facts.algebra.vanishes(resolve(expression)):
                return True
        except (Unproved, InputError):
            continue
    return False


def _for_all_bound(requirement: Requirement, resolve: Resolver, test: Callable[..., bool]) -> bool:
    """Run the test for all values of the bound variables at which the guards hold."""
    if not requirement.bound:
        return not all(map(resolve.holds, requirement.guards)) or test(requirement, resolve)
    (variable, *limits), *others = requirement.bound
    inner, facts = requirement._replace(bound=tuple(others)), resolve.facts
    low, high = map(resolve, limits)
    if variable.is_integer:
        if not (low.is_Integer and high.is_Integer and high - low < MAX_INDICES):
            return False
        indices = ({variable: sp.Integer(index)} for index in range(low, high + 1))
        return all(_for_all_bound(inner.substituted(values), resolve, test) for values in indices)
    if low == high:
        return True
    if not facts.is_ordered(low, high):
        low, high = high, low
    elif facts.is_ordered(high, low):
        return True

    def on_piece(inside: Facts, *_: sp.Expr) -> bool:
        return _for_all_bound(inner, resolve.under(inside), test)

    return all(facts.pieces(variable, low, high, on_piece))


def _is_met(requirement: Requirement, resolve: Resolver, may_vanish: bool) -> bool:
    """With `may_vanish` the case lies on a set without interior, where a pole is allowed."""
    kind, facts = requirement.kind, resolve.facts
    if isinstance(requirement.expression, Total | FiniteProduct) and kind == "exists":
        return all(resolve(limit).is_Integer for limit in requirement.expression.args[1:])
    value = resolve(requirement.expression)
    if kind == "exists":
        return True
    if kind in ("positive", "nonnegative") and not facts.is_ordered(sp.S.Zero, value):
        return False
    if kind == "nonnegative" or may_vanish:
        return True
    if kind == "off-poles":
        if facts.is_positive(value):
            return True
        value = facts.algebra.normal(value)
        if value.is_Rational:
            return not value.is_Integer or value > 0
        if is_free_polynomial(value, facts) and not _is_bound(value, facts):
            return True
        value = sp.sin(sp.pi * value)
    return _is_generically_nonzero(value, facts)


def _is_bound(value: sp.Expr, facts: Facts) -> bool:
    return not symbols_of(value).isdisjoint(binding[0] for binding in facts.bound)


def _is_generically_nonzero(value: sp.Expr, facts: Facts) -> bool:
    if not _is_bound(value, facts):
        return is_generic(value, facts)
    if value.is_Mul:
        return all(_is_generically_nonzero(factor, facts) for factor in value.args)
    return facts.is_nonzero(value) or facts.sign(value) != 0
