"""Where a claim is meant to hold: values for its symbols, and a class for an unknown function."""

import math
import zlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol, TypeAlias

import sympy as sp

from ...errors import InputError
from ..expressions.nodes import Root, Slope
from ..expressions.substitution import filled
from ..expressions.walks import find, symbols_of, text_of
from ..numerics.balls import BallEvaluator
from ..numerics.evaluator import Bindings, Evaluator
from ..syntax.tree import Node

_NEAR = sp.Rational(1, 10**12)


class Range(NamedTuple):
    """An interval, which includes its ends unless it is open.

    Args:
        low: the lower end.
        high: the upper end.
        open: whether the ends are left out.
        first: a round value to try first, for readable witnesses.
        usual: where generic values come from, if not the whole interval.
    """

    low: sp.Expr
    high: sp.Expr
    open: bool = False
    first: sp.Expr | None = None  # a round value, for readable witnesses
    usual: "Range | None" = None  # where generic values come from, if not the whole interval

    @property
    def ends(self) -> tuple[sp.Expr, sp.Expr]:
        return self.low, self.high

    def generic(self, fraction: float, digits: int) -> sp.Expr:
        low, high = map(float, (self.usual or self).ends)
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


Spec: TypeAlias = Range | list[sp.Expr] | sp.Expr
"""What a domain says of one symbol: a range, a list of values or a formula."""


def values_of(spec: Spec) -> list[sp.Expr]:
    """The ends of a range, the entries of a list, or the one formula."""
    if isinstance(spec, Range):
        return list(spec.ends)
    return spec if isinstance(spec, list) else [spec]


class Member(Protocol):
    """One function that can take the place of a theory's unknown function."""

    @property
    def name(self) -> str: ...

    def __hash__(self) -> int: ...


class FunctionClasses:
    """The classes over which a theory's unknown function may run, and their members.

    A class is sampled along its families, each of which has one member for each value of
    `parameter`. This base class serves a theory that has no such function.
    """

    name = ""
    """The key under `where` that chooses a class or a member."""
    parameter: sp.Symbol = sp.Dummy("parameter")
    tied: frozenset[sp.Symbol] = frozenset()
    """The symbols whose values follow from the member, `parameter` among them."""
    computed: frozenset[sp.Symbol] = frozenset()
    """Those among them that a formula may name, but to which `where` can give no value."""
    classes: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    """The families in each class, the smoothest last. A family is a class of its own."""
    default: Member | None = None
    """The member at points of a claim to which the function does not matter."""

    def is_chosen_by(self, name: str, value: object) -> bool:
        """Whether this entry of `where` chooses the function, and declares no symbol."""
        return False

    def read(self, text: str | None) -> tuple[Member | str | None, str | None]:
        """The member or class that `where` chooses, and its family if it names one."""
        return None, None

    def check(self, domain: "Domain") -> None:
        """Raise `InputError` if the domain gives `parameter` a value that it cannot have."""

    def appears_in(self, formula: sp.Basic) -> bool:
        """Whether the formula calls the function."""
        return False

    def shapes(self, formula: sp.Basic) -> bool:
        """Whether a derived formula depends on more of the function than its `parameter`."""
        return False

    def member(self, family: str, value: sp.Expr) -> Member:
        """The member of a family at which `parameter` has this value."""
        raise NotImplementedError

    def general_member(self, family: str) -> Member:
        """A family as one formula in `parameter`."""
        raise NotImplementedError

    def outsiders(self, class_name: str) -> list[Callable[[sp.Expr], Member]]:
        """Further members for each value of `parameter`: in the class, but in no family."""
        return []

    def bent_at_arguments(self, class_name: str, formula: sp.Basic, point: "Point") -> list[Member]:
        """Members of the class with a kink where the formula calls the function at the point."""
        return []

    def parameter_of(self, member: Member | None) -> dict[sp.Symbol, sp.Expr]:
        """`parameter` with its value for this member."""
        return {}

    def tied_formulas(
        self, member: Member | None, parameter_varies: bool
    ) -> dict[sp.Symbol, sp.Expr]:
        """The tied symbols as formulas. Those that need `parameter` alone come if that varies."""
        return {}


class SymbolicTheory:
    """The part of a `Theory` that a point or a region carries: its symbols and its first route."""

    symbols: Collection[sp.Symbol] = ()
    ranges: Mapping[str, Range] = MappingProxyType({})
    """For the symbols to which a claim gives no value."""
    unknown = FunctionClasses()
    rules: object = None
    """Further rules for the prover, which alone reads them: its `ProofRules`."""

    def placeholders_in(self, formula: sp.Basic) -> frozenset[sp.Expr]:
        """The calls of quantities that `derived` has yet to fill in."""
        return frozenset()

    def has_quantities(self, *formulas: sp.Expr) -> bool:
        """Whether a formula holds a placeholder, or a symbol that the theory computes."""
        computed = self.unknown.computed
        return any(self.placeholders_in(formula) or formula.has(*computed) for formula in formulas)

    def is_slow(self, formula: sp.Expr) -> bool:
        """Whether its placeholders take the second route a good part of a second at each point."""
        return False

    def has_one_route(self, formula: sp.Expr) -> bool:
        """Whether both readers take a quantity in it from quadrature."""
        return False

    def derived(self, formula: sp.Expr, member: Member | None = None) -> sp.Expr:
        """With placeholders filled in, derivatives carried out, and `member` as the unknown."""
        if not find(formula, Slope):
            return formula
        return formula.replace(lambda node: isinstance(node, Slope), Slope.carry_out)

    def evaluator(self, member: Member | None, values: Bindings, bits: int) -> Evaluator:
        """Evaluates formulas in balls, placeholders included."""
        return BallEvaluator(values, bits)


