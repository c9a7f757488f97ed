"""What a paper tells the checker: its symbols, its quantities and the routes to their values.

`Theory` itself is the empty theory, in which a claim must give a value to each of its symbols. A
small theory sets `symbols`, `ranges` and `quantities` in a subclass; docs/theories.md shows one.
A large one also overrides the methods, to keep its quantities as placeholders until needed.
"""

import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import MappingProxyType, ModuleType
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import arb
from mpmath import mp, mpf

from ...errors import InputError, shorten
from ..expressions.building import Form, Scope, check_count
from ..expressions.calls import CONSTANTS, FUNCTIONS
from ..expressions.requirements import Need
from ..expressions.substitution import substitute
from ..syntax.latex.notation import Notation
from ..syntax.tree import Call, Definition
from .domain import Domain, Point, Range, SymbolicTheory
from .files import Claim
from .verdicts import Verdict

Number: TypeAlias = Fraction | mpf
"""A number as the second reader has it."""

_STAND_INS = {
    "p": sp.symbols("p:12", cls=sp.Dummy, positive=True),
    "r": sp.symbols("r:12", cls=sp.Dummy, real=True),
}


class Quantity(NamedTuple):
    """A named quantity, which a claim may call like a function.

    `derive` is the first route: it takes the arguments, and returns a formula in the theory's
    symbols. `integrate` is the second: it takes the arguments and then those symbols by name, all
    as numbers, and works at mpmath's current precision. `needs` takes the arguments, and yields
    the conditions for the quantity to exist, such as `("positive", 1 - xi)`.

    `kinds` has a letter for each argument: i for an index or a word, p for a positive number and r
    for a real one. Arguments after the first `required` are optional.

    Args:
        derive: gives the formula.
        kinds: the kind of each argument.
        required: how many arguments must be given.
        needs: gives the conditions for it to exist.
        integrate: gives the value by an independent route.
    """

    derive: Callable[..., sp.Expr]
    kinds: str = ""
    required: int | None = None
    needs: Callable[..., Iterable[Need]] = lambda *_: ()
    integrate: Callable[..., mpf] | None = None

    def read_arguments(self, scope: Scope, call: Call) -> list[sp.Expr]:
        check_count(call, self.required or len(self.kinds), len(self.kinds))
        return [
            (scope.exactly() if kind == "i" else scope).read(node)
            for kind, node in zip(self.kinds, call.arguments, strict=False)
        ]

    def slots(self, arguments: Sequence[Any]) -> list[sp.Expr]:
        """The arguments, with a symbol standing in for each finite one that is no index."""
        return [
            value if kind == "i" or value is sp.oo else _STAND_INS[kind][position]
            for position, (kind, value) in enumerate(zip(self.kinds, arguments, strict=False))
        ]

    def with_stand_ins(self, arguments: Sequence[Any]) -> tuple[sp.Expr, dict[sp.Symbol, Any]]:
        """The formula at the `slots`, and the value of each symbol that stands in."""
        slots = self.slots(arguments)
        pairs = zip(slots, arguments, strict=True)
        values = {slot: value for slot, value in pairs if slot is not value}
        return _formula_of(self.derive, *slots), values


@lru_cache(maxsize=1024, typed=True)
def _formula_of(derive: Callable[..., sp.Expr], *slots: sp.Expr) -> sp.Expr:
    """The second reader asks for the same formula at each node of an integral."""
    return derive(*slots)


class Question(NamedTuple):
    """What the second reader asks of a theory: the quantity `name` at a point, to `digits`."""

    name: str
    arguments: Sequence[Number | str]
    domain: Domain
    point: Point
    symbol_value: Callable[[str, int], Number | None]
    """The value of a symbol at the point, to a number of digits."""
    rebound: Mapping[str, Any]
    """The values that enclosing integrals, derivatives and the like give to symbols."""
    digits: int


class Measurement(NamedTuple):
    """A simulated value. The true one lies in `ball`, and an error of `detectable` would show."""

    ball: arb
    detectable: float


