"""The ways in which a reading ends without a value, and the bound on its work."""

from mpmath import mp

MAX_EFFORT = 120_000


class NoValue(ArithmeticError):
    """`part` is the typed text at fault. The innermost node that meets the error fills it in."""

    def __init__(self, part: str = "") -> None:
        super().__init__(part)
        self.part = part

    def __str__(self) -> str:
        return self.part


class Undefined(NoValue):
    """The part has no finite real value."""


class Divergent(Undefined):
    """The part is `direction` · ∞, or just has no finite value if that is 0."""

    def __init__(self, part: str = "", direction: int = 0) -> None:
        super().__init__(part)
        self.direction = direction


class Unsettled(NoValue):
    """The part may have a value, but it was not found."""


class Imprecise(Unsettled):
    """A higher working precision may settle the part."""


class Exhausted(Unsettled):
    """The reading has used up its effort."""


class Effort:
    """Counts evaluations of bodies and quantities, which cost more at a higher precision."""

    def __init__(self) -> None:
        self.spent = 0.0

    def spend(self) -> None:
        self.spent += max(1.0, mp.prec / 160) ** 1.5
        if self.spent > MAX_EFFORT:
            raise Exhausted
