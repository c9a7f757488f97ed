"""What a formula takes from outside: the values of its symbols, and the named quantities."""

from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol

from mpmath import mp

from ...errors import PrecisionError
from . import arithmetic as ar
from .arithmetic import Near, Value, size
from .error_estimates import real
from .failures import Effort, NoValue, Undefined, Unsettled
from .terms import HELD, Bindings, Mark, Term, marks_of, names_of

Values = Callable[[str, int], Any]
DIGIT_STEP = 8
MAX_DIGITS = 800


class Quantities(Protocol):
    """Numbers are `Fraction` or `mpf`; `rebound` holds what enclosing binders have set."""

    def knows(self, name: str, called: bool) -> bool: ...

    def is_computed(self, name: str) -> bool:
        """Whether this quantity is worked out even where a symbol of its name has a value."""

    def has_kinks(self, name: str) -> bool:
        """Whether this function has its `kinks` in its first argument."""

    def chooses(self, name: str) -> str | None:
        """The name that a call `name(formula, word)` rebinds to the word, if it is such a call."""

    def variables_of(self, name: str) -> Collection[str]:
        """If the quantity's arguments are functions, the names of their variables."""

    def reads(self, name: str) -> Collection[str]:
        """The names whose rebinding can change the quantity."""

    def value(
        self, name: str, arguments: Sequence[Any], rebound: Mapping[str, Any], digits: int
    ) -> Any: ...

    def kinks(self, rebound: Mapping[str, Any], digits: int) -> Sequence[Any]:
        """The arguments at which the theory's unknown function has a kink."""


class _Unknown(Undefined):
    """A name without a value, which as the argument of a quantity is a word."""


class Inputs:
    def __init__(self, values: Values, quantities: Quantities, digits: int) -> None:
        self.values, self.quantities, self.digits = values, quantities, digits
        self.effort = Effort()
        self.asked = False

    def symbol(self, name: str, constant: Callable[[], Value] | None) -> Term:
        is_quantity = self.quantities.knows(name, False)
        quantity = self.quantity(name, name, [], []) if is_quantity else None

        def compute(bindings: Bindings) -> Value:
            if not (quantity and self.quantities.is_computed(name)):
                digits = mp.dps + 2
                if (value := self.values(name, digits)) is not None:
                    return _received(value, digits)
            if constant:
                return constant()
            if quantity:
                return quantity(bindings)
            raise _Unknown(name)

        return Term(name, compute, quantity.names if quantity else ())

    def quantity(self, text: str, name: str, parts: list[Term], marks: list[Mark]) -> Term:
        names = self.quantities.reads(name)
        answers: dict[tuple[Any, ...], Value] = {}

        reach = {*names, *names_of(parts)} - {HELD}

        def compute(bindings: Bindings) -> Value:
            held = bindings.get(HELD)
            if held and all(bindings.get(key) is held.bindings.get(key) for key in reach):
                with mp.workprec(held.bits):  # constant under the binder
                    return ar.frozen(look_up(bindings))
            return look_up(bindings)

        def look_up(bindings: Bindings) -> Value:
            arguments = [_argument(part, bindings) for part in parts]
            rebound = {key: bindings[key] for key in names if key in bindings}
            key = self._requested_digits(), *arguments, *rebound.items()
            if key not in answers:
                answers[key] = self._ask(name, arguments, rebound)
            return answers[key]

        return Term(text, compute, [*reach, HELD], [*marks_of(parts), *marks])

    def kinks(self, bindings: Bindings) -> list[Value]:
        rebound = {key: _sent(value) for key, value in bindings.items() if "." not in key}
        digits = self._requested_digits()
        return [_received(kink, digits) for kink in self.quantities.kinks(rebound, digits)]

    def _ask(self, name: str, arguments: list[Any], rebound: Bindings) -> Value:
        self.effort.spend()
        self.asked = True
        digits, sent = (
            self._requested_digits(),
            {key: _sent(value) for key, value in rebound.items()},
        )
        try:
            with mp.workdps(digits + 5):
                answer = self.quantities.value(name, [*map(_sent, arguments)], sent, digits)
                value = _received(answer, digits)
        except NoValue as failure:
            raise type(failure) from failure.__cause__
        except PrecisionError:
            raise Unsettled from None
        except (ZeroDivisionError, ValueError):
            raise Undefined from None
        return ar.with_errors_of(value, [*arguments, *rebound.values()])

    def _requested_digits(self) -> int:
        """The working digits, rounded up, so that nearby precisions share a costly quantity."""
        if mp.dps > MAX_DIGITS:
            raise Unsettled
        return mp.dps + (self.digits - mp.dps) % DIGIT_STEP


def _argument(part: Term, bindings: Bindings) -> Value | str:
    try:
        return part(bindings)
    except _Unknown as unknown:
        if unknown.part != part.text:
            raise
        return part.text


def _sent(value: Any) -> Any:
    return value.centre if isinstance(value, Near) else value


def _received(number: Any, digits: int) -> Value:
    if isinstance(number, int | Fraction):
        return Fraction(number)
    if not (isinstance(number, mp.mpf) and mp.isfinite(number)):
        number = real(number)
    return Near(number, (size(number) if number else 0) - int(digits * 3.32))