class Point(NamedTuple):
    """A value for each symbol, and a member for the theory's unknown function.

    `edge` marks an end of a range, a kink or a pole, where a formula may be 0/0.
    """

    theory: SymbolicTheory
    member: Member | None
    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    shows_member: bool
    edge: bool = False

    @property
    def position(self) -> tuple[object, ...]:
        """Equal for points that differ only in their marks."""
        return self.member, self.values

    @property
    def coordinates(self) -> dict[sp.Symbol, sp.Expr]:
        """The values, and that of the member's parameter."""
        return dict(self.values) | self.theory.unknown.parameter_of(self.member)

    def describe(self) -> dict[str, str]:
        values = {
            symbol.name: format_number(value)
            for symbol, value in self.values
            if not symbol.is_Dummy
        }
        if self.member and self.shows_member:
            return {self.theory.unknown.name: self.member.name, **values}
        return values

    def moved(self, symbol: sp.Symbol, value: sp.Expr, family: str) -> "Point":
        """With one value changed. The member follows its parameter along `family`."""
        if symbol == self.theory.unknown.parameter:
            return self._replace(member=self.theory.unknown.member(family, value))
        return self.having({symbol: value})

    def having(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Point":
        return self._replace(values=tuple({**dict(self.values), **values}.items()))


class Region(NamedTuple):
    """A box of the domain. `member` is one member, or the name of a class over which it runs.

    `values` holds the fixed symbols, as numbers or as formulas in the symbols of `ranges`.
    """

    theory: SymbolicTheory
    member: Member | str | None
    ranges: dict[sp.Symbol, Range]
    values: dict[sp.Symbol, sp.Expr]
    written: dict[sp.Symbol, sp.Expr] = {}  # noqa: RUF012  (the formulas as `where` has them)
    shows_member: bool = True

    @property
    def families(self) -> tuple[str, ...]:
        """Those of its class; none if the member is fixed."""
        return self.theory.unknown.classes[self.member] if isinstance(self.member, str) else ()

    def point(self, place: Mapping[sp.Symbol, sp.Expr], member: Member | None = None) -> Point:
        """The point at `place`, where a symbol that is not given takes its first generic value."""
        unknown = self.theory.unknown
        values = {symbol: self.generic_value(symbol, 0) for symbol in self.ranges}
        values |= {**self.values, **self.written, **place}
        parameter = values.pop(unknown.parameter, None)
        if member is None and not isinstance(self.member, str):
            member = self.member
        elif member is None and parameter is None:
            member = unknown.default
        elif member is None:
            member = unknown.member(self.families[0], parameter)
        ordered = tuple((symbol, values[symbol]) for symbol in sorted(values, key=text_of))
        return Point(self.theory, member, ordered, self.shows_member)

    def generic_value(self, symbol: sp.Symbol, index: int) -> sp.Expr:
        """A round value first, then a Kronecker sequence with an irrational step of its own."""
        span = self.ranges[symbol]
        first = self.theory.ranges.get(symbol.name, span).first
        if index == 0 and first and span.low < first < span.high:
            return first
        step = math.sqrt(zlib.crc32(symbol.name.encode()) % 997 + math.pi) % 0.2 + 0.55
        if symbol == self.theory.unknown.parameter:
            step = (math.sqrt(5) - 1) / 2
        return span.generic(0.01 + 0.98 * ((index + 7) * step % 1), 7 if index else 2)


@dataclass(frozen=True)
class Domain:
    """Each symbol has a range, a list of values or a formula. `member` is as in a `Region`."""

    theory: SymbolicTheory
    member: Member | str | None
    specs: dict[sp.Symbol, Spec]
    symbols: dict[str, sp.Symbol] = field(default_factory=dict)
    """Every symbol by its name, with the sign that its values have."""
    trees: dict[str, Node] = field(default_factory=dict)
    """The formulas among `specs`, as typed."""
    family: str | None = None
    """The one family that `where` names, if it does."""
    names_member: bool = True
    """Whether `where` chooses `member`."""

    @property
    def whole(self) -> frozenset[sp.Symbol]:
        """The symbols that take whole values only."""
        return frozenset(
            symbol
            for symbol, spec in self.specs.items()
            if not isinstance(spec, Range) and all(value.is_Integer for value in values_of(spec))
        )

    def spec(self, symbol: sp.Symbol) -> Spec | None:
        return self.specs.get(symbol, self.theory.ranges.get(symbol.name))

    def bounds(self, symbol: sp.Symbol | None) -> Range:
        spec = self.specs.get(symbol)
        is_fixed = symbol == self.theory.unknown.parameter and not isinstance(self.member, str)
        if not isinstance(spec, Range) or is_fixed:
            raise InputError("the variable of a crossing needs a range under where")
        return spec

    def needed(self, formulas: Iterable[sp.Expr]) -> list[sp.Symbol]:
        """The symbols of the formulas, and those on which their values depend."""
        found = set().union(*map(symbols_of, formulas))
        for symbol in reversed(self.specs):  # a formula may use only the symbols before it
            if symbol in found and isinstance(spec := self.specs[symbol], sp.Expr):
                found |= symbols_of(spec)
        return sorted((symbol for symbol in found if not symbol.is_Dummy), key=text_of)

    def check_covers(self, formulas: tuple[sp.Expr, ...]) -> None:
        unknown = self.theory.unknown
        for symbol in self.needed(formulas):
            if symbol not in unknown.tied and self.spec(symbol) is None:
                raise InputError(f"the symbol {symbol} has no value here; give it one under where")
        if unknown.name in self.symbols and self._shows_member(formulas):
            raise InputError(
                f"{unknown.name} is a symbol here, but the claim depends on the function "
                f"{unknown.name} too; rename the symbol, or give the function as text"
            )

    def defaults(self, formulas: tuple[sp.Expr, ...]) -> dict[str, Any]:
        """What the formulas take from the theory for want of an entry, as `where` would say it."""
        region, found = self.regions(formulas)[0], dict[str, Any]()
        if isinstance(region.member, str) and not self.names_member:
            found[self.theory.unknown.name] = region.member
        for symbol, span in region.ranges.items():
            if symbol not in self.specs:
                found[symbol.name] = {"from": _as_entry(span.low), "to": _as_entry(span.high)}
                found[symbol.name] |= {"open": True} if span.open else {}
        return found

    def _shows_member(self, formulas: tuple[sp.Expr, ...]) -> bool:
        unknown = self.theory.unknown
        is_tied = not unknown.tied.isdisjoint(self.needed(formulas))
        return is_tied or any(map(unknown.appears_in, formulas))

    def regions(self, formulas: tuple[sp.Expr, ...]) -> list[Region]:
        """One box for each position of the lists."""
        unknown, shows_member = self.theory.unknown, self._shows_member(formulas)
        member = self.member if shows_member else unknown.default
        varied = [symbol for symbol in self.needed(formulas) if symbol not in unknown.tied]
        if isinstance(member, str):
            varied.append(unknown.parameter)
        specs = {symbol: self.spec(symbol) for symbol in (*self.specs, *varied) if symbol in varied}
        ranges = {symbol: spec for symbol, spec in specs.items() if isinstance(spec, Range)}
        written = {symbol: spec for symbol, spec in specs.items() if isinstance(spec, sp.Expr)}
        count = max((len(spec) for spec in specs.values() if isinstance(spec, list)), default=1)
        regions = []
        for index in range(count):
            values: dict[sp.Symbol, sp.Expr] = {}
            for symbol, spec in specs.items():
                if isinstance(spec, list):
                    values[symbol] = spec[index % len(spec)]
                elif symbol in written:
                    values[symbol] = filled(spec, values)
            regions.append(Region(self.theory, member, ranges, values, written, shows_member))
        return regions

    def points(self, formulas: tuple[sp.Expr, ...], count: int, edges: bool = True) -> list[Point]:
        """A round point, `count` generic ones and the edges, without repeats."""
        unknown, regions = self.theory.unknown, self.regions(formulas)
        count = max(count, len(regions) - 1)
        found: dict[object, Point] = {}
        for index in range(1 + count + (4 if edges else 0)):
            region, edge = regions[index % len(regions)], index - count - 1
            place = {
                symbol: span.edges()[edge % len(span.edges())]
                if edge >= 0
                else region.generic_value(symbol, index)
                for symbol, span in region.ranges.items()
            }
            member = None
            if families := region.families:
                # At the edges the smoothest family stands in for the others.
                family = families[-1] if edge >= 0 else families[index % len(families)]
                member = unknown.member(family, {**region.values, **place}[unknown.parameter])
            point = region.point(place, member)._replace(edge=edge >= 0)
            found.setdefault(point.position, point)
        return list(found.values())


def _as_entry(number: sp.Expr) -> int | float | str:
    """The number as a claim file would have it."""
    if number.is_Integer:
        return int(number)
    return float(number) if sp.Rational(str(float(number))) == number else str(number)


def format_number(number: sp.Expr) -> str:
    """A decimal where that is exact, and a formula otherwise."""
    if number.is_Rational and 10**60 % number.q == 0:
        whole, fraction = divmod(abs(number.p) * 10**60 // number.q, 10**60)
        return f"{'-' if number < 0 else ''}{whole}.{fraction:060d}".rstrip("0").rstrip(".")
    return f"{float(number):.15g}…" if isinstance(number, Root) else str(number)
