"""What must hold for a formula to be defined, noted before SymPy can cancel the part at fault."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..functions.record import Need


class Requirement(NamedTuple):
    """`kind` is positive, nonnegative, nonzero, off-poles (not 0, −1, …) or exists.

    It applies under the Piecewise conditions `guards`, for each (variable, low, high) in `bound`.
    """

    kind: str
    expression: sp.Expr
    guards: tuple[sp.Basic, ...] = ()
    bound: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr], ...] = ()
    part: str = ""

    @property
    def is_evident(self) -> bool:
        """Whether the signs of the symbols settle it."""
        kind, value = self.kind, self.expression
        if kind == "exists":
            return False
        if value.is_Rational and kind == "off-poles":
            return bool(value > 0 or not value.is_Integer)
        if value.is_Atom:
            return bool(getattr(value, "is_positive" if kind == "off-poles" else f"is_{kind}"))
        return looks_positive(value)

    @property
    def is_absurd(self) -> bool:
        """Whether it fails on a plain number, wherever the formula is used."""
        fails = self.expression.is_Rational and self.kind != "exists" and not self.is_evident
        return fails and not (self.guards or self.bound)

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Requirement":
        return self._replace(
            expression=self.expression.xreplace(values),
            guards=tuple(guard.xreplace(values) for guard in self.guards),
            bound=tuple(tuple(sp.Tuple(*limits).xreplace(values)) for limits in self.bound),
        )


@lru_cache(maxsize=20_000)
def looks_positive(value: sp.Expr) -> bool:
    """Positive by its form alone, wherever it is defined. SymPy's own test is far slower."""
    if value.is_Add or value.is_Mul or isinstance(value, sp.gamma):
        return all(map(looks_positive, value.args))
    if value.is_Pow:
        return looks_positive(value.base)
    return isinstance(value, sp.exp) or bool(value.is_Atom and value.is_positive)


def needs_of_power(
    base: sp.Expr, exponent: sp.Expr, is_whole: bool, is_discrete: bool = False
) -> Iterator[Need]:
    """What must hold for the power to be a real number.

    A discrete exponent, such as n/2, is whole at some points. There sin(π·exponent) is 0, and the
    base may be negative.
    """
    if not is_whole:
        may_be_whole = is_discrete and exponent.free_symbols and not base.is_nonnegative
        yield "nonnegative", base * sp.sin(sp.pi * exponent) ** 2 if may_be_whole else base
    if exponent.is_negative:
        yield "nonzero", base
    elif not exponent.is_nonnegative:
        yield "nonzero", sp.Piecewise((base, exponent < 0), (1, True), evaluate=False)
