"""A definite integral of a formula without branches, with its convergence shown.

If an antiderivative is found for the whole integrand, its limits show convergence. Otherwise the
integrand is expanded at both ends. Its terms may then diverge singly, and each counts with its
finite part, which is linear and is the integral wherever that converges.
"""

import sympy as sp

from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, find, symbols_of
from ..hypergeometric.functions import B
from .analytic import is_generic, require_analytic
from .antiderivatives import antiderivative
from .expansion import end_value, require_convergence
from .facts import Facts, Unproved
from .terms import MAX_DEGREE, Term
from .unclosed import VARIABLES, Unclosed


def integrate(
    integrand: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, outer: Facts, converges: bool
) -> sp.Expr:
    """For low < high. `converges` is for the integrals that define a theory's quantities."""
    facts = outer.within(t, low, high)
    if not converges:
        require_analytic(integrand, t, facts)
    part, left = _checked_antiderivative(integrand, t, low, high, facts)
    ends = ((high, -1), (low, 1))
    if any(call.order > 1 for monomial in left for call in find(monomial, UnknownFunction)):
        raise Unproved
    if left and not converges:
        for end, side in ends:
            require_convergence(integrand, t, end, side, outer)
    values = [
        -side * end_value(part, t, end, side, outer, finite_part=bool(left)) for end, side in ends
    ]
    for monomial, coefficient in left.items():
        value = _tabulated(Term.read(monomial, t), t, low, high, outer)
        if value is None:
            kept = monomial.xreplace({t: VARIABLES[bool(t.is_positive)]})
            value = Unclosed(kept, high) - Unclosed(kept, low)
        values.append(coefficient * value)
    return sp.Add(*values)


def _checked_antiderivative(
    integrand: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    def is_tabulated(term: Term) -> bool:
        return (low, high) == (0, 1) and _as_single(term, t) is not None

    part, left = antiderivative(integrand, t, facts, is_tabulated)
    rest = sp.Add(*(coefficient * monomial for monomial, coefficient in left.items()))
    calls = (call for call in find(part, UnknownFunction) if t in symbols_of(call))
    if (
        any(call.order > facts.smoothness for call in calls)  # the antiderivative would jump
        or not facts.algebra.vanishes(differentiate(part, t) + rest - integrand)
        or not all(
            is_generic(it, facts) for it in _divisors(part + rest, t) - _divisors(integrand, t)
        )
    ):
        return sp.S.Zero, {integrand: sp.S.One}
    require_analytic(part + rest, t, facts)
    return part, left


def _divisors(expression: sp.Expr, t: sp.Symbol) -> set[sp.Expr]:
    """The denominators that hold parameters only. At their zeros the result holds as a limit."""
    powers = (it for it in find(expression, sp.Pow) if it.exp.is_negative)
    return {it.base for it in powers if t not in symbols_of(it.base)}


def _as_single(term: Term, t: sp.Symbol) -> sp.Expr | None:
    """The integral over (0, 1) of powers of t, 1 + t and their logarithms."""
    others = dict(term.others)
    s, k = -others.pop(t + 1, sp.S.Zero), others.pop(sp.log(t + 1), sp.S.Zero)
    orders_fit = all(n.is_Integer and 0 <= n <= 4 for n in (term.logs, k))
    is_small = not any(it.is_Integer and abs(it) > 10 for it in (term.power, s))
    if others or term.exponent != 0 or not (term.others and orders_fit and is_small):
        return None
    return (-1) ** k * B(term.power + 1, s, term.logs, k)


def _tabulated(
    term: Term, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts
) -> sp.Expr | None:
    """The function B, and Euler's beta integral on (0, 1) or (0, ∞)."""
    p = term.power + 1
    if (low, high) == (0, 1) and (single := _as_single(term, t)) is not None:
        rest = p.as_coeff_Add()[1]
        return single if rest == 0 or is_generic(rest, facts) else None
    base = {(0, 1): 1 - t, (0, sp.oo): 1 + t}.get((low, high))
    if (
        term.others.keys() != {base}
        or term.exponent != 0
        or term.logs not in range(MAX_DEGREE // 4)
    ):
        return None
    x = sp.Dummy()
    q = term.others[base] + 1 if high == 1 else -term.others[base] - x
    if not (facts.is_positive(p) and facts.is_positive(q.xreplace({x: p}))):
        return None
    beta = sp.gamma(x) * sp.gamma(q) / sp.gamma(x + q)
    return differentiate(beta, x, int(term.logs)).xreplace({x: p})
