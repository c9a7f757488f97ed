"""Why a claim is not decided, at a point or at all. Decisions go by type, never by the words."""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar, Literal, Self


class Objection(Exception):
    """Its text is the reason that an undecided verdict gives."""

    fault: ClassVar[Literal["ours"] | None] = None

    @property
    def cause(self) -> "Objection":
        return self

    @classmethod
    def of(cls, task: str) -> Self:
        """That the task is beyond us, which says nothing against the claim."""
        return cls(f"a limit of our checker: we cannot {task}")


class Undefined(Objection):
    """A side has no value at the point."""


class OurLimit(Objection):
    """The claim may well hold at the point, but we cannot evaluate or compare its sides."""


class NoValue(Objection):
    """One of the two above. Finding out which is costly, so it waits until it is asked for."""

    @cached_property
    def cause(self) -> Objection:
        explain: Callable[[], Objection] = self.args[0]
        return explain()

    def __str__(self) -> str:
        return str(self.cause)


class UnsettledPart(Objection):
    """A part of the domain is not settled. Only a proof or a counterexample decides the claim."""


class Disagreement(Objection):
    """Two of our routes find different values."""

    fault = "ours"
