"""A definite integral of a formula without branches, with its convergence shown.

If an antiderivative is found for the whole integrand, its limits show convergence. Otherwise the
integrand is expanded at both ends. Its terms may then diverge singly, and each counts with its
finite part, which is linear and is the integral wherever that converges.
"""

import sympy as sp

from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, find, symbols_of
from ..hypergeometric.functions import B
from .analytic import may_be_taken_as_fractional, may_divide_by, require_analytic
from .antiderivatives import antiderivative
from .expansion import end_value, require_convergence
from .facts import Facts, Unproved
from .terms import MAX_DEGREE, Term

_POSITIVE, _REAL = _VARIABLES = sp.Dummy("t", positive=True), sp.Dummy("t", real=True)
_end_marker = sp.Function("end")


class Unevaluated(sp.Function):
    """Unevaluated(f, end): the finite part at `end` of an antiderivative of f that was not found.

    It is linear in f, so that integrals without a closed form can still cancel.
    The variable is one of `_VARIABLES`. Only sums that converge are ever formed.
    """

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex == 1:  # a derivative may not pass under the integral without a reason
            raise Unproved
        integrand, end = self.args
        return integrand.xreplace(dict.fromkeys(_VARIABLES, end))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return set().union(*map(symbols_of, self.args)) - set(_VARIABLES)


def integrate(
    integrand: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, outer: Facts, converges: bool
) -> sp.Expr:
    """The integral from low to high > low, in the case `outer`.

    `converges` spares the proof of convergence, where the integral defines a theory's quantity.
    """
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
            kept = monomial.xreplace({t: _POSITIVE if t.is_positive else _REAL})
            value = Unevaluated(kept, high) - Unevaluated(kept, low)
        values.append(coefficient * value)
    return sp.Add(*values)


def _checked_antiderivative(
    integrand: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """As `antiderivative`, but checked by differentiation. If that fails, all is left over."""

    def is_tabulated(term: Term) -> bool:
        return (low, high) == (0, 1) and _as_hypergeometric(term, t) is not None

    part, left = antiderivative(integrand, t, facts, is_tabulated)
    rest = sp.Add(*(coefficient * monomial for monomial, coefficient in left.items()))
    calls = (call for call in find(part, UnknownFunction) if t in symbols_of(call))
    if (
        any(call.order > facts.smoothness for call in calls)  # the antiderivative would jump
        or not facts.algebra.vanishes(differentiate(part, t) + rest - integrand)
        or not all(
            may_divide_by(divisor, facts)
            for divisor in _divisors(part + rest, t) - _divisors(integrand, t)
        )
    ):
        return sp.S.Zero, {integrand: sp.S.One}
    require_analytic(part + rest, t, facts)
    return part, left


def _divisors(expression: sp.Expr, t: sp.Symbol) -> set[sp.Expr]:
    """The denominators that hold parameters only."""
    powers = (node for node in find(expression, sp.Pow) if node.exp.is_negative)
    return {node.base for node in powers if t not in symbols_of(node.base)}


def _as_hypergeometric(term: Term, t: sp.Symbol) -> sp.Expr | None:
    """The integral over (0, 1) of powers of t, 1 + t and their logarithms."""
    others = dict(term.others)
    s, k = -others.pop(t + 1, sp.S.Zero), others.pop(sp.log(t + 1), sp.S.Zero)
    orders_fit = all(n.is_Integer and 0 <= n <= 4 for n in (term.logs, k))
    is_small = not any(exponent.is_Integer and abs(exponent) > 10 for exponent in (term.power, s))
    if others or term.exponent != 0 or not (term.others and orders_fit and is_small):
        return None
    return (-1) ** k * B(term.power + 1, s, term.logs, k)


def _tabulated(
    term: Term, t: sp.Symbol, low: sp.Expr, high: sp.Expr, facts: Facts
) -> sp.Expr | None:
    """The function B, and Euler's beta integral on (0, 1) or (0, ∞)."""
    p = term.power + 1
    if (low, high) == (0, 1) and (value := _as_hypergeometric(term, t)) is not None:
        return value if p.is_Number or may_be_taken_as_fractional(p, facts) else None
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


def linearised(expression: sp.Expr) -> sp.Expr:
    """A formula whose vanishing implies this one's, with integrands in place of integrals."""
    calls = find(expression, Unevaluated)
    if calls and _degree(expression) == 1:
        expression = expression.xreplace(
            {call: call.args[0] * _end_marker(call.args[1]) for call in calls}
        )
    return expression


def _degree(node: sp.Expr) -> int:
    """0, 1, or more for anything that is not linear in the unevaluated integrals."""
    if not find(node, Unevaluated):
        return 0
    if isinstance(node, Unevaluated):
        return 2 if any(find(argument, Unevaluated) for argument in node.args) else 1
    if node.is_Add or node.is_Mul:
        return (max if node.is_Add else sum)(map(_degree, node.args))
    return 2
