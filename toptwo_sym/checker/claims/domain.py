"""Where a claim is meant to hold: ranges, lists and formulas for its symbols, and a set of ρ."""

import math
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

from ...errors import InputError
from ...model import Rho, parse_rho, symbols
from ...model.rho import family_member, spell_number
from ...model.symbols import alpha, rho0, tau_bar
from ...theory.primitives import FAMILY
from ..expressions.size_limits import lazy_power
from ..expressions.walks import symbols_of
from ..syntax.tree import Node

_NEAR = sp.Rational(1, 10**12)
TIED = {rho0, symbols.rho1, symbols.varpi, FAMILY}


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
        if self.low < number < self.high:
            return number
        return self.low + (self.high - self.low) * sp.Rational(f"{fraction:.7f}")

    def near_ends(self) -> tuple[sp.Expr, sp.Expr]:
        step = _NEAR * min(self.high - self.low, 1)
        return self.low + step, self.high - step

    def edges(self) -> tuple[sp.Expr, ...]:
        near = self.near_ends()[::-1]
        return near if self.open else (self.high, self.low, *near)


def _range(low: str, high: str, first: str | None = None, **options: Any) -> Range:
    return Range(sp.Rational(low), sp.Rational(high), first=first and sp.Rational(first), **options)


# The first point is also the one at which the Monte Carlo route measures.
DEFAULTS = {
    "alpha": _range("0.01", "100", "1.7", usual=_range("0.3", "6")),
    "rho0": _range("0", "1", "0.6"),
    "tau_bar": _range("0", "3", "0.5"),
    "zeta": _range("0", "1", "0.4"),
    "c": _range("-2", "2", "-0.5"),
    "r": _range("5", "500", "100"),
    "n": _range("1000", "100000", "10000"),
    "T": _range("10", "1000", "100"),
    **dict.fromkeys(("z", "eta"), _range("0.05", "0.95")),
    **dict.fromkeys(("x", "y", "u", "v", "sigma"), _range("0.7", "2.5")),
}


