"""Why a claim is not decided, at a point or at all. Decisions go by type, never by the words."""

from typing import ClassVar, Literal


class Objection(Exception):
    """Its text is the reason that an undecided verdict gives."""

    fault: ClassVar[Literal["ours"] | None] = None


class Undefined(Objection):
    """A side has no value at the point."""


class OurLimit(Objection):
    """The claim may well hold at the point, but we cannot evaluate or compare its sides."""


class UnsettledPart(Objection):
    """A part of the domain is not settled. Only a proof or a counterexample decides the claim."""


class Disagreement(Objection):
    """Two of our routes find different values."""

    fault = "ours"
