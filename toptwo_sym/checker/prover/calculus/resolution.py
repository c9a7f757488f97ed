"""Rewrites a formula, within one case, as one without branches, binders or named quantities."""

from collections.abc import Callable
from functools import reduce

import sympy as sp

from ...expressions import branches
from ...expressions.integrands import integrand_and_range
from ...expressions.nodes import (
    RECORDS,
    Abs,
    FiniteProduct,
    Held,
    Hypergeometric,
    Limit,
    Max,
    Min,
    Minimum,
    Operator,
    Root,
    Slope,
    Switch,
    Total,
)
from ...expressions.substitution import substitute
from ...expressions.unknown_functions import UnknownFunction
from ...expressions.walks import differentiate, find, symbols_of
from ..algebra import RENAMED, standard
from ..hypergeometric.functions import B, D
from . import limits, searches
from .facts import Cut, Facts, Unproved, everywhere
from .integrals import integrate

MAX_SUMMANDS = 200
_WITH_PARAMETERS = [kind for kind in RECORDS if RECORDS[kind].parameters]
_NOT_ALWAYS_DIFFERENTIABLE = (*_WITH_PARAMETERS, Hypergeometric, Root, B, D, UnknownFunction)
_OPERATIONS = (sp.Integral, sp.Piecewise, sp.Abs, Operator, Switch, Held, UnknownFunction, *RENAMED)


class Resolver:
    """Called on a formula, gives an equal one without branches or binders, or raises Unproved.

    With `inserts_member`, the region's formula stands in for an unknown function. `converges`
    says that the integrals define a quantity of the theory, and so are known to converge.
    """

    def __init__(self, facts: Facts, inserts_member: bool = False, converges: bool = False):
        self.facts, self.inserts_member, self.converges = facts, inserts_member, converges
        self._done = facts.results.setdefault((inserts_member, converges), {})

    def under(self, facts: Facts) -> "Resolver":
        return Resolver(facts, self.inserts_member, self.converges)

    def given(self, facts: Facts, formula: sp.Expr) -> sp.Expr:
        return self.under(facts)(formula)

    def for_definition(self, converges: bool) -> "Resolver":
        return Resolver(self.facts, self.inserts_member, converges)

    def __call__(self, node: sp.Expr) -> sp.Expr:
        if node not in self._done:
            result = self._resolve(node)
            if result in (sp.nan, sp.zoo):
                raise Unproved
            self._done[node] = self.facts.rules.completed(result, self.facts)
        return self._done[node]

    def _resolve(self, node: sp.Expr) -> sp.Expr:
        rules, values = self.facts.rules, self.facts.values
        if (definition := rules.unfolded(node, self)) is not None:
            return definition
        if node.is_Symbol:
            return self(values[node]) if node in values else node
        has_values = not symbols_of(node).isdisjoint(values)
        if not (has_values or has_operations(node) or rules.has_definitions(node)):
            return node
        for kind, rule in _RULES.items():
            if isinstance(node, kind):
                return rule(self, node)
        if isinstance(node, Operator):  # no rule shows that it has a value
            raise Unproved
        arguments = [self(argument) for argument in node.args]
        if isinstance(node, Hypergeometric):  # its form depends on which arguments are constant
            arguments = [self.facts.algebra.normal(argument) for argument in arguments]
        return standard(_rebuilt(node, arguments))

    def holds(self, condition: sp.Basic) -> bool:
        """Whether a condition is true throughout this case; otherwise it is false throughout."""
        return bool(branches.holds(condition, lambda gap: (self._sign(gap),)))

    def _sign(self, gap: sp.Expr) -> int:
        return self.facts.sign(self(gap))

    def _piecewise(self, node: sp.Piecewise) -> sp.Expr:
        return self(branches.branch_of(node, self._sign))

    def _switch(self, node: sp.Expr) -> sp.Expr:
        """Min, Max and Abs are continuous, so a weak inequality picks a branch with no split."""
        values = [self(argument) for argument in node.args]
        if isinstance(node, Abs | sp.Abs):
            values.append(-values[0])
        is_largest = isinstance(node, Max | Abs | sp.Abs)
        return reduce(lambda a, b: b if self.facts.is_ordered(a, b) == is_largest else a, values)

    def _unknown_function(self, call: UnknownFunction) -> sp.Expr:
        point = self(call.args[0])
        if self.inserts_member:
            return self.facts.rules.value_of(call, point, self)
        self.facts.effort.has_met_unknown_function = True
        return call.func(point, call.order)

    def _integral(self, node: sp.Integral) -> sp.Expr:
        body, named, low, high = integrand_and_range(node)
        variable = sp.Dummy(named.name, **named.assumptions0)
        body = body.xreplace({named: variable})
        low, high = self(low), self(high)
        is_infinite = low.is_infinite or high.is_infinite
        if low == high or not (is_infinite or self.facts.sign(high - low)):
            return sp.S.Zero
        if not self.facts.is_ordered(low, high):
            return -self._integral(sp.Integral(body, (variable, high, low)))

        def piece(inside: Facts, a: sp.Expr, b: sp.Expr) -> sp.Expr:
            integrand = self.under(inside)(body)
            needs_sign = a.is_infinite or b.is_infinite or find(integrand, (sp.exp, sp.log))
            side = 1 if inside.is_positive(variable) else inside.sign(variable) if needs_sign else 0
            t = sp.Dummy("t", positive=True) if side else sp.Dummy("t", real=True)
            ends = (-b, -a) if side < 0 else (a, b)
            integrand = integrand.xreplace({variable: (side or 1) * t})
            try:
                return integrate(integrand, t, *ends, self.facts, self.converges)
            except Cut as cut:
                owner, point = cut.args
                raise (Cut(variable, (side or 1) * point) if owner == t else cut) from None

        return sp.Add(*self.facts.pieces(variable, low, high, piece))

    def _derivative(self, node: Slope) -> sp.Expr:
        point, order = self(node.args[1]), int(node.args[2])
        body = self.under(self.facts.about(node.variable, point))(node.body)
        if any(
            self._has_no_derivative(call, node.variable, point)
            for call in find(body, _NOT_ALWAYS_DIFFERENTIABLE)
        ):
            raise Unproved
        return substitute(differentiate(body, node.variable, order), {node.variable: point})

    def _has_no_derivative(self, call: sp.Expr, variable: sp.Symbol, point: sp.Expr) -> bool:
        """At a pole B and D mean their finite parts, and an unknown function may have a kink."""
        if variable not in symbols_of(call):
            return False
        if not isinstance(call, B | D | UnknownFunction):
            return True
        there = self.facts.algebra.normal(
            self.facts.at(substitute(call.args[0], {variable: point}))
        )
        if isinstance(call, UnknownFunction):
            return there.is_number and self.facts.smoothness == 0
        return there.is_Integer and there <= 0

    def _written_out(self, node: Total | FiniteProduct) -> sp.Expr:
        low, high = map(self, node.args[1:])
        if not (low.is_Integer and high.is_Integer and high - low < MAX_SUMMANDS):
            raise Unproved
        self.facts.effort.spend(max(0, int(high - low)))
        indices = map(sp.Integer, range(low, high + 1))
        combine = sp.Add if isinstance(node, Total) else sp.Mul
        return combine(*(self(substitute(node.body, {node.variable: k})) for k in indices))

    def _search(self, node: Root | Minimum) -> sp.Expr:
        low, high = map(self, node.args[1:])
        if self.facts.sign(high - low) <= 0:
            raise Unproved
        t = node.variable

        def piece(inside: Facts, a: sp.Expr, b: sp.Expr) -> sp.Expr:
            search = searches.root if isinstance(node, Root) else searches.minimum
            return search(self.under(inside)(node.body), t, a, b, self.facts)

        if isinstance(node, Root) or find(
            node.body, (sp.Piecewise, Slope, UnknownFunction)
        ):  # it may jump
            least = piece(self.facts.within(t, low, high), low, high)
        else:
            least = Min(*self.facts.pieces(t, low, high, piece))
        return least if isinstance(node, Root) else self(least)