class Point(NamedTuple):
    """`edge` marks an end of a range, a kink or a pole, where a formula may be 0/0."""

    rho: Rho
    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    shows_rho: bool
    edge: bool = False

    def describe(self) -> dict[str, str]:
        values = {it.name: spell_number(value) for it, value in self.values if not it.is_Dummy}
        return {"rho": self.rho.name, **values} if self.shows_rho else values

    def moved(self, symbol: sp.Symbol, value: sp.Expr, family: str) -> "Point":
        if symbol == rho0:
            return self._replace(rho=family_member(family, value))
        return self.having({symbol: value})

    def having(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Point":
        return self._replace(values=tuple({**dict(self.values), **values}.items()))


class Region(NamedTuple):
    """A box of the domain. `rho` is one ρ, a family, `any` or `smooth`.

    `values` holds the fixed symbols, as numbers or as formulas in the symbols of `ranges`.
    """

    rho: Rho | str
    ranges: dict[sp.Symbol, Range]
    values: dict[sp.Symbol, sp.Expr]
    written: dict[sp.Symbol, sp.Expr] = {}  # noqa: RUF012  (the formulas as `where` has them)
    shows_rho: bool = True

    def point(self, place: Mapping[sp.Symbol, sp.Expr], rho: Rho | None = None) -> Point:
        """The point at `place`, where a symbol that is not given takes its first generic value."""
        values = {it: _generic(it, span, 0) for it, span in self.ranges.items()}
        values |= {**self.values, **self.written, **place}
        at_zero = values.pop(rho0, sp.S.One)
        if rho is None and isinstance(self.rho, Rho):
            rho = self.rho
        elif rho is None:
            rho = family_member(RHO_SETS[self.rho][0], at_zero)
        return Point(rho, tuple(sorted(values.items(), key=str)), self.shows_rho)


RHO_SETS: dict[Any, tuple[str, ...]] = {
    "any": ("kink", "power", "linear"),
    "smooth": ("power", "linear"),
    **{family: (family,) for family in ("linear", "power", "kink")},
}


@dataclass(frozen=True)
class Domain:
    """Each symbol has a range, a list of values or a formula. ρ is fixed or runs over families."""

    rho: Rho | tuple[str, ...]
    specs: dict[sp.Symbol, Any]
    symbols: dict[str, sp.Symbol] = field(default_factory=dict)
    """Every symbol by its name, with the sign that its values have."""
    trees: dict[str, Node] = field(default_factory=dict)
    """The formulas among `specs`, as typed."""
    family: str | None = None
    """The one family that `where` names, if it does."""

    @property
    def is_iid(self) -> bool:
        return isinstance(self.rho, Rho) and self.rho.rho0 == 1

    @property
    def whole(self) -> frozenset[sp.Symbol]:
        """The symbols that take whole values only."""
        values = {it: spec if type(spec) is list else [spec] for it, spec in self.specs.items()}
        return frozenset(it for it in values if all(isinstance(v, sp.Integer) for v in values[it]))

    def spec(self, symbol: sp.Symbol) -> Any:
        return self.specs.get(symbol, DEFAULTS.get(symbol.name))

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
        return sorted((it for it in found if not it.is_Dummy), key=str)

    def check_covers(self, formulas: Iterable[sp.Expr]) -> None:
        for symbol in self.needed(formulas):
            if symbol not in TIED and self.spec(symbol) is None:
                raise InputError(f"the symbol {symbol} has no value here; give it one under where")

    def check_admissible(self, parameter: sp.Symbol) -> None:
        """Refuse stated values that a parameter of the paper's model cannot have."""
        spec = self.specs.get(self.symbols[parameter.name], [])
        values = spec[:2] if isinstance(spec, Range) else spec if type(spec) is list else [spec]
        for value in values if parameter.is_positive or parameter == tau_bar else ():
            if value.is_negative or (parameter == alpha and value == 0):
                raise InputError(f"{parameter} must be positive in the paper's quantities")

    def _layout(self, formulas: tuple[sp.Expr, ...]) -> tuple[list[sp.Symbol], bool, int]:
        """The free symbols, whether ρ matters, and the number of positions of the lists."""
        needed = self.needed(formulas)
        shows_rho = bool(TIED.intersection(needed)) or any(f.has(symbols.rho) for f in formulas)
        free = [symbol for symbol in needed if symbol not in TIED]
        varied = [*free, rho0] if shows_rho and not isinstance(self.rho, Rho) else free
        lengths = (len(spec) for spec in map(self.spec, varied) if type(spec) is list)
        return varied, shows_rho, max(lengths, default=1)

    def regions(self, formulas: tuple[sp.Expr, ...]) -> list[Region]:
        """One box for each position of the lists."""
        varied, shows_rho, count = self._layout(formulas)
        rho: Any = parse_rho("iid")
        if shows_rho:
            rho = next((name for name, it in RHO_SETS.items() if it == self.rho), self.rho)
        specs = {it: self.spec(it) for it in (*self.specs, *varied) if it in varied}
        ranges = {it: spec for it, spec in specs.items() if isinstance(spec, Range)}
        written = {it: spec for it, spec in specs.items() if isinstance(spec, sp.Expr)}
        regions = []
        for index in range(count):
            values: dict[sp.Symbol, sp.Expr] = {}
            for symbol, spec in specs.items():
                if type(spec) is list:
                    values[symbol] = spec[index % len(spec)]
                elif symbol in written:
                    values[symbol] = filled(spec, values)
            regions.append(Region(rho, ranges, values, written, shows_rho))
        return regions

    def points(self, formulas: tuple[sp.Expr, ...], count: int, edges: bool = True) -> list[Point]:
        """A round point, `count` generic ones and the edges, without repeats."""
        regions = self.regions(formulas)
        count = max(count, len(regions) - 1)
        found: dict[Any, Point] = {}
        for index in range(1 + count + 4 * edges):
            region, edge = regions[index % len(regions)], index - count - 1
            place = {
                it: span.edges()[edge % len(span.edges())]
                if edge >= 0
                else _generic(it, span, index)
                for it, span in region.ranges.items()
            }
            member = None
            if isinstance(region.rho, str):
                # At the edges the linear family stands in where it may, having no sharp turns.
                families = RHO_SETS[region.rho]
                family = families[-1] if edge >= 0 else families[index % len(families)]
                member = family_member(family, {**region.values, **place}[rho0])
            point = region.point(place, member)._replace(edge=edge >= 0)
            found.setdefault(point[:2], point)
        return list(found.values())


def filled(formula: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula at these values, with no power of a number worked out that might be huge."""
    if not symbols_of(formula) & values.keys():
        return formula
    if formula.is_Symbol:
        return values[formula]
    parts = [filled(part, values) for part in formula.args]
    return lazy_power(*parts) if formula.is_Pow else formula.func(*parts)


def _generic(symbol: sp.Symbol, span: Range, index: int) -> sp.Expr:
    """A round value first, then a Kronecker sequence with its own irrational step."""
    first = DEFAULTS.get(symbol.name, span).first
    if index == 0 and first and span.low < first < span.high:
        return first
    step = math.sqrt(zlib.crc32(symbol.name.encode()) % 997 + math.pi) % 0.2 + 0.55
    step = (math.sqrt(5) - 1) / 2 if symbol == rho0 else step
    return span.generic(0.01 + 0.98 * ((index + 7) * step % 1), 7 if index else 2)
