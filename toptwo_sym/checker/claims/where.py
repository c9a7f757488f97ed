"""Reads a claim's `where` table. A symbol's sign comes from its values, never from its name."""

from functools import cache
from typing import Any

import sympy as sp
from flint import arb

from ...errors import InputError, choose, shorten
from ...model import Rho, parse_rho
from ...model.symbols import rho0, rho1, varpi
from ...verify.vocabulary import SYMBOLS
from ..expressions.parsing import exact_number, parse
from ..expressions.walks import symbols_of
from ..numerics.balls import BallEvaluator
from ..syntax.characters import declared_name, meaning
from ..syntax.plain import read_formula
from ..syntax.tree import Name
from .domain import DEFAULTS, RHO_SETS, Domain, Range

MAX_VALUES = 64
MAX_SYMBOLS = 40


def read_domain(where: dict[str, Any]) -> Domain:
    """The domain that a claim's `where` table describes."""
    if len(where) > MAX_SYMBOLS:
        raise InputError(f"where gives values to {MAX_SYMBOLS} symbols at most")
    given = {_key(typed): value for typed, value in where.items()}
    if len(given) < len(where):
        raise InputError("where names one symbol twice, in two spellings")
    text = given.pop("rho", "any")
    if not isinstance(text, str):
        raise InputError("rho must be text, such as 'iid' or 'kink:0.6'")
    rho = RHO_SETS.get(text) or parse_rho(text)
    family = text.partition(":")[0].strip()
    symbols = dict(_default_symbols())
    domain = Domain(rho, {}, symbols, {}, family if len(RHO_SETS.get(family, ())) == 1 else None)
    for name, value in given.items():
        if isinstance(value, list | dict):
            spec = _read_values(name, value)
        else:
            spec = _read_formula(name, str(value), domain, given)
        symbols[name] = _symbol(name, spec, domain.specs)
        domain.specs[symbols[name]] = spec
    _check_rho0(domain)
    return domain


@cache
def _default_symbols() -> dict[str, sp.Symbol]:
    return SYMBOLS | {name: _symbol(name, span, {}) for name, span in DEFAULTS.items()}


def _key(typed: str) -> str:
    name = declared_name(typed)
    if meaning(name, ()) in ("rho1", "varpi"):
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
    if any(isinstance(it, Name) and it.name in given.keys() - earlier for it in tree.walk()):
        raise InputError(f"the value of {name} may use only the symbols listed before it")
    return parse(text, domain.symbols)


def _ball(number: sp.Expr) -> arb:
    return BallEvaluator(bits=800)(number)


def _enclose(spec: Any, specs: dict[sp.Symbol, Any]) -> list[arb]:
    """Balls whose hull holds all values of the spec."""
    if isinstance(spec, Range | list):
        return [_ball(it) for it in (spec[:2] if isinstance(spec, Range) else spec)]
    if symbols_of(spec) & {varpi, rho1} or not all(_spec(it, specs) for it in symbols_of(spec)):
        return [arb.nan()]
    hulls = {it: _hull(_enclose(_spec(it, specs), specs)) for it in symbols_of(spec)}
    return [BallEvaluator(hulls, 128, rigorous=True)(spec)]


def _spec(symbol: sp.Symbol, specs: dict[sp.Symbol, Any]) -> Any:
    return specs.get(symbol, DEFAULTS.get(symbol.name))


def _hull(balls: list[arb]) -> arb:
    return balls[0] if len(balls) == 1 else balls[0].union(_hull(balls[1:]))


def _symbol(name: str, spec: Any, specs: dict[sp.Symbol, Any]) -> sp.Symbol:
    if name in SYMBOLS and not SYMBOLS[name].is_positive:  # the model assumes nothing of it
        return SYMBOLS[name]
    balls, is_open = _enclose(spec, specs), isinstance(spec, Range) and spec.open
    for sign, strict, weak in ((1, "positive", "nonnegative"), (-1, "negative", "nonpositive")):
        if all(sign * it > 0 for it in balls) or getattr(spec, f"is_{strict}", None):
            return sp.Symbol(name, **{strict: True})
        if all(sign * it >= 0 for it in balls) or getattr(spec, f"is_{weak}", None):
            return sp.Symbol(name, **{strict if is_open else weak: True})
    return sp.Symbol(name, real=True)


def _check_rho0(domain: Domain) -> None:
    if (spec := domain.specs.get(rho0)) is None:
        return
    values = spec[:2] if isinstance(spec, Range) else spec if type(spec) is list else [spec]
    if not all(it.is_number and _ball(it) >= 0 and _ball(it) <= 1 for it in values):
        raise InputError("rho0 must be a number from 0 to 1")
    fixed = domain.rho
    if isinstance(fixed, Rho) and not isinstance(spec, Range) and {fixed.rho0} != set(values):
        raise InputError(f"rho = {shorten(fixed.name)} fixes rho0; name a family to choose it")
