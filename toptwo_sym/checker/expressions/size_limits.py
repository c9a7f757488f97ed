"""Limits that keep a formula from exhausting time or memory, checked before SymPy acts on it."""

from functools import lru_cache

import sympy as sp

from ...errors import InputError
from ..functions.record import MAX_ELEMENTARY_ARGUMENT
from .nodes import RECORDS, Held

MAX_NUMBER_BITS = 4000
MAX_EXPONENT = 1000
MAX_TOWER = 3
MAX_NODES = 20_000


def check_size(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"the formula expands to more than {MAX_NODES:,} terms")


def check_numbers(expression: sp.Basic) -> None:
    """Refuse an expression with too long a number, too many terms, or too high a power."""
    if _bits(expression) > MAX_NUMBER_BITS:
        raise InputError(f"a number in the formula exceeds the limit of {MAX_NUMBER_BITS} bits")
    check_size(_size(expression))
    if _tower(expression) > MAX_TOWER:
        raise InputError(f"a tower of powers may be {MAX_TOWER} high at most")
    if expression.is_Pow:
        check_value(expression.exp, MAX_EXPONENT, "an exponent")


def check_value(expression: sp.Expr, limit: int, role: str) -> None:
    """Refuse a constant beyond `limit`, which SymPy or mpmath might try to work out in full."""
    if expression.is_number and expression.is_finite and not expression.has(sp.Integral):
        value = expression.evalf(5)
        if value.is_comparable and abs(value) > limit:
            raise InputError(f"{role} is too large; the limit is {limit:,}")


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base**exponent`, unless SymPy would work out a huge number for it."""
    check_value(exponent, MAX_ELEMENTARY_ARGUMENT if base is sp.E else MAX_EXPONENT, "an exponent")
    if base == 0 and exponent.is_negative:
        raise InputError("the formula divides by zero")
    # SymPy raises a product's numeric factor, and turns exp(n log 2) into 2**n.
    for term in sp.Add.make_args(exponent):
        logs = [factor.args[0] for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        factors = (factor for product in (base, *logs) for factor in sp.Mul.make_args(product))
        bits = max((_bits(factor) for factor in factors if factor.is_number), default=0)
        fraction = term.as_coeff_Mul(rational=True)[0]
        if bits > 1 and bits * max(abs(fraction.p), fraction.q) > 10 * MAX_NUMBER_BITS:
            raise InputError("a power of a number is too large, or its exponent too fine")
    return base**exponent


def lazy_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base**exponent`, left unevaluated where `power` would refuse."""
    try:
        return power(base, exponent)
    except InputError:
        return Held(sp.Pow(base, exponent, evaluate=False))


@lru_cache(maxsize=20_000)
def _bits(expression: sp.Basic) -> int:
    if expression.is_Rational:
        return max(expression.p.bit_length(), expression.q.bit_length())
    return max(map(_bits, expression.args), default=0)


@lru_cache(maxsize=20_000)
def _size(expression: sp.Basic) -> int:
    return 1 + sum(map(_size, expression.args))


@lru_cache(maxsize=20_000)
def _tower(expression: sp.Basic) -> int:
    """How many exponentials are stacked on one another."""
    if expression.is_Pow and not expression.exp.is_Rational:
        return max(_tower(expression.base), 1 + _tower(expression.exp))
    inner = max(map(_tower, expression.args), default=0)
    record = RECORDS.get(expression.func)
    return inner + 1 if record and record.grows_exponentially else inner
