"""A formula near 0 or ∞, as a sum of a few monomials whose coefficients are balls.

This is no mere asymptotic series. At every point beyond a given start, the formula is defined and
equals the sum for some coefficients in those balls: the remainder is held by a varying coefficient
(see `growth.Inexact`). Each operation here keeps that property or raises `UnsettledError`. So the
first term gives a limit or an order of growth, and integrating term by term encloses the end of an
improper integral.
"""

import math
from functools import lru_cache, reduce

import sympy as sp
from flint import arb, fmpq

from ....errors import PrecisionError
from ...expressions.asymptotics import FRACTION, limit_form
from ...expressions.branches import BRANCHING, branch_of
from ...expressions.nodes import RECORDS, Abs, Max, Min, Operator
from ...expressions.substitution import replace
from ...expressions.walks import differentiate, symbols_of
from ...functions.real_balls import hull
from ...functions.record import Function, everywhere
from ...functions.steps import floor_argument
from ..evaluator import Evaluator
from . import growth
from .growth import LOG_L, ONE, UNIT, ZERO, Inexact, Number, Terms, UnsettledError, ball_of, compare

_X = sp.Dummy("x")


class DivergenceError(PrecisionError):
    """An integral, a series, a product or a limit is shown to have no finite value.

    It is `direction` · ∞, unless that is 0. `source` is its node, once the evaluator has seen it.
    """

    def __init__(self, message: str, direction: int = 0) -> None:
        super().__init__(message)
        self.direction = direction
        self.source: sp.Basic | None = None


