"""Where a claim is meant to hold, and the points at which it is tried."""

import math
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from ..errors import InputError, choose, shorten
from ..formula.parser import exact_number, parse
from ..formula.trees import symbols_of
from ..model import Rho, parse_rho, symbols
from ..model.rho import FAMILIES, family_member, spell_number
from ..model.symbols import alpha, rho0, tau_bar
from ..theory.primitives import FAMILY

_NEAR = sp.Rational(1, 10**12)
_TIED = {rho0, symbols.rho1, symbols.varpi, FAMILY}
_FAMILY_SETS = {"any": ("kink", "power", "linear"), "smooth": ("power", "linear")}
_FAMILY_SETS |= {family: (family,) for family in FAMILIES}
MAX_VALUES = 64


class Range(NamedTuple):
    """An interval, which includes its ends unless it is open."""

    low: sp.Expr
    high: sp.Expr
    open: bool = False
    first: sp.Expr | None = None  # a round value, for readable witnesses
    usual: "Range | None" = None  # where generic values come from, if not the whole interval

    def generic(self, fraction: float, digits: int) -> sp.Expr:
        low, high = map(float, (self.usual or self)[:2])
        geometric = low > 0 and high > 8 * low
        value = low * (high / low) ** fraction if geometric else low + (high - low) * fraction
        number = sp.Rational(f"{value:.{digits}g}")
        return (
            number
            if self.low < number < self.high
            else self.low + (self.high - self.low) * sp.Rational(f"{fraction:.7f}")
        )

    def edges(self) -> tuple[sp.Expr, ...]:
        step = (self.high - self.low) * _NEAR if self.low else _NEAR
        near = (self.high - step, self.low + step)
        return near if self.open else (self.high, self.low, *near)


def _range(low: str, high: str, first: str | None = None, **options: Any) -> Range:
    return Range(sp.Rational(low), sp.Rational(high), first=first and sp.Rational(first), **options)


# The first point is also the one at which the Monte Carlo route measures.
DEFAULTS = {
    alpha: _range("0.01", "100", "1.7", usual=_range("0.3", "6")),
    rho0: _range("0", "1", "0.6"),
    tau_bar: _range("0", "3", "0.5"),
    symbols.zeta: _range("0", "1", "0.4"),
    symbols.second_order: _range("-2", "2", "-0.5"),
    symbols.block_size: _range("5", "500", "100"),
    symbols.sample_size: _range("1000", "100000", "10000"),
    symbols.period: _range("10", "1000", "100"),
    **dict.fromkeys((symbols.z, symbols.eta), _range("0.05", "0.95")),
    **dict.fromkeys(
        (symbols.x, symbols.y, symbols.u, symbols.v, symbols.sigma), _range("0.7", "2.5")
    ),
}


class Point(NamedTuple):
    rho: Rho
    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    shows_rho: bool
    edge: bool = False

    def describe(self) -> dict[str, str]:
        values = {symbol.name: spell_number(value) for symbol, value in self.values}
        return {"rho": self.rho.name, **values} if self.shows_rho else values

    def moved(self, symbol: sp.Symbol, value: sp.Expr, family: str) -> "Point":
        if symbol == rho0:
            return self._replace(rho=family_member(family, value))
        return self._replace(values=tuple({**dict(self.values), symbol: value}.items()))