class Theory(SymbolicTheory):
    """A subject that claims speak of. Its symbols are declared either real or positive."""

    quantities: Mapping[str, Quantity] = MappingProxyType({})
    """One with no arguments is written without brackets."""
    words: Collection[str] = ()
    """Names that have no value, and serve as arguments of quantities."""

    # Reading a claim

    @cached_property
    def notation(self) -> Notation:
        """What the symbols of a formula in LaTeX mean."""
        names = (f"{name}()" if self.quantities[name].kinds else name for name in self.quantities)
        return Notation().declaring([*(symbol.name for symbol in self.symbols), *names])

    def scope(self, domain: Domain, definitions: Mapping[str, Definition]) -> Scope:
        """What each name means to the first reader."""
        numbers: dict[str, Form] = {}
        functions: dict[str, Form] = {}
        for name, quantity in self.quantities.items():
            table = functions if quantity.kinds else numbers
            table[name] = partial(self.read_quantity, quantity, domain)
        words = {word: sp.Symbol(word) for word in self.words}
        tied = {symbol.name for symbol in self.unknown.computed}
        own = {name: symbol for name, symbol in domain.symbols.items() if name not in tied}
        names = {**CONSTANTS, **words, **numbers, **own}
        return Scope(names, {**FUNCTIONS, **functions}, definitions, domain.whole)

    def read_quantity(
        self, quantity: Quantity, domain: Domain, scope: Scope, call: Call
    ) -> sp.Expr:
        """The first route's formula for a call. The scope notes what it needs to exist."""
        arguments = quantity.read_arguments(scope, call)
        formula, stand_ins = quantity.with_stand_ins(arguments)
        parameters = parameter_values(self.symbols, domain, scope, call)
        scope.notes.symbols.update(
            value for value in parameters.values() if value.is_Symbol and not value.is_Dummy
        )
        values = parameters | stand_ins
        scope.require((("positive", values[slot]) for slot in values if slot.is_positive), call)
        for kind, condition in quantity.needs(*quantity.slots(arguments)):
            scope.require([(kind, substitute(sp.S.One * condition, values))], call)
        return substitute(sp.S.One * formula, values)

    # The second route

    def second_route(self, question: Question) -> Number:
        """The value of a quantity, found without its derivation."""
        integrate = self.quantities[question.name].integrate
        if integrate is None:
            raise InputError(f"the quantity {question.name} has no second route")

        def value_of(name: str) -> Any:
            if name in question.rebound:
                return question.rebound[name]
            return question.symbol_value(name, mp.dps)

        kinds = self.quantities[question.name].kinds
        arguments = [
            value if isinstance(value, str) else int(value) if kind == "i" else mp.convert(value)
            for kind, value in zip(kinds, question.arguments, strict=False)
        ]
        parameters = {symbol.name: mp.convert(value_of(symbol.name)) for symbol in self.symbols}
        return integrate(*arguments, **parameters)

    def depends_on(self, name: str) -> Collection[str]:
        """The names of the symbols on which a quantity may depend, beside its arguments."""
        return {symbol.name for symbol in self.symbols}

    def variables_of(self, name: str) -> Collection[str]:
        """If a quantity's arguments are functions, the names of their variables.

        `second_route` then gets each function as text, followed by the values of its slots.
        """
        return ()

    def kinks(self, question: Question) -> list[sp.Expr]:
        """The arguments at which the unknown function has a kink."""
        return []

    # Simulation

    def measure(self, formula: sp.Expr, point: Point, thorough: bool) -> Measurement | None:
        """The Monte Carlo value of a formula, if simulation covers it."""
        return None

    def read_simulation(self, claim: Claim) -> object:
        """Raise `InputError` unless the claim is a valid statement about simulations."""
        raise InputError("this theory has no simulations")

    def judge_simulation(self, claim: Claim, thorough: bool) -> Verdict:
        raise InputError("this theory has no simulations")


def parameter_values(
    symbols: Iterable[sp.Symbol], domain: Domain, scope: Scope, call: Call
) -> dict[sp.Symbol, sp.Expr]:
    """What the scope makes of the symbols on which a quantity depends implicitly."""
    values = {
        symbol: scope.rebound.get(symbol.name, domain.symbols.get(symbol.name, symbol))
        for symbol in symbols
    }
    for symbol, value in values.items():
        if scope.local.get(symbol.name, value) != value:
            raise InputError(
                f"{symbol} is ambiguous: it is a parameter both of the definition and of "
                f"{call.name}; rename it, and use subs to change the latter"
            )
    return values


def load_theory(reference: str) -> Theory:
    """The theory that a claim names. This runs the code of its module, as an import does."""
    source = reference.rpartition(":")[0]
    try:
        # A worker outlives a run, so a file is known by its content.
        return _load(reference, Path(source).read_bytes() if source.endswith(".py") else None)
    except InputError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"the theory {source} cannot be loaded: {cause}") from None


@lru_cache(maxsize=16)
def _load(reference: str, content: bytes | None) -> Theory:
    if not reference:
        return Theory()
    source, _, name = reference.rpartition(":")
    module = import_module(source) if content is None else _import_file(source)
    theory = getattr(module, name, None)
    if not isinstance(theory, Theory):
        raise InputError(f"{source} must define {shorten(name)} as an instance of Theory")
    _check_declarations(theory)
    return theory


class _FreshLoader(SourceFileLoader):
    """Uses no cached bytecode, which misses an edit that is made within the same second."""

    def path_stats(self, path: str) -> Mapping[str, Any]:
        raise OSError


def _import_file(path: str) -> ModuleType:
    module = ModuleType(f"_theory_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    _FreshLoader(module.__name__, path).exec_module(module)
    return module


def _check_declarations(theory: Theory) -> None:
    """SymPy would simplify on any other assumption, and no claim would be held to it."""
    for symbol in theory.symbols:
        if symbol not in (sp.Symbol(str(symbol), real=True), sp.Symbol(str(symbol), positive=True)):
            raise InputError(f"the theory's symbol {symbol} must be declared real or positive")
    for name, span in theory.ranges.items():
        is_exact = isinstance(span, Range) and all(
            isinstance(end, sp.Rational) for end in span.ends
        )
        if not (is_exact and span.low < span.high):
            raise InputError(
                f"the theory's range of {name} must rise from one SymPy Rational to another"
            )
    if taken := sorted(theory.quantities.keys() & {*CONSTANTS, *FUNCTIONS}):
        raise InputError(f"the theory's quantity {taken[0]} would hide a built-in name")
