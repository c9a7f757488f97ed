"""Rules of differentiation for branches, roots, sums, integrals and special functions.

A rule is applied only where it is valid. Elsewhere a `Slope` remains.
"""

import sympy as sp

from ..functions.hypergeometric import split
from .branches import BRANCHING, Branches, branches_of, exclusive_branches
from .nodes import (
    RECORDS,
    Held,
    Hypergeometric,
    Minimum,
    Operator,
    Partial,
    Root,
    Slope,
    Switch,
    Total,
)
from .walks import differentiate, find, put, rule, symbols_of


@rule.register(Operator)
def _left_open(node: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return Slope.of(node, variable, variable, 1)


@rule.register(Held)
def _of_held(node: Held, variable: sp.Symbol) -> sp.Expr:
    return differentiate(node.args[0], variable)


@rule.register(Switch)
@rule.register(sp.Abs)
def _of_switch(node: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return _off_kinks(branches_of(node), variable)


@rule.register(sp.Piecewise)
def _of_piecewise(node: sp.Piecewise, variable: sp.Symbol) -> sp.Expr:
    return _off_kinks(exclusive_branches(node), variable)


def _off_kinks(branches: Branches, variable: sp.Symbol) -> sp.Expr:
    """The derivative inside each branch's condition. Where branches meet it is undefined."""

    def inside(when: sp.Basic) -> sp.Basic:
        if variable not in symbols_of(when):
            return when
        if isinstance(when, sp.And | sp.Or):
            return when.func(*map(inside, when.args))
        if isinstance(when, sp.Eq):
            return sp.false
        if isinstance(when, sp.Le | sp.Ge):
            return sp.Lt(when.lts, when.gts, evaluate=False)
        return when if when.is_Relational else inside(when.to_nnf(simplify=False))

    slopes = [(differentiate(value, variable), inside(when)) for value, when in branches]
    possible = [(slope, when) for slope, when in slopes if when != sp.false]
    return sp.Piecewise(*possible, evaluate=False) if possible else sp.nan


@rule.register(Root)
def _of_root(node: Root, variable: sp.Symbol) -> sp.Expr:
    """The implicit function theorem."""
    ratio = differentiate(node.body, variable) / differentiate(node.body, node.variable)
    if node.variable not in symbols_of(ratio):  # the root must exist all the same
        return sp.Piecewise((-ratio, sp.Le(node.args[1], node, evaluate=False)), evaluate=False)
    return -put(ratio, node.variable, node)


@rule.register(Minimum)
def _of_minimum(node: Minimum, variable: sp.Symbol) -> sp.Expr:
    """The envelope theorem, where the one turning point is lower than both ends."""
    if find(node.body, BRANCHING):
        return _left_open(node, variable)
    turn = Root.of(differentiate(node.body, node.variable), node.variable, *node.args[1:])
    least, *ends = (put(node.body, node.variable, point) for point in (turn, *node.args[1:]))
    if any(end.has(sp.nan, sp.zoo) for end in ends):
        return _left_open(node, variable)
    is_least = sp.And(*(sp.Lt(least, end, evaluate=False) for end in ends))
    slope = differentiate(node.body, variable).xreplace({node.variable: turn})
    return sp.Piecewise((slope, is_least), evaluate=False)


@rule.register(Total)
def _of_total(node: Total, variable: sp.Symbol) -> sp.Expr:
    if any(variable in symbols_of(limit) for limit in node.args[1:]):
        return _left_open(node, variable)
    return Total.of(differentiate(node.body, variable), node.variable, *node.args[1:])


@rule.register(Slope)
def _of_slope(node: Slope, variable: sp.Symbol) -> sp.Expr:
    if isinstance(node.body, Root) or not isinstance(node.body, sp.Integral | Operator):
        return differentiate(node.carry_out(), variable)
    function, point, order = node.args
    if variable in symbols_of(function):
        return _left_open(node, variable)
    return Slope(function, point, order + 1) * differentiate(point, variable)


def has_jump(body: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether the variable decides between the branches of a Piecewise."""
    branches = (branch for node in find(body, sp.Piecewise) for branch in node.args)
    return any(variable in symbols_of(when) for _, when in branches)


def _separates(body: sp.Expr, first: sp.Symbol, second: sp.Symbol) -> bool:
    """Whether `body` is a polynomial in functions of one symbol or the other."""
    if not {first, second} <= symbols_of(body):
        return True
    if body.is_Pow and body.exp.is_Integer and body.exp > 0:
        return _separates(body.base, first, second)
    return (body.is_Add or body.is_Mul) and all(
        _separates(part, first, second) for part in body.args
    )


@rule.register(sp.Integral)
def _of_integral(node: sp.Integral, variable: sp.Symbol) -> sp.Expr:
    """Leibniz's rule, where it is only linearity and the fundamental theorem."""
    *inner, (bound, low, high) = node.limits
    body = node.function
    moving = [(sign, end) for sign, end in ((-1, low), (1, high)) if variable in symbols_of(end)]
    if inner or not _separates(body, variable, bound) or (moving and has_jump(body, bound)):
        return _left_open(node, variable)
    slope = sp.S.Zero if bound == variable else differentiate(body, variable)
    ends = (sign * put(body, bound, end) * differentiate(end, variable) for sign, end in moving)
    return sp.Add(*ends, sp.Integral(slope, (bound, low, high)) if slope != 0 else 0)


def _of_special(node: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The chain rule, with a `Partial` for each derivative in a parameter."""
    arguments = getattr(node, "arguments", node.args)
    inner = [differentiate(argument, variable) for argument in arguments]
    return sp.Add(*(slope * _partial(node, k) for k, slope in enumerate(inner) if slope != 0))


def _partial(node: sp.Expr, index: int) -> sp.Expr:
    if isinstance(node, Partial):
        orders = tuple(n + (k == index) for k, n in enumerate(node.orders))
        return Partial.of(node.function, orders, *node.arguments)
    if isinstance(node, Hypergeometric) and index == len(node.args) - 1:
        upper, lower, z = split(node.args)
        shifted = Hypergeometric(*(parameter + 1 for parameter in upper + lower), z)
        return sp.Mul(*upper) / sp.Mul(*lower) * shifted
    record = RECORDS[node.func]
    if record.derivative and index == len(node.args) - 1:
        return record.derivative(*node.args)
    if index >= record.parameters and not isinstance(node, Hypergeometric):
        return node.fdiff(index + 1)
    return Partial.of(node.func, tuple(int(k == index) for k in range(len(node.args))), *node.args)


rule.register(Partial, _of_special)
rule.register(Hypergeometric, _of_special)
for _kind, _record in RECORDS.items():
    if _record.parameters or _record.derivative:
        rule.register(_kind, _of_special)
