"""Compares the sides of one link of an inequality at a point: it holds, fails, or is unknown."""

from typing import NamedTuple

from flint import arb, ctx

from ..claims.domain import Point
from ..claims.statement import Link, Side
from ..numerics.extended import direction, has_value
from ..prover import signs
from . import routes, tolerance
from .objections import UnsettledPart
from .trials import is_around_zero

_CLOSED_BITS, _SLOW_BITS = (64, 256, 1024, 4096), (40, 150)
_TINY_BITS = (500, 1200)  # for an integral that cannot be told from 0


class Comparison(NamedTuple):
    """`gap` is the large side minus the small one. It is exactly 0 only if that was shown."""

    link: Link
    point: Point
    small: arb
    large: arb
    gap: arb

    @property
    def values(self) -> tuple[arb, arb]:
        return self.small, self.large

    @property
    def is_finite(self) -> bool:
        return bool(self.small.is_finite() and self.large.is_finite())

    @property
    def has_values(self) -> bool:
        return has_value(self.small) and has_value(self.large)

    @property
    def holds(self) -> bool | None:
        if not self.has_values:
            return None
        if not self.is_finite:
            rise = direction(self.large) - direction(self.small)
            return rise > 0 if self.link.strict else rise >= 0
        if self.gap.is_zero():
            return not self.link.strict
        return None if self.gap.contains(0) else bool(self.gap > 0)

    def tie(self, preposition: str = "at") -> UnsettledPart:
        names = f"{self.link.small.name} and the {self.link.large.name}"
        place = routes.at(self.point, preposition)
        return UnsettledPart(f"the {names} can be neither told apart nor shown to be equal{place}")


def compare(link: Link, point: Point) -> Comparison:
    """Raise the precision until the sides part. They are equal only if algebra shows it."""
    closed = all(routes.is_closed(side.central, point) for side in link.sides)
    exact = not (link.small.allowances or link.large.allowances)
    difference = link.large.central - link.small.central
    for bits in _CLOSED_BITS if closed else (*_SLOW_BITS, *_TINY_BITS):
        small, large = (_value(side, point, bits) for side in link.sides)
        with ctx.workprec(bits):
            found = Comparison(link, point, small, large, large - small)
        if found.holds is None and found.is_finite and exact:
            gap = routes.by_balls(difference, point, bits)  # SymPy has cancelled shared terms
            if gap.is_finite() and not gap.contains(0):
                return found._replace(gap=gap)
            if bits <= _CLOSED_BITS[0] and signs.is_zero_at(difference, point):
                return found._replace(gap=arb(0))
        if found.holds is not None or not (found.is_finite or bits < 256):
            break
        if not closed and bits >= _SLOW_BITS[-1] and not any(map(is_around_zero, found.values)):
            break
    return found


def _value(side: Side, point: Point, bits: int) -> arb:
    central = routes.by_balls(side.central, point, bits)
    if not (side.allowances and central.is_finite()):
        return central
    with ctx.workprec(bits):
        return arb.union(*tolerance.span(side, point, bits))
