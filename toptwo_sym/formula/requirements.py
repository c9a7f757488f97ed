"""What must hold for a formula to be defined, noted before SymPy can cancel the part at fault."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

Need = tuple[str, sp.Expr]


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
        if self.kind == "exists":
            return False
        if self.kind == "nonnegative":
            return bool(self.expression.is_nonnegative)
        if self.kind == "nonzero":
            return bool(self.expression.is_nonzero)
        fraction = self.expression.is_Rational and not self.expression.is_Integer
        return bool(self.expression.is_positive or (self.kind == "off-poles" and fraction))

    @property
    def is_absurd(self) -> bool:
        """Whether it fails on a plain number, wherever the formula is used."""
        fails = self.expression.is_Rational and self.kind != "exists" and not self.is_evident
        return fails and not (self.guards or self.bound)

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Requirement":
        return self._replace(
            expression=self.expression.xreplace(values),
            guards=tuple(guard.xreplace(values) for guard in self.guards),
            bound=tuple(tuple(sp.Tuple(*it).xreplace(values)) for it in self.bound),
        )


def needs_of_power(base: sp.Expr, exponent: sp.Expr, is_whole: bool) -> Iterator[Need]:
    if not is_whole:
        yield "nonnegative", base
    if exponent.is_negative:
        yield "nonzero", base
    elif not (exponent.is_nonnegative or base.is_nonzero):
        yield "nonzero", sp.Piecewise((base, exponent < 0), (1, True), evaluate=False)
