"""Reads a claim's `where` table. A symbol's sign comes from its values, never from its name."""

from functools import cache
from typing import Any

import sympy as sp
from flint import arb

from ...errors import InputError, choose, shorten
from ..expressions.parsing import exact_number, parse
from ..expressions.walks import symbols_of
from ..numerics.balls import BallEvaluator
from ..syntax.characters import declared_name, meaning
from ..syntax.plain import read_formula
from ..syntax.tree import Name
from .domain import Domain, Range, Spec, values_of
from .theory import Theory

MAX_VALUES = 64
MAX_SYMBOLS = 40


def read_domain(where: dict[str, Any], theory: Theory) -> Domain:
    """The domain that a claim's `where` table describes."""
    if len(where) > MAX_SYMBOLS:
        raise InputError(f"where gives values to {MAX_SYMBOLS} symbols at most")
    given = {_key(typed, theory): value for typed, value in where.items()}
    if len(given) < len(where):
        raise InputError("where names one symbol twice, in two spellings")
    unknown = theory.unknown
    is_chosen = unknown.is_chosen_by(unknown.name, given.get(unknown.name))
    member, family = unknown.read(given.pop(unknown.name) if is_chosen else None)
    symbols = dict(_default_symbols(theory))
    domain = Domain(theory, member, {}, symbols, {}, family, is_chosen)
    for name, value in given.items():
        if isinstance(value, list | dict):
            spec = _read_values(name, value)
        else:
            spec = _read_formula(name, str(value), domain, given)
        symbols[name] = _symbol(name, spec, domain)
        domain.specs[symbols[name]] = spec
    unknown.check(domain)
    return domain


@cache
def _default_symbols(theory: Theory) -> dict[str, sp.Symbol]:
    declared = {symbol.name: symbol for symbol in theory.symbols}
    blank = Domain(theory, None, {})
    return declared | {name: _symbol(name, span, blank) for name, span in theory.ranges.items()}


def _key(typed: str, theory: Theory) -> str:
    name = declared_name(typed)
    if meaning(name, ()) in {symbol.name for symbol in theory.unknown.computed}:
        raise InputError(f"{shorten(typed)} cannot be given a value")
    return name


def _read_values(name: str, value: list | dict) -> list[sp.Expr] | Range:
    if isinstance(value, list):
        if not 0 < len(value) <= MAX_VALUES:
            raise InputError(f"a list for {name} holds 1 to {MAX_VALUES} values")
        return [exact_number(entry, name) for entry in value]
    for key in value:
        choose("part of a range", key, ("from", "to", "open"))
    low, high = (exact_number(value.get(key), f"'{key}' of {name}") for key in ("from", "to"))
    if not (_ball(-(10**15) - low) < 0 < _ball(high - low) and _ball(high) < 10**15):
        raise InputError(f"the range of {name} must run upwards, within ±1e15")
    if not isinstance(value.get("open", False), bool):
        raise InputError(f"'open' of {name} must be true or false")
    return Range(low, high, value.get("open", False))


def _read_formula(name: str, text: str, domain: Domain, given: dict[str, Any]) -> sp.Expr:
    tree = domain.trees[name] = read_formula(text, given)
    earlier = {symbol.name for symbol in domain.specs}
    if any(isinstance(node, Name) and node.name in given.keys() - earlier for node in tree.walk()):
        raise InputError(f"the value of {name} may use only the symbols listed before it")
    return parse(text, domain.symbols)


def _ball(number: sp.Expr) -> arb:
    return BallEvaluator(bits=800)(number)


def _enclose(spec: Spec, domain: Domain) -> list[arb]:
    """Balls whose hull holds all values of the spec."""
    if isinstance(spec, Range | list):
        return list(map(_ball, values_of(spec)))
    inner = {symbol: domain.spec(symbol) for symbol in symbols_of(spec)}
    if not all(inner.values()):
        return [arb.nan()]
    hulls = {symbol: _hull(_enclose(values, domain)) for symbol, values in inner.items()}
    return [BallEvaluator(hulls, 128, rigorous=True)(spec)]


def _hull(balls: list[arb]) -> arb:
    return balls[0] if len(balls) == 1 else balls[0].union(_hull(balls[1:]))


def _symbol(name: str, spec: Spec, domain: Domain) -> sp.Symbol:
    """The symbol with the sign of its values, unless the theory's formulas hold it as real."""
    real = sp.Symbol(name, real=True)
    if real in domain.theory.symbols:
        return real
    balls, is_open = _enclose(spec, domain), isinstance(spec, Range) and spec.open
    for sign, strict, weak in ((1, "positive", "nonnegative"), (-1, "negative", "nonpositive")):
        if all(sign * ball > 0 for ball in balls) or getattr(spec, f"is_{strict}", None):
            return sp.Symbol(name, **{strict: True})
        if all(sign * ball >= 0 for ball in balls) or getattr(spec, f"is_{weak}", None):
            return sp.Symbol(name, **{strict if is_open else weak: True})
    return real
