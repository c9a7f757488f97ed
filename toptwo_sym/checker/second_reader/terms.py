"""A term is a compiled part of a formula. It remembers its value while its names keep theirs."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from operator import is_
from typing import Any

from mpmath import mp

from .arithmetic import Value
from .failures import NoValue

Bindings = Mapping[str, Any]  # what binders and calls have set: values, and chosen words


HELD = ".held"


@dataclass(frozen=True, eq=False)
class Held:
    """Bound under `HELD` in a derivative or integral: the precision outside, and what stays."""

    bits: int
    bindings: Bindings


class Role(Enum):
    """Why a binder should watch a part of its body."""

    SWITCH = auto()  # the branch changes with its sign
    FEATURE = auto()  # there may be a peak or a singularity where it comes near zero
    KINKED = auto()  # an argument of the theory's unknown function, which has kinks
    PHASE = auto()  # an argument of a sine
    PART = auto()  # any part of the body of a limit or a series, whose trend must be clear
    EXPONENT = auto()  # a part on which the body may depend exponentially


@dataclass(frozen=True)
class Mark:
    role: Role
    term: "Term"


class Term:
    """`names` are those whose binding can change the value; `marks` are the parts to watch."""

    def __init__(
        self,
        text: str,
        compute: Callable[[Bindings], Value],
        names: Iterable[str] = (),
        marks: Iterable[Mark] = (),
    ) -> None:
        self.text, self.compute = text, compute
        self.names = tuple(set(names))
        self.marks = tuple(dict.fromkeys(marks))
        self.known: dict[int, tuple[list[Any], Value]] = {}

    def __call__(self, bindings: Bindings) -> Value:
        key = [*map(bindings.get, self.names)]
        known = self.known.get(bits := mp.prec)
        if known and all(map(is_, key, known[0])):
            return known[1]
        try:
            value = self.compute(bindings)
        except NoValue as failure:
            failure.part = failure.part or self.text
            raise
        self.known[bits] = key, value
        return value


def constant(value: Any) -> Term:
    return Term("", lambda _: value)


def applied(
    text: str, function: Callable[..., Value], *parts: Term, marks: Iterable[Mark] = ()
) -> Term:
    return Term(
        text,
        lambda bindings: function(*[part(bindings) for part in parts]),
        names_of(parts),
        [*marks_of(parts), *marks],
    )


def bound(body: Term, values: Mapping[str, Term]) -> Term:
    """The body with names set to values, which are worked out beforehand."""

    def inside(term: Term, parts: Mapping[str, Term], marks: Iterable[Mark] = ()) -> Term:
        def compute(bindings: Bindings) -> Value:
            return term({**bindings, **{name: part(bindings) for name, part in parts.items()}})

        names = [*(set(term.names) - parts.keys()), *names_of(parts.values())]
        return Term(term.text, compute, names, marks)

    def moved(mark: Mark) -> Mark:
        parts = {name: part for name, part in values.items() if name in mark.term.names}
        return Mark(mark.role, inside(mark.term, parts)) if parts else mark

    return inside(body, values, [*map(moved, body.marks), *marks_of(values.values())])


def names_of(terms: Iterable[Term]) -> list[str]:
    return [name for term in terms for name in term.names]


def marks_of(terms: Iterable[Term]) -> list[Mark]:
    return [mark for term in terms for mark in term.marks]


@dataclass(frozen=True)
class Scope:
    """Inside the definition `owner`: how many definitions came before it, and its parameters."""

    visible: int
    owner: str = ""
    parameters: Collection[str] = ()

    def key(self, name: str) -> str:
        """A parameter is local, so it is bound under a name that cannot be typed."""
        return f"{self.owner}.{name}" if name in self.parameters else name
