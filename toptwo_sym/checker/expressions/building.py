"""The first reader of a formula: builds its SymPy expression, and notes what that requires.

Nothing is substituted afterwards. A body is read in a scope in which its variable already has its
value or its sign, so SymPy never simplifies on an assumption that does not hold.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from ...errors import InputError, shorten, unknown
from ..functions.record import Need
from ..syntax.tree import (
    Call,
    Cases,
    Comparison,
    Definition,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
)
from . import size_limits
from .nodes import MAY_BE_INFINITE
from .requirements import Requirement, looks_positive, needs_of_power
from .walks import find

_INFINITIES = frozenset({sp.oo, -sp.oo})

Form = Callable[["Scope", Call], sp.Expr]
"""Reads the call of a built-in name."""


class _DefinitionError(InputError):
    """Its message names the innermost `let` at fault."""


class Allowance(NamedTuple):
    """The numbers that a rounded one stands for. `high` is none of them if `open_above`."""

    low: sp.Expr
    high: sp.Expr
    written: sp.Expr
    open_above: bool = False


@dataclass
class Notes:
    """What reading one formula turns up beside its expression."""

    requirements: dict[Requirement, None] = field(default_factory=dict)
    allowances: dict[sp.Symbol, "Allowance"] = field(default_factory=dict)
    symbols: set[sp.Symbol] = field(default_factory=set)
    known: dict[Hashable, sp.Expr] = field(default_factory=dict)
    steps: int = 0
    merged: dict[Requirement, None] = field(default_factory=dict)
    """Operations as typed, in which SymPy may have merged or dropped a part that is infinite."""


@dataclass(frozen=True)
class Scope:
    """What each name means at one place in a formula."""

    symbols: Mapping[str, sp.Expr | Form]
    functions: Mapping[str, Form]
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    whole: frozenset[sp.Symbol] = frozenset()
    """Symbols that take whole values only."""
    rounded: bool = False
    """Whether a decimal stands for all numbers that give it when rounded or cut off."""
    local: Mapping[str, sp.Expr] = field(default_factory=dict)
    """The parameters of the definition that is being read."""
    rebound: Mapping[str, sp.Expr] = field(default_factory=dict)
    """The variables of the enclosing integrals, derivatives and the like."""
    guards: tuple[sp.Basic, ...] = ()
    bound: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr], ...] = ()
    notes: Notes = field(default_factory=Notes)
    listed: tuple[Mapping[sp.Symbol, sp.Expr], ...] = ()
    """For each position of the lists, the symbols that have a whole value there."""

    def read(self, node: Node) -> sp.Expr:
        self.notes.steps += 1
        size_limits.check_size(self.notes.steps // 5)
        try:
            result = self._build(node)
        except InputError:
            raise
        except (ArithmeticError, TypeError, ValueError):
            raise InputError(f"{shorten(node.text)} is undefined") from None
        size_limits.check_numbers(result)
        return result

    def exactly(self) -> "Scope":
        return replace(self, rounded=False)

    def binding(self, name: str, value: sp.Expr) -> "Scope":
        if name in self.local:
            return replace(self, local={**self.local, name: value})
        return replace(self, rebound={**self.rebound, name: value})

    def require(self, needs: Iterable[Need], part: Node) -> None:
        for kind, expression in needs:
            requirement = Requirement(kind, expression, self.guards, self.bound, part.text)
            if requirement not in self.notes.requirements and not requirement.is_evident:
                self.notes.requirements[requirement] = None

    def allowance(self, node: Node, allowance: Allowance) -> sp.Expr:
        """The unknown that this rounded number stands for."""
        if id(node) not in self.notes.known:
            unknown = self.notes.known[id(node)] = sp.Dummy(node.text, real=True)
            self.notes.allowances[unknown] = allowance
        return self.notes.known[id(node)]

    def _build(self, node: Node) -> sp.Expr:
        match node:
            case Number(value=value, last_place=unit) if self.rounded and unit:
                low, high = rational(value - unit / 2), rational(value + unit)
                return self.allowance(node, Allowance(low, high, rational(value), open_above=True))
            case Number(value=value):
                return rational(value)
            case Name():
                return self._name(node)
            case Negative(operand):
                return -self.read(operand)
            case Sum(terms):
                parts = [self.read(term) if sign > 0 else -self.read(term) for sign, term in terms]
                return self.combined(sp.Add, parts, node)
            case Product(factors):
                parts = [self._factor(sign, factor) for sign, factor in factors]
                return self.combined(sp.Mul, parts, node)
            case Power(base, exponent):
                return self.power(self.read(base), self.read(exponent), node)
            case Call():
                return self._call(node)
            case Cases():
                return self._cases(node)
        raise InputError(f"{shorten(node.text)} is not allowed in a formula")

    def combined(self, operation: type[sp.Expr], parts: list[sp.Expr], node: Node) -> sp.Expr:
        result = operation(*parts)
        self._note_merger(operation, parts, result, node)
        return result

    def _note_merger(
        self, operation: type[sp.Expr], parts: list[sp.Expr], result: sp.Expr, node: Node
    ) -> None:
        """SymPy takes I − I and 0·I for 0, though the integral I may be infinite."""
        is_typed_infinite = not _INFINITIES.isdisjoint(parts)
        if is_typed_infinite or sum(map(_count_endless, parts)) > _count_endless(result):
            typed = operation(*parts, evaluate=False)
            self.notes.merged[Requirement("exists", typed, self.guards, self.bound, node.text)] = (
                None
            )

    def _factor(self, sign: int, node: Node) -> sp.Expr:
        value = self.read(node)
        return value if sign > 0 else self.power(value, sp.S.NegativeOne, node)

    def power(self, base: sp.Expr, exponent: sp.Expr, part: Node) -> sp.Expr:
        result = size_limits.power(base, exponent)
        self._note_merger(sp.Pow, [base, exponent], result, part)
        if not looks_positive(base):
            is_discrete = all(map(self.is_whole, exponent.free_symbols))
            self.require(needs_of_power(base, exponent, self.is_whole(exponent), is_discrete), part)
        return result

    def is_whole(self, value: sp.Expr) -> bool:
        whole = {symbol: sp.Dummy(integer=True) for symbol in self.whole & value.free_symbols}
        return bool(value.xreplace(whole).is_integer)

    def _name(self, node: Name) -> sp.Expr:
        name = node.name
        for names in (self.local, self.rebound):
            if name in names:
                return names[name]
        if name in self.definitions and not self.definitions[name].parameters:
            return self._defined(name, ())
        if name in self.symbols:
            meaning = self.symbols[name]
            if not isinstance(meaning, sp.Basic):
                return meaning(self, Call(name, (), text=node.text))
            self.notes.symbols.update(symbol for symbol in meaning.free_symbols if symbol.is_real)
            return meaning
        if name in self.functions or name in self.definitions:
            hint = "; Euler's constant is EulerGamma or γ" if name == "gamma" else ""
            raise InputError(
                f"{name} is a function and needs arguments, or a value under where{hint}"
            )
        raise unknown("symbol", name, (*self.local, *self.definitions, *self.symbols))

    def _call(self, call: Call) -> sp.Expr:
        name = call.name
        if name in self.definitions and (parameters := self.definitions[name].parameters):
            check_count(call, len(parameters), len(parameters))
            return self._defined(name, tuple(map(self.read, call.arguments)))
        if name in self.functions:
            return self._built_in(call)
        if any(
            name in names for names in (self.local, self.rebound, self.definitions, self.symbols)
        ):
            raise InputError(f"{name} is not a function; write products with *")
        raise unknown("function", name, (*self.definitions, *self.functions))

    def _built_in(self, call: Call) -> sp.Expr:
        """A call that is refused with a symbol for its order or index is read value by value."""
        noted = dict(self.notes.requirements)
        try:
            return self.functions[call.name](self, call)
        except InputError:
            if (symbol := self._listed_in(call)) is None:
                raise
        self.notes.requirements, self.notes.known = noted, self._known_numbers()
        values = sorted({position[symbol] for position in self.listed})
        branches, scope = [], self
        for value in values:
            condition = sp.true if value == values[-1] else sp.Le(symbol, value, evaluate=False)
            branches.append((scope._under(condition)._fixing(symbol, value).read(call), condition))
            scope = scope._under(sp.Gt(symbol, value, evaluate=False))
        return sp.Piecewise(*branches, evaluate=False) if len(values) > 1 else branches[0][0]

    def _known_numbers(self) -> dict[Hashable, sp.Expr]:
        """The rounded numbers met so far. A definition notes its requirements when read anew."""
        known = self.notes.known
        return {key: value for key, value in known.items() if value in self.notes.allowances}

    def _listed_in(self, call: Call) -> sp.Symbol | None:
        """A symbol of the call that takes its whole values from a list."""
        for node in call.walk() if self.listed else ():
            if isinstance(node, Name):
                with suppress(InputError):
                    for symbol in sorted(self._name(node).free_symbols, key=str):
                        if all(symbol in position for position in self.listed):
                            return symbol
        return None

    def _fixing(self, symbol: sp.Symbol, value: sp.Expr) -> "Scope":
        """The scope at those positions of the lists where the symbol has this value."""

        def filled(names: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
            return {name: meaning.xreplace({symbol: value}) for name, meaning in names.items()}

        positions = tuple(
            {other: number for other, number in position.items() if other != symbol}
            for position in self.listed
            if position[symbol] == value
        )
        symbols = {**self.symbols, symbol.name: value}
        local, rebound = filled(self.local), filled(self.rebound)
        return replace(self, symbols=symbols, local=local, rebound=rebound, listed=positions)

    def _defined(self, name: str, arguments: tuple[sp.Expr, ...]) -> sp.Expr:
        """A definition sees its own parameters, the definitions before it, and what is rebound."""
        unfixed = tuple(map(tuple, self.listed))
        key = name, arguments, tuple(self.rebound.items()), self.guards, self.bound, unfixed
        if key not in self.notes.known:
            parameters, body = self.definitions[name]
            earlier = list(self.definitions.items())[: list(self.definitions).index(name)]
            local = dict(zip(parameters, arguments, strict=True))
            inner = replace(self, definitions=dict(earlier), local=local, rounded=False)
            try:
                self.notes.known[key] = inner.read(body)
            except _DefinitionError:
                raise
            except InputError as error:
                raise _DefinitionError(f"{error} (in let {name})") from None
        return self.notes.known[key]

    def _cases(self, node: Cases) -> sp.Expr:
        """A branch is read under its own condition, and not at all if that is plainly false."""
        branches, scope = [], self
        for value, comparisons in node.branches:
            links = [scope.exactly().relation(link) for link in comparisons]
            condition = sp.And(*links)
            if condition == sp.false:
                continue
            branches.append((scope._under(condition).read(value), condition))
            if condition == sp.true:
                break
            scope = scope._under(sp.Or(*(link.negated for link in links if link != sp.true)))
        if not branches:
            raise InputError(f"no branch of {shorten(node.text)} applies")
        (first_value, first_condition), (_, last_condition) = branches[0], branches[-1]
        if first_condition == sp.true:
            return first_value
        result = sp.Piecewise(*branches, evaluate=False)
        if last_condition != sp.true:
            self.require([("exists", result)], node)
        return result

    def _under(self, condition: sp.Basic) -> "Scope":
        return self if condition == sp.true else replace(self, guards=(*self.guards, condition))

    def relation(self, link: Comparison) -> sp.Basic:
        small, large = self.read(link.small), self.read(link.large)
        plain = small.is_Rational and large.is_Rational
        return (sp.Lt if link.strict else sp.Le)(small, large, evaluate=plain)


def _count_endless(formula: sp.Expr) -> int:
    """The distinct integrals, infinite sums and products, and limits in it."""
    return len(find(formula, MAY_BE_INFINITE) - _INFINITIES)


def rational(value: Fraction) -> sp.Rational:
    return sp.Rational(value.numerator, value.denominator)


def check_count(call: Call, least: int, most: int) -> None:
    if not least <= len(call.arguments) <= most:
        count = most if most == least else f"{least} to {most}"
        raise InputError(f"{call.name} takes {count} argument(s), not {len(call.arguments)}")


def whole(value: sp.Expr, low: int, high: int, role: str) -> int:
    if not (value.is_Integer and low <= value <= high):
        raise InputError(
            f"{role} must be a whole number from {low} to {high}, not {shorten(value)}"
        )
    return int(value)
