"""Substitution that never lets SymPy work out a huge number, such as 2^(10^9) or Γ(10^6).

There are three ways to meet such a number:

- `substitute` refuses it, and suits values that the user gave.
- `filled` holds a power only where `substitute` would refuse, so that equal terms still cancel.
- `replace` holds every long exponent or argument, and suits the many points of a bisection.
"""

from collections.abc import Callable, Iterable, Mapping

import sympy as sp

from ..functions.record import MAX_GAMMA_ARGUMENT
from . import size_limits
from .nodes import RECORDS, Held
from .walks import symbols_of

_HELD_ABOVE = 1000  # for the numerator of an exponent or an argument


def replace(expression: sp.Expr, changes: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
    """`xreplace` by way of `rebuild`, once for each distinct part. NaN if SymPy refuses."""
    done = dict(changes)

    def visit(node: sp.Basic) -> sp.Basic:
        if node not in done:
            arguments = tuple(map(visit, node.args))
            done[node] = node if arguments == node.args else rebuild(node.func, arguments)
        return done[node]

    try:
        return visit(expression)
    except (TypeError, ValueError):  # a comparison with an undefined value, or a pole
        return sp.nan


def rebuild(kind: Callable[..., sp.Expr], arguments: Iterable[sp.Basic]) -> sp.Expr:
    """`kind(*arguments)`, with those numbers held that SymPy would expand at great length."""
    if kind is sp.Pow:
        base, exponent = arguments
        return sp.Pow(base, _held(exponent))
    if kind is sp.exp:  # SymPy turns exp(n log 2) into 2**n
        (exponent,) = arguments
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(exponent))
        return sp.exp(sp.Add(*((_held(n) if rest.has(sp.log) else n) * rest for n, rest in terms)))
    if kind is sp.Piecewise:
        return sp.Piecewise(*arguments, evaluate=False)
    if kind in RECORDS and RECORDS[kind].expands:
        return kind(*map(_held, arguments))
    return kind(*arguments)


def _held(value: sp.Expr) -> sp.Expr:
    return Held(value) if value.is_Rational and abs(value.p) > _HELD_ABOVE else value


def substitute(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula at these values, under the same limits as if the result had been typed."""
    return _at_values(formula, values, _within_limits)


def filled(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula at these values, with no power of a number worked out that might be huge."""
    return _at_values(formula, values, _with_lazy_power)


def _at_values(
    node: sp.Basic,
    values: Mapping[sp.Symbol, sp.Expr],
    build: Callable[[type, list[sp.Basic]], sp.Expr],
) -> sp.Expr:
    if node in values:
        return values[node]
    if symbols_of(node).isdisjoint(values):
        return node
    return build(node.func, [_at_values(argument, values, build) for argument in node.args])


def _with_lazy_power(kind: type, arguments: list[sp.Basic]) -> sp.Expr:
    return size_limits.lazy_power(*arguments) if kind is sp.Pow else kind(*arguments)


def _within_limits(kind: type, arguments: list[sp.Basic]) -> sp.Expr:
    if (record := RECORDS.get(kind)) and record.expands:
        limit = max(record.max_argument or 0, MAX_GAMMA_ARGUMENT)
        for argument in arguments:
            size_limits.check_value(argument, limit, "a function's argument")
    if kind is sp.Pow:
        result = size_limits.power(*arguments)
    elif kind is sp.exp:
        result = size_limits.power(sp.E, *arguments)
    else:
        result = kind(*arguments)
    size_limits.check_numbers(result)
    return result
