"""Steps that bring a comparison nearer to a linear one."""

from collections.abc import Callable

import sympy as sp

from ...expressions.nodes import RECORDS
from ...expressions.size_limits import power
from ...expressions.walks import symbols_of
from ...functions.record import everywhere


def linear_root(expression: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The slope and the zero of a sum that is linear in the variable."""
    slope, rest = sp.S.Zero, sp.S.Zero
    for term in sp.Add.make_args(expression):
        coefficient, part = term.as_independent(variable, as_Add=False)
        if part not in (1, variable):
            return None
        slope, rest = (slope, rest + term) if part == 1 else (slope + coefficient, rest)
    return (slope, -rest / slope) if slope != 0 else None


def monotone_image(factor: sp.Expr, is_positive: Callable[[sp.Expr], bool]) -> sp.Expr | None:
    """An expression of the same sign, by applying or undoing a monotone function."""
    terms = sp.Add.make_args(factor)
    if len(terms) == 2:
        (c, f), (d, g) = (term.as_coeff_Mul() for term in terms)
        if c == -d and f.func == g.func and (direction := _direction(f)):
            return c * direction * (f.args[0] - g.args[0])
    if compares_powers(factor):
        for a, b in (terms, terms[::-1]):
            if a.could_extract_minus_sign() < b.could_extract_minus_sign():
                both = is_positive(a) and is_positive(-b)
                return sp.log(a, evaluate=False) - sp.log(-b, evaluate=False) if both else None
    multiples = [term.as_coeff_Mul() for term in terms if symbols_of(term) or term.has(sp.log)]
    if not multiples or not all(isinstance(call, sp.log) for _, call in multiples):
        return None
    constant = factor - sp.Add(*(c * call for c, call in multiples))
    unit = max(abs(c) for c, call in multiples if symbols_of(call) or not symbols_of(factor))
    powers = (power(call.args[0], c / unit) for c, call in multiples)
    return sp.Mul(*powers, power(sp.E, constant / unit)) - 1


def _direction(call: sp.Expr) -> int:
    """1 or −1 for a function of one argument that rises or falls on the whole line, else 0."""
    record = RECORDS.get(call.func)
    return record.monotone if record and record.arity == 1 and record.domain is everywhere else 0


def compares_powers(gap: sp.Expr) -> bool:
    terms = sp.Add.make_args(gap)
    return len(terms) == 2 and any(map(_has_exponential, terms))


def _has_exponential(term: sp.Expr) -> bool:
    """Whether a symbol stands in an exponent or under a root."""
    pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
    return any(symbols_of(e) or (symbols_of(b) and not e.is_Integer) for b, e in pairs)