def has_operations(formula: sp.Expr) -> bool:
    """Whether the formula has a branch, a binder, or a call that a resolver rewrites."""
    return bool(find(formula, _OPERATIONS))


def on_region(test: Callable[[Resolver], bool], facts: Facts) -> bool:
    """Whether the test passes in every case.

    Unknown functions are first left general. If that fails, the region's formula is put in.
    """
    facts.effort.renew()
    if everywhere(lambda case: test(Resolver(case)), facts):
        return True
    if not (facts.effort.has_met_unknown_function and facts.rules.has_formula(facts)):
        return False
    facts.effort.renew()
    return everywhere(lambda case: test(Resolver(case, inserts_member=True)), facts)


def _rebuilt(node: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
    """The node with new arguments, within the limits on numbers that hold for typed formulas."""
    if tuple(arguments) == node.args:
        return node
    if node.is_Add or node.is_Mul:
        return node.func(*arguments)
    slots = _SLOTS[: len(arguments)]
    return substitute(node.func(*slots), dict(zip(slots, arguments, strict=True)))


_SLOTS = sp.symbols("slot:8", cls=sp.Dummy)
_RULES: dict[type, Callable[..., sp.Expr]] = {
    sp.Piecewise: Resolver._piecewise,
    Switch: Resolver._switch,
    sp.Abs: Resolver._switch,
    UnknownFunction: Resolver._unknown_function,
    sp.Integral: Resolver._integral,
    Slope: Resolver._derivative,
    Limit: lambda resolve, node: limits.limit(node, resolve.facts, resolve.given),
    Total: Resolver._written_out,
    FiniteProduct: Resolver._written_out,
    Root: Resolver._search,
    Minimum: Resolver._search,
    Held: lambda resolve, node: node,
}