class Expansion:
    """Expands in `variable`, which is e^L if `outward` and else e^−L, for all L ≥ start ≥ e.

    Calling it on a formula gives at most `order` + 1 pairs of a monomial and its coefficient, the
    fastest first; none if the formula is 0. Other symbols take their values from `evaluator`,
    inside whose precision it must be used. With x = e^−L, and order 2:

    >>> from toptwo_sym.checker.numerics.balls import BallEvaluator
    >>> x = sp.Symbol("x", positive=True)
    >>> expand = Expansion(BallEvaluator(), x, outward=False, start=arb(5), order=2)
    >>> (first, one), (second, half) = expand((sp.exp(x) - 1) / x)
    >>> first == ONE, one, second == growth.exponential(-1), abs(ball_of(half) - 0.5) < 0.01
    (True, 1, True, True)
    """

    def __init__(
        self, evaluator: Evaluator, variable: sp.Symbol, outward: bool, start: arb, order: int
    ):
        self.evaluator, self.variable, self.start, self.order = evaluator, variable, start, order
        self._known: dict[sp.Expr, Terms] = {
            variable: ((growth.exponential(1 if outward else -1), UNIT),),
            FRACTION: ((ONE, Inexact(arb(0).union(arb(1)))),),
        }

    def __call__(self, node: sp.Expr) -> Terms:
        if node not in self._known:
            self._known[node] = self._expand(node)
        return self._known[node]

    def integrand(self, body: sp.Expr) -> Terms:
        """The terms to integrate over L, since |dt| = t dL.

        Raises `DivergenceError` if the leading term keeps its sign and is at least of order
        1/(L log L).
        """
        terms = self._times(self(body), self(self.variable))
        if terms and compare(leading_monomial(terms), growth.Monomial(-UNIT, (), -UNIT)) >= 0:
            _, coefficient = terms[0]
            sign = growth.sign(coefficient)  # raises unless the coefficient stays away from 0
            raise DivergenceError("an integral diverges", sign)
        return terms

    def _expand(self, node: sp.Expr) -> Terms:
        if not self._varies(node):
            return _constant(self._number(node))
        if node.is_Add:
            return self._shorten(reduce(growth.add, map(self, node.args)))
        if node.is_Mul:
            return reduce(self._times, map(self, node.args))
        if node.is_Pow and not self._varies(node.exp):
            return self._power(self(node.base), node.exp)
        if node.is_Pow:
            return self._exp(self._times(self(node.exp), self._log(self(node.base))))
        if isinstance(node, sp.exp | sp.log):
            return (self._exp if isinstance(node, sp.exp) else self._log)(self(node.args[0]))
        if isinstance(node, BRANCHING):
            return self._branch(node)
        return self._function(node)

    def _varies(self, node: sp.Basic) -> bool:
        return self.variable in symbols_of(node) or FRACTION in symbols_of(node)

    def _number(self, node: sp.Expr) -> Number:
        if node.is_Rational:
            return fmpq(node.p, node.q)
        if not self.evaluator.parameters.isdisjoint(symbols_of(node)):
            return growth.number(self.evaluator.value(node), lambda: node, self.evaluator)
        if self.evaluator.signs(node) == (0,):
            return ZERO
        bound = self.evaluator.bindings.get(node)
        if isinstance(bound, sp.Rational):
            return self._number(bound)
        if (node.is_Add or node.is_Mul) and all(part.is_Atom for part in node.args):
            parts = list(map(self._number, node.args))
            if all(isinstance(part, fmpq) for part in parts):
                return sum(parts) if node.is_Add else math.prod(parts)
        return growth.number(self.evaluator.value(node), lambda: node, self.evaluator)

    def _at(self, function: sp.Expr, point: Number) -> Number:
        """A function of `_X`, at a coefficient."""
        ball = self.evaluator.at(function, _X, ball_of(point))

        def at(argument: sp.Expr) -> sp.Expr:
            return replace(function, {_X: argument})

        if not growth.is_varying(point):
            return growth.number(ball, lambda: at(growth.formula_of(point)), self.evaluator)
        value = growth.number(ball, None, self.evaluator)
        return (
            growth.varying(ball, self.evaluator, at, point) if growth.is_varying(value) else value
        )

    def _disturbed(self, value: Number, error: arb) -> Inexact:
        """The number plus an error that vanishes in the end."""
        return growth.varying(ball_of(value) + error, self.evaluator, sp.Add, value)

    def _range(self, small: Terms) -> arb:
        """All values beyond the start of a sum of vanishing terms."""
        return sum((ball_of(c) * growth.range_beyond(m, self.start) for m, c in small), arb(0))

    def _shorten(self, terms: Terms) -> Terms:
        """Drops terms, by c·m + Σ cᵢ mᵢ = (c + Σ cᵢ mᵢ/m)·m, where each mᵢ/m vanishes.

        Nothing is gained by terms after a varying coefficient that may be 0.
        """
        varying = (
            k for k, (_, c) in enumerate(terms) if growth.is_varying(c) and ball_of(c).contains(0)
        )
        last = min(self.order, next(varying, self.order))
        if len(terms) <= last + 1:
            return terms
        monomial, coefficient = terms[last]
        rest = self._range(tuple((growth.over(m, monomial), c) for m, c in terms[last + 1 :]))
        return (*terms[:last], (monomial, self._disturbed(coefficient, rest)))

    def _times(self, first: Terms, second: Terms) -> Terms:
        first, second = sorted((first, second), key=len)
        rows = (tuple((growth.times(m, n), c * d) for n, d in second) for m, c in first)
        return self._shorten(reduce(growth.add, rows, ()))

    def _taylor(self, function: sp.Expr, centre: Number, small: Terms) -> Terms:
        """f(centre + small), by Taylor's formula with Lagrange's remainder and Horner's rule.

        The last derivative is enclosed on a ball that holds the centre and all of centre + small.
        That enclosure is finite only if f is smooth there.
        """
        if not small:
            return _constant(self._at(function, centre))
        if not (reach := self._range(small)).rad() < 1:
            raise UnsettledError
        degree = 1 if growth.is_varying(centre) else self.order
        between = self._disturbed(centre, reach.union(arb(0)))
        total: Terms = ()
        for k in range(degree, -1, -1):
            slope = self._at(_derivative(function, k), between if k == degree else centre)
            total = growth.add(
                _constant(slope * fmpq(1, math.factorial(k))), self._times(total, small)
            )
        return self._shorten(total)

    def reciprocal(self, value: Number) -> Number:
        return self._at(1 / _X, value) if isinstance(value, Inexact) else 1 / value

    def _leading_factor(self, terms: Terms) -> tuple[growth.Monomial, Number, Terms]:
        """m, c and `small`, such that the sum is c · m · (1 + small)."""
        if not terms:
            raise UnsettledError
        (monomial, lead), *rest = terms
        growth.note_sign(lead)
        inverse = self.reciprocal(lead)
        return monomial, lead, tuple((growth.over(m, monomial), c * inverse) for m, c in rest)

    def _power(self, base: Terms, exponent: sp.Expr) -> Terms:
        """(c · m · (1 + small))ᵖ = cᵖ · mᵖ · (1 + small)ᵖ, for a constant p."""
        power = self._number(exponent)
        if isinstance(power, fmpq) and power.q == 1 and 0 <= power <= 8:
            return reduce(self._times, [base] * int(power.p), _constant(UNIT))
        if not base and growth.sign(power) > 0:
            return ()
        if len(base) == 1:
            (monomial, lead), correction = base[0], _constant(UNIT)
            growth.note_sign(lead)
        else:
            monomial, lead, small = self._leading_factor(base)
            correction = self._taylor(_X**exponent, UNIT, small)
        leading = (growth.raised(monomial, power), self._at(_X**exponent, lead))
        return self._times((leading,), correction)

    def _log(self, terms: Terms) -> Terms:
        """log(c · m · (1 + small)) = log c + scales + k log L + j log log L + log(1 + small)."""
        monomial, lead, small = self._leading_factor(terms)
        total = growth.add(monomial.scales, _constant(self._at(sp.log(_X), lead)))
        if monomial.power != 0:
            total = growth.add(total, ((LOG_L, monomial.power),))
        if monomial.log_power != 0:  # log log L lies between 0 and √(log L)
            bound = Inexact(arb(0).union(ball_of(monomial.log_power)))
            total = growth.add(total, ((growth.raised(LOG_L, fmpq(1, 2)), bound),))
        return self._shorten(growth.add(total, self._taylor(sp.log(_X), UNIT, small)))

    def _exp(self, terms: Terms) -> Terms:
        """The growing terms make a new monomial, and the rest a Taylor series."""
        large, centre, small = _split(terms)
        if large and ball_of(large[-1][1]).contains(0) and len(large) == 1:
            raise UnsettledError
        series = self._taylor(sp.exp(_X), centre, small)
        if not large:
            return series
        slowest, rate = large[-1]
        if (order := compare(slowest, LOG_L)) < 0 or (order == 0 and growth.is_varying(rate)):
            raise UnsettledError
        monomial = growth.Monomial(ZERO, large) if order else growth.Monomial(rate, large[:-1])
        return self._times(((monomial, UNIT),), series)

    def sign(self, node: sp.Expr) -> int:
        """The sign that a formula has at every point beyond the start."""
        terms = self(node)
        return growth.sign(self.over_leading(terms)) if terms else 0

    def over_leading(self, terms: Terms) -> Number:
        """A sum divided by its leading monomial, as one varying number."""
        (monomial, lead), *rest = terms
        others = self._range(tuple((growth.over(m, monomial), c) for m, c in rest))
        return self._disturbed(lead, others)

    def _branch(self, node: sp.Expr) -> Terms:
        """The one branch that holds beyond the start, or else a bound on all of them.

        If f = Σ c·m, then |f| = θ Σ |c|·m for some θ in [0, 1].
        """
        try:
            return self(branch_of(node, self.sign))
        except UnsettledError:
            if (inside := floor_argument(node)) is not None:
                return self(inside - FRACTION)
            if isinstance(node, Abs | sp.Abs):  # bounded by its argument, as |sin t|/t² is
                return tuple(
                    (m, Inexact(arb(0).union(abs(ball_of(c))))) for m, c in self(node.args[0])
                )
            if not isinstance(node, Min | Max):
                raise
        return self._bounded(node)

    def _bounded(self, node: sp.Expr) -> Terms:
        """A function of bounded arguments, by its range."""
        parts = [_split(self(argument)) for argument in node.args]
        if any(large for large, _, _ in parts):
            raise UnsettledError
        balls = (ball_of(centre) + self._range(small) for _, centre, small in parts)
        return _constant(
            growth.number(self.evaluator.functions[node.func](*balls), None, self.evaluator)
        )

    def _function(self, node: sp.Expr) -> Terms:
        """Taylor's formula where the function is regular, and else its form at a singularity."""
        if isinstance(node, sp.Integral | Operator):
            raise UnsettledError
        moving = [argument for argument in node.args if self._varies(argument)]
        if len(moving) != 1:
            return self._near(node, None)
        large, centre, small = _split(self(moving[0]))
        record = RECORDS.get(node.func)
        if large and record and not record.at_infinity and _is_bounded(record):
            return _constant(Inexact(hull(map(arb, record.bounds))))
        is_last = moving[0] == node.args[-1]  # the forms are for the argument, not for parameters
        if large:
            limit = self.sign(moving[0]) * sp.oo if is_last else None
            return self._near(node, limit)
        function = node.func(*(_X if argument == moving[0] else argument for argument in node.args))
        try:
            return self._taylor(function, centre, small)
        except UnsettledError:
            if growth.is_varying(centre) or not is_last:
                raise
        return self._near(node, growth.formula_of(centre))

    def _near(self, node: sp.Expr, limit: sp.Expr | None) -> Terms:
        """A function whose argument nears a singularity, by the form in its record."""
        form = limit_form(node, limit, self.order, self.sign)
        if form is None:
            raise UnsettledError
        return self(form)


