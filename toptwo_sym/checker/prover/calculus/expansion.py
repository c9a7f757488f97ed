"""Expands a formula at one end of a range, to show a limit or the convergence of an integral."""

import math
from collections.abc import Iterator
from functools import reduce

import sympy as sp

from ...expressions.nodes import RECORDS
from ...expressions.size_limits import power
from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, symbols_of
from ...functions.record import Approach
from ..algebra import Upper, as_quotient
from .analytic import is_analytic_at, may_be_taken_as_fractional, may_divide_by
from .facts import Facts, Unproved
from .series import CONSTANT, Series

DEPTHS = (1, 2, 4, 6)
MAX_POWER = 12
_NEGLIGIBLE = Series.error(10**6)  # of what decays faster than any power
_LOG = (sp.S.Zero, 1)
_S, _X, _FRACTION = sp.Dummy("s", positive=True), sp.Dummy("x"), sp.Dummy("fraction")


class _TooFewTerms(Unproved):
    """The terms that were kept cancel, so a longer series is needed."""


class _Expander:
    """Expands a formula as `_S` falls to 0, with `depth` terms of each power series."""

    def __init__(self, facts: Facts, depth: int):
        self.facts, self.depth = facts, depth
        self.done: dict[sp.Expr, Series] = {}

    def __call__(self, node: sp.Expr) -> Series:
        if _S not in symbols_of(node):
            return Series.term(node)
        if node not in self.done:
            self.done[node] = self._expand(node)
            self.facts.effort.spend(1 + len(self.done[node].terms) // 4)
        return self.done[node]

    def _expand(self, node: sp.Expr) -> Series:
        if node == _S:
            return Series.term(sp.S.One, sp.S.One)
        if node.is_Add:
            return reduce(Series.plus, map(self, node.args))
        if node.is_Mul:
            exponents = [factor.exp for factor in node.args if isinstance(factor, sp.exp)]
            others = [self(factor) for factor in node.args if not isinstance(factor, sp.exp)]
            return reduce(Series.times, others, self._exponential(self(sp.Add(*exponents))))
        if isinstance(node, sp.exp):
            return self._exponential(self(node.exp))
        if node.is_Pow and _S in symbols_of(node.exp):
            return self._exponential(self(node.exp).times(self._logarithm(self(node.base))))
        if node.is_Pow:
            return self._power(self(node.base), node.exp)
        if isinstance(node, sp.log):
            return self._logarithm(self(node.args[0]))
        return self._call(node)

    def _is_small(self, series: Series) -> bool:
        return all(self.facts.sign(exponent) > 0 for exponent in series.powers)

    def _without_zeros(self, series: Series) -> Series:
        vanishes = self.facts.algebra.vanishes
        return series.without(*(order for order, c in series.terms.items() if vanishes(c)))

    def _leading_term(self, series: Series) -> tuple[sp.Expr, sp.Expr, int, Series]:
        """c, p, n and a small ε with series = c s^p log(s)ⁿ (1 + ε), where c is not zero."""
        series = self._without_zeros(series)
        if not series.terms:
            raise _TooFewTerms
        order = reduce(lambda a, b: b if self.facts.sign(a[0] - b[0]) > 0 else a, series.terms)
        coefficient = series.terms[order]
        if self.facts.sign(coefficient) == 0:
            raise Unproved
        rest = series.without(order).times(Series.term(1 / coefficient, -order[0], -order[1]))
        if not self._is_small(rest):
            raise _TooFewTerms
        return coefficient, *order, rest

    def _power(self, base: Series, exponent: sp.Expr) -> Series:
        if exponent.is_Integer and 0 < exponent <= MAX_POWER:
            return base.raised(int(exponent))
        coefficient, lead, logs, rest = self._leading_term(base)
        if logs or not (exponent.is_Integer or self.facts.sign(coefficient) > 0):
            raise Unproved
        binomials = [
            sp.Mul(*((exponent - k) / (k + 1) for k in range(n))) for n in range(self.depth)
        ]
        return rest.in_polynomial(binomials).times(
            Series.term(power(coefficient, exponent), lead * exponent)
        )

    def _logarithm(self, argument: Series) -> Series:
        coefficient, lead, logs, rest = self._leading_term(argument)
        if logs or self.facts.sign(coefficient) < 0:
            raise Unproved
        harmonic = [sp.Rational((-1) ** (n + 1), n) for n in range(1, self.depth + 1)]
        total = rest.in_polynomial([sp.log(coefficient), *harmonic])
        return total.plus(Series.term(lead, logs=1))

    def _growth(self, series: Series) -> int:
        """The sign with which it grows like a power, or 0 if it does not."""
        series = self._without_zeros(series)
        if all(self.facts.sign(exponent) >= 0 for exponent in series.powers):
            return 0
        coefficient, _, logs, _ = self._leading_term(series)
        return self.facts.sign(coefficient) * (-1) ** logs

    def _exponential(self, exponent: Series) -> Series:
        if growth := self._growth(exponent):
            if growth > 0:
                raise Unproved
            return _NEGLIGIBLE
        rest = self._without_zeros(exponent.without(CONSTANT, _LOG))
        if not self._is_small(rest):
            raise _TooFewTerms
        constant, slope = (exponent.terms.get(order, sp.S.Zero) for order in (CONSTANT, _LOG))
        taylor = rest.in_polynomial([1 / sp.factorial(n) for n in range(self.depth)])
        return taylor.times(Series.term(power(sp.E, constant), slope))

    def _call(self, node: sp.Expr) -> Series:
        moving = [argument for argument in node.args if _S in symbols_of(argument)]
        if not isinstance(node, sp.Function) or len(moving) != 1:
            raise Unproved
        function = node.func(*(_X if argument == moving[0] else argument for argument in node.args))
        argument = self._without_zeros(self(moving[0]))
        if growth := self._growth(argument):
            return self._at_infinity(function, moving[0], growth)
        centre, rest = argument.terms.get(CONSTANT, sp.S.Zero), argument.without(CONSTANT)
        if not self._is_small(rest):
            raise _TooFewTerms
        if isinstance(node, UnknownFunction):  # Lipschitz: f(c + ε) = f(c) + O(ε), f′ = O(1)
            if node.order > 1:
                raise Unproved
            known = Series.term(node.func(centre)).plus(Series.error(*rest.powers))
            return Series.error(0) if node.order else known
        if isinstance(node, Upper) and centre == 0 and node.args[1] == moving[0]:
            return self._incomplete(node.args[0], argument, int(node.args[2]))
        if (quotient := as_quotient(node)) is not None:
            return self(quotient)
        if not is_analytic_at(function, _X, centre, self.facts):
            raise Unproved
        slopes = (differentiate(function, _X, n) / sp.factorial(n) for n in range(self.depth))
        return rest.in_polynomial([slope.xreplace({_X: centre}) for slope in slopes])

    def _at_infinity(self, function: sp.Expr, argument: sp.Expr, sign: int) -> Series:
        if isinstance(function, Upper) and function.args[1] == _X and sign > 0:
            return _NEGLIGIBLE
        record = RECORDS.get(function.func)
        if record is None or _X in function.args[:-1]:
            raise Unproved
        if record.rapid_limits:
            below, above = record.rapid_limits
            return _NEGLIGIBLE.plus(Series.term(sp.Integer(above if sign > 0 else below)))
        if record.at_infinity:
            approach = Approach(sign * sp.oo, self.depth, _refuse_sign, _FRACTION)
            form = record.at_infinity(approach, *function.args[:-1], argument)
            if form is not None and not form.has(_FRACTION):  # so the form has no remainder
                return self(form)
        if all(map(math.isfinite, record.bounds)):
            return Series.error(0)
        raise Unproved

    def _incomplete(self, s: sp.Expr, x: Series, n: int) -> Series:
        """∂ₛⁿ of Γ(s) − Σ (−1)ʲ x^(s+j)/(j! (s+j)); at a whole s ≤ 0 two poles cancel."""
        s, logarithm = self.facts.algebra.normal(s), self._logarithm(x)
        if abs(s.as_coeff_Add()[0]) > MAX_POWER or not (
            s.is_number or may_be_taken_as_fractional(s, self.facts)
        ):
            raise Unproved
        count = self.depth + max(0, -int(s.as_coeff_Add()[0]))
        total = Series.term(_gamma_part(s, n)).plus(
            Series.error(self._leading_term(x)[1] * (s + count))
        )
        for j in range(count):
            weight = (-1) ** (j + 1) / sp.factorial(j)
            if s + j == 0:
                total = total.plus(logarithm.raised(n + 1).scaled(weight / (n + 1)))
                continue
            raised = self._power(x, s + j)
            for k in range(n + 1):
                factor = weight * (-1) ** k * sp.ff(n, k) / (s + j) ** (k + 1)
                total = total.plus(raised.times(logarithm.raised(n - k)).scaled(factor))
        return total


def _refuse_sign(_: sp.Expr) -> int:
    raise Unproved


def _gamma_part(s: sp.Expr, n: int) -> sp.Expr:
    """The n-th derivative of Γ at s, less its pole if s is one."""
    if not (s.is_Integer and s <= 0):
        return differentiate(sp.gamma(_X), _X, n).xreplace({_X: s})
    regular = sp.gamma(_X + 1) / sp.Mul(*(_X - k for k in range(1, 1 - s)))
    return differentiate(regular, _X, n + 1).xreplace({_X: 0}) / (n + 1)


def _expansions(
    expression: sp.Expr, variable: sp.Symbol, end: sp.Expr, side: int, facts: Facts
) -> Iterator[Series]:
    """Ever longer series at an end, approached from above if `side` is 1 and from below if −1."""
    point = -side / _S if end.is_infinite else end + side * _S
    local = expression.xreplace({variable: point})
    for depth in DEPTHS:
        try:
            yield _Expander(facts, depth)(local)
        except _TooFewTerms:
            continue


def _is_above(series: Series, bound: int, facts: Facts) -> bool:
    """Whether every term that does not vanish has a power above the bound."""
    return all(
        facts.is_positive(p - bound) or facts.algebra.vanishes(c) or facts.sign(p - bound) > 0
        for (p, _), c in series.terms.items()
    )


def end_value(
    expression: sp.Expr,
    variable: sp.Symbol,
    end: sp.Expr,
    side: int,
    facts: Facts,
    *,
    finite_part: bool,
) -> sp.Expr:
    """The limit at an end. A finite part leaves out the powers and logarithms that grow."""
    if is_analytic_at(expression, variable, end, facts):
        return expression.xreplace({variable: end})
    for series in _expansions(expression, variable, end, side, facts):
        if not all(map(facts.is_positive, series.errors)):
            continue
        rest = series.without(CONSTANT)
        if finite_part:
            is_sound = all(p == 0 or may_divide_by(p, facts) for p in rest.powers)
        else:
            is_sound = _is_above(rest, 0, facts)
        if not is_sound:
            break
        return series.terms.get(CONSTANT, sp.S.Zero)
    raise Unproved


def require_convergence(
    integrand: sp.Expr, variable: sp.Symbol, end: sp.Expr, side: int, facts: Facts
) -> None:
    """Raise Unproved unless the integral converges absolutely at this end.

    Near 0, s^p |log s|ⁿ is integrable if p > −1. At an infinite end t = ±1/s, and |dt| = ds/s²
    turns that into p > 1.
    """
    if is_analytic_at(integrand, variable, end, facts):
        return
    bound = 1 if end.is_infinite else -1
    for series in _expansions(integrand, variable, end, side, facts):
        if not _is_above(series, bound, facts):
            break
        if all(facts.is_positive(error - bound) for error in series.errors):
            return
    raise Unproved


def leading_term(
    expression: sp.Expr, variable: sp.Symbol, end: sp.Expr, side: int, facts: Facts
) -> tuple[sp.Expr, sp.Expr, int]:
    """c ≠ 0, p and n with expression ~ c s^p log(s)ⁿ, where s is the distance or its inverse."""
    for series in _expansions(expression, variable, end, side, facts):
        try:
            coefficient, lead, logs, _ = _Expander(facts, 1)._leading_term(series)
        except _TooFewTerms:
            continue
        return coefficient, lead, logs
    raise Unproved


def is_of_order(
    expression: sp.Expr,
    size: sp.Expr,
    is_little: bool,
    variable: sp.Symbol,
    end: sp.Expr,
    side: int,
    facts: Facts,
) -> bool:
    """Whether the expression is shown to be o(size) if `is_little`, and else O(size)."""
    _, lead, logs = leading_term(size, variable, end, side, facts)
    most_logs = logs - 1 if is_little else logs

    def is_allowed(power: sp.Expr, count: int, coefficient: sp.Expr) -> bool:
        if facts.is_positive(power - lead) or facts.algebra.vanishes(coefficient):
            return True
        excess = facts.sign(power - lead)
        return excess > 0 or (excess == 0 and count <= most_logs)

    for series in _expansions(expression, variable, end, side, facts):
        if all(facts.is_positive(error - lead) for error in series.errors):
            return all(is_allowed(*order, c) for order, c in series.terms.items())
    return False