@dataclass(frozen=True)
class Domain:
    """Each symbol has a range, a list of values or a formula. ρ is fixed or runs over families."""

    rho: Rho | tuple[str, ...]
    specs: dict[sp.Symbol, Any]

    def spec(self, symbol: sp.Symbol) -> Any:
        return self.specs.get(symbol, DEFAULTS.get(symbol))

    def bounds(self, symbol: Any) -> Range:
        spec = self.specs.get(symbol)
        if not isinstance(spec, Range) or (symbol == rho0 and isinstance(self.rho, Rho)):
            raise InputError("the variable of a crossing needs a range under where")
        return spec

    def needed(self, formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
        found = set().union(*map(symbols_of, formulas))
        for symbol in reversed(self.specs):  # a formula may use only the symbols before it
            if symbol in found and isinstance(self.specs[symbol], sp.Expr):
                found |= symbols_of(self.specs[symbol])
        return sorted(found, key=str)

    def check_covers(self, formulas: Iterable[sp.Expr]) -> None:
        for symbol in self.needed(formulas):
            if symbol not in _TIED and self.spec(symbol) is None:
                raise InputError(f"the symbol {symbol} has no value here; give it one under where")

    def points(self, formulas: tuple[sp.Expr, ...], count: int, edges: bool = True) -> list[Point]:
        """A round point, `count` generic ones and the edges, without repeats."""
        needed = self.needed(formulas)
        shows_rho = bool(_TIED.intersection(needed)) or any(f.has(symbols.rho) for f in formulas)
        free = [symbol for symbol in needed if symbol not in _TIED]
        lists = (len(spec) for spec in map(self.spec, (*free, rho0)) if type(spec) is list)
        count = max([count, *lists])
        found: dict[Any, Point] = {}
        for index in range(1 + count + 4 * edges):
            edge = index - count - 1
            values = tuple((symbol, self._value(symbol, index, edge)) for symbol in free)
            member = self.rho if shows_rho else parse_rho("iid")
            if not isinstance(member, Rho):
                # At the edges the linear family stands in where it may, having no sharp turns.
                family = member[-1] if edge >= 0 else member[index % len(member)]
                member = family_member(family, self._value(rho0, index, edge))
            found.setdefault((member, values), Point(member, values, shows_rho, edge >= 0))
        return list(found.values())

    def _value(self, symbol: sp.Symbol, index: int, edge: int) -> sp.Expr:
        spec = self.spec(symbol)
        if type(spec) is list:
            return spec[index % len(spec)]
        if not isinstance(spec, Range):
            return spec
        if edge >= 0 and (symbol in self.specs or symbol in (alpha, rho0, tau_bar, symbols.zeta)):
            ends = spec.edges()
            return ends[edge % (2 if symbol == alpha else len(ends))]
        if (
            index == 0
            and (first := DEFAULTS.get(symbol, spec).first)
            and spec.low < first < spec.high
        ):
            return first
        # A Kronecker sequence with its own irrational step for each symbol.
        step = math.sqrt(zlib.crc32(symbol.name.encode()) % 997 + math.pi) % 0.2 + 0.55
        step = (math.sqrt(5) - 1) / 2 if symbol == rho0 else step
        return spec.generic(0.01 + 0.98 * ((index + 7) * step % 1), 7 if index else 2)


def read_domain(where: dict[str, Any], names: dict[str, Any]) -> Domain:
    """The domain that a claim's `where` table describes."""
    text = where.get("rho", "any")
    if not isinstance(text, str):
        raise InputError("rho must be text, such as 'iid' or 'kink:0.6'")
    specs: dict[sp.Symbol, Any] = {}
    names = {k: v for k, v in names.items() if isinstance(v, sp.Symbol)}
    for name, value in where.items():
        if name == "rho":
            continue
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) or name in ("rho1", "varpi"):
            raise InputError(f"{shorten(name)} cannot be given a value")
        symbol = names.get(name, sp.Symbol(name, real=True))
        specs[symbol] = spec = _read_spec(name, value, names)
        if isinstance(spec, sp.Expr) and any(
            s.name in where and s not in list(specs)[:-1] for s in symbols_of(spec)
        ):
            raise InputError(f"the value of {name} may use only the symbols listed before it")
        _check_admissible(symbol, spec)
        names[name] = symbol
    return Domain(_FAMILY_SETS.get(text) or parse_rho(text), specs)


def _read_spec(name: str, value: Any, names: dict[str, Any]) -> Any:
    if isinstance(value, list):
        if not 0 < len(value) <= MAX_VALUES:
            raise InputError(f"a list for {name} holds 1 to {MAX_VALUES} values")
        return [exact_number(entry, name) for entry in value]
    if not isinstance(value, dict):
        return parse(str(value), names)
    for key in value:
        choose("part of a range", key, ("from", "to", "open"))
    low, high = (exact_number(value.get(key), f"'{key}' of {name}") for key in ("from", "to"))
    if not -(10**15) < low < high < 10**15:
        raise InputError(f"the range of {name} must run upwards, within ±1e15")
    return Range(low, high, bool(value.get("open")))


def _check_admissible(symbol: sp.Symbol, spec: Any) -> None:
    values = spec[:2] if isinstance(spec, Range) else spec if type(spec) is list else [spec]
    for value in values:
        if symbol == rho0 and not (value.is_number and 0 <= value <= 1):
            raise InputError("rho0 must be a number from 0 to 1")
        if ((symbol.is_positive or symbol == tau_bar) and value.is_negative) or (
            symbol == alpha and value == 0
        ):
            raise InputError(f"{symbol} must be positive")
