"""Proves an identity on the whole of its domain.

In each region both sides must be defined, and their difference must reduce to zero in every case
into which the rules of `calculus` split it. Anything else proves nothing.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import sympy as sp

from ...errors import InputError
from ..claims.domain import Region
from ..claims.statement import Statement
from ..expressions.nodes import Approaching
from ..expressions.requirements import Requirement
from ..expressions.walks import find, symbols_of
from ..numerics.extended import has_infinite_part
from .algebra import Upper
from .calculus import Facts, Resolver, Unproved, linearised, names_the_root, on_region
from .calculus.facts import Split
from .calculus.integrals import Unevaluated
from .calculus.limits import Approach, approaches
from .definedness import is_defined, is_pole
from .hypergeometric.functions import B, D


def proves(statement: Statement) -> bool:
    """Whether the subject and the printed formula are shown to be defined and equal."""
    subject, printed = statement.subject, statement.printed
    if subject is None or printed is None or any(side.allowances for side in statement.sides):
        return False
    if has_infinite_part(subject) or has_infinite_part(printed):  # ∞ obeys no algebra
        return False
    regions = statement.domain.regions(statement.formulas)
    requirements = statement.requirements
    is_zero = partial(_is_zero, subject - printed, requirements)
    return all(
        on_region(is_zero, facts) and is_defined(requirements, facts)
        for facts in map(Facts.of, regions)
    )


def proves_near(statement: Statement, node: Approaching, test: Callable[[Approach], bool]) -> bool:
    """Whether the test passes on each side of the point, throughout the domain."""
    requirements = [need for need in statement.requirements if need.expression != node]

    def passes(resolve: Resolver) -> bool:
        return is_pole(requirements, resolve) or all(
            map(test, approaches(node, resolve.facts, resolve.given))
        )

    return all(
        on_region(passes, facts) and is_defined(requirements, facts)
        for facts in map(Facts.of, statement.domain.regions(statement.formulas))
    )


def closed_near(node: Approaching, regions: list[Region]) -> Approaching:
    """The node with closed forms for the integrals that move with its variable, where one is shown.

    A form must hold near the point, on each side and throughout each region.
    """
    closed = {}
    for integral in find(node, sp.Integral):
        if node.variable not in symbols_of(integral):
            continue
        with suppress(Unproved, ArithmeticError, InputError):
            form, *others = {_by_cases(integral, node, Facts.of(region)) for region in regions}
            form = form.replace(Upper, _incomplete_gamma)
            is_singular = any(upper.args[0].is_negative for upper in find(form, sp.uppergamma))
            if is_singular and node.variable not in symbols_of(integral.function):
                continue  # that form has no expansion at 0, and the integral itself has one
            if not others and not find(form, (B, D, Upper, Unevaluated)):
                closed[integral] = form
    return node.xreplace(closed)


def _by_cases(integral: sp.Expr, node: Approaching, facts: Facts) -> sp.Expr:
    """Its closed form near the point, with a branch for each sign of a side condition."""
    try:
        sides = approaches(node, facts, Resolver(facts).given)
        form, *others = {side.plain(integral) for side in sides}
    except Split as split:
        (factor,) = split.args
    else:
        if others:
            raise Unproved
        return form
    *signed, (zero, *_) = facts.cases(factor)
    at_zero = _by_cases(integral, node, zero)
    forms = {case.known[factor]: _by_cases(integral, node, case) for (case,) in signed}
    branches = [(form, sp.Gt(sign * factor, 0, evaluate=False)) for sign, form in forms.items()]
    return sp.Piecewise(*branches, (at_zero, True), evaluate=False) if branches else at_zero


def _incomplete_gamma(a: sp.Expr, x: sp.Expr, order: sp.Expr) -> sp.Expr:
    return Upper(a, x, order) if order else sp.uppergamma(a, x, evaluate=False)


def _is_zero(difference: sp.Expr, requirements: tuple[Requirement, ...], resolve: Resolver) -> bool:
    if is_pole(requirements, resolve):
        return True
    facts, resolved = resolve.facts, resolve(difference)
    plain = linearised(resolved)
    return (
        facts.algebra.vanishes(plain)
        or facts.rules.vanishes_by_ties(plain, resolve)
        or names_the_root(resolved, facts)
    )