def leading_monomial(terms: Terms) -> growth.Monomial:
    monomial, _ = terms[0]
    return monomial


def _is_bounded(record: Function) -> bool:
    """Whether the function is defined and bounded on the whole line, as sin is."""
    return record.analytic is everywhere and all(map(math.isfinite, record.bounds))


def _constant(value: Number) -> Terms:
    return () if value == 0 else ((ONE, value),)


def _split(terms: Terms) -> tuple[Terms, Number, Terms]:
    """What grows, the constant, and what vanishes."""
    orders = [compare(monomial, ONE) for monomial, _ in terms]
    large, bounded = orders.count(1), len(orders) - orders.count(-1)
    return terms[:large], terms[large][1] if bounded > large else ZERO, terms[bounded:]


@lru_cache(maxsize=2048)
def _derivative(function: sp.Expr, order: int) -> sp.Expr:
    """Kept flat, so that like terms gather."""
    if order == 0:
        return function
    terms = sp.Add.make_args(_derivative(function, order - 1))
    return sp.Add(*(differentiate(term, _X) for term in terms))


def integral_beyond(terms: Terms, start: arb) -> arb:
    """∫ Σ c·m dL from `start` on. Each m is positive, so a varying c may be taken outside."""
    return sum((ball_of(c) * growth.integral(m, start) for m, c in terms), arb(0))
