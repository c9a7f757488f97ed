"""The expansion of an integral or a sum whose ends move with the variable.

Near the place that an end tends to, the integrand is expanded, and its leading term is taken off
again and again as the derivative of a monomial. That is integration by parts, and for a power
times a logarithm it is Karamata's theorem. What is left is a bounded multiple of one more such
derivative, so its integral is that multiple of the monomial.

A sum is the same with M(k + 1) − M(k) for the derivative, which gives the terms of the
Euler–Maclaurin formula. Its expansion holds wherever its ends are whole numbers.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

import sympy as sp
from flint import arb

from ...errors import PrecisionError
from ..expressions.integrands import SUMS, counts_with, integrand_and_range
from ..expressions.nodes import InfiniteSum, Total
from ..expressions.walks import differentiate, put, symbols_of
from .exactness import exact_value
from .integrals import growth
from .integrals.expansions import Expansion, leading_monomial
from .integrals.growth import (
    LOG_L,
    ONE,
    Inexact,
    L,
    Monomial,
    Number,
    Terms,
    UnsettledError,
    compare,
)

_STARTS = (4, 8, 12, 32, 128)  # in octaves, where the expansion of an integrand may begin to hold
_WRITTEN_OUT = 30  # terms of a sum, whose total is then exact
_WHOLE = sp.Dummy("whole", integer=True, positive=True)


class _Primitive(NamedTuple):
    """The integral from `anchor` to an end is `offset` + `terms`. A sum stops before its end."""

    anchor: sp.Expr
    offset: sp.Expr = sp.S.Zero
    terms: Terms = ()


class MovingEnds(Expansion):
    """Also expands integrals and sums that have the variable in their ends.

    In the integrand it may stand only in factors that can be taken outside, as in (t − x) f(t).
    """

    def _function(self, node: sp.Expr) -> Terms:
        if not isinstance(node, (sp.Integral, *SUMS)):
            return super()._function(node)
        body, variable, low, high = integrand_and_range(node)
        if not (self._varies(low) or self._varies(high)):
            raise UnsettledError
        kind = _Integrand
        if isinstance(node, SUMS):
            kind, high = _Summand, high + 1
            self._check_indices(low, high)
        elif counts_with(body, variable):  # it has no value between the whole numbers
            raise UnsettledError
        parts = (
            self._times(self(factor), self._between(kind(self, part, variable), low, high))
            for factor, part in _separated(body, self.variable, variable)
        )
        return self._shorten(reduce(growth.add, parts))

    def _check_indices(self, low: sp.Expr, high: sp.Expr) -> None:
        """The first index and the one after the last must be in order, and whole at whole steps."""
        step = _WHOLE if _is_outward(self) else 1 / _WHOLE
        for end in (low,) if high is sp.oo else (low, high):
            if not _is_whole(put(end, self.variable, step), self):
                raise UnsettledError
        if high is not sp.oo and self.sign(high - low) < 0:
            raise UnsettledError

    def _between(self, integrand: "_Integrand", low: sp.Expr, high: sp.Expr) -> Terms:
        lower, upper = (self._primitive(integrand, end) for end in (low, high))
        constant = integrand.between(lower.anchor, upper.anchor) + upper.offset - lower.offset
        try:
            fixed = self(constant)
        except PrecisionError:
            raise UnsettledError from None
        return reduce(growth.add, (fixed, upper.terms, _scaled(lower.terms, -growth.UNIT)))

    def _primitive(self, integrand: "_Integrand", end: sp.Expr) -> _Primitive:
        if not self._varies(end):
            return _Primitive(end)
        point, side = self._destination(end)
        distance = side * (end if point.is_infinite else end - point)
        for octaves in _STARTS:
            with suppress(UnsettledError):
                near = _Near(integrand, point, side, octaves)
                if self.sign(distance - near.edge) != near.direction:
                    break
                anchor, offset, terms = near.primitive()
                parts = (_scaled(self(near.formula(m, distance)), c) for m, c in terms)
                return _Primitive(anchor, offset, reduce(growth.add, parts, ()))
        raise UnsettledError

    def _destination(self, end: sp.Expr) -> tuple[sp.Expr, int]:
        """What an end tends to, and its sign if that is infinite, or else the side it is on."""
        terms = self(end)
        order = compare(leading_monomial(terms), ONE) if terms else -1
        if order > 0:
            return self.sign(end) * sp.oo, self.sign(end)
        point = _exactly(terms[0][1]) if order == 0 else sp.S.Zero
        if not (side := self.sign(end - point)):
            raise UnsettledError
        return point, side


class _Integrand:
    """A formula in `variable` alone, which is integrated inside the expansion `outer`."""

    def __init__(self, outer: Expansion, body: sp.Expr, variable: sp.Symbol) -> None:
        self.outer, self.body, self.variable = outer, body, variable

    def change(self, formula: sp.Expr, step: sp.Symbol) -> sp.Expr:
        """What integration undoes."""
        return differentiate(formula, step)

    def over(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        return sp.Integral(body, (variable, low, high))

    def between(self, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        return sp.S.Zero if low == high else self.over(self.body, self.variable, low, high)

    def finite_part(self, low: sp.Expr) -> sp.Expr | None:
        """The constant term of the integral from `low` on, if it has a closed form."""
        return None


class _Summand(_Integrand):
    def change(self, formula: sp.Expr, step: sp.Symbol) -> sp.Expr:
        return put(formula, step, step + 1) - formula

    def over(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        """From `low` to just before `high`; backwards it is the negative, as an integral is."""
        if high is sp.oo:
            return InfiniteSum(sp.Lambda(variable, body), low, high)
        if low is sp.oo:
            return -self.over(body, variable, high, low)
        if (count := self.outer.evaluator.whole(high - low)) is None:
            raise UnsettledError
        if count < 0:
            return -self.over(body, variable, high, low)
        is_plain = body == sp.log(variable) or body.as_base_exp()[0] == variable
        if is_plain and low.is_Integer and low > 0 and count <= _WRITTEN_OUT:
            return sp.Add(*(put(body, variable, low + k) for k in range(count)))
        return Total(sp.Lambda(variable, body), low, high - 1)

    def between(self, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        if high is sp.oo and low is not sp.oo and (power := self._power()) is not None:
            converges = self.outer.sign(power + 1) < 0
            if converges and (total := self.finite_part(low)) is not None:
                return total
        return super().between(low, high)

    def finite_part(self, low: sp.Expr) -> sp.Expr | None:
        """A value of ψ or of ζ, or Stirling's constant (DLMF 5.5.2, 2.10.7, 5.11.1).

        No series is summed to the digits that it takes to cancel one of these in a remainder.
        """
        base, exponent = self.body.as_base_exp()
        is_constant = self.variable not in symbols_of(exponent)
        whole = self.outer.evaluator.whole(exponent) if is_constant else None
        if whole == -1 and base.is_polynomial(self.variable):
            slope = differentiate(base, self.variable)
            if self.variable not in symbols_of(slope):
                return -sp.polygamma(0, put(base, self.variable, low) / slope) / slope
        if self.body == sp.log(self.variable):
            return sp.log(2 * sp.pi) / 2 - super().between(sp.S.One, low)
        if self._power() is None or (whole is not None and whole >= 0):
            return None
        return sp.zeta(-exponent) - super().between(sp.S.One, low)

    def _power(self) -> sp.Expr | None:
        """s, if the term is kˢ."""
        base, power = self.body.as_base_exp()
        return power if base == self.variable and base not in symbols_of(power) else None


class _Near:
    """An integrand near a point, in a step that is beyond `edge` and tends to ∞ or to 0."""

    def __init__(self, integrand: _Integrand, point: sp.Expr, side: int, octaves: int) -> None:
        if isinstance(integrand, _Summand) and point is not sp.oo:
            raise UnsettledError
        outer, outward = integrand.outer, bool(point.is_infinite)
        self.integrand, self.point, self.step = integrand, point, _step_inside(outer.variable)
        self.direction = 1 if outward else -1
        self.edge = sp.Integer(2) ** (self.direction * octaves)
        self.place = side * self.step + (0 if outward else point)
        self.body = side * put(integrand.body, integrand.variable, self.place)
        start = octaves * arb.const_log2()
        self.expand = type(outer)(outer.evaluator, self.step, outward, start, outer.order)

    def formula(self, monomial: Monomial, step: sp.Expr) -> sp.Expr:
        return formula_of_monomial(monomial, self.direction * sp.log(step), _exactly)

    def primitive(self) -> _Primitive:
        """Its terms are in the step. If they all vanish, it is anchored at the point itself."""
        exact, remainder = self._by_parts()
        terms = growth.add(exact, remainder)
        if not _growing(terms):
            return _Primitive(self.point, terms=terms)
        anchor = put(self.place, self.step, self.edge)
        if _growing(remainder) or (not remainder and exact == _growing(exact)):
            return _Primitive(anchor, -self._written(exact, self.edge), terms)
        offset = self.integrand.finite_part(anchor)
        if offset is None:
            growing = self._written(_growing(exact), self.step)
            small = self.body - self.integrand.change(growing, self.step)
            far = sp.oo if self.direction > 0 else sp.S.Zero
            offset = self.integrand.over(small, self.step, self.edge, far)
            offset -= self._written(_growing(exact), self.edge)
        return _Primitive(anchor, offset, terms)

    def _written(self, terms: Terms, step: sp.Expr) -> sp.Expr:
        return sp.Add(*(_exactly(c) * self.formula(m, step) for m, c in terms))

    def _by_parts(self) -> tuple[Terms, Terms]:
        """Terms whose change is the integrand but for a rest, and the integral of that rest.

        The rest is θ times the change of a monomial M, for θ in a ball, and M is monotone. So its
        integral is θM, from the point on if M vanishes. If M grows, it is θ(M − M(edge)).
        """
        exact: Terms = ()
        rest = self.expand(self.body)
        for _ in range(self.expand.order):
            if not rest or growth.is_varying(rest[0][1]):
                break
            monomial, change = self._leading_primitive(leading_monomial(rest))
            factor = rest[0][1] * self.expand.reciprocal(change[0][1])
            exact = growth.add(exact, ((monomial, factor),))
            rest = growth.add(rest[1:], _scaled(change[1:], -factor))
        if not rest:
            return exact, ()
        monomial, change = self._leading_primitive(leading_monomial(rest))
        divisor = self.expand.reciprocal(self.expand.over_leading(change))
        ratio = self.expand.over_leading(rest) * divisor
        if compare(monomial, ONE) > 0:
            ratio *= Inexact(arb(0).union(arb(1)))
        return exact, ((monomial, ratio),)

    def _leading_primitive(self, monomial: Monomial) -> tuple[Monomial, Terms]:
        """A monomial whose change begins with a multiple of the given one, and that change."""
        for candidate in self._candidates(monomial):
            change = self._change(candidate)
            if change and compare(leading_monomial(change), monomial) == 0:
                growth.sign(change[0][1])  # raises unless it can be divided by
                return candidate, change
        raise UnsettledError

    def _candidates(self, monomial: Monomial) -> Iterator[Monomial]:
        """For a power of t, for what is faster, and for the two borders 1/t and 1/(t log t)."""
        yield (slow := growth.times(monomial, growth.exponential(self.direction)))
        if change := self._change(monomial):
            yield growth.times(monomial, growth.over(monomial, leading_monomial(change)))
        yield growth.times(slow, L)
        yield growth.times(slow, growth.times(L, LOG_L))

    def _change(self, monomial: Monomial) -> Terms:
        return self.expand(self.integrand.change(self.formula(monomial, self.step), self.step))


def formula_of_monomial(
    monomial: Monomial, scale: sp.Expr, write: Callable[[Number], sp.Expr]
) -> sp.Expr:
    """With `scale` for L, and each exponent as `write` gives it."""
    rates = (write(rate) * formula_of_monomial(m, scale, write) for m, rate in monomial.scales)
    logs = scale ** write(monomial.power) * sp.log(scale) ** write(monomial.log_power)
    return logs * sp.exp(sp.Add(*rates))


def _exactly(number: Number) -> sp.Expr:
    if growth.is_varying(number):
        raise UnsettledError
    return growth.formula_of(number)


def _scaled(terms: Terms, factor: Number) -> Terms:
    return tuple((monomial, coefficient * factor) for monomial, coefficient in terms)


def _growing(terms: Terms) -> Terms:
    return tuple(term for term in terms if compare(term[0], ONE) > 0)


def _is_outward(expansion: Expansion) -> bool:
    return compare(leading_monomial(expansion(expansion.variable)), ONE) > 0


def _is_whole(end: sp.Expr, expansion: Expansion) -> bool:
    values = {s: exact_value(expansion.evaluator, s) for s in symbols_of(end) - {_WHOLE}}
    return bool(end.xreplace(values).is_integer)


@cache
def _step_inside(_outer: sp.Symbol) -> sp.Symbol:
    """One variable for each depth of nesting, so that equal constants are identical."""
    return sp.Dummy("step", real=True)


def _separated(body: sp.Expr, outer: sp.Symbol, inner: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs of a factor without `inner` and one without `outer`, whose products add up to it."""
    if inner not in symbols_of(body):
        return [(body, sp.S.One)]
    if outer not in symbols_of(body):
        return [body.as_independent(inner, as_Add=False)]
    if body.is_Add:
        return [pair for term in body.args for pair in _separated(term, outer, inner)]
    if body.is_Mul:
        choices = product(*(_separated(factor, outer, inner) for factor in body.args))
        return [
            (sp.Mul(*(factor for factor, _ in pairs)), sp.Mul(*(part for _, part in pairs)))
            for pairs in choices
        ]
    expanded = sp.expand(body)
    if expanded.is_Add or expanded.is_Mul:
        return _separated(expanded, outer, inner)
    raise UnsettledError
